"""The linear analyses against closed forms, SciPy's `lsim`, OpenSees and each other."""

from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose
from scipy.signal import lsim

from dampflow.design.placement.objective import Objective
from dampflow.dynamics.linear.basis import whole_basis
from dampflow.dynamics.linear.coupled import CoupledSolution
from dampflow.dynamics.linear.direct import DirectSolution
from dampflow.dynamics.linear.equations import Equations
from dampflow.dynamics.linear.ground import Ground
from dampflow.records.record import Record
from dampflow.structures.modal import ModalBuilding
from dampflow.structures.shear import ShearBuilding
from tests.buildings import frame3, frame15, shear6, toggle9
from tests.record_sets import builtin_records

ANALYSES = ["modal", "coupled", "fe"]
MASS = 1000.0


def oscillator(omega, ratio=0.0):
    return ShearBuilding((1.0,), (MASS,), (MASS * omega**2,), ratio).linear_model()


def step(dt, samples):
    return Record("step", dt, np.ones(samples))


def step_response(omega, ratio, t):
    if ratio == 1:
        return (1 - np.exp(-omega * t) * (1 + omega * t)) / omega**2
    first, second = omega * (-ratio + np.array([1, -1]) * np.sqrt(ratio**2 - 1 + 0j))
    return (1 + (second * np.exp(first * t) - first * np.exp(second * t)) / (first - second)).real / omega**2


def one_of_each_step():
    return list({record.dt: record for record in builtin_records().values()}.values())


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize("ratio", [0.0, 0.05, 0.6])
@pytest.mark.parametrize("period", [0.05, 0.13, 1.01])
def test_the_overshoot_after_a_step_is_found_between_coarse_samples(analysis, ratio, period):
    omega = 2 * np.pi / period
    peak = Objective(oscillator(omega), [step(0.02, 60)], analysis).value([2 * ratio * omega * MASS])
    assert peak * omega**2 == pytest.approx(1 + np.exp(-np.pi * ratio / np.sqrt(1 - ratio**2)), rel=5e-4)


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize("ratio", [0.5, 1 - 1e-9, 1, 1 + 1e-7, 1.001, 3, 300])
@pytest.mark.parametrize(("dt", "samples"), [(0.02, 16), (0.005, 62), (0.005, 64), (0.3, 2)])
def test_creep_ends_with_the_record_at_and_around_critical_damping(analysis, ratio, dt, samples):
    objective = Objective(oscillator(4.0), [step(dt, samples)], analysis)
    end, critical = dt * (samples - 1), 8 * MASS
    found = objective.evaluate([ratio * critical])
    assert found.value == pytest.approx(step_response(4.0, ratio, end), rel=2e-5)
    change = step_response(4.0, ratio * 1.0003, end) - step_response(4.0, ratio * 0.9997, end)
    assert found.gradients()[0, 0] == pytest.approx(change / (0.0006 * ratio * critical), rel=1e-3)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_resonance_reaches_the_steady_amplitudes(analysis):
    omega, ratio, t = 2 * np.pi, 0.1, np.arange(0, 30, 0.002)
    objective = Objective(oscillator(omega, 0.02), [Record("sine", 0.002, np.sin(omega * t))], analysis)
    damper = 2 * (ratio - 0.02) * omega * MASS
    peaks, transmitted = objective.responses([damper]), np.sqrt(1 + 4 * ratio**2) / (2 * ratio)
    assert_allclose(peaks.drift_ratio, 1 / (2 * ratio * omega**2), rtol=1e-4)
    assert_allclose(peaks.damper_force, damper / (2 * ratio * omega), rtol=1e-4)
    assert_allclose(peaks.floor_acceleration, transmitted, rtol=1e-4)
    assert_allclose(peaks.base_shear, MASS * transmitted, rtol=1e-4)


