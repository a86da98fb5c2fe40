"""A frame's plastic hinges and yielding connections. They turn one after another, and each then relieves the rest."""

from dampflow.dynamics.batch.formulas import Constant, Element, Value, frozen, larger, smaller, where
from dampflow.dynamics.batch.laws.whole import Whole
from dampflow.structures.sections import INTERACTION


class Hinge(Element):
    turn: Value
    """The plastic rotation of this step, rad. The kernels expect it first."""
    moment: Value
    """Less the moment that hardening has added, N·m."""
    axial: Value
    """A column's axial force, over its squash load."""
    rotation: Value
    peak_rotation: Value
    ductility: Value

    strength: Constant
    """N·m."""
    flexibility: Constant
    """The turn that takes a unit off the moment within one step, rad/(N·m)."""
    drag: Constant
    """The inherent damping's work in one step, over the square of the turn."""
    per_yield: Constant
    """The ductility that one radian of plastic rotation adds."""


def turn(hinge: Hinge, whole: Whole) -> None:
    capacity = hinge.strength * smaller(INTERACTION * (1 - abs(hinge.axial)), 1.0)
    size = abs(hinge.moment)
    excess = larger(size - capacity, 0.0)
    hinge.turn = hinge.flexibility * where(hinge.moment < 0.0, -excess, excess)
    hinge.rotation = frozen(hinge.rotation + hinge.turn)
    hinge.peak_rotation = frozen(larger(abs(hinge.rotation), hinge.peak_rotation))
    ductility = smaller(size / capacity, 1.0) + hinge.per_yield * abs(hinge.rotation)
    hinge.ductility = frozen(larger(ductility, hinge.ductility))
    whole.local_damping += hinge.drag * hinge.turn * hinge.turn
