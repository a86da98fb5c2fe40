"""Builds and steps a model in OpenSees. An exported script holds this code as it is, after that of its parts."""

import math
from typing import Any

from dampflow.dynamics.opensees.parts import Model, Node, Spring, Tie

GRAVITY_STEPS = 5
TOLERANCE = 1e-5  # a converged unbalance, over the lightest joint's mass times the peak ground acceleration
ITERATIONS = 30
HALVINGS = 10
ALGORITHMS = (("KrylovNewton", "-maxDim", 20), ("Newton",))
FAR = 1e12  # a strain rate that no damper reaches


class Analysis:
    """One time history. `ops` is openseespy.opensees, which holds one model at a time."""

    def __init__(self, ops: Any, model: Model) -> None:
        self.ops = ops
        self.model = model
        self.constraints = "Transformation" if model.arms else "Plain"
        self.gravity = bool(model.p_delta) or any(n.weight for n in model.nodes) or any(m.load for m in model.members)
        self.places = {node.tag: (node.x, node.y) for node in model.nodes + model.toggle_nodes}
        self.installed: dict[int, list[float]] = {}  # the displacements under gravity
        self.capacity = {spring.tag: 1.0 for spring in model.springs if spring.squash_load}
        self.line_drifts = [[0.0] * len(model.heights) for _ in model.lines]
        self.drifts = [0.0] * len(model.heights)  # each storey's largest drift ratio, after the last step
        self.tensions = [0.0] * len(model.dampers)  # after the last converged step; a failed one leaves NaN in OpenSees
        self.failure: tuple[str, int] | None = None  # the cause and the storey
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self._add_nodes(model.nodes, model.ties)
        for arm in model.arms:
            ops.rigidLink("beam", arm.floor, arm.point)
        self._add_members()
        self._add_springs(model.springs)
        ops.constraints(self.constraints)
        ops.numberer("RCM")

    def _add_nodes(self, nodes: list[Node], ties: list[Tie]) -> None:
        for node in nodes:
            self.ops.node(node.tag, node.x, node.y)
            if any(node.fixed):
                self.ops.fix(node.tag, *node.fixed)
            if node.mass:
                self.ops.mass(node.tag, node.mass, node.mass if self.model.lines else 0.0, node.inertia)
        for tie in ties:
            self.ops.equalDOF(tie.leader, tie.follower, *tie.freedoms)

    def _add_members(self) -> None:
        ops = self.ops
        sections = {section.tag: section for section in self.model.sections}
        ops.geomTransf("Linear", 1)
        ops.geomTransf("PDelta", 2)
        for section in sections.values():
            if section.fibres:
                ops.uniaxialMaterial("Steel02", section.tag, *section.steel)
                ops.section("Fiber", section.tag)
                for distance, area in section.fibres:
                    ops.fiber(distance, 0.0, area, section.tag)
                ops.beamIntegration("Legendre", section.tag, section.tag, 3)
        for member in self.model.members:
            section = sections[member.section]
            geometry = 2 if self.gravity and member.line else 1
            ends = (member.tag, member.start, member.end)
            properties = (section.area, section.modulus, section.inertia)
            near, far = member.bending
            if section.fibres:
                ops.element("dispBeamColumn", *ends, geometry, section.tag)
            elif near == 4:
                ops.element("elasticBeamColumn", *ends, *properties, geometry)
            else:
                ops.element("ModElasticBeam2d", *ends, *properties, near, near, far, geometry)

    def _add_springs(self, springs: list[Spring], damped: bool = True) -> None:
        ops = self.ops
        for spring in springs:
            if spring.strength is None:
                ops.uniaxialMaterial("Elastic", spring.tag, spring.stiffness)
            elif spring.concrete:
                crack, yielding, exponent = spring.concrete
                beyond = self.model.heights[spring.storey - 1]  # further than any analysis goes
                backbone = [crack, crack / spring.stiffness, spring.strength, yielding]
                backbone += [spring.strength + spring.hardening * spring.stiffness * beyond, yielding + beyond]
                mirrored = [-value for value in backbone]
                # No pinching and no damage.
                ops.uniaxialMaterial("Hysteretic", spring.tag, *backbone, *mirrored, 1.0, 1.0, 0.0, 0.0, exponent)
            else:
                ops.uniaxialMaterial("Steel01", spring.tag, spring.strength, spring.stiffness, spring.hardening)
            options = ("-mat", spring.tag, "-dir", spring.freedom, "-doRayleigh", int(damped and not spring.member))
            ops.element("zeroLength", spring.tag, spring.start, spring.end, *options)
            if spring.squash_load:
                ops.parameter(spring.tag, "element", spring.tag, "Fy")

    def periods(self, count: int) -> list[float]:
        """The longest periods of the bare building. Call it before `start`, which applies gravity."""
        solver = "-fullGenLapack" if len(self.model.nodes) < 50 or not self.model.members else "-genBandArpack"
        return [2 * math.pi / math.sqrt(value) for value in self.ops.eigen(solver, count)]

    def start(self, ground: list[list[float]], interval: float, step: float, tolerance: float = TOLERANCE) -> None:
        """Apply gravity, install the devices, and get ready for accelerations sampled every `interval`.

        `ground` holds those along x and then, for a 3D building, those along y.
        """
        ops = self.ops
        model = self.model
        self.step = step
        lightest = min(node.mass for node in model.nodes if node.mass)
        rounding = 1e-15 * max((spring.stiffness for spring in model.springs + model.toggle_springs), default=0.0)
        peak = max(abs(value) for component in ground for value in component)
        self.tolerance = max(tolerance * lightest * max(peak, 1e-3), rounding)
        self._apply_gravity()
        self._install_devices()
        ops.rayleigh(model.rayleigh[0], 0.0, model.rayleigh[1], 0.0)
        masses = {node.tag for node in model.nodes if node.mass}
        for freedom, component in enumerate(ground, start=1):
            ops.timeSeries("Path", 1 + freedom, "-dt", interval, "-values", *component, 0.0)
            ops.pattern("UniformExcitation", 1 + freedom, freedom, "-accel", 1 + freedom)
            ties = [tie for tie in model.ties + model.toggle_ties if tie.leader in masses and freedom in tie.freedoms]
            for tag in masses | {tie.follower for tie in ties}:  # a follower left at rest would overwrite its leader
                ops.setNodeAccel(tag, freedom, -component[0], "-commit")
        ops.wipeAnalysis()
        ops.constraints(self.constraints)
        ops.numberer("RCM")
        ops.system("ProfileSPD")
        ops.test("NormUnbalance", self.tolerance, ITERATIONS)
        ops.algorithm(*ALGORITHMS[0])
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")

    def _apply_gravity(self) -> None:
        ops = self.ops
        if self.model.overloaded:
            self.failure = ("collapse", self.model.overloaded)
        if self.failure or not self.gravity:
            return
        self._add_springs(self.model.p_delta, damped=False)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node in self.model.nodes:
            if node.weight:
                ops.load(node.tag, 0.0, -node.weight, 0.0)
        for member in self.model.members:
            if member.load:
                ops.eleLoad("-ele", member.tag, "-type", "-beamUniform", -member.load)
        ops.wipeAnalysis()
        ops.constraints(self.constraints)
        ops.numberer("RCM")
        ops.system("BandSPD")  # it refuses a matrix that is not positive definite, which finds buckling
        ops.test("NormDispIncr", 1e-10, 40)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1 / GRAVITY_STEPS)
        ops.analysis("Static")
        for _ in range(GRAVITY_STEPS):
            if ops.analyze(1) != 0:
                self.failure = ("collapse", self.model.least_stable)
                break
            self._weaken_hinges()
            if self.failure:
                break
        ops.loadConst("-time", 0.0)
        # BandSPD overlooks a negative first pivot, so the whole load is tried once more on a solver that does not.
        ops.system("ProfileSPD")
        ops.integrator("LoadControl", 0.0)
        if not self.failure and ops.analyze(1) != 0:
            self.failure = ("collapse", self.model.least_stable)

    def _install_devices(self) -> None:
        """Devices go in after gravity, free of force. A pin is set back by its sag, so that it ends up as drawn."""
        ops = self.ops
        model = self.model
        standing = {node.tag for node in model.nodes}
        moved = {tie.follower: ops.nodeDisp(tie.leader)[:2] for tie in model.toggle_ties if tie.leader in standing}
        shifts = [moved.get(node.tag, (0.0, 0.0)) for node in model.toggle_nodes]
        pins = [n._replace(x=n.x - dx, y=n.y - dy) for n, (dx, dy) in zip(model.toggle_nodes, shifts, strict=True)]
        self._add_nodes(pins, model.toggle_ties)
        self._add_springs(model.toggle_springs)
        for tag, shift in moved.items():
            for freedom, value in enumerate(shift, start=1):
                ops.setNodeDisp(tag, freedom, value, "-commit")
        self.installed = {tag: ops.nodeDisp(tag) for tag in self.places}
        for link in model.links:
            ends = (link.start, link.end)
            now = [
                (ops.nodeCoord(tag, 1) + ops.nodeDisp(tag, 1), ops.nodeCoord(tag, 2) + ops.nodeDisp(tag, 2))
                for tag in ends
            ]
            slack = 1 - math.dist(*now) / math.dist(*map(ops.nodeCoord, ends))
            ops.uniaxialMaterial("Elastic", -link.tag, link.rigidity)
            ops.uniaxialMaterial("InitStrainMaterial", link.tag, -link.tag, slack)
            ops.element("corotTruss", link.tag, link.start, link.end, 1.0, link.tag)
        for damper in model.dampers:
            # A truss of unit area: stress is force, and strain is stroke over length.
            tag = damper.tag
            length = math.dist(ops.nodeCoord(damper.start), ops.nodeCoord(damper.end))
            law = (damper.coefficient * length**damper.exponent, damper.exponent)
            if damper.stiffness is None:
                ops.uniaxialMaterial("Viscous", tag, *law)
            else:
                # No gap; Dormand-Prince, with its relative and absolute tolerance and its most halvings.
                solver = (0.0, 1, 1e-6, 0.01 * self.tolerance, 12)
                ops.uniaxialMaterial("ViscousDamper", tag, damper.stiffness * length, *law, *solver)
            ops.element("corotTruss" if damper.pins else "Truss", tag, damper.start, damper.end, 1.0, tag)
            if damper.stiffness is not None or damper.pins:
                # Below FAR, this material is a tangent with no force. See `_guide_dampers`.
                ops.uniaxialMaterial("Viscous", -tag, 0.0, 2.0, FAR)
                ops.element("corotTruss" if damper.pins else "Truss", -tag, damper.start, damper.end, 1.0, -tag)
                ops.parameter(tag, "element", -tag, "C")

    def advance(self) -> bool:
        """Take one step, and say whether it was completed. Afterwards `failure` says whether to stop."""
        if not self._converge(self.step, HALVINGS):
            self.failure = self.failure or ("no_convergence", self._worst_storey())
            return False
        model = self.model
        if model.lines:
            self.line_drifts = [self._drifts_on(line.freedom, line.at) for line in model.lines]
            self.drifts = [max(storey, key=abs) for storey in zip(*self.line_drifts, strict=True)]
        else:
            sways = [sum(self.ops.nodeDisp(joint, 1) for joint in floor) / len(floor) for floor in model.floors]
            self.drifts = self._drift_ratios(sways)
        if max(map(abs, self.drifts)) > model.collapse_drift:
            self.failure = ("collapse", self._worst_storey())
        return True

    def _drifts_on(self, freedom: int, places: tuple[float, ...]) -> list[float]:
        """Each storey's drift ratio along a line of a 3D building, which stands at these places."""
        moved = [(*self.places[floor], *self.ops.nodeDisp(floor)) for (floor,) in self.model.floors]
        ratios = []
        for top, foot, at, height in zip(moved, [(0.0,) * 5, *moved], places, self.model.heights, strict=False):
            sways = [ux + (y - at) * rz if freedom == 1 else uy + (at - x) * rz for x, y, ux, uy, rz in (top, foot)]
            ratios.append((sways[0] - sways[1]) / height)
        return ratios

    def _drift_ratios(self, sways: list[float]) -> list[float]:
        return [(top - foot) / h for top, foot, h in zip(sways, [0.0, *sways], self.model.heights, strict=False)]

    def _converge(self, step: float, halvings: int) -> bool:
        """Try each algorithm in turn, and then two half steps."""
        ops = self.ops
        for attempt, algorithm in enumerate(ALGORITHMS):
            self._guide_dampers(step, sliding=attempt == 0)
            if attempt:
                ops.algorithm(*algorithm)
            converged = ops.analyze(1, step) == 0
            if attempt:
                ops.algorithm(*ALGORITHMS[0])
            if converged:
                self.tensions = [ops.basicForce(damper.tag)[0] for damper in self.model.dampers]
                self._weaken_hinges()
                self._check_columns()
                self._check_toggles()
                return self.failure is None
        return halvings > 0 and self._converge(step / 2, halvings - 1) and self._converge(step / 2, halvings - 1)

    def _guide_dampers(self, step: float, sliding: bool) -> None:
        """Tell the solver each damper's stiffness over the next step. It affects convergence, not the answer.

        ViscousDamper reports no tangent, and corotTruss reports four times its material's damping tangent.
        """
        for damper, tension in zip(self.model.dampers, self.tensions, strict=True):
            force = max(abs(tension) / damper.coefficient, 1e-6)
            give = step / 2 * force ** (1 / damper.exponent - 1) / (damper.exponent * damper.coefficient)
            if damper.stiffness is not None:
                tangent = 1 / (1 / damper.stiffness + give * sliding) / (4 if damper.pins else 1)
            elif damper.pins:
                tangent = -0.75 / give * (sliding or damper.exponent == 1)
            else:
                continue
            length = math.dist(self.places[damper.start], self.places[damper.end])
            self.ops.updateParameter(damper.tag, tangent * length * step / (4 * FAR))

    def _weaken_hinges(self) -> None:
        """Set each column hinge's strength for the next step from its member's axial force."""
        for spring in self.model.springs:
            if spring.squash_load and spring.strength:
                axial = abs(self.ops.eleForce(spring.member, 2))
                share = min(1.0, self.model.interaction * (1 - axial / spring.squash_load))
                if share <= 0:
                    self.failure = ("collapse", spring.storey)
                elif share != self.capacity[spring.tag]:
                    self.capacity[spring.tag] = share
                    self.ops.updateParameter(spring.tag, share * spring.strength)

    def _check_columns(self) -> None:
        """A column has buckled between its floors when a piece of it slopes far more than a storey can."""
        for member in self.model.members:
            if member.line and self.gravity:
                sway = self.ops.nodeDisp(member.end, 1) - self.ops.nodeDisp(member.start, 1)
                if abs(sway) > self.model.buckled * (self.places[member.end][1] - self.places[member.start][1]):
                    self.failure = ("collapse", member.storey)

    def _check_toggles(self) -> None:
        """A toggle has locked when its links have all but come into line, or have passed through it."""
        for damper in self.model.dampers:
            if damper.pins:
                corners = (damper.pins[0], damper.start, damper.pins[1])
                foot, knee, head = rest = [self.places[tag] for tag in corners]
                resting = math.dist(foot, head) ** 2
                foot, knee, head = now = [self._position(tag) for tag in corners]
                limit = (math.dist(foot, knee) + math.dist(knee, head)) ** 2 - resting
                if math.dist(foot, head) ** 2 - resting >= self.model.lock_up * limit or _turn(now) * _turn(rest) < 0:
                    self.failure = ("lock_up", damper.storey)

    def _position(self, tag: int) -> tuple[float, float]:
        """Where it is drawn, plus its motion since the devices went in."""
        x, y = self.places[tag]
        dx, dy, _ = self.ops.nodeDisp(tag)
        x0, y0, _ = self.installed[tag]
        return x + dx - x0, y + dy - y0

    def _worst_storey(self) -> int:
        return 1 + max(range(len(self.drifts)), key=lambda storey: abs(self.drifts[storey]))

    def damper_forces(self) -> list[float]:
        """The tension in each damper."""
        return [tension * damper.scale for damper, tension in zip(self.model.dampers, self.tensions, strict=True)]


def _turn(corners: list[tuple[float, float]]) -> float:
    """Positive if three points turn anticlockwise."""
    (ax, ay), (bx, by), (cx, cy) = corners
    return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
