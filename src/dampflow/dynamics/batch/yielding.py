"""What yields in a building, and the forces in its members that a Response reports, as rows on its equations."""

from dataclasses import dataclass

import numpy as np

from dampflow.dynamics.batch.structure import Parted, Structure, UnsuitedError
from dampflow.dynamics.summary import ductility_positions
from dampflow.structures.building import Building
from dampflow.structures.frame import Frame
from dampflow.structures.sections import INTERACTION
from dampflow.structures.springs import Hysteresis
from dampflow.units import Array

SQUASHED = 0.85
"""A record is handed over if a column's axial force passes this share of its squash load."""
BOWED = 0.35
"""Or this share of π²EI/L², since the batch engine keeps the P-delta of the weight alone."""
SETTLING_SWEEPS = 200


def spring_constants(laws: list[Hysteresis], cracks: bool) -> dict[str, Array]:
    """The fields of `Bilinear` springs, or of `Concrete` ones, at rest."""
    names = ("stiffness", "strength", "yield_deformation")
    fields = {name: np.array([getattr(law, name) for law in laws]) for name in names}
    stiffness, strength, yielding = fields.values()
    fields["hardened"] = stiffness * [law.hardening for law in laws]
    if cracks:
        crack_force = np.array([law.crack_force for law in laws], dtype=float)
        cracking = crack_force / stiffness
        fields |= {"cracked": (strength - crack_force) / (yielding - cracking), "per_crack": 1 / cracking}
        fields |= {"unloading_exponent": np.array([law.unloading_exponent for law in laws])}
        fields |= {"reach_up": cracking, "reach_down": cracking, "unloading_up": stiffness, "unloading_down": stiffness}
    return fields


@dataclass(frozen=True, eq=False)
class Forces:
    """Forces in members and connections."""

    rows: Parted
    relief: Array
    """(forces, hinges): what each hinge's turn takes off them while no node moves."""


class Hinges:
    """The ends of members that can yield, after the connections that can."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        members = structure.members
        springs = structure.assembly.springs
        joints = [index for index, each in enumerate(springs) if each.turns and np.isfinite(each.law.strength)]
        laws = [springs[index].law for index in joints]
        self._count = len(joints)
        self._owners, self._ends = np.nonzero(np.isfinite(members["strength"]))
        own = members[self._owners]
        stiffness = np.array([law.stiffness for law in laws])
        hardening = stiffness * [law.hardening / (1 - law.hardening) for law in laws]
        self.hardening = np.append(hardening, own["hinge_stiffness"])
        self.viscous = np.append(stiffness + hardening, np.zeros(len(own)))
        """A connection's damping goes on while it yields: a₁ times this resists its plastic turning."""
        self.strength = np.append([law.strength for law in laws], members["strength"][self._owners, self._ends])
        self.per_yield = np.append(
            [1 / law.yield_deformation / (1 - law.hardening) for law in laws], 1 / own["yield_rotation"]
        )
        self.storeys = np.append([springs[index].storey for index in joints], own["storey"]).astype(int)
        spring_positions, member_positions = ductility_positions(structure.assembly)
        self.positions = np.append(spring_positions[joints], member_positions[self._owners])

        factors = np.eye(3)[1 + self._ends]
        self.moments = self.forces(self._owners, factors, stiffness[:, None] * structure.spring_rows[joints])
        self.moments.relief[range(len(joints)), range(len(joints))] = stiffness
        squash = np.eye(3)[0] / own["squash_load"][:, None]
        self.axials = self.forces(self._owners, squash, np.zeros((len(joints), structure.equations)))
        self.fixed_ends = np.append(np.zeros(len(joints)), own["fixed_end"] * (1 - 2 * self._ends))
        self.settled = np.zeros(len(self.strength))
        """The plastic rotations under gravity alone."""
        self._settle()

    def resting(self, forces: Forces) -> Array:
        """Their values under gravity."""
        return forces.rows.whole @ self._structure.resting - forces.relief @ self.settled

    def _settle(self) -> None:
        """Turn the hinges that gravity overloads, and move the structure's `resting` with them."""
        moments = self.resting(self.moments) + self.fixed_ends
        capacity = self.strength * np.minimum(1, INTERACTION * (1 - np.abs(self.resting(self.axials))))
        if (np.abs(moments) < capacity).all():
            return
        moves = self._structure.displacements(self.moments.rows.whole)
        restraint = self.moments.relief + np.diag(self.hardening) - self.moments.rows.whole @ moves
        for _ in range(SETTLING_SWEEPS if capacity.min() > 0 else 0):
            before = moments.copy()
            for hinge in np.flatnonzero((np.abs(moments) > capacity) | (self.settled != 0)):
                trial = moments[hinge] + restraint[hinge, hinge] * self.settled[hinge]
                rotation = (trial - np.clip(trial, -capacity[hinge], capacity[hinge])) / restraint[hinge, hinge]
                moments -= restraint[:, hinge] * (rotation - self.settled[hinge])
                self.settled[hinge] = rotation
            if (np.abs(moments - before) < 1e-7 * capacity).all():
                self._structure.resting += moves @ self.settled
                return
        raise UnsuitedError("it is near collapse under its weight")

    def forces(self, members: np.ndarray, factors: Array, before: Array | None = None) -> Forces:
        """For each of these members, its tension and end moments times its three `factors`; after the rows `before`."""
        structure = self._structure
        on_deformations = np.einsum("mi,mij->mj", factors, structure.member_stiffness[members])
        rows = structure.member_rows(members, on_deformations)
        rows = rows if before is None else np.vstack([before, rows])
        relief = np.zeros((len(rows), self._count + len(self._owners)))
        shared = members[:, None] == self._owners
        relief[len(rows) - len(members) :, self._count :] = shared * on_deformations[:, 1 + self._ends]
        return Forces(structure.part(rows), relief)


def column_shears(structure: Structure, hinges: Hinges) -> tuple[Forces, np.ndarray]:
    """The shears that no spring's own law keeps the peak of, and where each belongs in a flat `column_shear`."""
    assembly = structure.assembly
    members = structure.members
    springs = assembly.springs
    elastic = [at for at, each in enumerate(springs) if each.column is not None and np.isinf(each.law.strength)]
    rows = structure.spring_rows[elastic] * np.array([springs[at].law.stiffness for at in elastic]).reshape(-1, 1)
    places = [springs[at].storey * assembly.columns + (springs[at].column or 0) for at in elastic]
    if assembly.block:
        rows = assembly.block.shears.reshape(-1, structure.equations)
        places = list(range(len(rows)))
    upright = np.flatnonzero(members["line"] >= 0)
    factors = np.array([0.0, 1.0, 1.0]) / members["length"][upright, None]
    places += (members["storey"][upright] * assembly.columns + members["line"][upright]).tolist()
    return hinges.forces(upright, factors, rows), np.array(places, dtype=int)


def column_usages(building: Building, structure: Structure, hinges: Hinges) -> Forces:
    """Each column's axial force, over the largest that the batch engine vouches for."""
    members = structure.members
    upright = np.flatnonzero(members["line"] >= 0)
    limits = np.full((len(building.heights), structure.assembly.columns), np.inf)
    pieces = np.zeros(limits.shape, dtype=int)
    places = members["storey"][upright], members["line"][upright]
    np.minimum.at(limits, places, SQUASHED * members["squash_load"][upright])
    pieces[places] = upright
    if isinstance(building, Frame) and building.gravity:
        limits = np.minimum(limits, BOWED * building.euler_loads)
    watched = np.isfinite(limits)
    return hinges.forces(pieces[watched], np.eye(3)[0] / limits[watched, None])
