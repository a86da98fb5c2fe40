"""The rows of a mode table, sorted into modes and into floors from the ground up."""

import re
from dataclasses import dataclass
from itertools import pairwise

from dampflow.errors import InputError
from dampflow.study.tables.mode_titles import (
    CORNERS,
    is_frequency,
    is_period,
    long_columns,
    name_of,
    period_at,
    wide_columns,
)
from dampflow.study.tables.remarks import without_remarks
from dampflow.study.tables.sheets import NumberReader, Row, Table, is_numeric
from dampflow.study.tables.storey_names import is_ground, is_named_base, numbers_of, without_exponent
from dampflow.study.tables.storey_order import Order, check_storey_count, find_order, ground_up
from dampflow.study.tables.table_notes import note_unused

NOISE = 1e-7
"""A value under this share of the largest is rounding noise."""
_STILL = 1e-3
"""The base may move by this share of the largest value, as rounding and soft supports let it."""
# What marks the rows of a modal case among those of other load cases, by the column that tells it best.
_MODAL_MARKS = {
    "case_type": re.compile(r"(?i)(?!.*hist).*(?:modal|eigen|ritz)"),
    "step_type": re.compile(r"(?i)mode|振型|模态"),
    "case": re.compile(r"(?i).*(?:modal|mode|eigen|ritz|振型|模态)"),
}


@dataclass(frozen=True)
class LongTable:
    """A table with a row for each mode and storey. `modes` holds the rows by the mode's number."""

    table: Table
    columns: dict[str, int]
    units: Row | None
    modes: dict[int, list[Row]]
    order: Order

    def title(self, kind: str) -> str:
        return self.table.titles.text(self.columns[kind])

    def unit(self, kind: str) -> str:
        """As the column's title or the row of units writes it; empty if neither does."""
        stated = re.search(r"[(\[](.*)[)\]]|/(.+)", self.title(kind))
        unit = stated[stated.lastindex or 0] if stated else self.units.text(self.columns[kind]) if self.units else ""
        return unit.strip("()[]- ")

    def largest(self, mode: int, kind: str) -> float:
        """The mode's largest absolute value in a column; 0 if there is no such column."""
        return _largest(self.modes[mode], self.columns[kind], self.order.number) if kind in self.columns else 0.0

    def shapes(self, modes: list[int], kinds: list[str], notes: list[str]) -> dict[int, list[list[float]]]:
        """By mode, each of these columns from the first floor up."""
        indices = [self.columns[kind] for kind in kinds]
        floors = {}
        for mode in modes:
            try:
                floors[mode] = _floors(self.modes[mode], self.order, indices, notes)
            except InputError as error:
                raise InputError(f"mode {mode}: {error}") from None
            self._check_same_floors(floors, modes[0], mode)
        return {mode: [[self.order.number(row, i) for row in rows] for i in indices] for mode, rows in floors.items()}

    def periods(self) -> dict[int, float]:
        """By mode, s. Empty if the table has none."""
        periods = {}
        for mode, rows in self.modes.items() if "period" in self.columns else ():
            index = self.columns["period"]
            title = self.title("period")
            stated = {period_at(row, index, title, self.order.number) for row in rows if row[index] != ""}
            if len(stated) != 1:
                raise InputError(f"mode {mode} must have one value in the column {title!r}, not {len(stated)}")
            periods[mode] = stated.pop()
        return periods

    def _check_same_floors(self, floors: dict[int, list[Row]], first: int, mode: int) -> None:
        if len(floors[mode]) != len(floors[first]):
            raise InputError(f"mode {mode} has {len(floors[mode])} storeys, but mode {first} has {len(floors[first])}")
        for own, other in zip(floors[mode], floors[first], strict=True):
            names = (self.order.name(own), self.order.name(other))
            if len({numbers_of(name) or name.lower() for name in names}) > 1:
                raise InputError(f"row {own.number}: mode {mode} has {names[0]!r} where mode {first} has {names[1]!r}")


def read_long(table: Table, notes: list[str]) -> LongTable:
    columns = long_columns(table.titles)
    values = {columns[kind] for kind in ("x", "y", "shape", "twist") if kind in columns}
    rows = without_remarks(table.rows, notes)
    has_units = (
        bool(rows) and not any(map(is_numeric, rows[0].cells)) and not numbers_of(rows[0].text(columns["storey"]))
    )
    units = rows.pop(0) if has_units else None
    if not rows:
        raise InputError("there are no storeys below the column titles")
    modes: dict[int, list[Row]] = {}
    mode = None
    for row in _of_the_modal_case(rows, columns, notes):
        label = row.text(columns["mode"])
        if label or mode is None:  # an empty cell is merged with the one above
            match = re.fullmatch(r"(?!#DIV)\D*(\d{1,4})(?:[.,]0*)?\D*", without_exponent(label))
            if match is None:
                raise InputError(f"row {row.number}: {label!r} is not a mode's number; export the modal case only")
            mode = int(match[1])
        modes.setdefault(mode, []).append(row)
    order = find_order(table, rows, values, NumberReader(table))
    return LongTable(table, columns, units, dict(sorted(modes.items())), order)


