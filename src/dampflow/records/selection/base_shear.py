"""Elastic base shear by modal superposition in time, against that of the spectrum method."""

import math
from collections.abc import Sequence

import numpy as np

from dampflow.compiled import kernel
from dampflow.records.codes.target import Target
from dampflow.records.oscillator import step_coefficients
from dampflow.records.record import Record
from dampflow.records.selection.modal_summary import ModalSummary
from dampflow.records.selection.spectrum_method import spectrum_base_shear
from dampflow.units import Array

SUBSTEPS_A_PERIOD = 64
"""Of the shortest main mode. The step is exact; sub-steps only find the peak between samples."""
MOST_SUBSTEPS = 64
NO_MASS = 1e-7
"""A mode with a smaller share of the mass in a direction is not stepped."""


@kernel
def _peak_shear(ground: Array, substeps: int, table: Array, ratios: Array, x: Array, y: Array) -> float:
    peak = 0.0
    for sample in range(len(ground) - 1):
        start = ground[sample]
        change = (ground[sample + 1] - start) / substeps
        for _ in range(substeps):
            end = start + change
            shear = 0.0
            for mode in range(len(ratios)):
                x0 = x[mode]
                y0 = y[mode]
                c = table[mode]
                x[mode] = c[0] * x0 + c[1] * y0 + c[2] * start + c[3] * end
                y[mode] = c[4] * x0 + c[5] * y0 + c[6] * start + c[7] * end
                shear += ratios[mode] * x[mode]
            if not abs(shear) <= peak:
                peak = abs(shear)
            start = end
    return peak


def peak_base_shear(record: Record, structure: ModalSummary, direction: int = 0) -> float:
    """The largest elastic base shear over the building's mass (m/s²), with the same damping in every mode.

    The record acts alone, along the direction in which the shear is taken: 0 is X and 1 is Y.
    """
    moving = structure.by_direction[direction] > NO_MASS
    periods = np.array(structure.periods, float)[moving]
    ratios = structure.by_direction[direction, moving].astype(float)
    substeps = min(math.ceil(SUBSTEPS_A_PERIOD * record.dt / structure.main_periods[-1]), MOST_SUBSTEPS)
    table = step_coefficients(periods, structure.damping_ratio, record.dt / substeps).T.copy()
    ground = np.array(record.acceleration, dtype=float)
    return _peak_shear(ground, substeps, table, ratios, np.zeros(len(ratios)), np.zeros(len(ratios)))


def peak_base_shears(record: Record, structure: ModalSummary) -> Array:
    """The same along each direction in turn."""
    return np.array([peak_base_shear(record, structure, each) for each in range(len(structure.by_direction))])


def base_shear_ratios(records: Sequence[Record], target: Target, structure: ModalSummary) -> Array:
    """Each scaled record's peak base shear over the spectrum method's, both at the building's damping.

    A 3D building has a column for each direction.
    """
    ratios = np.array([peak_base_shears(each, structure) for each in records]) / spectrum_base_shear(target, structure)
    return ratios[:, 0] if structure.mass_ratios_y is None else ratios
