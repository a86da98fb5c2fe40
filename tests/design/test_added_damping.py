"""The three measures of added damping, on an oscillator whose answer is known."""

import math

import numpy as np
import pytest

from dampflow.design.added_damping import FirstMode
from dampflow.design.targets import Rules
from dampflow.devices.layouts import StoreyDampers
from dampflow.dynamics.analysis import analyse
from dampflow.records.record import Record
from dampflow.structures.shear import ShearBuilding
from tests.buildings import shear6
from tests.design.measures import sway
from tests.record_sets import builtin_records

MASS, OMEGA = 1e5, 2 * math.pi
OSCILLATOR = ShearBuilding((3.0,), (MASS,), (MASS * OMEGA**2,), 0.03)


@pytest.fixture(scope="module")
def record():
    return builtin_records()["RSN725_B-POE360"]


def test_a_linear_dashpot_gives_back_its_ratio_by_every_measure(record):
    design = (StoreyDampers(1, "horizontal", 2 * 0.12 * MASS * OMEGA),)
    (response,) = analyse(OSCILLATOR, design, [record])
    ratios = sway(OSCILLATOR).windows(response, Rules())[1]
    assert len(ratios) > 5
    assert ratios == pytest.approx(0.12, rel=0.01)
    for rules, ratio in ((Rules(), 0.12), (Rules(energy_ratio_factor=0.9), 0.108)):
        assert sway(OSCILLATOR).energy_ratio(response, rules).added_damping == pytest.approx(ratio, rel=0.01)
    assert FirstMode.of(OSCILLATOR).estimate(design, lambda period, damping: 3.0, 0.03) == pytest.approx(0.12)


def test_the_estimate_for_a_power_law_damper():
    design, amplitude = (StoreyDampers(1, "horizontal", 5e4, 0.5),), 0.02
    expected = 3.4961 * 5e4 * OMEGA**0.5 * amplitude**1.5 / (4 * math.pi * 0.5 * MASS * OMEGA**2 * amplitude**2)
    assert FirstMode.of(OSCILLATOR).added_damping(design, amplitude) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("rules", [Rules(), Rules(damping_exceedance=0.8)])
def test_trailing_zeros_change_nothing(record, rules):
    design = tuple(StoreyDampers(storey, "horizontal", 1e5, 0.3) for storey in range(1, 7))
    padded = Record("padded", record.dt, np.append(record.acceleration, np.zeros(round(60 / record.dt))))
    plain, longer = sway(shear6()).by_record("time_varying", design, analyse(shear6(), design, [record, padded]), rules)
    assert longer == pytest.approx(plain, rel=0.01)


def test_a_stated_exceedance_is_reached_in_that_share_of_the_windows(record):
    (response,) = analyse(OSCILLATOR, (StoreyDampers(1, "horizontal", 5e4, 0.3),), [record])
    rules = Rules(damping_window=1.0, damping_exceedance=0.8)
    ratios = sway(OSCILLATOR).windows(response, rules)[1]
    value = sway(OSCILLATOR).time_varying(response, rules).added_damping
    assert np.mean(ratios >= value) == pytest.approx(0.8, abs=1 / len(ratios))
