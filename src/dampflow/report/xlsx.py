"""Tables as the sheets of an XLSX file. Text is never a formula, and the same sheets give the same bytes."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import pandas as pd
import xlsxwriter

LONGEST_NAME = 31
MOST_DECIMALS = 10
A4 = 9

_WRAPPED = {"valign": "vcenter", "text_wrap": True}
_BOX = {"border": 1, "border_color": "#9AA3AD"}
_STYLES: dict[str | int, dict[str, Any]] = {
    "plain": {},
    "heading": _WRAPPED | _BOX | {"bold": True, "align": "center", "bg_color": "#E4EBF2"},
    "title": _WRAPPED | {"bold": True, "font_size": 14},
    "alarm": _WRAPPED | {"bold": True, "font_color": "#B3261E"},
    "remark": _WRAPPED,
    "boxed": _BOX | {"align": "center"},
    **{n: _BOX | {"num_format": "#,##0" + f".{'0' * n}" * (n > 0)} for n in range(MOST_DECIMALS + 1)},
}

Line = tuple[str, str]
"""Text across the sheet's width, and its style: `title`, `alarm` or `remark`."""


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    headings: Sequence[str]
    table: pd.DataFrame
    styles: Sequence[str | int] = ()
    """For each column: `plain`, `boxed`, or the decimals of a boxed number."""
    above: Sequence[Line] = ()
    below: Sequence[Line] = ()
    widths: dict[int, float] = field(default_factory=dict)
    """In characters, by column from 0, where the heading's width will not do."""


def workbook(sheets: Sequence[Sheet]) -> bytes:
    file = io.BytesIO()
    font = {"font_name": "Arial", "font_size": 10}
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font}) as book:
        book.set_properties({"created": datetime(1980, 1, 1)})
        formats = {name: book.add_format(style) if style else None for name, style in _STYLES.items()}
        for sheet, name in zip(sheets, _sheet_names(sheet.name for sheet in sheets), strict=True):
            _fill(book.add_worksheet(name), sheet, formats)
    return file.getvalue()


def _sheet_names(wanted: Iterable[str]) -> Iterator[str]:
    """Names that Excel takes: short, unique whatever their case, and without certain signs."""
    taken = {"history"}
    for name in wanted:
        name = re.sub(r"[\x00-\x1f\[\]:*?/\\'\ufffe-\U0010ffff]", "_", name).strip() or "_"
        options = (
            name[: LONGEST_NAME - len(end)] + end for end in ("", *(f" ({n})" for n in range(2, len(taken) + 2)))
        )
        name = next(option for option in options if option.lower() not in taken)
        taken.add(name.lower())
        yield name


def _span(text: str) -> int:
    """Its width in characters, of which a Chinese one takes two."""
    return len(text) + sum(letter >= "\u2e80" for letter in text)


def _put(page: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Excel has no infinity, so that is text."""
    if value is None or value is pd.NA or value != value or value == "":
        page.write_blank(row, column, None, style)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value, style)
    elif not isinstance(value, str) and math.isfinite(value):
        page.write_number(row, column, value, style)
    else:
        page.write_string(row, column, str(value), style)


def _fill(page: Any, sheet: Sheet, formats: Mapping[str | int, Any]) -> None:
    head = len(sheet.above)
    widths = [
        sheet.widths.get(place) or max(11, 2 + max(map(_span, heading.split())))
        for place, heading in enumerate(sheet.headings)
    ]
    for first, lines in ((0, sheet.above), (head + len(sheet.table) + 2, sheet.below)):
        for row, (text, style) in enumerate(lines, first):
            wraps = math.ceil((_span(text) + 1) * (1.5 if style == "title" else 1.1) / sum(widths))
            page.set_row(row, 3 + wraps * (21 if style == "title" else 14))
            page.merge_range(row, 0, row, len(widths) - 1, "", formats[style])
            _put(page, row, 0, text, formats[style])

    styles = sheet.styles or ["plain"] * len(widths)
    heading_lines = 1
    for column, (heading, width, kind) in enumerate(zip(sheet.headings, widths, styles, strict=True)):
        page.set_column(column, column, width)
        _put(page, head, column, heading, formats["heading"])
        heading_lines = max(heading_lines, sum(math.ceil(_span(line) / (width - 2)) for line in heading.splitlines()))
        for row, value in enumerate(sheet.table.iloc[:, column].tolist(), head + 1):
            _put(page, row, column, value, formats[kind])
    page.set_row(head, 6 + 14 * heading_lines)
    page.freeze_panes(head + 1, 0)
    page.set_paper(A4)
    page.set_landscape()
    page.fit_to_pages(1, 0)
