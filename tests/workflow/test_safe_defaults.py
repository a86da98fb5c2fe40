"""A study that types only what its author knows gets the safe answer.

The studies in `defaults/` are made up. Each limit lies between what an unsafe default gives and the right value, which
was found by naming the right setting in the study.
"""

import json
from pathlib import Path

import pytest

from dampflow.errors import InputError
from dampflow.study.yaml_file import read_yaml
from tests.workflow.studies import changed, compute, write_study

CASES = Path(__file__).with_name("defaults")


@pytest.fixture
def run(tmp_path, shared_results):
    def run(name, changes=None):
        study = changed(read_yaml(CASES / f"{name}.yaml"), changes or {})
        return compute(write_study(tmp_path, study), shared_results)[1]

    return run


def worst(results, check):
    checks = results.table("checks")
    rows = checks[checks["required"] & (checks["check"] == check)]
    return rows.sort_values("usage").iloc[-1]


def verdict(results):
    return results.table("summary")["verdict"].item()


def codes(results, kind):
    return {row["code"] for row in results.rows("notes") if row["kind"] == kind}


@pytest.mark.parametrize(
    ("name", "check", "right"),
    [
        ("gravity", "drift", 1 / 37),
        ("gravity", "collapse", 1),
        ("frequent_only", "stroke_capacity", 0.053),
        ("hysteresis", "drift", 1 / 100),
        ("setback_centre", "drift", 1 / 542),
        ("eccentricity", "drift", 1 / 243),
        ("asce_damping", "drift", 1 / 69),
        ("damping_measure", "added_damping", 0.080),
        ("pool_stroke", "stroke_capacity", 0.108),
        ("pool_lock_up", "lock_up", 5),
        ("damper_share", "damper_share", 1.02),
    ],
)
def test_a_design_fails_with_the_right_value(run, name, check, right):
    results = run(name)
    row = worst(results, check)
    assert row["value"] == pytest.approx(right, rel=0.015)
    assert not row["passed"]
    assert (verdict(results), results.passed) == ("failed", False)


@pytest.mark.parametrize(("name", "check"), [("built_margin", "built_margin"), ("too_long", "damper_length")])
def test_a_given_scheme_has_the_checks_of_a_searched_one(run, name, check):
    assert not worst(run(name), check)["passed"]


def test_asce_7_takes_eleven_records_and_a_sound_design_passes(run):
    results = run("asce_count")
    assert len(results.table("records")) == 11
    assert 1 / worst(results, "drift")["value"] == pytest.approx(69, abs=1)
    assert results.passed
    assert codes(results, "reservation") == {"no_pool"}
    (note,) = (row for row in results.rows("notes") if row["code"] == "strongest_run")
    assert json.loads(note["details"])["pga"] == pytest.approx(1.5 * 0.4 * 9.80665)


def test_the_unlisted_earthquake_rates_the_dampers_as_a_listed_one_does_and_adds_no_responses(run):
    unlisted = run("frequent_only")
    listed = run("frequent_only", {"levels.rare": {}})
    assert unlisted.table("schedule")["rated_stroke"].tolist() == listed.table("schedule")["rated_stroke"].tolist()
    for table in ("responses", "analyses", "levels", "records", "comparison"):
        assert set(unlisted.table(table)["level"]) == {"frequent"}


def test_records_that_are_not_scaled_are_raised_to_the_strongest_earthquake(run):
    """An elastic building with linear dampers moves in proportion to the ground: 4.0 m/s² over 0.7."""
    changes = {"records": {"use": ["RSN767_G03000"], "scaling": "none", "pool": 0}, "schemes.d.exponent": 1}
    changes |= {"building.yield_shear": None, "building.hysteresis": None, "building.gravity": False}
    results = run("frequent_only", changes | {"building.stiffness": 3e9})
    own = results.table("responses").groupby("storey")["damper_stroke"].max()[:3]
    assert results.table("schedule")["stroke"].tolist() == pytest.approx((own * 4.0 / 0.7).tolist(), rel=1e-6)


def test_ratings_and_designed_braces_cover_the_pool(run):
    results = run("pool_stroke", {"schemes.d.brace_stiffness": None, "schemes.d.stroke_capacity": None})
    schedule, pool = results.table("schedule"), results.table("pool_peaks")
    assert (pool["stroke"] > 1.2 * schedule["stroke"]).any()
    for peak, rating in (("stroke", "rated_stroke"), ("velocity", "rated_velocity"), ("force", "rated_force")):
        assert (schedule[rating] >= pool[peak]).all()
    assert (schedule["brace_capacity"] >= schedule["brace_force"]).all()
    assert (results.passed, codes(results, "reservation")) == (True, set())


def test_a_collapse_under_an_admissible_record_fails(run):
    results = run("gravity", {"records.pool": 200})
    checks = results.table("checks").query("required and not passed")
    assert ("all", "collapse") in set(zip(checks["level"], checks["check"], strict=True))


