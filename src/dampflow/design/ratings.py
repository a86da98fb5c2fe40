"""What a damper must be rated for, and what its supports are designed for, from its peak responses."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dampflow.design.scheme import Tolerances
from dampflow.design.targets import Rules
from dampflow.devices.layouts import Design, StoreyDampers
from dampflow.units import Array

FEW_DAMPERS = 4
"""A storey with fewer than this many dampers in a direction has little to fall back on if one fails."""
SHORT_STROKE = 0.1
"""m."""


@dataclass(frozen=True)
class Rating:
    """The code's factors for one damper of a place. Each method takes peaks in SI, alone or by record."""

    dampers: StoreyDampers
    factor: float
    """On stroke and velocity."""
    lower_bound: float
    upper_bound: float
    """The least and the largest coefficient over the nominal one."""
    rules: Rules

    def stroke(self, peak: ArrayLike) -> Array:
        """A longer peak never gets a shorter rating than a short stroke's factor gives."""
        short = (self.rules.short_stroke_factor or 0.0) * np.minimum(peak, SHORT_STROKE)
        return np.maximum(np.multiply(self.factor, peak), short)

    def velocity(self, peak: ArrayLike) -> Array:
        return np.multiply(self.factor, peak)

    def force(self, peak_velocity: ArrayLike) -> Array:
        """That of the strongest damper within tolerance, at the rated velocity or at the code's overspeed."""
        return self.force_at(np.multiply(max(self.factor, self.rules.overspeed_factor or 0.0), peak_velocity))

    def force_at(self, velocity: ArrayLike) -> Array:
        """That of the strongest damper within tolerance, at this very velocity."""
        strongest = max(self.upper_bound, 1 + (self.rules.force_tolerance or 0.0))
        return strongest * self.dampers.coefficient / self.dampers.count * np.power(velocity, self.dampers.exponent)

    def design_force(self, peak_force: ArrayLike, peak_velocity: ArrayLike) -> Array:
        """What the brace and the connections must carry, along the damper."""
        return np.maximum(np.multiply(self.rules.support_factor, peak_force), self.force(peak_velocity))


def ratings(design: Design, tolerances: Tolerances, rules: Rules) -> list[Rating]:
    """One for each place of the design."""
    counts: Counter[tuple[int, str]] = Counter()
    for dampers in design:
        counts[dampers.storey, dampers.line.direction] += dampers.count
    lower_bound, upper_bound = tolerances.property_bounds or (1.0, 1.0)
    few = any(count < FEW_DAMPERS for count in counts.values())
    factor = max(rules.capacity_factor, rules.few_dampers_factor or 0.0) if few else rules.capacity_factor
    return [Rating(dampers, factor, lower_bound, upper_bound, rules) for dampers in design]
