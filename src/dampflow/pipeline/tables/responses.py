"""A scheme's responses, laid out as long tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from dampflow.design.cases import Case, Runs
from dampflow.design.criteria import Standard
from dampflow.design.damping_measures import sway_of
from dampflow.design.outcomes import damper_energy_share
from dampflow.devices.layouts import Design
from dampflow.devices.toggle_curves import against_link, against_sway, over_proportions
from dampflow.dynamics.response import Response
from dampflow.pipeline.cache.job import Tables
from dampflow.pipeline.stored.level_records import Shaking
from dampflow.structures.places import Direction


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One table from several, of which some or all may be empty."""
    filled = [frame for frame in frames if len(frame)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()


def _orientation(case: Case, standard: Standard) -> dict[str, Any]:
    """The columns that tell a 3D building's cases apart."""
    return {"major": case.major, "eccentricity": case.eccentricity} if len(standard.periods) > 1 else {}


def _status(responses: Sequence[Response]) -> str:
    return next((response.failure.cause for response in responses if response.failure), "ok")


def per_record_tables(runs: Runs, shakings: Sequence[Shaking], standard: Standard) -> Tables:
    """responses, analyses and column_shear. The first and the last hold the worst of its orientations and signs."""
    names = {shaking.level.name: shaking.names for shaking in shakings}
    peaks = []
    analyses = []
    shears = []
    for level, properties in dict.fromkeys((case.level, case.properties) for case in runs):
        cases = [case for case in runs if (case.level, case.properties) == (level, properties)]
        for index, record in enumerate(names[level.name]):
            which = {"level": level.name, "properties": properties, "record": record}
            responses = [runs[case][index] for case in cases]
            if not cases[0].straight:
                peaks.append(pd.DataFrame(which | {"status": _status(responses)} | _worst_peaks(responses)))
            analyses += [
                which | _orientation(case, standard) | {"sign": sign} | _analysis(each, case, standard)
                for case, response in zip(cases, responses, strict=True)
                for sign, each in zip((1, -1), response.time_histories, strict=False)
            ]
        if properties == "nominal":
            shear = np.max([level.demand([each.column_shear for each in runs[case]]) for case in cases], axis=0)
            storey, line = np.indices(shear.shape).reshape(2, -1) + 1
            shears.append(pd.DataFrame({"level": level.name, "storey": storey, "line": line, "shear": shear.ravel()}))
    return {"responses": stack(peaks), "analyses": analyses, "column_shear": stack(shears)}


def _worst_peaks(responses: Sequence[Response]) -> dict[str, Any]:
    peaks = {name: np.max([response.peaks[name] for response in responses], axis=0) for name in responses[0].peaks}
    shear = np.max([response.column_shear for response in responses], axis=(0, 2))
    return {"storey": np.arange(len(shear)) + 1, **peaks, "column_shear": shear}


def _analysis(response: Response, case: Case, standard: Standard) -> dict[str, Any]:
    sway = sway_of(standard.building, case)
    failure = asdict(response.failure) if response.failure else {}
    return {
        "status": _status([response]),
        "failure_time": failure.get("time", np.nan),
        "failure_storey": failure.get("storey", np.nan),
        "solver": response.engine,
        "step": response.step,
        "energy_error": response.energy_error,
        "base_shear": response.base_shear,
        "damper_energy_share": damper_energy_share(response),
        "added_damping": sway.time_varying(response, standard.rules).added_damping,
        "energy_ratio": sway.energy_ratio(response, standard.rules).added_damping,
    }


def sample_tables(design: Design, runs: Runs, shakings: Sequence[Shaking], standard: Standard) -> Tables:
    """histories and loops of each level's sample record, and every record's damping_windows.

    In a 3D building the sample is run along the more flexible direction, which is the same for every scheme, or
    along X if its components are equally strong. The windows are those of the case that adds the least damping.
    """
    histories = []
    loops = []
    ratios = []
    for shaking in shakings:
        cases = [case for case in runs if case.level == shaking.level and case.properties == "nominal"]
        samples = {case: runs[case][shaking.names.index(shaking.sample)] for case in cases}
        followed = [case for case in cases if case.major == standard.building.directions[samples[case].followed]]
        sampled = max(followed or cases, key=lambda case: standard.periods[case.major])
        history = samples[sampled].history
        which = {"level": shaking.level.name, "record": shaking.sample} | _orientation(sampled, standard)
        own = {name: values for name, values in history.items() if not name.startswith(("force_", "stroke_"))}
        histories.append(pd.DataFrame(which | own))
        if design:
            loops.append(
                pd.DataFrame(which | _loop(design, history, standard.building.directions[samples[sampled].followed]))
            )
            ratios += _windows({case: runs[case] for case in cases}, shaking, standard)
    return {"histories": stack(histories), "loops": stack(loops), "damping_windows": stack(ratios)}


def _loop(design: Design, history: Mapping[str, Any], major: Direction) -> dict[str, Any]:
    """Of the dampers that a history follows, one a storey, the one with the largest force."""
    storeys = sorted({dampers.storey for dampers in design})
    storey = max(storeys, key=lambda each: np.abs(history[f"force_{each}"]).max())
    line = min((d.line for d in design if d.storey == storey), key=lambda line: line.direction != major)
    loop = {"time": history["time"], "stroke": history[f"stroke_{storey}"], "force": history[f"force_{storey}"]}
    return {"storey": storey, "place": line.name} | loop


def _windows(runs: Runs, shaking: Shaking, standard: Standard) -> list[pd.DataFrame]:
    level = shaking.level
    rules = standard.rules
    case = min(runs, key=lambda case: float(level.supply(standard.added_damping("time_varying", (), case, runs[case]))))
    sway = sway_of(standard.building, case)
    frames = []
    for record, response in zip(shaking.names, runs[case], strict=True):
        lesser = min(response.time_histories, key=lambda each: sway.time_varying(each, rules).added_damping)
        time, ratio = sway.windows(lesser, rules)
        which = {"level": level.name, "record": record} | _orientation(case, standard)
        frames.append(pd.DataFrame(which | {"time": time, "added_damping": ratio}))
    return frames


def toggle_study_tables(design: Design) -> Tables:
    """Paper B's geometry studies: link length for every place, the others for the largest sway limit."""
    toggles = {dampers.place: dampers.toggle for dampers in design if dampers.toggle}
    widest = sorted(toggles, key=lambda place: -toggles[place].sway_limit)[:1]
    return {
        name: [{"storey": at.storey, "place": at.line.name} | row for at in places for row in study(toggles[at])]
        for name, study, places in (
            ("toggle_sway", against_sway, widest),
            ("toggle_links", against_link, list(toggles)),
            ("toggle_contours", over_proportions, widest),
        )
    }
