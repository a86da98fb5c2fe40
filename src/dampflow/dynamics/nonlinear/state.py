"""The integrator's settings and running totals, shared by every element routine."""

from typing import Any

import numpy as np

Row = Any
"""One row of a structured array, whose fields compiled code reads as attributes."""

CONTROL = np.dtype(
    [
        ("mass_damping", "f8"),  # Rayleigh a₀, 1/s
        ("stiffness_damping", "f8"),  # Rayleigh a₁, s
        ("step", "f8"),  # s; 0 for a static analysis
        ("rate", "f8"),  # 2/Δt of the step being tried; 0 for a static analysis
        ("factorised_rate", "f8"),  # the rate that the matrix was factorised for
        ("last_step", "f8"),
        ("tolerance", "f8"),
        ("tightening", "f8"),  # the share of the tolerance that short steps aim for
        ("energy_scale", "f8"),  # J; what a correction's work is compared with
        ("input", "f8"),  # energies, J
        ("kinetic", "f8"),
        ("inherent", "f8"),
        ("dampers", "f8"),
        ("strain", "f8"),
        ("status", "i8"),
        ("culprit", "i8"),  # the storey (from 0) of a failure
        ("stale", "?"),  # a tangent has moved away from the factorised one
    ],
    align=True,
)

RUNNING, COLLAPSE, LOCKED, DIVERGED = range(4)

TANGENT_DRIFT = 0.1
"""The relative change in an element's tangent that calls for a new factorisation."""
