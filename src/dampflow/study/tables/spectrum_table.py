"""A target spectrum from a CSV or XLSX file with a period and an acceleration column."""

import re
from pathlib import Path

from dampflow.errors import InputError
from dampflow.records.acceleration_units import COMMON_UNITS, unit_size
from dampflow.study.tables.remarks import without_remarks
from dampflow.study.tables.sheets import NoTitles, NumberReader, Row, Table, is_numeric, read_table

_SECONDS = r"(?:s|secs?|seconds?|秒)"
_PERIOD = re.compile(rf"(?:(?:natural|spectral|自振)?(?:periods?|周期)(?:tn?)?|tn?){_SECONDS}?")
_COEFFICIENT = r"alpha|α|影响系数"
"""GB 50011's seismic influence coefficient, which is in g."""
# Not Sd, which is a displacement, or a design spectrum reduced by the behaviour factor.
_ACCELERATION = re.compile(rf"acc|^p?s_?[ae](?![a-z])|加速度|{_COEFFICIENT}", re.IGNORECASE)
_ARGUMENTS = re.compile(r"[(\[] *(?:T[n1]? *(?:[,;][^()\[\]]*)?|[^()\[\],;/]*\d *%[ a-z]*|-) *[)\]]")
"""What brackets hold in place of a unit: (T), (T, 5%), (5% damping) or (-)."""
_VALUE = re.compile(r"values?|(?:函?数)?值")
"""ETABS's title for the acceleration."""
_DAMPING = re.compile(r"damp(?:ing)?(?:ratio)?|funcdamp|阻尼比")
_ANOTHER_QUANTITY = re.compile(r"(?i)freq|hz\b|displ|veloc|\bp?s[dv]\b|\bms\b|time|频率|位移|(?<!加)速度|时[间程]")
_LONGEST_PERIOD = 20.0
"""s. An untitled first column that goes beyond it holds something else, such as frequencies."""
_WANTED = "period (s), acceleration (g)"


def read_spectrum_table(path: Path) -> tuple[list[float], list[float], str | None]:
    """Periods (s), accelerations, and the accelerations' unit if the table states one."""
    try:
        try:
            table = read_table(path, None, lambda table: 2 * all(_columns(table.titles)), _WANTED)
        except NoTitles:
            table = _with_titles(read_table(path, None, _starts_without_titles, _WANTED))
        return _read(table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(table: Table) -> tuple[list[float], list[float], str | None]:
    columns = _columns(table.titles)
    if max(map(len, columns)) > 1:
        raise InputError("more than one column could be the period or the acceleration; keep one of each")
    (period,), (acceleration,) = columns
    rows = without_remarks(table.rows, [])
    title = table.titles.text(acceleration)
    if rows and re.fullmatch(_SECONDS, _plain(rows[0].text(period))) and not is_numeric(rows[0][acceleration]):
        title += f" ({rows.pop(0).text(acceleration).strip('()[]') or '-'})"
    if len(rows) < 2:
        raise InputError("a spectrum needs two rows or more below the column titles")
    number = NumberReader(table)
    periods = [number(row, period) for row in rows]
    _check_one_spectrum(table.titles, rows, number, rising=periods == sorted(set(periods)))
    return periods, [number(row, acceleration) for row in rows], _unit(title)


def _check_one_spectrum(titles: Row, rows: list[Row], number: NumberReader, *, rising: bool) -> None:
    """ETABS lists all of a model's spectra in one table, each with its name and damping ratio."""
    for index in range(len(titles.cells)):
        title = _plain(titles.text(index)).rstrip("%")
        filled = [row for row in rows if row[index] != ""]
        names = list(dict.fromkeys(row.text(index) for row in filled))
        if title in ("name", "名称") and len(names) > 1 and not rising:
            raise InputError(f"it holds the spectra {', '.join(names[:5])}; keep the rows of one")
        for row in filled if _DAMPING.fullmatch(title) else ():
            if row.text(index).replace(" ", "") != "5%" and number(row, index) not in (0.05, 5):
                raise InputError(f"row {row.number}: the damping is {row.text(index)}; give the spectrum at 5%")


def _starts_without_titles(table: Table) -> int:
    """Whether this is the first of rows of two numbers, under nothing that could be titles of another kind."""
    if not all(len(row.cells) == 2 and all(map(is_numeric, row.cells)) for row in (table.titles, *table.rows[:1])):
        return 0
    remarks = [row for row in table.above if not row.text(0).startswith(("#", "*", "$", "%", "!", "//"))]
    titled = bool(remarks) and remarks[-1] is table.above[-1] and len(remarks[-1].cells) == 2
    spoilt = any(is_numeric(cell) for row in remarks[-1:] for cell in row.cells[:2]) or any(
        re.fullmatch(r"#[A-Z/0]+[!?]?", row.text(0)) and is_numeric(row[1]) for row in table.above
    )
    return int(bool(table.rows) and not (titled or spoilt or _ANOTHER_QUANTITY.search(table.caption)))


def _with_titles(table: Table) -> Table:
    """The table under the titles that two bare columns must have."""
    titled = Table(Row(0, ("period", "acceleration")), [table.titles, *table.rows], table.delimiter)
    number = NumberReader(titled)
    for row in titled.rows:
        if all(map(is_numeric, row.cells)) and (number(row, 0) > _LONGEST_PERIOD or number(row, 1) < 0):
            raise InputError(
                f"row {row.number} does not look like a period (s) and a spectral acceleration; if it is one, put "
                f"the titles {_WANTED} above the columns"
            )
    return titled


def _plain(title: str) -> str:
    return re.sub(r"[\s_,/()\[\]]", "", title.lower())


def _columns(row: Row) -> tuple[list[int], list[int]]:
    titles = [row.text(index) for index in range(len(row.cells))]
    periods = [index for index, title in enumerate(titles) if _PERIOD.fullmatch(_plain(title))]
    named = [index for index, title in enumerate(titles) if _ACCELERATION.search(title)]
    values = [index for index, title in enumerate(titles) if _VALUE.fullmatch(_plain(re.sub(r"[(\[].*", "", title)))]
    return periods, named or values


def _unit(title: str) -> str | None:
    """The unit in "Sa (g)", "Sa/g" or "sa_m_s2". A title that states any other, or a multiplier, is refused."""
    text = _ARGUMENTS.sub("", title[:200]).strip()
    stated = re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)
    if not stated:
        tails = [text[gap.end() :].replace("_", "/") for gap in re.finditer(r"[\s_,/]+", text)]
        stated = [tail for tail in tails if unit_size(tail)][:1]
        stated = stated or re.findall(r"(?:/|[\s_,](?=[cm]?m$))(.*)", text)
    sizes = {unit_size(spelling) for spelling in stated}
    if None in sizes or len(sizes) > 1 or re.search(r"[x×*/] *(?:10|0?\.0*1|1e)", text):
        raise InputError(f"the column {title!r} is not in one known unit; put {COMMON_UNITS} in its title")
    if stated:
        return stated[0].strip()
    return "g" if re.search(_COEFFICIENT, text, re.IGNORECASE) else None
