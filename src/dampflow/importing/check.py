"""The study's building beside its source: periods, mass ratios, and the code's spectrum method run on both."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from dampflow.importing.model import INHERENT_DAMPING, Spectrum
from dampflow.notes.note import Note, note
from dampflow.records.selection.spectrum_method import cqc
from dampflow.structures.building import Building
from dampflow.structures.eccentricity import eccentricities
from dampflow.structures.floors import Spatial
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.places import Line, Place
from dampflow.structures.storey_fit import pair_modes
from dampflow.study.keys.source import SourceModelKeys
from dampflow.units import Array
from dampflow.wording import ranges

TOLERANCE = 0.10
DRIFT_TOLERANCE = 0.15
"""Of the largest drift in a direction."""
MAIN_MODES = 3
MAIN_RATIO = 0.10
"""The main periods are those of the first modes, and of any other that moves this share of the mass."""
LEAST_DRIFT = 3e-6
"""A drift ratio that the programs print as zero."""
LEAST_RATIO = 0.05
"""Smaller mass ratios are listed, but not judged."""
DRIFT_ROUNDING = 1e-5
"""m: the programs print drifts to 0.01 mm."""
STOREY_MODES = 6
"""So many of the source's modes are set beside the storey model's."""
COLUMNS = ["quantity", "direction", "mode", "storey", "ours", "theirs", "agrees"]
CAUSES = {
    "period": ("several_towers",),
    "mass_ratio": ("local_modes", "loose_mass"),
    "shear": ("own_spectrum", "turned_axes", "several_towers", "local_modes"),
    "drift": ("own_spectrum", "turned_axes", "several_towers", "local_modes", "assumed_twist"),
}
"""Which of a source's known causes can explain each quantity."""


@dataclass(frozen=True, eq=False)
class SourceCheck:
    rows: pd.DataFrame
    """The table `source_check`."""
    storey_modes: pd.DataFrame
    """The table `storey_modes`; empty without a yielding storey model."""
    notes: tuple[Note, ...]

    def base_shear(self, direction: str) -> tuple[float, float]:
        """Ours and the program's (N), in the lowest storey that is compared; NaN if there is none."""
        rows = self.rows[(self.rows["quantity"] == "shear") & (self.rows["direction"] == direction)]
        return (rows["ours"].iloc[0], rows["theirs"].iloc[0]) if len(rows) else (np.nan, np.nan)


def check_source(building: Building, source: SourceModelKeys) -> SourceCheck:
    notes = [*(note(f"import_assumed_{each}") for each in source.assumed), *_settings(building, source)]
    if len(building.directions) == 1 and source.mass_ratio_y:
        return SourceCheck(pd.DataFrame(columns=COLUMNS), pd.DataFrame(), tuple(notes))
    model = building.linear_model()
    by_storey = _by_storey(building, model, source) if isinstance(building, Spatial) else ()
    rows = pd.DataFrame([*_by_mode(model, source), *by_storey], columns=COLUMNS)
    notes += _partings(rows, source, building.basements)
    if apart := disagreements(rows):
        notes.append(note("source_disagrees", apart=", ".join(f"{name} {by:+.0%}" for name, by in apart.items())))
    storey_modes = pd.DataFrame()
    if isinstance(building, Modal3dBuilding) and building.yielding:
        storey_modes = _storey_modes(building, model, source)
        gaps = (storey_modes["storey_model_period"] / storey_modes["period"] - 1).abs()
        notes.append(note("import_storey_model", first=gaps[:3].max(), all=gaps.max(), modes=len(gaps)))
        notes += _storey_drifts(building, source, rows)
    return SourceCheck(rows, storey_modes, tuple(notes))


def disagreements(rows: pd.DataFrame) -> dict[str, float]:
    """Where a study does not agree with its source, and by what share; empty if it does.

    It agrees if its main periods (T1 and so on) and its base shears (Vx, Vy) are within 10% of the source's, and its
    largest drift in each direction (θx, θy) is within 15%. `rows` is the table `source_check`.
    """
    of = dict(list(rows.groupby("quantity")))
    periods, ratios, shears, drifts = (of.get(name, rows[:0]) for name in ("period", "mass_ratio", "shear", "drift"))
    main = {*periods["mode"][:MAIN_MODES], *ratios.loc[ratios["theirs"] >= MAIN_RATIO, "mode"]}
    judged = [
        ("T", periods[periods["mode"].isin(main)].astype({"mode": int}).set_index("mode"), TOLERANCE),
        ("V", shears.groupby("direction")[["ours", "theirs"]].first(), TOLERANCE),
        ("θ", drifts.groupby("direction")[["ours", "theirs"]].max(), DRIFT_TOLERANCE),
    ]
    return {
        f"{symbol}{which}": min(float(ours / max(theirs, 1e-12) - 1), 9.99)
        for symbol, table, tolerance in judged
        for which, ours, theirs in zip(table.index, table["ours"], table["theirs"], strict=True)
        if not abs(ours - theirs) <= tolerance * theirs + (LEAST_DRIFT if symbol == "θ" else 0.0)
    }


