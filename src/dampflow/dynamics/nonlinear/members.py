"""Beam-column elements in their basic system: elongation, two end rotations, and the chord's rotation.

An element is elastic, has rigid-plastic end hinges, or has fibres. Rayleigh damping acts on its deformation
less the hinges' rotation, so a turning hinge gets no spurious damping moment. A beam's load acts on its nodes, and its
fixed-end moments count only towards the hinges' strength.
"""

import numpy as np

from dampflow.compiled import routine
from dampflow.dynamics.nonlinear.fibres import WAKE_STRAIN, commit_fibres, fibre_response, wake
from dampflow.dynamics.nonlinear.state import COLLAPSE, TANGENT_DRIFT, Row
from dampflow.dynamics.steel import BUCKLED
from dampflow.structures.sections import INTERACTION
from dampflow.units import Array

MEMBER = np.dtype(
    [
        ("dofs", "u4", 6),
        ("slots", "u4", 21),
        ("storey", "u4"),
        ("line", "i4"),  # the column line; −1 for a beam
        *((name, "?") for name in ("p_delta", "awake")),
        *((name, "f8") for name in ("cos", "sin", "length", "axial")),  # EA/L
        *((name, "f8") for name in ("direct", "bending")),  # 4EI/L and 2EI/L, less what shear strain takes
        ("fixed_end", "f8"),  # the load's moment at the start; that at the end is its negative
        ("trial", "f8", 4),
        ("deformation", "f8", 4),
        ("speed", "f8", 3),
        ("trial_force", "f8", 3),
        ("force", "f8", 3),
        ("tangent", "f8", 6),  # the upper triangle, without damping
        ("factorised", "f8", 3),  # its diagonal at the last factorisation
        ("trial_plastic", "f8", 2),
        ("plastic", "f8", 2),
        ("strength", "f8", 2),  # plastic moments; infinite where no hinge can form
        *((name, "f8") for name in ("squash_load", "capacity", "hinge_stiffness")),  # capacity: the share left
        *((name, "f8") for name in ("lever_axial", "lever_near", "lever_far")),  # the extreme fibre's strain
        ("yield_rotation", "f8"),  # in double curvature, rad
        ("resting", "f8"),  # the sum of the end moments under gravity, which `peak_shear` leaves out
        *((name, "f8") for name in ("peak_shear", "peak_demand", "peak_plastic")),
    ],
    align=True,
)


@routine
def _excess(moment: float, limit: float) -> float:
    return moment - min(max(moment, -limit), limit)


@routine
def _turn_hinges(member: Row, stiffening: float, start: float, end: float) -> None:
    """Find the plastic rotations, and the tangent, from the trial moments less the back moments."""
    direct = stiffening * member.direct
    coupling = stiffening * member.bending
    own = direct + member.hinge_stiffness
    limit_start, limit_end = member.strength[0] * member.capacity, member.strength[1] * member.capacity
    first = _excess(start, limit_start) / own
    second = 0.0
    left = end - coupling * first
    if abs(left) > limit_end:  # the second hinge turns too, and this way
        beyond = end - limit_end if left > 0 else end + limit_end
        first = _excess(start - coupling * beyond / own, limit_start) / (own - coupling * coupling / own)
        second = (beyond - coupling * first) / own
    member.trial_plastic[0] += first
    member.trial_plastic[1] += second
    k11 = direct
    k12 = coupling
    k22 = direct
    spring = member.hinge_stiffness + 5e-7 * direct
    if first != 0:
        k11, k12, k22 = k11 * spring / (k11 + spring), k12 * spring / (k11 + spring), k22 - k12 * k12 / (k11 + spring)
    if second != 0:
        k22, k12, k11 = k22 * spring / (k22 + spring), k12 * spring / (k22 + spring), k11 - k12 * k12 / (k22 + spring)
    # Assembly adds the damping to every element.
    member.tangent[3] = k11 - (direct - member.direct)
    member.tangent[4] = k12 - (coupling - member.bending)
    member.tangent[5] = k22 - (direct - member.direct)


@routine
def _fibre_strain(member: Row, elongation: float, start: float, end: float) -> float:
    """The largest strain of any fibre, over the yield strain."""
    near, far = member.lever_near, member.lever_far
    return abs(elongation) * member.lever_axial + max(abs(near * start + far * end), abs(far * start + near * end))


