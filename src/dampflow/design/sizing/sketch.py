"""Sketches: time histories that are cut to the strong shaking and take long steps.

One costs about a sixth of the full history, and its peaks are within a few percent. The search finds its way on
sketches, and corrects them by the full histories of each round.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dampflow.dynamics.timeline import converged_step, timeline
from dampflow.records.ground_motion import GroundMotion
from dampflow.records.record import Record
from dampflow.structures.linear_model import LinearModel
from dampflow.units import Array

COARSER = 5
"""A sketch's step over the converged one, at most."""
STEPS_IN_FIRST_PERIOD = 60
KEPT = (0.004, 0.97)
"""The shares of the shaking's energy between which a record is kept."""
DAMPING = 0.15
"""Of the oscillator that tells when the building itself moves."""


@dataclass(frozen=True, eq=False)
class Sketch:
    ground: GroundMotion
    strong_motion: tuple[float, ...]
    """That of the whole record on the sketch's clock (s), so that the damping is measured in the same windows."""


def sketch_step(model: LinearModel) -> float:
    """s."""
    return min(COARSER * converged_step(model), float(model.modes.periods[0]) / STEPS_IN_FIRST_PERIOD)


def sketched(ground: GroundMotion, first_period: float, step: float, keep_end: bool = False) -> Sketch:
    """The motion's strong part, with one sample a `step` (s). A residual drift needs `keep_end`."""
    start, end = _strong_part(ground, first_period)
    if keep_end:
        end = ground.dt * len(ground.components[0].acceleration)
    times = start + step * np.arange(max(2, math.ceil((end - start) / step) + 1))
    thinned = GroundMotion(tuple(_thinned(record, times, step) for record in ground.components))
    return Sketch(thinned, tuple(time - start for time in timeline(ground, first_period, ground.dt).strong_motion))


def _strong_part(ground: GroundMotion, period: float) -> tuple[float, float]:
    """The times (s) that take in both the ground's energy and that of an oscillator of this period."""
    accelerations = np.array([record.acceleration for record in ground.components])
    edges = []
    for signal in (accelerations, _oscillation(accelerations, ground.dt, period)):
        energy = np.cumsum((signal**2).sum(axis=0))
        edges += np.searchsorted(energy, energy[-1] * np.array(KEPT)).tolist()
    return max(0.0, min(edges) * ground.dt - period / 2), max(edges) * ground.dt


def _oscillation(accelerations: Array, dt: float, period: float) -> Array:
    """An oscillator's displacement under each row, in proportion."""
    samples = accelerations.shape[1]
    size = 1 << math.ceil(math.log2(samples + 5 * period / dt))
    ratio = np.fft.rfftfreq(size, dt) * period
    spectrum = np.fft.rfft(accelerations, size) / (1 - ratio**2 + 2j * DAMPING * ratio)
    return np.fft.irfft(spectrum, size)[:, :samples]


def _thinned(record: Record, times: Array, step: float) -> Record:
    """Each new sample is the mean over its step, so that the ground's velocity is kept."""
    if step <= record.dt:
        values = np.interp(times, record.dt * np.arange(len(record.acceleration)), record.acceleration, right=0.0)
    else:
        velocity = np.concatenate([[0.0], np.cumsum(record.acceleration) * record.dt])
        clock = record.dt * (np.arange(len(velocity)) - 0.5)
        values = (np.interp(times + step / 2, clock, velocity) - np.interp(times - step / 2, clock, velocity)) / step
    return replace(record, dt=step, acceleration=values)
