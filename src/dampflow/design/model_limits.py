"""Where a design's responses rest on what the model leaves out, or puts in that a real building has not."""

from collections.abc import Iterator

import numpy as np

from dampflow.design.cases import Runs
from dampflow.devices.layouts import Design
from dampflow.notes.note import Note, note
from dampflow.structures.building import Building
from dampflow.structures.strength import storey_strengths
from dampflow.wording import ranges

SLACK_STROKE = 0.002
"""m. The clearance of ordinary pins takes a good part of a stroke under this."""
SLACK_SHARE = 0.2
"""Of the force of a direction's dampers. Short strokes matter if their dampers give this much of it."""
INHERENT_SHARE = 0.5
"""Of a yielded storey's strength. Ordinary storeys stay under it, even at a ductility of 6."""


def limit_notes(building: Building, design: Design, runs: Runs) -> Iterator[Note]:
    """Each is given once, for the level at which it is worst, with the dampers as designed.

    The scheme is left as None, for the step that knows its name.
    """
    nominal = {case: each for case, each in runs.items() if case.properties == "nominal"}
    if short := min(_short_strokes(design, nominal), default=None):
        stroke, level, storeys = short
        found = {"storeys": ranges(storeys), "stroke": 1e3 * stroke, "limit": 1e3 * SLACK_STROKE}
        yield note("pin_slack", scheme=None, level=level, **found)
    share, level, storey = max(_inherent_forces(building, nominal), default=(0.0, "", 0))
    if share > INHERENT_SHARE:
        yield note("inherent_force", scheme=None, level=level, storey=storey, share=share)


def _short_strokes(design: Design, runs: Runs) -> Iterator[tuple[float, str, list[int]]]:
    """For each case in which they matter: the least mean peak stroke (m), the level, and the storeys."""
    for case, responses in runs.items():
        if not design or any(each.failure for each in responses):
            continue
        strokes = np.mean([each.devices["damper_stroke"] for each in responses], axis=0)
        forces = np.mean([each.devices["damper_force"] for each in responses], axis=0)
        forces *= [dampers.count * (dampers.line.direction == case.major) for dampers in design]
        short = np.flatnonzero((strokes < SLACK_STROKE) & (forces > 0))
        if forces[short].sum() > SLACK_SHARE * forces.sum():
            yield float(strokes[short].min()), case.level.name, [design[index].storey for index in short]


def _inherent_forces(building: Building, runs: Runs) -> Iterator[tuple[float, str, int]]:
    """For each storey that yields: a₁·k·v over its strength, at the level's statistic, with the level and storey."""
    for case, responses in runs.items():
        model = case.model(building)
        if not model.yields:
            continue
        linear = model.linear_model()
        along = model.directions.index(case.major)
        viscosity = linear.rayleigh[1] * linear.storey_stiffness[along]
        velocity = case.level.demand([each.drift_velocity[along] for each in responses])
        ductility = case.level.demand([each.peaks["ductility"] for each in responses])
        for (storey, direction), strength in storey_strengths(model).items():
            if direction == case.major and ductility[storey - 1] > 1:
                yield float(viscosity[storey - 1] * velocity[storey - 1] / strength), case.level.name, storey
