"""What a design is held to: each check's value under each record, and its limit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dampflow.design.added_damping import FirstMode, Spectrum
from dampflow.design.carriers import carrier_ductility
from dampflow.design.cases import Case, Runs
from dampflow.design.damping_measures import SOURCES, sway_of
from dampflow.design.ratings import Rating, ratings
from dampflow.design.scheme import Tolerances
from dampflow.design.sizing.supports import design_forces
from dampflow.design.targets import Measure, Rules
from dampflow.design.vocabulary import LOWER_LIMITS, MARGINS
from dampflow.devices.bars import SECTIONS, Bar
from dampflow.devices.layouts import Design, StoreyDampers
from dampflow.devices.mounting import brace_of, storey_push
from dampflow.dynamics.response import Response
from dampflow.records.codes.target import Statistic
from dampflow.structures.building import Building
from dampflow.structures.places import Direction, Place
from dampflow.structures.strength import storey_strengths
from dampflow.units import Array, G


@dataclass(frozen=True, eq=False)
class Criterion:
    """One check in one case. An infinite limit means that the value is reported, not limited."""

    case: Case
    check: str
    place: Place | None
    by_record: Array
    limit: float
    statistic: Statistic
    source: str
    credited: float = math.inf
    """The most that the value counts for."""
    bare: Array | None = None
    """If the value is a ratio, what it is divided by, by record: the bare building's values, as a rule."""
    at_least: float = -math.inf
    """The least that the value is stated as."""

    def over(self, records: np.ndarray | slice) -> Array:
        """The value under sets of the records, whose indices run along the last axis."""
        value = self._statistic(self.by_record[records])
        if self.bare is not None:
            value = value / np.maximum(self._statistic(self.bare[records]), 1e-9)
        return np.clip(value, self.at_least, self.credited)

    @property
    def value(self) -> float:
        return float(self.over(slice(None)))

    @property
    def worst(self) -> tuple[int, float]:
        """The index of the least favourable record, and the value under it alone."""
        alone = self.by_record if self.bare is None else self.by_record / np.maximum(self.bare, 1e-9)
        index = int(alone.argmin() if self.check in LOWER_LIMITS else alone.argmax())
        return index, float(np.clip(alone[index], self.at_least, self.credited))

    def holding_back(self, reserve: float) -> "Criterion":
        """With the limit at which the usage against the present one is 1 − `reserve`."""
        if self.check in MARGINS:
            return replace(self, limit=1 - (1 - self.limit) * (1 - reserve))
        if self.check in LOWER_LIMITS:
            return replace(self, limit=self.limit / (1 - reserve), credited=self.credited / (1 - reserve))
        return replace(self, limit=self.limit * (1 - reserve))

    def _statistic(self, values: Array) -> Array:
        if self.statistic == "mean":
            return values.mean(axis=-1)
        return values.min(axis=-1) if self.check in LOWER_LIMITS else values.max(axis=-1)


def usage(check: str, value: float, limit: float) -> float:
    """Demand over capacity: above 1 fails. A toggle's is its sway over the sway that the margin allows."""
    if math.isinf(limit):
        return 0.0
    if check in MARGINS:
        return (1 - value) / (1 - limit)
    if check in LOWER_LIMITS:
        return limit / value if value > 0 else math.inf
    return value / limit


