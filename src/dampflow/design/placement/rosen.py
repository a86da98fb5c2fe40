"""Rosen's gradient projection step, as paper A gives it, for shares x with Σx = 1 and 0 ≤ x ≤ upper."""

from collections.abc import Callable

import numpy as np

from dampflow.units import Array

GOLDEN = (np.sqrt(5) - 1) / 2


def projected_direction(gradient: Array, x: Array, upper: Array) -> Array:
    """−(I − Lᵀ(LLᵀ)⁻¹L)∇f, after releasing bounds with negative multipliers. Zero at a KKT point.

    With bounds and one row of ones in L, the projection zeroes the held variables and takes the mean from
    the others. That mean is the budget's multiplier, so LLᵀ is never formed and cannot be singular.
    """
    side = np.where(x <= 0, 1.0, 0.0) - np.where(x >= upper, 1.0, 0.0)
    held = (x <= 0) | (x >= upper)
    tiny = 1e-9 * np.abs(gradient).max()
    if held.all():  # the budget makes one bound redundant: drop that of the least useful full storey
        held[np.where(side < 0, gradient, -np.inf).argmax()] = False
    while True:
        excess = gradient - gradient[~held].mean()
        if np.abs(excess[~held]).max() > tiny:
            return np.where(held, 0.0, -excess)
        multipliers = np.where(held, side * excess, 0.0)
        if multipliers.min() >= -tiny:
            return np.zeros_like(x)
        held[multipliers.argmin()] = False


def step_to_bound(x: Array, direction: Array, upper: Array) -> float:
    """α_max: the step at which the first variable reaches a bound."""
    moving = direction != 0
    return float((np.where(direction > 0, upper - x, -x)[moving] / direction[moving]).min())


def golden_section(function: Callable[[float], float], end: float, tolerance: float) -> float:
    """Where `function` is least inside (0, `end`), to within `tolerance` · `end`, if it has one dip there."""
    low = 0.0
    high = end
    left = end - GOLDEN * end
    right = GOLDEN * end
    at_left = function(left)
    at_right = function(right)
    while high - low > tolerance * end / GOLDEN:
        if at_left <= at_right:
            high = right
            right = left
            at_right = at_left
            left = high - GOLDEN * (high - low)
            at_left = function(left)
        else:
            low = left
            left = right
            at_left = at_right
            right = low + GOLDEN * (high - low)
            at_right = function(right)
    return left if at_left <= at_right else right
