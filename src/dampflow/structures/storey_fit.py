"""Fits a storey model that bends, planar or 3D, to a building's modes.

A mode's inertia forces give each storey's shear, torque and overturning moment, and its shape gives the drifts that
they cause. For a given bending stiffness, what is left of each drift then gives the storey's spring. The bending
stiffness, and a factor on each kind of spring, are sought so that the model's own modes have the periods and drifts
of the given ones.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import least_squares, linear_sum_assignment

from dampflow.units import Array, G

FAMILIES = 4
"""So many modes are used for each freedom of a floor."""
ROUNDS = 3
"""Of placing the centres of stiffness, and then seeking the rest."""
KNOTS = 4
"""The logarithm of EI runs straight between this many heights."""
CORNER_PERIODS = (0.5, 3.5)
"""s. A mode counts as it does under a spectrum of even acceleration, then velocity, then displacement."""
SIDE = 1.2
"""From a floor's centre of mass to its side, in radii of gyration, as in a square."""
LEAST_RACKING = 0.05
"""A spring is at least this share of its storey's flexibility."""
LEAST_BENDING = 0.03
"""A freedom does not bend if that would give less than this share of the roof's motion."""
HELD = 1000.0
"""No storey is more than this many times as stiff as the upper ones. Programs print a basement's as far more."""
MAX_ECCENTRICITY = 1.2
"""Of a centre of stiffness from the centre of mass, in radii of gyration."""
CENTRE_RESTRAINT = 0.06
"""How firmly a centre of stiffness is held to the lower storeys' eccentricity, beside a relative misfit in drift."""
FIRST_PERIODS = 3.0
"""The weight of a misfit in the logarithm of each freedom's first period. That of a later one is under 1."""
DRIFTS = 2.2
"""The weight of the root mean square misfit in the logarithms of the drifts."""
OUTLIER = 0.08
MOST_OUTLIERS = 5
"""So many storeys may get factors of their own, if the logarithm of a drift is further off than `OUTLIER`."""
RESTRAINT = 0.04
"""The weight that holds EI even over the height, and each factor to 1."""


@dataclass(frozen=True, eq=False)
class GivenModes:
    """From the ground up. A planar building's floors have one freedom, and a 3D building's UX, UY and RZ."""

    heights: Array
    """m."""
    masses: Array
    """(floors, freedoms), kg and kg·m²."""
    centres: Array
    """(floors, 2): of mass, m."""
    periods: Array
    """s, the longest first."""
    shapes: Array
    """(modes, floors, freedoms), in any scale."""
    p_delta: bool = False
    """Whether the floors' weights have softened these modes. The fitted springs are then without that."""
    bounds: Array | None = None
    """(storeys, 2, 2): the least and the greatest X and Y of each centre of stiffness, m."""

    @property
    def tells_bending(self) -> bool:
        """Springs alone can give any one mode, so it takes two along each direction."""
        energies = (self.masses * self.shapes**2).sum(axis=1)
        return bool((energies / energies.sum(axis=1, keepdims=True)).sum(axis=0)[:2].min() > 1.5)


@dataclass(frozen=True, eq=False)
class StoreyFit:
    """By storey from the ground up, and by freedom."""

    stiffness: Array
    """Along each direction (N/m), then in torsion about the centre (N·m/rad)."""
    centres: Array
    """(storeys, 2): of stiffness, m."""
    bending: Array
    """EI along each direction (N·m²), then EI_ω (N·m⁴). It is infinite for a freedom that does not bend."""
    racking: Array
    """The spring's share of the storey's drift or twist, in the first mode of each freedom."""


def fit_storeys(given: GivenModes) -> StoreyFit:
    """The unknowns are each freedom's amount of bending, its steps up the height, and its factor on the springs."""
    fit = _Fit(given)
    freedoms = given.masses.shape[1]
    values = _sought(fit, np.full(freedoms, 0.3 * given.tells_bending))
    racked, bent = fit.first_drifts(*fit.flexibilities(values))
    bends = bent.sum(axis=0) >= LEAST_BENDING * (racked + bent).sum(axis=0)
    bends &= bends[:2].any()  # walls that warp would bend too
    if given.tells_bending and not bends.all():
        values = _sought(fit, values[:freedoms] * bends)
    fit.mend_outliers(values)
    springs, curvatures = fit.flexibilities(values)
    racked, bent = fit.first_drifts(springs, curvatures)
    bending = np.divide(1, curvatures, out=np.full_like(curvatures, np.inf), where=curvatures > 0)
    return StoreyFit(1 / springs, fit.centres, bending, racked / (racked + bent + 1e-300))