def test_one_slight_nudge_parts_a_band_of_modes():
    stiffness = 2.16e7 * 10**1.4 * np.linspace(1, 0.6, 60)
    model = ShearBuilding((3.0,) * 60, (31800.0,) * 60, tuple(stiffness), 0.0).linear_model()
    equations = Equations(model, model.modes.vectors, model.drift_places)
    with mock.patch("numpy.linalg.eig", wraps=np.linalg.eig) as eig:
        solution = CoupledSolution(equations, Ground([step(0.02, 16)], 0.02), np.full(60, 2e6))
    assert eig.call_count == 2
    # The poles add up to minus the trace of M⁻¹C. Every floor but the roof has two dampers.
    total = solution.poles.real @ np.where(solution.poles.imag > 0, 2, 1)
    assert total == pytest.approx(-119 * 2e6 / 31800, rel=5e-6)


def test_newmark_converges_at_second_order():
    model = oscillator(6.0, 0.05)
    equations, ground = Equations(model, whole_basis(model), model.drift_places), Ground([step(0.02, 16)], 0.02)
    solutions = [DirectSolution(equations, ground, np.zeros(1), halvings) for halvings in range(5)]
    ends = np.array([-solution.peaks(equations.drift_ratio).signed.item() for solution in solutions])
    errors = np.abs(ends - step_response(6.0, 0.05, 0.3))
    assert_allclose(np.log2(errors[:-1] / errors[1:]), 2, atol=0.01)


def test_peaks_between_samples_converge_at_fourth_order():
    errors = []
    for steps in (4.5, 13.5, 40.5):  # the peak, at t = 0.5 s, is always midway between two samples
        model = oscillator(2 * np.pi)
        equations = Equations(model, model.modes.vectors, model.drift_places)
        solution = CoupledSolution(equations, Ground([step(0.5 / steps, int(2 * steps))], 1.0), np.zeros(1))
        errors.append(abs(solution.peaks(equations.drift_ratio).signed.item() + 2 / (2 * np.pi) ** 2))
    assert_allclose(-np.diff(np.log(errors)) / np.log(3), 4, atol=0.02)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_response_matches_lsim(analysis):
    model, record = shear6().linear_model(), builtin_records()["RSN767_G03000"]
    record = Record("thinned", 0.02, record.acceleration[:2000:4])
    dampers, (a0, a1), vectors = np.array([6e6, 0, 2e6, 0, 4e5, 0]), model.rayleigh, model.modes.vectors
    mass, added = np.diag(model.mass), model.strokes.T @ np.diag(dampers) @ model.strokes
    if analysis == "modal":
        added = mass @ vectors @ np.diag(np.diag(vectors.T @ added @ vectors)) @ vectors.T @ mass
    absolute = -np.linalg.solve(mass, np.hstack([model.stiffness, a0 * mass + a1 * model.stiffness + added]))
    system = np.vstack([np.eye(6, 12, 6), absolute]), -np.repeat([[0.0], [1.0]], 6, axis=0)
    t = np.arange(499 * 40 + 1) * 0.0005
    states = lsim((*system, np.eye(12), np.zeros((12, 1))), np.interp(t, t[::40], record.acceleration), t)[1]
    peaks = Objective(model, [record], analysis).responses(dampers)
    for found, history in [
        (peaks.drift_ratio, states[:, :6] @ model.strokes.T / 3.0),
        (peaks.drift_velocity, states[:, 6:] @ model.strokes.T),
        (peaks.floor_acceleration, states @ absolute.T),
        (peaks.base_shear, states @ absolute.T @ model.mass),
    ]:
        assert_allclose(found[0], np.abs(history).max(axis=0), rtol=2e-3)


@pytest.mark.parametrize("analysis", ["coupled", "fe"])
@pytest.mark.parametrize(
    ("case", "building", "name", "dampers"),
    [
        ("shear_linear", shear6, "RSN767_G03000", [4.5e5, 4.5e5, 3e5, 0, 0, 0]),
        ("frame_linear", frame15, "RSN725_B-POE360", [2e5] * 15),
    ],
)
def test_peaks_match_opensees(analysis, case, building, name, dampers):
    table = Path(__file__).parents[1] / "validation" / "responses" / "expected.yaml"
    expected, record = yaml.safe_load(table.read_text(encoding="utf-8"))[case], builtin_records()[name]
    objective = Objective(building().linear_model(), [record.scaled(0.7 / record.pga)], analysis)
    peaks = objective.responses(dampers)
    assert_allclose(peaks.drift_ratio[0], expected["drift_ratio"], rtol=expected["tolerance"])
    if "damper_force" in expected:
        assert_allclose(peaks.damper_force[0, :3], expected["damper_force"], rtol=expected["tolerance"])