def test_a_search_meets_its_target_as_built(run):
    results = run("rigid_nominal")
    schedule = results.table("schedule")
    assert (schedule["brace_section"] != "").all()
    row = worst(results, "added_damping")
    assert (row["properties"], row["passed"]) == ("lower", True)
    assert set(results.table("added_damping")["measure"]) == {"least"}


def test_a_search_stays_within_its_own_bound(run):
    changes = {"schemes.d.exponent": 1, "schemes.d.max_per_storey": 1e6, "rules.rated_for": "listed"}
    results = run("rigid_nominal", changes)
    schedule = results.table("schedule")
    assert 0.9e6 < (schedule["coefficient"] * schedule["count"]).max() <= 1e6
    assert verdict(results) == "failed"


def test_the_optimiser_meets_a_limit_by_the_envelope_of_three_records(run):
    drifts = run("optimum_mean").table("linear_responses").query("design == 'optimum'")
    assert 0.99e-3 < drifts["drift_ratio"].max() <= 1e-3
    mean = run("optimum_mean", {"optimize.statistic": "mean"}).table("linear_responses").query("design == 'optimum'")
    assert 1 / mean["drift_ratio"].max() == pytest.approx(835, rel=0.01)


def test_prices_that_are_left_out_scale_with_the_damper(run):
    costs = run("mixed_prices").table("costs").set_index("item")
    each = costs["cost"] / costs["quantity"]
    assert each[["installation", "types", "steel"]].tolist() == pytest.approx([9000, 30000, 12000])


@pytest.mark.parametrize(
    ("name", "changes", "missing"),
    [
        ("no_system", {}, "no_code_limit"),
        ("no_system", {"levels.frequent.max_drift": 0.004}, "no_code_limit"),
        ("asce_count", {"levels.design.max_drift": None}, "no_drift_limit"),
        ("no_strength", {}, "no_strength"),
        ("placeholder", {}, "import_assumed_site"),
        ("asce_count", {"rules.rated_for": "listed"}, "strongest_not_run"),
        ("placeholder", {"source": None, "levels.rare.elastic": True}, "elastic_strongest"),
        ("placeholder", {"source": None, "records.count": 3, "levels.rare.statistic": "mean"}, "mean_of_few"),
        (
            "placeholder",
            {"source": None, "records.use": ["RSN767_G03000"], "levels.rare": None},
            "noncompliant_records",
        ),
    ],
)
def test_a_study_that_lacks_what_a_pass_needs_is_unchecked(run, name, changes, missing):
    results = run(name, changes)
    assert codes(results, "missing") == {missing}
    assert (verdict(results), results.passed) == ("unchecked", False)
    assert results.table("verdicts").query("required")["verdict"].tolist() == ["unchecked"]


@pytest.mark.parametrize("name", ["pga_in_g", "tonnes"])
def test_a_bare_value_in_another_unit_is_refused(run, name):
    with pytest.raises(InputError, match="Write the unit that you mean"):
        run(name)


def test_a_pool_of_the_study_s_own_records_is_no_pool(run):
    assert codes(run("asce_count", {"records.pool": 1}), "reservation") == {"no_pool"}


def test_the_records_must_comply_at_a_strongest_level_that_has_no_limit(run):
    """Records that are not scaled cannot suit both levels, and the dampers would be rated for the weaker."""
    low = run("asce_count", {"levels.mce": {"factor": 4}, "records.scaling": "none"})
    assert low.table("compliance").query("level == 'mce'")["governs"].all()
    assert not low.passed


@pytest.mark.long
def test_the_cheapest_design_is_found_although_the_first_sketches_mislead(run):
    building = {"kind": "shear", "system": "concrete_frame", "storeys": 3, "height": 3.6, "mass": 4e5}
    building |= {"stiffness": [4e8, 3.6e8, 2.8e8], "yield_shear": [5e6, 4.4e6, 3.2e6], "bays": [7.2, 7.2]}
    changes = {"building": building, "levels": {"frequent": {"min_added_damping": 0.08}}, "records.pool": 12}
    assert run("mixed_prices", changes).passed


def test_a_frame_wall_s_dampers_are_rated_for_the_whole_drift(run):
    """Their bay may be one of the frames, so the stroke is that of a scheme which feels all of the drift."""
    bending = {"building.system": "frame_wall", "building.bending_stiffness": 3e11, "schemes.d.utilisation": None}
    estimated = run("hysteresis", bending)
    whole = run("hysteresis", bending | {"schemes.d.utilisation": 1})
    assert estimated.table("schedule")["stroke"].max() == pytest.approx(whole.table("schedule")["stroke"].max())
    assert estimated.rows("added_damping")[0]["added_damping"] < whole.rows("added_damping")[0]["added_damping"]
