"""A building of rigid floors on lines of frames or walls."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from dampflow.structures.bending import OnSprings
from dampflow.structures.floors import DIRECTIONS, RigidFloors, Spatial
from dampflow.structures.places import Direction, Line, Place, Terms
from dampflow.structures.springs import StoreySpring, StoreySprings, p_delta
from dampflow.units import G


@dataclass(frozen=True)
class LineFrame:
    """A frame or wall that resists in its own plane only, with one spring a storey."""

    name: str
    direction: Direction
    at: tuple[float, ...]
    """Where it stands in each storey, m: at this Y if it runs along X, and at this X otherwise."""
    springs: StoreySprings


@dataclass(frozen=True)
class Shear3dBuilding(Spatial, OnSprings):
    """Floors that sway both ways and turn, listed from the ground up. Each frame yields on its own."""

    kind: ClassVar[str] = "shear3d"

    heights: tuple[float, ...]
    """m."""
    masses: tuple[float, ...]
    """kg."""
    floors: RigidFloors
    frames: tuple[LineFrame, ...]
    damping_ratio: float
    lines: tuple[Line, ...] = ()
    """Where drifts are measured, besides the edges of the plan."""
    gravity: bool = False
    """Whether the floors' weights act, as P-delta."""
    damping_periods: tuple[float, float] | None = None
    """Where the Rayleigh damping equals `damping_ratio`, s."""
    basements: int = 0
    bending_stiffness_x: tuple[float, ...] | None = None
    """EI of the whole building for sway along X, in series with the frames, N·m²; None if it does not bend."""
    bending_stiffness_y: tuple[float, ...] | None = None
    warping_stiffness: tuple[float, ...] | None = None
    """EI_ω, N·m⁴: what the walls' bending opposes to a twist about the centres of stiffness, in series likewise."""

    @property
    def bending(self) -> dict[int, tuple[float, ...]]:
        given = (self.bending_stiffness_x, self.bending_stiffness_y, self.warping_stiffness)
        return {freedom: values for freedom, values in enumerate(given) if values}

    def stiffness_centre(self, index: int) -> tuple[float, float]:
        """X and Y (m) in one storey (from 0)."""
        ways = ([frame for frame in self.frames if frame.direction == way] for way in ("y", "x"))
        x, y = (
            sum(each.at[index] * each.springs.stiffness[index] for each in own)
            / sum(each.springs.stiffness[index] for each in own)
            for own in ways
        )
        return x, y

    def storey_terms(self, place: Place) -> Terms:
        line = self.line_in(place.line, place.storey - 1)
        x, y = self.stiffness_centre(place.storey - 1)
        return {0: 1.0, 2: y - line.at} if line.direction == "x" else {1: 1.0, 2: line.at - x}

    @property
    def plasticity(self) -> str:
        laws = {frame.springs.plasticity for frame in self.frames} - {"none"}
        return "mixed" if len(laws) > 1 else next(iter(laws), "none")

    @property
    def yields(self) -> bool:
        return self.plasticity != "none"

    def elastic(self) -> "Shear3dBuilding":
        """The same building with no yielding and no P-delta."""
        frames = tuple(replace(frame, springs=StoreySprings(frame.springs.stiffness)) for frame in self.frames)
        return replace(self, frames=frames, gravity=False)

    def with_masses_moved(self, along_x: float, along_y: float) -> "Shear3dBuilding":
        """The same frames under floors whose centres of mass are moved by so much, m."""
        return replace(self, floors=self.floors.moved(along_x, along_y))

    def storey_springs(self) -> list[StoreySpring]:
        return [
            StoreySpring(
                Place(index + 1, Line(frame.name, frame.direction, frame.at[index])),
                frame.springs.law(index, height),
                column,
            )
            for index, height in enumerate(self.heights)
            for column, frame in enumerate(self.frames)
            if frame.springs.stiffness[index]
        ]

    def gravity_springs(self) -> list[StoreySpring]:
        """Two each way in a storey, placed so that the weight above leans on its sway and on its twist."""
        masses = np.array(self.masses)
        centres = np.array(self.floors.mass_centres)
        springs = []
        for index, height in enumerate(self.heights if self.gravity else ()):
            above = masses[index:]
            x, y = centre = above @ centres[index:] / above.sum()
            polar = sum(self.floors.inertias[index:]) + above @ ((centres[index:] - centre) ** 2).sum(axis=1)
            offset = math.sqrt(polar / above.sum() / 2)
            for direction, middle in zip(DIRECTIONS, (y, x), strict=True):
                lines = (Line("", direction, float(middle + side * offset)) for side in (-1, 1))
                springs += [p_delta(index + 1, line, G * float(above.sum()) / 2, height) for line in lines]
        return springs
