"""Exact stepping of the first-order modes ż = λz + a(t) under piecewise-linear ground acceleration.

A table of states has the real parts of all modes, then the imaginary parts, each in whole packs. The ground's
components come as a tuple of one-row arrays, so that their number is known when a kernel is compiled.
"""

import math

import numpy as np

from dampflow.compiled import kernel, routine
from dampflow.dynamics.linear.peaks import raise_peaks
from dampflow.dynamics.simd import WIDTH, any_above, larger, load, splat, splat_at, store
from dampflow.records.oscillator import exact_step
from dampflow.units import Array

SAMPLES = 16
"""Samples in a block: a multiple of 8, and one more than a multiple of 3. Neighbouring blocks share one."""

OVERSHOOT = 1.1
"""No peak exceeds the samples around it by more than this factor; the choice of step sees to that."""


@routine
def _put(factors: Array, row: int, mode: int, value: complex, derivative: complex) -> None:
    factors[row, mode], factors[row + 1, mode] = value.real, value.imag
    factors[row + 2, mode], factors[row + 3, mode] = derivative.real, derivative.imag


@kernel
def step_factors(poles: np.ndarray, step: float, stride: int, factors: Array) -> None:
    """Fill `factors` so that z[n+1] = p·z[n] + Σᵢ qᵢ·a[n·stride + i], for i from 0 to `stride`.

    p and then each qᵢ take four rows: the real and imaginary parts of itself and of its derivative by λ.
    """
    h = step / stride
    for m in range(len(poles)):
        decay, early, late, late_by_pole = exact_step(poles[m], h)
        early_by_pole = early * h - late_by_pole
        # Going back through the step, `since` is the decay from the end of one sample interval.
        since = 1.0 + 0j
        tap = 0j
        tap_by_pole = 0j
        for i in range(stride, 0, -1):
            age = (stride - i) * h
            tap_by_pole += since * (late_by_pole + age * late)
            _put(factors, 4 + 4 * i, m, tap + since * late, tap_by_pole)
            tap, tap_by_pole = since * early, since * (early_by_pole + age * early)
            since *= decay
        _put(factors, 4, m, tap, tap_by_pole)
        _put(factors, 0, m, since, since * step)


@routine
def _step_block(factors: Array, stride: int, ground: tuple[Array, ...], start: int, states: Array) -> None:
    """Step from the last row of one block through the next. Row SAMPLES gets each column's envelope.

    `factors` has a table from `step_factors` for each component of the ground, one below the other.
    """
    table_rows = len(factors) // len(ground)
    modes = factors.shape[1]
    for m in range(0, modes, WIDTH):
        pr, pi = load(factors, 0, m), load(factors, 1, m)
        x, y = load(states, SAMPLES - 1, m), load(states, SAMPLES - 1, modes + m)
        store(states, 0, m, x)
        store(states, 0, modes + m, y)
        most_x, most_y = abs(x), abs(y)
        for n in range(1, SAMPLES, 3):
            x0 = x1 = x2 = y0 = y1 = y2 = splat(0.0)
            first = start + (n - 1) * stride
            for component in range(len(ground)):
                samples = ground[component]
                for i in range(stride + 1):
                    tap = component * table_rows + 4 + 4 * i
                    qr, qi = load(factors, tap, m), load(factors, tap + 1, m)
                    a0, a1 = splat_at(samples, 0, first + i), splat_at(samples, 0, first + stride + i)
                    a2 = splat_at(samples, 0, first + 2 * stride + i)
                    x0, x1, x2 = x0 + qr * a0, x1 + qr * a1, x2 + qr * a2
                    y0, y1, y2 = y0 + qi * a0, y1 + qi * a1, y2 + qi * a2
            row = n
            for forced_x, forced_y in ((x0, y0), (x1, y1), (x2, y2)):
                x, y = forced_x - pi * y + pr * x, forced_y + pi * x + pr * y
                store(states, row, m, x)
                store(states, row, modes + m, y)
                most_x, most_y = larger(abs(x), most_x), larger(abs(y), most_y)
                row += 1
        store(states, SAMPLES, m, most_x)
        store(states, SAMPLES, modes + m, most_y)


