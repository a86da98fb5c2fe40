"""Joins a building's modes, dampers, springs and hinges into the stages of one step."""

from collections.abc import Sequence

import numpy as np

from dampflow.dynamics.batch.devices import Dampers, damper_constants
from dampflow.dynamics.batch.formulas import Element
from dampflow.dynamics.batch.kernels import Program
from dampflow.dynamics.batch.laws import dampers as damper_laws
from dampflow.dynamics.batch.laws import structure as linear_laws
from dampflow.dynamics.batch.laws.hinges import Hinge, flow_on, turn
from dampflow.dynamics.batch.laws.springs import Bilinear, Concrete, bilinear, concrete
from dampflow.dynamics.batch.laws.whole import Whole, add_parts, balance
from dampflow.dynamics.batch.layout import Elements, Layout, Stage
from dampflow.dynamics.batch.maps import Link
from dampflow.dynamics.batch.stepping import Stepping
from dampflow.dynamics.batch.structure import Parted, Structure
from dampflow.dynamics.batch.yielding import Forces, Hinges, column_shears, column_usages, spring_constants
from dampflow.dynamics.dissipation import parts_of
from dampflow.dynamics.drift_lines import lines_of
from dampflow.dynamics.summary import history_stride
from dampflow.structures.building import Building
from dampflow.structures.linear_model import LinearModel
from dampflow.units import Array

FAINT = 1e-5
"""What one force or hinge does to another far away is dropped if it is under this share of what the nearest does."""


def _thinned(matrix: Array) -> Array:
    sizes = np.abs(matrix)
    return np.where(sizes > FAINT * sizes.max(axis=1, initial=0.0, keepdims=True), matrix, 0.0)


def _joined(groups: Sequence[Elements], name: str) -> np.ndarray:
    return np.concatenate([each[name] for each in groups])


