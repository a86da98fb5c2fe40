"""Average-acceleration time stepping with Newton iteration. A step that fails is halved."""

from typing import NamedTuple

import numpy as np

from dampflow.compiled import kernel, routine
from dampflow.dynamics.nonlinear.block import Constants, add_block_stiffness, block_forces, commit_block
from dampflow.dynamics.nonlinear.dampers import add_damper_stiffness, commit_dampers, damper_forces, update_dampers
from dampflow.dynamics.nonlinear.masses import Vectors, commit_masses, mass_forces, predict
from dampflow.dynamics.nonlinear.members import add_member_stiffness, commit_members, member_forces
from dampflow.dynamics.nonlinear.readings import Floors, record
from dampflow.dynamics.nonlinear.sparse import Matrix, eliminate, factorise, substitute
from dampflow.dynamics.nonlinear.springs import add_spring_stiffness, commit_springs, spring_forces
from dampflow.dynamics.nonlinear.state import DIVERGED, LOCKED, RUNNING, Row
from dampflow.units import Array

ITERATIONS = 40
PATIENCE = 10
"""After this many iterations a short step settles for the usual tolerance, so that tightening never fails one."""
FINEST = 1024
"""The most parts that a step is split into."""
FrameTable = np.ndarray | None
"""A frame's members or fibres. They are passed on their own, so that a building without them compiles without them."""


class Parts(NamedTuple):
    """What every building has, though some of it may be empty."""

    vectors: Vectors
    matrix: Matrix
    springs: np.ndarray
    block: Constants
    dampers: np.ndarray


@routine
def _structure_forces(control: Row, parts: Parts, members: FrameTable, fibres: FrameTable, ground: complex) -> None:
    """Set the residual at the trial displacement, without the dampers."""
    vectors = parts.vectors
    mass_forces(vectors, control, ground)
    spring_forces(parts.springs, control, vectors.trial, vectors.residual)
    if len(parts.block.stiffness.change):
        block_forces(parts.block, control, vectors.trial, vectors.displacement, vectors.residual)
    if members is not None:
        member_forces(members, fibres, control, vectors.trial, vectors.residual)


@routine
def _refactorise(control: Row, parts: Parts, members: FrameTable) -> bool:
    """Assemble and factorise Newton's matrix. Returns whether it is positive definite."""
    values = parts.matrix.values
    mass = parts.vectors.mass
    inertia = control.rate * (control.rate + control.mass_damping)
    for i in range(len(values)):
        values[i] = 0.0
    for i in range(len(mass) - 1):
        values[parts.matrix.starts[i]] = mass[i] * inertia
    add_spring_stiffness(parts.springs, control, values)
    add_block_stiffness(parts.block, control, values)
    if members is not None:
        add_member_stiffness(members, control, values)
    add_damper_stiffness(parts.dampers, values)
    control.factorised_rate = control.rate
    control.stale = control.rate == 0  # a static step needs every tangent, since no mass steadies it
    return factorise(parts.matrix)


@routine
def _iterate(control: Row, parts: Parts, members: FrameTable, fibres: FrameTable, ground: complex) -> bool:
    """Correct the trial displacement until the forces balance. Returns whether they did."""
    trial = parts.vectors.trial
    residual = parts.vectors.residual
    static = control.rate == 0
    control.stale = static or control.rate != control.factorised_rate
    last_work = np.inf
    for iteration in range(ITERATIONS):
        _structure_forces(control, parts, members, fibres, ground)
        work = update_dampers(parts.dampers, control, trial, iteration == 0)
        if control.status == LOCKED:
            return False
        if control.stale or iteration >= 3:
            stable = _refactorise(control, parts, members)
            if static and not stable:
                return False
        damper_forces(parts.dampers, residual)
        work += eliminate(parts.matrix, residual)
        # The guess is always corrected once. Its error has a steady sign, so short steps would pile it up.
        tolerance = control.tolerance * (control.tightening if iteration < PATIENCE else 1.0)
        if iteration > 0 and work <= tolerance * control.energy_scale:
            return True
        if not work < np.inf:
            return False
        substitute(parts.matrix, residual)
        # A shorter stride breaks the cycles that Newton's method can fall into at a corner.
        stride = 0.5 if iteration >= 5 and work > 0.5 * last_work else 1.0
        last_work = work
        for i in range(len(trial) - 1):
            trial[i] += stride * residual[i]
    return False


@routine
def _commit(
    control: Row, parts: Parts, members: FrameTable, fibres: FrameTable, step: float, mean_ground: complex
) -> None:
    """Make the trial state the present one, and add the step's energies."""
    vectors = parts.vectors
    kinetic = 0.0
    if len(parts.block.stiffness.change):
        kinetic = commit_block(parts.block, control, vectors.trial, vectors.displacement, vectors.velocity)
    commit_masses(vectors, control, step, mean_ground)
    control.kinetic += kinetic
    commit_springs(parts.springs, control)
    if members is not None:
        commit_members(members, fibres, control)
    commit_dampers(parts.dampers, control, vectors.displacement)


@routine
def _take_step(
    control: Row, parts: Parts, members: FrameTable, fibres: FrameTable, start: complex, end: complex
) -> None:
    """Follow the ground from `start` to `end`, in halves, quarters and so on where the iteration fails."""
    slope = (end - start) * (1 / FINEST)
    done = 0
    part = FINEST
    while done < FINEST and control.status == RUNNING:
        step = control.step * part / FINEST
        control.rate = 2 / step if step > 0 else 0.0
        predict(parts.vectors, step, (step + control.last_step) / 2 if part == FINEST else 0.0)
        if _iterate(control, parts, members, fibres, start + slope * (done + part)):
            _commit(control, parts, members, fibres, step, start + slope * (done + part / 2))
            done += part
            while part < FINEST and done % (2 * part) == 0:
                part *= 2
        elif step > 0 and part > 1:
            part //= 2
            control.status = RUNNING
            control.factorised_rate = -1.0
        elif control.status == RUNNING:
            control.status = DIVERGED


@kernel
def advance(
    controls: np.ndarray,
    parts: Parts,
    members: FrameTable,
    fibres: FrameTable,
    floors: Floors,
    ground: np.ndarray,
    rows: Array,
) -> int:
    """Take one step for each interval of `ground` (a_x + i·a_y, m/s²), filling a row each. Returns the steps taken.

    With a step of zero in `controls[0]` the analysis is static. Its status says why it stopped early.
    """
    control = controls[0]
    for index in range(len(ground) - 1):
        _take_step(control, parts, members, fibres, ground[index], ground[index + 1])
        if control.status != RUNNING:
            return index
        record(rows[index], control, parts.vectors, floors, parts.dampers)
        if control.status != RUNNING:
            return index + 1
    return len(ground) - 1
