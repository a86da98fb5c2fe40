"""Tables with text beside their numbers, such as the time history functions that ETABS and SAP2000 export.

Columns of text are set aside, clock times become seconds, and each named series is then read as plain text.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dampflow.records.files.formats import plain
from dampflow.records.files.formats.number_rows import MAX_HEADER_LINES, NumberRows, refuse_grouped_thousands
from dampflow.records.files.formats.prose import Title, titles_of
from dampflow.records.files.formats.time_column import is_rising
from dampflow.records.files.formats.trace import Trace
from dampflow.records.files.limits import MAX_DT, MAX_NUMBERS, MAX_SAMPLES
from dampflow.records.files.refusals import AmbiguousRecord, NotAnAccelerogram, TooLarge, damaged
from dampflow.tokens import delimiter_of, is_number, plain_number, split_line, to_float

NAME = "ETABS"

_TABLE = re.compile(r'^[ \t"]*TABLE:(.*)', re.MULTILINE)
_FUNCTION_TITLES = re.compile(r"(?im)^\W*Name\W+Time\W+(?:s(?:ec)?\W+)?Value\b")
_CLOCK = re.compile(r"(?:.{6,30}[ T])?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[-+]\d\d:?\d\d)?")
_SPOILT_NUMBER = re.compile(r"\(?-?\d*[.,]\d+ ?(?:[-)]|[a-z]{1,3})")
_SAMPLE_ROWS = 50
_LONGEST_LINE = 2000
_LEAST_ROWS = 12
"""A shorter series is no record. ETABS's own ramp and uniform functions have two or three rows."""
_DAY = 86400.0


@dataclass(frozen=True)
class _Table:
    """The `cells` of each row of data and its line in the file."""

    prose: list[str]
    titles: list[Title]
    cells: list[list[str]]
    lines: list[int]
    numeric: list[int]
    """The indices of the columns that hold numbers or clock times. Each has one of the `titles`."""
    names: int | None
    """The index of the column that may name the series."""
    ends_its_line: bool


def is_exported_table(head: str) -> bool:
    return bool(_TABLE.search(head[:1000]) or _FUNCTION_TITLES.search(head[:1000]))


def read(text: str, name: str, dt: float | None, column: int | None) -> list[Trace]:
    """Every series of the table. `column` counts the columns of text too."""
    _refuse_other_tables(text)
    table = _find_table(text)
    rows = _number_rows(table)
    if column and column - 1 not in table.numeric:
        raise AmbiguousRecord(f"`column` is {column}, but that one holds no numbers")
    column = column and table.numeric.index(column - 1) + 1

    traces: list[Trace] = []
    left_out = []
    series = _series(table, rows)
    for label, part in series:
        if len(series) > 1 and len(rows[part]) < _LEAST_ROWS:
            left_out.append(label)
            continue
        data = _as_plain_text(table, rows, part)
        for trace in plain.read_rows(data, table.titles, name, dt, column):
            traces.append(trace if len(series) == 1 else _named(trace, label))
    if not traces:
        raise NotAnAccelerogram(f"none of its series has the {_LEAST_ROWS} rows that a record needs")
    if not left_out:
        return traces
    doubt = f"the file's other series are too short to be records, and were left out: {', '.join(left_out[:5])}"
    return [trace.with_warning(doubt) for trace in traces]


def _refuse_other_tables(text: str) -> None:
    names = [name.strip(' \t",;')[:200] for name in _TABLE.findall(text)] if "TABLE:" in text else []
    if len(names) > 1:
        raise NotAnAccelerogram(f"it holds {len(names)} tables; export the time history functions alone")
    if names and re.search(r"(?i)spect", names[0]):
        raise NotAnAccelerogram("it holds spectra, not acceleration in time")
    if names and re.search(r"(?i)from file", names[0]):
        raise NotAnAccelerogram("its functions only name the files that hold their values; use those files")
    if names and not re.search(r"(?i)time.?hist|acceler|时程", names[0]) and not _FUNCTION_TITLES.search(text[:1000]):
        raise NotAnAccelerogram(f"it is the table {names[0][:60]!r}, not a time history function")


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _is_value(cell: str) -> bool:
    return is_number(plain_number(cell)) or bool(_CLOCK.fullmatch(cell))


def _value_columns(rows: list[list[str]]) -> list[int]:
    """The columns in which most of these rows have a number. One such as (0.3) or 0.3 s must not pass for text."""
    cells = (each for row in rows for each in enumerate(row[:100]))
    counts = Counter(index for index, cell in cells if _is_value(cell) or _SPOILT_NUMBER.fullmatch(cell))
    return sorted(index for index, count in counts.items() if count > 0.6 * len(rows))


