"""The power-law damper, F = C·|v|^α·sign v."""

import math


def cycle_factor(exponent: float) -> float:
    """λ(α): a harmonic cycle of amplitude A at ω dissipates λ·C·ω^α·A^(1+α). It is π for a linear damper."""
    return 2 ** (2 + exponent) * math.gamma(1 + exponent / 2) ** 2 / math.gamma(2 + exponent)


def equal_energy_coefficient(linear: float, exponent: float, velocity: float, amplification: float) -> float:
    """The C, N/(m/s)^α, that dissipates as much in a cycle as a horizontal linear damper of `linear` N·s/m.

    `velocity` is the amplitude ω·δ of the storey's drift velocity (m/s), and `amplification` the damper's
    stroke over the storey's drift.
    """
    return math.pi * linear * velocity ** (1 - exponent) / (cycle_factor(exponent) * amplification ** (1 + exponent))


def damper_type(coefficient: float, exponent: float) -> tuple[float, float]:
    """What the dampers of one type share. A total that was divided by its count may differ in its last digit."""
    return float(f"{coefficient:.12g}"), exponent


def in_trade_units(coefficient: float, exponent: float) -> float:
    """C from N/(m/s)^α to kN/(mm/s)^α."""
    return coefficient / 1000 ** (1 + exponent)
