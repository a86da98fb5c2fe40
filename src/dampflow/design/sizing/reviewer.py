"""A design under the records that a reviewer could choose instead of its own.

They reach the search as allowances: the factor by which those records raise each row above what the design's own
records give. The search then needs the pool only now and then, to measure the factors again.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from dampflow.design.checks import Check
from dampflow.design.pool_peaks import (
    CHANNELS,
    SOURCE,
    PoolPeaks,
    device_peaks,
    early_end_checks,
    envelope,
    pool_checks,
)
from dampflow.design.robustness import usage_by_set
from dampflow.design.sizing.bench import Bench, Grounds
from dampflow.design.sizing.problem import Factors
from dampflow.design.sizing.readings import LOCK_AIM, MOST_USAGE, STRENGTHS, Reading, Row, named, row_at
from dampflow.devices.layouts import Design
from dampflow.dynamics.response import COLLAPSE_DRIFT, LOCK_UP, Response
from dampflow.structures.places import Place
from dampflow.units import Array

Item = TypeVar("Item")

SHORTLISTED = 0.85
"""A record that gives this share of the pool's largest value of some peak is run again as the design changes, and in
full before a design passes."""
STRONG = 0.6
"""A level whose drifts are under this share of the strongest one's sets no rating, and its pool is not run for them."""
STANDING = 0.9
"""The share of the drift at collapse that an admissible record may take."""
RETREAT = 1.15
"""The factor by which a design's drifts must fall after the pool collapses it, which hides the true peak."""
NO_LOCK = 0.99
"""The share of its sway limit that a toggle must stay under, so that it locks on no engine."""
ENDED = 1.5
"""The usage that a set counts for if one of its records ends early."""


@dataclass
class Review:
    allowances: dict[Row, float] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    """What the design must also pass."""
    locking: list[Place] = field(default_factory=list)
    """The open toggles that lock, or nearly, in a review where some do."""
    peaks: tuple[PoolPeaks, ...] = ()
    """Each place's largest under any record of the pool; none without a pool."""


@dataclass(frozen=True, eq=False)
class _Peaks:
    """Under some records of a pool."""

    devices: Array
    """(records, places, CHANNELS)."""
    drifts: Array
    """By record: the largest drift over that at collapse."""
    ends: list[tuple[str, int] | None]
    """By record: the cause and the storey, if it ends early."""

    @classmethod
    def of(cls, parts: Sequence["_Peaks"]) -> "_Peaks":
        devices = np.concatenate([part.devices for part in parts])
        drifts = np.concatenate([part.drifts for part in parts])
        return cls(devices, drifts, [end for part in parts for end in part.ends])

    def leading(self, among: "_Peaks") -> list[int]:
        """The records that come near the largest of these others in some peak, or that end early."""
        near = (self.devices > SHORTLISTED * among.devices.max(axis=0)).any(axis=(1, 2))
        near |= self.drifts > SHORTLISTED * max(among.drifts.max(), STANDING)
        return np.flatnonzero(near | [end is not None for end in self.ends]).tolist()