def _settings(building: Building, source: SourceModelKeys) -> Iterator[Note]:
    """Names each setting of the program's run that the study does not share, or shares in its own way."""
    if spectrum := source.spectrum:
        if spectrum.period_factor != 1:
            yield note("import_period_factor", factor=spectrum.period_factor)
        if spectrum.force_factor != 1:
            yield note("import_force_factor", factor=spectrum.force_factor)
        if spectrum.damping_ratio > INHERENT_DAMPING:
            yield note("import_total_damping", theirs=spectrum.damping_ratio, ours=building.damping_ratio)
    if source.accidental_eccentricity and eccentricities(building) == (0.0,):
        yield note("import_eccentricity", share=source.accidental_eccentricity)
    if source.case:
        yield note("import_case", case=source.case)
    if source.fitted_storeys:
        yield note("import_printed_twist", storeys=ranges(source.fitted_storeys))
    yield from (note(f"import_no_{each}") for each in source.left_out)
    yield from (note(f"import_{each}") for each in source.causes if each in ("several_towers", "assumed_twist"))


def _row(
    quantity: str,
    direction: str | None,
    mode: int | None,
    storey: int | None,
    ours: float,
    theirs: float,
    slack: float = 0.0,
) -> tuple:
    return quantity, direction, mode, storey, ours, theirs, abs(ours - theirs) <= TOLERANCE * theirs + slack


def _numbered(model: LinearModel, source: SourceModelKeys) -> Iterator[tuple[int, int, int]]:
    """Each of the source's modes: its place in the source's lists, its number, and our mode of the nearest period."""
    periods = np.array(source.periods or ())
    own = model.modes.periods[model.sway_modes]
    apart = np.log(np.divide.outer(periods, own)) ** 2
    paired = dict(enumerate(apart[:MAIN_MODES].argmin(axis=1))) | dict(zip(*linear_sum_assignment(apart), strict=True))
    for place, nearest in sorted(paired.items()):
        yield int(place), source.modes[place] if source.modes else int(place) + 1, int(model.sway_modes[nearest])


def _by_mode(model: LinearModel, source: SourceModelKeys) -> Iterator[tuple]:
    """Modes of one period can be mixed in any way, so their mass ratios are judged together."""
    ratios = model.modes.participations**2 / (source.counted_mass or model.floor_mass.sum())
    numbered = list(_numbered(model, source))
    periods = np.array(source.periods or ())
    for place, number, index in numbered:
        yield _row("period", None, number, None, model.modes.periods[index], periods[place])
        twins = [(other, own) for other, _, own in numbered if abs(periods[other] / periods[place] - 1) < 1e-3]
        for direction, ours, theirs in zip("xy", ratios, (source.mass_ratio_x, source.mass_ratio_y), strict=False):
            if theirs:
                both = sum(ours[own] for _, own in twins), sum(theirs[other] for other, _ in twins)
                agrees = max(both) < LEAST_RATIO or abs(both[0] - both[1]) <= TOLERANCE * both[1]
                yield "mass_ratio", direction, number, None, ours[index], theirs[place], agrees


