"""What a design must achieve at each earthquake level, and the code rules that it is held to."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dampflow.records.codes.target import Statistic
from dampflow.structures.building import Building, inelastic
from dampflow.units import Array

Properties = Literal["nominal", "lower", "upper"]
"""Which damper coefficients an analysis uses: as designed, or at a bound of their tolerance."""
Measure = Literal["time_varying", "energy_ratio", "code", "least"]
"""How added damping is measured: by paper B's windows, by the record's energies, by ΣW_c/(4πW_s), or the least."""
DAMPER_SHARE = 0.6
"""Of a storey's yield shear, above which its dampers overpower it. `cheapest` stays below, and others are warned."""


@dataclass(frozen=True)
class Level:
    """An earthquake level's model and targets. Drift and damping are ratios."""

    name: str
    damping_ratio: float
    elastic: bool = False
    max_drift: float | None = None
    min_added_damping: float | None = None
    statistic: Statistic = "mean"
    drift_source: str = "study"
    max_floor_acceleration: float | None = None
    """m/s²."""
    max_residual_drift: float | None = None
    rare: bool = False
    """Whether it is so strong that a building is expected to yield."""
    least_shear: float | None = None
    """λ, the least storey shear over the weight above, for a first period under 3.5 s."""

    @property
    def limited(self) -> bool:
        """Whether it sets any target."""
        return any((self.max_drift, self.min_added_damping, self.max_floor_acceleration, self.max_residual_drift))

    def without_limits(self) -> "Level":
        """Only what its responses and their statistic depend on."""
        return Level(self.name, self.damping_ratio, self.elastic, statistic=self.statistic)

    def model(self, building: Building) -> Building:
        """The building as it is analysed at this level."""
        model = building.elastic() if self.elastic else inelastic(building)
        return replace(model, damping_ratio=self.damping_ratio)

    def demand(self, by_record: ArrayLike) -> Array:
        """The level's statistic of a response that is worse when larger; records run along the first axis."""
        values = np.asarray(by_record, dtype=float)
        return values.mean(axis=0) if self.statistic == "mean" else values.max(axis=0)

    def supply(self, by_record: ArrayLike) -> Array:
        """The same for a quantity that is worse when smaller."""
        return 0.0 - self.demand(np.negative(by_record))


@dataclass(frozen=True)
class Rules:
    """The rules for dampers, and how added damping is measured. A study may override each one."""

    max_added_damping: float = 0.25
    """The most added damping that is credited."""
    capacity_factor: float = 1.2
    """A damper's stroke and velocity capacity over the demand."""
    brace_factor: float = 3.0
    """A brace's least stiffness over its damper's loss stiffness ωC; 3 gives 6πC/T₁."""
    max_column_shear_ratio: float | None = None
    """Over the bare building's. Without it the ratio is reported but not limited."""
    damping_window: float = 1.5
    """The window of the time-varying added damping ratio, in first periods."""
    damping_exceedance: float | None = None
    """The design value is exceeded in this share of the windows; None takes their mean."""
    damping_measure: Measure = "time_varying"
    short_stroke_factor: float | None = None
    """The stroke capacity over the demand, where that is under 100 mm."""
    few_dampers_factor: float | None = None
    """Takes the place of `capacity_factor` in a storey with fewer than four dampers in a direction."""
    overspeed_factor: float | None = None
    """A damper's force is rated at this times its peak velocity, if that exceeds its rated velocity."""
    support_factor: float = 1.2
    """The least design force of braces, links and connections, over their peak force."""
    connection_efficiency: float = 0.5
    """A support's stiffness with its pins, gussets and damper body, over that of its bars alone."""
    fabrication_error: float = 0.001
    """In the length of each link of a toggle, or in the place of each of its pins; m."""
    max_damper_share: float | None = None
    """The dampers' horizontal force over their storey's yield shear. Without it the share is only reported."""
    max_ductility: float | None = None
    """Of the members that carry dampers. Without it the ductility is only reported."""
