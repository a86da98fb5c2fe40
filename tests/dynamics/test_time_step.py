"""The automatic step, and the ground motion that is laid on it."""

import numpy as np
import pytest

from dampflow.devices.layouts import StoreyDampers
from dampflow.dynamics.timeline import timeline
from dampflow.records.record import Record
from dampflow.structures.shear import ShearBuilding
from tests.buildings import frame3, frame15, toggle9
from tests.dynamics.cases import assert_alike, dampers, implicit, oscillator, shaking, yielding_shear6

BUILDINGS = {
    "shear": yielding_shear6(),
    "stiff": oscillator(stiffness=(4e8,), damping_ratio=0.02, yield_shear=(4e5,), hardening=(0.05,)),
    "hinge": frame3(plasticity="hinge", beam_load=0.0),  # a loaded beam would give way under these toggles
    "fibre": frame3(),
}


def assert_converged(building, design, record):
    response = implicit(building, design, record)
    finer = implicit(building, design, record, response.step / 2)
    assert finer.step == pytest.approx(response.step / 2)
    assert response.peaks["drift_ratio"] == pytest.approx(finer.peaks["drift_ratio"], rel=0.01)
    assert_alike(response, finer, 0.03)


@pytest.mark.parametrize("braced", [False, True])
@pytest.mark.parametrize("exponent", [0.1, 0.3, 0.5, 1.0, 2.0])
@pytest.mark.parametrize("layout", ["diagonal", "convex_toggle"])
@pytest.mark.parametrize("name", BUILDINGS)
def test_halving_the_step_changes_little(name, layout, exponent, braced):
    assert_converged(BUILDINGS[name], dampers(BUILDINGS[name], layout, exponent, braced), shaking(5.0))


def test_halving_the_step_changes_little_in_the_papers_frames():
    assert_converged(frame15(), dampers(frame15(), "horizontal", bays=(2,)), shaking(6.0))
    assert_converged(toggle9(), dampers(toggle9(), "concave_toggle", 0.5, bays=(1, 2)), shaking(6.0))


def test_steps_land_on_every_sample_and_free_vibration_follows():
    time = timeline(Record("three", 0.02, np.array([0.0, 3.0, -3.0])), 0.1, 0.007)
    assert time.step == pytest.approx(0.02 / 3)
    assert time.ground[:10, 0] == pytest.approx([0, 1, 2, 3, 1, -1, -3, -2, -1, 0])
    assert not time.ground[10:].any()
    assert time.free_steps * time.step == pytest.approx(0.2, abs=time.step)
    assert len(time.ground) == 7 + time.free_steps


def test_strong_motion_spans_nine_tenths_of_a_steady_record():
    time = timeline(Record("steady", 0.01, np.ones(1001)), 1.0, 0.01)
    assert time.strong_motion == pytest.approx((0.5, 9.5), abs=0.011)


def assert_same_down_to_the_shortest_step(building, design, record):
    usual = implicit(building, design, record)
    shortest = implicit(building, design, record, 1e-5)
    for name in ("drift_ratio", "damper_force", "damper_stroke", "damper_velocity"):
        assert usual.peaks[name] == pytest.approx(shortest.peaks[name], abs=0.01 * shortest.peaks[name].max()), name
    assert usual.base_shear == pytest.approx(shortest.base_shear, rel=0.01)
    shares = [each.history["dampers_energy"][-1] / each.history["inherent_energy"][-1] for each in (usual, shortest)]
    assert shares[0] == pytest.approx(shares[1], rel=0.01)


@pytest.mark.parametrize(
    ("layout", "exponent", "braced"),
    [("diagonal", 0.1, False), ("diagonal", 0.3, False), ("diagonal", 0.3, True), ("diagonal", 2.0, False)],
)
def test_the_shortest_step_gives_the_same_answer_where_dampers_stick(layout, exponent, braced):
    building = yielding_shear6()
    assert_same_down_to_the_shortest_step(building, dampers(building, layout, exponent, braced), shaking(0.7, 2.0))


@pytest.mark.long
@pytest.mark.parametrize("exponent", [0.1, 0.3])
@pytest.mark.parametrize("name", ["shear", "hinge"])
def test_so_it_does_with_rigid_toggles(name, exponent):
    building = BUILDINGS[name]
    assert_same_down_to_the_shortest_step(building, dampers(building, "convex_toggle", exponent), shaking(0.7, 2.0))


@pytest.mark.parametrize(("stiffness", "declared"), [(8e14, 0), (1e12, 0), (1e11, 0), (1e11, 2)])
def test_stiff_basements_keep_the_step_and_the_drifts_of_the_building_above(stiffness, declared):
    above = ShearBuilding((4.0,) * 10, (1e6,) * 10, (1e9,) * 10, 0.05)
    whole = ShearBuilding(
        (4.0,) * 12, (3e6, 3e6, *above.masses), (stiffness, stiffness, *above.stiffness), 0.05, basements=declared
    )
    design = [StoreyDampers(storey, "horizontal", 1e6, 0.3, brace_stiffness=1e9) for storey in range(1, 13)]
    alone = implicit(above, tuple(design[:10]), shaking(0.7))
    found = implicit(whole, tuple(design[2:]), shaking(0.7))
    assert found.step == alone.step
    assert found.peaks["drift_ratio"][2:] == pytest.approx(alone.peaks["drift_ratio"], rel=1e-5 + 4e9 / stiffness)
    if declared:
        assert found.base_shear == pytest.approx(alone.base_shear, rel=0.04)
    elif stiffness < 1e13:
        finer = implicit(whole, tuple(design[2:]), shaking(0.7), found.step / 10)
        assert found.base_shear == pytest.approx(finer.base_shear, rel=0.01)
