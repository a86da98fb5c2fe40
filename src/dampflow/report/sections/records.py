"""The earthquake levels, the records, and their compliance with the code."""

import math
from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Block, Cell, Figures, Grid, Remarks, Section, cells, grid, number, outcome
from dampflow.report.quantities import COUNT, PLAIN, UNITS, Unit, digits_apart
from dampflow.report.sections.basis import site
from dampflow.report.tables import Tables, groups
from dampflow.report.words import Words

WHOLE_PERCENT = Unit("%", 100, 0)
RULE_UNITS = {
    "record_count": COUNT,
    "mean_pga": UNITS["pga"],
    "duration": UNITS["duration"],
    "period_coverage": UNITS["period"],
    "usable_period": UNITS["period"],
}
"""Every other rule limits a ratio."""
PAIR_SPECTRA = {"Eurocode 8": "pair_spectrum_mean", "ASCE 7-16": "pair_spectrum_maximum"}
ALONG = r", [XY]$"
"""In a 3D building, a rule on base shear has a row for each direction."""


def records(tables: Tables, words: Words) -> Section:
    levels = tables["levels"]
    levels = levels.assign(code=levels["code"].map(words.phrase))
    columns = "level code pga damping_ratio elastic max_drift min_added_damping max_floor_acceleration "
    columns += "max_residual_drift statistic"
    blocks: list[Block] = [
        *site(tables, words),
        grid(words, words.table("levels"), levels, columns, of="levels"),
        *_records(tables, words),
    ]
    if tables["records"]["minor"].any():
        blocks.append(Remarks([words(PAIR_SPECTRA.get(tables["levels"]["code"].iloc[0], "pair_spectrum_major"))]))
    blocks.append(Figures(("spectra",)))
    if "compliance" in tables:
        blocks += [_compliance(rows, words) for _, rows in groups(tables["compliance"], "level")]
    else:
        blocks.append(Remarks([words("no_target")], "warning"))
    return Section(words("records"), blocks)


def _records(tables: Tables, words: Words) -> Iterator[Grid]:
    """A table for each set, with its scales at each level that uses it."""
    sets: dict[tuple[str, ...], dict[str, pd.DataFrame]] = {}
    for level, rows in groups(tables["records"], "level"):
        sets.setdefault(tuple(rows["record"]), {})[level] = rows
    for by_level in sets.values():
        first = next(iter(by_level.values()))
        named = words("records_at", level=words("comma").join(map(words.level, by_level)))
        made = first["artificial"].any()
        columns = f"record minor {'artificial' * int(made)} event station magnitude distance vs30 pulse dt duration"
        listed = grid(words, named if len(sets) > 1 else words.table("records"), first, columns)
        heads = [(words.column("scale"), words.level(level)) for level in by_level]
        scales = [_scales(rows, words) for rows in by_level.values()]
        table = [[*row, *factors] for row, *factors in zip(listed.rows, *scales, strict=True)]
        remarks = [words("pairs_remark")] * int(first["minor"].any()) + [words("artificial_remark")] * int(made)
        remarks += [words("builtin_vs30")] * int((first["source"] == "builtin").any())
        yield Grid(listed.title, listed.heads + heads, table, " ".join(remarks))


def _scales(rows: pd.DataFrame, words: Words) -> list[Cell]:
    major, minor = (cells(words, name, rows[name], PLAIN) for name in ("scale", "minor_scale"))
    if not rows["minor"].any():
        return major
    return [number(f"{first.text} / {second.text}") for first, second in zip(major, minor, strict=True)]


def _compliance(rules: pd.DataFrame, words: Words) -> Grid:
    """The records that meet a rule share one row, with the range of their values."""
    shown = []
    for name, alike in groups(rules, "rule"):
        unit = RULE_UNITS.get(name, WHOLE_PERCENT)
        met = alike[alike["passed"]]
        if len(met) > 1 and not name.startswith("mean_"):
            span = f"{unit.text(met['value'].min())} – {unit.text(met['value'].max())}"
            together = {
                "subject": words("n_records", n=met["subject"].str.replace(ALONG, "", regex=True).nunique()),
                "value": number(span),
            }
            shown.append(_rule(met.to_dict("records")[0], unit, words) | together)
            alike = alike[~alike["passed"]]
        shown += [_rule(row, unit, words) for row in alike.to_dict("records")]
    first = rules.iloc[0]
    remarks = [
        words("rules_from", source=words.phrase(first["source"])),
        words("selected_here" if first["governs"] else "selected_elsewhere"),
        *map(words.phrase, rules.loc[rules["rule"].isin(["mean_spectrum_range", "period_coverage"]), "note"]),
    ]
    title = words("compliance_at", level=words.level(first["level"]))
    return grid(words, title, pd.DataFrame(shown), "rule subject value limit passed", remark=" ".join(remarks))


def _rule(row: dict, unit: Unit, words: Words) -> dict:
    value = row["value"]
    limits = [each for each in (row["lower"], row["upper"]) if math.isfinite(each)]
    # A value that misses its limit narrowly needs more digits to show that it does.
    extra = 0 if row["passed"] else max(digits_apart(unit, value, limit) for limit in limits)
    sign = "≥ " if math.isnan(row["upper"]) else "≤ " if math.isnan(row["lower"]) else ""
    return row | {
        "subject": words.term(row["subject"]) if row["subject"] in ("set", "mean") else words.phrase(row["subject"]),
        "passed": outcome(words, "passed" if row["passed"] else "failed", row["governs"]),
        "value": number(unit.text(value, extra)),
        "limit": number(sign + " – ".join(unit.text(limit, extra) for limit in limits)),
    }
