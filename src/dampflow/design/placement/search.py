"""One question for the optimiser."""

from dataclasses import dataclass
from typing import Literal

from dampflow.records.codes.target import Statistic
from dampflow.structures.places import Place

Analysis = Literal["coupled", "modal", "fe"]


@dataclass(frozen=True)
class Search:
    """The best distribution of `total`, or the least total that meets `max_drift`. Damping is in N·s/m."""

    analysis: Analysis
    modes: int | None
    total: float | None
    max_drift: float | None
    places: tuple[Place, ...]
    """Every storey of each line that may take dampers, line by line."""
    upper: tuple[float, ...]
    """Each place's bound, which may be infinite."""
    max_iterations: int = 500
    statistic: Statistic = "mean"
    """How the records' peak drifts are combined."""

    @property
    def judge(self) -> Analysis:
        """The analysis that compares designs. The modal one flatters uneven designs, so it never does."""
        return "coupled" if self.analysis == "modal" else self.analysis
