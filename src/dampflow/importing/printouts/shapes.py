"""Mode shapes from the floor forces, which are all that YJK and SATWE print of them.

Under shaking with spectral acceleration a, a mode φ of unit modal mass and participation γ has the floor forces
a·γ·Mφ, and their sum is a·γ². So the forces over the masses are the shape, and their sum gives its true scale. At
that scale, the floors' share of the modal mass shows whether a mode moves them as rigid bodies, or only some beam,
slab or other tower.
"""

from dataclasses import dataclass

import numpy as np

from dampflow.importing.model import floor_masses
from dampflow.importing.orthogonal import NO_STEPS, Steps, distinct_modes, orthogonal_factors
from dampflow.importing.printouts.printout import Part
from dampflow.importing.printouts.wzq import ROUNDING, ModalForces
from dampflow.units import Array

NOISE = 0.05
"""A mode with more of its squared length in rounding has no usable shape."""
SMOOTHNESS = 0.005
"""For each storey, how firmly the first twist is held to grow as the first sway does."""
MAIN_RATIO = 0.005
"""A printed mass ratio from this size has enough digits to give the spectral acceleration."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Each mode's shape, from the shaking that excites it more."""

    forces: Array
    """(modes, parts, 3), N and N·m."""
    axis: np.ndarray
    """Which shaking that is, 0 or 1."""
    shear: Array
    """The sum of the forces along it, N."""
    doubt: float
    """What rounding may add to that sum, N."""
    trusted: int | None = None
    """If some torques are estimates, the number of first modes in which they are close."""

    @classmethod
    def of(cls, printed: ModalForces) -> "Shapes":
        modes = np.arange(len(printed.periods))
        axis = np.linalg.norm(printed.forces, axis=(2, 3)).argmax(axis=0)
        forces = printed.forces[axis, modes]
        shear = np.abs(forces[modes, :, axis].sum(axis=1))
        return cls(forces, axis, shear, 2 * ROUNDING * np.sqrt(forces.shape[1]))

    def weighted(self, mass: Array, inertia: Array) -> Array:
        return self.forces / np.sqrt(floor_masses(mass, inertia))

    def legible(self, mass: Array, inertia: Array) -> np.ndarray:
        """Whether each mode's forces stand clear of their rounding. A symmetric building's twists have none."""
        noise = (ROUNDING**2 / 3 / floor_masses(mass, inertia))[self.forces.any(axis=(0, 2))].sum()
        return NOISE * (self.weighted(mass, inertia) ** 2).sum(axis=(1, 2)) > noise


def counted_mass(printed: ModalForces, shapes: Shapes, mass: Array, inertia: Array, choices: Array) -> float:
    """The one of `choices` (kg) that the program's mass ratios are shares of: it may leave basements out."""
    ratios = printed.mass_ratios[np.arange(len(shapes.axis)), shapes.axis]
    if not (ratios > MAIN_RATIO).any():
        return float(choices.max())
    main = int(np.nanargmax(ratios))
    effective = shapes.shear[main] ** 2 / ((shapes.weighted(mass, inertia)[main] ** 2).sum() or 1.0)
    return float(choices[np.abs(choices - effective / ratios[main]).argmin()])


def accelerations_used(printed: ModalForces, shapes: Shapes, by_code: Array, counted: float) -> Array:
    """Each mode's spectral acceleration (m/s²): the code's, corrected by what the main modes' mass ratios imply."""
    ratios = printed.mass_ratios[np.arange(len(by_code)), shapes.axis]
    main = (ratios > MAIN_RATIO) & (shapes.shear > 10 * shapes.doubt)
    if not main.any():
        return by_code
    correction = shapes.shear[main] / (ratios[main] * counted) / by_code[main]
    return by_code * np.interp(printed.periods, printed.periods[main][::-1], correction[::-1])


def fitted_inertia(
    printed: ModalForces, shapes: Shapes, parts: list[Part], mass: Array, inertia: Array, accelerations: Array
) -> Array:
    """The rotary inertia (kg·m²), from a first estimate and the modes that move whole floors."""
    scaled = shapes.weighted(mass, inertia) / np.sqrt(accelerations * (shapes.shear + 1e-9))[:, None, None]
    swayed = (scaled[..., :2] ** 2).sum(axis=(1, 2))
    whole = (scaled**2).sum(axis=(1, 2))
    sound = (shapes.shear > 20 * shapes.doubt) & (np.abs(swayed + printed.twist - 1) < 0.015) & (whole > 0.7)
    sound[shapes.trusted or len(sound) :] = False
    if not (sound & (printed.twist < 0.5)).any():
        return inertia
    steps = _smooth_twist(shapes.forces[sound] / floor_masses(mass, inertia), printed.twist[sound], parts)
    factors = orthogonal_factors(scaled[sound][..., :2].reshape(sound.sum(), -1), scaled[sound][..., 2], steps)
    return inertia / np.clip(factors, 1 / 5, 20)


def _smooth_twist(shapes: Array, twist: Array, parts: list[Part]) -> Steps:
    """The steps that make the first twist grow from floor to floor as the first sway does.

    High in a tall building, a floor turns fifty times as far as its storey twists, so an error of 2% in its inertia
    would double that twist. There the few printed modes say little of one floor, and this says more.
    """
    if not (twist > 0.5).any():
        return NO_STEPS
    turn = np.abs(shapes[twist > 0.5][0, :, 2])
    turn /= turn.max()
    sway = np.hypot(*shapes[twist < 0.5][0, :, :2].T)
    sway /= sway.max()
    place = {part: index for index, part in enumerate(parts)}
    pairs = [
        (place[storey - 1, tower], place[storey, tower]) for storey, tower in parts if (storey - 1, tower) in place
    ]
    pairs = [pair for pair in pairs if min(*turn[list(pair)], *sway[list(pair)]) > 0.01]
    lower = [below for below, _ in pairs]
    upper = [above for _, above in pairs]
    rise = np.log(sway[upper] / sway[lower]) - np.log(turn[upper] / turn[lower])
    return Steps(lower, upper, rise, SMOOTHNESS * parts[-1][0] * sway[lower])


def floor_modes(weighted: Array, shapes: Shapes, accelerations: Array, legible: np.ndarray) -> list[int]:
    """The modes that move the imported floors, given the forces on them over the roots of their masses."""
    flat = weighted.reshape(len(weighted), -1)
    squares = (flat**2).sum(axis=1) * legible
    least = squares / (accelerations * (shapes.shear + shapes.doubt))
    most = squares / (accelerations * np.maximum(shapes.shear - shapes.doubt, 1e-9))
    return distinct_modes(flat, least, most)


def assumed_twist(kept: Array, masses: Array) -> Array | None:
    """A shape for a twisting mode that has no forces: the first sway, as a turn, that the `kept` shapes leave free.

    It is exact where the storeys' stiffnesses in torsion and in sway are in proportion, and so are the masses.
    """
    weights = np.sqrt(masses)
    basis = np.linalg.qr((kept * weights).reshape(len(kept), -1).T)[0]
    for shape in kept:
        way = int((masses * shape**2).sum(axis=0).argmax())
        trial = (np.outer(shape[:, way], [0, 0, 1]) * weights).ravel()
        new = trial - basis @ (basis.T @ trial)
        if new @ new > 0.5 * (trial @ trial):
            return new.reshape(weights.shape) / weights
    return None
