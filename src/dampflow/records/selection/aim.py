"""What a set of records must achieve at one earthquake level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dampflow.records.candidate import Candidate, spectra_at
from dampflow.records.codes.target import Target
from dampflow.records.selection.compliance import BaseShear, Criterion, breach, criteria
from dampflow.records.selection.modal_summary import ModalSummary
from dampflow.records.selection.scaling import Scaling, covered_range, fit_periods, scale_factors
from dampflow.units import Array

BROAD_RANGE = (0.1, 4.0)
"""Unless a period range is given, the fit covers at least these periods (s), as well as those around T₁:
added damping, higher modes and yielding all draw on the rest of the spectrum."""


def _fitted_periods(scaling: Scaling, target: Target, structure: ModalSummary) -> Array:
    """The periods (s) at which selection fits the set's mean to the target, all with equal weight."""
    periods = fit_periods(scaling, target, structure.first_period)
    low, high = covered_range(target, *BROAD_RANGE)
    if scaling.period_range is not None or low >= high:
        return periods
    return np.geomspace(min(low, periods[0]), max(high, periods[-1]), len(periods))


@dataclass(frozen=True, eq=False)
class Aim:
    """A set is `count` of the catalogue's records, together with the level's artificial ones."""

    target: Target
    structure: ModalSummary
    scaling: Scaling
    pga: float | None = None
    """m/s²; None takes the target's."""
    base_shear: BaseShear | None = None
    """Without it, base shear is estimated from the spectra."""
    artificial: tuple[Candidate, ...] = ()
    matched: Callable[[Candidate], Candidate] | None = None
    """Gives a record of the catalogue as it is once matched to this level."""
    leeway: float = 1.0
    """A real record's scale moves towards the one that fits the main periods, by at most this factor either way."""

    def as_used(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        return list(map(self.matched, candidates) if self.matched else candidates)

    def scales(self, used: Sequence[Candidate]) -> Array:
        scales = scale_factors(used, self.scaling, self.target, self.pga, self.structure.first_period)
        if self.leeway == 1:
            return scales
        periods = self.structure.main_periods
        shortfalls = self.target.acceleration(periods) / (scales[:, None] * spectra_at(used, periods))
        most = np.array([self.leeway if each.kind == "real" else 1.0 for each in used])
        return scales * np.clip(np.exp(np.log(shortfalls).mean(axis=1)), 1 / most, most)

    def fit(self, candidates: Sequence[Candidate], count: int) -> Array:
        """(candidates, periods). The mean of `count` rows is their set's mean spectrum over the target."""
        used = [*self.as_used(candidates), *self.artificial]
        periods = _fitted_periods(self.scaling, self.target, self.structure)
        ratios = self.scales(used)[:, None] * spectra_at(used, periods) / self.target.acceleration(periods)
        return self._with_artificial(ratios, count)

    def criteria(self, candidates: Sequence[Candidate], count: int) -> list[Criterion]:
        """The code's rules, with a row for each candidate. In a rule on the mean, `count` rows give their set's."""
        used = [*self.as_used(candidates), *self.artificial]
        scales = self.scales(used)
        ratios = None
        if self.base_shear and self.target.rules.base_shear:
            ratios = np.array(list(map(self.base_shear, used, scales)))
        return [
            replace(rule, values=self._with_artificial(rule.values, count))
            if rule.mean_subjects
            else replace(rule, values=rule.values[: len(candidates)])
            for rule in criteria(used, scales, self.target, self.structure, ratios)
        ]

    def _with_artificial(self, values: Array, count: int) -> Array:
        if not self.artificial:
            return values
        own, artificial = np.split(values, [-len(self.artificial)])
        return (count * own + artificial.sum(axis=0)) / (count + len(artificial))

    def admissible(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """Those that pass the code's rules on single records."""
        if not candidates:
            return []
        breaches = own_breaches(self.criteria(candidates, 1), len(candidates))
        return [each for each, amount in zip(candidates, breaches, strict=True) if not amount]

    def met_by(self, chosen: Sequence[Candidate], each_record: bool = True) -> bool:
        """Whether a set passes the rules on its mean and, with `each_record`, those on single records."""
        return not any(
            breach(rule.values.mean(axis=0) if rule.mean_subjects else rule.values, rule.limits).any()
            for rule in self.criteria(chosen, len(chosen))
            if each_record or rule.mean_subjects
        )


def own_breaches(rules: Sequence[Criterion], records: int) -> Array:
    """Each record's breaches of the rules on single records, summed."""
    total = np.zeros(records)
    for rule in rules:
        if rule.mean_subjects is None:
            total += breach(rule.values, rule.limits).sum(axis=1)
    return total
