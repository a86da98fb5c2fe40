"""A figure before it is drawn: what it shows, the table that it is drawn from, and its file name."""

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dampflow.report.figures.style import Look
from dampflow.report.tables import Tables, groups

Drawing = Callable[[pd.DataFrame, Look], Figure]


@dataclass(frozen=True, eq=False)
class Chart:
    kind: str
    """Names its caption, and its place in the report."""
    table: pd.DataFrame
    draw: Drawing
    subject: str = ""
    """The level, scheme or swept key."""
    part: int = 1

    @property
    def stem(self) -> str:
        """Safe on any file system, and different for any two subjects."""
        name = self.subject
        if not re.fullmatch(r"[a-z0-9_]{0,40}", name):
            readable = "_".join(re.findall(r"[a-z0-9]+", name.lower()))[:30]
            name = f"{readable or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        return "-".join(filter(None, (self.kind, name))) + (f"-part{self.part}" if self.part > 1 else "")


def in_parts(kind: str, table: pd.DataFrame, draw: Drawing, subject: str, by: str, most: int) -> Iterator[Chart]:
    """As many charts as it takes for none to show more than `most` values of `by`."""
    values = table[by].unique()
    for part, share in enumerate(np.array_split(np.asarray(values), -(-len(values) // most)), 1):
        yield Chart(kind, table[table[by].isin(share)], draw, subject, part)


def by_level(kind: str, table: pd.DataFrame, draw: Drawing, most: int) -> Iterator[Chart]:
    """For each level, charts of up to `most` schemes."""
    for level, rows in groups(table, "level"):
        yield from in_parts(kind, rows, draw, level, "scheme", most)


def with_completeness(tables: Tables, table: pd.DataFrame) -> pd.DataFrame:
    """Adds `complete`: no analysis of that scheme and level ended early or, given a record, that one did not."""
    analyses = tables["analyses"]
    keys = [key for key in ("scheme", "level", "record") if key in table]
    if "record" in keys:
        analyses = analyses[analyses["properties"] == "nominal"]
    whole = analyses.assign(complete=analyses["status"] == "ok").groupby(keys, as_index=False)["complete"].all()
    return table.merge(whole, on=keys, how="left")
