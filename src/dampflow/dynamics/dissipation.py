"""Parts the energy that a building dissipates: between X and Y, and between the two terms of its inherent damping."""

from collections.abc import Sequence

import numpy as np

from dampflow.devices.layouts import Device
from dampflow.dynamics.response import DEVICE_CHANNELS
from dampflow.structures.linear_model import LinearModel
from dampflow.units import Array


def parts_of(linear: LinearModel) -> list[str]:
    """The histories of the parts that the measures of added damping need for this building."""
    if linear.in_plan:
        return [f"{name}_energy_{way}" for name in ("mass_damping", "inherent", "dampers") for way in linear.directions]
    return ["mass_damping_energy"] if linear.damping_periods else []


class Dissipation:
    """`mass_damping_energy` is what the term a₀M dissipates. A 3D building has it for each direction, with the whole
    `inherent_energy` and the `dampers_energy`.

    A direction has the work of the dampers along it, and that of the inherent damping in its sway. Twist works the
    dampers of both directions, so its inherent damping counts for both.
    """

    def __init__(self, linear: LinearModel, devices: Sequence[Device], step: float) -> None:
        """`step` is in s."""
        directions = linear.directions
        self.names = parts_of(linear)
        self._counted = np.ones((linear.storeys, 1))
        self._damping = linear.floor_damping / step if linear.in_plan else None
        if linear.in_plan:
            self._counted = np.tile([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]], (linear.storeys, 1))
        self._drag = linear.rayleigh[0] / step * linear.floor_inertia[:, None] * self._counted
        along = [device.copies * (device.dampers.line.direction == each) for device in devices for each in directions]
        self._copies = np.reshape(along, (len(devices), len(directions))).astype(float)
        self._floors = np.zeros(len(self._counted))
        self._forces = np.zeros(len(devices))
        self._strokes = np.zeros(len(devices))
        self._totals = np.zeros(len(self.names))

    def follow(self, floors: Array, channels: Array) -> Array:
        """(steps, names): the totals (J) after the next steps, from the floors' displacements and DEVICE_CHANNELS."""
        moves = np.diff(np.vstack([self._floors, floors]), axis=0)
        self._floors = floors[-1].copy()
        gains = [moves**2 @ self._drag]
        if self._damping is not None:
            gains += [(moves @ self._damping * moves) @ self._counted, self._in_dampers(channels)]
        totals = self._totals + np.cumsum(np.hstack(gains), axis=0)
        self._totals = totals[-1]
        return totals

    def _in_dampers(self, channels: Array) -> Array:
        forces = np.vstack([self._forces, channels[:, 0 :: len(DEVICE_CHANNELS)]])
        strokes = np.vstack([self._strokes, channels[:, 1 :: len(DEVICE_CHANNELS)]])
        self._forces = forces[-1]
        self._strokes = strokes[-1]
        return ((forces[1:] + forces[:-1]) * np.diff(strokes, axis=0)) @ self._copies / 2
