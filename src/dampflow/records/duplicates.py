"""Recognises a motion that is present twice."""

import math
from collections.abc import Mapping

import numpy as np

from dampflow.records.record import Record

_LAGS = 0.02 * np.array([1, 2, 3, 5, 7, 10, 14, 19, 25, 32, 41, 52, 66, 84, 110, 150])
"""Of the autocorrelation in a signature, s."""
_SAME_MOTION = 0.004
"""The largest difference between the signatures of two copies of one motion."""


def signature(record: Record) -> str:
    """A short description of a motion's shape that its scale, sign, rounding and zero padding leave alone.

    It is the autocorrelation at fixed lags and a measure of duration. Compare by `find_duplicates`, not `==`.
    """
    shape = record.acceleration / (record.pga or 1.0)
    energy = float(np.sum(shape * shape)) or 1.0
    lags = np.maximum(1, np.rint(_LAGS / record.dt)).astype(int)
    correlation = [np.sum(shape[lag:] * shape[:-lag]) / energy for lag in lags]
    duration = math.log(energy * record.dt) / 10
    return " ".join(f"{value:.4f}" for value in (duration, *correlation))


def find_duplicates(signatures: Mapping[str, str]) -> dict[str, str]:
    """From each record's signature by name: each repeated record's name → the first with the same motion."""
    names = list(signatures)
    table = np.array([signatures[name].split() for name in names], dtype=np.float64)
    first: dict[str, str] = {}
    for index, name in enumerate(names):
        near = np.flatnonzero(np.abs(table[:index, 0] - table[index, 0]) <= _SAME_MOTION)
        same = near[np.abs(table[near] - table[index]).max(axis=1) <= _SAME_MOTION]
        if same.size:
            first[name] = first.get(names[same[0]], names[same[0]])
    return first
