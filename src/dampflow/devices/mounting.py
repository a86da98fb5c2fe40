"""The bars that hold one damper in its bay: their lengths, and the share of its force that each carries."""

import math
from dataclasses import dataclass

from dampflow.devices.layouts import StoreyDampers, storey_amplification
from dampflow.devices.toggle import Toggle
from dampflow.structures.building import Building


@dataclass(frozen=True)
class Brace:
    """The bar in line with a damper or, for a horizontal damper, the two legs of the inverted V that it sits on.

    Where a place's bays differ, each value is that of the least favourable bay.
    """

    length: float
    """Of one bar between its pins, m. The damper's own body is counted as part of it."""
    compliance: float
    """Its stretch along the damper under a unit force, times its EA; m."""
    legs: int = 1
    force_ratio: float = 1.0
    """One bar's axial force over the damper's."""


def bay_widths(building: Building, dampers: StoreyDampers) -> list[float]:
    """Of the place's bays, m. A bay of unknown width is twice as wide as high."""
    if not (building.bays or dampers.width):
        return [2 * building.heights[dampers.storey - 1]]
    return [dampers.bay_width(building, bay) for bay in dampers.bays]


def _spans(building: Building, dampers: StoreyDampers) -> list[float]:
    """The distance (m) between the two pins that a damper and its extension span, in each bay."""
    if toggle := dampers.toggle:
        x, y = toggle.knee_at_rest
        return [math.hypot(x, toggle.rise - y)]
    height = building.heights[dampers.storey - 1]
    widths = bay_widths(building, dampers)
    return [math.hypot(width, height) if dampers.layout == "diagonal" else width / 2 for width in widths]


def pin_length(building: Building, dampers: StoreyDampers) -> float:
    """The room (m) between a damper's two pins, in the bay that has the least."""
    return min(_spans(building, dampers))


def brace_of(building: Building, dampers: StoreyDampers) -> Brace:
    if dampers.layout != "horizontal":
        length = max(_spans(building, dampers))
        return Brace(length, compliance=length)
    height = building.heights[dampers.storey - 1]
    legs = {width: math.hypot(width / 2, height) for width in bay_widths(building, dampers)}
    return Brace(
        length=max(legs.values()),
        compliance=max(2 * (leg / width) ** 2 * leg for width, leg in legs.items()),
        legs=2,
        force_ratio=max(leg / width for width, leg in legs.items()),
    )


def link_compliance(toggle: Toggle) -> float:
    """The two links' stretch along the damper under a unit force at rest, times their EA; m."""
    lower, upper = toggle.link_forces(0.0)
    return float(lower**2 * toggle.lower_link + upper**2 * toggle.upper_link)


def storey_push(building: Building, dampers: StoreyDampers) -> float:
    """The storey shear that a place's dampers take, over one damper's force or, for toggles, one upper link's.

    The link's force grows as the toggle nears its lock, as the shear does.
    """
    push = dampers.count * storey_amplification(building, dampers)
    return push / abs(float(dampers.toggle.link_forces(0.0)[1])) if dampers.toggle else push
