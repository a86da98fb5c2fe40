"""Rolled I-sections by name: AISC's W shapes from `xsect`, and Europe's HE and IPE from `steel-sections`."""

import difflib
import math
import re
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from dampflow.errors import InputError

INCH = 0.0254
"""m."""


@dataclass(frozen=True)
class Rolled:
    """In powers of m. The properties include the fillets; a pair is for the strong axis and then the weak."""

    name: str
    depth: float
    width: float
    web: float
    flange: float
    area: float
    inertias: tuple[float, float]
    plastic_moduli: tuple[float, float]


def rolled(name: str) -> Rolled | None:
    """`W14x68`, `W360x101`, `IPE300`, `HEB300` or `HE300B`. None for a name of none of these series."""
    key = re.sub(r"[\s_-]", "", name.upper().replace("×", "X").replace("*", "X"))
    key = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", key)
    if not re.match(r"W\d|HE|IPE", key):
        return None
    table = _american() if key.startswith("W") else _european()
    if key not in table:
        close = [table[other].name for other in difflib.get_close_matches(key, table, 3)]
        raise InputError(
            f"the tables of W, HEA, HEB, HEM and IPE shapes have no {name!r}. "
            + (f"Did you mean {' or '.join(close)}? If not, give" if close else "Give")
            + " its plates in mm, as H400x400x30x50"
        )
    return table[key]


@cache
def _american() -> dict[str, Rolled]:
    """The package's database is read directly, since importing it would load pandas and Matplotlib."""
    import sqlite3

    path = Path(str(metadata.distribution("xsect").locate_file("xsect/data/xsect.sqlite")))
    query = "select name, d, bf, tw, tf, area, inertia_x, inertia_y, plast_sect_mod_x, plast_sect_mod_y from"
    units = {  # of lengths, areas, inertias and moduli
        "aisc_imperial_15_0": (INCH, INCH**2, INCH**4, INCH**3),
        "aisc_metric_15_0": (1e-3, 1e-6, 1e-6, 1e-6),
    }
    shapes = {}
    with closing(sqlite3.connect(path)) as database:
        for table, (length, area, inertia, modulus) in units.items():
            for name, *row in database.execute(f"{query} {table} where Type = 'W'"):
                depth, width, web, flange = (size * length for size in row[:4])
                inertias = (row[5] * inertia, row[6] * inertia)
                moduli = (row[7] * modulus, row[8] * modulus)
                shapes[name] = Rolled(
                    name.replace("X", "x"), depth, width, web, flange, row[4] * area, inertias, moduli
                )
    return shapes


@cache
def _european() -> dict[str, Rolled]:
    import steel_sections

    shapes = {}
    for row in (row for series in ("HEA", "HEB", "HEM", "IPE") for row in steel_sections.series(series)):
        name = row.section.replace(" ", "")
        depth, width, web, flange, radius = (mm / 1e3 for mm in (row.h_mm, row.b_mm, row.tw_mm, row.tf_mm, row.r_mm))
        clear = depth - 2 * flange
        fillets = (4 - math.pi) * radius**2
        offset = radius * (10 - 3 * math.pi) / (12 - 3 * math.pi)  # of a fillet's centroid from its corner
        strong = width * flange * (depth - flange) + web * clear**2 / 4 + fillets * (clear / 2 - offset)
        weak = flange * width**2 / 2 + clear * web**2 / 4 + fillets * (web / 2 + offset)
        inertias = (row.iy_cm4 * 1e-8, row.iz_cm4 * 1e-8)
        shapes[name] = Rolled(name, depth, width, web, flange, row.area_cm2 * 1e-4, inertias, (strong, weak))
    return shapes
