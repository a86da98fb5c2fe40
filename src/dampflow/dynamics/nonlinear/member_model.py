"""Lays a frame's members out as the flat arrays that the integrator steps."""

from functools import cache

import numpy as np

from dampflow.dynamics.nonlinear.fibres import FIBRE_SET, fibre_set
from dampflow.dynamics.nonlinear.members import MEMBER
from dampflow.structures.frame import Frame
from dampflow.structures.mesh import Mesh


def lay_out_members(frame: Frame, mesh: Mesh) -> tuple[np.ndarray, np.ndarray | None, np.ndarray]:
    """The members at rest, their fibres if they have any, and their equations."""
    modulus = frame.elastic_modulus
    members = np.zeros(len(mesh.elements), MEMBER)
    members["strength"] = members["squash_load"] = members["yield_rotation"] = np.inf
    members["capacity"] = 1.0
    fibres_of = cache(fibre_set)
    fibres = []
    for member, element in zip(members, mesh.elements, strict=True):
        whole = element.member
        section = whole.section
        column = whole.line is not None
        length, member["cos"], member["sin"] = mesh.geometry(element)
        member["length"] = length
        member["storey"] = whole.storey
        member["line"] = -1 if whole.line is None else whole.line
        member["p_delta"] = frame.gravity and column
        member["axial"] = modulus * section.area / length
        member["direct"], member["bending"] = np.multiply(
            mesh.bending_factors(element), modulus * section.inertia / length
        )
        member["fixed_end"] = mesh.fixed_end_forces(element)[1]
        if whole.zone:
            fibres += [np.zeros((), FIBRE_SET)] * (frame.plasticity == "fibre")  # with no levers, they never wake
        elif frame.plasticity == "fibre":
            fibres.append(points := fibres_of(section, length, modulus, frame.hardening))
            member["bending"] = points["volume"] @ (points["lever_start"] * points["lever_end"])
            member["direct"] = 2 * member["bending"]
            extreme = np.argmax(points["lever_start"])
            member["lever_near"] = points["lever_start"][extreme]
            member["lever_far"] = points["lever_end"][extreme]
            member["lever_axial"] = points["lever_axial"]
        elif frame.plasticity == "hinge":
            assert section.plastic_moment
            member["strength"] = np.where(element.hinges, section.plastic_moment, np.inf)
            member["hinge_stiffness"] = frame.hinge_stiffness(element)
            member["yield_rotation"] = section.plastic_moment / frame.sway_stiffness(element)
            if column:
                member["squash_load"] = section.squash_load
    for entry, name in ((0, "axial"), (3, "direct"), (4, "bending"), (5, "direct")):
        members["tangent"][:, entry] = members[name]
    return members, np.stack(fibres) if fibres else None, np.array([mesh.dofs(element) for element in mesh.elements])
