"""A building as a design program describes it, in SI units and from the ground up."""

import math
from dataclasses import dataclass

import numpy as np

from dampflow.notes.note import Note
from dampflow.records.codes.gb50011 import Gb50011
from dampflow.structures.places import Direction
from dampflow.units import Array, G

PROGRAMS = {"yjk": "YJK", "satwe": "SATWE", "etabs": "ETABS"}
MAX_MODES = 300
INHERENT_DAMPING = 0.05
"""The most that GB 50011 grants a structure without dampers."""
PROGRAM_GRAVITY = 10.0
"""m/s²: YJK and SATWE weigh a tonne as 10 kN."""

Pair = tuple[float, float]
"""Along X and along Y."""
UNKNOWN: Pair = (math.nan, math.nan)


@dataclass(frozen=True)
class Floor:
    """A floor that is rigid in its plane, with the storey below it. Coordinates are the program's."""

    name: str
    height: float
    """m."""
    mass: float
    """kg."""
    inertia: float
    """kg·m², about the centre of mass."""
    mass_centre: Pair
    middle: Pair
    """The centre of the rectangle that stands for the floor's outline, m."""
    size: Pair
    """That rectangle's sides, m."""
    stiffness: Pair = UNKNOWN
    """Storey shear over storey drift, N/m."""
    capacity: Pair = UNKNOWN
    """The shear that the storey can carry, N."""
    shear: Pair = UNKNOWN
    """By the program's spectrum method, N."""
    mean_drift: Pair = UNKNOWN
    """By the same, as a ratio."""
    drift: Pair = UNKNOWN
    """The largest in the storey, as a ratio."""


@dataclass(frozen=True, eq=False)
class Mode:
    number: int
    """In the program's own list."""
    period: float
    """s."""
    shape: Array
    """(floors, 3): X, Y and the turn from X to Y, at each centre of mass."""
    mass_ratio: Pair = UNKNOWN
    """As the program gives it."""


@dataclass(frozen=True)
class Site:
    """A site of GB 50011."""

    pga_g: float
    site_class: str
    group: int


@dataclass(frozen=True)
class Spectrum:
    """How the program ran GB 50011's spectrum method."""

    alpha_max: float
    tg: float
    """s."""
    damping_ratio: float
    period_factor: float = 1.0
    """Multiplies each period before the spectrum is read, to allow for infill walls."""
    force_factor: float = 1.0
    """Multiplies every force."""

    def accelerations(self, periods: Array) -> Array:
        """m/s². Like the programs, it takes g as 10 m/s²."""
        code = Gb50011(self.alpha_max, self.tg, pga=1.0, longest_period=math.inf)
        reduced = self.period_factor * periods
        return code.acceleration(reduced, self.damping_ratio) * self.force_factor * PROGRAM_GRAVITY / G


@dataclass(frozen=True)
class SourceModel:
    program: str
    """`yjk`, `satwe` or `etabs`."""
    version: str
    floors: tuple[Floor, ...]
    modes: tuple[Mode, ...]
    basements: int = 0
    podium: int = 0
    """Where one of several towers was taken, the storeys that it shares with the others."""
    counted_mass: float | None = None
    """What the program's mass ratios are shares of, kg; by default the floors' whole mass."""
    plan_known: bool = True
    """False where each floor is only taken as a square of its size."""
    damping_ratio: float | None = None
    system: str | None = None
    site: Site | None = None
    spectrum: Spectrum | None = None
    rare_alpha_max: float | None = None
    p_delta: bool = False
    """Whether the modes are those of the building as its own weight softens it."""
    eccentricity: float = 0.0
    """The accidental one of the program's run, as a share of the plan's size."""
    left_out: tuple[str, ...] = ()
    """What else that run had, and a study cannot have."""
    fitted_storeys: tuple[int, ...] = ()
    """Those whose twist was taken from the printed drifts."""
    case: str | None = None
    """ETABS's modal case."""
    plane: Direction | None = None
    """The only direction in which a planar model sways."""
    causes: tuple[str, ...] = ()
    """What in the source may make its results differ from those of rigid floors under the code's spectrum."""
    notes: tuple[Note, ...] = ()

    def values(self, name: str) -> Array:
        """A field of `Floor`, for every floor."""
        return np.array([getattr(floor, name) for floor in self.floors], dtype=float)

    @property
    def masses(self) -> Array:
        return floor_masses(self.values("mass"), self.values("inertia"))

    @property
    def plan(self) -> tuple[Array, Array]:
        """The corner and the sides (m) of the typical floor: the most usual of those above the basements and podium."""
        rectangles = np.hstack([self.values("middle"), self.values("size")])[max(self.basements, self.podium) :]
        typical = rectangles[np.abs(rectangles - np.median(rectangles, axis=0)).sum(axis=1).round(6).argmin()]
        size = typical[2:].round(2)
        return (typical[:2] - size / 2).round(3), size


def floor_masses(mass: Array, inertia: Array) -> Array:
    """(floors, 3): what resists each floor's X, Y and turn."""
    return np.column_stack([mass, mass, inertia])


def rectangle_inertia(mass: float, size: Pair) -> float:
    """Of a mass spread evenly over a rectangle, kg·m²."""
    return mass * (size[0] ** 2 + size[1] ** 2) / 12
