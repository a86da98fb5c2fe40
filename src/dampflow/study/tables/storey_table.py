"""A building's storey heights, masses, stiffnesses and strengths from a CSV or XLSX table."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from dampflow.errors import InputError
from dampflow.study.keys.storey_models import CENTRES
from dampflow.study.tables.remarks import without_remarks
from dampflow.study.tables.sheets import NumberReader, Row, Table, is_numeric, read_table
from dampflow.study.tables.storey_names import is_ground, is_named_base, is_storey_title, numbers_of
from dampflow.study.tables.storey_order import Order, find_order, ground_up
from dampflow.study.tables.storey_titles import Column, find_columns, has_units_row
from dampflow.study.tables.storey_units import column_sizes
from dampflow.study.tables.table_notes import Doubt, note_unused

PLANAR = ("height", "mass", "stiffness", "yield_shear")

_MASS_PARTS = ("dead_mass", "live_mass", "added_mass")
_SAME_MASS = 0.005
"""How far the masses along X and along Y may differ and still be one mass."""


@dataclass(frozen=True)
class StoreyTable:
    """Values in SI from the ground up, by the names that were asked for.

    `notes` tells the user what was left out or assumed. `basements` counts the storeys that are named as such.
    """

    columns: dict[str, tuple[float, ...]]
    notes: tuple[str, ...]
    basements: int = 0


def read_storey_table(
    path: Path,
    sheet: str | None = None,
    units: dict[str, str] | None = None,
    wanted: Collection[str] = PLANAR,
    direction: str | None = None,
) -> StoreyTable:
    """Read those of the `wanted` quantities that the table has. A name such as stiffness_x asks for one axis.

    `units` gives, by quantity, the unit of each column whose title has none. `direction` is the axis of a planar
    building, for a table that has both.
    """
    try:
        table = read_table(path, sheet, _score, "storey, height (m), mass (t), stiffness (kN/m)")
        return _read(table, units or {}, wanted, direction)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _score(table: Table) -> int:
    known = len({(column.quantity, column.axis) for column in find_columns(table)})
    return known and known + any(is_storey_title(str(cell)) for cell in table.titles.cells)


def _read(table: Table, units: dict[str, str], wanted: Collection[str], direction: str | None) -> StoreyTable:
    notes: list[str] = []
    rows = without_remarks(table.rows[has_units_row(table) :], notes)
    if not rows:
        raise InputError("there are no storeys below the column titles")
    known = find_columns(table)
    chosen = _choose(known, wanted, direction, rows, notes)
    used = [column for columns in chosen.values() for column in columns]
    sizes = column_sizes({column.index: (column.title, column.quantity, column.unit) for column in used}, units)

    number = NumberReader(table)
    order = find_order(table, rows, {column.index for column in known}, number)
    rows = ground_up(_without_base(rows, order, used, notes), order, notes)
    note_unused(table.titles, {*sizes, order.names, order.elevations}, notes)

    values = {name: _values(name, columns, sizes, rows, number) for name, columns in chosen.items()}
    _refuse_elevations(values.get("height", ()))
    if not order.is_stated:
        _refuse_upside_down(values.get("stiffness") or values.get("stiffness_x", ()))
    return StoreyTable(values, tuple(notes), order.basements(rows))


def _choose(
    known: list[Column], wanted: Collection[str], direction: str | None, rows: list[Row], notes: list[str]
) -> dict[str, list[Column]]:
    """The columns for each wanted name. Only the mass may have several: its parts, or its values along X and Y."""
    chosen = {}
    for name in wanted:
        quantity, axis = (name[:-2], name[-1]) if name.endswith(("_x", "_y")) else (name, None)
        columns = [column for column in known if column.quantity == quantity]
        if quantity == "stiffness_centre":  # ETABS leaves it empty unless it is asked to compute it
            columns = [column for column in columns if any(row[column.index] != "" for row in rows)]
        if axis:
            columns = [column for column in columns if column.axis == axis]
        elif direction and (name != "mass" or any(column.axis == direction for column in columns)):
            columns = [column for column in columns if column.axis in ("", direction)]
        if name == "mass":
            columns = columns or _in_place_of_mass(known, notes)
        _refuse_rivals(name, columns)
        if columns:
            chosen[name] = columns
    if not chosen:
        titles = ", ".join(column.title for column in known)
        raise InputError(f"this kind of building takes none of the columns {titles}")
    planar = [columns[0] for name, columns in chosen.items() if name != "mass" and not name.endswith(("_x", "_y"))]
    if len({column.axis for column in planar} - {""}) > 1:
        titles = " and ".join(repr(column.title) for column in planar if column.axis)
        raise InputError(f"the columns {titles} are of different directions; keep those of one")
    return chosen


def _in_place_of_mass(known: list[Column], notes: list[str]) -> list[Column]:
    """The weight, or else the dead, live and added masses of YJK and PKPM, whose live mass is already reduced."""
    if weights := [column for column in known if column.quantity == "weight"]:
        notes.append(f"the mass comes from the column {weights[0].title!r}")
        return weights
    parts = [column for column in known if column.quantity in _MASS_PARTS]
    quantities = {column.quantity for column in parts}
    if "dead_mass" not in quantities:
        return []
    titles = " + ".join(column.title for column in parts)
    if "live_mass" in quantities:
        notes.append(f"the mass is {titles}, with the live mass taken as already reduced for the earthquake")
    else:
        notes.append(Doubt(f"the mass is {titles} alone; add the live mass that acts in an earthquake"))
    return parts


def _refuse_rivals(name: str, columns: list[Column]) -> None:
    for place, second in enumerate(columns):
        for first in columns[:place]:
            two_axes = {first.axis, second.axis} == {"x", "y"}
            if first.quantity == second.quantity and not (two_axes and name == "mass"):
                advice = "set `building.table.direction` to x or y, or " if two_axes else ""
                raise InputError(
                    f"the columns {first.title!r} and {second.title!r} both give the {first.quantity}; {advice}delete "
                    "or rename the one that does not apply"
                )


def _without_base(rows: list[Row], order: Order, used: list[Column], notes: list[str]) -> list[Row]:
    """The base is so named, or is storey 0 and lacks a value that a storey must have, or is floor 1 and has none."""

    def lacks(row: Row) -> list[bool]:
        needed = [column.index for column in used if column.quantity not in (*CENTRES, "live_mass", "added_mass")]
        return [not is_numeric(row[index]) or order.number(row, index) == 0 for index in needed]

    def is_base(row: Row) -> bool:
        name = order.name(row)
        first_floor = numbers_of(name) == range(1, 2) and not is_numeric(name) and len(rows) > 1
        return is_named_base(name) or (is_ground(name) and any(lacks(row))) or (first_floor and all(lacks(row)))

    base = next(filter(is_base, rows), None)
    if base is None:
        return rows
    if len(rows) == 1:
        raise InputError("there are no storeys above the base")
    notes.append(f"row {base.number} is the base and was left out")
    return [row for row in rows if row is not base]


def _values(
    name: str, columns: list[Column], sizes: dict[int, float], rows: list[Row], number: NumberReader
) -> tuple[float, ...]:
    values = []
    for row in rows:
        each = [_value(row, column, sizes[column.index], number) for column in columns]
        if columns[0].quantity in _MASS_PARTS:
            values.append(sum(each))
        elif math.isclose(min(each), max(each), rel_tol=_SAME_MASS):
            values.append(each[0])
        else:
            raise InputError(
                f"row {row.number}: the columns {columns[0].title!r} and {columns[1].title!r} give a different {name}; "
                "set `building.table.direction` to x or y"
            )
    return tuple(values)


def _value(row: Row, column: Column, size: float, number: NumberReader) -> float:
    fraction = re.fullmatch(r"1 */ *([1-9]\d{0,5})", row.text(column.index))
    if fraction and column.quantity == "yield_drift":
        return 1 / int(fraction[1])
    value = number(row, column.index) * size
    may_be_zero = column.quantity in ("live_mass", "added_mass")
    if not math.isfinite(value) or not (value > 0 or column.quantity in CENTRES or (may_be_zero and value == 0)):
        raise InputError(f"row {row.number}, column {column.title!r}: must be positive, not {row.text(column.index)}")
    return value


def _refuse_elevations(heights: tuple[float, ...]) -> None:
    if len(heights) > 2 and all(upper - lower > 0.4 * heights[0] for lower, upper in pairwise(heights)):
        raise InputError("the heights rise from storey to storey like elevations; give each storey's own height")


def _refuse_upside_down(stiffness: tuple[float, ...]) -> None:
    """For a table that does not state its order, and whose first row was taken as the lowest."""
    steps = [upper - lower for lower, upper in pairwise(stiffness)]
    if sum(step > 0 for step in steps) > 1 and min(steps) >= 0 and stiffness[-1] > 1.2 * stiffness[0]:
        raise InputError(
            "there is no storey column, and the stiffness grows down the rows as if they began at the top; add a "
            "column Storey that numbers them from the ground up"
        )
