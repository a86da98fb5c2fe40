"""Which records a study allows, and how many of one event or station."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dampflow.errors import InputError
from dampflow.records.candidate import Candidate
from dampflow.records.codes.target import Limits
from dampflow.records.selection.set_search import Quota, fill
from dampflow.units import Array


@dataclass(frozen=True)
class Filters:
    """Which records may be chosen. Ranges include their ends, and None leaves a filter off."""

    magnitude: Limits | None = None
    distance: Limits | None = None
    """km."""
    vs30: Limits | None = None
    """m/s."""
    scale: Limits | None = None
    pulse: bool | None = None
    max_per_event: int | None = None
    max_per_station: int | None = None
    usable_at: float = 0.0
    """The period (s) at which a record must be usable. A record that states no limit is."""

    def __post_init__(self) -> None:
        for key in ("magnitude", "distance", "vs30", "scale"):
            low, high = getattr(self, key) or (None, None)
            if low is not None and high is not None and not low <= high:
                raise InputError(f"The {key} filter runs from {low:g} to {high:g}; put the lower end first.")
        for key in ("max_per_event", "max_per_station"):
            if (most := getattr(self, key)) is not None and most < 1:
                raise InputError(f"{key} must be 1 or more, not {most}.")


def _objections(candidate: Candidate, scale: float | None, filters: Filters) -> Iterator[tuple[str, str]]:
    """Each filter that rejects the record, with the reason."""
    origin = candidate.origin
    for key, value, limits in (
        ("magnitude", origin.magnitude, filters.magnitude),
        ("distance", origin.distance, filters.distance),
        ("vs30", origin.vs30, filters.vs30),
        ("scale", scale, filters.scale),
    ):
        if limits is None:
            continue
        if value is None or np.isnan(value):
            yield f"{key} (not known)", f"its {key} is not known"
        elif limits[0] is not None and value < limits[0]:
            yield key, f"its {key} of {value:.4g} is below {limits[0]:g}"
        elif limits[1] is not None and value > limits[1]:
            yield key, f"its {key} of {value:.4g} is above {limits[1]:g}"
    if origin.longest_period < filters.usable_at:
        reason = f"it is usable up to {origin.longest_period:.3g} s, and the first period is {filters.usable_at:.3g} s"
        yield "the lowest usable frequency", reason
    if filters.pulse is not None and origin.pulse is None:
        yield "pulse (not known)", "whether it has a pulse is not known"
    elif filters.pulse is not None and origin.pulse != filters.pulse:
        yield "pulse", "it has a pulse" if origin.pulse else "it has no pulse"
    if filters.max_per_event is not None and not origin.event:
        yield "max_per_event (event not known)", "its event is not known, which max_per_event needs"
    if filters.max_per_station is not None and not origin.station:
        yield "max_per_station (station not known)", "its station is not known, which max_per_station needs"


def apply_filters(
    candidates: Sequence[Candidate], filters: Filters, scales: Array | None = None
) -> tuple[list[Candidate], dict[str, str]]:
    """The records that pass, and why each other one does not. A record that lacks a filtered property fails.

    The scale filter needs `scales`, from `scale_factors`.
    """
    if scales is None and filters.scale is not None:
        raise ValueError("The scale filter needs each record's scale factor.")
    kept = []
    excluded = {}
    for candidate, scale in zip(candidates, [None] * len(candidates) if scales is None else scales, strict=True):
        if reasons := [reason for _, reason in _objections(candidate, scale, filters)]:
            excluded[candidate.name] = "; ".join(reasons)
        else:
            kept.append(candidate)
    return kept, excluded


def quotas(pool: Sequence[Candidate], filters: Filters, count: int) -> tuple[Quota, Quota]:
    """The limits on the records of one event, and of one station, in a set of `count`."""

    def quota(names: list[str | None], most: int | None) -> Quota:
        return Quota(np.unique([name or "" for name in names], return_inverse=True)[1], most or count)

    return (
        quota([each.origin.event for each in pool], filters.max_per_event),
        quota([each.origin.station for each in pool], filters.max_per_station),
    )


def eligible_for_set(candidates: Sequence[Candidate], scales: Array, filters: Filters, count: int) -> list[Candidate]:
    """The records that pass the filters. Too few for a set is an InputError."""
    objections = [dict(_objections(*each, filters)) for each in zip(candidates, scales, strict=True)]
    kept = [each for each, against in zip(candidates, objections, strict=True) if not against]
    possible = len(fill([], count, quotas(kept, filters, count)))
    if possible == count:
        return kept
    removed = Counter(key for against in objections for key in against)
    causes = [f"{key} removes {number}" for key, number in sorted(removed.items())]
    if possible < len(kept):
        keys = " and ".join(key for key in ("max_per_event", "max_per_station") if getattr(filters, key))
        causes.append(f"under {keys}, a set can hold {possible} of the {len(kept)} left")
    if not causes:
        raise InputError(f"count is {count}, but the sources hold {len(kept)} records. Lower it or add records.")
    raise InputError(
        f"count is {count}, but the filters allow only {possible} of the {len(candidates)} records: "
        f"{'; '.join(causes)}. Widen the filters, lower the count or add records."
    )
