"""The search for the subset of a pool whose mean is best: by trying all, or by greedy picks and swaps."""

import math
import random
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from dampflow.units import Array

Indices = NDArray[np.intp]

EXHAUSTIVE_WORK = 50_000_000
"""Every subset is tried while subsets × members × features stays below this."""
SWAP_WORK = 400_000_000
"""No new start is made once this many features of trial sets have been scored."""
STARTS = 30
STARTS_WHILE_FAILING = 100
FAILING = 1000.0
"""The cost of a set that breaks a rule is at least this, and that of any other set is less."""


@dataclass(frozen=True, eq=False)
class Quota:
    """At most `most` members of a set may share a group, such as an event."""

    groups: Indices
    most: int

    def allows(self, members: Sequence[int]) -> NDArray[np.bool_]:
        """Which of the pool could join these members."""
        used = np.bincount(self.groups[list(members)], minlength=len(self.groups))
        return used[self.groups] < self.most

    def holds(self, sets: Indices) -> NDArray[np.bool_]:
        """Which of these sets, (sets, members), are within the quota."""
        groups = np.sort(self.groups[sets], axis=1)
        return (groups[:, self.most :] != groups[:, : -self.most]).all(axis=1)


def every_set(pool: int, count: int) -> Indices:
    """(sets, members): all the ways to take `count` of `pool`."""
    return np.fromiter(chain.from_iterable(combinations(range(pool), count)), dtype=np.intp).reshape(-1, count)


def _augment(members: list[int], first: Quota, second: Quota) -> list[int] | None:
    """A set with one more member within both quotas, by a chain of exchanges; None if there is none."""
    free_first = first.allows(members)
    free_second = second.allows(members)
    outside = np.ones(len(free_first), dtype=bool)
    outside[members] = False
    queue = deque([int(index)] for index in np.flatnonzero(outside & free_first))
    outside &= ~free_first
    unmoved = set(members)
    while queue:
        path = queue.popleft()
        if free_second[path[-1]]:
            return sorted(set(members) ^ set(path))
        for leaving in sorted(each for each in unmoved if second.groups[each] == second.groups[path[-1]]):
            unmoved.remove(leaving)
            joining = np.flatnonzero(outside & (first.groups == first.groups[leaving]))
            outside[joining] = False
            queue.extend([*path, leaving, int(index)] for index in joining)
    return None


def fill(members: list[int], count: int, quotas: tuple[Quota, Quota]) -> list[int]:
    """Grow a set to `count` members, or to the most that the quotas allow."""
    while len(members) < count and (larger := _augment(members, *quotas)) is not None:
        members = larger
    return members


@dataclass(eq=False)
class SetSearch:
    """Finds `count` rows of `features` whose mean has a low cost. Ties go to the earlier row."""

    features: Array
    """(pool, features)."""
    cost: Callable[[Array], Array]
    """From the means of several sets, (sets, features), to the cost of each."""
    count: int
    quotas: tuple[Quota, Quota]
    work: int = 0

    def best(self) -> list[int]:
        """The quotas must allow a set of `count`; `fill` tells whether they do."""
        pool, width = self.features.shape
        if math.comb(pool, self.count) * self.count * max(width, self.count) <= EXHAUSTIVE_WORK:
            return self.exhaustive()
        return self.by_swaps()

    def exhaustive(self) -> list[int]:
        sets = every_set(len(self.features), self.count)
        for quota in self.quotas:
            sets = sets[quota.holds(sets)]
        batches = np.array_split(sets, len(sets) // 500 + 1)
        costs = np.concatenate([self.cost(self.features[batch].mean(axis=1)) for batch in batches])
        return sets[costs.argmin()].tolist()

    def by_swaps(self) -> list[int]:
        """The best of several searches, begun from each of the best single rows and from scattered ones."""
        best: list[int] = []
        lowest = math.inf
        for start, seed in enumerate(np.argsort(self.cost(self.features), kind="stable")):
            if start >= (STARTS if lowest < FAILING else STARTS_WHILE_FAILING) or self.work > SWAP_WORK:
                break
            for beginning in ([int(seed)], self._scattered(start)):
                members, cost = self.improve(self.greedy(beginning))
                if cost < lowest:
                    best = members
                    lowest = cost
        return sorted(best)

    def _scattered(self, start: int) -> list[int]:
        """All but one member of a set, drawn within the quotas by a fixed pseudo-random sequence."""
        draw = random.Random(start).random
        members: list[int] = []
        for _ in range(self.count - 1):
            row = int(draw() * len(self.features))
            if row not in members and all(quota.allows(members)[row] for quota in self.quotas):
                members.append(row)
        return members

    def greedy(self, members: list[int]) -> list[int]:
        """Grow a set to `count`, each time with the row that gives the best mean."""
        members = list(members)
        while len(members) < self.count:
            costs = self.costs_of_joining(members)
            if np.isinf(costs.min()):
                return fill(members, self.count, self.quotas)
            members.append(int(costs.argmin()))
        return members

    def improve(self, members: list[int]) -> tuple[list[int], float]:
        """Swap one member at a time until no swap lowers the cost. Returns the set and its cost."""
        members = list(members)
        place = settled = 0
        cost = math.inf
        while settled < self.count:
            costs = self.costs_of_joining(members[:place] + members[place + 1 :])
            settled += 1
            if costs.min() < costs[members[place]] * (1 - 1e-12):
                members[place] = int(costs.argmin())
                settled = 1
            cost = float(costs[members[place]])
            place = (place + 1) % self.count
        return members, cost

    def costs_of_joining(self, members: list[int]) -> Array:
        """The cost of the set with each row added; infinite for a row that cannot join."""
        self.work += self.features.size
        means = self.features + self.features[members].sum(axis=0)
        means /= len(members) + 1
        costs = self.cost(means)
        costs[members] = np.inf
        for quota in self.quotas:
            costs[~quota.allows(members)] = np.inf
        return costs
