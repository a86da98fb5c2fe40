"""Plastic statics of one beam under its share of a floor's weight."""

import math
from dataclasses import dataclass

OVERSHOOT = 0.03
"""The share of its plastic moment by which a span may exceed it near an end hinge, before it gets a hinge itself."""


@dataclass(frozen=True)
class Span:
    length: float
    """m."""
    load: float
    """N/m, downwards."""
    plastic_moment: float
    """N·m; infinite for a beam that cannot yield."""
    end_moments: tuple[float, float]
    """The most that its left and its right end can carry, N·m; 0 at a pin."""

    def _reach(self, end: int) -> float:
        """How far (m) from an end that hogs at its strength the sagging moment peaks at the plastic moment."""
        return math.sqrt(2 * (self.end_moments[end] + self.plastic_moment) / self.load) if self.load else math.inf

    @property
    def collapses(self) -> bool:
        """Whether the load alone makes a mechanism of it."""
        return self._reach(0) + self._reach(1) < self.length

    def sagging_strength(self, end: int) -> float:
        """The most sagging moment (N·m) that a sway puts on this end, while the other hogs at its strength."""
        beyond = max(0.0, self.length - self._reach(1 - end))
        return min(self.end_moments[end], self.plastic_moment - self.load * beyond**2 / 2)

    @property
    def hinges(self) -> list[float]:
        """Where a sway either way yields it between its ends, in m from the left."""
        places = (self.length - self._reach(1), self._reach(0))
        slack = OVERSHOOT * self.plastic_moment
        return [places[end] for end in (0, 1) if self.sagging_strength(end) < self.end_moments[end] - slack]