@routine
def member_forces(members: np.ndarray, fibres: np.ndarray | None, control: Row, u: Array, residual: Array) -> None:
    beta = control.stiffness_damping
    rate = control.rate
    stale = False
    for index in range(len(members)):
        member = members[index]
        dofs = member.dofs
        cos = member.cos
        sin = member.sin
        direct = member.direct
        bending = member.bending
        dx, dy = u[dofs[3]] - u[dofs[0]], u[dofs[4]] - u[dofs[1]]
        elongation = cos * dx + sin * dy
        chord = (cos * dy - sin * dx) / member.length
        start, end = u[dofs[2]] - chord, u[dofs[5]] - chord
        member.trial[0], member.trial[1], member.trial[2], member.trial[3] = elongation, start, end, chord
        # What the Rayleigh term adds to each deformation: a₁ times its rate.
        lag = beta * (rate * (elongation - member.deformation[0]) - member.speed[0])
        lag_start = beta * (rate * (start - member.deformation[1]) - member.speed[1])
        lag_end = beta * (rate * (end - member.deformation[2]) - member.speed[2])

        if fibres is not None:
            if not member.awake and _fibre_strain(member, elongation, start, end) > WAKE_STRAIN:
                wake(fibres[index], member.deformation[0], member.deformation[1], member.deformation[2])
                member.awake = True
            if member.awake:
                fibre_response(fibres[index], member)
                floor = beta * rate * bending
                stale |= abs(member.tangent[0] - member.factorised[0]) > TANGENT_DRIFT * (
                    member.factorised[0] + beta * rate * member.axial
                )
                stale |= abs(member.tangent[3] - member.factorised[1]) > TANGENT_DRIFT * (
                    member.factorised[1] + 2 * floor
                )
                stale |= abs(member.tangent[5] - member.factorised[2]) > TANGENT_DRIFT * (
                    member.factorised[2] + 2 * floor
                )
        else:
            member.trial_plastic[0], member.trial_plastic[1] = member.plastic[0], member.plastic[1]
            member.tangent[3], member.tangent[4], member.tangent[5] = direct, bending, direct
            a, b = start - member.plastic[0] + lag_start, end - member.plastic[1] + lag_end
            over_start = direct * a + bending * b + member.fixed_end - member.hinge_stiffness * member.plastic[0]
            over_end = bending * a + direct * b - member.fixed_end - member.hinge_stiffness * member.plastic[1]
            if (
                abs(over_start) > member.strength[0] * member.capacity
                or abs(over_end) > member.strength[1] * member.capacity
            ):
                _turn_hinges(member, 1 + beta * rate, over_start, over_end)
                lag_start -= beta * rate * (member.trial_plastic[0] - member.plastic[0])
                lag_end -= beta * rate * (member.trial_plastic[1] - member.plastic[1])
            start, end = start - member.trial_plastic[0], end - member.trial_plastic[1]
            stale |= member.tangent[3] != member.factorised[1] or member.tangent[5] != member.factorised[2]
        if not member.awake:
            member.trial_force[0] = member.axial * elongation
            member.trial_force[1] = direct * start + bending * end
            member.trial_force[2] = bending * start + direct * end

        tension = member.trial_force[0] + member.axial * lag
        moment_start = member.trial_force[1] + direct * lag_start + bending * lag_end
        moment_end = member.trial_force[2] + bending * lag_start + direct * lag_end
        shear = (member.trial_force[0] * chord if member.p_delta else 0.0) - (moment_start + moment_end) / member.length
        fx, fy = cos * tension - sin * shear, sin * tension + cos * shear
        residual[dofs[0]] += fx
        residual[dofs[1]] += fy
        residual[dofs[2]] -= moment_start
        residual[dofs[3]] -= fx
        residual[dofs[4]] -= fy
        residual[dofs[5]] -= moment_end
    control.stale |= stale


