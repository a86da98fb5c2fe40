"""Looks at a design in every case and under the pool, and corrects the sketches by what it finds."""

from dataclasses import replace

import numpy as np

from dampflow.design.checks import Check
from dampflow.design.sizing.bench import Survey
from dampflow.design.sizing.goals import Goal
from dampflow.design.sizing.prices import models
from dampflow.design.sizing.problem import MOST_WIDENINGS, WIDER, Point, Problem
from dampflow.design.sizing.readings import PEAKS, STRENGTHS, Reading, Row, row_at
from dampflow.design.sizing.reviewer import Review, Reviewer
from dampflow.design.sizing.rounds import Action, Round
from dampflow.design.sizing.space import Filling, Groups, used
from dampflow.design.sizing.supports import Demand
from dampflow.units import Array

FORCE_RESERVE = 1.03
"""Bars are chosen for this much more than the forces so far, since choosing them changes the forces."""
CRUDE = 0.08
"""The error of a sketch in a governing check at which the sketches are refined."""


class Verifier:
    def __init__(self, problem: Problem, goal: Goal, reviewer: Reviewer) -> None:
        self.problem = problem
        self.goal = goal
        self.reviewer = reviewer
        self._reserves: dict[int, float] = {}

    def surveyed(self, filling: Filling, groups: Groups | None = None) -> Point:
        """On sketches: size the bars again, watch the cases that govern, and keep the pool from locking a toggle."""
        problem = self.problem
        space = problem.space
        for _ in range(MOST_WIDENINGS):
            survey = problem.bench.survey(space.design(filling), full=False)
            review = self.learn_from(filling, survey)
            if survey.reading.failures:
                standing = problem.standing(filling, groups)
                if standing.reading.failures or standing.filling == filling:
                    return standing
                filling = standing.filling
                continue
            wider = self._clear_of_locks(filling, review, groups)
            if space.design(wider) == space.design(filling):
                break
            filling = wider
        return problem.at(filling)

    def learn_from(self, filling: Filling, survey: Survey) -> Review:
        """Take in a survey on sketches, and the pool's sketches of the same design."""
        space = self.problem.space
        review = Review()
        if not survey.reading.failures:
            review = self.reviewer.review(space.design(filling), survey.reading, space.scheme.open_places, full=False)
        self._learn(filling, survey, review, bars=True)
        return review

    def verified(self, filling: Filling, action: Action, groups: Groups | None = None) -> tuple[Round, Filling]:
        """One round, and the filling to go on from. The pool is run in full only if all else passes."""
        problem = self.problem
        space = problem.space
        design = space.design(filling)
        survey = problem.bench.survey(design, full=True)
        checks = [*survey.checks, *self._order_checks(filling, survey.reading)]
        review = Review()
        if not survey.reading.failures:
            passed = all(check.passed for check in checks)
            foreseen = max(problem.corrected(survey.reading, full=True).usages.values(), default=0.0)
            if passed and foreseen > 1.03:
                review = self.reviewer.review(design, survey.reading, space.scheme.open_places, full=False)
            if passed and all(check.passed for check in review.checks):
                review = self.reviewer.review(design, survey.reading, space.scheme.open_places, full=True)
        cost = self.goal.cost(filling, self._peaks(survey.reading), smooth=False)
        done = Round(design, (*checks, *review.checks), action, cost)
        if not design:
            return done, filling
        problem.watch(problem.corrected(survey.reading, full=True), bool(self.goal.prices))
        while problem.calibrate(filling, survey.reading) > CRUDE and problem.bench.refine():
            pass
        weak = any(check.check in STRENGTHS and not check.passed for check in checks)
        unconfident = any(check.check == "confidence" and not check.passed for check in review.checks)
        self._learn(filling, survey, review, bars=weak or unconfident)
        if survey.reading.locked:
            shares = problem.sway_usages(survey.reading, ["lock_up"])
            review.locking += [filling[index].place for index, usage in shares.items() if usage > 0.95]
        return done, self._clear_of_locks(filling, review, groups)

    def _learn(self, filling: Filling, survey: Survey, review: Review, bars: bool) -> None:
        problem = self.problem
        problem.allowance.learn(review.allowances)
        problem.watch(problem.corrected(survey.reading), bool(self.goal.prices))
        for row, factor in review.allowances.items():
            if row.name in STRENGTHS:
                index = problem.space.owner(row)
                self._reserves[index] = max(self._reserves.get(index, 1.0), factor)
        if bars and not (survey.reading.failures and problem.space.knows_demands):
            pairs = zip(used(filling), survey.demands, strict=True)
            demands = [_with_reserve(demand, FORCE_RESERVE * self._reserves.get(index, 1.0)) for index, demand in pairs]
            problem.space.learn_demands(filling, demands)

    def _clear_of_locks(self, filling: Filling, review: Review, groups: Groups | None) -> Filling:
        growth = {index: WIDER for index, dampers in enumerate(filling) if dampers.place in review.locking}
        return self.problem.widened(filling, growth, groups) if growth else filling

    def _peaks(self, reading: Reading) -> Array:
        space = self.problem.space
        peaks = np.zeros((len(space.slots), len(PEAKS)))
        for row, value in reading.values.items():
            if row.name in PEAKS:
                at = space.owner(row), PEAKS.index(row.name)
                peaks[at] = max(peaks[at], value)
        return peaks

    def _order_checks(self, filling: Filling, reading: Reading) -> list[Check]:
        """Whether each type, as it is ordered, can be had and fits its places."""
        if not (prices := self.goal.prices):
            return []
        needs = self.goal.needs(filling, self._peaks(reading), used(filling))
        checks = []
        allowances: dict[Row, float] = {}
        bought = models(needs, prices, smooth=bool(prices.catalogue))
        for index, need, model in zip(used(filling), needs, bought, strict=True):
            place = filling[index].place
            fit = prices.with_law(*need.type).fit(model.force, model.stroke, need.room)
            checks.append(
                Check("all", "damper_fit", place.storey, fit, 1.0, "envelope", "order", place=place.line.name)
            )
            if fit > 1:
                rounding = fit / prices.fit(need.force, need.stroke, need.room)
                cases = range(len(self.problem.bench.cases))
                allowances |= {row_at(case, "damper_fit", place): 1.01 * rounding for case in cases}
        self.problem.allowance.learn(allowances)
        return checks


def _with_reserve(demand: Demand, factor: float) -> Demand:
    return replace(demand.scaled(factor), stiffness=demand.stiffness)
