"""The three kinds of building, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dampflow.errors import InputError
from dampflow.structures.frame import Connections, Frame
from dampflow.structures.modal import ModalBuilding
from dampflow.structures.sections import Section
from tests.buildings import shear6


def test_a_uniform_shear_building():
    model = shear6().linear_model()
    omega = 2 * np.sqrt(2.16e7 / 31800) * np.sin((2 * np.arange(1, 7) - 1) * np.pi / 26)
    assert_allclose(model.modes.omega, omega)
    assert model.modes.mass_ratios[0].sum() == pytest.approx(1)
    a0, a1 = model.rayleigh
    assert_allclose((a0 / omega[:2] + a1 * omega[:2]) / 2, 0.02)


@pytest.mark.parametrize("joint", [None, 5e7])
@pytest.mark.parametrize("pinned", [False, True])
def test_a_portal_frame(pinned, joint):
    height, width, modulus, column, beam = 4.0, 6.0, 2e11, 3e-4, 5e-4
    columns, beams = ((Section(50.0, column),) * 2,), ((Section(50.0, beam),),)
    frame = Frame((height,), (5e4,), (width,), columns, beams, modulus, 0.02, pinned_base=pinned)
    restraint = 1 / (width / (6 * modulus * beam) + (1 / joint if joint else 0))
    bending = modulus * column / height
    if pinned:
        stiffness = 2 / (height**2 / (3 * bending) + height**2 / restraint)
    else:
        stiffness = 2 * (12 * bending - 36 * bending**2 / (4 * bending + restraint)) / height**2
    model = replace(frame, connections=joint and Connections(joint)).linear_model()
    assert model.modes.omega[0] == pytest.approx(np.sqrt(stiffness / 5e4), rel=1e-4)


def test_sections():
    h, box = Section.named("H400×200×8×13", 235e6), Section.named("B300x200x10")
    assert h == Section.named("h400x200x8x13", 235e6)
    assert h.area == pytest.approx((2 * 200 * 13 + 374 * 8) * 1e-6)
    assert h.inertia == pytest.approx((8 * 374**3 / 12 + 2 * 200 * 13 * (193.5**2 + 13**2 / 12)) * 1e-12)
    assert h.plastic_moment == pytest.approx(235 * (200 * 13 * 387 + 8 * 187**2) / 1000)
    assert box.area == pytest.approx((300 * 200 - 280 * 180) * 1e-6)
    with pytest.raises(InputError, match="do not fit"):
        Section.named("H8x13x400x200")


def test_modes_in_any_scale_and_sign_give_back_their_building():
    shear = shear6(masses=(4e4, 3e4, 3e4, 3e4, 2.5e4, 2e4))
    original = shear.linear_model()
    shapes = original.modes.shapes * [3, -0.01, 100, -1, 7, 2]
    model = ModalBuilding(
        shear.heights, shear.masses, tuple(original.modes.periods), tuple(map(tuple, shapes.T)), 0.02
    ).linear_model()
    assert_allclose(model.modes.mass_ratios[0], original.modes.mass_ratios[0])
    assert_allclose(model.added_damping(np.arange(6) * 1e5), original.added_damping(np.arange(6) * 1e5))
