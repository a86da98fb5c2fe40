"""A building of rigid floors, known only by the modes that another program found for it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from dampflow.structures.assembly import Anchors, Assembly
from dampflow.structures.floors import FREEDOMS, RigidFloors, Spatial
from dampflow.structures.imported_modes import assemble_modes, modal_model, overlaps, unit_shapes
from dampflow.structures.linear_model import LinearModel, floor_model
from dampflow.structures.places import Line, Place
from dampflow.structures.shear3d import Shear3dBuilding
from dampflow.units import Array

LEAST_NEW = 0.5
"""A mode is kept if at least this share of its kinetic energy lies outside the modes of longer period."""


@dataclass(frozen=True)
class Modal3dBuilding(Spatial):
    """Storey heights (m), floor masses (kg), periods (s) and one shape a period, in any scale and sign.

    Exported shapes are rounded, and their floors are not quite rigid. So each is cleared of its part in the modes of
    longer period, which makes them the exact modes of one building with these masses.
    """

    kind: ClassVar[str] = "modal3d"
    plasticity: ClassVar[str] = "none"
    yields: ClassVar[bool] = False

    heights: tuple[float, ...]
    masses: tuple[float, ...]
    floors: RigidFloors
    periods: tuple[float, ...]
    shapes: tuple[tuple[tuple[float, float, float], ...], ...]
    """By mode and floor from the ground up: UX, UY and RZ at the floor's centre of mass."""
    damping_ratio: float
    lines: tuple[Line, ...] = ()
    """Where drifts are measured, besides the edges of the plan."""
    damping_periods: tuple[float, float] | None = None
    """Where the Rayleigh damping equals `damping_ratio`, s."""
    basements: int = 0
    yielding: Shear3dBuilding | None = None
    """A storey model of the same floors and lines, for the levels at which the building yields."""
    mass_shift: tuple[float, float] = (0.0, 0.0)
    """How far along X and Y the centres of mass have been moved since the modes were found, m."""

    def with_masses_moved(self, along_x: float, along_y: float) -> "Modal3dBuilding":
        """The same structure under floors whose centres of mass are moved by so much, m."""
        return replace(
            self,
            floors=self.floors.moved(along_x, along_y),
            yielding=self.yielding and self.yielding.with_masses_moved(along_x, along_y),
            mass_shift=(self.mass_shift[0] + along_x, self.mass_shift[1] + along_y),
        )

    def with_shared_damping(self) -> "Modal3dBuilding":
        """A storey model that bends has the higher modes too, and so takes its Rayleigh periods from these."""
        if not (self.yielding and self.yielding.bending):
            return self
        return replace(self, yielding=replace(self.yielding, damping_periods=self.linear_model().rayleigh_periods))

    def elastic(self) -> "Modal3dBuilding":
        return replace(self, yielding=None) if self.yielding else self

    def _given_shapes(self) -> Array:
        return unit_shapes(np.array(self.shapes, dtype=float).reshape(len(self.periods), -1).T, self.inertia)

    def overlaps(self) -> Array:
        """ΦᵀMΦ of the shapes as given, less the identity. True modes of these masses give zeros."""
        return overlaps(self._given_shapes(), self.inertia)

    @cached_property
    def kept_modes(self) -> dict[int, Array]:
        """The cleared shapes, by their positions in `periods`, longest period first."""
        root = np.sqrt(self.inertia)
        given = self._given_shapes().T * root
        basis = np.zeros((0, len(root)))
        kept = {}
        for mode in np.argsort(-np.array(self.periods), kind="stable").tolist():
            rest = given[mode] - basis @ given[mode] @ basis
            if rest @ rest >= LEAST_NEW:
                basis = np.vstack([basis, rest / np.linalg.norm(rest)])
                kept[mode] = basis[-1] / root
        return kept

    def _storey_drifts(self) -> Array:
        """The map to each storey's drifts at its floor's centre of mass, and its twist times the radius of gyration."""
        drifts = np.zeros((len(self.inertia),) * 2)
        for index, (x, y) in enumerate(self.floors.mass_centres):
            first = FREEDOMS * index
            for row, line in enumerate((Line("", "x", y), Line("", "y", x)), first):
                terms = self.drift_terms(Place(index + 1, line))
                drifts[row, list(terms)] = list(terms.values())
            radius = np.sqrt(self.floors.inertias[index] / self.masses[index])
            drifts[first + 2, first + 2] = radius
            if index:
                drifts[first + 2, first + 2 - FREEDOMS] = -radius
        return drifts

    def linear_model(self) -> LinearModel:
        """The model in modal coordinates: the given modes, then estimates of the others."""
        return self._model

    @cached_property
    def _model(self) -> LinearModel:
        if any(self.mass_shift):
            return self._shifted_model()
        periods = np.array(self.periods, dtype=float)[list(self.kept_modes)]
        return modal_model(self, periods, np.column_stack(list(self.kept_modes.values())), self._storey_drifts())

    def _shifted_model(self) -> LinearModel:
        """The modes of the stiffness that the given modes imply, with the masses where they now are."""
        along_x, along_y = self.mass_shift
        found = self.with_masses_moved(-along_x, -along_y).linear_model()
        to_centres = np.kron(np.eye(found.storeys), [[1, 0, -along_y], [0, 1, along_x], [0, 0, 1]])
        motion = to_centres @ found.floor_motion / np.sqrt(np.diag(found.stiffness))
        # In coordinates of unit stiffness, the mass matrix has the eigenvalues 1/ω².
        _, inverse_omega, mixes = np.linalg.svd(np.sqrt(self.inertia)[:, None] * motion)
        shapes = motion @ mixes.T / inverse_omega
        return floor_model(self, np.ones(len(shapes)), np.diag(inverse_omega**-2), shapes, found.known_modes)

    def assemble(self, anchors: Iterable[Anchors] = ()) -> Assembly:
        return assemble_modes(self, self.linear_model())
