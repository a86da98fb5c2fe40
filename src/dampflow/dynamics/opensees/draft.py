"""The nodes, ties and devices that the OpenSees model of any building is drawn with."""

from collections.abc import Sequence
from itertools import count

from dampflow.devices.layouts import Device
from dampflow.dynamics.opensees.parts import Damper, Link, Model, Node, Tie
from dampflow.dynamics.response import COLLAPSE_DRIFT, LOCK_UP
from dampflow.dynamics.stability import least_stable_storey
from dampflow.dynamics.steel import BUCKLED
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.sections import INTERACTION

RIGID_BRACE = 300.0
"""The lateral stiffness of a stand-in for a rigid brace, over its storey's."""
RIGID_LINK = 1000.0
"""The same for a toggle's rigid links, and for the legs under a horizontal damper."""
Fixity = tuple[int, int, int]
SLIDES: Fixity = (0, 1, 1)
PINNED: Fixity = (0, 0, 1)
HELD: Fixity = (1, 1, 1)


class Draft:
    """A model being drawn. Sections, elements and their materials share one series of tags; nodes have another."""

    rigid_brace = RIGID_BRACE

    def __init__(self, linear: LinearModel, columns: int) -> None:
        heights = tuple(map(float, linear.heights))
        least_stable = least_stable_storey(linear)
        limits = (INTERACTION, COLLAPSE_DRIFT, LOCK_UP, least_stable, BUCKLED)
        self.model = Model(heights, columns, linear.rayleigh, *limits)
        self.tags = count(1)
        self.nodes: dict[int, Node] = {}

    def storey_stiffness(self, device: Device) -> float:
        """That of the device's storey, along the device, N/m."""
        raise NotImplementedError

    def node(
        self, x: float, y: float, fixed: Fixity, mass: float = 0.0, weight: float = 0.0, inertia: float = 0.0
    ) -> int:
        return self._add(self.model.nodes, x, y, fixed, mass, weight, inertia)

    def toggle_node(self, x: float, y: float, fixed: Fixity) -> int:
        return self._add(self.model.toggle_nodes, x, y, fixed)

    def _add(self, nodes: list[Node], x: float, y: float, fixed: Fixity, *loads: float) -> int:
        node = Node(len(self.nodes) + 1, float(x), float(y), fixed, *map(float, loads))
        nodes.append(node)
        self.nodes[node.tag] = node
        return node.tag

    def follower(self, leader: int, x: float, y: float, shared: Sequence[int], others: Fixity = HELD) -> int:
        """A node at (x, y) that moves with `leader` in the `shared` freedoms, and is fixed as `others` in the rest."""
        fixed = self.nodes[leader].fixed
        along, across, turn = (fixed[index] if index + 1 in shared else others[index] for index in range(3))
        tag = self.node(x, y, (along, across, turn))
        if tied := tuple(freedom for freedom in shared if not fixed[freedom - 1]):
            self.model.ties.append(Tie(leader, tag, tied))
        return tag

    def rigid_link(self, device: Device) -> float:
        """EA, N."""
        assert device.dampers.toggle
        return RIGID_LINK * self.storey_stiffness(device) * device.dampers.toggle.rise

    def link(self, start: int, end: int, rigidity: float) -> int:
        self.model.links.append(Link(next(self.tags), start, end, float(rigidity)))
        return self.model.links[-1].tag

    def toggle(self, device: Device, column: int, beam: int, joint: int, scale: float = 1.0) -> None:
        """A toggle between its three pins, which are drawn `scale` times further apart than they are."""
        toggle = device.dampers.toggle
        assert toggle
        along, up = toggle.knee_at_rest
        offset = (device.direction * along * scale, up * scale)
        x, y = offset if device.dampers.line.direction == "x" else offset[::-1]
        knee = self.toggle_node(self.nodes[column].x + x, self.nodes[column].y + y, PINNED)
        rigidity = (device.dampers.link_rigidity or self.rigid_link(device)) / scale
        links = (self.link(column, knee, rigidity), self.link(knee, beam, rigidity))
        self.damper(device, knee, joint, toggle.amplification / scale, scale)
        drawn = self.model.dampers[-1]
        self.model.dampers[-1] = drawn._replace(pins=(column, beam), links=links, reach=float(toggle.reach * scale))

    def damper(self, device: Device, start: int, end: int, amplification: float, scale: float = 1.0) -> None:
        """`amplification` is the real damper's stroke over the storey's drift."""
        spec = device.dampers
        stiffness = spec.brace_stiffness
        if stiffness is None and spec.exponent < 1:
            stiffness = self.rigid_brace * self.storey_stiffness(device) / (spec.count * amplification**2)
        # Drawn `scale` times larger, a damper moves that much further under that much less force.
        law = (float(device.coefficient / scale ** (1 + spec.exponent)), float(spec.exponent))
        spring = None if stiffness is None else float(stiffness / scale**2)
        damper = Damper(next(self.tags), start, end, spec.storey, *law, spring, scale=scale, place=spec.line.name)
        self.model.dampers.append(damper)
