"""The studies in `frames/`, against values from OpenSees models that were built apart from dampflow, or by hand."""

from pathlib import Path

import pytest

from dampflow.dynamics.opensees.description import describe
from dampflow.dynamics.opensees.install import require_opensees
from dampflow.dynamics.opensees.standalone import Analysis
from dampflow.study.load import load_study
from dampflow.study.yaml_file import read_yaml
from tests.dynamics.cases import need_opensees
from tests.workflow.studies import changed, compute, write_study

CASES = Path(__file__).parent / "frames"


@pytest.fixture
def run(tmp_path, shared_results):
    def results(name, changes=None):
        study = changed(read_yaml(CASES / f"{name}.yaml"), changes or {})
        return compute(write_study(tmp_path, study), shared_results)[1]

    return results


def largest(results, check):
    return results.table("checks").query(f"check == '{check}' and scheme == 'd'")["value"].max()


def test_legs_keep_the_frame_s_overall_bending_from_a_horizontal_damper(run):
    on_drift = {"layout": "horizontal", "coefficient": 3e6, "brace_stiffness": 6e8, "utilisation": 1}
    results = run("horizontal_frame", {"schemes.diagonal": None, "schemes.ideal": on_drift})
    drifts = results.table("responses").groupby("scheme")["drift_ratio"].max()
    assert 1 / drifts[["v", "ideal"]].to_numpy() == pytest.approx([573, 783], rel=0.01)
    damping = results.table("added_damping").set_index("scheme")
    assert damping.loc["v", "energy_ratio"] == pytest.approx(0.060, rel=0.05)
    assert damping.loc["v", "strain_energy"] < damping.loc["ideal", "strain_energy"] / 2
    assert results.table("notes")["code"].tolist().count("no_legs") == 1


def test_a_column_over_its_euler_load_collapses(run):
    analyses = run("slender_column", {"schemes": None}).table("analyses")
    assert set(zip(analyses["status"], analyses["failure_storey"], strict=True)) == {("collapse", 1)}


def test_axial_force_lowers_the_strength_that_the_dampers_are_compared_with(run):
    """The lowest columns carry 2,943, 5,886 and 2,943 kN, of a squash load of 7,402. M_p is 1,242 kN·m."""
    results = run("share_axial")
    strength = 2 * 1242e3 * 1.18 * (3 - 11772 / 7402) / 4
    push = results.table("devices").query("storey == 1")["force"].item() * 9 / 97**0.5
    assert largest(results, "damper_share") == pytest.approx(push / strength, rel=0.002)
    assert largest(results, "damper_share") > 0.73


def test_weights_at_the_joints_follow_the_tributary_widths(run):
    assert largest(run("equal_weights", {"building.beam_load": 0}), "ductility") == pytest.approx(1.22, abs=0.01)


def test_loaded_beams_hinge_early(run):
    assert run("beam_weight").table("responses")["hinge_rotation"].max() == pytest.approx(0.0058, abs=1e-4)


def test_continuous_beams_bring_the_middle_column_more_than_its_tributary_weight():
    need_opensees()
    frame = load_study(CASES / "beam_weight.yaml").building
    analysis = Analysis(require_opensees(), describe(frame, (), frame.linear_model()))
    analysis.start([[0.0, 0.0]], 0.01, 0.01)
    columns = [member.tag for member in analysis.model.members if member.storey == 1 and member.line]
    assert [analysis.ops.eleForce(tag, 2) for tag in columns] == pytest.approx([854e3, 1823e3, 854e3], rel=0.002)


@pytest.mark.long
def test_a_low_toggle_in_a_storey_model_sways_as_on_a_column_that_bends(run):
    results = run("toggle_share", {"rules.damping_measure": "time_varying"})
    checks = results.table("checks").query("check == 'added_damping' and scheme == 'd' and level == 'rare'")
    assert checks["value"].min() == pytest.approx(0.021, abs=0.001)
