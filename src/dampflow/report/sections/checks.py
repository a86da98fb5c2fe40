"""Each level's checks: the worst of each kind with its limit, statistic and source, then every storey's value."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dampflow.design.vocabulary import FAILURES, LOWER_LIMITS
from dampflow.report.blocks import Abreast, Block, Cell, Figures, Grid, Heading, Section, grid, number, outcome
from dampflow.report.quantities import CHECK_UNITS, MISSING, PLAIN, digits_apart
from dampflow.report.sections.by_direction import by_direction
from dampflow.report.tables import Tables, groups, rows_of
from dampflow.report.words import Words
from dampflow.wording import ranges

CASES_ABREAST = 7
AT_EVERY_BOUND = ("drift",)
"""Any other check is listed by storey at its least favourable bound only."""


def limited_first(checks: pd.DataFrame) -> pd.DataFrame:
    """The worst first: by verdict and usage or, where there is no limit, by value."""
    badness = checks["value"].where(~checks["check"].isin(LOWER_LIMITS), -checks["value"])
    ranked = checks.assign(badness=badness)
    return ranked.sort_values(["passed", "usage", "badness"], ascending=[True, False, False], kind="stable")


def stated(check: pd.Series) -> tuple[str, str]:
    """A check's value, and its limit with the side on which the value must stay."""
    unit = CHECK_UNITS.get(check["check"], PLAIN)
    dagger = "" if check["complete"] or check["check"] in FAILURES else " †"
    if not math.isfinite(check["limit"]):
        return unit.text(check["value"]) + dagger, MISSING
    extra = digits_apart(unit, check["value"], check["limit"])
    value = unit.text(check["value"], extra)
    limit = unit.text(check["limit"], extra)
    return value + dagger, f"{'≥' if check['check'] in LOWER_LIMITS else '≤'} {limit}"


def where(check: pd.Series, words: Words) -> str:
    parts = [words.scheme(check["scheme"])]
    if check["statistic"] != "none":
        parts.append(words("level_named", level=words.level(check["level"])))
    if pd.notna(check["storey"]):
        parts.append(words.place(check["place"], check["storey"]))
    if check["properties"] != "nominal":
        parts.append(words.term(check["properties"]))
    return words("comma").join(parts)


def levels(tables: Tables, words: Words) -> Iterator[Section]:
    checks = tables["checks"]
    for level in tables["levels"]["level"]:
        blocks = [*_checks(checks[checks["level"] == level], words), *_early_ends(tables, words, level)]
        blocks += [Figures(("drift", "column_shear"), level), *_added_damping(tables, words, level)]
        blocks.append(Figures(("added_damping", "roof", "loops", "energy"), level))
        blocks += by_direction(tables, words, level)
        yield Section(words("checks_at", level=words.level(level)), blocks)
    # The check of a scheme's confidence is in the section on other records.
    if len(others := checks[~checks["level"].isin(tables["levels"]["level"]) & (checks["check"] != "confidence")]):
        yield Section(words("checks_of_devices"), list(_checks(others, words)))


def _checks(checks: pd.DataFrame, words: Words) -> Iterator[Block]:
    worst = []
    for _, alike in groups(checks, ["scheme", "check", "level"]):
        check = limited_first(alike).iloc[0]
        value, limit = stated(check)
        verdict = "unlimited" if limit == MISSING else "passed" if check["passed"] else "failed"
        if not check["complete"] and check["check"] not in FAILURES:
            verdict = "incomplete"
        over = alike[(alike["usage"] > 1) & alike["storey"].notna()]
        shown = {"value": number(value), "limit": number(limit), "verdict": outcome(words, verdict, check["required"])}
        shown |= {
            "source": Cell(words.phrase(check["source"])),
            "failing": Cell(ranges(list(over["storey"].astype(int))) or MISSING),
        }
        alone = check["statistic"] == "mean" and pd.notna(check["worst"])
        shown["worst"] = number(CHECK_UNITS.get(check["check"], PLAIN).text(check["worst"]) if alone else MISSING)
        shown["worst_record"] = Cell(check["worst_record"] or MISSING, "text word")
        worst.append(check.to_dict() | shown | {"storey": check["storey"] if pd.notna(check["storey"]) else math.nan})
    table = pd.DataFrame(worst)
    bounds = "properties" if (checks["properties"] != "nominal").any() else ""
    level = "level" if table["level"].nunique() > 1 else ""
    remark = words("checks_remark") + words("bare_remark") * (not checks["required"].all())
    remark += words("dagger") * (not checks["complete"].all())
    columns = f"scheme check {level} {bounds} place storey value limit usage verdict failing statistic "
    columns += "worst worst_record source"
    yield grid(words, words("worst_checks"), table, columns, of="checks", remark=remark)
    by_storey = checks[checks["storey"].notna() & ~checks["check"].isin(FAILURES)]
    if by_storey["storey"].nunique() > 1:
        yield Heading(words("by_storey"))
        yield Abreast([each for name, rows in groups(by_storey, "check") for each in _by_storey(name, rows, words)])


def _by_storey(name: str, checks: pd.DataFrame, words: Words) -> Iterator[Grid]:
    cases: dict[tuple[str, str], dict[int, Cell]] = {}
    if name not in AT_EVERY_BOUND:
        checks = limited_first(checks).drop_duplicates(["scheme", "storey"]).sort_index().assign(properties="nominal")
    for check in checks.to_dict("records"):
        failing = check["required"] and not check["passed"]
        cell = Cell("✗ " * failing + stated(check)[0], "number bad" if failing else "number")
        bound = "" if check["properties"] == "nominal" else words.term(check["properties"])
        cases.setdefault((words.scheme(check["scheme"]), bound), {})[check["storey"]] = cell
    storeys = np.unique(checks["storey"].astype(int))[::-1].tolist()
    for start in range(0, len(cases), CASES_ABREAST):
        heads = list(cases)[start : start + CASES_ABREAST]
        rows = [[number(str(s)), *(cases[head].get(s, number(MISSING)) for head in heads)] for s in storeys]
        yield Grid(words.term(name), [(words.column("storey"), ""), *heads], rows)


def _early_ends(tables: Tables, words: Words, level: str) -> Iterator[Grid]:
    analyses = rows_of(tables, "analyses", level=level)
    if len(ended := analyses[analyses["status"] != "ok"]):
        columns = "scheme record sign major properties status failure_storey failure_time"
        yield grid(words, words("early_ends"), ended, columns, alarm=words("early_ends_alarm"))


def _added_damping(tables: Tables, words: Words, level: str) -> Iterator[Grid]:
    if len(rows := rows_of(tables, "added_damping", level=level)):
        rows = rows.merge(tables["comparison"][["scheme", "level", "damper_energy_share", "failures"]])
        rows["scheme"] = [
            Cell(f"{name} †", "text bad") if n else Cell(name) for name, n in rows[["scheme", "failures"]].values
        ]
        columns = "scheme time_varying energy_ratio code_ratio lowest_damping strain_energy measure statistic "
        columns += "damper_energy_share"
        remark = words("added_damping_remark") + words("dagger") * bool(rows["failures"].any())
        yield grid(words, words.table("added_damping"), rows, columns, remark=remark)
