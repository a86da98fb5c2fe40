"""A level's storey forces and added damping, with X and Y apart, as a reviewer asks for them."""

from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Abreast, Block, Cell, Grid, Heading, Remarks, grid, number
from dampflow.report.quantities import KN, PERCENT, UNITS, Unit
from dampflow.report.tables import Tables, groups, parameter, rows_of
from dampflow.report.words import Words

ENERGY = Unit("kN·m", 1e-3)
MEASURED = {
    "cycle_work": ("dissipated", "code", ENERGY),
    "stored_work": ("reference", "code", ENERGY),
    "code_ratio": ("added_damping", "code", PERCENT),
    "dampers_work": ("dissipated", "energy_ratio", ENERGY),
    "inherent_work": ("reference", "energy_ratio", ENERGY),
    "inherent_ratio": ("inherent", "energy_ratio", Unit("%", 100, 2)),
    "energy_ratio": ("added_damping", "energy_ratio", PERCENT),
    "time_varying": ("added_damping", "time_varying", PERCENT),
}
"""Each column of the page's table: the column and the measure of `direction_damping` that it shows, and its unit."""


def by_direction(tables: Tables, words: Words, level: str) -> Iterator[Block]:
    statistic = rows_of(tables, "levels", level=level)["statistic"].item()
    ended = set(rows_of(tables, "comparison", level=level).query("failures > 0")["scheme"])
    if len(damping := rows_of(tables, "direction_damping", level=level)):
        yield Heading(words.table("direction_damping"))
        factor = parameter(tables, "energy_ratio_factor")
        yield Remarks([words("direction_damping_remark"), *([words("energy_factor", factor=factor)] if factor else [])])
        for (scheme, direction), rows in groups(damping, ["scheme", "direction"]):
            title = _along(tables, words, scheme, direction)
            yield _damping(words, title, rows, statistic, words("incomplete_peaks") * (scheme in ended))
    if len(forces := rows_of(tables, "storey_forces", level=level)):
        yield Heading(words.table("storey_forces"))
        yield Remarks([words("storey_forces_remark", statistic=words.term(statistic))])
        grids = [
            _forces(words, _along(tables, words, words(f"peak_{name}"), direction), rows, name, statistic, ended)
            for name in ("shear", "overturning_moment")
            for direction, rows in groups(forces, "direction")
        ]
        yield Abreast(grids)


def _along(tables: Tables, words: Words, subject: str, direction: str) -> str:
    return words("along_direction", subject=subject, direction=direction.upper()) if "lines" in tables else subject


def _damping(words: Words, title: str, rows: pd.DataFrame, statistic: str, alarm: str) -> Grid:
    """A row for each record, then the level's statistic of the ratios."""
    table = pd.DataFrame({"record": [Cell(record) for record in rows["record"].unique()]})
    for name, (column, measure, _) in MEASURED.items():
        table[name] = rows.loc[rows["measure"] == measure, column].to_numpy()
    ratios = table[["code_ratio", "energy_ratio", "time_varying"]].agg("mean" if statistic == "mean" else "min")
    table.loc[len(table)] = {"record": Cell(words.term(statistic)), **ratios}
    return grid(
        words,
        title,
        table,
        " ".join(table.columns),
        units={name: unit for name, (_, _, unit) in MEASURED.items()},
        marks=[""] * (len(table) - 1) + ["strong"],
        alarm=alarm,
    )


def _forces(words: Words, title: str, rows: pd.DataFrame, name: str, statistic: str, ended: set[str]) -> Grid:
    """A column for each scheme, from the top storey down."""
    unit = KN if name == "shear" else UNITS[name]
    how = "mean" if statistic == "mean" else "max"
    table = rows.pivot_table(name, "storey", "scheme", how)[rows["scheme"].unique()].iloc[::-1]
    places = unit.places(table.to_numpy().ravel())
    heads = [(words.column("storey"), ""), *((words.scheme(scheme), unit.symbol) for scheme in table)]
    cells = [
        [number(str(storey)), *(number(unit.number(value, places)) for value in values)]
        for storey, *values in table.itertuples()
    ]
    return Grid(title, heads, cells, alarm=words("incomplete_peaks") * bool(ended))
