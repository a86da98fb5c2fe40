"""The rows of numbers that some plain files put above their data: a count, a time step, or coordinates."""

import re

import numpy as np

from dampflow.records.files.formats.number_rows import NumberRows
from dampflow.records.files.formats.numbers import count_mismatch
from dampflow.records.files.formats.prose import USUAL_STEPS
from dampflow.tokens import to_float
from dampflow.units import Array

Lead = tuple[int, int | None, float | None]
"""How many rows stand above the data, and the count of samples and the time step (s) among them."""
MAX_LEAD_ROWS = 4
_LEAST_COUNT = 5
_MOST_WORDS = 3
"""In one lead row."""


def find_lead(data: NumberRows, numbers: Array) -> Lead:
    """Recognise rows such as "2000", "2000 0.01" or "0.01". `numbers` holds every number of `data`."""
    if lead := _with_matching_count(data, numbers):
        return lead
    _refuse_wrong_count(data, numbers)
    first = data.rows[0]
    is_step = data.width > 1 and len(first) == 1 and to_float(first[0]) in USUAL_STEPS
    return (1, None, to_float(first[0])) if is_step else (0, None, None)


def _with_matching_count(data: NumberRows, numbers: Array) -> Lead | None:
    """The fewest first rows that hold the count of the rows, or of the numbers, below them."""
    rows = data.rows
    counts: list[int] = []
    step = None
    for size, row in enumerate(rows[: min(MAX_LEAD_ROWS, len(rows) - 1)], 1):
        values = [to_float(word) for word in row]
        whole = [int(value) for value in values if value >= _LEAST_COUNT and value.is_integer()]
        steps = [value for value in values if value in USUAL_STEPS or (whole and 0 < value <= 0.1)]
        step_below_count = data.width == 1 and steps and not step
        data_has_begun = counts and len(row) == data.width and not step_below_count
        if len(row) > _MOST_WORDS or data_has_begun:
            return None
        counts += whole
        if not step and len(steps) == 1 and len(row) <= 2:
            step = steps[0]
        below = (len(rows) - size, len(numbers) - data.words_in(size))
        for count in counts:
            if count in below and _stands_apart(rows, numbers, size, count):
                return size, count, step
    return None


def _stands_apart(rows: list[list[str]], numbers: Array, size: int, count: int) -> bool:
    """Whether a number that equals the count of what follows is a header and not a sample by chance."""
    if len(rows[size - 1]) != len(rows[size]):
        return True
    if all(word.lstrip("+-").isdigit() for row in rows[size : size + 20] for word in row):
        return size == 1
    written_whole = any(re.fullmatch(rf"{count}(\.0*)?", word) for row in rows[:size] for word in row)
    return written_whole or count > np.abs(numbers[len(numbers) - count :]).max()


def _refuse_wrong_count(data: NumberRows, numbers: Array) -> None:
    """A count that does not match means that the file is cut, and it must not pass for a sample."""
    for size, row in enumerate(data.rows[:2], 1):
        whole = [int(word) for word in row if word.isdigit() and 2 <= len(word) <= 9]
        rest = numbers[data.words_in(size) :]
        if whole and len(row) <= _MOST_WORDS and rest.size and _is_no_sample(whole[0], data, size, rest):
            in_columns = 1 < data.width <= 4
            raise count_mismatch(data.lines[-1], whole[0], len(data.rows) - size if in_columns else len(rest))


def _is_no_sample(whole: int, data: NumberRows, size: int, rest: Array) -> bool:
    """Whether `whole`, on the last of the first `size` rows, is unlike the `rest` of the numbers."""
    row = data.rows[size - 1]
    below = data.rows[size : size + 50]
    if len(row) != data.width:
        return True
    if data.width > 1:  # "2000 0.01" above times that start again near zero
        return row[0] == str(whole) and len(below) > 2 and to_float(below[0][0]) < to_float(below[2][0]) < 1
    only_decimals = all("." in word or to_float(word) == 0 for other in below for word in other)
    return only_decimals or whole > 1.5 * np.abs(rest).max()
