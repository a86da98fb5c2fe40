"""A building's storey heights, masses, stiffnesses and strengths from a CSV or XLSX table."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median

from dampflow.errors import InputError
from dampflow.study.keys.storey_models import CENTRES
from dampflow.study.tables.columns import Column, Columns, Doubt, Named, opened, question, rivals
from dampflow.study.tables.sheets import Row, Table
from dampflow.study.tables.storey_names import is_ground, is_named_base, numbers_of
from dampflow.study.tables.storey_order import ORDER, Order, find_order, ground_up
from dampflow.study.tables.storey_titles import QUANTITIES
from dampflow.tokens import is_numeric
from dampflow.unit_registry import size_in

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
    named: Named | None = None,
    given: Collection[str] | None = None,
) -> StoreyTable:
    """Read those of the `wanted` quantities that the table has. A name such as stiffness_x asks for one axis.

    `units` gives, by quantity, the unit of each column whose title has none. `direction` is the axis of a planar
    building, for a table that has both. What the study has `given` itself is not asked about; of the rest, it needs
    the height, the mass and the stiffness.
    """
    with opened(path, sheet, named, QUANTITIES, _score, "storey, height (m), mass (t), stiffness (kN/m)") as columns:
        columns.known = [column for column in columns.known if not _is_storey_shear(column, columns)]
        table = _read(columns, _choose(columns, wanted, direction, given or ()), units or {})
        for name in ("height", "mass", "stiffness") if columns.unused() else ():
            if given is not None and name in wanted and name not in (*given, *table.columns):
                columns.needed(name)
        return table


def _score(table: Table, known: list[Column]) -> int:
    return len({column.key for column in known}) if any(column.quantity not in ORDER for column in known) else 0


def _read(columns: Columns, chosen: dict[str, list[Column]], units: dict[str, str]) -> StoreyTable:
    used = [column for each in chosen.values() for column in each]
    sizes = _sizes(columns, used, units)
    order = find_order(
        columns, columns.rows, {column.index for column in columns.known if column.quantity not in ORDER}
    )
    rows = ground_up(_without_base(columns.rows, order, used, columns.notes), order, columns.notes)
    values = {name: _values(name, columns, each, sizes, rows) for name, each in chosen.items()}
    for name, (column, *_) in chosen.items():
        if not column.is_named:
            _ask_about_trend(column, values[name])
    if not order.is_stated and "storey" not in columns.named:
        _refuse_upside_down(values.get("stiffness") or values.get("stiffness_x", ()))
    return StoreyTable(values, columns.account(), order.basements(rows))


def _is_storey_shear(column: Column, columns: Columns) -> bool:
    """Whether a title such as VY is the force along Y in some load case, and not the yield shear."""
    symbol = re.match(r"(?i)([vfq])[ _]?y(?![ _]?[xy]\b|[a-z])", column.title)
    if column.quantity.name != "yield_shear" or symbol is None or column.is_named:
        return False
    beside_x = any(re.match(rf"(?i){symbol[1]}[ _]?x(?![a-z])", str(title)) for title in columns.table.titles.cells)
    by_axis = symbol[0].isupper() and any(other.axis for other in columns.known)
    return columns.table.is_from_etabs or beside_x or by_axis


def _choose(
    table: Columns, wanted: Collection[str], direction: str | None, given: Collection[str]
) -> dict[str, list[Column]]:
    """The columns for each wanted name. Only the mass may have several: its parts, or its values along X and Y."""
    chosen = {}
    for name in wanted:
        quantity, axis = (name[:-2], name[-1]) if name.endswith(("_x", "_y")) else (name, None)
        columns = _mass_columns(table) if name == "mass" else table.of(quantity)
        if quantity == "stiffness_centre":  # ETABS leaves it empty unless it is asked to compute it
            columns = [column for column in columns if any(row[column.index] != "" for row in table.rows)]
        if axis:
            columns = [column for column in columns if column.axis == axis]
        elif direction and (name != "mass" or any(column.axis == direction for column in columns)):
            columns = [column for column in columns if column.axis in ("", direction)]
        for first, second in combinations(columns, 2):
            two_axes = {first.axis, second.axis} == {"x", "y"}
            if first.quantity == second.quantity and not (two_axes and name == "mass"):
                raise rivals(first, second, "set `building.table.direction` to x or y, or " if two_axes else "")
        if columns:
            chosen[name] = columns
        elif name not in given and quantity not in given and table.named.get(name, "") is not None:
            table.ask_about(quantity, name)
            if name == "mass":
                table.ask_about("weight")
    if not chosen:
        titles = ", ".join(column.title for column in table.known)
        raise InputError(f"this kind of building takes none of the columns {titles}")
    planar = [columns[0] for name, columns in chosen.items() if name != "mass" and not name.endswith(("_x", "_y"))]
    if len({column.axis for column in planar} - {""}) > 1:
        titles = " and ".join(repr(column.title) for column in planar if column.axis)
        raise InputError(f"the columns {titles} are of different directions; keep those of one")
    if direction and not any(column.axis for column in table.known):
        table.notes.append("`direction` was not used, since no column has one")
    return chosen


def _mass_columns(table: Columns) -> list[Column]:
    """The mass or what stands for it, such as the dead, live and added masses of YJK and PKPM."""
    columns = table.of("mass", "weight", "dead_mass", "cumulative_mass", "cumulative_weight")
    if not columns or columns[0].quantity.name != "dead_mass":
        return columns
    parts = [column for column in table.known if column.quantity.name in _MASS_PARTS]
    titles = " + ".join(column.title for column in parts)
    if table.of("live_mass"):
        table.notes.append(f"the mass is {titles}, with the live mass taken as already reduced for the earthquake")
    else:
        table.notes.append(Doubt(f"the mass is {titles} alone; add the live mass that acts in an earthquake"))
    return parts


def _sizes(table: Columns, used: list[Column], units: dict[str, str]) -> dict[int, float]:
    """Each column's unit in SI, from the table or from the study's `units`. All that is wrong is reported at once."""
    faults = []
    sizes = {}
    names = ["mass" if "kg" in column.quantity.units else column.quantity.name for column in used]
    for name, column in zip(names, used, strict=True):
        key = f"`building.table.units.{name}`"
        stated = column.quantity.size(column.unit)
        given = column.quantity.size(units.get(name, ""))
        if name == "mass" and not stated and size_in(column.unit, "N"):
            faults.append(
                f"the column {column.title!r} gives a mass in {column.unit}, a unit of force; title it Weight "
                "if it is one"
            )
        elif name in units and not (given and math.isclose(stated or given, given)):
            faults.append(f"{key} is {units[name]}, but the column {column.title!r} is not in that unit")
        try:
            own = replace(column, unit=units[name]) if given and not stated else column
            sizes[column.index] = table.size(own, "rad" * (name == "yield_drift"), f" or in {key}")
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError(";\n".join(faults))
    table.notes += [f"`units.{name}` was not used, since no column gives that" for name in units if name not in names]
    return sizes


def _without_base(rows: list[Row], order: Order, used: list[Column], notes: list[str]) -> list[Row]:
    """The base is so named, or is storey 0 and lacks a value that a storey must have, or is floor 1 and has none."""

    def lacks(row: Row) -> list[bool]:
        needed = [column.index for column in used if column.quantity.name not in (*CENTRES, *_MASS_PARTS[1:])]
        return [not re.search("[1-9]", row.text(index).lower().partition("e")[0]) for index in needed]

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
    name: str, table: Columns, columns: list[Column], sizes: dict[int, float], rows: list[Row]
) -> tuple[float, ...]:
    values = []
    for row in rows:
        each = [_value(table, row, column, sizes[column.index]) for column in columns]
        if columns[0].quantity.name in _MASS_PARTS:
            values.append(sum(each))
        elif math.isclose(min(each), max(each), rel_tol=_SAME_MASS):
            values.append(each[0])
        else:
            raise InputError(
                f"row {row.number}: the columns {columns[0].title!r} and {columns[1].title!r} give a different {name}; "
                "set `building.table.direction` to x or y"
            )
    if columns[0].key.startswith("cumulative"):
        values = _shares(values)
        if min(values) <= 0:
            raise InputError(f"the column {columns[0].title!r} must grow from the roof to the ground")
    return tuple(values)


def _shares(sums: Sequence[float]) -> list[float]:
    """Each floor's own part of sums that are taken from the roof down."""
    return [lower - upper for lower, upper in pairwise([*sums, 0.0])]


