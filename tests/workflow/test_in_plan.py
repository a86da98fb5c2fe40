"""A 3D study through the whole pipeline: its own tables, and what the released ones hold."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from dampflow.pipeline.bundle import STUDIES
from tests.workflow.studies import changed, compute, twisting_study, write_pair, write_study

REFERENCE = Path(__file__).parents[3] / "shared" / "reference" / "storeys"
pytestmark = pytest.mark.long


def run(folder, changes):
    write_pair(folder)
    return compute(write_study(folder, changed(twisting_study(), changes)), folder / "results")[1]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(tmp_path_factory.mktemp("twisting"), {"building.accidental_eccentricity": 0.05})


def test_each_pair_runs_both_ways_with_each_eccentricity(results):
    cases = results.table("analyses").query("sign == 1").groupby("scheme")[["major", "eccentricity"]]
    for _, rows in cases:
        assert sorted(rows.itertuples(index=False, name=None)) == [("x", -0.05), ("x", 0.05), ("y", -0.05), ("y", 0.05)]


def test_the_released_tables_hold_the_worst_line_place_and_direction(results):
    keys = ["scheme", "level", "record", "storey"]
    responses = results.table("responses").set_index(keys).sort_index()
    assert_allclose(responses["drift_ratio"], results.table("line_responses").groupby(keys)["drift_ratio"].max())
    forces = results.table("place_responses").groupby(keys)["damper_force"].max()
    assert_allclose(responses["damper_force"], forces.reindex(responses.index, fill_value=0))

    keys = ["scheme", "level", "storey"]
    checks = results.table("checks").query("check == 'drift'").set_index(keys).sort_index()
    worst = results.table("line_drifts").sort_values("drift_ratio").groupby(keys).last()
    assert_allclose(checks["value"], worst["drift_ratio"])
    assert checks["place"].tolist() == worst["line"].tolist()

    devices = results.table("devices").set_index(["scheme", "storey"]).sort_index()
    schedule = results.table("schedule").groupby(["scheme", "storey"])
    assert_allclose(devices[["force", "stroke"]], schedule[["force", "stroke"]].max())
    assert devices.loc["given", "count"].tolist() == [3, 3, 2]


def test_the_optimum_by_storey_sums_its_places_and_favours_the_flexible_edge(results):
    optimum, places = results.table("optimum"), results.table("optimum_places")
    assert_allclose(optimum["coefficient"], places.groupby("storey")["coefficient"].sum())
    assert optimum["coefficient"].sum() == pytest.approx(twisting_study()["optimize"]["total"])
    assert optimum["mean_drift_ratio"].max() == results.table("search")["objective"].item()
    assert places.groupby("place")["coefficient"].sum().idxmax() == "east"
    east = results.table("alternative_lines").query("line == 'east' and records == 'design'")
    worst = east.groupby("design")["drift_ratio"].max()
    assert worst["optimum"] < worst["uniform"] < worst["bare"]


def test_moving_the_masses_by_hand_gives_an_accidental_eccentricity_s_drifts(results, tmp_path):
    moved = run(tmp_path, {"building.mass_centre": [11.0, 5.0], "optimize": None, "schemes.best": None})
    wanted = "scheme == 'given' and major == 'y'"
    found = results.table("line_responses").query(f"{wanted} and eccentricity > 0")
    assert_allclose(found["drift_ratio"], moved.table("line_responses").query(wanted)["drift_ratio"], rtol=1e-6)


def test_the_edge_ratio_is_one_without_eccentricity_and_falls_with_dampers_on_the_flexible_edge(results, tmp_path):
    ratios = results.table("torsion").query("direction == 'y'").groupby("scheme")["edge_ratio"].max()
    assert 1 < ratios["given"] < ratios["bare"] < 2
    even = {"building.lines.east.stiffness": twisting_study()["building"]["lines"]["west"]["stiffness"]}
    symmetric = run(tmp_path, even | {"optimize": None, "schemes": None})
    assert_allclose(symmetric.table("torsion")["edge_ratio"], 1)


def test_sizes_counts_the_types_of_single_dampers_and_changes_none_that_is_typed(tmp_path):
    results = run(tmp_path, {"schemes.given.sizes": 2, "optimize": None, "schemes.best": None})
    assert_allclose(results.table("schedule")["coefficient"], [1.5e5, 1e5, 0.5e5, 2e5, 1e5])
    assert "4 damper types" in results.table("notes").query("code == 'typed_sizes'")["message"].item()


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="there is no ../shared")
@pytest.mark.parametrize("name", ["torsion_elastic", "torsion_modal", "torsion_yielding"])
def test_the_tables_by_line_and_place_match_opensees(name, tmp_path):
    expected = yaml.safe_load((REFERENCE / "expected.yaml").read_bytes())[name]
    found = compute(REFERENCE / f"{name}.yaml", tmp_path)[1]
    for table, by, column in (("line_responses", "line", "drift_ratio"), ("place_responses", "place", "damper_force")):
        rows = found.table(table).query("scheme == 'given'").groupby(["major", by])[column]
        assert set(rows.groups) == {(major, each) for major in "xy" for each in expected[major][column]}
        for (major, each), values in rows:
            assert_allclose(values, expected[major][column][each], rtol=expected["tolerance"])


@pytest.mark.slow
def test_the_school_passes_for_less_than_uniform_damping_costs(shared_results):
    school = compute(STUDIES / "school.yaml", shared_results)[1]
    assert school.passed
    drifts = school.table("comparison").pivot(index="level", columns="scheme", values="drift_ratio")
    assert len(drifts) == 3
    assert np.all(drifts["braces"] < drifts["bare"])
    assert school.rows("savings")[0]["saving"] > 0
