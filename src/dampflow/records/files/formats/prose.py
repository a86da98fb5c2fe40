"""What the free text and column titles above a table of numbers say about it, in English or Chinese."""

import re
from dataclasses import dataclass

from dampflow.records.acceleration_units import unit_size
from dampflow.records.files.formats.direction import is_vertical
from dampflow.records.files.refusals import AmbiguousRecord
from dampflow.tokens import DELIMITERS, NUMBER, plain_number, split_line, to_float

_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]"
_LINK = r" *(?:[(\[] *(\w+) *[)\]])?[ \t]*(?:[:=,;]|of|is|为)?[ \t]*"
_SECONDS = r"(?:s|secs?|seconds?|秒)(?![a-z⁻^]|-1| *\*\*)"
_VALUE = rf"(\d+,\d+|1/\d+|{NUMBER})(?![\d./]) *[(\[]?(ms|msec|millisec\w*|毫秒|khz|hz|{_SECONDS})?"
_STEP = (
    r"\b(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|sampl\w+[ _](?:interval|period)|step size"
    r"|equal spacing|intervals?(?= of))|Δt|时间间隔|采样间隔|步长|采样周期"
)
_RATE = r"\b(?:sampl\w+[ _](?:rate|freq\w*)|fs)|采样频?率"
_COUNT = r"\b(?:npts|(?:number|no\.?) of (?:data )?(?:points|samples|values|data|steps)|samples)|点数"
# Lines about a peak or the site name quantities and units that are not those of the values.
_ASIDE = re.compile(r"peak|max|\bpg[avd]\b|shear|vs30|sensitiv|full.scale|target|峰值|最大|波速", re.IGNORECASE)
_MULTIPLIER = re.compile(
    r"(?:[×*]|(?<![a-z])x|\btimes|[)\]] */) *(?:10|0?\.0*1\b|1e)|\b(?:multipl|divid)\w* by|[乘除]以", re.IGNORECASE
)
_SCALE_FACTOR = re.compile(r"\bscal\w+[ _](?:factor|by)|(?:比例|缩放|调幅)系数", re.IGNORECASE)
_KINDS = {
    "spectra": r"spectr(?:um|a)\b|spectral|\bperiod\b|\bfreq|^p?s[avd]\b|反应谱|周期|频率",
    "acceleration": r"\bacc(?!ord|ur|ess|ount)|加速度|^(?:a|ag|a[xyz])\b",
    "velocity": r"\bvel(?:oc|\b)|(?<!加)速度",
    "displacement": r"\bdis(?:pl|p?\b)|位移",
    "force": r"\b(?:forces?|shear|loads?|moment|torque|pressure)\b|\b(?:kn|kips?|tonf|kgf|lbf|[km]pa)\b"
    r"|荷载|剪力|弯矩|^力",
    "time": r"\btime|^t\b|^sec|时间|时刻",
}
OTHER_QUANTITIES = ("velocity", "displacement", "force", "spectra")
_FORCE_IN_PROSE = re.compile(
    r"(?:\bunits?|单位)\W+(?:of |are |in )?[(\[]?(?:k?n|kips?|tonf|kgf|lbf)(?:[-·*.]m)?[)\]]?[ .]*$"
    r"|\b(?:type|quantity)\W+(?:force|moment|load)\b|\b(?:force|load|shear)[ -](?:time[ -])?history|(?:荷载|力)时程",
    re.IGNORECASE | re.MULTILINE,
)
_TITLE_LIST = re.compile(r"\W*(?:columns?|fields|data ?sequence|各?列名?)\s*[:=](.*)", re.IGNORECASE)
_UNIT_CELL = re.compile(r"[-%gsm]?|sec|[cm]m|ms|mg|gal|kn|\w+/.*", re.IGNORECASE)


@dataclass(frozen=True)
class Title:
    """A column's title. `kind` is a key of `_KINDS` or empty; `unit` is in m/s².

    `direction` is the word of it that names one, and `series` holds the other words of its name.
    """

    text: str = ""
    kind: str = ""
    unit: float | None = None
    direction: str = ""
    series: str = ""

    @property
    def vertical(self) -> bool | None:
        return is_vertical(self.direction)

    @property
    def label(self) -> str:
        return re.sub(_BRACKETS, "", self.text).strip()

    @property
    def in_milliseconds(self) -> bool:
        return bool(re.search(r"(?<![a-z])(ms|msec|millisec\w*)\b|毫秒", self.text, re.IGNORECASE))


def stated_dt(prose: str) -> float | None:
    """The time step (s), stated as such or as a sampling rate. Where label and unit disagree, the unit decides."""
    steps = []
    for label in (_STEP, _RATE):
        for before, number, after in re.findall(f"(?:{label}){_LINK}{_VALUE}", prose, re.IGNORECASE):
            top, _, bottom = plain_number(number).partition("/")
            value = to_float(top) / (float(bottom or 1) or 1)
            unit = (before or after).lower()
            if value <= 0:
                continue
            if unit.startswith(("ms", "milli", "毫秒")):
                steps.append(value / 1000)
            elif unit.endswith("hz") or (label == _RATE and not re.fullmatch(_SECONDS, unit)):
                steps.append(1 / value / (1000 if unit == "khz" else 1))
            else:
                steps.append(value)
    if steps and max(steps) > 1.001 * min(steps):
        raise AmbiguousRecord(
            f"the header states time steps of {min(steps):g} and {max(steps):g} s; delete the wrong `dt`"
        )
    return steps[0] if steps else None


