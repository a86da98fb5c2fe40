"""Names the storey of a building that cannot stand under its own weight."""

import numpy as np

from dampflow.structures.building import Building
from dampflow.structures.frame import Frame
from dampflow.structures.linear_model import LinearModel


def least_stable_storey(model: LinearModel, building: Building | None = None) -> int:
    """The storey (from 1) whose column is furthest over π²EI/L², or else the one that P-delta softens most."""
    if isinstance(building, Frame):
        ratios = (building.column_loads / building.euler_loads).max(axis=1)
        if ratios.max() > 1:
            return int(np.argmax(ratios)) + 1
    return int(np.argmax(model.static_drifts)) + 1


def overloaded_storey(building: Building) -> int:
    """The lowest storey (from 1) with a beam that cannot carry its floor; 0 if there is none."""
    beams = building.overloaded_beams() if isinstance(building, Frame) else []
    return beams[0][0] if beams else 0
