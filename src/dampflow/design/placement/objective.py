"""The quantity that the optimiser lowers: the records' mean peak drift ratio, or their envelope, where it is worst."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast, get_args

import numpy as np

from dampflow.design.placement.search import Analysis
from dampflow.dynamics.linear.basis import coupled_basis, modal_basis, time_step, whole_basis
from dampflow.dynamics.linear.blas import one_blas_thread
from dampflow.dynamics.linear.coupled import CoupledSolution
from dampflow.dynamics.linear.direct import DirectSolution
from dampflow.dynamics.linear.equations import Equations, Output
from dampflow.dynamics.linear.ground import Ground
from dampflow.dynamics.linear.modal import ModalSolution
from dampflow.errors import InputError
from dampflow.records.codes.target import Statistic, combined
from dampflow.records.ground_motion import GroundMotion, ground_motion
from dampflow.records.record import Record
from dampflow.structures.building import Building
from dampflow.structures.eccentricity import eccentricities, off_centre
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.places import Direction, Place
from dampflow.units import Array

Solution = ModalSolution | CoupledSolution | DirectSolution

SOLUTIONS: dict[str, Callable[[Equations, Ground, Array], Solution]] = {
    "modal": ModalSolution,
    "coupled": CoupledSolution,
    "fe": DirectSolution,
}


@dataclass(frozen=True, eq=False)
class LinearPeaks:
    """Peak magnitudes in one case, a row a record."""

    drift_ratio: Array
    """In every storey of each line."""
    floor_acceleration: Array
    """Absolute, m/s², of each floor on its worst line."""
    base_shear: Array
    """(records,), N: the sum of the inertia forces, which structure and dampers carry together."""
    drift_velocity: Array
    """At the dampers' places, m/s."""
    damper_force: Array
    """Each place's total, horizontal, N."""


def _worst_mean(solutions: Sequence[Solution], output: Callable[[Equations], Output]) -> Array:
    """The mean over records of an output's peaks, in its worst case."""
    return np.max([np.abs(each.peaks(output(each.equations)).signed).mean(axis=0) for each in solutions], axis=0)


