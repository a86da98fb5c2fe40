"""How each row changes with each coordinate: finite differences on sketches, kept current by secant updates."""

import copy
import math
from collections.abc import Sequence

import numpy as np

from dampflow.design.sizing.problem import Point, Problem
from dampflow.design.sizing.readings import PEAKS, SWAYS
from dampflow.design.sizing.space import Filling, Groups, apart, used
from dampflow.units import Array

SWAY_PROBE = 0.06
"""The step in the logarithm of the sway limits."""


class Slopes:
    """A linear model of the rows. One that an empty slot lacks has the value that its probe found."""

    def __init__(self, problem: Problem, point: Point, steps: Array, counts: bool = False) -> None:
        """Probe each slot by its step of amount. With `counts`, measure the effect of the number of dampers too."""
        self._problem = problem
        space = problem.space
        filling = point.filling
        size = len(filling)
        amounts = space.amounts(filling)
        room = [each.count * space.reach(each) * space.largest(filling, [at]) for at, each in enumerate(filling)]
        steps = np.where(amounts + steps <= room, steps, np.where(amounts > steps, -steps, room - amounts))
        steps = np.where(np.abs(steps) > 1e-6 * amounts, steps, -amounts / 2)
        fillings = [
            space.with_amounts(filling, [group], [total])
            for group, total in zip(apart(filling), amounts + steps, strict=True)
        ]
        probes = [problem.unlocked(probe) for probe in problem.at_each(fillings)]
        self.cases = list(problem.cases)
        self.rows = list(dict.fromkeys(row for each in (point, *probes) for row in each.reading.values))
        self.owners = np.array([space.owner(row) for row in self.rows], dtype=int)
        self.is_usage = np.array([row.name not in PEAKS for row in self.rows])
        self.is_sway = np.array([row.name in SWAYS for row in self.rows]) & np.isin(self.owners, space.open)
        """The rows that a free sway limit mends."""
        self._resting = np.zeros(len(self.rows))
        for position, (row, owner) in enumerate(zip(self.rows, self.owners, strict=True)):
            if owner >= 0:
                self._resting[position] = probes[owner].reading.values.get(row, 0.0)
        self.matrix = np.zeros((len(self.rows), 3 * size))
        values = self.values(point)
        for index, probe in enumerate(probes):
            if not probe.reading.failures:
                self.matrix[:, index] = (self.values(probe) - values) / steps[index]
        broken = np.array([bool(probe.reading.failures) for probe in probes])
        unfit = self.owners[self.is_usage & ~self.is_sway & (self.owners >= 0) & (self._resting > 1)]
        self.barred = (amounts == 0) & (broken | np.isin(np.arange(size), unfit))
        """The empty slots whose dampers would fail a check of their own."""
        self._spare = self._fit_empty_toggles(filling, probes)
        self._probe_sways(point)
        if counts:
            self._probe_counts(point)

    @classmethod
    def near(cls, problem: Problem, point: Point, share: float) -> "Slopes":
        """From probes of this share of each slot's scale."""
        return cls(problem, point, share * scales(problem.space.amounts(point.filling)))

    def copy(self) -> "Slopes":
        """One whose updates leave this one alone."""
        other = copy.copy(self)
        other.matrix = self.matrix.copy()
        return other

    def values(self, point: Point) -> Array:
        found = point.reading.values
        return np.array([found.get(row, resting) for row, resting in zip(self.rows, self._resting, strict=True)])

    def predicted(self, point: Point, filling: Filling) -> Array:
        space = self._problem.space
        return self.values(point) + self.matrix @ (space.coordinates(filling) - space.coordinates(point.filling))

    def peaks(self, values: Array) -> Array:
        """(slots, 2): each damper's stroke (m) and velocity (m/s) in its worst case."""
        peaks = np.full((len(self.barred), len(PEAKS)), 1e-6)
        rows = np.flatnonzero(~self.is_usage)
        kinds = [PEAKS.index(self.rows[position].name) for position in rows]
        np.maximum.at(peaks, (self.owners[rows], np.array(kinds, dtype=int)), values[rows])
        return peaks

    def present(self, filling: Filling) -> np.ndarray:
        """Which rows are usages of this filling."""
        return self.is_usage & np.isin(self.owners, [-1, *used(filling)])

    def ready(self, filling: Filling) -> Filling:
        """The filling with a suitable toggle waiting in each empty slot."""
        pairs = zip(filling, self._spare, strict=True)
        return tuple(spare if not (own.coefficient or spare.coefficient) else own for own, spare in pairs)

    def update(self, before: Point, after: Point) -> None:
        """Broyden's update: the least change with which the model would have foreseen this step."""
        if before.reading.failures or after.reading.failures:
            return
        space = self._problem.space
        size = len(before.filling)
        step = space.coordinates(after.filling) - space.coordinates(before.filling)
        scale = np.concatenate([scales(space.amounts(before.filling)), np.ones(2 * size)])
        error = self.values(after) - self.values(before) - self.matrix @ step
        error[~np.isin(self.owners, [-1, *set(used(before.filling)) & set(used(after.filling))])] = 0.0
        own = self.owners[:, None] == np.arange(size)
        free = np.hstack([np.ones_like(own), own, own | (self.owners < 0)[:, None]])
        direction = free * (step / scale**2)
        length = np.maximum(direction @ step, max(0.25 * float(np.sum((step / scale) ** 2)), 1e-5))
        self.matrix += (error / length)[:, None] * direction

    def refresh(self, point: Point, groups: Groups, step: float) -> None:
        """Measure again only what moving whole types needs, with one probe for each."""
        space = self._problem.space
        amounts = space.amounts(point.filling)
        totals = [(1 + step) * amounts[list(group)].sum() for group in groups]
        fillings = [
            space.with_amounts(point.filling, [group], [total]) for group, total in zip(groups, totals, strict=True)
        ]
        for probe in self._problem.at_each(fillings):
            self.update(point, probe)
        self._probe_sways(point)

    def _fit_empty_toggles(self, filling: Filling, probes: Sequence[Point]) -> Filling:
        space = self._problem.space
        spare = list(filling)
        for index in space.open:
            if not filling[index].coefficient and not probes[index].reading.failures:
                usage = self._problem.sway_usages(probes[index].reading)[index]
                fitted = space.with_sways(probes[index].filling, {index: math.log(min(max(usage, 0.5), 2.0))})
                spare[index] = space.with_amounts(fitted, [[index]], [0.0])[index]
                own = self.is_sway & (self.owners == index)
                self._resting[own] /= usage
                self.matrix[own, len(filling) + index] = -self._resting[own]
        return tuple(spare)

    def _probe_sways(self, point: Point) -> None:
        space = self._problem.space
        growth = {}
        for index in set(space.open) & set(used(point.filling)):
            growth[index] = SWAY_PROBE if space.sway_room(point.filling[index])[1] > SWAY_PROBE else -SWAY_PROBE
        if growth:
            self._share_out(point, self._problem.at(self._problem.widened(point.filling, growth, None)), 1)

    def _probe_counts(self, point: Point) -> None:
        space = self._problem.space
        filling = point.filling
        several = [index for index in used(filling) if filling[index].count > 1]
        fewer = 2 * len(several) >= len(used(filling))
        other = list(filling)
        for index in used(filling):
            other[index] = space.with_count(index, filling[index], 1 if fewer else space.slots[index].count)
        if tuple(other) != filling:
            probe = self._problem.at(space.with_amounts(tuple(other), apart(filling), space.amounts(filling)))
            self._share_out(point, probe, 2)

    def _share_out(self, point: Point, probe: Point, block: int) -> None:
        """Slopes from one probe of all slots: a damper's rows follow its own slot, and the others go by amount."""
        if probe.reading.failures:
            return
        space = self._problem.space
        size = len(point.filling)
        step = (space.coordinates(probe.filling) - space.coordinates(point.filling)).reshape(3, size)[block]
        amounts = space.amounts(point.filling)
        change = self.values(probe) - self.values(point)
        slopes = self.matrix[:, block * size : (block + 1) * size]
        shared = self.owners < 0
        if abs(amounts @ step) > 0.3 * (amounts @ np.abs(step)):
            slopes[shared] = np.outer(change[shared], amounts) / (amounts @ step)
        for index in np.flatnonzero(np.abs(step) > 1e-6):
            own = self.owners == index
            slopes[own, index] = change[own] / step[index]


def scales(amounts: Array) -> Array:
    """What counts as a large change of each amount."""
    return np.maximum(amounts, 0.5 * amounts[amounts > 0].mean())
