"""Storey springs. The modes hold each one's initial stiffness, so it pushes with what yielding takes off that."""

from dampflow.dynamics.batch.formulas import Constant, Value, exp2, larger, log2, smaller, where
from dampflow.dynamics.batch.laws.ports import Port, commit, giving
from dampflow.dynamics.batch.laws.whole import Whole


class Bilinear(Port):
    force: Value
    peak_force: Value
    peak_deformation: Value

    stiffness: Constant
    strength: Constant
    yield_deformation: Constant
    hardened: Constant
    """The stiffness after yield."""


def _commit(spring: Bilinear, whole: Whole, force: Value, given: Value) -> None:
    commit(spring, whole, force - spring.stiffness * (spring.deformation + (spring.move + given)), given)
    spring.force = force
    spring.peak_force = larger(abs(force), spring.peak_force)
    spring.peak_deformation = larger(abs(spring.deformation), spring.peak_deformation)


def bilinear(spring: Bilinear, whole: Whole) -> None:
    """Kinematic hardening."""
    given = giving(spring, whole)
    change = spring.move + given
    centre = spring.hardened * (spring.deformation + change)
    band = spring.strength - spring.hardened * spring.yield_deformation
    elastic = spring.force + spring.stiffness * change
    _commit(spring, whole, smaller(larger(elastic, centre - band), centre + band), given)


class Concrete(Bilinear):
    """Each of these is measured towards its own side."""

    reach_up: Value
    """The furthest deformation so far, or that at cracking."""
    reach_down: Value
    unloading_up: Value
    """The stiffness with which that side unloads."""
    unloading_down: Value
    release_up: Value
    """Where the other side's force has gone, and reloading towards this one starts."""
    release_down: Value

    cracked: Constant
    """The stiffness between cracking and yield."""
    per_crack: Constant
    """One over the deformation at cracking."""
    unloading_exponent: Constant


def concrete(spring: Concrete, whole: Whole) -> None:
    """Trilinear and peak-oriented: unload to zero force, then aim at the furthest point reached on the other side."""
    given = giving(spring, whole)
    change = spring.move + given
    up = change > 0.0
    sign = where(up, 1.0, -1.0)
    deformation = sign * (spring.deformation + change)
    before = sign * spring.force
    reach = larger(deformation, where(up, spring.reach_up, spring.reach_down))
    release = where(up, spring.release_up, spring.release_down)

    beyond = reach - spring.yield_deformation
    backbone = spring.strength + where(beyond > 0.0, spring.hardened, spring.cracked) * beyond
    aimed = backbone * (deformation - release) / larger(reach - release, 1e-12)
    retraced = before + where(up, spring.unloading_up, spring.unloading_down) * abs(change)
    unloaded = smaller(before + where(up, spring.unloading_down, spring.unloading_up) * abs(change), 0.0)
    within = where(deformation < release, unloaded, smaller(retraced, aimed))
    force = where(deformation < reach, within, backbone)

    unloading = spring.stiffness * exp2(-spring.unloading_exponent * log2(reach * spring.per_crack))
    other_release = where(up, spring.release_down, spring.release_up)
    other_release = where(force < 0.0, other_release, force / unloading - deformation)
    spring.reach_up = where(up, reach, spring.reach_up)
    spring.reach_down = where(up, spring.reach_down, reach)
    spring.unloading_up = where(up, unloading, spring.unloading_up)
    spring.unloading_down = where(up, spring.unloading_down, unloading)
    spring.release_up = where(up, spring.release_up, other_release)
    spring.release_down = where(up, other_release, spring.release_down)
    _commit(spring, whole, sign * force, given)
