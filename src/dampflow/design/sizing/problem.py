"""One scheme's sketches, corrected so that they stand for its full analyses."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from dampflow.design.sizing.bench import Bench
from dampflow.design.sizing.readings import PEAKS, STRENGTHS, SWAYS, Reading, Row
from dampflow.design.sizing.space import Filling, Groups, Space, apart, used

WATCHED = 0.8
"""A case is sketched from the time that it governs a check with this usage."""
WIDER = 0.2
"""The logarithm of the factor on a sway limit after a lock-up, which hides the true peak."""
NEAR_LOCK = 0.92
"""After a lock-up, the toggles with this usage are widened."""
MOST_WIDENINGS = 12

LevelCheck = tuple[str, str]
"""The name of a level, and that of a check."""


@dataclass(frozen=True, eq=False)
class Point:
    filling: Filling
    reading: Reading
    """Corrected, and in the watched cases only."""

    @property
    def usage(self) -> float:
        return math.inf if self.reading.failures else max(self.reading.usages.values(), default=0.0)


class Factors:
    """A factor for each row. One that was never measured takes the mean of its kind in its case."""

    def __init__(self) -> None:
        self._own: dict[Row, float] = {}
        self._usual: dict[tuple[int, str], float] = {}

    def learn(self, factors: dict[Row, float]) -> None:
        self._own |= factors
        kinds = defaultdict(list)
        for row, factor in factors.items():
            kinds[row.case, row.name].append(factor)
        self._usual |= {kind: float(np.mean(each)) for kind, each in kinds.items()}

    def __getitem__(self, row: Row) -> float:
        return self._own.get(row) or self._usual.get((row.case, row.name), 1.0)


class Problem:
    def __init__(self, bench: Bench, space: Space) -> None:
        self.bench = bench
        self.space = space
        self.cases: list[int] = []
        """The watched ones."""
        self.fidelity = Factors()
        """A full history's value over its sketch's."""
        self.allowance = Factors()
        """What other sets of records, or the rounding to classes, add to a check."""
        self._scaling: tuple[float, LevelCheck | None] = (1.0, None)

    @contextmanager
    def usages_scaled(self, factor: float, only: LevelCheck | None = None) -> Iterator[None]:
        """Meanwhile every usage, or `only` those of one check, is multiplied: above 1 tightens, and below 1 eases."""
        self._scaling = (factor, only)
        try:
            yield
        finally:
            self._scaling = (1.0, None)

    def level_check(self, row: Row) -> LevelCheck:
        return self.bench.cases[row.case].level.name, row.name

    def at(self, filling: Filling) -> Point:
        return self.at_each([filling])[0]

    def at_each(self, fillings: Sequence[Filling]) -> list[Point]:
        readings = self.bench.sketches([self.space.design(filling) for filling in fillings], self.cases)
        return [Point(filling, self.corrected(each)) for filling, each in zip(fillings, readings, strict=True)]

    def corrected(self, reading: Reading, full: bool = False) -> Reading:
        """Without the rows that the choice of bars meets by itself."""
        values = {
            row: value * self.allowance[row.whole] * (1.0 if full else self.fidelity[row])
            for row, value in reading.values.items()
            if row.name not in STRENGTHS
        }
        factor, only = self._scaling
        for row in values if factor != 1 else ():
            if row.name not in PEAKS and only in (None, self.level_check(row)):
                values[row] *= factor
        return Reading(values, reading.failures)

    def calibrate(self, filling: Filling, full: Reading) -> float:
        """Learn how sketches differ from a full analysis. Returns their largest error in a check that matters."""
        (sketch,) = self.bench.sketches([self.space.design(filling)], self.cases)
        if full.failures or sketch.failures:
            return 0.0
        factors = {row: full.values[row] / value for row, value in sketch.values.items() if value > 1e-9}
        self.fidelity.learn({row: min(max(factor, 0.2), 5.0) for row, factor in factors.items()})
        worst = max(full.usages.values(), default=0.0)
        near = [row for row, value in full.usages.items() if value > 0.9 * worst and row in factors]
        return max((abs(factors[row] - 1) for row in near), default=0.0)

    def watch(self, reading: Reading, priced: bool) -> bool:
        """Add the cases that govern in this corrected reading of all of them. Returns whether there were any."""
        before = self.cases
        wanted = self._ended(reading) if reading.failures else self._governing(reading, priced)
        self.cases = sorted({*before, *wanted})
        return self.cases != before

    def _ended(self, reading: Reading) -> set[int]:
        """One case that ends early, since the peaks of such a reading do not tell which of them governs."""
        ended = [index for index, _ in reading.failures]
        return {max(ended, key=lambda index: (index in self.cases, self.bench.cases[index].properties == "lower"))}

    def _governing(self, reading: Reading, priced: bool) -> set[int]:
        governing: dict[tuple[object, ...], tuple[float, int]] = {}
        for row, value in reading.values.items():
            case = self.bench.cases[row.case]
            kind = (row.name, case.major, case.eccentricity, "" if row.name in PEAKS else case.level.name)
            governing[kind] = max(governing.get(kind, (0.0, 0)), (value, -row.case))
        least = WATCHED * min(1.0, max(reading.usages.values(), default=0.0))
        wanted = set()
        for (name, *_), (value, case_index) in governing.items():
            if (priced and name == PEAKS[0]) or (name not in PEAKS and value >= least):
                wanted.add(-case_index)
        return wanted

    def glance(self, filling: Filling) -> bool:
        """Sketch the cases that are not watched too. Returns whether one of them has come to govern."""
        (reading,) = self.bench.sketches([self.space.design(filling)], range(len(self.bench.cases)))
        return self.watch(self.corrected(reading), priced=False)

    def sway_usages(self, reading: Reading, names: Sequence[str] = SWAYS) -> dict[int, float]:
        """For each open toggle in the reading, the largest of the usages that its sway limit mends."""
        usages: dict[int, float] = {}
        for row, value in reading.values.items():
            if row.name in names and (index := self.space.owner(row)) in self.space.open:
                usages[index] = max(usages.get(index, 0.0), value)
        return usages

    def widened(self, filling: Filling, growth: dict[int, float], groups: Groups | None) -> Filling:
        """With these changes of the sway limits' logarithms, and coefficients that make up for the amplification."""
        groups = groups or apart(filling)
        amounts = self.space.amounts(filling)
        totals = [amounts[list(group)].sum() for group in groups]
        return self.space.with_amounts(self.space.with_sways(filling, growth), groups, totals)

    def unlocked(self, point: Point, groups: Groups | None = None) -> Point:
        """The point with sway limits that are wide enough for its histories to end, if there are such."""
        for _ in range(MOST_WIDENINGS):
            if not point.reading.locked:
                break
            (plain,) = self.bench.sketches([self.space.design(point.filling)], self.cases)
            near = [index for index, usage in self.sway_usages(plain, ["lock_up"]).items() if usage > NEAR_LOCK]
            wider = self.widened(point.filling, dict.fromkeys(near, WIDER), groups)
            if all(wider[index].toggle == point.filling[index].toggle for index in near):
                break
            point = self.at(wider)
        return point

    def standing(self, filling: Filling, groups: Groups | None = None) -> Point:
        """A point from which to search: with wider toggles, and then more damping, until no history ends early."""
        point = self.unlocked(self.at(filling), groups)
        for _ in range(6):
            if not point.reading.failures:
                break
            amounts = self.space.amounts(point.filling)
            more = np.maximum(2 * amounts, amounts[used(point.filling)].mean())
            each = groups or apart(filling)
            heavier = self.space.with_amounts(point.filling, each, [more[list(group)].sum() for group in each])
            point = self.unlocked(self.at(heavier), groups)
        for _ in range(4):
            usages = {} if point.reading.failures else self.sway_usages(point.reading)
            if not (growth := {index: math.log(min(usage, 2.0)) for index, usage in usages.items() if usage > 1.05}):
                break
            point = self.unlocked(self.at(self.widened(point.filling, growth, groups)), groups)
        return point