@routine
def _may_exceed(
    envelopes: Array, row: int, columns: np.ndarray, weights: Array, pack: int, signed: Array, record: int
) -> bool:
    """Whether a pack of outputs could pass its peaks so far, with every state at its envelope."""
    first = pack * len(columns)
    count = len(columns)
    b0 = b1 = b2 = b3 = splat(0.0)
    for i in range(0, count - 3, 4):
        b0 = b0 + abs(load(weights, first + i, 0)) * splat_at(envelopes, row, columns[i])
        b1 = b1 + abs(load(weights, first + i + 1, 0)) * splat_at(envelopes, row, columns[i + 1])
        b2 = b2 + abs(load(weights, first + i + 2, 0)) * splat_at(envelopes, row, columns[i + 2])
        b3 = b3 + abs(load(weights, first + i + 3, 0)) * splat_at(envelopes, row, columns[i + 3])
    for i in range(count - count % 4, count):
        b0 = b0 + abs(load(weights, first + i, 0)) * splat_at(envelopes, row, columns[i])
    return any_above((b0 + b1 + b2 + b3) * splat(OVERSHOOT), abs(load(signed, record, pack * WIDTH)))


@routine
def _combine(states: Array, columns: np.ndarray, weights: Array, first: int, scale: float, out: Array) -> None:
    """`out = scale * states[:SAMPLES, columns] @ weights[first : first + len(columns)]`, one pack wide."""
    factor = splat(scale)
    for n in range(0, SAMPLES, 8):
        y0 = y1 = y2 = y3 = y4 = y5 = y6 = y7 = splat(0.0)
        for i in range(len(columns)):
            w = load(weights, first + i, 0)
            j = columns[i]
            y0, y1 = y0 + w * splat_at(states, n, j), y1 + w * splat_at(states, n + 1, j)
            y2, y3 = y2 + w * splat_at(states, n + 2, j), y3 + w * splat_at(states, n + 3, j)
            y4, y5 = y4 + w * splat_at(states, n + 4, j), y5 + w * splat_at(states, n + 5, j)
            y6, y7 = y6 + w * splat_at(states, n + 6, j), y7 + w * splat_at(states, n + 7, j)
        row = n
        for y in (y0, y1, y2, y3, y4, y5, y6, y7):
            store(out, row, 0, y * factor)
            row += 1


