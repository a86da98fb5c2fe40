"""What a storey's name says about its place in the building, in English or Chinese."""

import re

_PREFIX = r"(?:stor(?:e?y)|floor|level|fl|lvl|lv|f|l|s|第)?"
_SUFFIX = r"(?:st|nd|rd|th)?(?:f|fl|floor|stor(?:e?y)|层|楼)?"
_BELOW = r"(?:b-?f?|basement(?:level)?-?|bsmt|ug|地下室?|负|-)"
_ONE = rf"{_PREFIX}({_BELOW})?(\d{{1,6}})(?:[.,]0*)?{_SUFFIX}"
_NUMBERED = re.compile(rf"{_ONE}(?:[-~至到]{_ONE})?")
_DASHED = re.compile(r"(?<=[a-z])(?<!b)-(?=\d)")
_ONLY_BASEMENT = re.compile(r"basement|bsmt|bf?|lg|lowerground(?:floor)?|地下[室层]")
_GROUND = re.compile(r"ground(?:floor|level)?|gf|g")
_BASE = re.compile(r"base|foundation|基础|基底|嵌固[端层]?|地面")
# From the lowest to the highest, for tables whose rows do not show the order.
_ROOFS = [
    re.compile(rf"(?:{names})(?:层|floor|level|f)?(\d?)f?")
    for names in (
        r"顶层",
        r"(?:main)?roof|rf|r|top|大?屋[面顶]",
        r"penthouse|ph|attic|(?:machine|plant|lift(?:motor)?)room|lmr|bulkhead|(?:电梯)?机房|出屋[面顶]|突出屋面|塔楼|阁楼|楼梯间",
        r"(?:penthouse|ph|upper|high|machineroom|lmr|stair)roof|phr|(?:电梯)?(?:机房|楼梯间|小)(?:屋[面顶]|顶)|构架|水箱",
    )
]
_BETWEEN = re.compile(
    r"(?:mezz(?:anine)?|podium|transfer|refuge|mechanical)(?:floor|level)?\d?|(?:夹|设备|避难|转换|架空)层\d?"
)
_ORDINALS = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh|twelfth"
_CHINESE_DIGITS = "一二三四五六七八九"


def squeeze(text: str) -> str:
    """Lower case, without spaces and underscores."""
    return re.sub(r"[\s_]", "", text.lower())


def without_exponent(text: str) -> str:
    """A count as a spreadsheet's scientific format writes it: 1.20E+01 → 12. Other text is left as it is."""
    is_scientific = re.fullmatch(r"-?\d(?:[.,]\d+)?[eE]\+?0*[0-3]", text)
    return f"{float(text.replace(',', '.')):g}" if is_scientific else text


def is_named_base(name: str) -> bool:
    return bool(_BASE.fullmatch(squeeze(name)))


def is_ground(name: str) -> bool:
    """Whether it is numbered 0 or called ground, which may mean the base or the first storey."""
    return numbers_of(name) == range(1)


def numbers_of(name: str) -> range | None:
    """The storeys that "3F", "2-5" or "B1" stand for. Basements are negative, and the ground floor is 0."""
    plain = without_exponent(_plain(name))
    if _GROUND.fullmatch(plain):
        return range(1)
    if _ONLY_BASEMENT.fullmatch(plain):
        return range(-1, 0)
    if not re.search(r"\s-\d", name):  # the dash of Story-2 is no minus, but that of Level -2 is
        plain = _DASHED.sub("", plain, count=1) if re.fullmatch(r"[a-z]+-\d+", plain) else plain
    match = _NUMBERED.fullmatch(plain)
    if match is None:
        return None
    first = -int(match[2]) if match[1] else int(match[2])
    last = first if match[4] is None else -int(match[4]) if match[3] else int(match[4])
    if first < 0 < last:  # B1-3 may end below ground or above it
        return None
    return range(min(first, last), max(first, last) + 1)


def roof_rank(name: str) -> tuple[int, int] | None:
    """For a storey at or above the roof, a key that sorts such storeys from the lowest."""
    matches = ((rank, pattern.fullmatch(_plain(name))) for rank, pattern in enumerate(_ROOFS))
    return next(((rank, int(match[1] or 0)) for rank, match in matches if match), None)


def lies_between(name: str) -> bool:
    """Whether it is a storey such as a mezzanine, which only the rows around it can place."""
    return bool(_BETWEEN.fullmatch(_plain(name)))


def is_storey_name(name: str) -> bool:
    return bool(numbers_of(name) or roof_rank(name) or lies_between(name) or is_named_base(name))


def _plain(name: str) -> str:
    plain = re.sub(f"^(?:{_ORDINALS})", lambda word: str(_ORDINALS.split("|").index(word[0]) + 1), squeeze(name[:80]))
    return re.sub(f"[{_CHINESE_DIGITS}十]+", _arabic, plain.replace("首层", "1"))


def _arabic(numeral: re.Match[str]) -> str:
    """二十三 → 23."""
    tens, ten, ones = numeral[0].rpartition("十")
    digits = {digit: value for value, digit in enumerate(_CHINESE_DIGITS, 1)}
    return str(10 * digits.get(tens, 1) * bool(ten) + digits.get(ones, 0))