def _value(table: Columns, row: Row, column: Column, size: float) -> float:
    name = column.quantity.name
    if name == "yield_drift" and (fraction := re.fullmatch(r"1 */ *([1-9]\d{0,5})", row.text(column.index))):
        return 1 / int(fraction[1])
    value = table.value(row, column, size)
    if not math.isfinite(value) or not (value > 0 or name in CENTRES or (name in _MASS_PARTS[1:] and value == 0)):
        raise InputError(f"row {row.number}, column {column.title!r}: must be positive, not {row.text(column.index)}")
    return value


def _ask_about_trend(column: Column, values: tuple[float, ...]) -> None:
    """Some titles serve for two things, which only the values from the ground up tell apart."""
    name = column.quantity.name
    title = column.title
    if name == "height" and len(values) > 2 and max(_shares(values)[:-1]) < -0.4 * values[0]:
        raise InputError("the heights rise from storey to storey like elevations; give each storey's own height")
    if name in ("mass", "weight") and _is_like_a_sum(values):
        doubt = f"{title!r} grows towards the ground like a sum of the floors above"
        raise question(doubt, column.key.replace(name, f"cumulative_{name}"), title, column.key)
    if name == "yield_shear" and re.match(r"(?i)[vfq][ _]?y", title) and values[0] < 0.7 * max(values):
        raise question(
            f"{title!r} falls towards the ground, as a lateral force does and no strength", column.key, title
        )
    if name == "bending_stiffness" and column.axis and re.match("(?i)ei", title):
        raise question(f"{title!r} may be about that axis or along it", column.key, title)


def _is_like_a_sum(values: tuple[float, ...]) -> bool:
    """Whether the steps from floor to floor are alike, and as large as the roof's value could make them."""
    *steps, roof = _shares(values)
    usual = median([*steps, roof])
    is_steady = len(steps) > 1 and min(steps) > 0.3 * usual
    return is_steady and usual > 0.55 * roof and values[len(values) // 2] < 0.75 * values[0]


def _refuse_upside_down(stiffness: tuple[float, ...]) -> None:
    """For a table that does not state its order, and whose first row was taken as the lowest."""
    steps = [upper - lower for lower, upper in pairwise(stiffness)]
    if sum(step > 0 for step in steps) > 1 and min(steps) >= 0 and stiffness[-1] > 1.2 * stiffness[0]:
        raise InputError(
            "there is no storey column, and the stiffness grows down the rows as if they began at the top; add a "
            "column Storey that numbers them from the ground up"
        )
