"""A design under the records that a reviewer could choose instead of its own.

They reach the search as allowances: the factor by which those records raise each row above what the design's own
records give. The search then needs the pool only now and then, to measure the factors again.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from dampflow.design.checks import Check
from dampflow.design.robustness import usage_by_set
from dampflow.design.sizing.bench import Bench, Grounds
from dampflow.design.sizing.problem import Factors
from dampflow.design.sizing.readings import LOCK_AIM, MOST_USAGE, STRENGTHS, Reading, Row, named, row_at
from dampflow.devices.layouts import Design
from dampflow.dynamics.response import LOCK_UP
from dampflow.structures.places import Place
from dampflow.units import Array

Item = TypeVar("Item")

SHORTLISTED = 0.8
"""A record that sways some toggle by this share of the pool's most is run again as the design changes."""
DOUBTFUL = 0.88
"""A record whose sketch takes this share of a sway limit is run in full before a design passes."""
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
        if positions := [position for position, dampers in enumerate(design) if dampers.place in open_places]:
            self._review_toggles(review, design, own, positions, full)
        if self._confidence and self._sets and not review.locking:
            self._review_sets(review, design, own, full)
        return review

    def share(self, design: Design, cases: Sequence[int], names: Collection[str], fidelity: Factors) -> float:
        """Of the other sets under which sketches in these cases pass the checks of these names; NaN with no sets.

        `fidelity` corrects the sketches, as it does those of the design's own records.
        """
        usages = {row: fidelity[row] * each for row, each in self._set_usages(design, cases, full=False).items()}
        return _share(self._worst(usages, [row for row in usages if row.name in names]), 1.0) if usages else math.nan

    def _review_toggles(self, review: Review, design: Design, own: Reading, positions: list[int], full: bool) -> None:
        def own_shares(index: int) -> Array:
            return LOCK_AIM * np.array([own.values[row_at(index, "lock_up", design[at].place)] for at in positions])

        cases = self._bench.cases
        most = {index: own_shares(index).max() for index in self._grounds}
        alike: dict[object, list[int]] = {}
        for index in sorted(most, key=lambda index: -most[index]):
            if most[index] > 0.4 * max(most.values()):
                alike.setdefault(cases[index].nominal, []).append(index)
        for indices in alike.values():  # one case at each of its bounds, the worst first
            worst = indices[0]
            everything = list(range(len(self._grounds[worst])))
            records = everything if full else self._shortlists.get(worst, everything)
            shares = self._sways(design, worst, records, full=False)[:, positions]
            if records == everything:
                listed = (shares >= SHORTLISTED * shares.max(axis=0)).any(axis=1)
                self._shortlists[worst] = np.flatnonzero(listed).tolist()
            if full and (near := np.flatnonzero(shares.max(axis=1) > DOUBTFUL).tolist()):
                shares[near] = np.max([self._sways(design, index, near, full)[:, positions] for index in indices], 0)
            for position, share, usual in zip(positions, shares.max(axis=0), own_shares(worst), strict=True):
                place = design[position].place
                review.allowances[row_at(worst, "lock_up", place)] = max(1.0, share / max(usual, 1e-9))
                if shares.max() >= LOCK_UP and share > 0.9:
                    review.locking.append(place)
                level = cases[worst].level.name
                row = (level, "pool_sway", place.storey, float(share), NO_LOCK, "envelope", "every admissible record")
                review.checks.append(Check(*row, place=place.line.name))

    def _sways(self, design: Design, index: int, records: list[int], full: bool) -> Array:
        """(records, places): each toggle's peak sway over its limit."""

        def analyse() -> list[list[float]]:
            limits = np.array([dampers.toggle.sway_limit if dampers.toggle else math.inf for dampers in design])
            batches = [
                (design, self._bench.cases[index], [self._grounds[index][at] for at in part])
                for part in _parts(records)
            ]
            shares = []
            for responses in self._bench.run(batches, full):
                for response in responses:
                    share = response.devices["toggle_sway"] / limits
                    if response.failure and response.failure.cause == "lock_up":
                        share[np.argmax(share)] = max(share.max(), 1.0)
                    shares.append(share.tolist())
            return shares

        return np.array(self._bench.remembered(analyse, "sways", full, design, index, records))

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
                review.allowances[row] = max(1.0, float(by_set[kept].max()) / usual[row])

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