@pytest.mark.parametrize("building", [shear6, frame3, toggle9, frame15])
@pytest.mark.parametrize("added", [0.0, 0.3, 3.0])
@pytest.mark.parametrize("spacing", [1, 3, 100])
def test_coupled_matches_fe_for_every_record_and_storey(building, added, spacing):
    model, records = building().linear_model(), one_of_each_step()[:3]
    dampers = 1.0 * (np.arange(model.storeys) % spacing == 0)
    dampers *= added / model.added_damping(dampers)[0]
    coupled, fe = (Objective(model, records, each).responses(dampers) for each in ("coupled", "fe"))
    for name in ("drift_ratio", "damper_force", "floor_acceleration", "base_shear"):
        assert_allclose(getattr(coupled, name), getattr(fe, name), rtol=0.01, err_msg=name)


@pytest.mark.parametrize("analysis", ["coupled", "fe"])
@pytest.mark.parametrize("added", [0.0, 0.3, 3.0])
@pytest.mark.parametrize("springs", [(2.16e7,) * 6, (2e9,) * 6, (1e6,) + (5e8,) * 5, (5e8, 2e6, 5e8, 2e6, 5e8, 5e8)])
def test_the_chosen_step_is_converged_for_stiff_and_soft_storeys(analysis, added, springs):
    model, records = shear6(stiffness=springs).linear_model(), list(builtin_records().values())[::9]
    dampers = 1.0 * (np.array(springs) == min(springs))
    dampers *= added / model.added_damping(dampers)[0]
    equations = Equations(model, whole_basis(model), model.drift_places)
    fine = DirectSolution(equations, Ground(records, 0.001), dampers).peaks(equations.drift_ratio)
    found = Objective(model, records, analysis).responses(dampers).drift_ratio
    assert_allclose(found, np.abs(fine.signed), rtol=2e-3)


def test_a_step_spans_several_samples_only_where_the_record_is_smooth():
    t = np.arange(2000) * 0.005
    slow, fast = (Record("sine", 0.005, np.sin(2 * np.pi * hertz * t)) for hertz in (1, 49))
    ground = Ground([slow, fast], 0.02, tolerance=1e-6)
    assert ground.strides[ground.grid].tolist() == [4, 1]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_imported_modes_respond_as_the_building_they_came_from(analysis):
    building, records = shear6(), one_of_each_step()
    model, dampers = building.linear_model(), np.array([9e5, 4e5, 0, 2e5, 0, 0])
    kept = 3  # `modal` uses only these. The other analyses estimate the rest, exactly for a shear building
    periods, shapes = model.modes.periods[:kept], -7 * model.modes.shapes.T[:kept]
    imported = ModalBuilding(building.heights, building.masses, periods, shapes, 0.02).linear_model()
    found = Objective(imported, records, analysis).responses(dampers)
    expected = Objective(model, records, analysis, kept).responses(dampers)
    for name in ("drift_ratio", "floor_acceleration", "base_shear"):
        assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-3, err_msg=name)


def test_modes_left_out_move_with_the_ground():
    model, omega = shear6(stiffness=(2.16e9,) * 6).linear_model(), 0.5
    slow = Record("slow", 0.02, np.sin(omega * np.arange(400) * 0.02) ** 2)
    peaks = Objective(model, [slow], "modal", 1).responses(np.zeros(6))
    assert_allclose(peaks.floor_acceleration, 1, rtol=1e-3)
    assert_allclose(peaks.base_shear, 6 * 31800, rtol=1e-3)
