"""The optimiser's questions and the awkward results, from a study file to its tables."""

from importlib.util import find_spec

import pytest
from numpy.testing import assert_allclose

from dampflow.pipeline.bundle import STUDIES
from dampflow.study.yaml_file import read_yaml
from tests.buildings import shear6
from tests.report.examples import FRAME
from tests.workflow.studies import IDEAL, changed, compute, holds, small_study, write_record, write_study

PLAIN = changed(small_study(), {"schemes": None, "levels": {"frequent": {}}, "rules.rated_for": "listed"})
TALLER = {"kind": "shear", "storeys": 10, "height": 3.6, "mass": 6e4, "stiffness": 9e7}


@pytest.fixture
def run(tmp_path, shared_results):
    return lambda study, changes: compute(write_study(tmp_path, changed(study, changes)), shared_results)[1]


def codes(results):
    return set(results.table("notes")["code"])


def test_a_large_budget_needs_coupling_and_modal_says_so(run):
    study = changed(
        read_yaml(STUDIES / "shear6.yaml"), {"schemes": None, "optimize": {"total": 6e6, "max_per_storey": 6e6}}
    )
    coupled = run(study, {"optimize.compare": ["fe"]})
    on_fe = coupled.table("methods").query("analysis == 'coupled'")["fe_drift_ratio"].max()
    judged = coupled.table("alternatives").query("records == 'design'").set_index("design")["drift_ratio"]
    assert on_fe <= 0.8 * judged["uniform"]
    assert (judged.idxmin(), len(judged)) == ("optimum", 6)
    assert "coupling" not in codes(coupled)
    assert "coupling" in codes(run(study, {"optimize.analysis": "modal"}))


def test_the_least_budget_for_a_drift_limit(run):
    limit = run(PLAIN, {}).table("search")["objective"].item()
    least = run(PLAIN, {"optimize.total": None, "optimize.max_drift": limit, "optimize.statistic": "mean"})
    assert least.table("search")["total"].item() == pytest.approx(PLAIN["optimize"]["total"], rel=0.02)
    assert least.table("budget").sort_values("total")["objective"].is_monotonic_decreasing
    beyond = run(PLAIN, {"optimize.total": None, "optimize.max_drift": limit / 10, "optimize.statistic": "mean"})
    assert not holds(beyond)
    assert "drift_unreachable" in codes(beyond)
    assert beyond.table("search")["objective"].item() <= beyond.table("budget")["objective"].min() * 1.001 < limit


def test_an_unconverged_search_says_so(run):
    results = run(PLAIN, {"optimize": {"total": 2e7, "max_iterations": 1}, "building": TALLER})
    assert not results.table("search")["converged"].item()
    assert "unconverged" in codes(results)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("slight_damping", {"schemes.own": {"layout": "horizontal", "coefficient": "500 N·s/m"} | IDEAL}),
        ("locked_dampers", {"schemes.own": {"layout": "horizontal", "coefficient": 5e8} | IDEAL}),
        ("gravity_collapse", {"building": FRAME | {"mass": 2e6}, "optimize": None}),
        (
            "damping_measures",
            {
                "schemes.own": {"layout": "horizontal", "exponent": 0.2, "coefficient": "sized"} | IDEAL,
                "levels.frequent.min_added_damping": 0.1,
                "records.use": ["RSN721_B-ICC000"],
            },
        ),
    ],
)
def test_results_that_could_mislead_are_warned_of(run, code, changes):
    assert code in codes(run(PLAIN, changes)) - codes(run(PLAIN, {}))


def test_a_building_given_by_its_modes_has_the_same_optimum_and_drifts(run):
    modes = shear6().linear_model().modes
    common = {"storeys": 6, "height": 3.0, "mass": 31800, "damping_ratio": 0.02}
    by_modes = {"kind": "modal", "periods": modes.periods.tolist(), "mode_shapes": (-7 * modes.shapes.T).tolist()}
    study = changed(PLAIN, {"schemes.own": {"layout": "horizontal", "coefficient": "optimized"} | IDEAL})
    shear, modal = (
        run(study, {"building": common | kind})
        for kind in ({"kind": "shear", "stiffness": 2.16e7, "gravity": False}, by_modes)
    )
    assert_allclose(modal.table("optimum")["coefficient"], shear.table("optimum")["coefficient"], atol=1e3)
    assert_allclose(modal.table("responses")["drift_ratio"], shear.table("responses")["drift_ratio"], rtol=0.01)


@pytest.mark.parametrize(
    "scheme", [{"layout": "diagonal", "exponent": 0.4}, {"layout": "concave_toggle", "reach": 5.0, "sway_limit": 0.06}]
)
def test_devices_of_equal_energy_drift_like_the_linear_optimum(run, scheme):
    results = run(PLAIN, {"schemes.own": scheme | {"coefficient": "optimized"} | IDEAL})
    drift = results.table("responses").query("scheme == 'own'").groupby("storey")["drift_ratio"].mean().max()
    assert drift == pytest.approx(results.table("search")["objective"].item(), rel=0.15)


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_lock_up_is_a_result_and_the_other_records_finish(run, tmp_path, engine):
    if engine == "opensees" and not find_spec("openseespy"):
        pytest.skip("OpenSeesPy is not installed")
    for name, pga in (("weak", 0.3), ("strong", 6.0)):
        write_record(tmp_path / "records" / f"{name}.txt", seed=1, pga=pga)
    toggle = {"layout": "concave_toggle", "reach": 5.0, "sway_limit": 0.01, "coefficient": 2e3, "exponent": 0.5}
    changes = {"site": None, "optimize": None, "records": {"sources": "records", "scaling": "none"}}
    results = run(PLAIN, changes | {"schemes.own": toggle, "engine": engine})
    analyses = results.table("analyses").query("scheme == 'own'").set_index("record")
    assert dict(analyses["status"]) == {"strong": "lock_up", "weak": "ok"}
    assert 0 < analyses["failure_time"]["strong"] < 3
    assert not holds(results)
    assert results.table("responses")["drift_ratio"].notna().all()
    assert "strong" in results.table("notes").query("code == 'failure'")["message"].item()


def test_a_folder_s_other_files_are_reported_and_the_rest_are_used(run, tmp_path):
    folder = tmp_path / "records"
    for name, seed in (("good", 1), ("twin", 1), ("torn", 2)):
        write_record(folder / f"{name}.txt", seed)
    (folder / "torn.txt").write_text((folder / "torn.txt").read_text().replace("\n1.00 ", "\n1.00 x"))
    (folder / "no_unit.txt").write_text("0.1\n-0.3\n0.2\n" * 100)
    results = run(PLAIN, {"records": {"sources": "records", "count": 1}, "optimize": None})
    fates = dict(results.table("record_sources")[["source", "status"]].values)
    assert fates == {"good.txt": "design", "twin.txt": "duplicate", "torn.txt": "damaged", "no_unit.txt": "ambiguous"}
    warnings = "\n".join(results.table("notes").query("kind == 'warning'")["message"])
    assert all(words in warnings for words in ("torn.txt", "line 102", "no_unit.txt", "`unit`", "same motion"))