def _find_table(text: str) -> _Table:
    """The layout is judged on the first lines and on some in the middle, so that other files are refused quickly."""
    filled = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"|')]
    texts = [line[:_LONGEST_LINE] for _, line in filled]
    middle = texts[len(texts) // 2 :][:_SAMPLE_ROWS]
    delimiter = delimiter_of(middle[:3])
    sample = [split_line(line, delimiter) for line in middle]
    numeric = _value_columns(sample)
    top = [split_line(line, delimiter) for line in texts[:MAX_HEADER_LINES]]
    first = next((i for i, row in enumerate(top) if any(_is_value(_cell(row, index)) for index in numeric)), None)
    if first is None:
        raise NotAnAccelerogram("no known record format, and no table of numbers")
    if len(filled) - first < _LEAST_ROWS:
        raise NotAnAccelerogram("no known record format, and too few numbers for a record")

    heads = [row for row in top[max(0, first - 2) : first] if any(_cell(row, index) for index in numeric)]
    if delimiter == " ":  # empty cells leave no trace, so only a full row of titles can be placed
        heads = [row for row in heads if len(row) == len(top[first])]
    titles = titles_of([[_cell(head, index) for index in numeric] for head in heads])
    titles = titles or [Title()] * len(numeric)
    if not (is_exported_table(text) or _looks_like_a_history([_cell(r, numeric[0]) for r in sample], titles)):
        raise NotAnAccelerogram("no known record format, and its table has no column of times or accelerations")
    if len(filled) - first > MAX_SAMPLES or len(filled) * len(numeric) > MAX_NUMBERS:
        raise TooLarge(f"more than the limit of {MAX_SAMPLES:,} rows or {MAX_NUMBERS:,} numbers in one table")

    cells = [split_line(line, delimiter) for _, line in filled[first:]]
    words = [index for index, cell in enumerate(cells[0]) if cell and index not in numeric]
    named = [index for index in words if any(_cell(head, index).lower() == "name" for head in heads)]
    return _Table(
        prose=[line[:1000] for line in texts[:first]],
        titles=titles,
        cells=cells,
        lines=[number for number, _ in filled[first:]],
        numeric=numeric,
        names=next(iter(named or words), None),
        ends_its_line=text[-1].isspace() or len(cells[-1]) > numeric[-1] + 1,
    )


def _number_rows(table: _Table) -> list[list[str]]:
    """Each row's numbers, written with decimal points."""
    columns = []
    for index in table.numeric:
        cells = [_cell(row, index) for row in table.cells]
        if _CLOCK.fullmatch(cells[len(cells) // 2]):
            columns.append(_seconds(cells, table.lines))
            continue
        words = [plain_number(cell) for cell in cells]
        for word, cell, line in zip(words, cells, table.lines, strict=True):
            if not is_number(word):
                raise damaged(line, f"{cell[:30]!r} is not a finite number" if cell else "a number is missing")
        columns.append(words)
    rows = list(map(list, zip(*columns, strict=True)))
    refuse_grouped_thousands(rows, table.lines, len(columns))
    return rows


def _seconds(clocks: list[str], lines: list[int]) -> list[str]:
    """Clock times as seconds from the first, which may pass midnight."""
    times = []
    for clock, line in zip(clocks, lines, strict=True):
        match = _CLOCK.fullmatch(clock)
        if match is None:
            raise damaged(line, f"{clock[:30]!r} is not a time like the others")
        times.append(3600 * int(match[1]) + 60 * int(match[2]) + float(plain_number(match[3])))
    return [f"{(time - times[0]) % _DAY:.6f}" for time in times]


def _looks_like_a_history(first_column: list[str], titles: list[Title]) -> bool:
    """Lists of stations or results have text and numbers too, and must not pass for damaged records."""
    if titles[0].kind in ("time", "acceleration"):
        return True
    words = (plain_number(cell) for cell in first_column)
    numbers = np.array([to_float(word) for word in words if is_number(word)])
    if len(titles) == 1:
        return bool(len(numbers) and numbers.min() < 0 < numbers.max())
    clocked = bool(_CLOCK.fullmatch(first_column[0]))
    return clocked or bool(is_rising(numbers) and np.median(np.diff(numbers)) <= MAX_DT)


def _series(table: _Table, rows: list[list[str]]) -> list[tuple[str, slice]]:
    """Each series' name and rows. A new one begins where the name changes and the times, if any, start again."""
    if table.names is None:
        return [("", slice(len(rows)))]
    names = [_cell(row, table.names) for row in table.cells]
    timed = len(table.numeric) > 1
    time = next((index for index, title in enumerate(table.titles) if title.kind == "time"), 0)
    starts = [0]
    for index, name in enumerate(names):
        renamed = name and name != names[starts[-1]]
        if renamed and (not timed or to_float(rows[index][time]) <= to_float(rows[index - 1][time])):
            starts.append(index)
    if len(starts) > len(rows) / 2:  # the text names rows, not series
        starts = [0]
    seen: set[str] = set()
    for start in starts:
        if names[start] in seen:
            raise damaged(table.lines[start], f"the rows of {names[start]!r} start again; sort the table by name")
        seen.add(names[start])
    return [(names[start], slice(start, end)) for start, end in pairwise([*starts, len(rows)])]


def _as_plain_text(table: _Table, rows: list[list[str]], part: slice) -> NumberRows:
    lines = table.lines[part]
    gaps = ["\n" * (below - above) for above, below in pairwise(lines)]
    gaps.append("\n" if table.ends_its_line or part.stop < len(rows) else "")
    text = "".join(" ".join(row) + gap for row, gap in zip(rows[part], gaps, strict=True))
    return NumberRows(table.prose, rows[part], lines, text)


def _named(trace: Trace, name: str) -> Trace:
    """One of a table's several series. A column's own title is added only where it gives a direction."""
    if trace.direction:
        return replace(trace, label=f"{name}_{trace.label}", sensor=name, one_of_several=True)
    return replace(trace, label=name, one_of_several=True)
