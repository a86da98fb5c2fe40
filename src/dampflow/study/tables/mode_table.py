"""Mode shapes from a CSV or XLSX table: those that sway in one plane, or all with their UX, UY and RZ."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from dampflow.errors import InputError
from dampflow.study.tables.mode_periods import periods_on_other_sheets
from dampflow.study.tables.mode_rows import NOISE, LongTable, read_long, read_wide
from dampflow.study.tables.mode_titles import is_long, score
from dampflow.study.tables.sheets import read_table
from dampflow.study.tables.storey_units import size_in_si

Values = tuple[float, ...]
Shape = TypeVar("Shape")

_SWAY_SHARE = 0.05
"""A mode of a 3D model that twists, and sways less than this share of the largest sway, is taken as torsion."""
_ANGLES = {"": 1.0, "rad": 1.0, "radian": 1.0, "radians": 1.0, "弧度": 1.0, "mrad": 1e-3}
_ANGLES |= dict.fromkeys(("deg", "degree", "degrees", "°", "度"), math.pi / 180)


@dataclass(frozen=True)
class ModeTable(Generic[Shape]):
    """The shapes of the modes `used`, from the ground up, and their periods (s). The file has the modes `listed`."""

    shapes: tuple[Shape, ...]
    periods: Values | None
    notes: tuple[str, ...]
    used: tuple[int, ...]
    listed: tuple[int, ...]
    gives_centres: bool = False
    """Whether the table also has the coordinates of the points that move."""


def read_mode_table(
    path: Path, sheet: str | None = None, direction: str | None = None, *, seek_periods: bool = True
) -> ModeTable[Values]:
    """The modes that sway along `direction`, or along X, as scaled in the file and in the order of their numbers.

    With `seek_periods`, a workbook's other sheets may give the periods.
    """
    notes: list[str] = []
    try:
        table = read_table(path, sheet, score, "storey, mode 1, mode 2 … or mode, storey, UX")
        if is_long(table.titles):
            long = read_long(table, notes)
            shapes = _swaying(long, direction, notes)
            periods = long.periods()
            listed = tuple(long.modes)
        else:
            shapes, periods = read_wide(table, notes)
            listed = tuple(shapes)
        if flat := [mode for mode, shape in shapes.items() if not any(shape)]:
            raise InputError(f"mode {flat[0]} is zero at every floor; delete it, or export more digits")
        if seek_periods and not periods:
            periods = periods_on_other_sheets(path, notes)
        return _assemble({mode: tuple(shape) for mode, shape in shapes.items()}, periods, listed, notes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_spatial_modes(
    path: Path, sheet: str | None = None, *, seek_periods: bool = True
) -> ModeTable[dict[str, Values]]:
    """Every mode's ux, uy (m) and rz (rad), in one scale."""
    notes: list[str] = []
    try:
        table = read_table(path, sheet, score, "mode, storey, UX, UY, RZ")
        long = read_long(table, notes) if is_long(table.titles) else None
        if long is None or not {"x", "y", "twist"} <= long.columns.keys():
            raise InputError("a 3D building needs a row for each mode and storey, with the columns UX, UY and RZ")
        kinds = ["x", "y", "twist"]
        sizes = _sizes(long, notes)
        moving = [mode for mode in long.modes if any(long.largest(mode, kind) for kind in kinds)]
        notes += [f"mode {mode} moves no floor and was left out" for mode in long.modes if mode not in moving]
        if not moving:
            raise InputError("every mode is zero at every floor; export more digits")
        shapes = {
            mode: {
                name: tuple(size * value for value in values)
                for name, size, values in zip(("ux", "uy", "rz"), sizes, columns, strict=True)
            }
            for mode, columns in long.shapes(moving, kinds, notes).items()
        }
        periods = long.periods() or (periods_on_other_sheets(path, notes) if seek_periods else {})
        gives_centres = long.columns.get("bare_x", long.columns["x"]) != long.columns["x"]
        return _assemble(shapes, periods, tuple(long.modes), notes, gives_centres)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _swaying(table: LongTable, direction: str | None, notes: list[str]) -> dict[int, list[float]]:
    """The shapes of a 3D model's modes that belong to one plane."""
    sway = next((kind for kind in (direction or "x", "shape", direction or "y") if kind in table.columns), None)
    if sway is None:
        raise InputError(f"`direction` is {direction}, but no column holds the displacements along it")
    across = "x" if sway == "y" else "y"
    largest = max(table.largest(mode, sway) for mode in table.modes)
    used = []
    for mode in table.modes:
        own = table.largest(mode, sway)
        if table.largest(mode, across) > max(own, NOISE * largest):
            notes.append(f"mode {mode} moves mainly along {across.upper()} and was left out")
        elif own < _SWAY_SHARE * largest and table.largest(mode, "twist"):
            notes.append(f"mode {mode} is mainly torsion and was left out")
        elif own < NOISE * largest:
            notes.append(f"mode {mode} does not sway in this direction and was left out")
        else:
            used.append(mode)
    if not used:
        advice = "" if direction else f"; for the other one, set `building.mode_table.direction` to {across}"
        raise InputError(f"the table holds no mode that sways along {'Y' if sway == 'y' else 'X'}{advice}")
    shapes = {mode: columns[0] for mode, columns in table.shapes(used, [sway], notes).items()}
    first = shapes[used[0]]
    alike = (len(first) > 1 and len(set(first)) == 1) or (len(used) > 1 and first == shapes[used[1]])
    if alike and table.columns[sway] == table.columns.get(f"bare_{sway}"):
        raise InputError(f"the column {table.title(sway)!r} holds coordinates, not a shape; add the column UX or UY")
    notes.append(f"the shapes come from the column {table.title(sway)!r}")
    return shapes


def _sizes(table: LongTable, notes: list[str]) -> list[float]:
    """The units of UX and UY in m, and that of RZ in rad. They set how far a floor turns for its sway."""
    lengths = [table.unit("x") or table.unit("y"), table.unit("y") or table.unit("x")]
    if not any(lengths):
        notes.append("UX and UY have no unit, so they were taken as m beside RZ in rad")
    sizes = [size_in_si("length", unit or "m") for unit in lengths] + [_ANGLES.get(table.unit("twist").lower())]
    for kind, size, example in zip(("x", "y", "twist"), sizes, ("m or mm", "m or mm", "rad"), strict=True):
        if size is None:
            raise InputError(f"the column {table.title(kind)!r} has an unknown unit; give it in {example}")
    return [size for size in sizes if size]


def _assemble(
    shapes: dict[int, Shape],
    periods: dict[int, float],
    listed: tuple[int, ...],
    notes: list[str],
    gives_centres: bool = False,
) -> ModeTable[Shape]:
    used = tuple(shapes)
    if periods and (missing := [mode for mode in used if mode not in periods]):
        raise InputError(f"there is no period for mode {missing[0]}; export the periods of all the modes")
    if used != tuple(range(1, len(used) + 1)):
        notes.append(f"the modes used are {', '.join(map(str, used))}")
    own_periods = tuple(periods[mode] for mode in used) if periods else None
    return ModeTable(tuple(shapes.values()), own_periods, tuple(dict.fromkeys(notes)), used, listed, gives_centres)