def _sought(fit: "_Fit", amounts: Array) -> Array:
    """The unknowns, starting from these amounts of bending. One of zero stays so."""
    values = np.concatenate([amounts, np.zeros(len(amounts) * KNOTS)])
    is_amount = np.arange(len(values)) < len(amounts)
    free = ~is_amount | (values > 0)

    def misfits(trial: Array) -> Array:
        values[free] = trial
        return fit.misfits(values)

    bounds = np.where(is_amount, 0.0, -3.0)[free], 3.0
    for _ in range(ROUNDS):
        if len(amounts) > 1:
            fit.place_centres(values)
        values[free] = least_squares(misfits, values[free], bounds=bounds, max_nfev=20, ftol=1e-3).x
    return values


def pair_modes(shapes: Array, others: Array) -> np.ndarray:
    """For each of `shapes`, the one of `others` that is most like it, none twice. Rows are weighted unit shapes."""
    return linear_sum_assignment((shapes @ others.T) ** 2, maximize=True)[1]


class _Fit:
    """Drifts and storey forces are (cases, storeys, freedoms), and are taken at the centres of stiffness."""

    def __init__(self, given: GivenModes) -> None:
        storeys, freedoms = given.masses.shape
        self._given = given
        self._heights = given.heights[:, None]
        self._roots = np.sqrt(given.masses)
        self._radii = self._roots / self._roots[:, :1]
        self.centres = given.centres if given.bounds is None else given.centres.clip(*given.bounds.swapaxes(0, 1))

        shapes = given.shapes[: FAMILIES * freedoms]
        shapes = shapes / np.linalg.norm(shapes * self._roots, axis=(1, 2), keepdims=True)
        self._unit_shapes = (shapes * self._roots).reshape(len(shapes), -1)
        periods = given.periods[: len(shapes)]
        squares = (2 * np.pi / periods) ** 2
        self._drifts = self._drifts_of(shapes)
        softening = G * given.p_delta * given.masses[::-1].cumsum(axis=0)[::-1] / self._heights * self._drifts
        self._periods = 2 * np.pi / np.sqrt(squares + (softening * self._drifts).sum(axis=(1, 2)))
        self._forces = self._forces_of(squares[:, None, None] * given.masses * shapes) + softening
        self._unit_forces = self._forces_of(np.eye(storeys * freedoms).reshape(-1, storeys, freedoms) * self._roots)

        participations = np.abs((given.masses * shapes).sum(axis=1)) / np.sqrt(given.masses.sum(axis=0))
        displacements = _displacements(periods)
        weights = np.maximum(np.linalg.norm(participations, axis=1), 0.1) * displacements
        self._weights = (weights / weights.max())[:, None, None]
        self._first = (participations * displacements[:, None]).argmax(axis=0), slice(None), np.arange(freedoms)
        self._wanted = self._responses(self._periods, shapes)

        sizes = self._size_of(self._drifts)
        self._slight = 0.1 * np.median(sizes.max(axis=1))
        whole = sizes / (self._size_of(self._forces) + 1e-300)
        self._least = np.maximum(LEAST_RACKING * whole, np.median(whole[storeys // 2 :], axis=0) / HELD)
        self._own_factors = np.zeros_like(whole)
        self._held = int(np.argmax(sizes.max(axis=1) > 0.2 * self._slight))
        unit = np.where(np.arange(storeys) < self._held, 1 / HELD, 1.0)[:, None]
        roof = self._bending_drifts(np.abs(self._forces[self._first].T), unit).sum(axis=0)
        self._all_bending = unit * np.abs(self._drifts[self._first]).sum(axis=1) / (roof + 1e-300)
        """The even 1/EI at which bending alone would give the roof's motion. Storeys that are held do not bend."""

    def flexibilities(self, values: Array) -> tuple[Array, Array]:
        """Each storey's 1/k and 1/EI."""
        amounts, *steps, factors = values.reshape(KNOTS + 1, -1)
        levels = self._given.heights.cumsum()
        knots = np.linspace(0, levels[-1], KNOTS)
        logs = [np.interp(levels, knots, [0, *own]) for own in np.cumsum(steps, axis=0).T]
        curvatures = amounts * self._all_bending * np.exp(logs).T
        springs = self._springs(self._forces, self._drifts - self._bending_drifts(self._forces, curvatures))
        return springs * np.exp(factors + self._own_factors), curvatures

    def first_drifts(self, springs: Array, curvatures: Array) -> tuple[Array, Array]:
        """(storeys, freedoms): the racking and the bending under the forces of each freedom's first mode."""
        forces = np.abs(self._forces[self._first].T)
        return springs * forces, self._bending_drifts(forces, curvatures)

    def misfits(self, values: Array) -> Array:
        periods, shapes = self._modes(values)
        freedoms = shapes.shape[2]
        weights = np.where(np.arange(len(periods)) < freedoms, FIRST_PERIODS, self._weights.ravel() ** 0.25)
        ratios = self._responses(periods, shapes) / self._wanted
        return np.concatenate(
            [
                weights * np.log(periods / self._periods),
                DRIFTS * np.log(ratios).ravel() / np.sqrt(ratios.size),
                RESTRAINT * values[freedoms:],
            ]
        )

    def mend_outliers(self, values: Array) -> None:
        """Gives the few storeys whose larger side still drifts wrongly, such as a crown's, factors of their own."""

        def apart() -> tuple[Array, Array]:
            periods, shapes = self._modes(values)
            drifts = self._responses(periods, shapes).max(axis=0) / self._wanted.max(axis=0)
            return np.log(periods), np.log(drifts[:, :2])

        before, drifts = apart()
        worst = np.abs(drifts).max(axis=1)
        storeys = [storey for storey in np.argsort(-worst)[:MOST_OUTLIERS].tolist() if worst[storey] > OUTLIER]

        def misfits(factors: Array) -> Array:
            self._own_factors[storeys] = factors.reshape(len(storeys), -1)
            periods, drifts = apart()
            changes = 3 * FIRST_PERIODS * self._weights.ravel() ** 0.5 * (periods - before)
            return np.concatenate([drifts.ravel(), changes, RESTRAINT / 2 * factors])

        if storeys:
            misfits(least_squares(misfits, self._own_factors[storeys].ravel(), bounds=(-2, 2), max_nfev=15).x)

    def _responses(self, periods: Array, shapes: Array) -> Array:
        """Each storey's drifts under a spectrum in each freedom: at both sides for a sway, and its twist."""
        masses = self._given.masses
        amplitudes = (masses * shapes).sum(axis=1) / np.sqrt(masses.sum(axis=0)) * _displacements(periods)[:, None]
        drifts = moved(self._drifts_of(shapes), self._given.centres - self.centres) * self._radii
        sides = np.array([drifts, drifts])
        sides[..., :-1] += np.multiply.outer([-SIDE, SIDE], drifts[..., -1:])
        coupling = 1 / (1 + (np.log(np.divide.outer(periods, periods)) / 0.1) ** 2)  # of modes at 5% damping
        by_mode = sides * amplitudes[:, None]
        sizes = np.sqrt(np.abs(np.einsum("amsf,mn,ansf->asf", by_mode, coupling, by_mode, optimize=True)))
        return sizes + 0.1 * np.median(sizes)

    def place_centres(self, values: Array) -> None:
        """Moves each centre of stiffness to where its springs best give the storey's racking, on ever finer grids."""
        racking = self._drifts - self._bending_drifts(self._forces, self.flexibilities(values)[1])
        radii = self._radii[:, 2:]
        scale = np.linalg.norm(self._size_of(self._drifts), axis=1) + self._slight
        lower_half = (self.centres - self._given.centres)[self._held : (self._held + len(radii) + 1) // 2]
        usual = self._given.centres + np.median(lower_half, axis=0)

        def misfit(offsets: Array) -> Array:
            forces = _forces_about(self._forces, offsets)
            given = moved(racking, offsets)
            left = moved(given - self._springs(forces, given) * forces, self._given.centres - self.centres - offsets)
            eccentricity = np.linalg.norm((self.centres + offsets - self._given.centres) / radii, axis=1)
            unusual = np.linalg.norm((self.centres + offsets - usual) / radii, axis=1)
            squares = ((self._size_of(left) / scale[:, None]) ** 2).sum(axis=1) + (CENTRE_RESTRAINT * unusual) ** 2
            return squares + 1e3 * np.maximum(eccentricity - MAX_ECCENTRICITY, 0.0)

        best = np.zeros_like(self.centres)
        grid = np.array(list(product(np.linspace(-1, 1, 7), repeat=2)))[:, None] * radii
        for span in MAX_ECCENTRICITY * 0.4 ** np.arange(7):
            trials = best + span * grid
            if self._given.bounds is not None:
                trials = trials.clip(*(self._given.bounds.swapaxes(0, 1) - self.centres))
            best = trials[np.argmin([misfit(each) for each in trials], axis=0), np.arange(len(best))]
        self.centres = self.centres + best
        self._forces = _forces_about(self._forces, best)
        self._unit_forces = _forces_about(self._unit_forces, best)
        self._drifts = moved(self._drifts, best)

    def _modes(self, values: Array) -> tuple[Array, Array]:
        """The periods (s) and shapes of the model's modes that are most like the given ones."""
        springs, curvatures = self.flexibilities(values)
        forces = self._unit_forces
        drifts = springs * forces + self._bending_drifts(forces, curvatures)
        size = len(forces)
        flexibility = forces.reshape(size, -1) @ drifts.reshape(size, -1).T
        inverses, vectors = eigh(flexibility, subset_by_index=(max(size - 2 * len(self._periods), 0), size - 1))
        paired = pair_modes(self._unit_shapes, vectors.T)
        shapes = vectors.T[paired].reshape(-1, *self._roots.shape) / self._roots
        return 2 * np.pi * np.sqrt(np.maximum(inverses[paired], 1e-30)), shapes

    def _springs(self, forces: Array, racking: Array) -> Array:
        """The 1/k that best give this racking."""
        weighted = self._weights**2 * forces
        return np.maximum((weighted * racking).sum(axis=0) / ((weighted * forces).sum(axis=0) + 1e-300), self._least)

    def _size_of(self, by_mode: Array) -> Array:
        """(storeys, freedoms): over all the modes. A twist is taken at the radius of gyration."""
        return np.sqrt(((self._weights * by_mode) ** 2).sum(axis=0)) * self._radii

    def _bending_drifts(self, shears: Array, curvatures: Array) -> Array:
        heights = self._heights
        moments = np.flip(np.flip(shears * heights, -2).cumsum(axis=-2), -2) - shears * heights / 2
        turns = moments * heights * curvatures
        return heights * (turns.cumsum(axis=-2) - turns / 2) + shears * heights**3 * curvatures / 12

    def _drifts_of(self, shapes: Array) -> Array:
        at_origin = moved(shapes, -self._given.centres)
        return moved(np.diff(at_origin, axis=1, prepend=0.0), self.centres)

    def _forces_of(self, on_floors: Array) -> Array:
        at_origin = _forces_about(on_floors, -self._given.centres)
        return _forces_about(at_origin[:, ::-1].cumsum(axis=1)[:, ::-1], self.centres)


def moved(motions: Array, offsets: Array) -> Array:
    """The motions (cases, floors, freedoms) of the points that lie at these offsets (floors, 2) on the same floors."""
    if motions.shape[-1] == 1:
        return motions
    turns = motions[..., 2]
    return motions + np.stack([-offsets[:, 1] * turns, offsets[:, 0] * turns, 0 * turns], axis=-1)


def _displacements(periods: Array) -> Array:
    """In proportion."""
    return np.minimum.outer(periods, CORNER_PERIODS).prod(axis=1)


def _forces_about(forces: Array, offsets: Array) -> Array:
    """The same forces (cases, floors, freedoms), with their torques about the points at these offsets."""
    about = forces.copy()
    if forces.shape[-1] > 1:
        about[..., 2] -= offsets[:, 0] * forces[..., 1] - offsets[:, 1] * forces[..., 0]
    return about
