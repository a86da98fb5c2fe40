"""Beams under their floors, columns that buckle, shear strain and joint zones, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from dampflow.records.record import Record
from dampflow.structures.frame import Frame
from dampflow.structures.sections import Section
from dampflow.structures.strength import storey_strengths
from tests.dynamics.cases import both_engines, portal, push

E, HEIGHT, WIDTH, GRAVITY = 2e11, 4.0, 6.0, 9.81
STRONG = Section(10.0, 10.0, 1e9, 1e9)
PLASTIC_MOMENT, INERTIA = 3e5, 3e-4
SLENDER = Section(0.05, 1e-5, 1e5, 345e6)
EULER = np.pi**2 * E * SLENDER.inertia / HEIGHT**2


def ramp(acceleration, duration=3.0):
    """An inertia force towards +x that grows steadily to `acceleration` (m/s²) times the mass."""
    return Record("ramp", 0.02, np.linspace(0, -acceleration, round(duration / 0.02) + 1))


def loaded_beam(ratio, **changes):
    """A beam between columns that neither bend nor yield, with wL² at `ratio` times its plastic moment."""
    mass = ratio * PLASTIC_MOMENT / (WIDTH * GRAVITY)
    beam = Section(10.0, INERTIA, PLASTIC_MOMENT)
    frame = Frame((HEIGHT,), (mass,), (WIDTH,), ((STRONG,) * 2,), ((beam,),), E, 0.05, "hinge", 0.0, gravity=True)
    return replace(frame, **changes)


@both_engines
def test_a_fixed_beam_s_ends_take_a_twelfth_and_then_turn(run):
    assert run(loaded_beam(9), (), push(0.01, 0.02), 0.01).peaks["ductility"][0] == pytest.approx(9 / 12, rel=0.002)
    turned = (14 / 12 - 1) * PLASTIC_MOMENT * WIDTH / (2 * E * INERTIA)
    rotation = run(loaded_beam(14), (), push(0.01, 0.02), 0.01).peaks["hinge_rotation"][0]
    assert rotation == pytest.approx(turned, rel=0.01)


@both_engines
@pytest.mark.parametrize(("pins", "limit"), [((), 16), (((0, 0, 0),), 11.657), (((0, 0, 0), (0, 0, 1)), 8)])
def test_a_beam_collapses_at_its_plastic_load(run, pins, limit):
    assert run(loaded_beam(0.98 * limit, pins=pins), (), push(0.01, 0.02), 0.01).failure is None
    failure = run(loaded_beam(1.02 * limit, pins=pins), (), push(0.01, 0.02), 0.01).failure
    assert (failure.cause, failure.time, failure.storey) == ("collapse", 0.0, 1)


@both_engines
@pytest.mark.parametrize("ratio", [3, 10])
def test_a_portal_s_strength_is_that_of_its_weakest_mechanism(run, ratio):
    """By virtual work, with the sagging hinge at x from the windward column."""
    frame = loaded_beam(ratio, pinned_base=True, hardening=1e-6, elastic_modulus=100 * E, damping_ratio=1e-3)
    x = np.linspace(0, 0.9 * WIDTH, 2000)
    work = 2 * PLASTIC_MOMENT * WIDTH / (WIDTH - x) - ratio * PLASTIC_MOMENT / WIDTH * x / 2
    strength = work.min() / HEIGHT
    assert storey_strengths(frame)[1, "x"] == pytest.approx(strength, rel=1e-3)
    response = run(frame, (), ramp(1.2 * strength / frame.masses[0], 0.5), 0.002)
    assert response.base_shear == pytest.approx(strength, rel=0.015)


def test_a_storey_s_strength_falls_with_each_column_s_share_of_the_weight():
    column = Section(0.01, 3e-4, PLASTIC_MOMENT, 300e6)
    frame = Frame((HEIGHT,), (4e6 / GRAVITY,), (2.0, 6.0), ((column,) * 3,), ((STRONG,) * 2,), E, 0.05, gravity=True)
    left = 1.18 * (1 - np.array([0.5e6, 2e6, 1.5e6]) / 3e6)
    assert storey_strengths(frame)[1, "x"] == pytest.approx(2 * PLASTIC_MOMENT * left.sum() / HEIGHT, rel=1e-3)


def propped(force, **changes):
    """A stout cantilever holds the top of a slender column, which carries `force` (N)."""
    stout = Section(1.0, 0.01, 1e9, 345e6)
    frame = Frame((HEIGHT,), (2 * force / GRAVITY,), (WIDTH,), ((stout, SLENDER),), ((STRONG,),), E, 0.02, gravity=True)
    return replace(frame, beam_load=0.0, **changes)


@both_engines
@pytest.mark.parametrize("plasticity", ["none", "hinge"])
def test_a_column_buckles_between_its_floors_at_its_euler_load(run, plasticity):
    buckling = 2.0457 * EULER  # fixed at its foot and pinned at its head

    def failure(force):
        frame = propped(force, plasticity=plasticity, pins=((0, 0, 0), (0, 0, 1)))
        return run(frame, (), push(0.01, 0.02), 0.01).failure

    assert failure(0.97 * buckling) is None
    assert (failure(1.03 * buckling).cause, failure(1.03 * buckling).time) == ("collapse", 0.0)


@both_engines
def test_overturning_buckles_a_column_that_stood_under_its_weight(run):
    """On pins, the leeward column takes the whole overturning moment over the bay as axial force."""
    frame = propped(0.8 * 2.0457 * EULER, pinned_base=True)
    to_buckle = 0.2 * 2.0457 * EULER * WIDTH / HEIGHT / frame.masses[0]
    assert run(frame, (), ramp(0.6 * to_buckle, 1.0), 0.01).failure is None
    failure = run(frame, (), ramp(3 * to_buckle, 3.0), 0.01).failure
    assert failure.cause == "collapse"
    assert 0.9 < failure.time < 1.6


def peak_sway(run, frame):
    """m, under a sudden 1 m/s²: twice the static sway."""
    return run(frame, (), push(1.0, frame.linear_model().modes.periods[0])).peaks["drift_ratio"][0] * HEIGHT


@both_engines
@pytest.mark.parametrize(
    ("name", "weak", "shear_area"),
    [
        ("H800x300x14x22", False, 0.8 * 0.014),
        ("H800x300x14x22", True, 5 / 6 * 2 * 0.3 * 0.022),
        ("CHS610x10", False, np.pi * 0.3 * 0.01),
    ],
)
def test_shear_strain_adds_the_length_over_the_shear_rigidity(run, name, weak, shear_area):
    column = Section.named(name, weak_axis=weak)
    frame = portal(column, shear_strain=True, beams=((column,),), pins=((0, 0, 0), (0, 0, 1)))
    flexibility = (HEIGHT**3 / (3 * E * column.inertia) + HEIGHT / (E / 2.6 * shear_area)) / 2
    assert frame.linear_model().modes.omega[0] ** -2 == pytest.approx(frame.masses[0] * flexibility, rel=1e-6)
    assert peak_sway(run, frame) == pytest.approx(2 * frame.masses[0] * flexibility, rel=0.002)


@both_engines
@pytest.mark.parametrize("share", [0.5, 1.0])
def test_joint_zones_shorten_what_bends(run, share):
    """A portal on pins, by the unit-load method."""
    column, beam = Section.named("H500x300x14x22"), Section.named("H800x300x14x22")
    frame = portal(column, beams=((beam,),), pinned_base=True, joint_zones=share)
    clear_height, clear_width = HEIGHT - share * 0.4, WIDTH - share * 0.5
    in_columns = clear_height**3 / (6 * column.inertia) + 2 * (HEIGHT / WIDTH) ** 2 * HEIGHT / column.area
    flexibility = (in_columns + HEIGHT**2 * clear_width**3 / (12 * WIDTH**2 * beam.inertia)) / E
    assert frame.linear_model().modes.omega[0] ** -2 == pytest.approx(frame.masses[0] * flexibility, rel=0.005)
    assert peak_sway(run, frame) == pytest.approx(2 * frame.masses[0] * flexibility, rel=0.006)