@dataclass(frozen=True, eq=False)
class Standard:
    """All that a scheme is judged by, apart from its levels' targets."""

    building: Building
    first_period: float
    """Of a planar building, s. Ask `periods` for that along a direction."""
    tolerances: Tolerances
    rules: Rules
    bare: Runs | None = None
    """The bare building's responses to the same records, for the column shear."""
    reserve: float = 0.0
    """The share of every limit on a response that is held back. Only a search holds any back."""
    baseline: bool = False
    """Whether it judges the bare building only to set it beside the schemes, and so asks no added damping of it."""

    def criteria(self, design: Design, case: Case, responses: Sequence[Response]) -> Iterator[Criterion]:
        for criterion in self._criteria(design, case, responses):
            yield criterion.holding_back(self.reserve) if self.reserve else criterion

    def _criteria(self, design: Design, case: Case, responses: Sequence[Response]) -> Iterator[Criterion]:
        yield from self._drift(case, responses)
        yield from self._floors(case, responses)
        if case.level.least_shear:
            yield from self._least_shear(case, responses, case.level.least_shear)
        if not self.baseline:
            yield from self._added_damping(case, responses, design)
        if design and case.properties != "lower":
            yield from self._damper_share(case, responses, design)
        if design and case.model(self.building).yields:
            yield from self._ductility(case, responses, design)
        for index, rating in enumerate(ratings(design, self.tolerances, self.rules)):
            yield from self._margins(case, responses, index, rating.dampers)
            yield from self._capacities(case, responses, index, rating)
            yield from self._supports(case, responses, index, rating)
        if self.bare and case.properties != "lower":
            yield from self._column_shear(case, responses, self.bare[case.nominal])

    def added_damping(self, measure: Measure, design: Design, case: Case, responses: Sequence[Response]) -> Array:
        """By record, along the case's major component."""
        return sway_of(self.building, case).by_record(measure, design, responses, self.rules)

    def estimated_damping(self, design: Design, spectrum: Spectrum, inherent: float) -> float:
        """The strain-energy estimate of the added damping, along the direction that gets the least."""
        return min(mode.estimate(design, spectrum, inherent) for mode in self._modes.values())

    @cached_property
    def periods(self) -> dict[Direction, float]:
        """That of the main mode along each direction, s."""
        if len(self.building.directions) == 1:
            return {"x": self.first_period}
        return {direction: mode.period for direction, mode in self._modes.items()}

    @cached_property
    def _modes(self) -> dict[Direction, FirstMode]:
        return {direction: FirstMode.of(self.building, direction) for direction in self.building.directions}

    @cached_property
    def _strengths(self) -> dict[tuple[int, Direction], float]:
        return storey_strengths(self.building)

    def _drift(self, case: Case, responses: Sequence[Response]) -> Iterator[Criterion]:
        level = case.level
        source = level.drift_source if level.max_drift else "no limit set"
        drifts = np.array([response.line_drifts for response in responses])
        for index, storey in np.ndindex(drifts.shape[1:]):
            place = Place(storey + 1, self.building.drift_lines[index])
            limit = level.max_drift or math.inf
            yield Criterion(case, "drift", place, drifts[:, index, storey], limit, level.statistic, source)

    def _floors(self, case: Case, responses: Sequence[Response]) -> Iterator[Criterion]:
        level = case.level
        limited = {}
        if level.max_floor_acceleration:
            accelerations = [response.peaks["floor_acceleration"] for response in responses]
            limited["floor_acceleration"] = level.max_floor_acceleration, np.array(accelerations)
        if level.max_residual_drift:
            # A record that ends early never comes to rest, so all of its drift counts.
            residuals = [r.peaks["drift_ratio" if r.failure else "residual_drift_ratio"] for r in responses]
            limited["residual_drift"] = level.max_residual_drift, np.array(residuals)
        for check, (limit, values) in limited.items():
            for storey, by_record in enumerate(values.T, 1):
                yield Criterion(case, check, Place(storey), by_record, limit, level.statistic, "study")

    def _least_shear(self, case: Case, responses: Sequence[Response], ratio: float) -> Iterator[Criterion]:
        """The factor on each storey's design forces that brings its shear up to λ times the weight above."""
        building = self.building
        ratio *= float(np.interp(self.periods[case.major], (3.5, 5.0), (1.0, 0.75)))
        weights = G * np.cumsum(building.masses[::-1])[::-1]
        shears = np.array([each.storey_shear[building.directions.index(case.major)] for each in responses])
        for index in range(building.basements, len(weights)):
            least = np.full(len(responses), ratio * weights[index])
            row = (case, "least_shear", Place(index + 1), least, math.inf, case.level.statistic)
            yield Criterion(*row, "GB 55002, 4.2.3", bare=shears[:, index], at_least=1.0)

    def _added_damping(self, case: Case, responses: Sequence[Response], design: Design) -> Iterator[Criterion]:
        level = case.level
        if level.min_added_damping:
            most = self.rules.max_added_damping
            ratios = self.added_damping(self.rules.damping_measure, design, case, responses)
            source = f"study; {SOURCES[self.rules.damping_measure]}; capped at {most:.0%} (unconfirmed)"
            yield Criterion(case, "added_damping", None, ratios, level.min_added_damping, level.statistic, source, most)

    def _margins(
        self, case: Case, responses: Sequence[Response], index: int, dampers: StoreyDampers
    ) -> Iterator[Criterion]:
        if not (toggle := dampers.toggle):
            return
        margin = self.tolerances.at(dampers.line).margin
        error = self.rules.fabrication_error
        sways = np.array([response.devices["toggle_sway"][index] for response in responses])
        drawn = 1 - sways / toggle.sway_limit
        yield Criterion(case, "toggle_margin", dampers.place, drawn, margin, "envelope", "study; paper B")
        built = 1 - sways / max(toggle.sway_limit_with(error), 1e-3 * toggle.sway_limit)
        limit = margin if dampers.place in self.tolerances.sized_toggles else math.inf
        source = f"{1000 * error:g} mm of error in the links or pins"
        yield Criterion(case, "built_margin", dampers.place, built, limit, "envelope", source)

    def _capacities(self, case: Case, responses: Sequence[Response], index: int, rating: Rating) -> Iterator[Criterion]:
        tolerances = self.tolerances.at(rating.dampers.line)
        capacities = {
            "stroke": (tolerances.stroke_capacity, rating.stroke),
            "velocity": (tolerances.velocity_capacity, rating.velocity),
        }
        clause = " (GB 50011, 12.3.5)" if rating.factor == Rules.capacity_factor else ""
        for name, (capacity, rate) in capacities.items():
            if capacity:
                needed = rate([response.devices[f"damper_{name}"][index] for response in responses])
                source = f"{rating.factor:.0%} of the demand{clause}"
                if name == "stroke" and self.rules.short_stroke_factor:
                    source += f"; {self.rules.short_stroke_factor:.0%} under 100 mm"
                yield Criterion(case, f"{name}_capacity", rating.dampers.place, needed, capacity, "envelope", source)

    def _supports(self, case: Case, responses: Sequence[Response], index: int, rating: Rating) -> Iterator[Criterion]:
        """Each chosen bar's design force against its buckling load."""
        dampers = rating.dampers
        if not (dampers.brace_section or dampers.link_section):
            return
        force, lower, upper = design_forces(rating, index, responses)
        loaded = []
        if dampers.brace_section:
            brace = brace_of(self.building, dampers)
            bar = Bar(SECTIONS[dampers.brace_section], brace.length)
            loaded.append(("brace_strength", bar, brace.force_ratio * force))
        if dampers.link_section and dampers.toggle:
            section = SECTIONS[dampers.link_section]
            loaded.append(("link_strength", Bar(section, dampers.toggle.lower_link), lower))
            loaded.append(("link_strength", Bar(section, dampers.toggle.upper_link), upper))
        for check, bar, forces in loaded:
            source = f"{bar.section.name}, Q355; GB 50017, curve b"
            yield Criterion(case, check, dampers.place, forces, bar.buckling_load, "envelope", source)

    def _damper_share(self, case: Case, responses: Sequence[Response], design: Design) -> Iterator[Criterion]:
        """The horizontal force of a storey's dampers in each direction, all at their peaks, over its yield shear."""
        limit = self.rules.max_damper_share or self.tolerances.max_damper_share
        source = "study" if self.rules.max_damper_share else "usual practice" if limit else "no limit set"
        pushes: dict[tuple[int, Direction], Array] = {}
        for index, dampers in enumerate(design):
            channel = "upper_link_force" if dampers.toggle else "damper_force"
            forces = np.array([response.devices[channel][index] for response in responses])
            key = dampers.storey, dampers.line.direction
            pushes[key] = pushes.get(key, 0.0) + storey_push(self.building, dampers) * forces
        for key in [key for key in pushes if key in self._strengths]:
            shares = pushes[key] / self._strengths[key]
            yield Criterion(
                case, "damper_share", Place(key[0]), shares, limit or math.inf, case.level.statistic, source
            )

    def _ductility(self, case: Case, responses: Sequence[Response], design: Design) -> Iterator[Criterion]:
        limit = self.rules.max_ductility
        source = "study" if limit else "GB 55002, 5.1.11; no limit set"
        model = case.model(self.building)
        for dampers in design:
            ductility = np.array([carrier_ductility(model, dampers, response) for response in responses])
            yield Criterion(
                case, "ductility", dampers.place, ductility, limit or math.inf, case.level.statistic, source
            )

    def _column_shear(self, case: Case, responses: Sequence[Response], bare: Sequence[Response]) -> Iterator[Criterion]:
        damped = np.array([response.column_shear for response in responses])
        undamped = np.array([response.column_shear for response in bare])
        limit = self.rules.max_column_shear_ratio
        source = "study" if limit else "paper B; no limit set"
        for storey, column in np.ndindex(damped.shape[1:]):
            yield Criterion(
                case,
                "column_shear",
                Place(storey + 1),
                damped[:, storey, column],
                limit or math.inf,
                case.level.statistic,
                source,
                bare=undamped[:, storey, column],
            )
