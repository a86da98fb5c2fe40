"""A verdict holds for the building as scheduled, and says what it rests on."""

from importlib.util import find_spec
from operator import itemgetter

import pytest

from dampflow.study.yaml_file import read_yaml
from dampflow.terminal.summary import show_summary
from tests.generated import PROJECT
from tests.workflow.studies import IDEAL, changed, compute, holds, small_study, write_study

BOUNDS = [0.85, 1.15]
BRACES = {"layout": "diagonal", "bays": [1, 2], "exponent": 0.3, "coefficient": [6e4, 5e4, 3e4]}
TOGGLES = {
    "layout": "concave_toggle",
    "reach": 5.0,
    "exponent": 0.5,
    "coefficient": [3e4, 2e4, 1e4],
    "sway_limit": 0.06,
}
SOUND = changed(
    small_study(),
    {
        "optimize": None,
        "records": {"count": 7, "pool": 0},
        "schemes": {"own": BRACES | {"brace_stiffness": 2e8, "property_bounds": BOUNDS}},
    },
)
"""It passes. Its one reservation is that it runs no pool."""
ENGINES = [
    "native",
    pytest.param(
        "opensees", marks=[pytest.mark.slow, pytest.mark.skipif(not find_spec("openseespy"), reason="needs it")]
    ),
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    return lambda study: compute(write_study(folder, study), folder / "results")[1]


def typed_back(study, results, columns=("brace_stiffness", "link_rigidity")):
    """The study with each scheme given as its schedule gives it. `columns` hold the supports' stiffness."""
    storeys = range(1, len(results.table("storeys")) + 1)
    schemes = {}
    for name, keys in study["schemes"].items():
        rows = {row["storey"]: row for row in results.rows("schedule") if row["scheme"] == name}

        def listed(value, rows=rows):
            return [value(rows[storey]) if storey in rows else None for storey in storeys]

        (layout,) = {row["layout"] for row in rows.values()}
        kept = ("bays", "rise", "reach", "margin", "property_bounds")
        schemes[name] = {key: keys[key] for key in kept if key in keys} | {
            "layout": layout,
            "count": listed(itemgetter("count")),
            "exponent": next(iter(rows.values()))["exponent"],
            "coefficient": listed(lambda row: row["count"] * row["coefficient"]),
            "brace_stiffness": listed(itemgetter(columns[0])),
        }
        if layout.endswith("toggle"):
            schemes[name]["link_rigidity"] = listed(itemgetter(columns[1]))
            schemes[name] |= {key: listed(itemgetter(key)) for key in ("lower_link", "angle_deg")}
    return {key: value for key, value in study.items() if key != "optimize"} | {"schemes": schemes}


def reservations(results):
    codes = [row["code"] for row in results.rows("notes") if row["kind"] == "reservation"]
    assert results.rows("summary")[0]["reservations"] == len(codes)
    return set(codes) - {"no_pool"}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"schemes.own.brace_stiffness": [2e8, "rigid", 2e8]}, {"rigid_supports"}),
        ({"schemes.own.brace_stiffness": 1e12}, {"rigid_supports"}),
        ({"schemes.own": TOGGLES | {"brace_stiffness": 2e8, "link_rigidity": "rigid"}}, {"rigid_supports"}),
        ({"schemes.own.property_bounds": "none"}, {"nominal_dampers"}),
        ({"schemes.own.property_bounds": [0.95, 1.15]}, {"narrow_bounds"}),
        ({"building.gravity": False}, {"no_gravity"}),
        ({"rules.capacity_factor": 1.0}, {"eased_rules"}),
    ],
)
@pytest.mark.long
def test_a_pass_names_what_it_rests_on(run, capsys, changes, expected):
    results = run(changed(SOUND, changes))
    assert reservations(results) == expected
    assert show_summary(results)
    assert f"PASSED WITH {len(expected) + 1} RESERVATION" in capsys.readouterr().out