def stated_count(prose: str) -> int | None:
    """The number of samples."""
    after = rf"(?:{_COUNT})[ \t]*[:=,;]?[ \t]*(\d{{1,9}})(?![\d.]|,\d)"
    before = r"^\W*(\d{1,9}) (?:data )?(?:points|samples)\b(?! *(?:across|per|/|an? |in |each))"
    match = re.search(after, prose, re.IGNORECASE) or re.search(before, prose, re.I | re.M)
    return int(match[1]) if match else None


def stated_unit(prose: str) -> float | None:
    """The size (m/s²) of the unit, if the text names exactly one for the values, with no multiplier."""
    lead = r"(?:\bunits?\b(?: +(?:are|is|of|in))*|单位为?|\b(?:acc\w*|values|data|history|series) +(?:are )?in\b)"
    sizes = set()
    for line in prose.split("\n"):
        if not _ASIDE.search(line):
            spellings = re.findall(rf"{lead}[ \t:=]*[(\[]?([^\s,;)\]]+(?: *[/*x×] *\d+)?)", line, re.I)
            spellings += re.findall(rf"(?:\bacc\w*\.?|加速度)(?: time \w+|时程)? *{_BRACKETS}", line, re.I)
            if spellings and _MULTIPLIER.search(line):
                return None
            sizes |= {unit_size(spelling) for spelling in spellings} - {None}
    return sizes.pop() if len(sizes) == 1 else None


def mentions_factor(prose: str) -> bool:
    """Whether the text speaks of a factor, which may or may not be in the values already."""
    lines = (line for line in prose.split("\n") if not _ASIDE.search(line))
    return any(_MULTIPLIER.search(line) or _SCALE_FACTOR.search(line) for line in lines)


def stated_vertical(prose: str) -> bool | None:
    match = re.search(r"(?:\bcomp(?:onent|\.)?|\bdirection|\borientation|分量|方向) *[:=] *(\S+)", prose, re.I)
    if match:
        return is_vertical(match[1])
    vertical = re.search(r"\bvertical (?:comp|acc|ground)|竖向", prose, re.IGNORECASE)
    return True if vertical and not re.search("horizontal|水平", prose, re.IGNORECASE) else None


def other_quantity(prose: str) -> str | None:
    """Velocity, displacement or force, if the text names one of them and not acceleration."""
    text = "\n".join(line for line in prose.split("\n") if not _ASIDE.search(line))
    if re.search(_KINDS["acceleration"], text, re.IGNORECASE) or stated_unit(text):
        return None
    if re.search(r"units?\W+(?:of |are |in )?[(\[]?[cm]?m/s(?:ec)?[)\]]?[ .]*$", text, re.I | re.M):
        return "velocity"
    if _FORCE_IN_PROSE.search(text):
        return "force"
    return next((kind for kind in ("velocity", "displacement") if re.search(_KINDS[kind], text, re.I)), None)


def column_titles(lines: list[str], width: int) -> list[Title]:
    """The titles in the last one or two of `lines`, or in one such as "Columns: t, NS, EW". Blank if none fit."""
    titles = titles_of([_split_titles(line, width) for line in lines[-2:]])
    for listed in filter(None, map(_TITLE_LIST.match, lines)):
        titles = titles or titles_of([_split_titles(listed[1], width)])
    return titles or [Title()] * width


def titles_of(rows: list[list[str]]) -> list[Title]:
    """The titles in the last of these rows of cells, or in the last two if a row of units follows."""
    if not rows:
        return []
    units = [cell.strip("()[] ") for cell in rows[-1]]
    if len(rows) > 1 and rows[-2] and units and all(map(_UNIT_CELL.fullmatch, units)):
        return [_title(f"{name} ({unit})" if unit else name) for name, unit in zip(rows[-2], units, strict=True)]
    return [_title(cell) for cell in rows[-1]]


def _split_titles(line: str, width: int) -> list[str]:
    line = line.strip().lstrip("#%!/ ")
    if re.search(r"[:=]", line) or _ASIDE.search(line):
        return []
    for cells in (*(split_line(line, each) for each in DELIMITERS), re.split(" {2,}", line)):
        cells = [cell for cell in cells if cell]
        if len(cells) == width and (width > 1 or len(re.sub(_BRACKETS, "", line).split()) <= 2):
            return cells
    return []


def _title(text: str) -> Title:
    words = text.replace("_", " ")
    kind = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words, re.IGNORECASE)), "")
    bracketed = re.findall(_BRACKETS, text)
    # Without brackets the unit is whatever follows the name: acc_g, a/gal, acceleration in m/s2.
    tail = re.sub(r"^[^\W_]+(?:[ _][A-Za-z]{1,2}(?=[ _]))?[ _/]+", "", text)
    spellings = bracketed or [tail, tail.replace("_", "/")]
    unit = next((size for size in map(unit_size, spellings) if size), None)
    if _MULTIPLIER.search(text) or re.search(r"[x×*] ?10|\de[-+]?\d", text):
        unit = None
    name = re.sub(rf"(?i){_BRACKETS}|acc[a-y]*\.?|加速度|^a(?=[xyz]\b)", " ", words).split()
    directions = [word for word in name if not word.isdigit() and is_vertical(word) is not None]
    direction = max(directions, key=lambda word: bool(is_vertical(word)), default="")
    if not kind and re.fullmatch(r"(?i)[cm]?m/s(ec)?", spellings[0]):
        kind = "velocity"
    elif not kind and re.fullmatch(r"(?i)[cm]?m", spellings[0]):
        kind = "displacement"
    elif not kind and not unit and re.fullmatch(r"(?i)v", words):
        kind = "velocity"
    elif not kind and (unit or (name and not name[0].isdigit() and is_vertical(name[0]) is not None)):
        kind = "acceleration"
    return Title(text, kind, unit, direction, " ".join(word for word in name if word != direction))
