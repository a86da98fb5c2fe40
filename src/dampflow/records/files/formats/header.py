"""Looking up facts in the lines of text above a block of numbers."""

import math
import re
from dataclasses import dataclass

from dampflow.records.files.formats.numbers import check_peak
from dampflow.records.files.refusals import NotAnAccelerogram, damaged
from dampflow.tokens import NUMBER, to_float
from dampflow.unit_registry import acceleration_size, size_in
from dampflow.units import Array

_OTHER_QUANTITIES = {"spectr": "spectra", "veloc|^vel": "velocity", "displ|^dis": "displacement"}
_OTHER_QUANTITIES |= {"^force": "a force", "^moment": "a moment"}
VALUE = rf"({NUMBER})(?![\d.]|,\d)"
"""A whole number of a header, as a pattern's group; never the 0 of 0,005."""


@dataclass(frozen=True)
class Header:
    """Text that begins on `line` of its file. Patterns have one group, ignore case and stay on one line."""

    text: str
    line: int = 1

    @property
    def end(self) -> int:
        """The line on which the text after the header begins."""
        return self.line + self.text.count("\n")

    def last_line(self) -> "Header":
        start = self.text.rstrip("\n").rfind("\n") + 1
        return Header(self.text[start:], self.line + self.text.count("\n", 0, start))

    def _search(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern.replace(r"\s", r"[^\S\n]"), self.text, re.IGNORECASE | re.MULTILINE)

    def find(self, pattern: str) -> str | None:
        match = self._search(pattern)
        return (match[1].strip() or None) if match else None

    def line_of(self, pattern: str) -> int:
        match = self._search(pattern)
        return self.line + self.text.count("\n", 0, match.start()) if match else self.line

    def require(self, pattern: str, what: str) -> str:
        found = self.find(pattern)
        if found is None:
            raise damaged(self.line, f"the header that begins here has no readable {what}")
        return found

    def optional(self, label: str) -> float | None:
        """The positive number after `label`, if there is one."""
        found = self.find(label + VALUE)
        return to_float(found) if found and 0 < to_float(found) < math.inf else None

    def positive(self, label: str, what: str) -> float:
        """The positive number that must follow `label`."""
        value = to_float(self.require(label + VALUE + r"(?![^\W_]*\d)(?![^ \t\n,;sh(/])", what))
        if not 0 < value < math.inf:
            raise damaged(self.line_of(label), f"the {what} is {value:g}, but must be positive")
        return value

    def count(self, label: str) -> int:
        return int(self.positive(label, "number of samples"))

    def unit(self, pattern: str) -> float | None:
        """The size in m/s² of the unit that the pattern finds, or None if the header leaves it open."""
        spelling = self.find(pattern)
        if spelling is None or re.fullmatch(r"(?i)unk\w*|none|n/?a|[-?]+", spelling):
            return None
        size = acceleration_size(spelling)
        if spelling.lower().startswith(("count", "cnt", "volt", "mvolt")):
            raise NotAnAccelerogram(f"it holds a recorder's raw {spelling.lower()}; download the corrected record")
        if size_in(spelling, "m") or size_in(spelling, "m/s"):
            raise NotAnAccelerogram(f"its values are in {spelling}, so they are not accelerations")
        if size is None:
            raise damaged(self.line_of(pattern), f"{spelling!r} is not a known unit of acceleration")
        return size

    def check_peak(self, label: str, values: Array) -> tuple[str, ...]:
        """Compare `values` with the peak that follows `label`, if one does."""
        return check_peak(values, self.find(label + VALUE), self.line_of(label))


def split_after(text: str, pattern: str, what: str, line: int = 1) -> tuple[Header, str]:
    """The header, which ends with the first line that matches `pattern`, and the text below it."""
    match = re.search(rf"(?:{pattern}).*\n?", text, re.IGNORECASE | re.MULTILINE)
    if match is None:
        raise damaged(line, f"the header that begins here lacks its {what}")
    return Header(text[: match.end()], line), text[match.end() :]


def split_before_numbers(text: str, start: int = 0) -> tuple[Header, str]:
    """The header, and the text from the first line after `start` that begins with a decimal and holds no words."""
    match = re.compile(r"^[ \t]*[-+]?\d*\.\d[-+.\dEeDd \t]*$", re.MULTILINE).search(text, start)
    if match is None:
        raise damaged(1 + text.rstrip().count("\n"), "the file ends before any values")
    return Header(text[: match.start()]), text[match.start() :]


def sections(text: str, opening: str) -> list[tuple[str, int]]:
    """The text cut before each line that begins with `opening`, and the line on which each part begins."""
    starts = [match.start() for match in re.finditer(rf"^\x1a*[ \t]*{opening}", text, re.I | re.M)]
    if re.search(r"^[-+.\d \t]{40}", text[: starts[0]], re.MULTILINE):
        raise damaged(1, "the first channel's header is unreadable")
    parts = []
    line = 1 + text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        parts.append((text[start:end], line))
        line += text.count("\n", start, end)
    return parts


def refuse_other_quantity(description: str) -> None:
    """Refuse a file whose own description names another quantity than acceleration."""
    for stem, quantity in _OTHER_QUANTITIES.items():
        if re.search(stem, description, re.IGNORECASE):
            raise NotAnAccelerogram(f"it holds {quantity}, not acceleration in time")


def off_the_ground(location: str | None) -> tuple[str, ...]:
    """A warning, unless the sensor's stated place is the ground surface."""
    at_ground = re.search("(?i)ground|free|surface|^G(ND)?$|地[面表]|自由场", location or "ground")
    return () if at_ground else (f"recorded at {location!r}, which may not be the ground surface",)
