"""A sparse LDLᵀ factorisation whose pattern is worked out once.

Minimum-degree ordering eliminates each member's inner freedoms first, which condenses them, and leaves a
narrow band of joints. The kernels then follow flat index lists and search for nothing.
"""

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dampflow.compiled import kernel, routine
from dampflow.dynamics.nonlinear.state import Row
from dampflow.structures.mesh import FIXED
from dampflow.units import Array

INDEX = np.uint32  # unsigned, so that compiled indexing has no branch for negative values


class Matrix(NamedTuple):
    """Column j holds values[starts[j]:starts[j + 1]], its diagonal first. The last value is a dump."""

    values: Array
    starts: np.ndarray
    rows: np.ndarray
    targets: np.ndarray
    """The value that each multiply-subtract of the factorisation changes, in order."""


class Pattern:
    """The elimination order and storage for equations that are coupled within each of `groups`."""

    def __init__(self, equations: int, groups: Iterable[Sequence[int]]) -> None:
        self.size = equations
        order, reach = _minimum_degree(equations, groups)
        self._place = np.empty(equations + 1, dtype=np.int64)
        self._place[[*order, FIXED]] = np.arange(equations + 1)
        columns = [np.sort(self._place[[dof, *others]]) for dof, others in zip(order, reach, strict=True)]
        starts = np.cumsum([0, *map(len, columns)])
        rows = np.concatenate(columns)
        self._keys = np.repeat(np.arange(equations), np.diff(starts)) * (equations + 1) + rows
        pairs = {size: np.triu_indices(size - 1) for size in set(map(len, columns))}
        updates = [
            column[1:][pairs[len(column)][0]] * (equations + 1) + column[1:][pairs[len(column)][1]]
            for column in columns
        ]
        targets = np.searchsorted(self._keys, np.concatenate(updates))
        self.matrix = Matrix(np.zeros(len(rows) + 1), starts.astype(INDEX), rows.astype(INDEX), targets.astype(INDEX))

    def places(self, dofs: np.ndarray | Sequence[int]) -> np.ndarray:
        """Where equations stand in the solver's vectors. FIXED goes to a spare last place, which stays zero."""
        return self._place[np.asarray(dofs, dtype=int)]

    def slots(self, dofs: np.ndarray) -> np.ndarray:
        """For each row of `dofs`, where the upper triangle of its element matrix goes, row by row."""
        places = self.places(dofs)
        return self.slots_at(*(places[:, index] for index in np.triu_indices(places.shape[1])))

    def slots_at(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Where the entries that couple these places go."""
        low = np.minimum(first, second)
        high = np.maximum(first, second)
        return np.where(high == self.size, len(self._keys), np.searchsorted(self._keys, low * (self.size + 1) + high))


def _minimum_degree(equations: int, groups: Iterable[Sequence[int]]) -> tuple[list[int], list[set[int]]]:
    neighbours: list[set[int]] = [set() for _ in range(equations)]
    for group in groups:
        free = set(group) - {FIXED}
        for dof in free:
            neighbours[dof] |= free - {dof}
    heap = sorted((len(others), dof) for dof, others in enumerate(neighbours))
    order: dict[int, None] = {}
    while heap:
        degree, dof = heapq.heappop(heap)
        if dof in order or degree != len(neighbours[dof]):
            continue
        order[dof] = None
        for other in neighbours[dof]:
            neighbours[other] |= neighbours[dof]
            neighbours[other] -= {other, dof}
            heapq.heappush(heap, (len(neighbours[other]), other))
    return list(order), [neighbours[dof] for dof in order]


@routine
def add_outer(values: Array, element: Row, stiffness: float) -> None:
    """Add stiffness · g gᵀ, for an element with a `gradient` g on the first `count` of its `dofs`."""
    entry = 0
    for i in range(element.count):
        row = stiffness * element.gradient[i]
        for j in range(i, element.count):
            values[element.slots[entry + j]] += row * element.gradient[j]
        entry += len(element.dofs) - 1 - i


@routine
def factorise(matrix: Matrix) -> bool:
    """Replace the values by L and 1/D. Returns whether the matrix is positive definite."""
    values = matrix.values
    starts = matrix.starts
    targets = matrix.targets
    one = np.uint64(1)
    done = np.uint64(0)
    positive = True
    for column in range(len(starts) - 1):
        start, end = np.uint64(starts[column]), np.uint64(starts[column + 1])
        positive &= values[start] > 0
        inverse = 1.0 / values[start]
        values[start] = inverse
        for first in range(start + one, end):
            multiplier = values[first] * inverse
            for second in range(first, end):
                values[targets[done]] -= multiplier * values[second]
                done += one
            values[first] = multiplier
    return positive


@kernel
def eliminate(matrix: Matrix, vector: Array) -> float:
    """The first half of solving Ax = b in place. Returns Σ|yᵢ²/Dᵢ|, the work b·x if A is positive definite."""
    values = matrix.values
    starts = matrix.starts
    rows = matrix.rows
    size = len(starts) - 1
    one = np.uint64(1)
    work = 0.0
    for column in range(size):
        load = vector[column]
        start = np.uint64(starts[column])
        for entry in range(start + one, np.uint64(starts[column + 1])):
            vector[rows[entry]] -= values[entry] * load
        vector[column] = load * values[start]
        work += abs(load * load * values[start])
    return work


@routine
def substitute(matrix: Matrix, vector: Array) -> None:
    """The second half, which leaves x. A converged step does without it."""
    values = matrix.values
    starts = matrix.starts
    rows = matrix.rows
    size = len(starts) - 1
    one = np.uint64(1)
    for back in range(size):
        column = np.uint64(size - 1 - back)
        total = vector[column]
        for entry in range(np.uint64(starts[column]) + one, np.uint64(starts[column + one])):
            total -= values[entry] * vector[rows[entry]]
        vector[column] = total
    vector[size] = 0.0
