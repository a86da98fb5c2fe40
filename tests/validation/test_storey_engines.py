"""Seeded random concrete and 3D buildings on both engines: every peak within 3%, and energy balanced within 1%."""

from dataclasses import replace

import pytest

from tests.dynamics.cases import assert_alike, assert_same_histories, implicit, opensees, oscillator, shaking
from tests.dynamics.random_storeys import random_3d_case, random_concrete_case

TOLERANCE = 0.03


def seeds(count, quick):
    return [seed if seed in quick else pytest.param(seed, marks=pytest.mark.slow) for seed in range(count)]


def compare(building, design, motion):
    expected = opensees(building, design, motion)
    response = implicit(building, design, motion)
    if expected.failure:
        assert (response.failure.cause, response.failure.storey) == (expected.failure.cause, expected.failure.storey)
        assert response.failure.time == pytest.approx(expected.failure.time, rel=0.01, abs=2.01 * expected.step)
        return
    assert_alike(response, expected, TOLERANCE)
    if all(each.brace_stiffness for each in design):  # OpenSees's stand-in for a rigid brace reverses a little later
        assert_same_histories(response, expected, TOLERANCE)
    assert response.line_drifts == pytest.approx(expected.line_drifts, rel=TOLERANCE)
    assert response.storey_shear == pytest.approx(expected.storey_shear, rel=TOLERANCE)
    assert response.devices["damper_force"] == pytest.approx(expected.devices["damper_force"], rel=TOLERANCE)
    assert expected.peaks["ductility"].max() > 0.5, "the motion should at least crack the building"


@pytest.mark.parametrize("seed", seeds(40, quick=range(6)))
def test_random_concrete_buildings(seed):
    compare(*random_concrete_case(seed))


@pytest.mark.parametrize("seed", seeds(40, quick=(1, 2, 3, 4)))
def test_random_3d_buildings(seed):
    compare(*random_3d_case(seed))


def test_a_lone_record_shakes_a_3d_building_along_x():
    building, design, motion = random_3d_case(2)
    compare(building, design, motion.components[0])


@pytest.mark.parametrize("run", [implicit, opensees])
def test_a_storey_that_its_weight_buckles_collapses_at_once(run):
    building = oscillator(gravity=True)
    buckling = building.masses[0] * 9.81 / building.heights[0]
    failure = run(replace(building, stiffness=(0.98 * buckling,)), (), shaking(0.1, 0.5)).failure
    assert (failure.cause, failure.time, failure.storey) == ("collapse", 0.0, 1)
    assert run(replace(building, stiffness=(3 * buckling,)), (), shaking(0.1, 0.5)).failure is None
