"""Where and in what earthquake a record was made."""

import math
from dataclasses import dataclass, field


def usable_above(corner: float | None) -> float | None:
    """The lowest usable frequency (Hz) of a record that was filtered below `corner`, as PEER takes it."""
    return corner and 1.25 * corner


@dataclass(frozen=True)
class Origin:
    """What is known of a record's source and site; None where its file does not say.

    `distance` is in km: to the rupture where that is known, otherwise to the epicentre. `vs30` is in m/s.
    """

    event: str | None = None
    station: str | None = None
    magnitude: float | None = None
    distance: float | None = None
    vs30: float | None = None
    pulse: bool | None = None
    lowest_frequency: float | None = field(default=None, compare=False)
    """Hz. Below it, filtering has taken the motion away."""
    listed_factor: float | None = field(default=None, compare=False)
    """The scale factor that a PEER search found for the record. Its file is not scaled."""

    @property
    def longest_period(self) -> float:
        """The longest period (s) at which the record is usable; infinite if that is not known."""
        return 1 / self.lowest_frequency if self.lowest_frequency else math.inf