def test_an_unchecked_study_says_what_holds_and_what_to_add(run, capsys):
    changes = {"site": None, "records": small_study()["records"], "levels.frequent.pga": 0.7, "levels.rare.pga": 4}
    assert not show_summary(run(changed(SOUND, changes)))
    said = " ".join(capsys.readouterr().out.split())
    assert "checks hold, but that is not a pass. The study names no site" in said


@pytest.mark.parametrize(
    "scheme", [BRACES, TOGGLES | {"link_rigidity": "rigid"}, BRACES | {"exponent": 1, "coefficient": 8e5}]
)
def test_the_stiffness_needed_keeps_the_added_damping_and_is_not_wasteful(run, scheme):
    study = changed(SOUND, {"records": small_study()["records"], "schemes.own": scheme | IDEAL})
    rigid = run(study)
    built = typed_back(study, rigid, ("brace_stiffness_needed", "link_rigidity_needed"))
    keys = built["schemes"]["own"]
    softer = {key: [value / 3 for value in keys[key]] for key in ("brace_stiffness", "link_rigidity") if key in keys}

    def kept(study):
        measures = ["time_varying", "energy_ratio", "code_ratio"]
        return (run(study).table("added_damping")[measures] / rigid.table("added_damping")[measures]).min(axis=None)

    assert kept(built) >= 0.95
    assert kept(changed(built, {"schemes.own": keys | softer})) < 0.95


def test_a_measure_that_is_not_checked_is_warned_of_when_it_misses(run):
    study = changed(SOUND, {"records": small_study()["records"]})
    measured = run(study).rows("added_damping")[0]
    target = (measured["time_varying"] + measured["code_ratio"]) / 2
    assert measured["code_ratio"] < target
    study = changed(study, {"levels.frequent.min_added_damping": target, "schemes.own.property_bounds": "none"})
    assert holds(run(study))
    assert "damping_measures" in set(run(study).table("notes")["code"])
    assert not holds(run(changed(study, {"rules.damping_measure": "least"})))


def test_that_warning_counts_the_weakest_dampers(run):
    study = changed(SOUND, {"records": small_study()["records"]})
    weakest = {"property_bounds": "none", "coefficient": [0.85 * each for each in BRACES["coefficient"]]}
    weak = run(changed(study, {"schemes.own": study["schemes"]["own"] | weakest})).rows("added_damping")[0]
    assert run(study).rows("added_damping")[0]["lowest_damping"] == pytest.approx(weak["code_ratio"])


def assert_holds_as_scheduled(run, study, engine):
    designed = run(study)
    assert (designed.passed, reservations(designed)) == (True, set())
    assert designed.table("compliance")["passed"].all()
    assert (designed.table("schedule")["brace_section"] != "").all()
    given = typed_back(study, designed) | {"engine": engine}
    for keys in given["schemes"].values():
        keys["property_bounds"] = BOUNDS
    checked = run(changed(given, {"records.pool": 0}))
    assert [row for row in checked.rows("checks") if row["required"] and not row["passed"]] == []
    assert reservations(checked) == set()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.long
def test_a_schedule_passes_when_it_is_typed_back_in(run, engine):
    designed = {"coefficient": "sized", "brace_stiffness": "designed", "property_bounds": BOUNDS, "reserve": 0.01}
    toggles = {"layout": "concave_toggle", "reach": 5.0, "exponent": 0.5, "link_rigidity": "designed"}
    changes = {"schemes": {"braces": BRACES | designed, "toggles": toggles | designed}, "records.count": 3}
    assert_holds_as_scheduled(run, changed(SOUND, changes), engine)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("path", ["config.yaml", "studies/starter/study.yaml"])
@pytest.mark.slow
def test_so_do_the_shipped_schedules(run, path, engine):
    path = PROJECT / "config" / path
    study = read_yaml(path)
    if table := study["building"].get("table"):
        study["building"]["table"] = str(path.parent / table)
    assert_holds_as_scheduled(run, study, engine)
