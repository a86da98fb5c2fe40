"""Storey drifts by the mode-superposition response spectrum method, as a function of the damping ratio."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dampflow.records.codes.target import Target
from dampflow.records.selection.spectrum_method import cqc
from dampflow.structures.building import Building
from dampflow.structures.places import Direction, Place
from dampflow.units import Array

MOST_MODES = 90
"""The later ones add nothing to a drift."""
RATIOS = 40
"""So many damping ratios keep the error of interpolating between them under 0.05%."""


@dataclass(frozen=True, eq=False)
class SpectrumDrifts:
    places: tuple[Place, ...]
    """Each storey, on the line that drifts most at the least damping."""
    damping_ratios: Array
    """Rising."""
    drift_ratios: Array
    """(storeys, damping ratios), on the worst line."""


@lru_cache(16)
def drifts_by_damping(
    building: Building, direction: Direction, spectrum: Target, period_factor: float, least: float, most: float
) -> SpectrumDrifts:
    """On the lines along the shaking, with every mode at one damping ratio, which runs from `least` to `most`."""
    model = building.linear_model()
    kept = model.sway_modes[:MOST_MODES]
    modes = model.modes
    periods = modes.periods[kept]
    lines = [line for line in model.drift_lines if line.direction == direction]
    places = [Place(storey + 1, line) for line in lines for storey in range(model.storeys)]
    amplitudes = modes.participations[model.directions.index(direction), kept] / modes.omega[kept] ** 2
    by_mode = model.drift_at(places) @ modes.vectors[:, kept] * amplitudes
    ratios = least + (most - least) * np.linspace(0, 1, RATIOS) ** 2
    drifts = [
        cqc(by_mode * spectrum.acceleration(period_factor * periods, min(ratio, 1.0)), periods, ratio)
        for ratio in ratios.tolist()
    ]
    by_line = np.transpose(drifts).reshape(len(lines), model.storeys, RATIOS) / model.heights[:, None]
    worst = by_line[:, :, 0].argmax(axis=0).tolist()
    governing = tuple(Place(storey, lines[line]) for storey, line in enumerate(worst, 1))
    return SpectrumDrifts(governing, ratios, by_line.max(axis=0))
