"""What a finished search can tell beyond its design: which checks bind, and what uniform damping would cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dampflow.design.checks import Check
from dampflow.design.sizing.descent import Descent, descend
from dampflow.design.sizing.linearised import Linearised
from dampflow.design.sizing.problem import Point
from dampflow.design.sizing.readings import OF_A_DAMPER, SWAYS
from dampflow.design.sizing.rounding import ordered_cost, round_off
from dampflow.design.sizing.slopes import Slopes
from dampflow.design.sizing.space import Groups
from dampflow.design.sizing.verifier import Verifier
from dampflow.design.vocabulary import LOWER_LIMITS

RELAXED = 0.10
"""The share by which a limit is relaxed."""
MOST_MULTIPLIER = 100.0
NEAR = 0.97
"""A check this close to the worst is listed, even if another holds the design."""


@dataclass(frozen=True)
class Binding:
    """One check of one level, in all its storeys, places and cases."""

    level: str
    check: str
    storey: int | None
    """Where it binds most."""
    usage: float
    multiplier: float
    """The share of the cost that each share of relaxation saves, at first."""
    saving: float
    """The share of the cost that relaxing it by RELAXED would save, before another check takes over."""


@dataclass(frozen=True)
class Uniform:
    """Equal dampers in every bay of every place, sized on sketches to the same checks."""

    cost: float
    share: float
    """Of the other sets of records under which the building's own checks pass; NaN if it was not estimated."""
    own_share: float
    """The same for the design that was found."""


def binding(
    verifier: Verifier, slopes: Slopes, point: Point, groups: Groups | None, checks: Sequence[Check]
) -> list[Binding]:
    """The multipliers of the linear programme at the final design tell which checks hold it.

    The saving is found by going on with the limit relaxed and the types kept, since another check may soon take over.
    """
    problem = verifier.problem
    problem.space.stock = False

    def descended(start: Point, known: Slopes) -> Descent:
        at = problem.at(start.filling)
        return descend(
            problem, verifier.goal, at, groups=groups, slopes=known.copy(), tolerance=0.004, measurements=0, radius=0.25
        )

    unrounded = descended(point, slopes)
    model = Linearised(verifier.goal, unrounded.slopes, unrounded.point, groups)
    multipliers = model.solve(0.05).multipliers
    rows = [unrounded.slopes.rows[position] for position in model.rows]
    kinds = [problem.level_check(row) for row in rows]
    usages = model.values[model.rows]
    listed = []
    for level, name in dict.fromkeys(kinds):
        own = np.array([kind == (level, name) for kind in kinds])
        multiplier = min(float(multipliers[own].sum()), MOST_MULTIPLIER)
        if multiplier < 1e-3 and usages[own].max() < NEAR:
            continue
        eased = _eased(name, checks)
        saving = float(1 - np.exp(multiplier * (1 - 1 / eased)))
        if saving > 0.01 and name not in SWAYS:
            with problem.usages_scaled(eased, only=(level, name)):
                saving = max(0.0, 1 - descended(unrounded.point, unrounded.slopes).cost / unrounded.cost)
        worst = rows[int(np.argmax(np.where(own, multipliers + 1e-6 * usages, -1.0)))]
        shown = "pool_sway" if name == "lock_up" else name
        verified = [check.usage for check in checks if check.check == shown and check.level in (level, "all")]
        level = level if any(check.check == shown and check.level == level for check in checks) else "all"
        listed.append(Binding(level, shown, worst.storey or None, max(verified, default=np.nan), multiplier, saving))
    problem.space.stock = True
    distinct = {(each.level, each.check): each for each in sorted(listed, key=lambda each: each.saving)}
    return sorted(distinct.values(), key=lambda each: (-each.saving, -each.usage))


def _eased(name: str, checks: Sequence[Check]) -> float:
    """The factor on a check's usage when its limit is relaxed."""
    for check in checks:
        if check.check == name and 0 < check.usage < np.inf:
            factor = 1 - RELAXED if name in LOWER_LIMITS else 1 + RELAXED
            return replace(check, limit=factor * check.limit).usage / check.usage
    return 1 / (1 + RELAXED)


def uniform(verifier: Verifier, slopes: Slopes, point: Point) -> Uniform | None:
    """None if uniform damping cannot meet the checks."""
    problem = verifier.problem
    goal = verifier.goal
    space = verifier.problem.space
    if len({slot.exponent for slot in space.slots}) > 1:
        return None
    groups = [range(len(space.slots))]
    full = [space.with_count(at, each, space.slots[at].count) for at, each in enumerate(slopes.ready(point.filling))]
    space.stock = False
    start = problem.standing(
        space.with_amounts(tuple(full), groups, [1.2 * space.amounts(point.filling).sum()]), groups
    )
    if start.reading.failures:
        return None
    own = slopes.copy()
    own.refresh(start, groups, 0.05)
    found = descend(problem, goal, start, groups=groups, slopes=own, tolerance=0.01, measurements=2)
    space.stock = True
    if found.excess:
        return None
    ordered = round_off(problem, goal, found.slopes, problem.at(found.point.filling), groups, 0.02, 1.0)
    if ordered.usage > 1.005:
        return None
    shares = [np.nan, np.nan]
    if goal.prices:
        names = {row.name for row in slopes.rows} - set(OF_A_DAMPER)
        shares = [
            verifier.reviewer.share(space.design(each.filling), problem.cases, names, problem.fidelity)
            for each in (ordered, point)
        ]
    return Uniform(ordered_cost(goal, found.slopes, ordered), *shares)
