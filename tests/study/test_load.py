"""A study's faults each name the key and the fix."""

import json

import pytest

from dampflow.errors import InputError
from dampflow.pipeline.bundle import DEFAULT_STUDY, STUDIES
from dampflow.pipeline.plan.provenance import resolved_study
from dampflow.study.load import load_study, study_from
from tests.workflow.field_changes import BASES
from tests.workflow.studies import changed, small_study


def refusal(study, folder):
    with pytest.raises(InputError) as caught:
        study_from(study, folder)
    return str(caught.value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"optimize.total": 9e6}, ["optimize", "total", "raise max_per_storey"]),
        ({"building.mass": -6e4}, ["building.mass", "above 0", "kg"]),
        ({"building.mass": "60 kN"}, ["building.mass", "kg"]),
        ({"building.stiffness": "10⁸"}, ["building.stiffness", "not a number", "1.2e6"]),
        ({"building.stifness": 1e7}, ["building.stifness", "stiffness"]),
        ({"optimise": {"total": 1}}, ["optimise", "optimize"]),
        ({"building.height": [3, 3]}, ["building.height", "2 values for 3 storeys"]),
        ({"building.height": 3600}, ["building.height", "in m"]),
        ({"building.damping_ratio": 5}, ["building.damping_ratio", "0.02 is 2%"]),
        ({"building.storeys": 10**6}, ["building.storeys", "500"]),
        ({"building.kind": "sheer"}, ["building", "kind", "shear"]),
        ({"building": None}, ["building"]),
        ({"schemes.toggle.reach": 0.3, "schemes.toggle.layout": "convex_toggle"}, ["schemes.toggle", "reach"]),
        ({"schemes.toggle.reach": 9}, ["schemes.toggle", "Shorten reach"]),
        ({"schemes.toggle.rise": 5}, ["schemes.toggle", "Lower rise"]),
        ({"schemes.toggle.exponent": 3}, ["schemes.toggle.exponent", "at most 2"]),
        ({"schemes.given.bays": [3]}, ["schemes.given", "bay"]),
        ({"schemes.given.coefficient": "optimised"}, ["schemes.given.coefficient", "optimized"]),
        ({"schemes.given.coefficient": "uniform", "optimize": None}, ["schemes.given", "budget"]),
        ({"schemes.bare": {"layout": "diagonal", "coefficient": 1}}, ["schemes.bare", "choose another"]),
        ({"levels": {"frequent": {}}}, ["schemes.toggle", "needs a target"]),
        ({"levels.strong": {}}, ["levels.strong", "pga"]),
        ({"levels.rare.pga": 400}, ["levels.rare.pga", "gal"]),
        ({"site.pga_g": 0.25}, ["site", "0.3"]),
        ({"records.level": "rar"}, ["records.level", "rare"]),
        ({"records.count": 5}, ["records.count", "Remove count"]),
        ({"name": "../up"}, ["name", "no slash"]),
        ({"format": 2}, ["format", "Upgrade"]),
    ],
)
def test_one_fault(changes, words, tmp_path):
    message = refusal(changed(small_study(), changes), tmp_path)
    assert all(word in message for word in words), message


def test_all_faults_come_at_once(tmp_path):
    changes = {"building.mass": -1, "site.group": 7, "optimize.totl": 1, "schemes.given.exponent": 0}
    message = refusal(changed(small_study(), changes), tmp_path)
    assert all(key in message for key in changes), message


def test_modes_alone_do_not_run_on_opensees(tmp_path):
    assert "shear or frame" in refusal(changed(BASES["modal"], {"engine": "opensees"}), tmp_path)


@pytest.mark.parametrize(
    ("study", "code"),
    [
        (changed(small_study(), {"building.mass": "60 kg"}), "period_range"),
        (changed(small_study(), {"building.mass": "60 kg", "building.stiffness": 3e4}), "confirmed_value"),
        (changed(small_study(), {"building.yield_shear": "600 N"}), "confirmed_value"),
        (changed(small_study(), {"levels.rare.pga": "0.4 m/s2"}), "weak_rare"),
        (changed(small_study(), {"records.scaling": "none"}), "unscaled_levels"),
        (changed(small_study(), {"schemes.given.stroke_capacity": "60 m"}), "confirmed_value"),
        (changed(BASES["modal"], {"levels.rare.elastic": False}), "no_strength"),
        (changed(BASES["modal"], {"building.periods": [0.5], "building.mode_shapes": [[0.1, 1]]}), "modal_mass"),
    ],
)
def test_doubts_are_warned_of(study, code, tmp_path):
    assert code in [note.code for note in study_from(study, tmp_path).notes]
    assert code not in [note.code for note in study_from(small_study(), tmp_path).notes]


@pytest.mark.parametrize("path", [DEFAULT_STUDY, *sorted(STUDIES.rglob("*.yaml"))], ids=lambda path: path.stem)
def test_a_resolved_study_means_the_same(path):
    study = load_study(path)
    again = study_from(json.loads(resolved_study(study, study.base, {})), study.base)
    for part in ("building", "hazards", "search", "proposals", "rules", "record_count"):
        assert getattr(again, part) == getattr(study, part)


def test_full_width_numbers_are_read(tmp_path):
    changes = {"building.damping_ratio": "２．５％", "building.mass": "６ｅ４", "schemes.given.storeys": "１，２–３"}
    study = study_from(changed(small_study(), changes), tmp_path)
    assert study.building.damping_ratio == 0.025
    assert study.building.masses == (60000,) * 3
    assert study.keys.schemes["given"].storeys == (1, 2, 3)
