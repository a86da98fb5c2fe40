"""Takes from the printed drifts what the printed forces leave undetermined in the mode shapes.

High in a tower, a floor turns fifty times as far as its storey twists, so a small error in its rotary inertia gives a
false drift at the edges. Where the program prints a storey's largest and mean drift, they settle that twist.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from dampflow.importing.model import SourceModel
from dampflow.records.selection.spectrum_method import cqc
from dampflow.structures.storey_fit import moved
from dampflow.units import Array

APART = 0.08
"""A storey's twist is undetermined if its largest drift over its mean is this far from the program's."""
MOST_STOREYS = 1 / 3
"""If a larger share of the storeys is that far, the cause is not in single floors, and the check reports it."""
LEAST_DRIFT = 3e-4
"""m. A smaller drift is printed with too few digits."""
RESTRAINT = np.array([0.01, 0.03, 0.03, 0.01, 0.01])
"""How firmly each of a storey's five corrections is held to zero, beside a misfit in the logarithm of a drift."""


def with_printed_drifts(source: SourceModel, opened: list[int]) -> SourceModel:
    """The source with the twist of its undetermined storeys, and the sway of its open floors, as printed."""
    method = _SpectrumMethod(source)
    heights = source.values("height")[:, None]
    printed = np.stack([source.values("drift") * heights, source.values("mean_drift") * heights], axis=1)
    storeys = range(max(source.basements, source.podium), len(source.floors))
    ours = {storey: method.drifts(storey, method.steps[:, storey]) for storey in storeys}
    judged = [storey for storey in storeys if min(printed[storey].min(), ours[storey].min()) > LEAST_DRIFT]
    ratios = {storey: ours[storey] / printed[storey] for storey in judged}
    whole = [storey for storey in judged if storey not in opened]
    if not whole:
        return source
    apart = [storey for storey in whole if np.abs(np.log(ratios[storey][0] / ratios[storey][1])).max() > APART]
    apart = apart if len(apart) <= max(2, MOST_STOREYS * len(judged)) else []
    usual = np.median([ratios[storey][1] for storey in whole], axis=0)
    settled = sorted({*apart, *opened} & {*judged})
    steps = method.steps.copy()
    for storey in settled:
        scale = usual if storey in opened else ratios[storey][1]
        steps[:, storey] = method.fitted(storey, scale * printed[storey])
    modes = tuple(replace(mode, shape=shape) for mode, shape in zip(source.modes, method.shapes(steps), strict=True))
    return replace(source, modes=modes, fitted_storeys=tuple(storey + 1 for storey in settled))


class _SpectrumMethod:
    """The program's method on the source's modes, a storey at a time."""

    def __init__(self, source: SourceModel) -> None:
        assert source.spectrum
        shapes = np.array([mode.shape for mode in source.modes])
        shapes /= np.sqrt((source.masses * shapes**2).sum(axis=(1, 2)))[:, None, None]
        self._periods = np.array([mode.period for mode in source.modes])
        self._damping = source.spectrum.damping_ratio
        self._sizes = source.values("size")
        displacements = source.spectrum.accelerations(self._periods) * (self._periods / (2 * np.pi)) ** 2
        self._amplitudes = (source.values("mass") @ shapes[..., :2]).T * displacements
        self._middles = source.values("middle")
        self._centres = source.values("mass_centre")
        at_origin = moved(shapes, -self._centres)
        self.steps = moved(np.diff(at_origin, axis=1, prepend=0.0), self._middles)
        """(modes, storeys, 3): each storey's drifts in the middle of its outline, and its twist."""

    def shapes(self, steps: Array) -> Array:
        """At the centres of mass."""
        return moved(moved(steps, -self._middles).cumsum(axis=1), self._centres)

    def drifts(self, storey: int, steps: Array) -> Array:
        """(2, 2): the larger and the mean of the two edges' drifts (m), along X and along Y."""
        turned = self._sizes[storey, ::-1, None] / 2 * steps[:, 2]
        edges = cqc(self._amplitudes * (steps[:, :2].T + np.array([turned, -turned])), self._periods, self._damping)
        return np.array([edges.max(axis=0), edges.mean(axis=0)])

    def fitted(self, storey: int, wanted: Array) -> Array:
        """The storey's steps for these `drifts`: its twist and sways are scaled, and each sway may twist it too."""
        own = self.steps[:, storey]

        def corrected(values: Array) -> Array:
            twist = (1 + values[0]) * own[:, 2] + own[:, :2] @ (2 * values[1:3] / self._sizes[storey, ::-1])
            return np.column_stack([own[:, :2] * np.exp(values[3:]), twist])

        def misfits(values: Array) -> Array:
            return np.append(np.log(self.drifts(storey, corrected(values)) / wanted), RESTRAINT * values)

        bounds = [-1, -2, -2, -1, -1], [2, 2, 2, 1, 1]
        return corrected(least_squares(misfits, np.full(5, 0.01), bounds=bounds).x)
