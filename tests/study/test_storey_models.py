"""Bad input to concrete and 3D buildings gets one message, and a doubtful model a warning."""

import pytest

from dampflow.design.scheme import lay_out
from dampflow.errors import InputError
from dampflow.study.load import study_from
from tests.workflow.studies import changed, small_study, twisting_study

CONCRETE = changed(small_study(), {"building.hysteresis": "concrete"})


def codes(study, folder):
    return [note.code for note in study_from(study, folder).notes]


@pytest.mark.parametrize(
    ("study", "changes", "words"),
    [
        (twisting_study(), {"building.lines.north": None, "building.lines.east": None}, ["lines", "free to turn"]),
        (twisting_study(), {"building.lines.west": None, "building.lines.east": None}, ["lines", "direction: y"]),
        (twisting_study(), {"building.lines.north.at": 20}, ["building.lines.north.at", "0 to 10"]),
        (twisting_study(), {"building.mass_centre": [10, 15]}, ["building.mass_centre", "outside the plan"]),
        (CONCRETE, {"building.crack_shear": [2e5, 6e5, 1e5]}, ["building.crack_shear", "storey 2"]),
        (CONCRETE, {"building.yield_drift": 1e-4}, ["building.yield_drift", "storey 1"]),
        (small_study(), {"building.crack_shear": 1e5}, ["building.crack_shear", "hysteresis: concrete"]),
        (small_study(), {"schemes.given.count": [1, 2, 1]}, ["schemes.given", "storey 2", "Add bays"]),
    ],
)
def test_the_message_names_the_key_and_the_fix(tmp_path, study, changes, words):
    with pytest.raises(InputError) as refusal:
        study_from(changed(study, changes), tmp_path)
    assert [word for word in words if word not in str(refusal.value)] == []


def test_a_concrete_system_on_bilinear_springs_is_warned_of(tmp_path):
    system = {"building.system": "concrete_frame"}
    assert "bilinear_concrete" in codes(changed(small_study(), system | {"building.hysteresis": "bilinear"}), tmp_path)
    assert "bilinear_concrete" not in codes(changed(small_study(), system), tmp_path)


@pytest.mark.parametrize(
    ("system", "utilisation", "warnings"),
    [("wall", None, 1), ("frame_wall", None, 1), ("wall", 0.6, 0), ("steel", 1, 0)],
)
def test_so_are_dampers_among_walls_that_feel_the_whole_drift(tmp_path, system, utilisation, warnings):
    scheme = {"layout": "diagonal", "coefficient": 1e6} | ({"utilisation": utilisation} if utilisation else {})
    study = changed(CONCRETE, {"building.system": system, "schemes": {"own": scheme}})
    assert codes(study, tmp_path).count("no_racking_share") == warnings


def test_count_fills_the_widest_of_a_storeys_bays(tmp_path):
    changes = {"building.bays": [5, 7, 6], "schemes.given.bays": "1-3", "schemes.given.count": [None, 2, 1]}
    study = study_from(changed(small_study(), changes), tmp_path)
    design = lay_out(study.building, study.proposals["given"].scheme)
    assert [dampers.bays for dampers in design] == [(1, 2, 3), (2, 3), (2,)]