def read_wide(table: Table, notes: list[str]) -> tuple[dict[int, list[float]], dict[int, float]]:
    """The shapes and the periods (s) of a table with a column for each mode, by the mode's number."""
    number = NumberReader(table)
    columns = dict(sorted(wide_columns(table.titles)))
    if len(columns) < len(wide_columns(table.titles)):
        raise InputError(f"row {table.titles.number} names a mode twice; keep one direction")
    rows = []
    periods: dict[int, float] = {}
    for row in without_remarks(table.rows, notes):
        label = next((cell for cell in row.cells if isinstance(cell, str) and is_period(cell)), None)
        if label is None:
            rows.append(row)
        elif not periods or not is_frequency(label):
            periods = {mode: period_at(row, index, label, number) for mode, index in columns.items()}
    if not rows:
        raise InputError("there are no storeys below the column titles")
    corner = next((i for i in range(len(table.titles.cells)) if name_of(table.titles.text(i)) in CORNERS), None)
    if corner is not None and not periods and all(is_numeric(row[corner]) for row in rows):
        raise InputError("the rows could be modes or storeys; give one row a storey, under the title storey")

    indices = list(columns.values())
    order = find_order(table, rows, set(indices), number)
    if not order.is_stated and 1 in columns and _sways_less_and_less(rows, columns[1], number):
        notes.append("there is no storey column, and mode 1 falls from row to row, so the first row is the roof")
        rows = rows[::-1]
    else:
        rows = _floors(rows, order, indices, notes)
    if order.names is None and len(rows) > 1 and not any(number(rows[0], index) for index in indices):
        notes.append(f"row {rows[0].number} is all zeros and was left out as the base")
        rows = rows[1:]
    note_unused(table.titles, {*indices, order.names, order.elevations}, notes)
    return {mode: [number(row, index) for row in rows] for mode, index in columns.items()}, periods


def _sways_less_and_less(rows: list[Row], column: int, number: NumberReader) -> bool:
    sways = [abs(number(row, column)) for row in rows]
    return sways[0] > sways[-1] and all(upper >= lower for upper, lower in pairwise(sways))


def _of_the_modal_case(rows: list[Row], columns: dict[str, int], notes: list[str]) -> list[Row]:
    """ETABS lists the modes among the displacements of all other load cases."""
    for kind, mark in _MODAL_MARKS.items():
        if kind in columns and any(mark.match(row.text(columns[kind])) for row in rows):
            modal = []
            label = ""
            for row in rows:
                merged = kind == "case" and not row.text(columns[kind])
                label = label if merged else row.text(columns[kind])
                modal += [row] if mark.match(label) else []
            if len(modal) < len(rows):
                notes.append(f"{len(rows) - len(modal)} rows of other load cases were left out")
            return modal
    if "case_type" in columns:
        raise InputError("the table holds no modal case; export the displacements of the modal case")
    return rows


def _floors(rows: list[Row], order: Order, values: list[int], notes: list[str]) -> list[Row]:
    """The rows from the first floor up, without the base, which must stand still."""
    check_storey_count(len(rows) - 1)
    has_basement = order.basements(rows) > 0
    floors = []
    for row in rows:
        name = order.name(row)
        if not (is_named_base(name) or (is_ground(name) and not has_basement)):
            floors.append(row)
        elif _moves(row, rows, values, order.number):
            if is_named_base(name):
                raise InputError(f"row {row.number}: the base moves; give the shapes relative to the base")
            floors.append(row)
    if not floors:
        raise InputError("there are no storeys above the base")
    return ground_up(floors, order, notes)


def _moves(row: Row, rows: list[Row], values: list[int], number: NumberReader) -> bool:
    largest = {index: _largest(rows, index, number) for index in values}
    noise = NOISE * max(largest.values())
    return any(row[i] != "" and abs(number(row, i)) > max(_STILL * largest[i], noise) for i in values)


def _largest(rows: list[Row], column: int, number: NumberReader) -> float:
    return max((abs(number(row, column)) for row in rows if row[column] != ""), default=0.0)
