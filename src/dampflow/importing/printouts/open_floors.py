"""Floors whose twist the printed torques do not give.

The programs print the torque on a floor's rigid slab alone. An open floor, such as a crown of beams or a gallery round
an atrium, has most of its mass off that slab, so its torque over its inertia is far less than its twist.
"""

import numpy as np

from dampflow.importing.printouts.wzq import ROUNDING
from dampflow.units import Array

FIRST_MODES = 3
"""In these, the floors' twist grows up the height much as their sway does."""
LEAST_TWIST = 0.7
"""A floor is open if it seems to twist less than this share of what the floors below it do, for its sway."""
LEAST_TORQUE = 20 * ROUNDING
"""N·m. A smaller torque is too rounded to judge the floor above by."""


def open_floors(forces: Array, masses: Array) -> list[int]:
    """Their indices, given the forces (modes, floors, 3) on one stack of floors and their masses (floors, 3)."""
    sway, twist = _sizes(forces / masses)
    whole: list[int] = []
    found = []
    for floor in np.flatnonzero(sway).tolist():
        below = whole[-2:]
        legible = below and (twist * masses[:, 2])[below].min() > LEAST_TORQUE
        expected = (twist[below] / sway[below]).min() * sway[floor] if legible else 0.0
        if twist[floor] < LEAST_TWIST * expected and twist[floor] < twist[below[-1]]:
            found.append(floor)
        else:
            whole.append(floor)
    return found


def with_neighbours_twist(forces: Array, masses: Array, opened: list[int]) -> Array:
    """The forces, with the torques under which the open floors twist as their neighbours do.

    Between two whole floors, and above the last one, the twist grows in step with the sway of the first modes.
    """
    shapes = forces / masses
    sway, _ = _sizes(shapes)
    whole = np.setdiff1d(np.flatnonzero(sway), opened)
    filled = forces.copy()
    for floor in opened:
        above = min(int(np.searchsorted(whole, floor)), len(whole) - 1)
        upper = whole[above]
        lower_sway = sway[whole[above - 1]] if above else 0.0
        lower_twist = shapes[:, whole[above - 1], 2] if above else 0.0
        rise = sway[upper] - lower_sway
        share = (sway[floor] - lower_sway) / rise if rise > 0 else 1.0
        share = np.clip(share, 0.0, 1.0 + 2 * max(floor - upper, 0))
        filled[:, floor, 2] = masses[floor, 2] * (lower_twist + share * (shapes[:, upper, 2] - lower_twist))
    return filled


def _sizes(shapes: Array) -> tuple[Array, Array]:
    """How far each floor sways, and how far it twists, in the first modes together."""
    first = shapes[:FIRST_MODES]
    return np.linalg.norm(first[..., :2], axis=(0, 2)), np.linalg.norm(first[..., 2], axis=0)
