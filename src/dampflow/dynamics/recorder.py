"""Reduces an engine's step-by-step output to a Response, a block at a time, so that memory stays flat."""

from collections.abc import Sequence

import numpy as np

from dampflow.devices.layouts import Device
from dampflow.dynamics.dissipation import Dissipation
from dampflow.dynamics.drift_lines import lines_of
from dampflow.dynamics.peaks import FIRST_FLOOR, RunningPeaks, take_peaks
from dampflow.dynamics.response import DEVICE_CHANNELS, ENERGIES, Failure, Response
from dampflow.dynamics.timeline import Timeline
from dampflow.structures.building import Building
from dampflow.structures.linear_model import LinearModel
from dampflow.units import Array

BLOCK_VALUES = 100_000
HISTORY_SPACING = 0.02
"""The histories' sampling (s), or a fortieth of the first period if that is less."""


class Recorder:
    """Takes one row for the end of each step.

    A row holds ENERGIES, the displacement from the ground of each floor's freedoms, their velocities, then
    DEVICE_CHANNELS for each device in turn. Accelerations are each step's mean, Δv/Δt: the trapezoidal
    rule makes the end values ring when a stiff damper sticks, and the mean is free of that.
    """

    def __init__(self, building: Building, devices: Sequence[Device], time: Timeline, linear: LinearModel) -> None:
        first_period = float(linear.modes.periods[0])
        storeys = len(building.heights)
        freedoms = storeys * building.freedoms
        self._building = building
        self._devices = devices
        self._time = time = time.along(len(building.directions))
        self._lines = lines_of(building)
        self._masses = np.array(building.masses, dtype=float)
        self.width = FIRST_FLOOR + 2 * freedoms + len(DEVICE_CHANNELS) * len(devices)
        self.block = max(16, BLOCK_VALUES // self.width)
        """A good number of rows to add at once."""
        self._steps = 0
        self._velocity, self._rest = np.zeros((2, freedoms))
        self._peaks = RunningPeaks(
            drift=np.zeros(self._lines.arms.shape),
            acceleration=np.zeros(self._lines.arms.shape),
            storey_shear=np.zeros((len(building.directions), storeys)),
            overturning_moment=np.zeros((len(building.directions), storeys)),
            devices=np.zeros(len(DEVICE_CHANNELS) * len(devices)),
            energy=np.zeros(2),
        )
        self._drift_velocity = np.zeros((storeys, building.freedoms))
        parted = linear.in_plan or linear.damping_periods  # the measures of added damping need the parts only then
        self._dissipation = Dissipation(linear, devices, time.step) if parted else None

        self._stride = max(1, int(min(HISTORY_SPACING, first_period / 40) / time.step + 1e-9))
        self._major = time.major
        self._roof = freedoms - building.freedoms + self._major
        plotted = _plotted(devices, building.directions[self._major])
        forces = [FIRST_FLOOR + 2 * freedoms + len(DEVICE_CHANNELS) * index for index in plotted.values()]
        self._columns = [FIRST_FLOOR + self._roof, *range(FIRST_FLOOR), *forces, *(force + 1 for force in forces)]
        self._names = ["time", "ground_acceleration", "roof_displacement", "roof_acceleration"]
        self._names += [f"{name}_energy" for name in ENERGIES]
        self._names += [f"{name}_{storey}" for name in ("force", "stroke") for storey in plotted]
        self._names += self._dissipation.names if self._dissipation else []
        self._history = [np.zeros((len(self._names), 1))]
        self._history[0][1] = time.ground[0, self._major]

    def add(self, rows: Array) -> None:
        """Take the next steps' rows."""
        if not len(rows):
            return
        time = self._time
        rows = np.ascontiguousarray(rows)
        ground = time.ground[self._steps : self._steps + len(rows) + 1]
        accelerations = np.empty((len(rows), len(self._velocity)))
        take_peaks(self._peaks, self._lines, self._masses, rows, ground, time.step, self._velocity, accelerations)
        steps = self._steps + 1 + np.arange(len(rows))
        self._steps += len(rows)

        # A Hann window over the free vibration leaves the position that the building oscillates about.
        phase = (steps - (len(time.ground) - 1 - time.free_steps)) / time.free_steps
        if phase[-1] > 0:
            floors = rows[phase > 0, FIRST_FLOOR : FIRST_FLOOR + len(self._rest)]
            self._rest += (1 - np.cos(2 * np.pi * phase[phase > 0])) @ floors / time.free_steps

        kept = slice(-int(steps[0]) % self._stride, None, self._stride)
        roof, *others = rows[kept].T[self._columns]
        shaking = ground[1:][kept, self._major]
        floors, velocities, channels = np.split(rows[:, FIRST_FLOOR:], [len(self._rest), 2 * len(self._rest)], axis=1)
        drifting = np.diff(velocities[kept].reshape(-1, *self._drift_velocity.shape), axis=1, prepend=0.0)
        self._drift_velocity = np.maximum(self._drift_velocity, np.abs(drifting).max(axis=0, initial=0.0))
        if self._dissipation:
            others += list(self._dissipation.follow(floors, channels, rows[:, ENERGIES.index("inherent")])[kept].T)
        self._history.append(
            np.array([steps[kept] * time.step, shaking, roof, accelerations[kept, self._roof], *others])
        )

    def finish(self, column_shear: Array, ductility: Array, hinge_rotation: Array, failure: Failure | None) -> Response:
        """The response. The arguments are the peaks that the engine tracked itself, as a Response holds them."""
        lines = self._lines
        found = self._peaks
        floors = self._rest.reshape(-1, lines.freedoms).T
        below = np.pad(floors[:, :-1], ((0, 0), (1, 0)))
        turned = lines.arms * floors[-1] - lines.foot_arms * below[-1]
        residual = np.abs((floors - below)[lines.sways] + turned).max(axis=0)
        line_drifts = found.drift * lines.per_height
        by_storey = self._worst([device.dampers.storey - 1 for device in self._devices], len(self._masses))
        groups = [device.group for device in self._devices]
        forces, strokes = found.devices.reshape(-1, len(DEVICE_CHANNELS)).T[:2]
        copies = np.zeros((max(groups, default=-1) + 1, len(groups)))
        copies[groups, range(len(groups))] = [device.copies for device in self._devices]
        supplied, gap = found.energy
        return Response(
            peaks={
                "drift_ratio": line_drifts.max(axis=0),
                "residual_drift_ratio": residual * lines.per_height * (np.nan if failure else 1.0),
                "floor_acceleration": found.acceleration.max(axis=0),
                "ductility": ductility.max(axis=1),
                "hinge_rotation": hinge_rotation,
                **by_storey,
            },
            column_shear=column_shear,
            base_shear=float(found.storey_shear[:, self._building.basements].max()),
            history=dict(zip(self._names, np.concatenate(self._history, axis=1), strict=True)),
            strong_motion=self._time.strong_motion,
            step=self._time.step,
            energy_error=float(gap / supplied) if supplied > 0 else 0.0,
            devices=self._worst(groups, len(copies)),
            line_drifts=line_drifts,
            failure=failure,
            storey_shear=found.storey_shear,
            member_ductility=ductility,
            overturning_moment=found.overturning_moment,
            drift_velocity=self._drift_velocity.T[: len(found.storey_shear)],
            summed_shear=column_shear.sum(axis=1),
            peak_work=copies @ (forces * strokes),
            summed_force=copies @ forces,
            followed=self._major,
        )

    def _worst(self, groups: list[int], count: int) -> dict[str, Array]:
        """Each channel's peak in each of `count` groups, given each device's."""
        worst = np.zeros((count, len(DEVICE_CHANNELS)))
        np.maximum.at(worst, np.array(groups, dtype=int), self._peaks.devices.reshape(-1, len(DEVICE_CHANNELS)))
        return dict(zip(DEVICE_CHANNELS, worst.T, strict=True))


def _plotted(devices: Sequence[Device], direction: str) -> dict[int, int]:
    """The device whose loop is kept for each storey (from 1): its first along this direction, or else its first."""
    chosen: dict[int, int] = {}
    for index, device in sorted(enumerate(devices), key=lambda each: each[1].dampers.line.direction != direction):
        chosen.setdefault(device.dampers.storey, index)
    return dict(sorted(chosen.items()))
