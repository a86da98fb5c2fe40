"""Storey springs in series with the bending of the whole building, against beam theory and OpenSees."""

from dataclasses import replace

import numpy as np
import pytest

from dampflow.devices.layouts import StoreyDampers
from dampflow.dynamics.nonlinear.model import build
from dampflow.dynamics.opensees.export import script
from dampflow.structures.floors import RigidFloors
from dampflow.structures.shear import ShearBuilding
from dampflow.structures.shear3d import LineFrame, Shear3dBuilding
from dampflow.structures.springs import StoreySprings
from dampflow.structures.storey_fit import GivenModes, fit_storeys
from tests.dynamics.cases import assert_alike, both_engines, execute, native, opensees, oscillator, push
from tests.dynamics.random_storeys import random_3d_case, random_concrete_case

HEIGHT = 3.5
MASS = 1e6


def cantilever_periods(storeys, mass, spring, rigidity):
    """From the flexibility of an even cantilever, z²(3a − z)/6EI, with that of the springs below."""
    levels = HEIGHT * np.arange(1, storeys + 1)
    low = np.minimum.outer(levels, levels)
    flexibility = low**2 * (3 * np.maximum.outer(levels, levels) - low) / (6 * rigidity) + low / HEIGHT / spring
    return 2 * np.pi * np.sqrt(mass * np.linalg.eigvalsh(flexibility)[::-1])


def planar(storeys, spring, rigidity):
    even = (HEIGHT, MASS, spring)
    return ShearBuilding(
        *((each,) * storeys for each in even), 0.05, bending_stiffness=rigidity and (rigidity,) * storeys
    )


def tower(storeys, centre=(15.0, 10.0)):
    """Its frames give 2e9 and 3e9 N/m, and 8.75e11 N·m/rad about the middle of its plan."""
    frames = tuple(
        LineFrame(f"{way}{at}", way, (at,) * storeys, StoreySprings((stiffness,) * storeys))
        for way, stiffness, sides in (("x", 1e9, (0.0, 20.0)), ("y", 1.5e9, (0.0, 30.0)))
        for at in sides
    )
    floors = RigidFloors((30.0, 20.0), (centre,) * storeys, (1e8,) * storeys)
    bending = {"bending_stiffness_x": 5e12, "bending_stiffness_y": 3e12, "warping_stiffness": 2e15}
    rigidities = {key: (value,) * storeys for key, value in bending.items()}
    return Shear3dBuilding((HEIGHT,) * storeys, (MASS,) * storeys, floors, frames, 0.05, **rigidities)


@pytest.mark.parametrize("storeys", [1, 12])
def test_the_periods_are_a_cantilever_s_on_springs(storeys):
    periods = planar(storeys, 2e9, 1e11).linear_model().modes.periods
    assert periods == pytest.approx(cantilever_periods(storeys, MASS, 2e9, 1e11), rel=1e-8)


def test_a_symmetric_tower_has_three_such_cantilevers():
    each = [(MASS, 2e9, 5e12), (MASS, 3e9, 3e12), (1e8, 8.75e11, 2e15)]
    expected = np.sort(np.concatenate([cantilever_periods(20, *values) for values in each]))[::-1]
    assert tower(20).linear_model().modes.periods == pytest.approx(expected, rel=1e-7)


def test_newton_s_matrix_grows_only_with_the_height():
    def entries(storeys):
        building = tower(storeys, (17.0, 11.0))
        return len(build(building, building.assemble(), (), (0.1, 0.01), 0.01).parts.matrix.values)

    assert entries(200) < 2.2 * entries(100)


@both_engines
def test_an_estimated_damper_feels_the_racking_and_a_given_share_is_of_the_whole_drift(run):
    """The one storey's bending is three times as flexible as its spring."""
    building = oscillator(damping_ratio=0.02)
    building = replace(building, bending_stiffness=(building.stiffness[0] * 4.0**3 / 9,))
    slight = StoreyDampers(1, "horizontal", 1.0, utilisation=0.6)
    for dampers, share in ((slight, 0.6), (replace(slight, racking=0.6), 0.25)):
        peaks = run(building, (dampers,), push(0.1, 2.0)).peaks
        assert peaks["damper_stroke"] == pytest.approx(share * 4.0 * peaks["drift_ratio"], rel=0.005)