class Model:
    """Its public attributes are the elements, whose rows the engine reads."""

    def __init__(
        self,
        building: Building,
        linear: LinearModel,
        structure: Structure,
        hinges: Hinges,
        dampers: Dampers,
        stepping: Stepping,
    ) -> None:
        self.step = stepping.step
        self.stride = history_stride(float(linear.modes.periods[0]), self.step)
        self.layout = Layout()
        self._structure = structure
        self.hinge_places = hinges
        self._lag = structure.rayleigh[1] / self.step
        # The maps, in the order in which a step applies them.
        self._from_floors: list[Link] = []
        self._from_guesses: list[Link] = []  # to the dampers, and to the springs
        self._from_forces: list[Link] = []
        self._from_turns: list[Link] = []
        self._readings: list[Stage] = []

        settings = {"step": self.step, "rate": 1 / self.step, "lag": self._lag, "memory": stepping.memory}
        self.whole = self.layout.add(Whole, 1, settings | {"stride": self.stride})
        self._add_floors(building, linear, stepping)
        self._add_ports(dampers, stepping, building.freedoms)
        self._add_hinges(dampers, stepping)
        self._add_floor_readings(building)
        shears, self.shear_places = column_shears(structure, self.hinge_places)
        self.shears = self._add_forces(shears, resting=False)
        self.usages = self._add_forces(column_usages(building, structure, self.hinge_places), resting=True)
        self._link(self.toggles["damped_sway"], dampers.sways)
        self.lifts = self._add_forces(
            Forces(dampers.lifts, np.zeros((len(dampers.lifts.whole), self.hinges.count))), False
        )
        self._stages = self._ordered(linear, stepping.sweeps)

    def program(self, backwards: bool = False) -> Program:
        return self.layout.program(self._stages, self._from_turns, self.stride, backwards)

    def _ordered(self, linear: LinearModel, sweeps: int) -> list[Stage]:
        shapes = self._structure.modes.shapes
        coupling = Stage(links=self._from_guesses[:1])
        sweep = [coupling, Stage(damper_laws.try_brace, self.braces), Stage(damper_laws.try_toggle, self.toggles)]
        stages = [
            Stage(links=self._from_floors),
            Stage(flow_on, self.hinges),
            *sweep * (sweeps - 1),
            Stage(links=self._from_guesses),
            Stage(damper_laws.settle_brace, self.braces),
            Stage(damper_laws.settle_toggle, self.toggles),
            Stage(bilinear, self.springs[0]),
            Stage(concrete, self.springs[1]),
            Stage(links=self._from_forces),
            Stage(turn, self.hinges),
            Stage(damper_laws.read_toggle, self.toggles),
            *self._readings,
            Stage(links=[Link(self._modes["load"], shapes.T, self.floors["load"])]),
            Stage(linear_laws.swing, self._modes),
            Stage(links=[Link(self.floors["next_move"], shapes, self._modes["move"])]),
            Stage(linear_laws.follow, self.floors),
            Stage(balance, self.whole),
        ]
        if linear.in_plan:
            damping = Link(self.floors["damping_force"], linear.floor_damping, self.floors["velocity"])
            stages.append(Stage(links=[damping], sampled=True))
        if parts_of(linear):
            stages.append(Stage(linear_laws.part_damping, self.floors, sampled=True))
            stages.append(Stage(add_parts, self.whole, sampled=True))
        return stages

    def _add_floors(self, building: Building, linear: LinearModel, stepping: Stepping) -> None:
        modes = self._structure.modes
        loss, gain = stepping.loss, stepping.gain
        share_x, share_y, *_ = (*modes.shares, 0.0)
        fields = {"stiffness": modes.squares, "loss": loss, "gain": gain, "share_x": share_x, "share_y": share_y}
        fields |= {"inertia": (1 - loss / 2) / gain, "drag": loss / gain}
        self._modes = self.layout.add(linear_laws.Mode, len(gain), fields)
        self.own_floors = len(linear.floor_inertia)
        """How many of `floors` are the freedoms of whole floors."""
        further = (0, len(modes.shapes) - self.own_floors)
        ways = np.pad(np.arange(self.own_floors) % building.freedoms, further, constant_values=-1)
        fields = {"along_x": ways == 0, "along_y": ways == 1, "position": self._structure.resting_floors}
        fields |= {"mass_drag": linear.rayleigh[0] * np.pad(linear.floor_inertia, further)}
        self.floors = self.layout.add(linear_laws.Floor, len(ways), fields)

    def _add_dampers(self, kind: type[Element], fields: list[dict[str, float]]) -> Elements:
        names = fields[0] if fields else ()
        return self.layout.add(kind, len(fields), {name: [each[name] for each in fields] for name in names})

    def _add_ports(self, dampers: Dampers, stepping: Stepping, freedoms: int) -> None:
        structure = self._structure
        gives = zip(dampers.devices, stepping.own_give.tolist(), strict=True)
        fields = [damper_constants(device, give, self.step, dampers.in_frame) for device, give in gives]
        self.braces = self._add_dampers(damper_laws.Brace, fields[: dampers.braces])
        self.toggles = self._add_dampers(damper_laws.Toggle, fields[dampers.braces :])

        springs = structure.assembly.springs
        self.springs = []
        self.spring_indices: list[int] = []
        """The position of each of `springs` in the assembly."""
        for kind in (Bilinear, Concrete):
            yielding = (at for at, each in enumerate(springs) if np.isfinite(each.law.strength) and not each.turns)
            own = [at for at in yielding if bool(springs[at].law.crack_force) == (kind is Concrete)]
            constants = spring_constants([springs[at].law for at in own], kind is Concrete)
            along_x = structure.spring_rows[own, : self.own_floors : freedoms].any(axis=1)
            self.springs.append(self.layout.add(kind, len(own), {**constants, "copies": 1, "along_x": along_x}))
            self.spring_indices += own

        rows = structure.part(structure.spring_rows[self.spring_indices])
        self._ports = Parted(*(np.concatenate(each) for each in zip(dampers.rows, rows, strict=True)))
        self._copies = np.append(dampers.copies, np.ones(len(self.spring_indices)))
        groups = [self.braces, self.toggles, *self.springs]
        self._changes = _joined(groups, "change")
        on_floors = self._on_floors(self._ports)
        self._from_floors.append(Link(_joined(groups, "move"), on_floors, self.floors["move"]))
        self._from_forces.append(Link(self.floors["load"], on_floors.T * self._copies, self._changes))
        coupling = _thinned(structure.flexibility(self._ports, self._ports)) * self._copies
        own_give = np.diag(np.append(stepping.own_give, np.zeros(len(self.spring_indices))))
        slack = own_give - (1 - stepping.memory) * coupling
        for some, part in zip((groups[:2], groups[2:]), np.split(slack, [len(dampers.copies)]), strict=True):
            self._from_guesses.append(Link(_joined(some, "slack"), part, _joined(groups, "guess")))

    def _add_hinges(self, dampers: Dampers, stepping: Stepping) -> None:
        structure = self._structure
        hinges = self.hinge_places
        rows = hinges.moments.rows
        relief = hinges.moments.relief
        lead = self._lag * (hinges.viscous == 0)
        restraint = (1 + lead) * (relief - structure.flexibility(rows, rows)).diagonal() + hinges.hardening
        # Stuck dampers resist a turn too, but a step late. Reckoning with them keeps the two from chattering.
        turned = structure.flexibility(dampers.rows, rows)
        stuck = dampers.copies * stepping.stiffest
        restraint += (1 + lead) * (1 - stepping.memory) * (stuck @ turned**2)
        stiffness = restraint + self._lag * hinges.viscous
        fields = {"strength": hinges.strength, "hardening": hinges.hardening, "per_yield": hinges.per_yield}
        fields |= {"restraint": restraint, "lead": lead, "flexibility": 1 / stiffness}
        fields |= {"drag": self._lag * np.where(hinges.viscous > 0, hinges.viscous, -hinges.hardening)}
        fields |= {"moment": hinges.resting(hinges.moments) + hinges.fixed_ends, "axial": hinges.resting(hinges.axials)}
        fields |= {"rotation": hinges.settled}
        self.hinges = self.layout.add(Hinge, len(stiffness), fields)
        self._link(self.hinges["moment"], rows, relief)
        self._link(self.hinges["axial"], hinges.axials.rows)
        turns = self.hinges["turn"]
        unloading = -self._on_floors(rows).T
        self._from_turns += [Link(self.floors[name], unloading, turns) for name in ("load", "relief")]
        self._from_turns.append(Link(_joined([self.braces, self.toggles], "turned"), _thinned(turned), turns))

    def _on_floors(self, rows: Parted) -> Array:
        """Without the terms that are as faint beside their whole row, when every mode holds the same energy."""
        modes = self._structure.modes
        motions = modes.shapes / np.sqrt(modes.squares)
        terms = np.abs(rows.floors) * np.linalg.norm(motions, axis=1)
        return np.where(terms > FAINT * np.linalg.norm(rows.floors @ motions, axis=1, keepdims=True), rows.floors, 0.0)

    def _link(self, targets: np.ndarray, rows: Parted, relief: Array | float = 0.0) -> None:
        """Make these fields follow some rows on the equations."""
        structure = self._structure
        self._from_floors.append(Link(targets, self._on_floors(rows), self.floors["damped_move"]))
        pushed = -structure.flexibility(rows, self._ports) * self._copies
        self._from_forces.append(Link(targets, _thinned(pushed), self._changes))
        turned = structure.flexibility(rows, self.hinge_places.moments.rows) - relief
        self._from_turns.append(Link(targets, _thinned(turned), self.hinges["turn"]))

    def _add_forces(self, forces: Forces, resting: bool) -> Elements:
        start = self.hinge_places.resting(forces) * resting
        gauges = self.layout.add(linear_laws.Force, len(start), {"value": start, "elastic": start})
        self._link(gauges["value"], forces.rows, forces.relief)
        self._readings.append(Stage(linear_laws.read_force, gauges))
        return gauges

    def _add_sensors(self, matrix: Array, source: str) -> Elements:
        rows = matrix.reshape(-1, self.floors.count)
        sensors = self.layout.add(linear_laws.Sensor, len(rows), {})
        self._from_floors.append(Link(sensors["value"], rows, self.floors[source]))
        self._readings.append(Stage(linear_laws.read_sensor, sensors))
        return sensors

    def _add_floor_readings(self, building: Building) -> None:
        lines = lines_of(building)
        storeys = len(building.heights)
        floors = np.eye(self.own_floors, self.floors.count).reshape(storeys, building.freedoms, -1).swapaxes(0, 1)
        below = np.pad(floors[:, :-1], ((0, 0), (1, 0), (0, 0)))
        tops = floors[lines.sways] + lines.arms[..., None] * floors[-1]
        drifts = (tops - below[lines.sways] - lines.foot_arms[..., None] * below[-1]).reshape(-1, self.floors.count)
        self.drifts = self.layout.add(
            linear_laws.Gauge, len(drifts), {"value": drifts @ self._structure.resting_floors}
        )
        self._from_floors.append(Link(self.drifts["value"], drifts, self.floors["move"]))
        self._readings.append(Stage(linear_laws.read_gauge, self.drifts))

        directions = len(building.directions)
        above = np.triu(np.ones((storeys, storeys)))
        shears = above * building.masses @ floors[:directions]
        self.accelerations = self._add_sensors(tops, "sharp_acceleration")
        self.storey_shears = self._add_sensors(shears, "sharp_acceleration")
        self.moments = self._add_sensors(above * building.heights @ shears, "sharp_acceleration")
        self.drift_velocities = self._add_sensors((floors - below)[:directions], "velocity")