class Evaluation:
    """One design's drifts. Its gradients reuse the same analysis."""

    def __init__(self, coefficients: Array, solutions: Sequence[Solution], statistic: Statistic) -> None:
        self.coefficients = coefficients
        self._statistic = statistic
        self._solutions = solutions
        self._peaks = [solution.peaks(solution.equations.drift_ratio) for solution in solutions]
        self.by_record: Array = np.hstack([np.abs(peaks.signed) for peaks in self._peaks])
        """The peaks that `drifts` combines, a row a record."""
        self.drifts: Array = combined(self.by_record, statistic)
        """The statistic over records of each storey's peak drift ratio. In 3D it runs by case, line and storey."""
        self.value = float(self.drifts.max())

    @cached_property
    def place_drifts(self) -> Array:
        """The mean peak drift ratio at each of the dampers' places, in its worst case."""
        equations = self._solutions[0].equations
        if equations.places == equations.model.drift_places:
            return self.by_record.mean(axis=0).reshape(len(self._solutions), -1).max(axis=0)
        with one_blas_thread():
            return _worst_mean(self._solutions, lambda each: each.damper_drift_ratio)

    def gradients(self, storeys: Sequence[int] | np.ndarray | None = None) -> Array:
        """∂drifts[k]/∂c[j] in m/(N·s), a row for each k in `storeys` (from 0; all of `drifts` by default)."""
        every = np.arange(len(self.drifts))
        wanted = every if storeys is None else every[np.asarray(storeys, dtype=int)]
        cases, rows = np.divmod(wanted, len(every) // len(self._solutions))
        gradients = np.zeros((len(wanted), len(self.coefficients)))
        with one_blas_thread():
            for case in np.unique(cases).tolist():
                gradients[cases == case] = self._gradients(case, rows[cases == case])
        return gradients

    def _gradients(self, case: int, rows: np.ndarray) -> Array:
        """A solution gives the mean's. An envelope is the mean of its one record, with the others' peaks left out."""
        peaks = self._peaks[case]
        if self._statistic == "mean":
            return self._solutions[case].drift_gradients(peaks, rows)
        count = len(peaks.signed)
        largest = np.arange(count)[:, None] == np.abs(peaks.signed).argmax(axis=0)
        return count * self._solutions[case].drift_gradients(replace(peaks, signed=peaks.signed * largest), rows)


class Objective:
    """A building under scaled records, as a function of its horizontal linear dampers c (N·s/m a place).

    The places are the storeys of a planar building. In a 3D building they are every storey of each of its lines
    and edges, unless `places` names others. Each record is then a pair, major component first, which is run in
    several `cases`: along X and along Y, and with each accidental eccentricity that the building has.

    `modes` limits the `modal` analysis; the others choose their own coordinates. Results depend on neither
    `threads` nor earlier calls.
    """

    def __init__(
        self,
        model: LinearModel,
        records: Sequence[Record | GroundMotion],
        analysis: Analysis = "coupled",
        modes: int | None = None,
        threads: int = 1,
        *,
        places: Sequence[Place] | None = None,
        statistic: Statistic = "mean",
    ) -> None:
        _check(model, records, analysis, modes)
        if statistic not in get_args(Statistic):
            raise InputError(f"Unknown statistic {statistic!r}. Use one of: {', '.join(get_args(Statistic))}.")
        self.statistic = statistic
        self.model = model
        self.records = tuple(records)
        self.analysis = analysis
        self.modes = modes
        self.threads = max(1, threads)
        self.places = model.drift_places if places is None else tuple(places)
        shares = eccentricities(model.in_plan.building) if model.in_plan else (0.0,)
        self.cases = tuple((major, share) for major in model.directions for share in shares)
        """The direction of the major component, and the accidental eccentricity."""
        with one_blas_thread():
            if not (model.modes.omega > 0).all():
                raise InputError("The building is unstable: a mode has no stiffness. Check its stiffness.")
            self.equations = self._equations_of(model)
            self._step, tolerance = time_step(model)
            self._ratios = self.equations.strokes**2 / (2 * self.equations.omega)
            self._by_case = [self._case_equations(major, share) for major, share in self.cases]
        self._ground = Ground(records, self._step, self.threads, 0.0 if analysis == "fe" else tolerance)

    def _equations_of(self, model: LinearModel) -> Equations:
        if self.analysis == "modal":
            return Equations(model, modal_basis(model, self.modes), self.places)
        return Equations(model, coupled_basis(model) if self.analysis == "coupled" else whole_basis(model), self.places)

    def _case_equations(self, major: Direction, share: float) -> Equations:
        if not (share and self.model.in_plan):
            return self.equations
        return self._equations_of(off_centre(cast(Building, self.model.in_plan.building), major, share).linear_model())

    def _solve(self, ground: Ground, c: Array) -> list[Solution]:
        """One solution a case. Cases of one building share its damped modes."""
        solve = SOLUTIONS[self.analysis]
        damped = {equations: solve(equations, ground, c) for equations in dict.fromkeys(self._by_case)}
        return [
            damped[equations] if major == "x" else damped[equations].under(ground.turned())
            for (major, _), equations in zip(self.cases, self._by_case, strict=True)
        ]

    def _checked(self, coefficients: Array) -> Array:
        c = np.array(coefficients, dtype=float)
        if c.shape != (len(self.places),) or not (c.min() >= 0 and c.max() < np.inf):
            raise InputError(f"Give {len(self.places)} damping coefficients, finite and not negative: {c}.")
        if (c[:, None] * self._ratios).max() > 1e8:  # rounding would swamp the building's own forces
            raise InputError(f"A damper of {c.max():g} N·s/m is far beyond rigid. Check its units.")
        return c

    def evaluate(self, coefficients: Array) -> Evaluation:
        """Analyse one design."""
        c = self._checked(coefficients)
        with one_blas_thread():
            return Evaluation(c, self._solve(self._ground, c), self.statistic)

    def drifts(self, coefficients: Array) -> Array:
        """The statistic over records of each storey's peak drift ratio. In 3D it runs by case, line and storey."""
        return self.evaluate(coefficients).drifts

    def by_line(self, drifts: Array) -> Array:
        """(lines, storeys): the worst case of each of `drifts`."""
        return drifts.reshape(len(self.cases), -1, self.model.storeys).max(axis=0)

    def value(self, coefficients: Array) -> float:
        """The largest of `drifts`."""
        return self.evaluate(coefficients).value

    def gradients(self, coefficients: Array, storeys: Sequence[int] | np.ndarray | None = None) -> Array:
        """∂drifts[k]/∂c[j] in m/(N·s), a row for each k in `storeys` (from 0; all of `drifts` by default)."""
        return self.evaluate(coefficients).gradients(storeys)

    def drift_velocities(self, coefficients: Array) -> Array:
        """The mean peak drift velocity at each place in its worst case, m/s, at the drifts' time step."""
        with one_blas_thread():
            return _worst_mean(self._solve(self._ground, self._checked(coefficients)), lambda each: each.drift_velocity)

    @cached_property
    def _fine_ground(self) -> Ground:
        """Velocities and accelerations hold more of the high modes than drifts do."""
        return Ground(self.records, self._step / 4, self.threads)

    def responses(self, coefficients: Array, case: int = 0) -> LinearPeaks:
        """Every record's peak responses in one of `cases`."""
        c = self._checked(coefficients)
        equations = self._by_case[case]
        grounds = self._ground, self._fine_ground
        with one_blas_thread():
            oriented = (ground if self.cases[case][0] == "x" else ground.turned() for ground in grounds)
            coarse, fine = (SOLUTIONS[self.analysis](equations, ground, c) for ground in oriented)
            drift = np.abs(coarse.peaks(equations.drift_ratio).signed)
            velocity = np.abs(fine.peaks(equations.drift_velocity).signed)
            inertia = np.abs(fine.peaks(equations.inertia).signed)
        floors, shears = np.split(inertia, [len(self.model.drift_places)], axis=1)
        acceleration = floors.reshape(len(self.records), -1, self.model.storeys).max(axis=1)
        return LinearPeaks(drift, acceleration, shears.max(axis=1), velocity, velocity * c)


def _check(model: LinearModel, records: Sequence[Record | GroundMotion], analysis: str, modes: int | None) -> None:
    if analysis not in SOLUTIONS:
        raise InputError(f"Unknown analysis {analysis!r}. Use one of: {', '.join(SOLUTIONS)}.")
    if modes is not None and modes < 1:
        raise InputError(f"`modes` is {modes}. Keep at least one mode.")
    if not records:
        raise InputError("There are no records to analyse. Give at least one.")
    for components in (ground_motion(shaking).components for shaking in records):
        if len(components) != len(model.directions):
            wanted = "pairs, as GroundMotion.of(major, minor)" if model.in_plan else "records of one component"
            raise InputError(f"Record {components[0].name} does not fit this building. Give it {wanted}.")
        for record in components:
            if not (0 < record.dt < np.inf and len(record.acceleration) > 1 and np.isfinite(record.pga)):
                raise InputError(f"Record {record.name} needs a positive dt and two or more finite samples.")