@routine
def add_member_stiffness(members: np.ndarray, control: Row, values: Array) -> None:
    damping = control.stiffness_damping * control.rate
    for member in members:
        tangent = member.tangent
        cos = member.cos
        sin = member.sin
        direct = damping * member.direct
        bending = damping * member.bending
        member.factorised[0], member.factorised[1], member.factorised[2] = tangent[0], tangent[3], tangent[5]
        k00, k01, k02 = tangent[0] + damping * member.axial, tangent[1], tangent[2]
        k11, k12, k22 = tangent[3] + direct, tangent[4] + bending, tangent[5] + direct
        # In member axes: x along it and y across, for the end's displacement from the start's.
        inverse = 1 / member.length
        xy, y1, y2 = -(k01 + k02) * inverse, -(k11 + k12) * inverse, -(k12 + k22) * inverse
        yy = ((member.trial_force[0] if member.p_delta else 0.0) - y1 - y2) * inverse
        gxx = cos * cos * k00 - 2 * cos * sin * xy + sin * sin * yy
        gxy = cos * sin * (k00 - yy) + (cos * cos - sin * sin) * xy
        gyy = sin * sin * k00 + 2 * cos * sin * xy + cos * cos * yy
        gx1, gy1, gx2, gy2 = cos * k01 - sin * y1, sin * k01 + cos * y1, cos * k02 - sin * y2, sin * k02 + cos * y2
        upper = (
            *(gxx, gxy, -gx1, -gxx, -gxy, -gx2),
            *(gyy, -gy1, -gxy, -gyy, -gy2),
            *(k11, gx1, gy1, k12),
            *(gxx, gxy, gx2),
            *(gyy, gy2),
            k22,
        )
        for entry in range(21):
            values[member.slots[entry]] += upper[entry]


@routine
def commit_members(members: np.ndarray, fibres: np.ndarray | None, control: Row) -> None:
    rate = control.rate
    viscosity = control.stiffness_damping * control.rate / 2
    strain = inherent = 0.0
    for index in range(len(members)):
        member = members[index]
        trial = member.trial
        before = member.deformation
        force = member.force
        trial_force = member.trial_force
        turn_start, turn_end = member.trial_plastic[0] - member.plastic[0], member.trial_plastic[1] - member.plastic[1]
        e0, e1, e2 = trial[0] - before[0], trial[1] - before[1] - turn_start, trial[2] - before[2] - turn_end
        # The step's mean damping moments, which also pass through the hinges.
        drag_start = viscosity * (member.direct * e1 + member.bending * e2)
        drag_end = viscosity * (member.bending * e1 + member.direct * e2)
        inherent += viscosity * member.axial * e0 * e0 + drag_start * e1 + drag_end * e2
        strain += drag_start * turn_start + drag_end * turn_end
        if member.p_delta:
            strain += (force[0] * before[3] + trial_force[0] * trial[3]) / 2 * member.length * (trial[3] - before[3])
            if abs(trial[3]) > BUCKLED:
                control.status = COLLAPSE
                control.culprit = member.storey
        for i in range(3):
            strain += (force[i] + trial_force[i]) / 2 * (trial[i] - before[i])
            force[i] = trial_force[i]
            before[i] = trial[i]
        before[3] = trial[3]
        member.speed[0] = rate * e0 - member.speed[0]
        member.speed[1] = rate * e1 - member.speed[1]
        member.speed[2] = rate * e2 - member.speed[2]
        member.peak_shear = max(member.peak_shear, abs(force[1] + force[2] - member.resting) / member.length)

        if fibres is not None:
            member.peak_demand = max(member.peak_demand, _fibre_strain(member, trial[0], trial[1], trial[2]))
            if member.awake:
                commit_fibres(fibres[index])
        else:
            member.plastic[0], member.plastic[1] = member.trial_plastic[0], member.trial_plastic[1]
            start, end = force[1] + member.fixed_end, force[2] - member.fixed_end
            demand = max(abs(start) / member.strength[0], abs(end) / member.strength[1]) / member.capacity
            member.peak_demand = max(member.peak_demand, demand)
            member.peak_plastic = max(member.peak_plastic, abs(member.plastic[0]), abs(member.plastic[1]))
            member.capacity = min(1.0, INTERACTION * (1 - abs(force[0]) / member.squash_load))
            if member.capacity <= 0:
                control.status = COLLAPSE
                control.culprit = member.storey
    control.strain += strain
    control.inherent += inherent
