"""What a release wrote still opens. Each folder holds a resolved study and some of its tables."""

from pathlib import Path

import pytest

import dampflow
from dampflow.pipeline.tables.schemas import columns_of
from dampflow.study.load import load_study
from dampflow.study.yaml_file import read_yaml
from tests.workflow.studies import changed, compute, write_study

FORMATS = sorted(Path(__file__).parent.glob("format*"))


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_its_study_loads_and_its_tables_keep_their_columns(folder):
    study, results = load_study(folder / "run.yaml"), dampflow.Results(folder)
    assert study.building.heights == (3.96,) * 9
    assert set(study.proposals) == set(results.table("devices")["scheme"]) == {"diagonal", "toggle"}
    assert results.passed
    for name in results.names:
        assert set(results.table(name)) <= set(columns_of(name))


STORED = Path(__file__).with_name("b0bda85")
STEPS = {
    **{f"schemes.{name}.brace_stiffness": "rigid" for name in ("braces", "toggles")},
    **{f"schemes.{name}.property_bounds": "none" for name in ("braces", "toggles")},
    "schemes.toggles.link_rigidity": "rigid",
    "building.hysteresis": "bilinear",
    "solver.method": "implicit",
}
UPGRADES = {
    "run.yaml": STEPS,
    "study.yaml": STEPS | {"building.gravity": False, "rules.damping_measure": "time_varying"},
}
"""The changelog's steps. A resolved study states the other old defaults itself."""


@pytest.mark.parametrize("name", UPGRADES)
def test_the_changelog_s_steps_give_the_old_responses(name, tmp_path, shared_results):
    assert load_study(STORED / name).name == "block"
    stored = dampflow.Results(STORED)
    assert stored.passed
    study = changed(read_yaml(STORED / name), UPGRADES[name] | {"records.pool": 0})
    now = compute(write_study(tmp_path, study), shared_results)[1].table("responses")
    then = stored.table("responses")
    for column in ("scheme", "level", "record", "storey"):
        assert now[column].tolist() == then[column].tolist()
    for column in ("drift_ratio", "damper_force"):
        assert now[column].tolist() == pytest.approx(then[column].tolist(), rel=1e-6)


FORMAT1_RECORDS = ["RSN1176_YPT_270", "RSN1244_CHY101-N", "RSN126_GAZ_267", "RSN165_H-CHI_233", "RSN68_PEL180"]
FORMAT1_RECORDS += ["RSN725_B-POE360", "RSN900_YER360"]
"""The set that the stored run selected."""


@pytest.mark.long
def test_the_changelog_s_steps_nearly_give_the_responses_of_a_searched_frame(tmp_path, shared_results):
    """The frame has two bays, whose joints now share the weight by tributary width."""
    stored = dampflow.Results(FORMATS[0])
    steps = {"building.beam_load": 0, "records.use": FORMAT1_RECORDS, "records.pool": 0, "solver.method": "implicit"}
    steps["building.damping_periods"] = stored.table("modes")["period"][:2].tolist()
    for name, devices in stored.table("devices").groupby("scheme"):
        steps[f"schemes.{name}.coefficient"] = [*(devices["coefficient"] * devices["count"]), 0, 0]
        steps[f"schemes.{name}.brace_stiffness"] = "rigid"
        steps[f"schemes.{name}.property_bounds"] = "none"
    steps["schemes.toggle.link_rigidity"] = "rigid"
    for key in ("lower_link", "angle_deg"):
        values = stored.table("toggles")[key].tolist()
        steps[f"schemes.toggle.{key}"] = values + values[-2:]
    study = changed(read_yaml(FORMATS[0] / "run.yaml"), steps)
    now = compute(write_study(tmp_path, study), shared_results)[1].table("comparison")
    then = stored.table("comparison")
    print(now[then.columns].to_string())
    for column in ("drift_ratio", "base_shear", "floor_acceleration", "largest_force"):
        assert now[column].tolist() == pytest.approx(then[column].tolist(), rel=0.01)
