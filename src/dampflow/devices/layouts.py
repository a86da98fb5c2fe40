"""A storey's dampers, and where each one sits in its bay."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from dampflow.devices.toggle import Kind, Toggle
from dampflow.structures.assembly import Grid
from dampflow.structures.building import Building
from dampflow.structures.mesh import Point
from dampflow.structures.places import PLANE, Line, Place

Layout = Literal["horizontal", "diagonal", "convex_toggle", "concave_toggle"]
TOGGLE_KINDS: dict[str, Kind] = {"convex_toggle": "convex", "concave_toggle": "concave"}


@dataclass(frozen=True)
class StoreyDampers:
    """One damper in each of `bays` at one place. Storeys and bays count from 1."""

    storey: int
    layout: Layout
    coefficient: float
    """The place's total, N/(m/s)^α, shared equally by its dampers."""
    exponent: float = 1.0
    bays: tuple[int, ...] = (1,)
    brace_stiffness: float | None = None
    """N/m, in series with each damper; None is rigid."""
    toggle: Toggle | None = None
    link_rigidity: float | None = None
    """EA of a toggle's links, N; None is rigid."""
    utilisation: float = 1.0
    """γ, the share of the storey's drift that reaches them. A frame's analysis finds its own."""
    line: Line = PLANE
    """Where they stand in the plan of a 3D building."""
    width: float | None = None
    """Of each bay, m; None takes the building's own bays."""
    brace_section: str | None = None
    """The stock bar that `brace_stiffness` comes from, if one was chosen."""
    link_section: str | None = None
    """The same for `link_rigidity`."""
    legs: bool = True
    """Whether a horizontal damper in a frame stands on an inverted V. If not, it acts on the drift, as in paper A."""
    straight_factor: float = 1.0
    """Where a toggle's `utilisation` is only assumed, that on a column which stays straight over it."""
    racking: float | None = None
    """The estimated racking share of the drift, if `utilisation` holds one. A model that bends finds its own."""
    among_frames: bool = False
    """Whether that is only the least share, since their bay may rack by the whole drift."""

    @property
    def place(self) -> Place:
        return Place(self.storey, self.line)

    def bay_width(self, building: Building, bay: int) -> float:
        """m."""
        return self.width or building.bays[bay - 1]

    @property
    def count(self) -> int:
        return len(self.bays)


Design = tuple[StoreyDampers, ...]
"""The dampers of every place that has some."""


def each_coefficient(dampers: StoreyDampers) -> float:
    """Of one damper, N/(m/s)^α."""
    return dampers.coefficient / dampers.count


def with_coefficients(design: Design, coefficients: Iterable[float]) -> Design:
    """The design with these totals, one for each of its places in turn. A total of zero removes its dampers."""
    totals = zip(design, coefficients, strict=True)
    return tuple(replace(dampers, coefficient=float(total)) for dampers, total in totals if total > 0)


def scaled(design: Design, factor: float) -> Design:
    """The design with every coefficient multiplied by `factor`."""
    return with_coefficients(design, (dampers.coefficient * factor for dampers in design))


def as_analysed(design: Design, factor: float, straight: bool) -> Design:
    """The design at a bound on C and, if `straight`, with no bending of columns or walls to lower its strokes."""
    bounded = scaled(design, factor)
    return tuple(map(_unbent, bounded)) if straight else bounded


def _unbent(dampers: StoreyDampers) -> StoreyDampers:
    if dampers.among_frames and dampers.racking:
        dampers = replace(dampers, utilisation=dampers.utilisation / dampers.racking, racking=None)
    return replace(dampers, utilisation=dampers.utilisation * dampers.straight_factor)


@dataclass(frozen=True)
class Device:
    """One damper in one bay."""

    dampers: StoreyDampers
    bay: int
    direction: int
    """+1 if it starts at the bay's left column and reaches right, −1 if mirrored."""
    group: int = 0
    """The position of `dampers` in its design."""
    copies: int = 1
    """How many dampers that move alike it stands for."""

    @property
    def coefficient(self) -> float:
        return each_coefficient(self.dampers)

    def slope_cosine(self, building: Building) -> float:
        """A brace's stroke over the racking of its bay: 1 unless the brace is diagonal."""
        if self.dampers.layout != "diagonal":
            return 1.0
        width = self.dampers.bay_width(building, self.bay)
        return width / math.hypot(width, building.heights[self.dampers.storey - 1])

    def stroke_ratio(self, building: Building) -> float:
        """A brace's stroke over the storey's drift, in a building without members."""
        return self.dampers.utilisation * self.slope_cosine(building)

    @property
    def on_legs(self) -> bool:
        return self.dampers.layout == "horizontal" and self.dampers.legs

    def anchors(self, frame: Grid) -> list[Point]:
        """Where it is pinned (m): a brace's foot and head, then a second leg's foot; or a toggle's O, B and J."""
        own, far = frame.lines[self.bay - 1 : self.bay + 1].tolist()[:: self.direction]
        bottom, top = frame.levels[self.dampers.storey - 1 : self.dampers.storey + 1].tolist()
        if toggle := self.dampers.toggle:
            return [(own, top - toggle.rise), (own + self.direction * toggle.reach, top), (own, top)]
        return [(own, bottom), (far, top), (far, bottom)][: 3 if self.on_legs else 2]

    def pulls(self, frame: Grid) -> list[Point]:
        """The force that a unit tension in a brace needs at each of its anchors, which is its stroke's gradient.

        Two legs meet at the middle of the bay, level with the beam, and the damper joins them to the far column's head.
        """
        (own, bottom), (far, top), *_ = self.anchors(frame)
        width = far - own
        height = top - bottom
        if self.on_legs:
            lift = height / abs(width)
            return [(-self.direction / 2, -lift), (self.direction, 0.0), (-self.direction / 2, lift)]
        rise = height if self.dampers.layout == "diagonal" else 0.0
        length = math.hypot(width, rise)
        return [(-width / length, -rise / length), (width / length, rise / length)]


def place(design: Design) -> list[Device]:
    """Every device. Two in neighbouring bays mirror about the shared column; lone ones take turns."""
    devices = []
    for group, dampers in enumerate(design):
        waiting = sorted(dampers.bays)
        lone = 1
        while waiting:
            bay = waiting.pop(0)
            if waiting and waiting[0] == bay + 1:
                devices += [Device(dampers, bay, -1, group), Device(dampers, waiting.pop(0), 1, group)]
            else:
                devices.append(Device(dampers, bay, lone, group))
                lone = -lone
    return devices


def storey_amplification(building: Building, dampers: StoreyDampers) -> float:
    """D(0), a damper's stroke over the storey's drift. Unequal bays give the value that dissipates the same."""
    if dampers.toggle:
        return dampers.utilisation * dampers.toggle.amplification
    power = 1 + dampers.exponent
    return (sum(d.stroke_ratio(building) ** power for d in place((dampers,))) / dampers.count) ** (1 / power)
