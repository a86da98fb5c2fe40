"""A scheme's added damping and storey forces along each direction, record by record, with the dampers as designed."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dampflow.design.cases import Runs
from dampflow.design.criteria import Standard
from dampflow.design.damping_measures import MEASURES, sway_of
from dampflow.devices.layouts import Design
from dampflow.pipeline.cache.job import Tables
from dampflow.pipeline.stored.level_records import Shaking
from dampflow.pipeline.tables.responses import stack


def direction_tables(design: Design, runs: Runs, shakings: Sequence[Shaking], standard: Standard) -> Tables:
    """direction_damping and storey_forces. A direction's values are those with the major component along it."""
    damping: list[dict[str, Any]] = []
    forces = []
    for shaking in shakings:
        for along, direction in enumerate(standard.building.directions):
            wanted = (shaking.level, "nominal", direction)
            own = {case: each for case, each in runs.items() if (case.level, case.properties, case.major) == wanted}
            which = {"level": shaking.level.name, "direction": direction}
            if design:
                damping += [which | row for row in _damping_rows(design, own, shaking, standard)]
            for index, record in enumerate(shaking.names):
                shear = np.max([each[index].storey_shear[along] for each in own.values()], axis=0)
                moment = np.max([each[index].overturning_moment[along] for each in own.values()], axis=0)
                peaks = {"storey": np.arange(len(shear)) + 1, "shear": shear, "overturning_moment": moment}
                forces.append(pd.DataFrame(which | {"record": record} | peaks))
    return {"direction_damping": damping, "storey_forces": stack(forces)}


def _damping_rows(design: Design, runs: Runs, shaking: Shaking, standard: Standard) -> Iterator[dict[str, Any]]:
    """Each measure in the eccentricity that makes its statistic least."""
    for measure in MEASURES:
        ratios = {case: standard.added_damping(measure, design, case, each) for case, each in runs.items()}
        case = min(ratios, key=lambda case: float(shaking.level.supply(ratios[case])))
        sway = sway_of(standard.building, case)
        for record, response in zip(shaking.names, runs[case], strict=True):
            found = sway.measured(measure, design, response, standard.rules)
            yield {"record": record, "measure": measure} | found._asdict()
