"""A planar finite-element mesh. Both engines analyse this same description."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from dampflow.structures.banded import BandedMatrix
from dampflow.structures.sections import Section
from dampflow.units import Array

FIXED = -1
"""The equation number of a restrained freedom."""
SNAP = 0.005
"""A device that lands this close to a node (m) is attached to it."""


@dataclass(frozen=True)
class Node:
    """A point (m) and the equation numbers of its x, y and rotation."""

    x: float
    y: float
    dofs: tuple[int, int, int]


@dataclass(frozen=True)
class Element:
    """A straight piece of a member, from node `start` upwards or rightwards to node `end`."""

    start: int
    end: int
    section: Section
    storey: int
    """From 0. A beam belongs to the storey below it."""
    line: int | None
    """The column line, from 0; None for a beam."""
    member_length: float
    hinges: tuple[bool, bool]
    """Whether a plastic hinge can form at each end, in a hinge model."""


@dataclass(frozen=True)
class Connection:
    """A semi-rigid connection: the beam's end node follows the joint's translation and rotates against it."""

    joint: int
    end: int
    storey: int


@dataclass(frozen=True)
class Leaning:
    """One storey of a leaning column, which moves sideways with the joints `below` and `above`."""

    below: int
    above: int
    storey: int
    stiffness: float
    """N/m, negative: the weight that it carries over its height. It is elastic, and has no damping."""


@dataclass(frozen=True)
class Slab:
    """One bay of a rigid floor, as a very stiff spring between the sways of two joints."""

    left: int
    right: int
    storey: int
    stiffness: float
    """N/m."""


@dataclass
class Mesh:
    nodes: list[Node] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    connections: list[Connection] = field(default_factory=list)
    beam_ends: dict[int, int] = field(default_factory=dict)
    """The joint of each node that is a pinned or semi-rigid beam end."""
    leaning: list[Leaning] = field(default_factory=list)
    slabs: list[Slab] = field(default_factory=list)
    joints: list[list[int]] = field(default_factory=list)
    """Node numbers by floor (0 is the ground) and column line."""
    equations: int = 0
    storey_ends: list[int] = field(default_factory=list)
    """How many equations there are up to the top of each storey."""
    _at: dict[tuple[float, float], int] = field(default_factory=dict)

    def add_node(self, x: float, y: float, dofs: tuple[int | None, ...] = (None, None, None)) -> int:
        """Add a node; each None in `dofs` gets a new equation."""
        numbers = []
        for dof in dofs:
            numbers.append(self.equations if dof is None else dof)
            self.equations += dof is None
        self.nodes.append(Node(x, y, (numbers[0], numbers[1], numbers[2])))
        self._at.setdefault((round(x, 6), round(y, 6)), len(self.nodes) - 1)
        return len(self.nodes) - 1

    def add_member(
        self,
        start: int,
        end: int,
        section: Section,
        storey: int,
        line: int | None,
        points: list[tuple[float, float]],
        pieces: int,
        pinned: tuple[bool, bool] = (False, False),
    ) -> None:
        """About `pieces` elements between two nodes, with a node at each of `points` that lies on them."""
        first = self.nodes[start]
        last = self.nodes[end]
        length = float(np.hypot(last.x - first.x, last.y - first.y))
        cos = (last.x - first.x) / length
        sin = (last.y - first.y) / length
        offsets = [(x - first.x, y - first.y) for x, y in points]
        cuts = [0.0]
        for along in sorted(dx * cos + dy * sin for dx, dy in offsets if abs(dy * cos - dx * sin) < 1e-6):
            if cuts[-1] + SNAP < along < length - SNAP:
                cuts.append(along)
        stations: list[float] = []
        for low, high in pairwise([*cuts, length]):
            count = max(1, round(pieces * (high - low) / length))
            stations += np.linspace(low, high, count + 1)[:-1].tolist()
        nodes = [start, *(self.add_node(first.x + s * cos, first.y + s * sin) for s in stations[1:]), end]
        for i, j in pairwise(nodes):
            hinges = (i != start or not pinned[0], j == end and not pinned[1])
            self.elements.append(Element(i, j, section, storey, line, length, hinges))

    def node_near(self, x: float, y: float) -> int:
        """The node nearest to a point; of two at one place, the joint."""
        exact = self._at.get((round(x, 6), round(y, 6)))
        if exact is not None:
            return exact
        return min(self._at.items(), key=lambda item: np.hypot(item[0][0] - x, item[0][1] - y))[1]

    def dofs(self, element: Element) -> list[int]:
        return [*self.nodes[element.start].dofs, *self.nodes[element.end].dofs]

    def geometry(self, element: Element) -> tuple[float, float, float]:
        """Length (m), and the cosine and sine of the element's slope."""
        start = self.nodes[element.start]
        end = self.nodes[element.end]
        length = float(np.hypot(end.x - start.x, end.y - start.y))
        return length, (end.x - start.x) / length, (end.y - start.y) / length

    def deformation_matrix(self, element: Element) -> Array:
        """(4, 6): nodal displacements to elongation, the two end rotations from the chord, and the chord's."""
        length, cos, sin = self.geometry(element)
        chord = np.array([sin, -cos, 0, -sin, cos, 0]) / length
        return np.array([[-cos, -sin, 0, cos, sin, 0], np.eye(6)[2] - chord, np.eye(6)[5] - chord, chord])

    def stiffness(self, modulus: float, connection: float) -> BandedMatrix:
        """The elastic stiffness, for members of this modulus (Pa) and connections of this stiffness (N·m/rad)."""
        parts = []
        for element in self.elements:
            section = element.section
            bending = 2 * section.inertia
            basic = np.array([[section.area, 0, 0], [0, 2 * bending, bending], [0, bending, 2 * bending]])
            shape = self.deformation_matrix(element)[:3]
            length = self.geometry(element)[0]
            parts.append((self.dofs(element), shape.T @ basic @ shape * modulus / length))
        springs = [(each.joint, each.end, 2, connection) for each in self.connections]
        springs += [(each.left, each.right, 0, each.stiffness) for each in self.slabs]
        for first, second, freedom, stiffness in springs:
            dofs = [self.nodes[first].dofs[freedom], self.nodes[second].dofs[freedom]]
            parts.append((dofs, stiffness * np.array([[1, -1], [-1, 1]])))
        rows = np.array([row for dofs, _ in parts for row in dofs for _ in dofs])
        columns = np.array([column for dofs, _ in parts for column in dofs * len(dofs)])
        values = np.concatenate([matrix.ravel() for _, matrix in parts])
        free = (rows != FIXED) & (columns != FIXED)
        return BandedMatrix([0, *self.storey_ends], rows[free], columns[free], values[free])
