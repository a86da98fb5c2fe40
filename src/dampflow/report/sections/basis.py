"""What the checks stand on: the site's parameters, the standing of each rule, and what is not checked."""

from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Block, Cell, Facts, Grid, Heading, Remarks, Section, grid
from dampflow.report.quantities import PLAIN, UNITS
from dampflow.report.tables import Tables, parameter, rows_of
from dampflow.report.words import Words, catalogue

CODE_NAMES = {"gb50011": "GB/T 50011-2010", "eurocode8": "Eurocode 8", "asce7": "ASCE 7-16"}
BY_LEVEL = {"alpha_max": PLAIN, "tg": UNITS["period"], "target_pga": UNITS["pga"]}


def site(tables: Tables, words: Words) -> Iterator[Block]:
    """The study's own keys, then what they come to at each level."""
    rows = rows_of(tables, "parameters", group="site")
    if not len(rows):
        return
    facts = [
        (words.column(row["parameter"], "site"), Cell(_stated(row, words)))
        for row in rows[rows["level"] == ""].to_dict("records")
    ]
    yield Facts(facts)
    if len(own := rows[rows["level"] != ""]):
        table = own.pivot(index="level", columns="parameter", values="value").loc[own["level"].unique()].reset_index()
        columns = " ".join(name for name in ("level", *BY_LEVEL) if name in table)
        yield grid(words, words("target_spectra"), table, columns, of="site", units=BY_LEVEL)


def _stated(row: dict, words: Words) -> str:
    if not row["text"]:
        return f"{row['value']:g}"
    if row["parameter"] == "code":
        return CODE_NAMES.get(row["text"], words.phrase("tabulated"))
    return words.term(f"{row['text']}_system") if row["parameter"] == "system" else str(row["text"])


def basis(tables: Tables, words: Words) -> Section:
    schedule = tables.get("schedule", pd.DataFrame())
    omitted = ["members", "foundations", "vertical", "nonstructural"]
    if not tables["summary"]["kind"].iloc[0].endswith("3d"):
        omitted.append("torsion")
    if len(schedule):
        omitted += ["connections", "dampers"]
        if (schedule["brace_section"] == "").any() or (
            schedule["lower_link"].notna() & (schedule["link_section"] == "")
        ).any():
            omitted.append("supports")
        if schedule["lower_link"].notna().any():
            omitted.append("knee")
    blocks: list[Block] = [
        Heading(words("not_checked")),
        Remarks([words(f"unchecked_{name}") for name in omitted]),
        _clauses(tables, words),
    ]
    return Section(words("basis"), blocks)


def _clauses(tables: Tables, words: Words) -> Grid:
    """The rules that this study uses, each with how well it is confirmed."""
    values = {row["parameter"]: row["value"] for row in rows_of(tables, "parameters", group="rules").to_dict("records")}
    code = rows_of(tables, "parameters", parameter="code")["text"].tolist()
    holds = {"always", *code, *tables["checks"]["check"].unique()}
    if "schedule" in tables:
        holds |= {"dampers", *(name for name in values if parameter(tables, name))}
    rows = [
        [Cell(words.of(entry["rule"]).format(**values)), Cell(words.phrase(entry["source"])), _standing(entry, words)]
        for entry in catalogue("clauses")
        if entry["when"] in holds
    ]
    heads = [(words("rule"), ""), (words.column("source", "checks"), ""), (words("standing"), "")]
    return Grid(words("clauses"), heads, rows, words("clauses_remark"))


def _standing(entry: dict, words: Words) -> Cell:
    return Cell(
        words(f"standing_{entry['standing']}"), "text word strong" if entry["standing"] == "recalled" else "text word"
    )
