"""A building known by its modes against the shear building that they came from."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.signal import lsim

from dampflow.devices.layouts import StoreyDampers
from dampflow.records.ground_motion import GroundMotion
from dampflow.structures.floors import RigidFloors
from dampflow.structures.modal import ModalBuilding
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.shear3d import LineFrame, Shear3dBuilding
from dampflow.structures.springs import StoreySprings
from tests.buildings import shear6
from tests.dynamics.cases import assert_alike, assert_same_histories, both_engines, dampers, implicit, native, shaking

SOURCE = shear6(bays=(6.0, 4.0), masses=(4e4, 3.5e4, 3e4, 3e4, 3e4, 2e4), stiffness=(3e7, 3e7, 2e7, 2e7, 1e7, 1e7))


def from_modes():
    """In arbitrary scales and signs, as another program would print them."""
    drifts = np.eye(6) - np.eye(6, k=-1)
    squares, shapes = eigh(drifts.T @ np.diag(SOURCE.stiffness) @ drifts, np.diag(SOURCE.masses))
    shapes, periods = shapes * [3, -1, 100, -0.2, 7, 1], 2 * np.pi / np.sqrt(squares)
    return ModalBuilding(SOURCE.heights, SOURCE.masses, tuple(periods), tuple(map(tuple, shapes.T)), 0.02, SOURCE.bays)


@both_engines
@pytest.mark.parametrize(
    "design",
    [
        (),
        dampers(SOURCE, "horizontal", ratio=0.3)[:3],
        dampers(SOURCE, "diagonal", braced=True, bays=(1, 2)),
        dampers(SOURCE, "diagonal", bays=(2,))[:2] + dampers(SOURCE, "horizontal", braced=True)[3:],
        dampers(SOURCE, "diagonal", 0.3, braced=True),
        dampers(SOURCE, "convex_toggle", 0.5, braced=True, links=2e8, bays=(1, 2)),
    ],
    ids=["bare", "rigid", "sprung", "mixed", "nonlinear", "toggles"],
)
def test_all_the_modes_give_the_shear_buildings_response(run, design):
    own = native if run is native else implicit
    response, expected = own(from_modes(), design, shaking(2.0)), run(SOURCE, design, shaking(2.0))
    tolerance = 1e-3 if run is own else 0.01  # OpenSees integrates a sprung damper by another rule
    assert_alike(response, expected, tolerance)
    assert_same_histories(response, expected, tolerance)


def test_a_long_record_carries_its_state_from_block_to_block():
    design, record = dampers(SOURCE, "diagonal", braced=True, bays=(1, 2)), shaking(2.0, 60.0)
    assert_same_histories(implicit(from_modes(), design, record), implicit(SOURCE, design, record), 1e-3)


def tower(storeys):
    """An eccentric shear building whose mass centres wander, with dampers on its four edges."""
    taper = np.linspace(1.5, 0.7, storeys)
    frames = tuple(
        LineFrame("", way, (at,) * storeys, StoreySprings(tuple(share * storeys * 5e7 * taper)))
        for way, at, share in (("x", 0.0, 1.2), ("x", 15.0, 0.9), ("y", 0.0, 1.5), ("y", 24.0, 0.8))
    )
    centres = tuple((12 + np.sin(floor), 7.5 + np.cos(floor)) for floor in range(storeys))
    floors = RigidFloors((24.0, 15.0), centres, (4e7,) * storeys)
    building = Shear3dBuilding((3.5,) * storeys, (6e5,) * storeys, floors, frames, 0.04, damping_periods=(1.0, 0.2))
    layouts = [{"exponent": 0.3, "brace_stiffness": 3e8}, {"exponent": 0.5}, {"exponent": 1.0}, {"exponent": 1.6}]
    design = tuple(
        StoreyDampers(storey, "horizontal", 1.5e6, line=edge, **keys)
        for edge, keys in zip(floors.edges, layouts, strict=True)
        for storey in range(1, storeys + 1)
    )
    return building, design


def by_modes(building, count):
    model = building.linear_model()
    squares, vectors = eigh(model.stiffness, np.diag(model.mass))
    shapes = (vectors[:, :count] * np.resize([3, -40, 0.2], count)).T.reshape(count, -1, 3)
    periods = 2 * np.pi / np.sqrt(squares[:count])
    return Modal3dBuilding(
        building.heights, building.masses, building.floors, tuple(periods), shapes.tolist(), 0.04, (), (1.0, 0.2)
    )


@pytest.mark.parametrize(("storeys", "count"), [(3, 9), (3, 3), (14, 6)])
def test_the_missing_3d_modes_of_a_shear_building_are_estimated_exactly(storeys, count):
    source, design = tower(storeys)
    imported = by_modes(source, count)
    assert imported.linear_model().modes.periods == pytest.approx(source.linear_model().modes.periods, rel=1e-6)
    motion = GroundMotion.of(shaking(3.0, 2.0), shaking(2.5, 2.0, 1))
    response = native(imported, design, motion, 0.005)
    expected = native(source, design, motion, 0.005)
    assert response.line_drifts == pytest.approx(expected.line_drifts, rel=1e-3)
    assert response.devices["damper_force"] == pytest.approx(expected.devices["damper_force"], rel=2e-3)


def test_a_3d_mode_that_repeats_another_is_left_out():
    exact = by_modes(tower(3)[0], 4)
    local = (np.array(exact.shapes[0]) + 1e-5).tolist()
    doubled = replace(exact, periods=(*exact.periods, 0.9 * exact.periods[0]), shapes=[*exact.shapes, local])
    assert list(doubled.kept_modes) == [0, 1, 2, 3]
    assert doubled.linear_model().modes.periods == pytest.approx(exact.linear_model().modes.periods)


@pytest.mark.parametrize("storeys", [4, 30])
def test_each_planar_mode_answers_as_its_own_oscillator_though_the_shapes_are_rough(storeys):
    """All the modes are given, as rounded sines that are not orthogonal with these masses. No band holds them."""
    waves = np.outer(2 * np.arange(storeys) + 1, np.arange(1, storeys + 1)) * np.pi / (2 * storeys + 1)
    shapes = np.sin(waves).round(1)
    masses = np.linspace(6e5, 4e5, storeys)
    periods = 1.0 / (2 * np.arange(storeys) + 1) ** 1.2
    building = ModalBuilding((3.5,) * storeys, masses, periods, shapes, 0.05, damping_periods=(1.0, 0.25))
    record = shaking(2.0, 2.0)
    record = replace(record, acceleration=record.acceleration + 0.5)  # it starts with a jolt
    times = record.dt * np.arange(len(record.acceleration))
    a0, a1 = np.linalg.solve([[0.5 / omega, 0.5 * omega] for omega in (2 * np.pi, 8 * np.pi)], [0.05, 0.05])
    roof = 0.0
    for shape, omega in zip(shapes, 2 * np.pi / periods, strict=True):
        swing = lsim(([-1.0], [1.0, a0 + a1 * omega**2, omega**2]), record.acceleration, times)[1]
        roof += shape[-1] * (masses @ shape) / (masses @ shape**2) * swing
    history = native(building, (), record, 0.001).history
    found = history["roof_displacement"][history["time"] <= times[-1] + 1e-9]
    assert found == pytest.approx(np.interp(history["time"][: len(found)], times, roof), abs=2e-3 * np.abs(roof).max())
