"""Displacement-based fibre sections of Giuffré-Menegotto-Pinto steel.

Strains are over the yield strain and stresses over the yield strength, so the elastic slope is 1.
"""

import numpy as np

from dampflow.compiled import routine
from dampflow.dynamics.nonlinear.elementary import exp, log
from dampflow.dynamics.nonlinear.state import Row
from dampflow.dynamics.steel import CR1, CR2, GAUSS_POINTS, GAUSS_WEIGHTS, R0
from dampflow.structures.sections import FIBRES, Section

WAKE_STRAIN = 0.5
"""Until a fibre passes this strain, the curve is within 0.01% of its elastic line whatever the path."""

POINTS = 8 * -(-len(GAUSS_POINTS) * FIBRES // 8)  # whole vectors; the spare points have no area

FIBRE_SET = np.dtype(
    [
        (name, "f8", POINTS)
        for name in (
            *("lever_start", "lever_end", "volume"),  # strain for a unit end rotation; volume · E · yield strain²
            *("strain", "stress", "direction", "origin", "origin_stress", "corner", "sharpness", "highest", "lowest"),
            *("trial_strain", "trial_stress", "travel", "trial_sharpness", "power", "secant"),
        )
    ]
    + [("lever_axial", "f8"), ("hardening", "f8")],
    align=True,
)


def fibre_set(section: Section, length: float, modulus: float, hardening: float) -> np.ndarray:
    """The fibres of all three Gauss points of one element, at rest. `length` is in m, and `modulus` in Pa."""
    assert section.plates and section.yield_strength
    distance, area = section.plates.fibres()
    yield_strain = section.yield_strength / modulus
    fibres = np.zeros((), FIBRE_SET)
    places = np.array(GAUSS_POINTS)
    used = slice(len(GAUSS_POINTS) * FIBRES)
    fibres["lever_axial"] = 1 / (length * yield_strain)
    fibres["lever_start"][used] = np.outer(4 - 6 * places, distance).ravel() * fibres["lever_axial"]
    fibres["lever_end"][used] = np.outer(2 - 6 * places, distance).ravel() * fibres["lever_axial"]
    fibres["volume"][used] = np.outer(GAUSS_WEIGHTS, area).ravel() * length * section.yield_strength * yield_strain
    fibres["hardening"] = hardening
    fibres["highest"] = 1.0
    fibres["lowest"] = -1.0
    fibres["sharpness"] = R0
    return fibres


@routine
def wake(fibres: Row, elongation: float, start: float, end: float) -> None:
    """Put elastic fibres on the first loading branch at the element's committed deformation."""
    for i in range(POINTS):
        strain = fibres.lever_axial * elongation + fibres.lever_start[i] * start + fibres.lever_end[i] * end
        fibres.strain[i] = fibres.stress[i] = strain
        fibres.direction[i] = fibres.corner[i] = 1.0 if strain >= 0 else -1.0


@routine
def _branch(fibres: Row, i: int, strain: float) -> tuple[bool, float, float, float, float]:
    """Whether the fibre reverses, and its branch's origin, origin stress, corner strain and sharpness."""
    before = fibres.strain[i]
    stress = fibres.stress[i]
    direction = fibres.direction[i]
    turns = (strain - before) * direction < 0
    corner = (before - stress) / (1 - fibres.hardening) - direction
    highest, lowest = fibres.highest[i], fibres.lowest[i]
    excursion = abs((lowest if direction > 0 else highest) - corner)
    sharpness = R0 * (1 - CR1 * excursion / (CR2 + excursion))
    old = (fibres.origin[i], fibres.origin_stress[i], fibres.corner[i], fibres.sharpness[i])
    return (
        turns,
        before if turns else old[0],
        stress if turns else old[1],
        corner if turns else old[2],
        sharpness if turns else old[3],
    )


@routine
def fibre_response(fibres: Row, member: Row) -> None:
    """Fill the member's trial forces and tangent from its trial deformation."""
    axial = fibres.lever_axial * member.trial[0]
    start = member.trial[1]
    end = member.trial[2]
    hardening = fibres.hardening
    # Short loops let the processor overlap the fibres' long chains of dependent arithmetic.
    for i in range(POINTS):
        strain = axial + fibres.lever_start[i] * start + fibres.lever_end[i] * end
        _, origin, origin_stress, corner, sharpness = _branch(fibres, i, strain)
        travel = strain - origin
        fibres.trial_strain[i] = strain
        fibres.trial_stress[i] = origin_stress
        fibres.travel[i] = travel
        fibres.trial_sharpness[i] = sharpness
        fibres.power[i] = min(abs(travel) / (abs(corner - origin) + 1e-9), 1e9) + 1e-9
    for i in range(POINTS):
        fibres.power[i] = fibres.trial_sharpness[i] * log(fibres.power[i])
    for i in range(POINTS):
        fibres.power[i] = 1.0 + exp(fibres.power[i])
    for i in range(POINTS):
        fibres.secant[i] = -log(fibres.power[i]) / fibres.trial_sharpness[i]
    for i in range(POINTS):
        fibres.secant[i] = (1 - hardening) * exp(fibres.secant[i])
    n = m1 = m2 = k00 = k01 = k02 = k11 = k12 = k22 = 0.0
    for i in range(POINTS):
        a = fibres.lever_start[i]
        b = fibres.lever_end[i]
        secant = fibres.secant[i]
        stress = fibres.trial_stress[i] + fibres.travel[i] * (hardening + secant)
        fibres.trial_stress[i] = stress
        force = stress * fibres.volume[i]
        stiffness = (hardening + secant / fibres.power[i]) * fibres.volume[i]
        n, m1, m2 = n + force, m1 + force * a, m2 + force * b
        k00, k01, k02 = k00 + stiffness, k01 + stiffness * a, k02 + stiffness * b
        k11, k12, k22 = k11 + stiffness * a * a, k12 + stiffness * a * b, k22 + stiffness * b * b
    lever = fibres.lever_axial
    tangent = member.tangent
    member.trial_force[0], member.trial_force[1], member.trial_force[2] = n * lever, m1, m2
    tangent[0], tangent[1], tangent[2] = k00 * lever * lever, k01 * lever, k02 * lever
    tangent[3], tangent[4], tangent[5] = k11, k12, k22


@routine
def commit_fibres(fibres: Row) -> None:
    for i in range(POINTS):
        strain = fibres.trial_strain[i]
        turns, origin, origin_stress, corner, sharpness = _branch(fibres, i, strain)
        fibres.origin[i] = origin
        fibres.origin_stress[i] = origin_stress
        fibres.corner[i] = corner
        fibres.sharpness[i] = sharpness
        fibres.direction[i] *= -1.0 if turns else 1.0
        fibres.highest[i], fibres.lowest[i] = max(fibres.highest[i], strain), min(fibres.lowest[i], strain)
        fibres.strain[i] = strain
        fibres.stress[i] = fibres.trial_stress[i]
