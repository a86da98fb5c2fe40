"""The peak of a history between its samples: the largest value of the cubic through values and slopes."""

import math
from dataclasses import dataclass

import numpy as np

from dampflow.compiled import kernel
from dampflow.dynamics.simd import WIDTH, any_above, larger, load, root, splat, store, where_above
from dampflow.units import Array


@dataclass(frozen=True, eq=False)
class Peaks:
    """Both arrays are (records, outputs)."""

    signed: Array
    """The value of largest magnitude."""
    position: Array
    """When it occurs, in steps from the record's start."""

    def stencil(self, outputs: np.ndarray) -> tuple[np.ndarray, Array]:
        """Each peak's magnitude as a weighted sum of y[n], h·ẏ[n], y[n+1] and h·ẏ[n+1].

        Returns n, (records, outputs), and the weights, (records, outputs, 4). A peak is stationary in time,
        so the same weights turn the samples' derivatives into the peak's.
        """
        position = self.position[:, outputs]
        before = np.maximum(np.ceil(position) - 1, 0)
        s = position - before
        rise = s * s * (3 - 2 * s)
        weights = np.stack([1 - rise, s * (1 - s) ** 2, rise, s * s * (s - 1)], axis=-1)
        weights *= np.sign(self.signed[:, outputs, None])
        return np.ascontiguousarray(before, dtype=np.int64), np.ascontiguousarray(weights)


@kernel
def raise_peaks(
    values: Array, slopes: Array, start: int, end: float, signed: Array, position: Array, row: int, first: int
) -> None:
    """Update `signed[row, first:]` and `position[row, first:]` from samples that begin at step `start`.

    `values` and `slopes` (h·ẏ) are (samples, outputs), in whole packs. The record stops at step `end`,
    which may lie between samples.
    """
    zero, two, three = splat(0.0), splat(2.0), splat(3.0)
    length = min(len(values) - 1.0, end - start)
    for k in range(0, values.shape[1], WIDTH):
        peak = load(signed, row, first + k)
        when = load(position, row, first + k)
        floor = abs(peak)
        for n in range(int(length) + 1):
            floor = larger(abs(load(values, n, k)), floor)
        floor = floor * splat(1 - 1e-12)
        for n in range(math.ceil(length)):
            y0, y1 = load(values, n, k), load(values, n + 1, k)
            r0, r1 = load(slopes, n, k), load(slopes, n + 1, k)
            # The cubic lies within its Bézier control points.
            inner = larger(abs(y0 + r0 * splat(1 / 3)), abs(y1 - r1 * splat(1 / 3)))
            if not any_above(larger(larger(abs(y0), abs(y1)), inner), floor):
                continue
            square = three * (y1 - y0) - two * r0 - r1
            cube = two * (y0 - y1) + r0 + r1
            radical = root(larger(square * square - three * cube * r0, zero))
            pivot = where_above(square, zero, zero - radical, radical) - square
            last = splat(min(1.0, length - n))
            for turn in (zero, pivot / (three * cube), r0 / pivot, last):
                s = where_above(turn, last, last, larger(turn, zero))
                y = y0 + s * (r0 + s * (square + s * cube))
                when = where_above(abs(y), abs(peak), splat(start + n) + s, when)
                peak = where_above(abs(y), abs(peak), y, peak)
        store(signed, row, first + k, peak)
        store(position, row, first + k, when)
