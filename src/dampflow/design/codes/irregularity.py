"""The irregularities of GB 50011, 3.4.3, judged under floor forces that grow with mass times height."""

from functools import lru_cache

import numpy as np

from dampflow.structures.building import Building, inelastic
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.places import Direction, Place
from dampflow.structures.strength import storey_strengths
from dampflow.units import Array

SOFT_OVER_NEXT = 0.7
SOFT_OVER_NEXT_THREE = 0.8
WEAK_OVER_NEXT = 0.8
MARKED_TWIST = 1.2
"""The larger drift of a storey's two edges, over their mean."""


def _pushed(building: Building, direction: Direction) -> tuple[LinearModel, Array, Array]:
    """The elastic model, the floors' forces along a direction (N), and the coordinates that they cause."""
    model = building.linear_model()
    above = np.where(np.arange(model.storeys) < building.basements, 0.0, model.heights)
    forces = model.floor_mass * np.cumsum(above)
    loads = forces @ model.sways[model.directions.index(direction)]
    return model, forces, np.linalg.solve(model.stiffness, loads)


@lru_cache(8)
def weak_storeys(building: Building, direction: Direction) -> frozenset[int]:
    """Those that are much softer or weaker than the storeys above them."""
    model, forces, motion = _pushed(building, direction)
    drifts = np.diff(model.sways[model.directions.index(direction)] @ motion, prepend=0.0)
    stiffness = np.cumsum(forces[::-1])[::-1] / np.maximum(np.abs(drifts), 1e-30)
    strengths = storey_strengths(inelastic(building))
    weak = set()
    for storey in range(building.basements + 1, model.storeys):
        above = stiffness[storey : storey + 3]
        least = max(SOFT_OVER_NEXT * above[0], SOFT_OVER_NEXT_THREE * above.mean() * (len(above) == 3))
        strength = strengths.get((storey, direction), np.inf)
        if stiffness[storey - 1] < least or strength < WEAK_OVER_NEXT * strengths.get((storey + 1, direction), 0.0):
            weak.add(storey)
    return frozenset(weak)


@lru_cache(8)
def has_marked_torsion(building: Building) -> bool:
    """Whether some storey above the ground twists markedly, under forces along either axis."""
    storeys = range(building.basements + 1, len(building.heights) + 1)
    for direction in building.directions if len(building.directions) > 1 else ():
        model, _, motion = _pushed(building, direction)
        edges = building.edges_along(direction)
        drifts = np.array([model.drift_at(Place(storey, edge) for storey in storeys) @ motion for edge in edges])
        if (np.abs(drifts).max(axis=0) > MARKED_TWIST * np.abs(drifts.mean(axis=0))).any():
            return True
    return False
