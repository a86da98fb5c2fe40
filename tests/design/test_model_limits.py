"""The rule for supports, the damping of the higher modes, and the warnings on what the model leaves out."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import cont2discrete, lfilter

from dampflow.design.cases import Case
from dampflow.design.model_limits import limit_notes
from dampflow.design.targets import Level, Rules
from dampflow.devices.layouts import StoreyDampers
from dampflow.dynamics.analysis import analyse
from dampflow.structures.shear import ShearBuilding
from dampflow.study.load import study_from
from tests.design.test_checks import TOGGLE, checks_of, response
from tests.record_sets import builtin_records
from tests.workflow.studies import compute, write_record, write_study

NAMES = ["RSN767_G03000", "RSN725_B-POE360", "RSN169_H-DLT262"]


def support(exponent, omega, code="table", **more):
    """The check of a damper of C = 1e6 that moves by 50 mm at `omega`, in a building with T₁ = 1 s."""
    velocity = 0.05 * omega
    peaks = response(damper_stroke=0.05, damper_velocity=velocity, damper_force=1e6 * velocity**exponent)
    dampers = replace(StoreyDampers(1, "diagonal", 1e6, exponent, brace_stiffness=1.5e7), **more)
    return checks_of([peaks], Level("rare", 0.02), (dampers,), rules=Rules(code)).get("brace_stiffness")


@pytest.mark.parametrize("omega", [3.0, 2 * math.pi, 15.0])
def test_one_rule_for_supports_has_no_jump_at_a_linear_damper(omega):
    assert support(1.0, omega).limit == pytest.approx(6 * math.pi * 1e6)
    for exponent in (0.999, 1.001):
        assert support(exponent, omega).limit == pytest.approx(6 * math.pi * 1e6, rel=0.003)
        assert not support(exponent, omega).passed


@pytest.mark.parametrize("exponent", [0.15, 0.3, 0.9, 2.0])
@pytest.mark.parametrize(("omega", "factor"), [(2 * math.pi, 3), (15.0, 2)])
def test_a_nonlinear_damper_s_support_has_two_to_three_times_its_effective_stiffness(exponent, omega, factor):
    assert support(exponent, omega).limit == pytest.approx(factor * 1e6 * (0.05 * omega) ** exponent / 0.05)


def test_a_toggle_s_links_are_part_of_its_support():
    lower, upper = TOGGLE.link_forces(0.0)
    links = 1e9 / (lower**2 * TOGGLE.lower_link + upper**2 * TOGGLE.upper_link)
    check = support(1.0, 6.0, layout="concave_toggle", toggle=TOGGLE, link_rigidity=1e9)
    assert check.value == pytest.approx(1 / (1 / 1.5e7 + 1 / links))


def test_a_limit_on_floor_acceleration_keeps_the_higher_modes_from_being_overdamped():
    """Against modal superposition with 5% in each of the twenty modes of a uniform shear building."""
    storeys, period = 20, 2.0
    phases = (2 * np.arange(storeys) + 1) * math.pi / (2 * storeys + 1)
    omegas = 2 * math.pi / period * np.sin(phases / 2) / math.sin(phases[0] / 2)
    shapes = np.sin(np.outer(np.arange(storeys) + 1, phases))
    shapes *= shapes.sum(axis=0) / (shapes**2).sum(axis=0)
    records = [builtin_records()[name] for name in NAMES]
    expected = []
    for record in records:
        filters = [cont2discrete(([0.1 * w, w * w], [1, 0.1 * w, w * w]), record.dt, "foh") for w in omegas]
        expected.append(np.abs(shapes @ [lfilter(b[0], a, record.acceleration) for b, a, _ in filters]).max())
    stiffness = 5e5 * (math.pi / period / math.sin(phases[0] / 2)) ** 2
    keys = {"kind": "shear", "storeys": storeys, "height": 3.6, "mass": 5e5, "stiffness": stiffness}

    def share(level, **more):
        study = {"name": "tall", "building": keys | more, "levels": {"one": level}, "records": {"use": NAMES}}
        found = analyse(study_from(study, Path()).building, (), records)
        return np.mean([each.peaks["floor_acceleration"].max() for each in found] / np.array(expected))

    limited = {"pga": 1.0, "max_floor_acceleration": 2.0}
    assert share({"pga": 1.0}) < 0.92
    assert share(limited) == pytest.approx(1, abs=0.05)
    assert share(limited, damping_periods=[2.0, 0.668]) == pytest.approx(share({"pga": 1.0}), rel=0.002)


@pytest.mark.parametrize(("stiffer", "warned"), [(1, False), (20, True)])
def test_a_stiff_storey_that_yields_is_warned_of(stiffer, warned):
    building = ShearBuilding(
        (3.6,) * 5, (4e5,) * 5, (stiffer * 2e8, *(2e8,) * 4), 0.05, (2e6, *(4e6,) * 4), (0.02,) * 5
    )
    record = builtin_records()[NAMES[1]]
    (found,) = analyse(building, (), [record.scaled(4.0 / record.pga)])
    assert found.peaks["ductility"][0] > 4
    notes = list(limit_notes(building, (), {Case(Level("rare", 0.05)): [found]}))
    assert [each.code for each in notes] == ["inherent_force"] * warned
    assert (found.storey_shear[0, 0] - found.column_shear[0, 0] > 0.5 * 2e6) == warned


def test_a_stroke_of_a_millimetre_is_warned_of(tmp_path):
    write_record(tmp_path / "own" / "a.txt", 0)
    scheme = {"layout": "horizontal", "coefficient": 2e5, "brace_stiffness": 1e8}
    study = {
        "name": "slack",
        "building": {"kind": "shear", "storeys": 1, "height": 3.0, "mass": 1e5, "stiffness": 1e7},
        "levels": {"weak": {"pga": 0.3}},
        "records": {"sources": ["own"], "pool": 0},
        "schemes": {"whole": scheme, "fifth": scheme | {"utilisation": 0.2}},
    }
    results = compute(write_study(tmp_path, study), tmp_path / "results")[1]
    strokes = results.table("schedule").set_index("scheme")["stroke"]
    assert strokes["fifth"] < 0.002 < strokes["whole"]
    assert results.table("notes").query("code == 'pin_slack'")["message"].item().startswith("Scheme fifth, weak level")
