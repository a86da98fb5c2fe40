"""The cells of a CSV file or of an Excel workbook's sheets, and the numbers in them."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from dampflow.errors import InputError
from dampflow.study.user_file import read_limited
from dampflow.text import decode, narrow

MAX_MEGABYTES = 20
MAX_UNPACKED_MEGABYTES = 100
MAX_ROWS = 50_000
MAX_COLUMNS = 500
HEADER_ROWS = 50
"""The column titles must be among this many first rows that are not empty."""

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
"""How an .xls file begins, and an .xlsx file with a password."""
WORKBOOK = b"PK"

Cell = str | float

_DELIMITERS = ("\t", ";", ",", "|", " ")
_WORD = re.compile(r"\S(?:\s{0,9}[(\[][^()\[\]]*[)\]]|\S)*")
_ETABS_CAPTION = re.compile(r"^(?:TABLE|表格?):", re.MULTILINE)
_ETABS_TITLE = re.compile(r"(?i)master ?story|similar ?to|splice ?story|diaphragm|output ?case|load ?case/combo")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""1,200 and 1.200 are 1.2 in one country and 1200 in another."""


@dataclass(frozen=True)
class Row:
    """A row that is not empty, with its `number` in the file. Text is stripped; empty cells are ""."""

    number: int
    cells: tuple[Cell, ...]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self[column]
        return cell if isinstance(cell, str) else f"{cell:.12g}"


@dataclass(frozen=True)
class Table:
    """The row of column titles and the rows below it. `delimiter` is empty for a workbook."""

    titles: Row
    rows: list[Row]
    delimiter: str
    above: tuple[Row, ...] = ()

    @property
    def caption(self) -> str:
        """The text above the titles."""
        return "\n".join(" ".join(map(str, row.cells)).strip() for row in self.above)

    @property
    def is_from_etabs(self) -> bool:
        """By its first line, or by titles that only ETABS and its relatives use."""
        own_titles = any(_ETABS_TITLE.fullmatch(str(cell)) for cell in self.titles.cells)
        return own_titles or bool(_ETABS_CAPTION.search(self.caption))


class NoTitles(InputError):
    """The file has no row of titles that the reader knows."""


Score = Callable[[Table], int]
"""How many known titles the beginning of a table has; 0 if they cannot be its titles."""


def read_table(path: Path, sheet: str | None, score: Score, wanted: str) -> Table:
    """The table whose titles `score` recognises. `wanted` describes them for the error if none is found."""
    data = read_limited(path, MAX_MEGABYTES)
    if data.startswith(OLD_WORKBOOK):
        raise InputError("an old .xls or password-protected workbook; save it as .xlsx or CSV")
    if data.startswith(WORKBOOK):
        tables = _workbook_tables(data, sheet, score)
        if len(tables) > 1:
            raise InputError(f"the sheets {', '.join(map(repr, tables))} each hold such a table; give `sheet`")
        table = next(iter(tables.values()), None)
    elif sheet is not None:
        raise InputError(f"`sheet` is {sheet!r}, but this is a text file and has no sheets")
    else:
        table = _text_table(decode(data), score)
    if table is None:
        raise NoTitles(f"found no row of column titles such as {wanted}")
    return table


def read_sheets(path: Path, score: Score) -> dict[str, Table]:
    """Every table that `score` recognises, by the name of its sheet. A text file has no sheets."""
    data = read_limited(path, MAX_MEGABYTES)
    return _workbook_tables(data, None, score) if data.startswith(WORKBOOK) else {}


def rows_of(lines: Iterable[Iterable[object]]) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        cells = [_cell(value) for value in line]
        while cells and cells[-1] == "":
            cells.pop()
        if cells and (number > MAX_ROWS or len(cells) > MAX_COLUMNS):
            raise InputError(f"beyond the limit of {MAX_ROWS:,} rows and {MAX_COLUMNS} columns")
        if number > 2 * MAX_ROWS:  # a sheet formatted to its last row
            break
        if any(str(cell).strip("-:= ") for cell in cells):
            rows.append(Row(number, tuple(cells)))
    return rows


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return " ".join(narrow(str(value)).split())


def _find_titles(rows: list[Row], score: Score) -> tuple[int, int]:
    """The best score among the first rows, and the first row that has it.

    A caption may hold the words of titles too, so a row that has numbers close below it comes first.
    """
    scores = [0] * max(1, min(len(rows), HEADER_ROWS))
    for index, row in enumerate(rows[:HEADER_ROWS]):
        below = rows[index + 1 : index + 3]
        if not _ETABS_CAPTION.match(row.text(0)) and (known := score(Table(row, below, "", tuple(rows[:index])))):
            as_wide = (other for other in below if 2 * len(other.cells) > len(row.cells))
            has_numbers = any(is_numeric(cell) for other in as_wide for cell in other.cells)
            scores[index] = known + MAX_COLUMNS * has_numbers
    return max(scores), scores.index(max(scores))


