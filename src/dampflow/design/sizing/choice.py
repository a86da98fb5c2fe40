"""The discrete choices: which places stay empty, how many dampers each takes, and which share a type.

A mixed-integer programme makes them all at once on the model of the secants. Each place takes one option, a count and a
coefficient from a ladder, and each rung in use is a type.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dampflow.design.sizing.goals import Goal
from dampflow.design.sizing.linearised import LEAST_DAMPER, as_constraints
from dampflow.design.sizing.problem import Point
from dampflow.design.sizing.programme import Programme
from dampflow.design.sizing.secants import BEYOND, Secants
from dampflow.design.sizing.space import Filling, Groups, used
from dampflow.devices.layouts import StoreyDampers, each_coefficient
from dampflow.units import Array

RUNG = 1.14
"""The ratio of neighbouring coefficients on the ladder."""
TRIM = 0.07
"""All amounts may also change together by this share, which stands for the coefficients between the rungs."""
LARGEST_FORCE = 2.5e6
"""A place takes more dampers, if it has the bays, before one is rated above this; N."""
PENALTY = 30.0
"""The share of the cost that a unit of excess counts for."""

Pattern = tuple[tuple[int, ...], int]
"""The count in each slot, and the number of types."""


@dataclass(frozen=True, eq=False)
class Choice:
    filling: Filling
    groups: Groups
    cost: float
    """As the secants foresee it."""
    pattern: Pattern


@dataclass(frozen=True)
class _Option:
    dampers: StoreyDampers
    rung: int
    """−1 for an empty place."""
    amount: float
    cost: float


class Chooser:
    def __init__(self, goal: Goal, secants: Secants, point: Point, most_types: int | None) -> None:
        self._goal = goal
        self._secants = secants
        self._slopes = slopes = secants.slopes
        self._most_types = most_types
        self._filling = slopes.ready(point.filling)
        self._values = secants.values
        self._type_price = goal.prices.type if goal.prices else 0.0
        self._tied = bool(most_types or self._type_price)
        peaks = slopes.peaks(self._values)
        self._unit = sum(goal.cost(self._filling, peaks, only=[index]) for index in used(self._filling))
        ladder = self._ladder()
        self._options = [self._options_of(index, ladder) for index in range(len(self._filling))]

    def _counts(self, index: int) -> range:
        most = self._goal.space.slots[index].count
        return range(1 if self._goal.prices else most, most + 1)

    def _ladder(self) -> Array:
        filled = [self._filling[index] for index in used(self._filling)]
        largest = max(each_coefficient(dampers) for dampers in filled)
        top = (1 + BEYOND) * (max(dampers.coefficient for dampers in filled) if self._goal.prices else largest)
        bottom = largest * (LEAST_DAMPER if self._goal.prices else LEAST_DAMPER / 3)
        steps = np.arange(np.ceil(np.log(bottom / largest) / np.log(RUNG)), np.log(top / largest) / np.log(RUNG))
        return largest * RUNG**steps

    def _options_of(self, index: int, ladder: Array) -> list[_Option]:
        goal = self._goal
        slopes = self._slopes
        options = [_Option(replace(self._filling[index], coefficient=0.0), -1, 0.0, 0.0)]
        for count in () if slopes.barred[index] else self._counts(index):
            placed = goal.space.with_count(index, self._filling[index], count)
            reach = goal.space.reach(placed)
            for rung, coefficient in enumerate(ladder.tolist()):
                amount = count * coefficient * reach
                if amount > self._secants.largest(index):
                    break
                dampers = replace(placed, coefficient=count * coefficient)
                filling = (*self._filling[:index], dampers, *self._filling[index + 1 :])
                foreseen = self._secants.foreseen(index, amount)
                peaks = slopes.peaks(np.maximum(foreseen, 0.3 * self._values))
                if goal.prices and count < self._counts(index)[-1]:
                    (need,) = goal.needs(filling, peaks, [index])
                    beyond = goal.prices.catalogue and goal.prices.fit(need.force, need.stroke, need.room) > 1
                    if beyond or (need.force > LARGEST_FORCE and not goal.prices.catalogue):
                        break
                smooth = not (goal.prices and goal.prices.catalogue)
                cost = goal.cost(filling, peaks, smooth, only=[index]) - self._type_price
                options.append(_Option(dampers, rung, amount, cost))
        return options

    def best(self, tried: Sequence[Pattern]) -> Choice | None:
        """The cheapest choice whose pattern has not been tried."""
        programme = Programme()
        switches = [[programme.switch(option.cost / self._unit) for option in each] for each in self._options]
        for each in switches:
            programme.one_of(each)
        trim = self._require_checks(programme, switches)
        numbers = self._count_types(programme, switches) if self._tied else {}
        for counts, types in tried:
            same = {
                switch: 1.0
                for options, each, count in zip(self._options, switches, counts, strict=True)
                for option, switch in zip(options, each, strict=True)
                if (option.dampers.count if option.amount else 0) == count
            }
            if not self._tied:
                programme.require(same, upper=len(counts) - 1)
            elif types in numbers:
                programme.require(same | {numbers[types]: 1.0}, upper=len(counts))
        programme.require({each[0]: 1.0 for each in switches}, upper=len(switches) - 1)
        if not (solved := programme.solve(gap=0.01)):
            return None
        values, cost = solved
        picked = [options[int(np.argmax(values[each]))] for options, each in zip(self._options, switches, strict=True)]
        members: dict[int, list[int]] = {}
        for index, option in enumerate(picked):
            if option.amount:
                members.setdefault(option.rung if self._tied else index, []).append(index)
        groups = list(members.values())
        # Types that are free to differ start a hair apart, or they would be priced as one.
        totals = [(1 + values[trim] + 1e-7 * group[0]) * sum(picked[i].amount for i in group) for group in groups]
        filling = self._goal.space.with_amounts(tuple(option.dampers for option in picked), groups, totals)
        counts = tuple(option.dampers.count if option.amount else 0 for option in picked)
        return Choice(filling, groups, cost * self._unit, (counts, len(groups)))

    def _require_checks(self, programme: Programme, switches: list[list[int]]) -> int:
        """Returns the variable of the trim."""
        slopes = self._slopes
        size = len(self._filling)
        secants = self._secants
        moves: list[int] = []
        for index, (options, each) in enumerate(zip(self._options, switches, strict=True)):
            pairs = list(zip(options, each, strict=True))
            now = 1 / self._filling[index].count
            factors = {s: (*secants.move(index, option.amount), 1 / option.dampers.count - now) for option, s in pairs}
            moves += [programme.equal_to({s: own[part] for s, own in factors.items()}) for part in range(3)]
        effects = np.stack([secants.linear, secants.square, slopes.matrix[:, 2 * size :]], axis=2)
        peaks = slopes.peaks(self._values)
        larger = tuple(replace(dampers, coefficient=1.01 * dampers.coefficient) for dampers in self._filling)
        marginal = (self._goal.cost(larger, peaks) - self._goal.cost(self._filling, peaks)) / 0.01
        trim = programme.variable(marginal / self._unit, -TRIM, TRIM)
        beyond = programme.variable(PENALTY)
        rows = np.flatnonzero(slopes.present(self._filling) & ~slopes.is_sway)
        elasticity = slopes.matrix[rows, :size] @ secants.amounts
        room, give = as_constraints(self._values[rows], secants.rising[rows])
        for row, elastic, own_room, own_give in zip(rows, elasticity, room, give, strict=True):
            if BEYOND * np.abs(effects[row]).sum() >= own_room:
                terms = dict(zip(moves, effects[row].ravel(), strict=True))
                terms |= {trim: elastic, beyond: -own_give}
                if (owner := slopes.owners[row]) >= 0:  # an empty place has no checks of its own
                    terms[switches[owner][0]] = -10.0
                programme.require(terms, upper=own_room)
        return trim

    def _count_types(self, programme: Programme, switches: list[list[int]]) -> dict[int, int]:
        """Returns the switch that stands for each number of types."""
        users: dict[int, dict[int, list[int]]] = {}
        for index, (options, each) in enumerate(zip(self._options, switches, strict=True)):
            for option, switch in zip(options[1:], each[1:], strict=True):
                users.setdefault(option.rung, {}).setdefault(index, []).append(switch)
        rungs = []
        for by_slot in users.values():
            rung = programme.switch(self._type_price / self._unit)
            rungs.append(rung)
            for own in by_slot.values():
                programme.require(dict.fromkeys(own, 1.0) | {rung: -1.0}, upper=0.0)
            programme.require({switch: 1.0 for own in by_slot.values() for switch in own} | {rung: -1.0}, lower=0.0)
        most = min(self._most_types or len(switches), len(switches))
        numbers = {number: programme.switch() for number in range(1, most + 1)}
        programme.one_of(numbers.values())
        programme.require(dict.fromkeys(rungs, 1.0) | {switch: -n for n, switch in numbers.items()}, 0.0, 0.0)
        return numbers