def bending_case(seed):
    """A random yielding building, made to bend in some of its freedoms. Most of its dampers are on the racking."""
    building, design, motion = (random_3d_case if seed % 2 else random_concrete_case)(seed)
    rng = np.random.default_rng(seed)
    springs = sum(each.law.stiffness for each in building.storey_springs() if each.place.storey == 1)
    usual = springs * building.heights[0] * sum(building.heights) ** 2 / 3
    sizes = {
        "bending_stiffness_x": 0.5,
        "bending_stiffness_y": 0.5 * (seed % 3 > 0),
        "warping_stiffness": 100.0 * (seed % 5 > 0),
    }
    rigidities = {
        key: tuple((size * usual * rng.uniform(0.5, 1.5, len(building.heights))).tolist())
        for key, size in (sizes if seed % 2 else {"bending_stiffness": 1.0}).items()
        if size
    }
    design = tuple(
        replace(each, racking=0.8, utilisation=0.8 * each.utilisation) if each.storey != 2 else each for each in design
    )
    return replace(building, **rigidities), design, motion


@pytest.mark.parametrize(
    "seed", [seed if seed in (0, 2, 3) else pytest.param(seed, marks=pytest.mark.slow) for seed in range(24)]
)
def test_a_yielding_building_that_bends_is_within_two_per_cent_of_opensees(seed):
    case = bending_case(seed)
    expected = opensees(*case)
    response = native(*case)
    assert_alike(response, expected, 0.02)
    assert response.line_drifts == pytest.approx(expected.line_drifts, rel=0.02)
    assert expected.peaks["ductility"].max() > 1.0


@pytest.mark.parametrize("seed", [2, pytest.param(1, marks=pytest.mark.long)])
def test_an_exported_script_bends_too(seed, tmp_path):
    building, design, motion = bending_case(seed)
    printed = execute(script(building, design, motion, "bending"), tmp_path)
    lines = printed.stdout.splitlines()
    assert "ZeroLength" not in printed.stderr
    periods = [float(each) for each in lines[2].split()[2:]]
    assert periods == pytest.approx(building.linear_model().modes.periods[: len(periods)], rel=0.003)
    drifts = [float(line.split()[1]) for line in lines[4 : 4 + len(building.heights)]]
    assert drifts == pytest.approx(native(building, design, motion).peaks["drift_ratio"], rel=0.02)


def fit_of(building, count):
    model = building.linear_model()
    masses = building.inertia.reshape(model.storeys, -1)
    centres = np.array(building.floors.mass_centres) if model.in_plan else np.zeros((model.storeys, 2))
    shapes = model.modes.vectors.T[:count].reshape(count, *masses.shape)
    return fit_storeys(GivenModes(model.heights, masses, centres, model.modes.periods[:count], shapes))


def test_the_fit_finds_the_springs_and_the_bending_behind_a_tower_s_modes():
    """The upper storeys twist mostly by warping, which says little of their springs in torsion and their centres."""
    fit = fit_of(tower(20, (17.0, 11.0)), 9)
    assert fit.stiffness[:, :2] == pytest.approx(np.tile([2e9, 3e9], (20, 1)), rel=0.1)
    assert fit.stiffness[:12, 2] == pytest.approx(8.75e11, rel=0.1)
    assert fit.bending == pytest.approx(np.tile([5e12, 3e12, 2e15], (20, 1)), rel=0.1)
    assert fit.centres[:10] == pytest.approx(np.tile([15.0, 10.0], (10, 1)), abs=0.5)


def test_the_fit_finds_no_bending_in_a_shear_building():
    fit = fit_of(planar(10, 2e9, None), 3)
    assert np.isinf(fit.bending).all()
    assert fit.stiffness == pytest.approx(2e9, rel=0.002)
