"""Steel bars pinned at both ends, as braces and toggle links are: stock sections, and their buckling."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

Shape = Literal["tube", "h"]

ELASTIC_MODULUS = 2.06e11
"""Pa."""
YIELD_STRENGTH = 345e6
"""Pa, of Q355 plates up to 40 mm thick."""
DESIGN_STRENGTH = 295e6
"""Pa, of the same plates."""
DENSITY = 7850.0
"""kg/m³."""
MOST_SLENDER = 120 * math.sqrt(235e6 / YIELD_STRENGTH)
"""The largest length over radius of gyration that a chosen bar may have, by GB 50011, 8.4.1."""

_TUBES = (
    "60x4 76x4 89x4 102x4 108x4 114x4.5 127x5 133x5 140x5.5 152x6 159x6 168x6.5 180x7 194x7.5 203x8 219x8.5 219x10 "
    "245x9 245x10 273x11 273x12 299x11 299x12 325x12 325x14 351x14 377x14 377x16 402x16 426x18 450x20 480x20 500x22 "
    "530x25 560x28 600x30 630x32 711x36 813x40"
)
"""Diameter and wall, mm. No diameter is over 40·235/f_y walls, so none buckles locally."""
_WIDE_FLANGES = (
    "100x100x6x8 125x125x6.5x9 150x150x7x10 175x175x7.5x11 200x200x8x12 200x204x12x12 250x250x9x14 250x255x14x14 "
    "300x300x10x15 300x305x15x15 350x350x12x19 400x400x13x21 400x408x21x21 414x405x18x28 428x407x20x35"
)
"""Depth, width, web and flange, mm."""


@dataclass(frozen=True)
class BarSection:
    name: str
    area: float
    """m²."""
    gyration: float
    """The least radius of gyration, m."""


def _tube(sizes: str) -> BarSection:
    diameter, wall = (float(size) / 1000 for size in sizes.split("x"))
    bore = diameter - 2 * wall
    return BarSection(f"CHS{sizes}", math.pi * (diameter**2 - bore**2) / 4, math.hypot(diameter, bore) / 4)


def _wide_flange(sizes: str) -> BarSection:
    """The fillets are left out."""
    depth, width, web, flange = (float(size) / 1000 for size in sizes.split("x"))
    clear = depth - 2 * flange
    area = 2 * width * flange + clear * web
    weak_inertia = (2 * flange * width**3 + clear * web**3) / 12
    return BarSection(f"H{sizes}", area, math.sqrt(weak_inertia / area))


STOCK: dict[Shape, tuple[BarSection, ...]] = {
    "tube": tuple(map(_tube, _TUBES.split())),
    "h": tuple(map(_wide_flange, _WIDE_FLANGES.split())),
}
"""The lightest first."""
SECTIONS = {section.name: section for sections in STOCK.values() for section in sections}


def stability_factor(slenderness: float) -> float:
    """φ, the share of its strength that a strut keeps: GB 50017's curve b."""
    relative = slenderness / math.pi * math.sqrt(YIELD_STRENGTH / ELASTIC_MODULUS)
    if relative <= 0.215:
        return 1 - 0.65 * relative**2
    middle = 0.965 + 0.3 * relative + relative**2
    return (middle - math.sqrt(middle**2 - 4 * relative**2)) / (2 * relative**2)


@dataclass(frozen=True)
class Bar:
    section: BarSection
    length: float
    """Between pins, m."""

    @property
    def slenderness(self) -> float:
        return self.length / self.section.gyration

    @property
    def described(self) -> str:
        """What its resistance follows from."""
        return f"{self.section.name}, Q355; GB 50017, curve b"

    @property
    def buckling_load(self) -> float:
        """The design resistance in compression, φ·A·f, N. That in tension is never less."""
        return stability_factor(self.slenderness) * self.section.area * DESIGN_STRENGTH


@cache
def _stocky(shape: Shape, length: float) -> tuple[Bar, ...]:
    """The stock that is not too slender at this length or, if all of it is, the heaviest."""
    bars = [Bar(section, length) for section in STOCK[shape]]
    return tuple(bar for bar in bars if bar.slenderness <= MOST_SLENDER) or (bars[-1],)


def lightest_section(shape: Shape, loads: dict[float, float], area: float) -> BarSection:
    """The lightest of this area (m²) that carries each force (N) of `loads` at its length (m); else the heaviest."""
    for section in (bar.section for bar in _stocky(shape, max(loads))):
        if section.area >= area and all(Bar(section, length).buckling_load >= loads[length] for length in loads):
            return section
    return STOCK[shape][-1]


def least_area(shape: Shape, length: float, force: float) -> float:
    """The area (m²) that carries `force` (N), as if the stock had no steps. A search can follow its slope."""
    bars = _stocky(shape, length)
    strengths = np.maximum.accumulate([bar.buckling_load for bar in bars])
    return float(np.interp(force, strengths, [bar.section.area for bar in bars]))
