"""Gives every field of every element its place in the kernels' tables, and puts the stages of a step in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dampflow.dynamics.batch.emission import taped
from dampflow.dynamics.batch.formulas import Law, constants, states
from dampflow.dynamics.batch.kernels import LAWS, MAP, STAGE, TURNING, Program
from dampflow.dynamics.batch.maps import Link, pack_columns, pack_maps
from dampflow.dynamics.simd import LANES, aligned_zeros


@dataclass(frozen=True)
class Elements:
    """Some of one kind, side by side."""

    kind: type
    count: int
    row: int
    number: int

    def __getitem__(self, name: str) -> np.ndarray:
        """The row of this field in each of them."""
        return self._rows[name]

    @cached_property
    def _rows(self) -> dict[str, np.ndarray]:
        names = states(self.kind)
        rows = self.row + np.arange(self.count * len(names)).reshape(self.count, len(names))
        return dict(zip(names, rows.T, strict=True))


@dataclass(frozen=True, eq=False)
class Stage:
    """A law on some elements, or else a map."""

    law: Law | None = None
    elements: Elements | None = None
    links: Sequence[Link] = ()
    sampled: bool = False


class Layout:
    """The whole building's own element must be added first."""

    def __init__(self) -> None:
        self._starts: list[np.ndarray] = []
        self._numbers: list[np.ndarray] = []

    def add(self, kind: type, count: int, fields: Mapping[str, ArrayLike]) -> Elements:
        """`fields` holds every constant, and the states that do not start at zero."""
        elements = Elements(kind, count, sum(map(len, self._starts)), sum(map(len, self._numbers)))
        starts = np.zeros((count, len(states(kind))), np.float32)
        numbers = np.zeros((count, len(constants(kind))), np.float32)
        for index, name in enumerate(constants(kind) if count else ()):
            numbers[:, index] = fields[name]
        for name in fields.keys() - constants(kind):
            starts[:, states(kind).index(name)] = fields[name]
        self._starts.append(starts.ravel())
        self._numbers.append(numbers.ravel())
        return elements

    @property
    def blank(self) -> int:
        """A row that stays at zero. The one after it takes what is thrown away."""
        return sum(map(len, self._starts))

    def at_rest(self) -> np.ndarray:
        """(rows, lanes)."""
        rows = aligned_zeros(self.blank + 2, LANES, np.float32)
        rows[: self.blank] = np.concatenate(self._starts)[:, None]
        return rows

    def program(self, stages: Sequence[Stage], turning: Sequence[Link], stride: int, backwards: bool) -> Program:
        """`turning` leads from the hinges' turns."""
        links = [[link.transposed() if backwards else link for link in stage.links] for stage in stages]
        maps, bounds = pack_maps(links, self.blank + 1)
        table = []
        mark = 0
        for stage, first, last in zip(stages, bounds, bounds[1:], strict=False):
            if stage.law and (own := stage.elements) and own.count:
                mark += own.count * (LAWS.index(stage.law) < TURNING)
                table.append((LAWS.index(stage.law), 0, own.count, own.row, own.number, mark, stage.sampled))
                mark += own.count * len(taped(stage.law))
            elif last > first:
                table.append((MAP, first, last, 0, 0, 0, stage.sampled))
        numbers = np.concatenate(self._numbers)
        return Program(np.array(table, STAGE), numbers, maps, pack_columns(turning), stride, mark)
