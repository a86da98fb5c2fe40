"""Two descriptions of one structure give one answer, over seeded random storey buildings."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dampflow.design.damping_measures import MEASURES
from dampflow.design.targets import Rules
from dampflow.devices.layouts import StoreyDampers
from dampflow.dynamics.analysis import analyse
from dampflow.records.ground_motion import GroundMotion
from dampflow.structures.floors import RigidFloors
from dampflow.structures.places import PLANE, Line
from dampflow.structures.shear import ShearBuilding
from dampflow.structures.shear3d import LineFrame, Shear3dBuilding
from dampflow.structures.springs import StoreySprings
from dampflow.study.load import study_from
from tests.design.measures import sway
from tests.dynamics.cases import shaking

SEEDS = range(6)
PLAN = (30.0, 18.0)


def planar(random, like=None):
    """A building of 1 to 12 storeys that may yield, or one with the floors of another and up to 4 times as stiff."""
    storeys = len(like.heights) if like else int(random.integers(1, 13))
    masses = like.masses if like else tuple(random.uniform(3e5, 6e5, storeys))
    heights = like.heights if like else tuple(random.uniform(3.0, 5.0, storeys))
    taper = np.linspace(1, 0.6, storeys) * random.uniform(0.85, 1.15, storeys)
    base = like.stiffness[0] * random.uniform(0.4, 4) if like else random.uniform(2e8, 6e8)
    stiffness = base * taper
    return ShearBuilding(heights, masses, tuple(stiffness), 0.04, tuple(0.02 * stiffness), (0.05,) * storeys)


def dampers_for(random, building):
    """Horizontal dampers in the lower storeys, which add some 5% to 20%."""
    omega = building.linear_model().modes.omega[0]
    exponent = float(random.choice([0.3, 0.5, 1.0]))
    size = random.uniform(0.1, 0.4) / omega * 0.03 ** (1 - exponent)
    storeys = range(1, int(random.integers(len(building.heights) // 2, len(building.heights))) + 2)
    stiffness = dict(enumerate(building.stiffness, 1))
    return tuple(
        StoreyDampers(each, "horizontal", size * stiffness[each], exponent, brace_stiffness=3 * stiffness[each])
        for each in storeys
    )


def in_plan(twins):
    """The symmetric 3D building with half of each twin on either edge."""
    first = twins["x"]
    storeys = len(first.heights)
    frames = []
    for (direction, twin), size in zip(twins.items(), PLAN[::-1], strict=True):
        springs = StoreySprings(
            tuple(np.divide(twin.stiffness, 2)), tuple(np.divide(twin.yield_shear, 2)), twin.hardening
        )
        frames += [LineFrame(f"{direction}{at}", direction, (at,) * storeys, springs) for at in (0.0, size)]
    inertias = tuple(mass * (PLAN[0] ** 2 + PLAN[1] ** 2) / 12 for mass in first.masses)
    floors = RigidFloors(PLAN, ((PLAN[0] / 2, PLAN[1] / 2),) * storeys, inertias)
    return Shear3dBuilding(first.heights, first.masses, floors, tuple(frames), first.damping_ratio)


def halved(dampers, **changes):
    return replace(dampers, coefficient=dampers.coefficient / 2, brace_stiffness=dampers.brace_stiffness / 2, **changes)


def measures(building, design, response, direction="x"):
    return [sway(building, direction).measured(each, design, response, Rules()).added_damping for each in MEASURES]


def assert_alike(building, first, second, record):
    """Two designs of one planar building."""
    one, other = (analyse(building, design, [record])[0] for design in (first, second))
    for name in ("line_drifts", "storey_shear", "overturning_moment"):
        assert getattr(one, name) == pytest.approx(getattr(other, name), rel=1e-4), name
    assert measures(building, first, one) == pytest.approx(measures(building, second, other), rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_symmetric_building_and_its_planar_twin(seed):
    random = np.random.default_rng(seed)
    twins = {"x": planar(random)}
    twins["y"] = planar(random, like=twins["x"])
    designs = {direction: dampers_for(random, twin) for direction, twin in twins.items()}
    building = in_plan(twins)
    design = tuple(
        halved(dampers, line=Line(frame.name, frame.direction, frame.at[0]))
        for frame in building.frames
        for dampers in designs[frame.direction]
    )
    major, minor = shaking(1.0, 8.0, seed), shaking(0.85, 8.0, seed + 100)
    for along, (direction, twin) in enumerate(twins.items()):
        (response,) = analyse(building, design, [GroundMotion.of(*(major, minor)[:: 1 - 2 * along])])
        (own,) = analyse(twin, designs[direction], [major])
        expected = measures(twin, designs[direction], own)
        assert measures(building, design, response, direction) == pytest.approx(expected, rel=0.05)
        assert response.overturning_moment[along, 0] == pytest.approx(own.overturning_moment[0, 0], rel=0.05)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_damper_and_its_two_halves(seed):
    random = np.random.default_rng(seed)
    building = planar(random)
    design = dampers_for(random, building)
    record = shaking(4.0, 4.0, seed)
    assert_alike(building, design, tuple(halved(each) for each in design for _ in range(2)), record)
    in_two_bays = tuple(replace(halved(each), coefficient=each.coefficient, bays=(1, 2)) for each in design)
    assert_alike(building, design, in_two_bays, record)


@pytest.mark.parametrize("seed", SEEDS)
def test_diagonals_in_unequal_bays_and_their_horizontal_equivalents(seed):
    """A diagonal acts on the storey as a horizontal damper of C·cos^(1+α), on a support of k·cos²."""
    random = np.random.default_rng(seed)
    building = replace(planar(random), bays=tuple(random.uniform(3, 9, 2)))
    diagonals = tuple(replace(each, layout="diagonal", bays=(1, 2)) for each in dampers_for(random, building))
    horizontal = []
    for each in diagonals:
        for width in building.bays:
            cosine = math.cos(math.atan(building.heights[each.storey - 1] / width))
            size, stiffness = each.coefficient / 2 * cosine ** (1 + each.exponent), each.brace_stiffness * cosine**2
            horizontal.append(StoreyDampers(each.storey, "horizontal", size, each.exponent, brace_stiffness=stiffness))
    assert_alike(building, diagonals, tuple(horizontal), shaking(4.0, 4.0, seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_main_mode_has_more_inherent_damping_than_is_stated(seed):
    random = np.random.default_rng(seed)
    soft = planar(random)
    stiff = replace(soft, stiffness=tuple(np.multiply(soft.stiffness, 4 + 5 * seed)))
    model = in_plan({"x": stiff, "y": soft}).linear_model()
    a0, a1 = model.rayleigh
    for twin in (soft, stiff):
        omega = twin.linear_model().modes.omega[0]
        assert 0.03 < a0 / (2 * omega) + a1 * omega / 2 < 0.04 + 1e-9


def test_a_symmetric_tower_that_bends_and_its_planar_twin():
    """Heavy dampers on the racking make it bend in ways that the floors' motion alone does not show."""
    tower = {"storeys": 12, "height": 3.6, "mass": 5e5}
    flat = {"kind": "shear", "stiffness": 1e9, "bending_stiffness": 6e11}
    spatial = {"kind": "shear3d", "plan": [24, 24], "torsional_stiffness": 2e11}
    spatial |= {f"{key}_{direction}": flat[key] for key in ("stiffness", "bending_stiffness") for direction in "xy"}
    names = ["RSN68_PEL090", "RSN68_PEL180"]
    records = [shaking(1.0, 8.0, 0), shaking(0.85, 8.0, 1)]
    found = []
    for keys, lines in ((flat, [PLANE]), (spatial, [Line(each, each, 12.0) for each in "xy"])):
        use = [names if keys is spatial else names[0]]
        study = {"name": "tower", "building": tower | keys, "levels": {"one": {"pga": 1}}, "records": {"use": use}}
        building = study_from(study, Path()).building
        dampers = StoreyDampers(1, "horizontal", 1e7, 0.5, brace_stiffness=2e9, utilisation=0.5, racking=0.5)
        design = tuple(replace(dampers, storey=storey, line=line) for line in lines for storey in range(1, 13))
        found.append(
            measures(building, design, analyse(building, design, [GroundMotion.of(*records[: len(lines)])])[0])
        )
    assert found[1] == pytest.approx(found[0], rel=0.02)
