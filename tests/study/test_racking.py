"""The estimated racking share, against models of the same buildings member by member."""

from pathlib import Path

import numpy as np
import pytest

from dampflow.design.scheme import lay_out
from dampflow.devices.layouts import with_coefficients
from dampflow.study.load import load_study, study_from
from tests.dynamics.cases import native, shaking

WALLS = Path(__file__).with_name("walls")
STOREYS = {"storeys": 10, "height": 3.3, "mass": 2e5}
MEMBERS = STOREYS | {"kind": "frame", "plasticity": "none", "gravity": False, "rigid_floors": True}
COLUMN = {"area": 0.49, "inertia": 0.02}
FRAME = MEMBERS | {
    "elastic_modulus": 3e10,
    "bays": [6, 6, 6],
    "columns": [COLUMN],
    "beams": [{"area": 0.21, "inertia": 0.015}],
}
BUILDINGS = {
    "frame": FRAME,
    "wall": MEMBERS
    | {"bays": [6], "columns": [{"area": 0.14, "inertia": 0.01}], "beams": [{"area": 0.5, "inertia": 0.12}]},
    "frame_wall": FRAME | {"columns": [COLUMN, {"lines": [1], "area": 1.8, "inertia": 5.4}]},
    "frame_and_coupled_walls": FRAME
    | {"storeys": 20, "columns": [COLUMN, {"lines": [2, 3], "area": 1.2, "inertia": 1.6}]}
    | {"beams": [{"area": 0.21, "inertia": 0.01}, {"bays": [2], "area": 0.4, "inertia": 0.1}]},
}
SHEAR = STOREYS | {"kind": "shear", "stiffness": 1e9, "bays": [6]}


def study_of(building, **scheme):
    return study_from(
        {
            "name": "walls",
            "building": building,
            "site": {"code": "gb50011", "pga_g": 0.2, "site_class": "II", "group": 2},
            "levels": {"frequent": {"elastic": True}},
            "schemes": {"d": {"layout": "diagonal", "coefficient": 1e6, "brace_stiffness": "rigid"} | scheme},
        },
        WALLS,
    )


def design_of(study):
    proposal = study.proposals["d"]
    return with_coefficients(lay_out(study.building, proposal.scheme), proposal.coefficient)


def added_damping(study):
    """By the energy ratio."""
    history = native(study.building, design_of(study), shaking(0.7)).history
    return 0.05 * history["dampers_energy"][-1] / history["inherent_energy"][-1]


def by_modes(members, count):
    model = study_of(members).building.linear_model()
    first = model.sway_modes[:count]
    modes = {"periods": model.modes.periods[first].tolist(), "mode_shapes": model.modes.shapes[:, first].T.tolist()}
    return {key: members[key] for key in (*STOREYS, "bays")} | modes | {"kind": "modal"}


def codes(study):
    return {each.code for each in study.notes} & {"racking_share", "no_racking_share", "frame_bays", "whole_drift"}


@pytest.mark.parametrize(
    ("name", "least"), [("frame", 0.5), ("wall", 0.5), ("frame_wall", 0.0), ("frame_and_coupled_walls", 0.25)]
)
def test_the_estimate_credits_no_more_than_the_least_favourable_bay_gives(name, least):
    """The damping goes with the share's square. No bay of the frame-wall racks as little as its wall."""
    members = BUILDINGS[name]
    truth = min(added_damping(study_of(members, bays=[bay + 1])) for bay in range(len(members["bays"])))
    estimate = added_damping(study_of(by_modes(members, 5), utilisation="estimated"))
    assert least * truth < estimate < truth


def test_a_core_given_by_its_modes_is_credited_as_its_members_are():
    modes, members = (load_study(WALLS / name) for name in ("utilisation.yaml", "utilisation_members.yaml"))
    assert 0.8 < added_damping(modes) / added_damping(members) < 1.0
    assert (codes(modes), codes(members)) == ({"racking_share"}, set())


def test_the_share_of_a_storey_that_bends():
    """A spring of 1/k in series with a cantilever's h³/3EI."""
    building = SHEAR | {"storeys": 1, "bending_stiffness": 1e9 * 3.3**3 / 9}
    assert design_of(study_of(building))[0].utilisation == pytest.approx(0.25)
    assert design_of(study_of(building, utilisation=0.6))[0].utilisation == 0.6


@pytest.mark.parametrize("kind", ["shear3d", "modal3d"])
def test_each_direction_of_a_3d_building_has_its_own_share(kind):
    """Along Y it does not bend. Along X it is the planar building."""
    planar = design_of(study_of(SHEAR | {"bending_stiffness": 2e11}))
    floors = STOREYS | {"plan": [20, 20], "system": "wall"}
    building = floors | {"kind": "shear3d", "stiffness_x": 1e9, "stiffness_y": 8e8, "torsional_stiffness": 1e11}
    building |= {"bending_stiffness_x": 2e11}
    places = {"places": {"a": {"direction": "x", "at": 0}, "b": {"direction": "y", "at": 20}}, "width": 6}
    if kind == "modal3d":
        modes = study_of(building, **places).building.linear_model().modes
        shapes = [
            dict(zip(("ux", "uy", "rz"), each.reshape(-1, 3).T.tolist(), strict=True)) for each in modes.vectors.T[:9]
        ]
        building = floors | {"kind": kind, "periods": modes.periods[:9].tolist(), "mode_shapes": shapes}
    shares = np.reshape([each.utilisation for each in design_of(study_of(building, **places))], (2, -1))
    assert shares[0] == pytest.approx([each.utilisation for each in planar], abs=0.02)
    assert shares[1] == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("building", "scheme", "expected"),
    [
        (SHEAR | {"system": "wall"}, {}, {"no_racking_share"}),
        (SHEAR | {"system": "wall"}, {"utilisation": "estimated"}, {"no_racking_share"}),
        (SHEAR | {"system": "wall"}, {"utilisation": 0.5}, set()),
        (SHEAR | {"system": "wall"}, {"utilisation": 1}, {"whole_drift"}),
        (SHEAR | {"system": "steel"}, {"utilisation": "estimated"}, set()),
        (SHEAR | {"system": "frame_wall", "bending_stiffness": 2e11}, {}, {"racking_share", "frame_bays"}),
        (BUILDINGS["wall"] | {"system": "wall"}, {"utilisation": "estimated"}, set()),
    ],
)
def test_what_the_study_says_of_it(building, scheme, expected):
    assert codes(study_of(building, **scheme)) == expected


def test_one_mode_cannot_tell_racking_from_bending():
    assert codes(study_of(by_modes(BUILDINGS["wall"], 1) | {"system": "wall"})) == {"no_racking_share"}