@kernel
def find_peaks(
    records: np.ndarray,
    ground: tuple[Array, ...],
    starts: np.ndarray,
    ends: np.ndarray,
    grid: np.ndarray,
    steps: Array,
    strides: np.ndarray,
    factors: Array,
    value_columns: np.ndarray,
    value_weights: Array,
    rate_columns: np.ndarray,
    rate_weights: Array,
    importance: Array,
    saved: Array,
    states: Array,
    values: Array,
    slopes: Array,
    signed: Array,
    position: Array,
) -> None:
    """Fill the rows `records` of `signed` and `position` with the peaks of weighted sums of the states.

    A first pass keeps each block's first state and envelopes. The second starts with the block that
    `importance` (a weight for each value column) rates highest, and skips those that cannot hold a peak.

    The weights are (packs of outputs × columns, 8). Scratch: `saved` (2 · blocks, 2·modes + 8), `states`
    (SAMPLES + 1, 2·modes + 8), and `values` and `slopes` (SAMPLES, 8). The ground's columns start at 2·modes.
    """
    direct = 2 * factors.shape[2]
    for record in records:
        own_factors = factors[grid[record]]
        stride = strides[grid[record]]
        blocks = math.ceil(ends[record] / (SAMPLES - 1))
        span = (SAMPLES - 1) * stride
        for j in range(0, direct, WIDTH):
            store(states, SAMPLES - 1, j, splat(0.0))
        strongest = 0
        top = 0.0
        for block in range(blocks):
            start = starts[record] + block * span
            _step_block(own_factors, stride, ground, start, states)
            if value_columns[len(value_columns) - 1] >= direct:
                for component in range(len(ground)):
                    envelope = 0.0
                    for n in range(SAMPLES):
                        envelope = max(envelope, abs(ground[component][0, start + n * stride]))
                    states[SAMPLES, direct + component] = envelope
            for j in range(0, direct + WIDTH, WIDTH):
                store(saved, 2 * block, j, load(states, 0, j))
                store(saved, 2 * block + 1, j, load(states, SAMPLES, j))
            rating = 0.0
            for i in range(len(value_columns)):
                rating += importance[i] * states[SAMPLES, value_columns[i]]
            if rating > top:
                strongest = block
                top = rating
        for turn in range(blocks):
            block = (strongest + turn) % blocks
            stepped = False
            for pack in range(signed.shape[1] // WIDTH):
                if not _may_exceed(saved, 2 * block + 1, value_columns, value_weights, pack, signed, record):
                    continue
                if not stepped:
                    start = starts[record] + block * span
                    stepped = True
                    for j in range(0, direct, WIDTH):
                        store(states, SAMPLES - 1, j, load(saved, 2 * block, j))
                    _step_block(own_factors, stride, ground, start, states)
                    for component in range(len(ground)):
                        for n in range(SAMPLES):
                            states[n, direct + component] = ground[component][0, start + n * stride]
                _combine(states, value_columns, value_weights, pack * len(value_columns), 1.0, values)
                most = splat(0.0)
                for n in range(SAMPLES):
                    most = larger(abs(load(values, n, 0)), most)
                if any_above(most * splat(OVERSHOOT), abs(load(signed, record, pack * WIDTH))):
                    step = steps[grid[record]]
                    first = block * (SAMPLES - 1)
                    _combine(states, rate_columns, rate_weights, pack * len(rate_columns), step, slopes)
                    raise_peaks(values, slopes, first, ends[record], signed, position, record, pack * WIDTH)


@kernel
def sum_states(
    records: np.ndarray,
    ground: Array,
    starts: np.ndarray,
    grid: np.ndarray,
    steps: Array,
    strides: np.ndarray,
    factors: Array,
    before: np.ndarray,
    order: np.ndarray,
    stencil: Array,
    sums: Array,
) -> None:
    """Add z and ∂z/∂λ at the peaks of `records`, weighted by the peaks' stencils, to `sums`, for one component.

    `sums` is (outputs × 8, modes): for the weights of y and then of ẏ, the real and imaginary parts of z
    and of ∂z/∂λ. `order` sorts each record's outputs by `before`.
    """
    for record in records:
        f = factors[grid[record]]
        stride = strides[grid[record]]
        for m in range(0, f.shape[1], WIDTH):
            pr, pi, dpr, dpi = load(f, 0, m), load(f, 1, m), load(f, 2, m), load(f, 3, m)
            old = new = (splat(0.0), splat(0.0), splat(0.0), splat(0.0))
            reached = 0
            for rank in range(order.shape[1]):
                k = order[record, rank]
                for n in range(reached, before[record, k] + 1):
                    fx = fy = fdx = fdy = splat(0.0)
                    for i in range(stride + 1):
                        a = splat_at(ground, 0, starts[record] + n * stride + i)
                        row = 4 + 4 * i
                        fx, fy = fx + a * load(f, row, m), fy + a * load(f, row + 1, m)
                        fdx, fdy = fdx + a * load(f, row + 2, m), fdy + a * load(f, row + 3, m)
                    x, y, dx, dy = old = new
                    new = (
                        fx - pi * y + pr * x,
                        fy + pi * x + pr * y,
                        fdx + dpr * x - dpi * y - pi * dy + pr * dx,
                        fdy + dpi * x + dpr * y + pi * dx + pr * dy,
                    )
                reached = before[record, k] + 1
                for rate in range(2):
                    scale = steps[grid[record]] if rate else 1.0
                    w0 = splat(scale * stencil[record, k, rate])
                    w1 = splat(scale * stencil[record, k, 2 + rate])
                    for part in range(4):
                        row = 8 * k + 4 * rate + part
                        store(sums, row, m, load(sums, row, m) + w0 * old[part] + w1 * new[part])
