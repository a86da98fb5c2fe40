"""The `coupled` analysis: the complex modes of the building with its dampers."""

from functools import reduce

import numpy as np

from dampflow.dynamics.linear.equations import Equations
from dampflow.dynamics.linear.ground import Ground
from dampflow.dynamics.linear.peaks import Peaks
from dampflow.dynamics.linear.superposition import Superposition
from dampflow.units import Array

NUDGES = (0.0, -2e-6, 2e-5, -2e-4)
"""The relative changes of the damping that are tried in turn."""
DISTINCT = 1e3
"""Modes are well apart if none takes so large a share of a force. The first nudge that gives such modes is kept."""
ACCURATE = 1e6
"""In a tall building whole bands of modes are near critical damping, which no nudge escapes. The least nudge with
shares under this is then kept, so that like designs get the same one; failing that, the one with the least shares."""
USABLE = 1e8
"""A share of this size still leaves eight digits."""


def _complex_modes(omega: Array, damping: Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every pole, its displacement shape (coordinates, poles) and its share of a force (poles, coordinates).

    At critical damping two modes merge and their shapes cancel, so the damping is moved just off it.
    """
    count = len(omega)
    system = np.zeros((2 * count, 2 * count))  # for the state (ωq, q̇), which keeps it well scaled
    system[:count, count:] = np.diag(omega)
    system[count:, :count] = -np.diag(omega)
    best = None
    least = USABLE
    for nudge in NUDGES:
        system[count:, count:] = -damping * (1 + nudge)
        poles, vectors = np.linalg.eig(system)
        try:
            forcing = np.linalg.solve(vectors, np.eye(2 * count)[:, count:])
        except np.linalg.LinAlgError:
            continue
        modes = poles + 0j, vectors[:count] / omega[:, None] + 0j, forcing + 0j
        share = float(np.abs(forcing).max())
        if share < DISTINCT:
            return modes
        if share < least and least >= ACCURATE:
            best = modes
            least = share
    if best is None:
        raise ArithmeticError("The damped modes of this design cannot be told apart. Use `analysis: fe`.")
    return best


class CoupledSolution(Superposition):
    """Exact within the basis, which must diagonalise the stiffness."""

    def __init__(self, equations: Equations, ground: Ground, coefficients: Array) -> None:
        poles, shapes, forcing = _complex_modes(equations.omega, equations.damping(coefficients))
        kept = poles.imag >= 0
        self._paired = poles[kept].imag > 0
        self._free_shapes = shapes[:, kept]
        self._forcing = forcing[kept]
        self._amplitudes = np.array([-self._forcing @ load for load in equations.loads])
        super().__init__(equations, ground, poles[kept], self._free_shapes * (1 + self._paired), self._amplitudes)

    def drift_gradients(self, peaks: Peaks, drifts: np.ndarray) -> Array:
        """∂(mean peak drift ratio)/∂c, (len(drifts), places), from the peaks of the drift ratios.

        More of damper j is a force against its stroke velocity. Mode m's response to mode n's part of that
        velocity is (z_m − z_n)/(λ_m − λ_n), so the states at the peak are all that is needed. Each component
        of the ground adds its own part.
        """
        return reduce(np.add, (self._gradients(peaks, drifts, each) for each in range(len(self._amplitudes))))

    def _with_conjugates(self, values: np.ndarray) -> np.ndarray:
        return np.concatenate([values, values[..., self._paired].conj()], axis=-1)

    def _gradients(self, peaks: Peaks, drifts: np.ndarray, component: int) -> Array:
        strokes = self.equations.strokes
        states, slopes = map(self._with_conjugates, self.states_at_peaks(peaks, drifts, component))
        velocity = self._with_conjugates(strokes @ self._free_shapes * self._amplitudes[component] * self.poles)
        forcing = strokes @ self._forcing.T
        modal_drifts = self.equations.drift_ratio.rows[drifts] @ self._free_shapes * (1 + self._paired)
        gaps = self.poles[:, None] - self._with_conjugates(self.poles)
        merged = np.abs(gaps) < 1e-6 * np.abs(self.poles[:, None])
        inverse = np.where(merged, 0, 1 / np.where(merged, 1, gaps))
        m, n = np.nonzero(merged)

        def gradient(k: int) -> Array:
            transfer = (states[k, : len(self.poles), None] - states[k]) * inverse
            transfer[m, n] = (slopes[k, m] + slopes[k, n]) / 2
            return -((forcing * modal_drifts[k]) @ transfer * velocity).real.sum(axis=1)

        return np.array(self.ground.map(gradient, range(len(drifts))))
