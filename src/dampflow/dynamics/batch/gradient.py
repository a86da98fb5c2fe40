"""The gradient of any weighted sum of peaks and histories, to every damper's coefficient, support and sway limit.

It takes one run backwards, however many places and weights there are. The run forwards is repeated a stretch at a
time from stored states, so that memory grows only as the root of a record's length.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from dampflow.devices.layouts import Design, StoreyDampers, place
from dampflow.devices.toggle_design import best_toggle
from dampflow.dynamics.batch.devices import damper_constants
from dampflow.dynamics.batch.engine import BatchEngine, Pack, packs_of
from dampflow.dynamics.batch.formulas import roles
from dampflow.dynamics.batch.kernels import backwards, forwards
from dampflow.dynamics.response import DEVICE_CHANNELS, Response
from dampflow.dynamics.simd import LANES, aligned_zeros
from dampflow.records.ground_motion import GroundMotion, ground_motion
from dampflow.records.record import Record
from dampflow.structures.building import Building
from dampflow.units import Array

NUDGE = 1e-3
"""The relative change over which the laws' constants are differentiated. They are smooth, and in double precision."""


@dataclass(frozen=True, eq=False)
class Weights:
    """On one record's Response. Each has the shape of what it weighs."""

    line_drifts: Array | float = 0.0
    floor_acceleration: Array | float = 0.0
    devices: Mapping[str, Array] = field(default_factory=dict)
    history: Mapping[str, Array] = field(default_factory=dict)
    """On the roof's motion, the dampers' loops, and the energies that the dampers and the inherent damping take."""


@dataclass(frozen=True, eq=False)
class Gradient:
    """By place, to the logarithm of each parameter. It is zero where the support is rigid, or there is no toggle."""

    coefficient: Array
    brace_stiffness: Array
    sway_limit: Array
    """The toggle keeps the geometry that amplifies most."""


def _with_coefficient(dampers: StoreyDampers, factor: float) -> StoreyDampers:
    return replace(dampers, coefficient=dampers.coefficient * factor)


def _with_support(dampers: StoreyDampers, factor: float) -> StoreyDampers:
    return replace(dampers, brace_stiffness=dampers.brace_stiffness and dampers.brace_stiffness * factor)


def _with_sway_limit(dampers: StoreyDampers, factor: float) -> StoreyDampers:
    own = dampers.toggle
    return replace(dampers, toggle=own and best_toggle(own.kind, own.rise, own.reach, own.sway_limit * factor))


CHANGES: dict[str, Callable[[StoreyDampers, float], StoreyDampers]] = {
    "coefficient": _with_coefficient,
    "brace_stiffness": _with_support,
    "sway_limit": _with_sway_limit,
}
"""Each parameter of a `Gradient`, multiplied by a factor."""
_UNTRACED = ("time", "ground_acceleration", "input_energy", "kinetic_energy", "strain_energy")


