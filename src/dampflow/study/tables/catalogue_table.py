"""A maker's damper models from a CSV or XLSX file: one row a model, with its force and stroke."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from dampflow.errors import InputError
from dampflow.study.tables.remarks import without_remarks
from dampflow.study.tables.sheets import NumberReader, Row, Table, is_numeric, read_table
from dampflow.study.tables.storey_units import size_in_si
from dampflow.study.tables.table_notes import Doubt, note_unused

_TITLES = {
    "price": r"price|cost|单价|价格|报价",
    "stroke": r"stroke|displacement|travel|行程|位移",
    "force": r"force|load|capacity|阻尼力|出力|吨位|荷载",
    "length": r"length|长度|销距|孔距|中心距",
    "name": r"^(?:model|name|type|size|designation|part|product|型号|规格|名称|产品)",
}
"""A title belongs to the first of these that it matches. But "length at mid-stroke" is a length."""
_MEASURED_AS = {"force": ("force", "kN"), "stroke": ("length", "mm"), "length": ("length", "mm")}
"""Each column's dimension, and the unit that an error offers."""
_WHOLE_STROKE = re.compile(r"total|full|overall|peak.to.peak|总|全", re.IGNORECASE)
_EITHER_SIDE = re.compile(r"±|\+/?-")
_MULTIPLE = re.compile(r"万|千|(?i:thousand)|\b[kKM] ?(?:[A-Z]{3}|[€$£¥￥])|10\^|000")
"""In the title of a price that is not in whole units of money."""
_WANTED = "model, force (kN), stroke (mm)"


def read_catalogue(path: Path) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """Each model's name, force (N), stroke to either side (m) and, if given, length (m) and price. Then notes."""
    try:
        return _read(read_table(path, None, _score, _WANTED))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _quantity(title: str) -> str | None:
    if re.search(_TITLES["length"], title, re.IGNORECASE) and not re.search(
        r"stroke.length|行程长", title, re.IGNORECASE
    ):
        return "length"
    return next((name for name, words in _TITLES.items() if re.search(words, title, re.IGNORECASE)), None)


def _score(table: Table) -> int:
    found = {_quantity(table.titles.text(index)) for index in range(len(table.titles.cells))} - {None}
    return len(found) if {"force", "stroke"} <= found else 0


def _read(table: Table) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    titles = {index: table.titles.text(index) for index in range(len(table.titles.cells))}
    columns: dict[str, int] = {}
    for index, title in titles.items():
        if (quantity := _quantity(title)) and columns.setdefault(quantity, index) != index and quantity != "name":
            raise InputError(f"both {titles[columns[quantity]]!r} and {title!r} could be the {quantity}; keep one")
    notes: list[str] = []
    rows = without_remarks(table.rows, notes)
    if rows and not any(is_numeric(_unsigned(rows[0].text(columns[name]))) for name in ("force", "stroke")):
        units = rows.pop(0)
        titles = {index: f"{title} ({units.text(index).strip('()[]')})" for index, title in titles.items()}
    if not rows:
        raise InputError("there is no model below the column titles")
    sizes = {name: _unit(name, titles[index]) for name, index in columns.items() if name in _MEASURED_AS}
    if _WHOLE_STROKE.search(titles[columns["stroke"]]):
        if any(_EITHER_SIDE.search(row.text(columns["stroke"])) for row in rows):
            raise InputError("the stroke's title says that it is the whole travel, but its values have ±; keep one")
        sizes["stroke"] /= 2
        notes.append("the stroke is the whole travel, so half of it counts to either side")
    else:
        notes.append("the stroke counts to either side; if it is the whole travel, title it total stroke")
    if "price" in columns and _MULTIPLE.search(title := titles[columns["price"]]):
        notes.append(Doubt(f"the prices under {title!r} are not converted; give the study's other prices in that unit"))
    note_unused(table.titles, {*columns.values()}, notes)

    rows = [_with_unsigned_values(row, columns.get("name")) for row in rows]
    number = NumberReader(replace(table, rows=rows))
    return [_model(row, columns, sizes, number) for row in rows], tuple(notes)


def _model(row: Row, columns: dict[str, int], sizes: dict[str, float], number: NumberReader) -> dict[str, Any]:
    model: dict[str, Any] = {}
    for name, index in columns.items():
        if name != "name" and (row[index] != "" or name != "length"):
            if (value := number(row, index)) <= 0:
                raise InputError(f"row {row.number}: the {name} is {value:g}; give one above zero")
            model[name] = float(f"{value * sizes.get(name, 1.0):.12g}")
    name = row.text(columns["name"]) if "name" in columns else ""
    return {"name": name or f"{model['force'] / 1e3:g} kN ±{model['stroke'] * 1e3:g} mm", **model}


def _with_unsigned_values(row: Row, names: int | None) -> Row:
    """A model's name, in the column `names`, keeps its ±."""
    cells = (_unsigned(cell) if isinstance(cell, str) and i != names else cell for i, cell in enumerate(row.cells))
    return replace(row, cells=tuple(cells))


def _unsigned(text: str) -> str:
    return _EITHER_SIDE.sub("", text).strip()


def _unit(quantity: str, title: str) -> float:
    """The size of the unit in "Force (kN)", "Stroke/mm" or "force_kn"."""
    measure, example = _MEASURED_AS[quantity]
    text = _unsigned(title)
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)
    tails = [text[gap.end() :] for gap in re.finditer(r"[\s_,/]+", text)]
    sizes = {size for unit in (*bracketed, *tails) if (size := size_in_si(measure, unit.strip()))}
    if len(sizes) != 1:
        raise InputError(f"the column {title!r} is not in one known unit; put one in its title, as in ({example})")
    return sizes.pop()
