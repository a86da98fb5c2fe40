"""Bars and toggles for a design whose coefficients are fixed."""

import math

from dampflow.design.scheme import Scheme
from dampflow.design.sizing.bench import Bench
from dampflow.design.sizing.problem import WIDER
from dampflow.design.sizing.readings import STRENGTHS
from dampflow.design.sizing.reviewer import Reviewer
from dampflow.design.sizing.rounds import Round, action_between
from dampflow.design.sizing.search import Sizing, verifier_of
from dampflow.design.sizing.space import Filling, used
from dampflow.design.sizing.verifier import Verifier
from dampflow.devices.layouts import Design

MENDABLE = (*STRENGTHS, "toggle_margin", "built_margin", "pool_sway", "lock_up")
"""The checks that bars and toggles answer for."""
SKETCHES = 10
SWAY_HEADROOM = 0.02
"""What a toggle that is widened gets beyond its need, as the logarithm of a factor."""


def fit(bench: Bench, reviewer: Reviewer, scheme: Scheme, design: Design, max_rounds: int) -> Sizing:
    """Choose the designed bars and widen the open toggles, until a full analysis asks for no change of them.

    `design` has dampers in every slot of `scheme`.
    """
    verifier = verifier_of(bench, reviewer, scheme, design, None)
    space = verifier.problem.space
    space.stock = True
    filling = design
    for attempt in range(SKETCHES):
        survey = bench.survey(space.design(filling), full=False)
        verifier.learn_from(filling, survey)
        wider = _widened(verifier, filling)
        if attempt and wider == filling:
            break
        filling = wider
    rounds: list[Round] = []
    while len(rounds) < max_rounds:
        action = action_between(rounds[-1].design, space.design(filling)) if rounds else "choose_supports"
        done, onward = verifier.verified(filling, action, sought=MENDABLE)
        rounds.append(done)
        if all(check.passed for check in done.checks if check.check in MENDABLE):
            break
        locked = [index for index in used(filling) if onward[index].toggle != filling[index].toggle]
        filling = space.with_sways(filling, dict.fromkeys(locked, WIDER)) if locked else _widened(verifier, filling)
        if space.design(filling) == done.design:
            break
    return Sizing(tuple(rounds), len(rounds) - 1, "supports_chosen")


def _widened(verifier: Verifier, filling: Filling) -> Filling:
    problem = verifier.problem
    reading = problem.at(filling).reading
    growth = {}
    for index, usage in problem.sway_usages(reading).items():
        if usage > 1:
            growth[index] = WIDER if reading.locked else math.log(min(usage, 2.0)) + SWAY_HEADROOM
    return problem.space.with_sways(filling, growth)
