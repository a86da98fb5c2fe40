"""A planar steel moment frame."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import ClassVar, Literal

import numpy as np

from dampflow.structures.assembly import Anchors, Assembly, assemble_frame
from dampflow.structures.banded import BandedMatrix
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.mesh import FIXED, SNAP, Connection, Element, Leaning, Mesh, Slab
from dampflow.structures.places import Planar
from dampflow.structures.sections import Section
from dampflow.units import Array, G

FIBRE_ELEMENTS = 4
"""Displacement-based elements in one fibre member."""
RIGID_SLAB = 1000.0
"""A rigid floor's stiffness in a bay, over the largest EA/L of its beams."""


@dataclass(frozen=True)
class Connections:
    """Semi-rigid beam ends: stiffness in N·m/rad, yield moment in N·m (None: elastic), kinematic hardening."""

    stiffness: float
    yield_moment: float | None = None
    hardening: float = 0.0


@dataclass(frozen=True)
class LeaningColumn:
    """A pin-ended column beside the frame. It stands for the columns that carry weight but resist no sway."""

    shares: tuple[float, ...]
    """The part of each floor's weight that it takes off the frame's joints."""
    extra_weights: tuple[float, ...]
    """What it carries at each floor beyond the weight of the floor's mass, N."""


@dataclass(frozen=True)
class Frame(Planar):
    """Centre-line members with no shear strain. A floor's joints share its horizontal mass and its weight."""

    kind: ClassVar[str] = "frame"

    heights: tuple[float, ...]
    """m, from the ground up."""
    masses: tuple[float, ...]
    """kg."""
    bays: tuple[float, ...]
    """Widths from the left, m."""
    columns: tuple[tuple[Section, ...], ...]
    """By storey and column line."""
    beams: tuple[tuple[Section, ...], ...]
    """By storey and bay."""
    elastic_modulus: float
    """Pa."""
    damping_ratio: float
    plasticity: Literal["none", "hinge", "fibre"] = "none"
    hardening: float = 0.01
    """Of the steel (fibre), or of a member in double curvature (hinge): post-yield over initial stiffness."""
    gravity: bool = False
    """Whether floor weights act, with P-delta on the columns."""
    pinned_base: bool = False
    connections: Connections | None = None
    basements: int = 0
    """How many of the lowest storeys are below ground. The floor on top of each is held sideways."""
    pins: tuple[tuple[int, int, int], ...] = ()
    """The beam ends that carry no moment: storey and bay, both from 0, then 0 for the left end or 1 for the right."""
    leaning_column: LeaningColumn | None = None
    damping_periods: tuple[float, float] | None = None
    """Where the Rayleigh damping equals `damping_ratio`, s; None for sway modes 1 and 2."""
    rigid_floors: bool = False
    """Whether a slab makes each floor's joints sway together. Otherwise only the beams join them."""

    @property
    def yields(self) -> bool:
        return self.plasticity != "none" or bool(self.connections and self.connections.yield_moment)

    def elastic(self) -> "Frame":
        """The same frame with no yielding and no P-delta."""
        joints = self.connections and Connections(self.connections.stiffness)
        return replace(self, plasticity="none", hardening=0.0, gravity=False, connections=joints)

    def assemble(self, anchors: Iterable[Anchors] = ()) -> Assembly:
        """With a node at each point where a device is pinned."""
        mesh = self.mesh(point for points in anchors for point in points(self))
        return assemble_frame(self, mesh, sway_dofs(mesh))

    @property
    def lines(self) -> Array:
        """x of each column line, m."""
        return np.cumsum([0.0, *self.bays])

    @property
    def levels(self) -> Array:
        """y of the ground and of each floor, m."""
        return np.cumsum([0.0, *self.heights])

    @property
    def joint_weights(self) -> Array:
        """The weight that each floor's joints share, N."""
        leaning = np.array(self.leaning_column.shares) if self.leaning_column else 0.0
        return (1 - leaning) * np.array(self.masses) * G * self.gravity

    @property
    def leaning_weights(self) -> Array:
        """The weight that the leaning column takes on at each floor, N."""
        if not (self.leaning_column and self.gravity):
            return np.zeros(len(self.masses))
        return np.array(self.masses) * G - self.joint_weights + self.leaning_column.extra_weights

    def sway_stiffness(self, element: Element) -> float:
        """6EI/L of the element's whole member, N·m/rad."""
        return 6 * self.elastic_modulus * element.section.inertia / element.member_length

    def hinge_stiffness(self, element: Element) -> float:
        """The moment that a hinge gains for each radian of plastic rotation, N·m/rad."""
        return self.hardening / (1 - self.hardening) * self.sway_stiffness(element)

    def mesh(self, attachments: Iterable[tuple[float, float]] = (), *, subdivide: bool = True) -> Mesh:
        """The mesh, with a node at each (x, y) of `attachments`. `subdivide` splits fibre members further."""
        mesh = Mesh()
        points = list(attachments)
        pins = set(self.pins)
        pieces = FIBRE_ELEMENTS if subdivide and self.plasticity == "fibre" else 1
        base = (FIXED, FIXED, None if self.pinned_base else FIXED)
        lines = self.lines.tolist()
        levels = self.levels.tolist()
        leaning_loads = np.cumsum(self.leaning_weights[::-1])[::-1].tolist()
        mesh.joints = [[mesh.add_node(x, 0.0, base) for x in lines]]
        for storey, y in enumerate(levels[1:]):
            held = storey < self.basements
            below = mesh.joints[-1]
            above = [mesh.add_node(x, y, (FIXED if held else None, None, None)) for x in lines]
            mesh.joints.append(above)
            near = [point for point in points if levels[storey] <= point[1] <= y + SNAP]
            for line, section in enumerate(self.columns[storey]):
                mesh.add_member(below[line], above[line], section, storey, line, near, pieces)
            for bay, section in enumerate(self.beams[storey]):
                pinned = ((storey, bay, 0) in pins, (storey, bay, 1) in pins)
                left, right = (self._beam_end(mesh, above[bay + end], storey, pinned[end]) for end in (0, 1))
                mesh.add_member(left, right, section, storey, None, near, pieces, pinned)
            if leaning_loads[storey] and not held:
                softening = -leaning_loads[storey] / self.heights[storey]
                mesh.leaning.append(Leaning(below[-1], above[-1], storey, softening))
            if self.rigid_floors and not held:
                beams = zip(self.beams[storey], self.bays, strict=True)
                slab = RIGID_SLAB * self.elastic_modulus * max(beam.area / width for beam, width in beams)
                mesh.slabs += [Slab(left, right, storey, slab) for left, right in pairwise(above)]
            mesh.storey_ends.append(mesh.equations)
        return mesh

    def _beam_end(self, mesh: Mesh, joint: int, storey: int, pinned: bool) -> int:
        """The joint itself, or a node that follows its translation and turns freely or against a connection."""
        if self.connections is None and not pinned:
            return joint
        node = mesh.nodes[joint]
        end = mesh.add_node(node.x, node.y, (node.dofs[0], node.dofs[1], None))
        mesh.beam_ends[end] = joint
        if not pinned:
            mesh.connections.append(Connection(joint, end, storey))
        return end

    def stiffness_on(self, mesh: Mesh) -> BandedMatrix:
        """The elastic stiffness before gravity."""
        return mesh.stiffness(self.elastic_modulus, self.connections.stiffness if self.connections else 0.0)

    def linear_model(self) -> LinearModel:
        """The frame condensed to its joints' sway. The other freedoms have no mass, so this is exact.

        Frames that differ only in their yielding, weight and damping share their modes, which are found once.
        """
        return _sway_model(replace(self.elastic(), leaning_column=None))

    def first_mode_sway(self, points: list[tuple[float, float]]) -> Array:
        """The horizontal displacement of each (x, y) on the members in the first mode, the roof's being 1."""
        model = self.linear_model()
        mesh = self.mesh(points, subdivide=False)
        load = np.zeros(mesh.equations)
        load[sway_dofs(mesh)[self.basements :].ravel()] = model.mass * model.modes.vectors[:, model.sway_modes[0]]
        shape = np.append(self.stiffness_on(mesh).solve(load), 0.0)  # the last entry serves FIXED
        sway = shape[[mesh.nodes[mesh.node_near(*point)].dofs[0] for point in points]]
        return sway / shape[sway_dofs(mesh)[-1]].mean()


@lru_cache(maxsize=4)
def _sway_model(frame: Frame) -> LinearModel:
    """Floors that are held move with the ground, so they have neither coordinates nor mass here."""
    undamped = replace(frame, damping_ratio=0.0, damping_periods=None)
    if frame != undamped:
        return _sway_model(undamped).with_damping(frame.damping_ratio, frame.damping_periods)
    mesh = frame.mesh()
    held = frame.basements
    joints = len(frame.lines)
    stiffness = frame.stiffness_on(mesh).condensed(sway_dofs(mesh)[held:].ravel())
    floor_mass = np.array(frame.masses, dtype=float)
    floor_mass[:held] = 0.0
    mass = np.repeat(floor_mass[held:] / joints, joints)
    floors = np.kron(np.eye(len(frame.heights))[:, held:], np.full(joints, 1 / joints))
    heights = np.array(frame.heights)
    return LinearModel(mass, stiffness, mass, floors, heights, floor_mass, 0.0, basements=held)


def sway_dofs(mesh: Mesh) -> np.ndarray:
    """(storeys, column lines): the horizontal equation of each joint above the base; FIXED where it is held."""
    return np.array([[mesh.nodes[joint].dofs[0] for joint in floor] for floor in mesh.joints[1:]])
