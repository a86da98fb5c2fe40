"""The rows of a table that hold no data: its totals, and the remarks below it."""

import re

from dampflow.study.tables.sheets import Row, is_numeric
from dampflow.study.tables.storey_names import is_storey_name, squeeze

_SUMMARY = re.compile(r"(?:grand|sub-?)?totals?:?|sum:?|σ|average|mean|max(?:imum)?|min(?:imum)?|[合总小]计:?|总和")


def without_remarks(rows: list[Row], notes: list[str]) -> list[Row]:
    """The rows less totals and the remarks below the table."""
    kept = list(rows)
    while kept and _is_remark(kept[-1]):
        notes.append(f"row {kept.pop().number} is a remark and was left out")
    totals = [row for row in kept if any(_SUMMARY.fullmatch(squeeze(row.text(i))) for i in (0, 1))]
    notes += [f"row {row.number} is a total and was left out" for row in totals]
    numbers = {row.number for row in totals}
    return [row for row in kept if row.number not in numbers]


def _is_remark(row: Row) -> bool:
    filled = [str(cell) for cell in row.cells if cell != ""]
    if len(filled) > 2 or any(map(is_numeric, row.cells)) or re.match(r"[-+.]?\d[^ ]*(?: \S+)?$", filled[0]):
        return False
    return not is_storey_name(filled[0]) or squeeze(filled[0]) == "base"
