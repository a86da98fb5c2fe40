"""Warnings of values that are valid, but have the size that a slip of units would give them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from dampflow.devices.viscous import in_trade_units
from dampflow.notes.note import Note, note
from dampflow.structures.building import Building
from dampflow.study.doubts import USUAL_PERIODS
from dampflow.study.keys.prices import PriceKeys
from dampflow.study.keys.study import StudyKeys
from dampflow.study.make_schemes import Proposal
from dampflow.units import G

PERIOD_FORMULAS = {"concrete_frame": (0.0466, 0.9), "frame_wall": (0.0488, 0.75), "wall": (0.0488, 0.75)}
STEEL_FRAME = (0.0724, 0.8)
"""ASCE 7's approximate period is Ct·H^x, with H in m. These are Ct and x; a steel frame's serve any other system."""
LONGEST = 2.25
"""The first period over the approximate one. Computed periods reach twice it, and weight as mass triples them."""
SHORTEST = 0.2
"""The same ratio. Kilonewtons as kilograms cut the period to a tenth."""
HEAVIEST_FLOOR = 4000.0
"""kg/m² of the plan. Floors have 500 to 2,000, so their weight in N is 5,000 or more."""
STRONG_VELOCITY = 0.3
"""m/s, across a damper in a strong earthquake."""
WEAKEST_DAMPERS = 0.002
"""A storey's damper force at that velocity over a floor's weight. Real ones give 0.01 to 1."""
SOFTEST_SUPPORT = 5e6
"""N/m. Real supports have 1e7 to 3e9. A softer one is doubted unless the building is as soft, as a test model is."""
RELATIVE_PRICES = (0.1, 10.0)
"""A damper's price outside this range is taken to be in money."""


def unit_slips(keys: StudyKeys, building: Building, proposals: Mapping[str, Proposal]) -> Iterator[Note]:
    period = float(building.linear_model().modes.periods[0])
    yield from _mass_slips(keys, building, period)
    least_force = WEAKEST_DAMPERS * G * float(np.median(building.masses))
    softest = min(SOFTEST_SUPPORT, 0.05 * sum(building.masses) * (2 * math.pi / period) ** 2)
    for key, total in _totals(keys):
        if total and total / len(building.heights) * STRONG_VELOCITY < least_force / 2:
            yield note("small_total", key=key, value=total)
    for name, proposal in proposals.items():
        yield from _coefficient_slips(name, proposal, least_force)
        yield from _support_slips(name, proposal, building, softest)
    if keys.prices:
        yield from _price_slips(keys.prices)


def _price_slips(prices: PriceKeys) -> Iterator[Note]:
    quoted = any(model.price for model in prices.catalogue or ())
    defaults = PriceKeys()
    left = [key for key in ("installation", "type", "steel") if getattr(prices, key) == getattr(defaults, key)]
    if left and (quoted or not RELATIVE_PRICES[0] <= prices.damper <= RELATIVE_PRICES[1]):
        yield note("mixed_prices", keys=", ".join(f"prices.{key}" for key in left))


def _totals(keys: StudyKeys) -> Iterator[tuple[str, float | None]]:
    """Every key that can hold a budget, with its value in N·s/m."""
    if keys.optimize:
        yield "optimize.total", keys.optimize.total
    for name, scheme in sorted(keys.schemes.items()):
        yield f"schemes.{name}.total", scheme.total
        for place, own in sorted((scheme.places or {}).items()):
            yield f"schemes.{name}.places.{place}.total", own.total


def _mass_slips(keys: StudyKeys, building: Building, period: float) -> Iterator[Note]:
    """Imported periods do not follow from the masses, so only a plan can show the slip there."""
    plan = getattr(keys.building, "plan", None)
    density = float(np.median(building.masses[building.basements :])) / (plan[0] * plan[1]) if plan else 0.0
    if density > HEAVIEST_FLOOR:
        yield note("heavy_floors", density=density)
    elif keys.building.kind not in ("modal", "modal3d") and USUAL_PERIODS[0] <= period <= USUAL_PERIODS[1]:
        height = sum(building.heights[building.basements :])
        factor, power = PERIOD_FORMULAS.get(keys.building.system or "", STEEL_FRAME)
        usual = factor * height**power
        if period > LONGEST * usual:
            yield note("long_period", period=period, height=height, usual=usual, as_weight=period / math.sqrt(G))
        elif period < SHORTEST * usual:
            yield note("short_period", period=period, height=height, usual=usual)


def _coefficient_slips(name: str, proposal: Proposal, least_force: float) -> Iterator[Note]:
    """Each line is judged by its strongest dampers, since an optimum may leave others nearly empty."""
    if not isinstance(proposal.coefficient, tuple):
        return
    slots = proposal.scheme.slots
    for line in dict.fromkeys(slot.line for slot in slots):
        force, coefficient, exponent = max(
            (coefficient * STRONG_VELOCITY**slot.exponent, coefficient, slot.exponent)
            for slot, coefficient in zip(slots, proposal.coefficient, strict=True)
            if slot.line == line
        )
        if force < least_force:
            converted = coefficient / in_trade_units(1.0, exponent)
            yield note("small_coefficient", scheme=name, value=coefficient, force=force / 1000, converted=converted)
            return


def _support_slips(name: str, proposal: Proposal, building: Building, softest: float) -> Iterator[Note]:
    slots = proposal.scheme.slots
    braces = [slot.brace_stiffness for slot in slots if slot.brace_stiffness]
    if braces and min(braces) < softest:
        yield note("soft_brace", scheme=name, value=min(braces))
    links = [slot.link_rigidity for slot in slots if slot.link_rigidity]
    if links and min(links) / max(building.heights) < softest:
        yield note("soft_links", scheme=name, value=min(links))
