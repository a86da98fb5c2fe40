"""Linear maps between the fields of elements. Each adds to its targets, so its adjoint is its transpose."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dampflow.compiled import routine
from dampflow.dynamics.simd import load, splat_at, store
from dampflow.units import Array

GROUP = 6
"""How many targets are summed at once. They fill the vector registers of a processor without AVX-512."""


class Link(NamedTuple):
    """rows[targets] += matrix @ rows[sources]."""

    targets: np.ndarray
    matrix: Array
    sources: np.ndarray

    def transposed(self) -> "Link":
        return Link(self.sources, self.matrix.T, self.targets)


class Maps(NamedTuple):
    """Groups of targets, each with only the sources that it needs."""

    targets: np.ndarray
    """(groups, GROUP)."""
    ends: np.ndarray
    """Where each group's sources start, and then where the last one's end."""
    sources: np.ndarray
    weights: np.ndarray
    """(sources, GROUP)."""


def pack_maps(maps: Sequence[Sequence[Link]], spare: int) -> tuple[Maps, list[int]]:
    """The maps, and where each one's groups start and the last one's end. The row `spare` fills groups up."""
    groups = [[_groups(link, spare) for link in links] for links in maps]
    bounds = np.cumsum([0, *(sum(len(each[0]) for each in links) for links in groups)])
    parts = zip(*(each for links in groups for each in links), strict=True)
    targets, counts, sources, weights = (np.concatenate(each) for each in parts)
    ends = np.append(0, np.cumsum(counts))
    indices = (np.ascontiguousarray(each, np.uint32) for each in (targets, ends, sources))
    return Maps(next(indices), next(indices), next(indices), weights), bounds.tolist()


def _groups(link: Link, spare: int) -> tuple[np.ndarray, ...]:
    used = link.matrix != 0
    rows = np.flatnonzero(used.any(axis=1))
    if len(rows):
        rows = rows[np.argsort(used[rows].argmax(axis=1), kind="stable")]  # neighbours then share their sources
    count = -(-len(rows) // GROUP)
    targets = np.full(count * GROUP, spare)
    targets[: len(rows)] = link.targets[rows]
    matrix = np.zeros((count * GROUP, len(link.sources)), np.float32)
    matrix[: len(rows)] = link.matrix[rows]
    blocks = matrix.reshape(count, GROUP, len(link.sources))
    needed = blocks.any(axis=1)
    group, source = np.nonzero(needed)
    return targets.reshape(count, GROUP), needed.sum(axis=1), link.sources[source], blocks[group, :, source]


@routine
def apply_map(maps: Maps, first: int, last: int, rows: np.ndarray) -> None:
    """The change is summed before it is added, so that a running total is rounded once a step."""
    weights = maps.weights
    for group in range(first, last):
        targets = maps.targets[group]
        start = maps.ends[group]
        source = load(rows, maps.sources[start], 0)
        a = b = c = d = e = f = source - source
        for entry in range(start, maps.ends[group + 1]):
            source = load(rows, maps.sources[entry], 0)
            a = a + splat_at(weights, entry, 0) * source
            b = b + splat_at(weights, entry, 1) * source
            c = c + splat_at(weights, entry, 2) * source
            d = d + splat_at(weights, entry, 3) * source
            e = e + splat_at(weights, entry, 4) * source
            f = f + splat_at(weights, entry, 5) * source
        store(rows, targets[0], 0, load(rows, targets[0], 0) + a)
        store(rows, targets[1], 0, load(rows, targets[1], 0) + b)
        store(rows, targets[2], 0, load(rows, targets[2], 0) + c)
        store(rows, targets[3], 0, load(rows, targets[3], 0) + d)
        store(rows, targets[4], 0, load(rows, targets[4], 0) + e)
        store(rows, targets[5], 0, load(rows, targets[5], 0) + f)


class Columns(NamedTuple):
    """A map that is applied one source at a time: what each hinge's turn adds to."""

    ends: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    """(targets, 1)."""


def pack_columns(links: Sequence[Link]) -> Columns:
    """The links all have the same sources."""
    matrix = np.vstack([link.matrix for link in links]).T
    targets = np.concatenate([link.targets for link in links])
    used = matrix != 0
    ends = np.append(0, np.cumsum(used.sum(axis=1))).astype(np.uint32)
    return Columns(ends, targets[np.nonzero(used)[1]].astype(np.uint32), matrix[used].astype(np.float32).reshape(-1, 1))


@routine
def apply_column(columns: Columns, column: int, source: int, rows: np.ndarray) -> None:
    value = load(rows, source, 0)
    for entry in range(columns.ends[column], columns.ends[column + 1]):
        target = columns.targets[entry]
        store(rows, target, 0, load(rows, target, 0) + splat_at(columns.weights, entry, 0) * value)


@routine
def apply_column_backwards(columns: Columns, column: int, source: int, rows: np.ndarray) -> None:
    total = load(rows, source, 0)
    for entry in range(columns.ends[column], columns.ends[column + 1]):
        total = total + splat_at(columns.weights, entry, 0) * load(rows, columns.targets[entry], 0)
    store(rows, source, 0, total)
