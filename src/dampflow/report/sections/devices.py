"""The toggles' geometry, and each scheme's sizing and demands."""

from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Block, Figures, Grid, Heading, Section, grid, number, top_down
from dampflow.report.sections.checks import stated
from dampflow.report.sections.schedule import demands_alarm
from dampflow.report.tables import Tables, groups, rows_of, scheme_names
from dampflow.report.words import Words

TOGGLE_FIGURES = ("toggles", "amplification_sway", "amplification_link", "amplification_contours")
GEOMETRY = (
    "storey place rise reach lower_link upper_link angle_deg sway_limit amplification utilisation "
    "storey_amplification stroke_over_drift"
)


def toggles(tables: Tables, words: Words) -> Iterator[Section]:
    blocks: list[Block] = []
    for scheme, rows in groups(tables["toggles"], "scheme") if "toggles" in tables else ():
        layouts = [words.term(f"{kind}_toggle") for kind in rows["kind"].unique()]
        blocks += [
            Heading(f"{scheme} · {words('comma').join(layouts)}"),
            grid(words, words.table("toggles"), top_down(rows), GEOMETRY, remark=words("toggles_remark")),
            Figures(TOGGLE_FIGURES, scheme),
        ]
    if blocks:
        yield Section(words("toggles"), blocks)


def dampers(tables: Tables, words: Words) -> Iterator[Section]:
    blocks: list[Block] = []
    for scheme in scheme_names(tables):
        if len(rounds := rows_of(tables, "sizing_rounds", scheme=scheme)):
            blocks.append(_rounds(rounds, rows_of(tables, "schedule", scheme=scheme), words))
        if len(rows := rows_of(tables, "schedule", scheme=scheme)):
            columns = "storey place type bays count coefficient exponent force stroke velocity"
            title = words("demands_of", scheme=scheme)
            remark = words("demands_remark")
            blocks.append(grid(words, title, top_down(rows), columns, remark=remark, alarm=demands_alarm(rows, words)))
    if blocks:
        yield Section(words("dampers"), blocks)


def _rounds(rounds: pd.DataFrame, schedule: pd.DataFrame, words: Words) -> Grid:
    values, limits = zip(*(stated(row | {"complete": True}) for row in rounds.to_dict("records")), strict=True)
    shown = rounds.assign(value=list(map(number, values)), limit=list(map(number, limits)))
    # Coefficients of different exponents have different units, and so no sum.
    total = "" if len(schedule) and schedule["exponent"].nunique() > 1 else "total_coefficient"
    chosen = rounds[rounds["chosen"]].iloc[0]
    return grid(
        words,
        words("rounds_of", scheme=chosen["scheme"]),
        shown,
        f"round action {total} price check level storey value limit usage passed",
        of="sizing_rounds",
        remark=words("rounds_remark", n=chosen["round"], outcome=words.term(chosen["outcome"])),
        marks=["strong" if each else "" for each in rounds["chosen"]],
    )
