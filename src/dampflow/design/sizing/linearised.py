"""The linear programme of one step: the least cost within a trust region, with the checks made linear."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from dampflow.design.sizing.goals import Goal
from dampflow.design.sizing.problem import Point
from dampflow.design.sizing.slopes import Slopes, scales
from dampflow.design.sizing.space import Filling, Groups, apart, used
from dampflow.devices.layouts import each_coefficient
from dampflow.units import Array

PENALTY = 1e3
"""The share of the cost that a unit of excess counts for, so that meeting the checks comes first."""
LEAST_DAMPER = 0.11
"""The least coefficient of a damper that is ordered, over the largest."""
SLIGHT = 0.01
"""An amount under this share of the largest is dropped."""


@dataclass(frozen=True, eq=False)
class Step:
    change: Array
    """Of each variable, in its scale."""
    cost: float
    """The change of the cost, as a share of it."""
    excess: Array
    """What is left: of the checks in general, and of those that a sway limit mends."""
    multipliers: Array
    """By row: the share of the cost that a unit of its excess saves."""


def excess(usage: Array | float) -> Array:
    """How far a usage lies beyond 1. It is linear in the capacity, which damping raises about linearly."""
    return 1 - 1 / np.maximum(usage, 1.0)


def as_constraints(usages: Array, rising: np.ndarray) -> tuple[Array, Array]:
    """`room` and `give`, such that a check holds with an excess e while its change is at most room + give·e.

    A usage that damping lowers is taken as the inverse of a linear function, and one that it raises as linear.
    """
    inverse = ~rising | (usages > 1)
    usages = np.maximum(usages, 0.05)
    return np.where(inverse, usages * (1 - usages), 1 - usages), np.where(inverse, usages**2, 1.0)


class Linearised:
    """The variables are each group's total amount, and then the logarithm of each free sway limit."""

    def __init__(self, goal: Goal, slopes: Slopes, point: Point, groups: Groups | None) -> None:
        """Without `groups` each slot is on its own, and may be filled or emptied."""
        space = goal.space
        self._space = space
        self._slopes = slopes
        self._filling = slopes.ready(point.filling)
        self._free = groups is None
        self._groups = groups or apart(point.filling)
        self.toggles = [index for index in space.open if point.filling[index].coefficient]
        amounts = space.amounts(point.filling)
        self._totals = np.array([amounts[list(group)].sum() for group in self._groups])
        self._scales = scales(self._totals) if self._free else self._totals
        self.values = slopes.values(point)
        self.rows = np.flatnonzero(slopes.present(point.filling))
        self.lower, self.upper = self._bounds(bool(goal.prices))

        # Each variable's effect on the coordinates and on the cost comes from a small move, with no analysis.
        origin = space.coordinates(self._filling)
        self.cost = goal.cost(self._filling, slopes.peaks(self.values))
        moves = np.zeros((len(origin), len(self.lower)))
        self.gradient = np.zeros(len(self.lower))
        for variable in range(len(self.lower)):
            moved, size = self._nudged(variable)
            if size:
                moves[:, variable] = (space.coordinates(moved) - origin) / size
                peaks = slopes.peaks(self.values + size * slopes.matrix @ moves[:, variable])
                self.gradient[variable] = (goal.cost(moved, peaks) / self.cost - 1) / size
        self.matrix = slopes.matrix[self.rows] @ moves
        self.elasticity = slopes.matrix[self.rows, : len(amounts)] @ amounts
        """The change of each usage with the logarithm of the total amount."""

    def _nudged(self, variable: int) -> tuple[Filling, float]:
        groups = len(self._groups)
        if variable < groups:
            total = self._totals[variable] + 1e-3 * self._scales[variable]
            return self._space.with_amounts(self._filling, [self._groups[variable]], [total]), 1e-3
        index = self.toggles[variable - groups]
        wider = self._space.with_sways(self._filling, {index: 0.05 if self.upper[variable] > 0.05 else -0.05})
        own = next(position for position, group in enumerate(self._groups) if index in group)
        moved = self._space.with_amounts(wider, [self._groups[own]], [self._totals[own]])
        before = self._filling[index].toggle
        after = moved[index].toggle
        assert before and after
        return moved, float(np.log(after.sway_limit / before.sway_limit))

    def _bounds(self, ordered: bool) -> tuple[Array, Array]:
        lower = -self._totals / self._scales
        reach = [
            sum(self._filling[at].count * self._space.reach(self._filling[at]) for at in each) for each in self._groups
        ]
        largest = np.multiply(reach, [self._space.largest(self._filling, group) for group in self._groups])
        upper = np.maximum(largest - self._totals, 0.0) / self._scales
        if self._free:
            upper[self._slopes.barred & (self._totals == 0)] = 0.0
        else:
            sizes = np.array([each_coefficient(self._filling[group[0]]) for group in self._groups])
            least = (LEAST_DAMPER if ordered else SLIGHT) * sizes.max()
            lower = np.clip(least / sizes - 1, -0.6, 0.0)
        rooms = np.array([self._space.sway_room(self._filling[index]) for index in self.toggles]).reshape(-1, 2)
        return np.concatenate([lower, rooms[:, 0]]), np.concatenate([upper, rooms[:, 1]])

    def excess(self, point: Point) -> Array:
        """The two kinds, as in `Step`."""
        usages = np.where(self._slopes.present(point.filling), self._slopes.values(point), 0.0)
        sway = self._slopes.is_sway
        return excess(np.array([usages[~sway].max(initial=0.0), usages[sway].max(initial=0.0)]))

    def solve(self, radius: Array | float, usages: Array | None = None) -> Step:
        """The best step of at most `radius` in each variable. `usages` replaces those of the present rows."""
        usages = self.values[self.rows] if usages is None else usages
        room, give = as_constraints(usages, self.elasticity > 0)
        sway = self._slopes.is_sway[self.rows]
        radius = np.broadcast_to(radius, self.lower.shape).copy()
        radius[len(self._groups) :] = np.maximum(radius[len(self._groups) :] / 2, 0.03)
        near = np.abs(self.matrix) @ radius >= room  # the others cannot bind
        matrix = np.column_stack([self.matrix / give[:, None], -1.0 * ~sway, -1.0 * sway])
        bounds = [*zip(np.maximum(self.lower, -radius), np.minimum(self.upper, radius), strict=True), *[(0, None)] * 2]
        costs = np.concatenate([self.gradient, [PENALTY, 3 * PENALTY]])
        result = linprog(costs, matrix[near], (room / give)[near], bounds=bounds, method="highs-ds")
        multipliers = np.zeros(len(self.rows))
        if result.x is None:  # the solver lost its way in badly scaled slopes, so stay
            return Step(np.zeros(len(radius)), 0.0, np.zeros(2), multipliers)
        multipliers[near] = -result.ineqlin.marginals
        return Step(result.x[:-2], float(self.gradient @ result.x[:-2]), result.x[-2:], multipliers)

    def weights(self, step: Step) -> Array:
        """The share of the cost that a unit of each kind of excess saves."""
        sway = self._slopes.is_sway[self.rows]
        return np.array([step.multipliers[~sway].sum(), step.multipliers[sway].sum()])

    def moved(self, step: Step) -> Filling:
        count = len(self._groups)
        totals = self._totals + step.change[:count] * self._scales
        if self._free:
            totals[totals < 1e-6 * self._totals.max()] = 0.0
        wider = self._space.with_sways(self._filling, dict(zip(self.toggles, step.change[count:], strict=True)))
        filling = self._space.with_amounts(wider, self._groups, totals)
        return filling if used(filling) else self._space.with_amounts(wider, self._groups, self._totals / 4)

    def corrected(self, step: Step, trial: Point) -> Array:
        """The usages from which the model would have foreseen the `trial` that `step` led to."""
        usages = self.values[self.rows]
        found = np.maximum(self._slopes.values(trial)[self.rows], 1e-6)
        change = self.matrix @ step.change
        inverse = (self.elasticity <= 0) | (usages > 1)
        by_inverse = 1 / np.maximum(1 / found + change / np.maximum(usages, 0.05) ** 2, 0.5 / np.maximum(usages, found))
        shifted = np.where(inverse, by_inverse, found - change)
        return np.where(self._slopes.present(trial.filling)[self.rows], shifted, usages)
