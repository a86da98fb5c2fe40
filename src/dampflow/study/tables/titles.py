"""What a column's title says: a known word, with its qualifiers, an axis and a unit. The whole title must be known."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from dampflow.study.tables.storey_names import squeeze
from dampflow.unit_registry import is_unit, size_in, velocity_power

LONGEST_TITLE = 100
EITHER_SIDE = re.compile(r"±|\+/?-")

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_GAP = re.compile(r"[\s_/,]+|(?<=[\u4e00-\u9fff])(?=[A-Za-z])")
_AXIS = re.compile(r"(?:in|along)?([xy])(?:方?向|dir(?:ection)?|axis|坐标)?")


@dataclass(frozen=True)
class Quantity:
    """What a column may hold. The patterns match titles in lower case, with no blanks or punctuation."""

    name: str
    words: str
    units: tuple[str, ...] = ()
    """Its unit in SI, and any other that stands for as much. Labels and prices have none."""
    example: str = ""
    """The units that a message offers."""
    qualifiers: str = ""
    """The words that leave its meaning as it is."""
    symbols: str = ""
    """These may follow its word. Alone, they are something else if their unit is of another kind."""
    by_unit: str = ""
    """Titles that are this quantity only if they have its unit."""
    has_axis: bool = False

    def size(self, unit: str) -> float | None:
        """A unit's size in SI, or None if it does not measure this quantity."""
        unit = "kip" if unit == "k" else EITHER_SIDE.sub("", unit)
        power = "α" in "".join(self.units) and velocity_power(unit := with_power(unit, 1))
        return next(filter(None, (size_in(unit, with_power(own, power or 1)) for own in self.units)), None)

    @cached_property
    def patterns(self) -> tuple[re.Pattern[str], ...]:
        """Of the titles with a word, with a symbol, and with a name that needs the unit."""
        words, more, symbols, by_unit = (
            f"(?:{each or '(?!)'})" for each in (self.words, self.qualifiers, self.symbols, self.by_unit)
        )
        start = f"{more}{{0,4}}"
        worded = f"{start}{words}(?:{more}|{words}){{0,4}}(?:(?:{symbols}|{by_unit})i?)?"
        return re.compile(worded), re.compile(f"{start}{symbols}i?"), re.compile(start + by_unit)


def with_power(unit: str, exponent: float) -> str:
    """A damper's unit with a number for the α in kN/(m/s)^α."""
    return re.sub(r"(?i)(?:\^|(?<=\)))(?:α|ᵅ|alpha|a|n)\b", f"^{exponent:.12g}", unit)


@lru_cache(maxsize=4096)
def meaning_of(title: str, below: str, quantities: tuple[Quantity, ...]) -> tuple[Quantity, str, str] | None:
    """The quantity, the axis and the unit's text in "Mass (t)", "mass_t", "质量/t" or "Stiffness (X)".

    `below` is the column's cell in a row of units. A known word keeps a unit that does not fit, to be refused for it.
    """
    readings = list(_readings(title, below))
    for must_fit in (True, False):
        for name, unit, is_bracketed in readings:
            for quantity, axis, kind in _matches(name, quantities):
                if must_fit:
                    accepted = bool(quantity.size(unit)) if unit else kind < 2
                else:
                    is_free = bool(quantity.units or quantity.example)
                    accepted = is_bracketed and is_free and (kind == 0 or (kind == 1 and not is_unit(unit)))
                if accepted:
                    return quantity, axis, unit
    return None


def unit_in(title: str, below: str, quantity: Quantity) -> str:
    """The text of a unit of the quantity, in a title that need not be known. Failing that, of any unit, or empty."""
    units = [(unit, is_bracketed) for _, unit, is_bracketed in _readings(title, below) if unit]
    fitting = (unit for unit, _ in units if quantity.size(unit))
    return next(fitting, None) or next((unit for unit, is_bracketed in units if is_bracketed and is_unit(unit)), "")


def may_be(title: str, below: str, quantity: Quantity) -> bool:
    """Whether a title that is not known has the quantity's word among its own, and no unit of another kind."""
    words = re.findall(r"[\u4e00-\u9fff]|[^\W_\u4e00-\u9fff]+", title[:LONGEST_TITLE].lower())
    runs = {"".join(words[start : start + count]) for start in range(len(words)) for count in range(1, 7)}
    has_word = any(re.fullmatch(f"{quantity.words}|(?=.{{4}})(?:{quantity.symbols})", run) for run in runs)
    if has_word and quantity.units and (unit := unit_in(title, below, quantity)):
        return bool(quantity.size(unit))
    return has_word and not runs & {"ratio", "factor", "比", "系数"}


def _readings(title: str, below: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a title into a name and a unit, and whether that unit is set apart as one."""
    if len(title) > LONGEST_TITLE:
        return
    title = _BRACKETS.sub(lambda inside: "".join(f"({part})" for part in re.split("[,;]", inside[1])), title)
    inner = [each for each in _BRACKETS.finditer(title) if each[1].strip(" -")]
    for each in reversed(inner):
        is_last = each is inner[-1] and not below
        yield title[: each.start()] + title[each.end() :], each[1].strip(), is_last or is_unit(each[1])
    yield title, below, True
    for gap in _GAP.finditer(title):
        if unit := title[gap.end() :]:
            yield title[: gap.start()], re.sub(r"^in (?=\w)", "", unit), False


def _matches(name: str, quantities: tuple[Quantity, ...]) -> Iterator[tuple[Quantity, str, int]]:
    """Each quantity and axis that the name stands for, with the index of the pattern that it matches."""
    plain = re.sub(r"[,.:#()\[\]/-]|\*$", "", squeeze(EITHER_SIDE.sub("", name)))
    without_axis = [(plain[: each.start()] + plain[each.end() :], each[1]) for each in _AXIS.finditer(plain)]
    for text, axis in ((plain, ""), *without_axis):
        for quantity in quantities:
            for kind, pattern in enumerate(quantity.patterns if quantity.has_axis or not axis else ()):
                if pattern.fullmatch(text):
                    yield quantity, axis, kind
