"""Collapse, lock-up and non-convergence are results, with a time and a storey."""

from dataclasses import replace

import numpy as np
import pytest

from dampflow.devices.layouts import StoreyDampers
from dampflow.devices.toggle_design import best_toggle
from dampflow.dynamics.analysis import analyse
from dampflow.dynamics.response import Failure
from dampflow.structures.sections import Section
from dampflow.units import G
from tests.buildings import frame3
from tests.dynamics.cases import (
    MASS,
    OMEGA,
    STIFFNESS,
    both_engines,
    dampers,
    native,
    opensees,
    oscillator,
    portal,
    push,
    shaking,
)


def on_a_podium():
    """The oscillator as the second storey, over one that hardly moves."""
    return oscillator(heights=(4.0, 4.0), masses=(MASS, MASS), stiffness=(1e6 * STIFFNESS, STIFFNESS))


def time_to_reach(drift, acceleration):
    return np.arccos(1 - drift * OMEGA**2 / acceleration) / OMEGA


def assert_ended(response, cause, time, storey):
    assert (response.failure.cause, response.failure.storey) == (cause, storey)
    assert response.failure.time == pytest.approx(time, abs=1.01 * response.step)
    assert response.history["time"][-1] <= response.failure.time + 1e-9
    for name, values in response.peaks.items():
        assert np.isnan(values).all() if name == "residual_drift_ratio" else np.isfinite(values).all()


@both_engines
def test_a_storey_collapses_at_a_tenth_of_its_height(run):
    response = run(on_a_podium(), (), push(12.0), 0.002)
    assert_ended(response, "collapse", time_to_reach(0.4, 12.0), 2)
    assert response.peaks["drift_ratio"][1] == pytest.approx(0.1, rel=0.01)


@both_engines
@pytest.mark.parametrize("kind", ["convex", "concave"])
def test_a_toggle_locks_at_its_sway_limit(run, kind):
    design = (StoreyDampers(2, f"{kind}_toggle", 1.0, toggle=best_toggle(kind, 2.0, 3.0, 0.02), utilisation=0.6),)
    response = run(on_a_podium(), design, push(1.0), 0.002)
    assert_ended(response, "lock_up", time_to_reach(0.02 / 0.6, 1.0), 2)


@pytest.mark.parametrize(("layout", "exponent"), [("convex_toggle", 1.0), ("concave_toggle", 0.5)])
def test_both_engines_lock_a_frames_toggle_at_the_same_time(layout, exponent):
    frame = frame3(plasticity="hinge", beam_load=0.0)  # a loaded beam would yield before the links came into line
    case = (frame, dampers(frame, layout, exponent, braced=True, ratio=0.03, sway_limit=0.01), shaking(8.0))
    expected = opensees(*case).failure
    assert_ended(native(*case), "lock_up", expected.time, expected.storey)


@pytest.mark.parametrize("step", [0.005, 0.001])
def test_stretching_links_lock_at_the_same_time_and_keep_the_energy_balance(step):
    frame = frame3(plasticity="none")
    case = (frame, dampers(frame, "convex_toggle", 0.5, braced=True, links=2e9), shaking(8.0, 2.0), step)
    expected = opensees(*case).failure
    assert_ended(native(*case), "lock_up", expected.time, expected.storey)


@pytest.mark.parametrize("kind", ["convex", "concave"])
def test_a_step_that_fails_beyond_the_sway_limit_is_a_lock_up(kind):
    toggle = best_toggle(kind, 2.0, 3.0, 0.01)
    design = (StoreyDampers(2, f"{kind}_toggle", 2e3, 1.0, (1,), 2e4, toggle, 2e8, 0.6),)
    failure = native(on_a_podium(), design, push(0.4), 0.002).failure
    assert (failure.cause, failure.storey) == ("lock_up", 2)
    assert failure.time >= time_to_reach(0.01 / 0.6, 0.4) - 0.002
    # OpenSees rides on over the stretched links, and confirms that the limit is passed.
    assert opensees(on_a_podium(), design, push(0.4), 0.002).peaks["toggle_sway"][1] > toggle.sway_limit


@both_engines
def test_a_step_that_cannot_converge_ends_the_record(run):
    record = push(1.0)
    record.acceleration[20] = np.nan
    assert_ended(run(on_a_podium(), (), record, 0.002), "no_convergence", 19 * record.dt, 2)


@both_engines
@pytest.mark.parametrize("load", [0.97, 1.03])
def test_a_frame_buckles_under_gravity_at_its_critical_load(run, load):
    stiff, slender = Section(10.0, 1.0), Section(10.0, MASS * G * 4**2 / (2 * np.pi**2 * 2e11) / load)
    frame = portal(stiff, gravity=True)
    frame = replace(
        frame, heights=(4.0, 4.0), masses=(MASS, MASS), columns=((stiff,) * 2, (slender,) * 2), beams=frame.beams * 2
    )
    assert run(frame, (), push(0.001), 0.02).failure == (Failure("collapse", 0.0, 2) if load > 1 else None)


@both_engines
def test_a_squashed_column_is_a_collapse(run):
    frame = portal(Section(1.0, 2e-4, 4e5, 0.95 * MASS * G / 2), plasticity="hinge", gravity=True)
    assert_ended(run(frame, (), push(0.1)), "collapse", 0.0, 1)


def test_the_other_records_still_finish():
    responses = analyse(oscillator(), (), [push(1.0), push(12.0), push(2.0)], threads=2)
    assert [bool(response.failure) for response in responses] == [False, True, False]
    assert responses[2].peaks["drift_ratio"] == pytest.approx([1 / OMEGA**2], rel=1e-3)


@both_engines
def test_still_ground_is_no_failure(run):
    frame = frame3(plasticity="hinge")
    response = run(frame, dampers(frame, "diagonal", 0.5, braced=True), push(0.0, 0.1))
    assert response.failure is None
    assert response.peaks["drift_ratio"].max() < 1e-9