class Reviewer:
    def __init__(self, bench: Bench, grounds: Grounds, sets: Mapping[str, Sequence[Sequence[int]]]) -> None:
        """`grounds` is the pool in each case that has one, and `sets` each level's sample of compliant sets."""
        self._bench = bench
        self._grounds = {index: grounds[case] for index, case in enumerate(bench.cases) if grounds.get(case)}
        self._sets = {level: np.array(members) for level, members in sets.items() if len(members)}
        self._confidence = bench.standard.tolerances.confidence
        self._shortlists: dict[int, list[int]] = {}

    def review(self, design: Design, own: Reading, open_places: Collection[Place], full: bool) -> Review:
        """`own` is the design's reading under its own records, in every case and as exact as `full` asks."""
        review = Review()
        if found := self._strongest_peaks(design, own, full):
            self._review_peaks(review, design, own, found, open_places)
        if self._confidence and self._sets and not review.locking:
            self._review_sets(review, design, own, full)
        return review

    def share(self, design: Design, cases: Sequence[int], names: Collection[str], fidelity: Factors) -> float:
        """Of the other sets under which sketches in these cases pass the checks of these names; NaN with no sets.

        `fidelity` corrects the sketches, as it does those of the design's own records.
        """
        usages = {row: fidelity[row] * each for row, each in self._set_usages(design, cases, full=False).items()}
        return _share(self._worst(usages, [row for row in usages if row.name in names]), 1.0) if usages else math.nan

    def _strongest_peaks(self, design: Design, own: Reading, full: bool) -> dict[int, _Peaks]:
        """For each strong case, under the index of its bound that drifts most.

        The pool is sketched at that bound. In `full`, the records that lead are then run at every bound.
        """
        cases = self._bench.cases
        drifts = {index: own.values[Row(index, "collapse")] for index in self._grounds}
        strong = {cases[index].level for index, drift in drifts.items() if drift > STRONG * max(drifts.values())}
        alike: dict[object, list[int]] = {}
        for index in sorted(drifts, key=lambda index: -drifts[index]):
            if cases[index].level in strong:
                alike.setdefault((cases[index].nominal, cases[index].straight), []).append(index)
        afresh = full or any(worst not in self._shortlists for worst, *_ in alike.values())
        sketched = {}
        for worst, *_ in alike.values():
            records = list(range(len(self._grounds[worst]))) if afresh else self._shortlists[worst]
            sketched[worst] = self._peaks(design, worst, records, full=False)
        if afresh and sketched:
            whole = _Peaks.of(list(sketched.values()))
            for worst, peaks in sketched.items():
                self._shortlists[worst] = sorted({*peaks.leading(whole), int(peaks.drifts.argmax())})
        if not full:
            return sketched
        return {
            indices[0]: _Peaks.of([self._peaks(design, index, self._shortlists[indices[0]], full) for index in indices])
            for indices in alike.values()
        }

    def _peaks(self, design: Design, index: int, records: list[int], full: bool) -> _Peaks:
        def read(response: Response) -> Any:
            end = response.failure and (response.failure.cause, response.failure.storey)
            return device_peaks(response).tolist(), float(response.line_drifts.max()) / COLLAPSE_DRIFT, end

        def analyse() -> list[Any]:
            case = self._bench.cases[index]
            batches = [(design, case, [self._grounds[index][at] for at in part]) for part in _parts(records)]
            return [read(response) for responses in self._bench.run(batches, full) for response in responses]

        devices, drifts, ends = zip(
            *self._bench.remembered(analyse, "peaks", full, design, index, records), strict=True
        )
        by_record = np.reshape(devices, (len(records), len(design), len(CHANNELS)))
        return _Peaks(by_record, np.array(drifts), [end and tuple(end) for end in ends])

    def _review_peaks(
        self, review: Review, design: Design, own: Reading, found: dict[int, _Peaks], open_places: Collection[Place]
    ) -> None:
        whole = _Peaks.of(list(found.values()))
        review.peaks = envelope(whole.devices)
        review.checks += pool_checks(design, review.peaks, self._bench.standard)
        review.checks += early_end_checks([end for end in whole.ends if end])
        for index, peaks in found.items():
            row = Row(index, "collapse")
            collapses = any(end and end[0] == "collapse" for end in peaks.ends)
            review.allowances[row] = (RETREAT if collapses else peaks.drifts.max() / STANDING) / own.values[row]
            self._review_toggles(review, design, own, index, envelope(peaks.devices), open_places)

    def _review_toggles(
        self,
        review: Review,
        design: Design,
        own: Reading,
        index: int,
        pool: Sequence[PoolPeaks],
        open_places: Collection[Place],
    ) -> None:
        shares = {
            dampers.place: peaks.toggle_sway / dampers.toggle.sway_limit
            for dampers, peaks in zip(design, pool, strict=True)
            if dampers.toggle
        }
        level = self._bench.cases[index].level.name
        for place, share in shares.items():
            row = row_at(index, "lock_up", place)
            review.allowances[row] = max(1.0, share / max(LOCK_AIM * own.values[row], 1e-9))
            if max(shares.values()) >= LOCK_UP and share > 0.9 and place in open_places:
                review.locking.append(place)
            check = Check(level, "pool_sway", place.storey, share, NO_LOCK, "envelope", SOURCE, place=place.line.name)
            review.checks.append(check)

    def _review_sets(self, review: Review, design: Design, own: Reading, full: bool) -> None:
        assert self._confidence
        usages = self._set_usages(design, list(self._grounds), full)
        share = _share(self._worst(usages, list(usages)), 1.0)
        review.checks.append(Check("all", "confidence", None, share, self._confidence, "none", "study"))
        # The sets to satisfy are the mildest ones that make up the share. Heavier bars come at no other check's cost.
        worst = self._worst(usages, [row for row in usages if row.name not in STRENGTHS])
        candidates = np.unique(np.concatenate(list(worst.values())))
        threshold = next(each for each in candidates if _share(worst, each) >= self._confidence)
        usual: dict[Row, float] = {}
        for row, value in own.values.items():
            usual[row.whole] = max(usual.get(row.whole, 1e-9), value)
        for row, by_set in usages.items():
            kept = worst[self._bench.cases[row.case].level.name] <= threshold
            if row in usual and kept.any():
                review.allowances[row] = max(review.allowances.get(row, 1.0), float(by_set[kept].max()) / usual[row])

    def _set_usages(self, design: Design, cases: Sequence[int], full: bool) -> dict[Row, Array]:
        bench = self._bench
        standard = replace(bench.standard, bare=None)

        def analyse(index: int) -> list[tuple[Row, list[float]]]:
            case = bench.cases[index]
            sets = self._sets[case.level.name]
            parts = []
            ended = []
            for responses in bench.run([(design, case, part) for part in _parts(self._grounds[index])], full):
                parts.append(dict(named(index, standard.criteria(design, case, responses))))
                ended += [bool(response.failure) for response in responses]
            found = [(Row(index, "ended"), ENDED * np.array(ended)[sets].any(axis=1))]
            for row, criterion in parts[0].items():
                whole = replace(criterion, by_record=np.concatenate([part[row].by_record for part in parts]))
                found.append((row, np.minimum(usage_by_set(whole, sets), MOST_USAGE)))
            return [(row, by_set.tolist()) for row, by_set in found if by_set.max() > 0.7 or row.name == "ended"]

        return {
            Row._make(row): np.array(by_set)
            for index in cases
            if index in self._grounds and bench.cases[index].level.name in self._sets
            for row, by_set in bench.remembered(lambda: analyse(index), "sets", full, design, index)  # noqa: B023
        }

    def _worst(self, usages: Mapping[Row, Array], rows: Sequence[Row]) -> dict[str, Array]:
        """For each level, the largest usage of these rows under each of its sets."""
        worst = {level: np.zeros(len(sets)) for level, sets in self._sets.items()}
        for row in rows:
            level = self._bench.cases[row.case].level.name
            worst[level] = np.maximum(worst[level], usages[row])
        return worst


def _share(worst: Mapping[str, Array], threshold: float) -> float:
    """Of the choices of one set at each level."""
    return math.prod(float(np.mean(by_set <= threshold)) for by_set in worst.values())


def _parts(items: Sequence[Item]) -> list[Sequence[Item]]:
    """A pool is run a few records at a time, so that its responses need little memory."""
    return [items[start : start + 16] for start in range(0, len(items), 16)]