class Sensitivity:
    """A design's responses to some records, kept so that gradients can follow.

    It raises UnsuitedError where the batch engine does not apply.
    """

    def __init__(
        self,
        building: Building,
        design: Design,
        records: Sequence[Record | GroundMotion],
        max_step: float | None = None,
    ) -> None:
        self._design = design
        self._engine = engine = BatchEngine(building, place(design), building.linear_model(), max_step)
        self._backwards = engine.model.program(backwards=True)
        self._runs: list[tuple[list[int], Pack, dict[int, np.ndarray]]] = []
        self.responses: list[Response | None] = [None] * len(records)
        """None for a record that the batch engine cannot vouch for. It can have no weights."""
        motions = [ground_motion(record) for record in records]
        for indices in packs_of(motions):
            pack = engine.pack([motions[index] for index in indices])
            checkpoints: dict[int, np.ndarray] = {}
            responses = engine.follow(pack, checkpoints, math.isqrt(max(pack.ends)))
            for index, response in zip(indices, responses, strict=True):
                self.responses[index] = response
            self._runs.append((indices, pack, checkpoints))

    def gradient(self, weights: Sequence[Weights | None]) -> Gradient:
        """Of the sum over the records, with one set of weights for each, or None."""
        if any(each and not response for each, response in zip(weights, self.responses, strict=True)):
            raise ValueError("a record that the batch engine handed over has no gradient")
        if any(name in _UNTRACED for each in weights if each for name in each.history):
            raise ValueError(f"these histories have no gradient: {', '.join(_UNTRACED)}")
        totals = np.zeros(self._engine.model.layout.blank + 2)
        for indices, pack, checkpoints in self._runs:
            if lanes := {lane: own for lane, index in enumerate(indices) if (own := weights[index])}:
                totals += self._run_backwards(pack, checkpoints, lanes)
        return Gradient(**{name: self._chained(change, totals) for name, change in CHANGES.items()})

    def _run_backwards(self, pack: Pack, checkpoints: dict[int, np.ndarray], lanes: dict[int, Weights]) -> Array:
        """The sum's sensitivity to each row at the start."""
        engine = self._engine
        stretches = [each for each in pairwise(checkpoints) if each[0] < max(pack.ends[lane] for lane in lanes)]
        tape = aligned_zeros(
            engine.program.tape_rows * max(stop - start for start, stop in stretches), LANES, np.float32
        )
        rows, adjoint = (aligned_zeros(len(checkpoints[0]), LANES, np.float32) for _ in range(2))
        watched, seeds = self._history_seeds(pack, lanes)
        for start, stop in reversed(stretches):
            for lane, weights in lanes.items():
                if pack.ends[lane] == stop:
                    adjoint[:, lane] = self._peak_seeds(checkpoints[stop][:, lane], weights)
            rows[:] = checkpoints[start]
            forwards(engine.program, rows, pack.inputs, start, stop, watched[:0], seeds, tape)
            backwards(self._backwards, adjoint, start, stop, watched, seeds, tape)
        return adjoint[:, list(lanes)].sum(axis=1, dtype=float)

    def _history_seeds(self, pack: Pack, lanes: dict[int, Weights]) -> tuple[np.ndarray, np.ndarray]:
        """(lanes, channels): the rows whose histories have weights; and (lanes, channels, samples): those weights."""
        model = self._engine.model
        shape = len(pack.ends), max(len(each.history) for each in lanes.values())
        watched = np.full(shape, model.layout.blank, np.uint32)
        seeds = np.zeros((*shape, max(pack.ends) // model.stride + 1), np.float32)
        for lane, weights in lanes.items():
            for channel, (name, values) in enumerate(weights.history.items()):
                watched[lane, channel] = self._engine.channels[pack.majors[lane]][name]
                seeds[lane, channel, : len(values)] = values
        return watched, seeds

    def _peak_seeds(self, state: np.ndarray, weights: Weights) -> Array:
        """A peak that is the worst of several passes its weight to that one."""
        engine = self._engine
        heights = engine.building.heights
        seeds = np.zeros(len(state))
        seeds[engine.model.drifts["peak"].reshape(-1, len(heights))] = np.divide(weights.line_drifts, heights)
        rows = engine.model.accelerations["peak"].reshape(-1, len(heights))
        seeds[rows[state[rows].argmax(axis=0), range(len(heights))]] = weights.floor_acceleration
        groups = np.array([device.group for device in engine.devices])
        members = groups == np.arange(len(self._design))[:, None]
        for name, values in weights.devices.items():
            rows = engine.device_rows[:, DEVICE_CHANNELS.index(name)]
            seeds[rows[np.where(members, state[rows], -1).argmax(axis=1)]] = values
        return seeds

    def _chained(self, change: Callable[[StoreyDampers, float], StoreyDampers], totals: Array) -> Array:
        """From the sensitivity to the laws' constants to that to one parameter of each place."""
        engine = self._engine
        model = engine.model
        nudged = [[change(each, math.exp(sign * NUDGE)) for sign in (1, -1)] for each in self._design]
        sensitivities = []
        for group in (model.braces, model.toggles):
            names = [name for name, role in roles(group.kind).items() if role == "parameter"]
            values = totals[np.column_stack([group[name] for name in names])].tolist()
            sensitivities += [dict(zip(names, each, strict=True)) for each in values]
        gradient = np.zeros(len(self._design))
        for device, give, own in zip(engine.dampers.devices, engine.stepping.own_give, sensitivities, strict=True):
            up, down = (
                damper_constants(replace(device, dampers=each), give, model.step, engine.dampers.in_frame)
                for each in nudged[device.group]
            )
            gradient[device.group] += sum(value * (up[name] - down[name]) for name, value in own.items()) / (2 * NUDGE)
        return gradient
