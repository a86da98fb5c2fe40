"""The added damping of one time history, by each measure that a study may be checked with."""

import math

import numpy as np

from dampflow.design.added_damping import design_value, energy_ratio
from dampflow.design.targets import Measure, Rules
from dampflow.devices.layouts import Design
from dampflow.devices.viscous import cycle_factor
from dampflow.dynamics.response import Response
from dampflow.structures.building import Building
from dampflow.structures.frame import Frame
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.places import Direction
from dampflow.structures.shear3d import Shear3dBuilding

MEASURES: tuple[Measure, ...] = ("time_varying", "energy_ratio", "code")
SOURCES = {
    "time_varying": "time-varying",
    "energy_ratio": "energy ratio",
    "code": "ΣW_c/(4πW_s)",
    "least": "least measure",
}


def added_damping(
    measure: Measure, model: Building, design: Design, response: Response, first_period: float, rules: Rules
) -> float:
    """`model` is the building as it was analysed, and `first_period` (s) that along the major component."""
    if measure == "time_varying":
        return design_value(response, model.damping_ratio, first_period, rules)
    if measure == "energy_ratio":
        return energy_ratio(response, model.damping_ratio)
    if measure == "code":
        return code_ratio(model, design, response)
    return min(added_damping(each, model, design, response, first_period, rules) for each in MEASURES)


def code_ratio(model: Building, design: Design, response: Response) -> float:
    """ΣW_c/(4πW_s): what the dampers dissipate in one cycle at their peaks, against the structure's strain energy."""
    cycles = [dampers.count * cycle_factor(dampers.exponent) for dampers in design]
    dissipated = float(np.sum(cycles * response.devices["damper_force"] * response.devices["damper_stroke"]))
    stored = strain_energy(model, response)
    return dissipated / (4 * math.pi * stored) if stored > 0 else 0.0


def strain_energy(model: Building, response: Response) -> float:
    """W_s = ½ΣFᵢuᵢ over the floors, J, summed as each storey's peak shear times its peak drift.

    The shear is the structure's own. The dampers' force is left out, since it vanishes at the peak of the drift.
    """
    drifts = response.line_drifts * model.heights
    if isinstance(model, Shear3dBuilding):
        work = sum(
            response.column_shear[storey, column] * _drift_at(model, drifts[:, storey], frame.direction, at)
            for column, frame in enumerate(model.frames)
            for storey, at in enumerate(frame.at)
        )
    elif isinstance(model, Modal3dBuilding):
        work = sum(
            response.column_shear[storey, column] * _drift_at(model, drifts[:, storey], direction, centre[1 - column])
            for column, direction in enumerate(model.directions)
            for storey, centre in enumerate(model.floors.mass_centres)
        )
    elif isinstance(model, Frame):
        # A toggle pushes on its column, whose peak shear then overstates its share of the storey's.
        work = np.minimum(response.column_shear.sum(axis=1), response.storey_shear[0]) @ drifts[0]
    else:
        work = response.column_shear[:, 0] @ drifts[0]
    return float(work) / 2


def _drift_at(model: Building, drifts: np.ndarray, direction: Direction, at: float) -> float:
    """Between those of the nearest lines on which drifts are measured."""
    along = sorted(
        (line.at, drift) for line, drift in zip(model.drift_lines, drifts, strict=True) if line.direction == direction
    )
    return float(np.interp(at, *np.transpose(along)))
