"""A level's aim, with its artificial records, and the choice of the records that are worth matching."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dampflow.pipeline.selecting.shelf import Shelf
from dampflow.pipeline.stored.record_request import LevelRequest, RecordRequest
from dampflow.records.artificial.shape import Shape
from dampflow.records.artificial.synthesis import strong_part
from dampflow.records.candidate import Candidate
from dampflow.records.codes.target import Target
from dampflow.records.selection.aim import Aim
from dampflow.records.selection.filters import Filters, quotas
from dampflow.records.selection.modal_summary import ModalSummary
from dampflow.records.selection.set_search import fill
from dampflow.records.selection.spectrum_method import spectrum_base_shear
from dampflow.units import Array

ATTEMPTS = 10
"""The seeds that are tried for each artificial record."""
MATCHED_OVER_COUNT = 3
LEAST_MATCHED = 12
"""So many records are matched, to choose the set from and to leave other sets."""


def aim_of(shelf: Shelf, request: RecordRequest, level: LevelRequest, target: Target, modes: ModalSummary) -> Aim:
    structure = replace(modes, damping_ratio=level.damping_ratio)
    by_spectrum = spectrum_base_shear(target, structure) if target.rules.base_shear else 1.0

    def base_shear(candidate: Candidate, scale: float) -> Array:
        return scale * shelf.base_shears(candidate, structure) / by_spectrum

    aim = Aim(target, structure, replace(request.scaling, factor=level.factor), level.pga, base_shear)
    artificial = tuple(_artificial(shelf, aim, number, request.pairs) for number in range(1, request.artificial + 1))
    matched = partial(shelf.matched, shape_of(aim)) if request.scaling.method == "matched" else None
    return replace(aim, artificial=artificial, matched=matched)


def shape_of(aim: Aim) -> Shape:
    return Shape.of(aim.target, aim.structure.first_period)


def fits(shelf: Shelf, aim: Aim, made: Candidate) -> bool:
    """Whether every component of a matched or artificial record is within the tolerances."""
    return all(shape_of(aim).fits(np.frombuffer(part["spectrum"])) for part in shelf.parts[made])


def _artificial(shelf: Shelf, aim: Aim, number: int, pair: bool) -> Candidate:
    """The first of this record's seeds that fits and passes the rules on single records, or else the last."""
    names = [f"artificial_{number}", f"artificial_{number}_minor"][: 1 + pair]
    for attempt in range(ATTEMPTS):
        seeds = [2 * (number * ATTEMPTS + attempt) + component for component in range(len(names))]
        made = shelf.artificial(shape_of(aim), strong_part(aim.structure.first_period), *zip(names, seeds, strict=True))
        if fits(shelf, aim, made) and aim.admissible([made]):
            break
    return made


def worth_matching(
    shelf: Shelf, eligible: Sequence[Candidate], count: int, aims: Sequence[Aim], filters: Filters
) -> list[Candidate]:
    """The records that matching changes least, as far as they then fit and pass the rules on single records.

    Those that do not are added only if no set can be made without them.
    """
    wanted = max(MATCHED_OVER_COUNT * count, LEAST_MATCHED)
    good: list[Candidate] = []
    tried = []
    for candidate in _nearest_first(eligible, aims[0]):
        tried.append(candidate)
        if all(fits(shelf, aim, aim.as_used([candidate])[0]) and aim.admissible([candidate]) for aim in aims):
            good.append(candidate)
            if len(good) >= wanted and _can_fill(good, count, filters):
                break
    return good if _can_fill(good, count, filters) else tried


def _can_fill(pool: Sequence[Candidate], count: int, filters: Filters) -> bool:
    return len(fill([], count, quotas(pool, filters, count))) == count


def _nearest_first(candidates: Sequence[Candidate], aim: Aim) -> list[Candidate]:
    """By the distance of the spectrum's shape from the target's. Records that are too brief come last."""
    distances = np.log(replace(aim, matched=None, artificial=()).fit(candidates, 1)).std(axis=1).round(9)
    least_duration = aim.target.rules.duration_for(aim.structure.first_period)
    ranks = {
        each: (each.duration < least_duration, distance, each.name)
        for each, distance in zip(candidates, distances.tolist(), strict=True)
    }
    return sorted(candidates, key=ranks.__getitem__)
