"""The units of a table's columns, as titles spell them."""

import math
import re

from dampflow.errors import InputError
from dampflow.units import G

_POUND = 0.45359237
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_FORCES = {
    "N": 1.0,
    "kN": 1e3,
    "MN": 1e6,
    "GN": 1e9,
    "kgf": G,
    "tf": 1e3 * G,
    "tonf": 1e3 * G,
    "lbf": _POUND * G,
    "lb": _POUND * G,
    "lbs": _POUND * G,
    "kip": 1e3 * _POUND * G,
    "kips": 1e3 * _POUND * G,
}
# Beside a length, t and kg can only be forces.
_PAIRS = [(*force, *length) for force in (_FORCES | {"t": 1e3 * G, "kg": G}).items() for length in _LENGTHS.items()]
# "ton" is left out: it is 907, 1000 or 1016 kg.
_MASSES = {"kg": 1.0, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "lb": _POUND}
_INERTIAS = {f"{m}{d}2": mass * length**2 for m, mass in _MASSES.items() for d, length in _LENGTHS.items()}
_INERTIAS |= {name: force * length for f, force, d, length in _PAIRS for name in (f"{f}{d}s2", f"{f}s2{d}")}
_MASSES |= {f"{f}s2/{d}": force / length for f, force, d, length in _PAIRS}

_SIZES = {
    "length": _LENGTHS,
    "mass": _MASSES,
    "weight": _MASSES | {force: size / G for force, size in _FORCES.items()},
    "stiffness": {f"{f}/{d}": force / length for f, force, d, length in _PAIRS},
    "force": _FORCES,
    "yield_drift": {"": 1.0, "rad": 1.0, "%": 0.01},
    "inertia": _INERTIAS,
    "torsional_stiffness": {f"{f}{d}{per}": force * length for f, force, d, length in _PAIRS for per in ("/rad", "")},
}
_MEASURED_AS = {
    **dict.fromkeys(("dead_mass", "live_mass", "added_mass"), "mass"),
    **dict.fromkeys(("height", "mass_centre", "stiffness_centre"), "length"),
    **dict.fromkeys(("yield_shear", "crack_shear"), "force"),
}
_SIZES = {quantity: {k.lower(): v for k, v in sizes.items()} for quantity, sizes in _SIZES.items()}
_CHINESE = {"毫米": "mm", "厘米": "cm", "米": "m", "千克": "kg", "公斤": "kg", "吨": "t", "千牛": "kn", "牛": "n"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")

_EXAMPLES = {
    "length": "m or mm",
    "mass": "t or kg",
    "weight": "kN or t",
    "stiffness": "kN/m, kN/mm or N/m",
    "force": "kN or N",
    "yield_drift": "% or nothing",
    "inertia": "t·m² or kg·m²",
    "torsional_stiffness": "kN·m/rad or N·m/rad",
}
_KEY_OF = dict.fromkeys(("weight", "dead_mass", "live_mass", "added_mass"), "mass")
"""The key of `building.table.units` for a column that stands in for the mass."""


def size_in_si(quantity: str, unit: str) -> float | None:
    """The size of a unit such as "kN/mm" or "×10^5 kN/m", or None if it does not measure the quantity.

    `quantity` is `length`, `force`, or that of a storey table's column. A weight's unit gives the mass that it
    stands for, in kg.
    """
    symbols, factor = _spelt(unit)
    size = _SIZES[_MEASURED_AS.get(quantity, quantity)].get(symbols)
    return size and size * factor


def is_unit(text: str) -> bool:
    """Whether it is the unit of some column, or the ambiguous ton."""
    symbols = re.sub(r"^ton(?![fn])", "t", _spelt(text[:80])[0])
    return bool(symbols) and any(symbols in sizes for sizes in _SIZES.values())


def _spelt(unit: str) -> tuple[str, float]:
    """A unit's symbols as the tables above spell them, and the power of ten before them."""
    text = re.sub(r"(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", "^", unit).translate(_SUPERSCRIPTS).lower()
    text = re.sub(r"单位:?|\bunits?:|^in (?=\w)|\bper\b", lambda word: "/" * (word[0] == "per"), text)
    for word, symbol in _CHINESE.items():
        text = text.replace(word, symbol)
    text = re.sub(r"(?<=[a-z])_(?=[a-z])", "/", text.replace("_per_", "/"))
    text = re.sub(r"\s", "", text)
    power = re.match(r"[x×*]?(?:10\^|1e)([-+]?\d{1,2})[x×*·]?", text)
    text = re.sub(r"[-·.*^]", "", text[power.end() :] if power else text).replace("sec", "s")
    return text, 10.0 ** int(power[1]) if power else 1.0


def column_sizes(columns: dict[int, tuple[str, str, str]], units: dict[str, str]) -> dict[int, float]:
    """Each column's unit in SI, from its title, quantity and stated unit, or from the study's `units`.

    All that is wrong with the units is reported at once.
    """
    faults = []
    sizes = {}
    for index, (title, quantity, unit) in columns.items():
        name = _KEY_OF.get(quantity, quantity)
        key = f"`building.table.units.{name}`"
        examples = _EXAMPLES[_MEASURED_AS.get(quantity, quantity)]
        stated = size_in_si(quantity, unit)
        given = size_in_si(quantity, units[name]) if name in units else None
        if name == "mass" and not stated and size_in_si("weight", unit) not in (None, given):
            faults.append(f"the column {title!r} gives a mass in {unit}, a unit of force; title it Weight if it is one")
        elif name in units and given is None:
            faults.append(f"{key} must be a unit such as {examples}, not {units[name]!r}")
        elif stated and given and not math.isclose(stated, given):
            faults.append(f"{key} is {units[name]}, but the column {title!r} is in {unit}")
        elif size := stated or given:
            sizes[index] = size
        else:
            found = f"the unknown unit {unit!r}" if unit else "no unit"
            or_key = "" if quantity == "yield_drift" else f" or in {key}"
            faults.append(f"the column {title!r} has {found}; put {examples} in its title{or_key}")
    if faults:
        raise InputError(";\n".join(faults))
    return sizes