def _split(text: str, delimiter: str) -> Iterable[list[str]]:
    if delimiter == " ":  # a unit in brackets stays with its title
        lines = text.split("\n", 2 * MAX_ROWS + 1)
        return ([word[0] for word in islice(_WORD.finditer(line), MAX_COLUMNS + 1)] for line in lines)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _text_table(text: str, score: Score) -> Table | None:
    def best(delimiter: str) -> int:
        return _find_titles(rows_of(islice(_split(text, delimiter), 4 * HEADER_ROWS)), score)[0]

    try:
        delimiter = max(_DELIMITERS, key=best)
        rows = rows_of(_split(text, delimiter))
    except csv.Error as error:
        raise InputError(f"not a CSV file or an .xlsx workbook ({error})") from None
    found, index = _find_titles(rows, score)
    if not found:
        return None
    titles = rows[index]
    for row in rows[index + 1 :]:
        numbers = sum(is_numeric(cell) for cell in row.cells[len(titles.cells) :])
        short = delimiter == " " and len(row.cells) < len(titles.cells) and any(map(is_numeric, row.cells))
        if numbers or short:
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells under {len(titles.cells)} titles; give every "
                "column a title, and put numbers that hold a comma in quotes"
            )
    return Table(titles, rows[index + 1 :], delimiter, tuple(rows[:index]))


@contextmanager
def opened_workbook(data: bytes, unpacked_megabytes: int = MAX_UNPACKED_MEGABYTES) -> Iterator[Any]:
    """The workbook, whose sheets are read only as they are asked for. Damage anywhere in it is an InputError."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > unpacked_megabytes * 1_000_000:
                raise InputError(f"the workbook unpacks to more than the limit of {unpacked_megabytes} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl drops
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # some programs state a wrong size, which would cut rows off
            yield book
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise InputError(f"not a readable .xlsx workbook ({error}); save it again, or as CSV") from None


def _workbook_tables(data: bytes, sheet: str | None, score: Score) -> dict[str, Table]:
    tables = {}
    with opened_workbook(data) as book:
        for page in _pages(book.worksheets, sheet):
            top = rows_of(islice(page.iter_rows(values_only=True), 4 * HEADER_ROWS))
            found, index = _find_titles(top, score)
            if found:
                rows = rows_of(page.iter_rows(values_only=True))
                tables[page.title] = Table(rows[index], rows[index + 1 :], "", tuple(rows[:index]))
    return tables


def _pages(pages: list[Any], sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    named = [page for page in pages if page.title.strip().casefold() == sheet.strip().casefold()]
    if not named:
        raise InputError(f"`sheet` is {sheet!r}, but the sheets are {', '.join(repr(p.title) for p in pages)}")
    return named


def _ungrouped(cell: str) -> str:
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", cell.lstrip("'"))


def _read(text: str, decimal: str) -> float | None:
    """The number if `decimal` is the decimal mark and the other mark may group thousands."""
    group = "," if decimal == "." else "."
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{decimal}]\d*)?", text):
        text = text.replace(group, "")
    if group in text or not _PLAIN.fullmatch(text := text.replace(",", ".")):
        return None
    return float(text) if math.isfinite(float(text)) else None


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or any(_read(_ungrouped(cell), mark) is not None for mark in ".,")


class NumberReader:
    """Reads a table's numbers. The cells that can be read one way only decide those like 1,200."""

    def __init__(self, table: Table) -> None:
        self._table = table
        cells = {_ungrouped(cell) for row in table.rows for cell in row.cells if isinstance(cell, str)}
        if table.delimiter == ";":  # 1.5e6 is often pasted as it stands among numbers of the other convention
            cells = {cell for cell in cells if "e" not in cell.lower() or "," in cell}
        self._marks = {
            mark
            for mark, other in (".,", ",.")
            if any(_read(cell, mark) is not None and _read(cell, other) is None for cell in cells)
        }

    def __call__(self, row: Row, column: int) -> float:
        cell = row[column]
        if isinstance(cell, float):
            return cell
        where = f"row {row.number}, column {self._table.titles.text(column)!r}"
        if not cell:
            advice = "" if self._table.delimiter else " (for a formula, open the workbook and save it again)"
            raise InputError(f"{where} is empty; fill it in{advice}")
        text = _ungrouped(cell)
        point = _read(text, ".")
        comma = _read(text, ",")
        if _EITHER.fullmatch(text):
            if self._marks == {","} and ("," in text or self._table.delimiter == ";"):
                point = None
            elif self._marks == {"."} or ("." in text and not self._marks and self._table.delimiter != ";"):
                comma = None
            else:
                raise InputError(
                    f"{where}: {cell} could be {point:g} or {comma:g}; write it without a thousands "
                    "separator, or with another number of decimals"
                )
        value = comma if point is None else point
        if value is None:
            raise InputError(f"{where}: {cell[:40]!r} is not a number; a unit belongs in the column's title")
        return value
