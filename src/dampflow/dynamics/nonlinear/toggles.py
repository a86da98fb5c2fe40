"""A toggle's linkage in large displacements.

Points and directions in its plane are complex numbers, with the column's pin O at the origin and the beam reaching
towards positive x. The links join O and the beam's pin B to the knee, and the damper joins the knee to the joint J.
"""

import math

from dampflow.compiled import routine
from dampflow.dynamics.nonlinear.state import Row
from dampflow.dynamics.response import LOCK_UP
from dampflow.units import Array

BRACE, FRAME_TOGGLE, STOREY_TOGGLE = range(3)
LINKAGE = [
    *((name, "f8") for name in ("rise", "reach", "lower_link", "upper_link", "length", "link_flexibility")),
    ("side", "f8"),  # +1 if the knee lies above the line OB
    ("direction", "f8"),  # −1 if it is mirrored
    ("drive", "f8", 6),  # in a storey model, the gradient of its sway
    *((name, "f8") for name in ("lower_ratio", "upper_ratio")),  # the links' tension for a unit damper force
    ("sway", "f8"),
    # At the last converged step:
    *((name, "f8") for name in ("last_lower_ratio", "last_upper_ratio", "last_sway", "last_free_stroke")),
    *((name, "f8", 6) for name in ("last_dofs", "last_gradient")),
]
ROUNDING = 1e-13
"""m. Two values of a stroke that are closer than this differ by rounding alone."""


@routine
def _square(vector: complex) -> float:
    return vector.real * vector.real + vector.imag * vector.imag


@routine
def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@routine
def _times(vector: complex, factor: float) -> complex:
    return complex(vector.real * factor, vector.imag * factor)


@routine
def _moved(damper: Row, u: Array, pin: int) -> complex:
    """How far O (0), B (1) or J (2) has moved with its frame since the toggle went in."""
    x = u[damper.dofs[2 * pin]] - damper.installed[2 * pin]
    y = u[damper.dofs[2 * pin + 1]] - damper.installed[2 * pin + 1]
    return complex(damper.direction * x, y)


@routine
def _pins(damper: Row, u: Array) -> tuple[complex, complex]:
    """Where B and J are. In a storey model the column leans as a rigid bar, and the beam stays level."""
    if damper.kind == FRAME_TOGGLE:
        column = _moved(damper, u, 0)
        beam = complex(damper.reach, damper.rise) + _moved(damper, u, 1) - column
        return beam, complex(0.0, damper.rise) + _moved(damper, u, 2) - column
    sway = 0.0
    for i in range(damper.count):
        sway += damper.drive[i] * u[damper.dofs[i]]
    height = math.sqrt(max(damper.rise * damper.rise - sway * sway, 1e-12))
    return complex(sway + damper.reach, height), complex(sway, height)


@routine
def _knee(beam: complex, span: float, lower: float, upper: float, side: float) -> complex:
    """Where links of these lengths meet, with B at `beam`, `span` from O."""
    along = (span * span + lower * lower - upper * upper) / (2 * span)
    across = side * math.sqrt(lower * lower - along * along)
    return _times(beam * complex(along, across), 1 / span)


@routine
def _set_gradient(damper: Row, joint: complex, on_column: complex, on_beam: complex, on_joint: complex) -> None:
    """The stroke's gradient is, by virtual work, the pull that a unit damper force needs at each pin."""
    if damper.kind == FRAME_TOGGLE:
        for pin, pull in enumerate((on_column, on_beam, on_joint)):
            damper.gradient[2 * pin] = damper.direction * pull.real
            damper.gradient[2 * pin + 1] = pull.imag
    else:
        pull = on_beam + on_joint
        amplification = pull.real - pull.imag * joint.real / joint.imag
        for i in range(damper.count):
            damper.gradient[i] = amplification * damper.drive[i]


@routine
def _steadied(damper: Row, u: Array, stroke: float) -> float:
    """The stroke as its last value plus this step's gain, where that agrees with `stroke` from the geometry.

    The geometry gives a small difference of long lengths. Over very short steps its rounding would act on a damper
    that sticks like a series of blows.
    """
    steady = damper.last_free_stroke
    for i in range(damper.count):
        steady += (damper.last_gradient[i] + damper.gradient[i]) / 2 * (u[damper.dofs[i]] - damper.last_dofs[i])
    return steady if abs(steady - stroke) < ROUNDING else stroke


@routine
def move_toggle(damper: Row, u: Array) -> bool:
    """Set the toggle's stroke, gradient and link ratios. Returns False if it has locked."""
    beam, joint = _pins(damper, u)
    strain = damper.link_flexibility * damper.trial_force
    lower_stretch = damper.lower_link * damper.lower_ratio * strain
    upper_stretch = damper.upper_link * damper.upper_ratio * strain
    lower = damper.lower_link + lower_stretch
    upper = damper.upper_link + upper_stretch

    at_rest = damper.rise * damper.rise + damper.reach * damper.reach
    opening = _square(beam) - at_rest
    damper.sway = opening / (2 * damper.reach)
    if not opening < LOCK_UP * ((lower + upper) * (lower + upper) - at_rest):
        return False

    span = math.sqrt(_square(beam))
    knee = _knee(beam, span, lower, upper, damper.side)
    length = math.sqrt(_square(joint - knee))
    to_joint = _times(joint - knee, 1 / length)
    to_column = _times(knee, -1 / lower)
    to_beam = _times(beam - knee, 1 / upper)
    # The knee's equilibrium under a unit tension in the damper.
    lower_ratio = _cross(to_beam, to_joint) / _cross(to_column, to_beam)
    upper_ratio = _cross(to_joint, to_column) / _cross(to_column, to_beam)
    damper.lower_ratio = lower_ratio
    damper.upper_ratio = upper_ratio

    links = lower_ratio * lower_ratio * damper.lower_link + upper_ratio * upper_ratio * damper.upper_link
    damper.flexibility = damper.brace_flexibility + damper.link_flexibility * links
    # The amplification grows as the inverse root of the gap to lock-up, which stiffens a closing gap.
    damper.geometric = max(0.0, damper.trial_force / (2 * (lower + upper - span) * upper_ratio))
    _set_gradient(damper, joint, _times(to_column, lower_ratio), _times(to_beam, upper_ratio), to_joint)
    stroke = length - damper.length + lower_ratio * lower_stretch + upper_ratio * upper_stretch
    damper.free_stroke = _steadied(damper, u, stroke)
    return True


@routine
def commit_toggle(damper: Row, u: Array) -> None:
    damper.last_lower_ratio = damper.lower_ratio
    damper.last_upper_ratio = damper.upper_ratio
    damper.last_sway = damper.sway
    damper.last_free_stroke = damper.free_stroke
    for i in range(damper.count):
        damper.last_dofs[i] = u[damper.dofs[i]]
        damper.last_gradient[i] = damper.gradient[i]
