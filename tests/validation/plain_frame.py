"""An elastic frame with linear dampers by the textbook's dense matrices. It shares no code with dampflow."""

import numpy as np
from scipy.linalg import eigh

MODULUS = 2.06e11


def h_section(depth, width, web, flange):
    """Area (m²), inertia (m⁴) and plastic modulus (m³), from plates in mm."""
    depth, width, web, flange = np.array([depth, width, web, flange]) / 1000
    clear, arm = depth - 2 * flange, (depth - flange) / 2
    inertia = web * clear**3 / 12 + 2 * (width * flange**3 / 12 + width * flange * arm**2)
    return 2 * width * flange + web * clear, inertia, 2 * width * flange * arm + web * clear**2 / 4


class PlainFrame:
    """Nodes are named by their place. Those on the ground are fixed."""

    def __init__(self, heights, bays, mass, column, beam):
        self.levels, self.lines = np.cumsum([0, *heights]), np.cumsum([0, *bays])
        self.nodes, self.bars, self.dashpots, self.columns = {}, [], [], []
        self.members = []
        self.masses = {(x, y): mass / len(self.lines) for y in self.levels[1:] for x in self.lines}
        for foot, top in zip(self.levels, self.levels[1:], strict=False):
            self.members += [((x, foot), (x, top), *column[:2]) for x in self.lines]
            self.members += [((a, top), (b, top), *beam[:2]) for a, b in zip(self.lines, self.lines[1:], strict=False)]

    def _map(self, *points):
        """From the free displacements to x, y and the rotation of these points."""
        rows = np.zeros((3 * len(points), 3 * len(self.nodes)))
        for index, point in enumerate(points):
            if point in self.nodes:
                rows[3 * index : 3 * index + 3, 3 * self.nodes[point] : 3 * self.nodes[point] + 3] = np.eye(3)
        return rows

    def stretch(self, start, end):
        axis = np.append(np.subtract(end, start), 0)
        return np.concatenate([-axis, axis]) @ self._map(start, end) / np.linalg.norm(axis)

    def _member(self, start, end, area, inertia):
        """Its stiffness in its own axes, and the map to those."""
        span = np.hypot(*np.subtract(end, start))
        cos, sin = np.subtract(end, start) / span
        local = np.zeros((6, 6))
        local[np.ix_([0, 3], [0, 3])] = area / span * np.array([[1, -1], [-1, 1]])
        cubic = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        arms = np.array([1, span, 1, span])
        local[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = inertia / span**3 * cubic * np.outer(arms, arms)
        turn = np.kron(np.eye(2), [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        return MODULUS * local, turn @ self._map(start, end)

    def shake(self, ground, step, damping_ratio):
        """Newmark's average acceleration. Afterwards `u`, `v` and `a` hold the histories."""
        points = {point for part in self.members + self.bars + self.dashpots for point in part[:2] if point[1] > 0}
        self.nodes = {point: index for index, point in enumerate(sorted(points))}
        mass = np.diag([value for point in self.nodes for value in (self.masses.get(point, 0), 0, 0)])
        frame = sum(turn.T @ local @ turn for local, turn in (self._member(*member) for member in self.members))
        stiffness = frame + 1e-3 * np.eye(len(mass))  # a pin's rotation is held by nothing else
        first, second = eigh(mass, stiffness, eigvals_only=True)[:-3:-1] ** -0.5
        damping = 2 * damping_ratio / (first + second) * (first * second * mass + frame)
        for matrix, parts in ((stiffness, self.bars), (damping, self.dashpots)):
            for start, end, size in parts:
                matrix += size * np.outer(self.stretch(start, end), self.stretch(start, end))
        inverse = np.linalg.inv(stiffness + 2 / step * damping + 4 / step**2 * mass)
        u, v, a = self.u, self.v, self.a = np.zeros((3, len(ground), len(mass)))
        for i in range(1, len(ground)):
            load = mass @ (4 / step**2 * u[i - 1] + 4 / step * v[i - 1] + a[i - 1] - ground[i])
            u[i] = inverse @ (load + damping @ (2 / step * u[i - 1] + v[i - 1]))
            v[i] = 2 / step * (u[i] - u[i - 1]) - v[i - 1]
            a[i] = 2 / step * (v[i] - v[i - 1]) - a[i - 1]

    def floors(self, history):
        """(steps, floors): the mean horizontal value of each floor's joints, from the ground up."""
        return np.column_stack([history @ self._map(*((x, y) for x in self.lines))[::3].mean(0) for y in self.levels])

    def column_shear(self, storey):
        """The largest of a storey's (from 1) columns at any time, N."""
        columns = [each for each in self.members if each[0][1] < each[1][1] == self.levels[storey]]
        return max(
            np.abs(self.u @ (local @ turn)[1]).max() for local, turn in (self._member(*each) for each in columns)
        )
