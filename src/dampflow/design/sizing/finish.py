"""The end of the search: round the design and verify it, until one passes and no cheaper one is in sight."""

from dataclasses import replace

import numpy as np

from dampflow.design.sizing.descent import Descent, descend
from dampflow.design.sizing.explore import class_spread, without_slight
from dampflow.design.sizing.goals import Goal
from dampflow.design.sizing.linearised import Linearised
from dampflow.design.sizing.rounding import cost_in_sight, ordered_cost, round_off
from dampflow.design.sizing.rounds import Outcome, Round, action_between, best_round
from dampflow.design.sizing.space import Filling
from dampflow.design.sizing.verifier import Verifier

FIRST_HEADROOM = 2e-4
"""How far under 1 rounding aims the usages. It grows with each round that fails, up to MOST_HEADROOM."""
MOST_HEADROOM = 0.01
ASTRAY = 0.03
"""The change of a usage in a round at which rounding is no longer enough, and the descent goes on."""
DESCENT_HEADROOM = 0.002
"""What a descent leaves under every limit once rounding has failed. It doubles with each failure."""
WORTH_A_ROUND = 0.004
"""The share of the total coefficient that another round must promise to save. A price must promise thrice that."""
ENOUGH_ROUNDS = 5
"""After so many rounds of its own, the finish takes a design that passes."""
PATIENCE = 3
"""How many proposals may repeat an earlier one, or just fail on sketches, before the search gives up."""
FLAT = 0.04
"""A usage that changes by less than this power of the total does not respond to it."""


class Finish:
    """Each round corrects the sketches, so the next proposal lands nearer to the limits."""

    def __init__(self, verifier: Verifier, found: Descent, rounds: list[Round]) -> None:
        """`rounds` holds those so far, and gains the new ones."""
        self.found = found
        self.fillings: dict[int, Filling] = {}
        """Of the new rounds, by their index."""
        self._verifier = verifier
        self._problem = verifier.problem
        self._space = verifier.problem.space
        self._goal = verifier.goal
        self._rounds = rounds
        self._headroom = FIRST_HEADROOM
        self._point, self._groups = without_slight(verifier, found)
        self._space.stock = True
        if self._space.scheme.designs_supports:
            self._point = verifier.surveyed(self._point.filling, self._groups)

    def run(self, max_rounds: int) -> Outcome:
        stuck = 0
        while True:
            astray = bool(self.fillings) and abs(self._point.usage - 1) > ASTRAY
            if astray or self.found.slopes.cases != self._problem.cases:
                self._descend_again()
            best = self._rounds[best_round(self._rounds)]
            passed = best.passed and bool(self.fillings)
            worthwhile = (1 - WORTH_A_ROUND * (3 if self._goal.prices else 1)) * best.cost
            if passed and self._cost_in_sight() > worthwhile:
                return "met"
            self._propose()
            if not passed and self.fillings and 1 < self._point.usage < 1 + ASTRAY:
                # Rounding cannot fill an empty place, and its slopes mislead where several checks meet.
                self._descend_again(strictness=1 + DESCENT_HEADROOM * 2**stuck)
                self._propose()
            usage = self._point.usage
            promising = usage <= 1 and ordered_cost(self._goal, self.found.slopes, self._point) < worthwhile
            if passed and (not promising or len(self.fillings) >= ENOUGH_ROUNDS):
                return "met"
            design = self._space.design(self._point.filling)
            repeated = any(self._rounds[index].design == design for index in self.fillings)
            stuck += usage > 1 or repeated
            if self.fillings and stuck > (0 if usage > 1 + ASTRAY else PATIENCE):
                return "met" if best.passed else self._why_not()
            if len(self._rounds) >= max_rounds:
                return "round_limit"
            self._verify(repeated)

    @property
    def _spread(self) -> float:
        return class_spread(self._goal) / (1 if len(self.fillings) <= 1 else 3)

    def _cost_in_sight(self) -> float:
        aim = 1 - self._headroom
        return cost_in_sight(self._problem, self._goal, self.found.slopes, self._point, self._groups, self._spread, aim)

    def _descend_again(self, strictness: float = 1.0) -> None:
        problem = self._problem
        groups = self.found.groups
        self._space.stock = False
        with problem.usages_scaled(strictness):
            start = problem.standing(self._point.filling, groups)
            if not start.reading.failures:
                self.found = descend(
                    problem, self._goal, start, groups=groups, slopes=self.found.slopes, measurements=3, radius=0.2
                )
                self._point, self._groups = without_slight(self._verifier, self.found)
        self._space.stock = True
        self._point = problem.at(self._point.filling)

    def _propose(self) -> None:
        point = self._point
        if self.found.excess > ASTRAY or point.reading.failures:
            self._point = self._problem.at(rounded_up(point.filling, self._goal))
        else:
            aim = 1 - self._headroom
            slopes = self.found.slopes
            self._point = round_off(self._problem, self._goal, slopes, point, self._groups, self._spread, aim)

    def _verify(self, repeated: bool) -> None:
        filling = self._point.filling
        action = action_between(self._rounds[-1].design, self._space.design(filling))
        if not self.fillings and self._space.scheme.sizes and self.found.groups:
            action = "group_sizes"
        done, onward = self._verifier.verified(filling, action, self._groups)
        if not repeated:
            self.fillings[len(self._rounds)] = filling
            self._rounds.append(done)
        if not done.passed and len(self.fillings) > 1:
            self._headroom = min(3 * self._headroom, MOST_HEADROOM)
        self._point = self._problem.unlocked(self._problem.at(onward), self._groups)

    def _why_not(self) -> Outcome:
        """A conflict is where more damping would help one of the checks that hold the design, and harm another kind."""
        found = self.found
        model = Linearised(self._goal, found.slopes, found.point, found.groups)
        usages = model.values[model.rows]
        names = np.array([found.slopes.rows[position].name for position in model.rows])
        holding = usages > max(0.97 * usages.max(), 0.99)
        helped = set(names[holding & (model.elasticity < -FLAT * usages)])
        harmed = set(names[holding & (model.elasticity > FLAT * usages)])
        return "conflict" if helped and harmed - helped else "saturated"


def rounded_up(filling: Filling, goal: Goal) -> Filling:
    """With each damper's coefficient to three figures, or to the next that the maker lists."""
    return tuple(
        replace(each, coefficient=each.count * goal.next_coefficient(each)) if each.coefficient else each
        for each in filling
    )