def _by_storey(building: Spatial, model: LinearModel, source: SourceModelKeys) -> Iterator[tuple]:
    if not source.spectrum:
        return
    spectrum = Spectrum(**source.spectrum.model_dump())
    periods = model.modes.periods[model.sway_modes]
    vectors = model.modes.vectors[:, model.sway_modes]
    storeys = range(1, model.storeys + 1)

    def drifts(line: Line, amplitudes: Array) -> Array:
        by_mode = model.drift_at(Place(storey, line) for storey in storeys) @ vectors
        by_mode *= amplitudes * (periods / (2 * np.pi)) ** 2
        return cqc(by_mode, periods, spectrum.damping_ratio) / model.heights

    for axis, direction in enumerate(building.directions):
        amplitudes = model.modes.participations[axis, model.sway_modes] * spectrum.accelerations(periods)
        forces = model.floor_mass[:, None] * (model.sways[axis] @ vectors) * amplitudes
        edges = [drifts(edge, amplitudes) for edge in building.floors.edges if edge.direction == direction]
        results = {
            "shear": cqc(forces[::-1].cumsum(axis=0)[::-1], periods, spectrum.damping_ratio),
            "mean_drift": np.mean(edges, axis=0),
            "drift": np.max(edges, axis=0),
        }
        for quantity, ours in results.items():
            theirs = getattr(source, f"{quantity}_{direction}") or ()
            for index in range(max(building.basements, source.podium), len(theirs)):
                slack = 0.0 if quantity == "shear" else DRIFT_ROUNDING / model.heights[index]
                yield _row(quantity, direction, None, index + 1, ours[index], theirs[index], slack)


def _partings(rows: pd.DataFrame, source: SourceModelKeys, basements: int) -> Iterator[Note]:
    """The worst row of each quantity and direction that parts from the source, then the likely causes."""
    parted = rows[~rows["agrees"].astype(bool)]
    parted = parted.assign(apart=(parted["ours"] / parted["theirs"].clip(lower=1e-12) - 1).clip(upper=9.99))
    causes = []
    for (quantity, direction), group in parted.fillna({"direction": ""}).groupby(["quantity", "direction"], sort=False):
        worst = group.loc[group["apart"].abs().idxmax()]
        places = group["mode" if quantity in ("period", "mass_ratio") else "storey"].astype(int)
        where = {"where": int(places[worst.name]), "places": ranges(places.tolist())}
        yield note(f"import_parts_{quantity}", direction=str(direction).upper(), apart=worst["apart"], **where)
        kind = "drift" if "drift" in str(quantity) else str(quantity)
        known: list[str] = [cause for cause in source.causes if cause in CAUSES[kind]]
        if kind == "drift" and "massless_basements" in source.causes and basements + 1 in set(places):
            causes.append("massless_basements")
            places = places[places != basements + 1]
        means = parted[(parted["quantity"] == "mean_drift") & (parted["direction"] == direction)]
        if quantity == "drift" and set(places) - set(means["storey"]):
            causes.append("outline")
            places = places[places.isin(means["storey"])]
        causes += (known or ["flexible_floors" if kind == "drift" else "edited"]) * bool(len(places))
    yield from (note(f"import_cause_{cause}") for cause in dict.fromkeys(causes))


def _storey_drifts(building: Modal3dBuilding, source: SourceModelKeys, rows: pd.DataFrame) -> Iterator[Note]:
    """Names the storeys in which the storey model, before it yields, does not drift as the modes do."""
    assert building.yielding
    own = _by_storey(building, building.yielding.linear_model(leaning=source.p_delta), source)
    by_modes, by_springs = (
        table[table["quantity"] == "drift"].groupby("storey")["ours"].max()
        for table in (rows, pd.DataFrame(own, columns=COLUMNS))
    )
    apart = (by_springs / by_modes - 1)[by_modes > 0.2 * by_modes.max()]
    if len(apart := apart[apart.abs() > DRIFT_TOLERANCE]):
        worst = apart.abs().idxmax()
        yield note("import_storey_drifts", places=ranges(map(int, apart.index)), where=int(worst), apart=apart[worst])


def _storey_modes(building: Modal3dBuilding, model: LinearModel, source: SourceModelKeys) -> pd.DataFrame:
    """Each of the first modes, the storey model's most like it, and their modal assurance criterion."""
    assert building.yielding
    numbers = {index: number for _, number, index in _numbered(model, source)}
    first = model.sway_modes[:STOREY_MODES]
    other = building.yielding.linear_model(leaning=source.p_delta)
    weights = np.sqrt(building.inertia)
    shapes = (model.floor_motion @ model.modes.vectors[:, first]).T * weights
    others = (other.floor_motion @ other.modes.vectors).T * weights
    paired = pair_modes(shapes, others)
    return pd.DataFrame(
        {
            "mode": [numbers.get(index, index + 1) for index in first.tolist()],
            "period": model.modes.periods[first],
            "storey_model_period": other.modes.periods[paired],
            "likeness": (shapes * others[paired]).sum(axis=1) ** 2,
        }
    )
