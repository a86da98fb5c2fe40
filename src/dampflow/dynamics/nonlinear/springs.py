"""Springs on any combination of up to six equations: storeys, lines of frames, P-delta and connections."""

import numpy as np

from dampflow.compiled import routine
from dampflow.dynamics.nonlinear.hysteresis import HYSTERESIS, bilinear, commit_concrete, concrete
from dampflow.dynamics.nonlinear.sparse import add_outer
from dampflow.dynamics.nonlinear.state import Row
from dampflow.units import Array

SPRING = np.dtype(
    [
        ("dofs", "u4", 6),
        ("slots", "u4", 21),
        ("count", "u4"),  # how many of the dofs it uses
        ("storey", "u4"),
        ("gradient", "f8", 6),  # of the deformation
        *HYSTERESIS,
        ("damped", "f8"),  # the stiffness that counts in the Rayleigh term
        *((name, "f8") for name in ("speed", "factorised", "peak_deformation", "peak_force", "peak_plastic")),
    ],
    align=True,
)


@routine
def spring_forces(springs: np.ndarray, control: Row, displacement: Array, residual: Array) -> None:
    viscosity = control.stiffness_damping
    rate = control.rate
    stale = False
    for spring in springs:
        deformation = 0.0
        for i in range(spring.count):
            deformation += spring.gradient[i] * displacement[spring.dofs[i]]
        spring.trial = deformation
        if spring.crack_force:
            concrete(spring)
        else:
            bilinear(spring)
        stale |= abs(spring.tangent - spring.factorised) > 1e-9 * abs(spring.stiffness)
        speed = rate * (deformation - spring.deformation) - spring.speed
        force = spring.trial_force + viscosity * spring.damped * speed
        for i in range(spring.count):
            residual[spring.dofs[i]] -= force * spring.gradient[i]
    control.stale |= stale


@routine
def add_spring_stiffness(springs: np.ndarray, control: Row, values: Array) -> None:
    for spring in springs:
        spring.factorised = spring.tangent
        add_outer(values, spring, spring.tangent + control.stiffness_damping * control.rate * spring.damped)


@routine
def commit_springs(springs: np.ndarray, control: Row) -> None:
    strain = inherent = 0.0
    for spring in springs:
        change = spring.trial - spring.deformation
        strain += (spring.force + spring.trial_force) / 2 * change
        inherent += spring.damped * change * change
        if spring.crack_force:
            commit_concrete(spring)
        spring.speed = control.rate * change - spring.speed
        spring.deformation = spring.trial
        spring.force = spring.trial_force
        spring.peak_deformation = max(spring.peak_deformation, abs(spring.deformation))
        spring.peak_force = max(spring.peak_force, abs(spring.force))
        if spring.tangent != spring.stiffness:
            spring.peak_plastic = max(spring.peak_plastic, abs(spring.deformation - spring.force / spring.stiffness))
    control.strain += strain
    control.inherent += control.stiffness_damping * control.rate / 2 * inherent
