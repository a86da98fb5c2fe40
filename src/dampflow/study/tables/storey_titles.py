"""Which quantity a storey table's column holds, along which axis and in what unit."""

import re
from dataclasses import dataclass

from dampflow.study.keys.storey_models import CENTRES
from dampflow.study.tables.sheets import Table, is_numeric
from dampflow.study.tables.storey_units import is_unit, size_in_si

_NAMES = {
    "height": r"height|h|层高|高度",
    "mass": r"(?:seismic|lumped|total|diaphragm)?mass|m|总?质量",
    "weight": r"(?:seismic)?weight|w|重量|重力荷载(?:代表值)?",
    "dead_mass": r"恒荷?载?质量",
    "live_mass": r"活荷?载?质量",
    "added_mass": r"附加质量",
    "stiffness": r"(?:lateral|shear|initial|elastic)?stiff(?:ness)?|k|(?:侧向|侧移|抗侧移?|剪切|初始|弹性)?刚度",
    "yield_shear": r"yield(?:shear|force|strength)(?:force)?|(?:shear)?(?:strength|capacity)(?=[xy]$)"
    r"|shear(?:strength|capacity)|[vfq]y|屈服(?:剪力|力|强度|承载力)|(?:[受抗]剪)?承载力",
    "crack_shear": r"crack(?:ing)?(?:shear|force|strength)|[vfq]cr|开裂(?:剪力|力|荷载)",
    "yield_drift": r"yielddrift(?:ratio)?|屈服(?:层间)?位移角",
    "inertia": r"(?:rotary|rotational|polar|(?:polar)?(?:mass)?momentof)?inertia|mmi|[ij][zp0]|j"
    r"|(?:质量)?转动惯量|质量矩",
    "torsional_stiffness": r"(?:torsion(?:al)?|rotational)stiff(?:ness)?|k(?:t|θ|theta|rz)|(?:抗扭|扭转)刚度|rjz3",
    "mass_centre": r"masscent(?:re|er)|cent(?:re|er)ofmass|co?m|质心(?:坐标)?|质量中心",
    "stiffness_centre": r"stiffnesscent(?:re|er)|cent(?:re|er)of(?:stiffness|rigidity)|co?r|刚心(?:坐标)?|刚度中心",
}
_AXIS = r"([xy])(?:方?向|dir(?:ection)?|坐标)?"
_STOREY = r"(?:(?:inter)?stor(?:e?y)|floor|楼层|层间|层)?"
_TITLES = {
    quantity: re.compile(rf"(?:{_AXIS})?{_STOREY}(?:{names})(?:[hmkw]i?|[vfq]y|i|k(?=[xy]))?(?:(?:in|along)?{_AXIS})?")
    for quantity, names in _NAMES.items()
}
# The titles of design programs. Some mean what they seem to only in the right unit.
_PROGRAM_TITLES = {
    re.compile(r"rj([xy])3"): "stiffness",
    re.compile(r"([xy])stif"): "stiffness_centre",
}
_BY_UNIT = {re.compile(r"u([xy])"): "mass", re.compile(r"([xy])mass"): "mass_centre"}
_AXIS_IN_BRACKETS = re.compile(rf"(?i)[(\[] *{_AXIS} *[)\]]")


@dataclass(frozen=True)
class Column:
    """`axis` is x, y or empty, and `unit` is as the table writes it, or empty."""

    index: int
    title: str
    quantity: str
    axis: str
    unit: str


def has_units_row(table: Table) -> bool:
    cells = table.rows[0].cells if table.rows else ()
    return not any(map(is_numeric, cells)) and any(is_unit(_bare(str(cell))) for cell in cells)


def find_columns(table: Table) -> list[Column]:
    """The columns whose titles are known."""
    titles = [table.titles.text(index) for index in range(len(table.titles.cells))]
    if sum(map(bool, titles)) > 1 and all(is_unit(_bare(title)) for title in titles if title):
        return []
    units_below = has_units_row(table)
    columns = []
    for index, title in enumerate(titles):
        below = table.rows[0].text(index) if units_below else ""
        if below.startswith("ton") and table.is_from_etabs:  # its ton is the metric one
            below = re.sub(r"^ton\b", "t", below)
        if "不折减" not in title + below and (parsed := _parse(title, _bare(below))):
            columns.append(Column(index, title, *parsed))
    columns = [column for column in columns if not _is_another_symbol(column)]
    return [column for column in columns if not _is_storey_shear(column, columns, titles, table.is_from_etabs)]


def _bare(unit: str) -> str:
    return unit.strip("()[] ")


def _plain(name: str) -> str:
    return re.sub(r"[\s_,.*()\[\]/-]", "", name.lower())


def _quantity(name: str, unit: str) -> tuple[str, str] | None:
    """The quantity and the axis in a title without its unit."""
    plain = _plain(name)
    if plain in ("mm", "km", "kw", "cm") or "/" in name:  # units, not a name and its symbol
        return None
    for pattern, quantity in _BY_UNIT.items():
        if (match := pattern.fullmatch(plain)) and size_in_si(quantity, unit):
            return quantity, match[1]
    for pattern, quantity in _PROGRAM_TITLES.items():
        if match := pattern.fullmatch(plain):
            return quantity, match[1]
    for quantity, pattern in _TITLES.items():
        if (match := pattern.fullmatch(plain)) and ((axis := match[1] or match[2] or "") or quantity not in CENTRES):
            return quantity, axis
    return None


def _parse(title: str, unit_below: str) -> tuple[str, str, str] | None:
    """The quantity, the axis and the unit's text in "Mass (t)", "mass_t", "质量/t" or "Stiffness (X)"."""
    if len(title) > 80:
        return None
    title = _AXIS_IN_BRACKETS.sub(r" \1", title).strip()
    bracket = re.fullmatch(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*([xyXY])?", title)
    if bracket and (found := _quantity(bracket[1].replace("/", "") + (bracket[3] or ""), bracket[2])):
        return *found, bracket[2].strip()
    for gap in re.finditer(r"[\s_/,]+|(?<=[\u4e00-\u9fff])(?=[A-Za-z])", title):
        unit = title[gap.end() :]
        if (found := _quantity(title[: gap.start()], unit)) and size_in_si(found[0], unit):
            return *found, unit
    return (*found, unit_below) if (found := _quantity(title, unit_below)) else None


def _is_another_symbol(column: Column) -> bool:
    """Whether a title such as MX is shown by its unit to be a moment, and not a mass."""
    is_symbol = re.fullmatch(r"(?i)[a-z][ _]?[xy] *(?:[(\[].*)?", column.title)
    has_other_unit = is_unit(column.unit) and not size_in_si(column.quantity, column.unit.replace("ton", "t"))
    return bool(is_symbol and has_other_unit and not size_in_si(column.quantity, column.unit))


def _is_storey_shear(column: Column, columns: list[Column], titles: list[str], from_etabs: bool) -> bool:
    """Whether a title such as VY is the force along Y in some load case, and not the yield shear."""
    symbol = re.match(r"(?i)([vfq])[ _]?y(?![ _]?[xy]\b|[a-z])", column.title)
    if column.quantity != "yield_shear" or symbol is None:
        return False
    beside_x = any(re.match(rf"(?i){symbol[1]}[ _]?x(?![a-z])", title) for title in titles)
    by_axis = symbol[0].isupper() and any(other.axis for other in columns)
    return from_etabs or beside_x or by_axis
