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
        self._inherent = 0.0
        self._totals = np.zeros(len(self.names))

    def follow(self, floors: Array, channels: Array, inherent: Array) -> Array:
        """(steps, names): the totals (J) after the next steps.

        Each step gives the floors' displacements, the DEVICE_CHANNELS, and the whole inherent energy so far.
        """
        moves = np.diff(np.vstack([self._floors, floors]), axis=0)
        self._floors = floors[-1].copy()
        gains = [moves**2 @ self._drag]
        if self._damping is not None:
            gains += self._by_direction(moves @ self._damping * moves, channels, inherent)
        totals = self._totals + np.cumsum(np.hstack(gains), axis=0)
        self._totals = totals[-1]
        return totals

    def _by_direction(self, by_freedom: Array, channels: Array, inherent: Array) -> list[Array]:
        """Each step's inherent and dampers' energy by direction. `by_freedom` is the floors' share of the first.

        In a building that bends, the dampers also strain it in ways that the floors' motion does not show. That rest
        of the inherent energy goes by the square of the change in each direction's forces.
        """
        forces = np.vstack([self._forces, channels[:, 0 :: len(DEVICE_CHANNELS)]])
        strokes = np.vstack([self._strokes, channels[:, 1 :: len(DEVICE_CHANNELS)]])
        rest = np.diff(inherent, prepend=self._inherent) - by_freedom.sum(axis=1)
        self._forces = forces[-1]
        self._strokes = strokes[-1]
        self._inherent = float(inherent[-1])
        straining = np.diff(forces, axis=0) ** 2 @ self._copies**2
        shares = straining / np.maximum(straining.sum(axis=1, keepdims=True), 1e-300)
        in_dampers = ((forces[1:] + forces[:-1]) * np.diff(strokes, axis=0)) @ self._copies / 2
        return [by_freedom @ self._counted + rest[:, None] * shares, in_dampers]
