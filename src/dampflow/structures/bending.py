"""Floors on storey springs, which may stand in series with the bending of the whole building.

Along a direction that has a bending stiffness, each storey is also a length of one elastic cantilever. Its drift is
that length's bending drift plus its racking, which the springs resist. The bending drift and the floor's slope are two
more equations, without mass, that touch only the neighbouring storeys. So the matrices stay banded.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from dampflow.structures.assembly import Anchors, Assembly, Spring
from dampflow.structures.linear_model import LinearModel, floor_model
from dampflow.structures.places import Direction, Place, Storeys, Terms
from dampflow.structures.springs import Hysteresis, StoreySpring
from dampflow.units import Array


class OnSprings(Storeys):
    """A storey model. Its equations are the floors' freedoms, then those of each direction's bending."""

    @property
    def bending(self) -> dict[int, tuple[float, ...]]:
        """By storey, for each of a floor's freedoms that bends: EI of a sway (N·m²), or EI_ω of the twist (N·m⁴)."""
        raise NotImplementedError

    def storey_springs(self) -> list[StoreySpring]:
        raise NotImplementedError

    def gravity_springs(self) -> list[StoreySpring]:
        raise NotImplementedError

    def racking_terms(self, place: Place) -> Terms:
        """The drift at a place, less the storey's bending drift."""
        terms = self.drift_terms(place)
        for freedom, weight in self.storey_terms(place).items():
            if freedom in self.bending:
                terms[self._bending_drift(freedom, place.storey - 1)] = -weight
        return terms

    def storey_terms(self, place: Place) -> Terms:
        """The drift at a place, from the storey's own sways and twist at its centre of stiffness."""
        return {0: 1.0}

    def linear_model(self) -> LinearModel:
        """In the floors' freedoms alone."""
        mass = self.inertia
        floors = len(mass)
        whole = self._stiffness()
        stiffness = whole[:floors, :floors] + whole[:floors, floors:] @ _followers(whole, floors)
        return floor_model(self, mass, (stiffness + stiffness.T) / 2, np.eye(floors))

    def bending_drifts(self, direction: int, motion: Array) -> Array:
        """Each storey's (m), when forces on the floors give their freedoms this motion and nothing yields."""
        if direction not in self.bending:
            return np.zeros(len(self.heights))
        whole = np.append(motion, _followers(self._stiffness(), len(motion)) @ motion)
        return whole[[self._bending_drift(direction, index) for index in range(len(self.heights))]]

    def assemble(self, anchors: Iterable[Anchors] = ()) -> Assembly:
        """The weight leans on the whole of a storey's drift."""
        leaning = (
            Spring(self.drift_terms(each.place), each.law, each.place.storey - 1) for each in self.gravity_springs()
        )
        springs = (*self._springs(), *leaning)
        massless = self._equations - len(self.inertia)
        mass = np.pad(self.inertia, (0, massless))
        loads = np.pad(self.loads, [(0, 0), (0, massless)])
        floors = np.arange(len(self.inertia))[:, None]
        columns = 1 + max(spring.column or 0 for spring in springs)
        return Assembly(mass, loads, np.zeros_like(mass), floors, columns, springs)

    @property
    def _equations(self) -> int:
        return len(self.heights) * (self.freedoms + 2 * len(self.bending))

    def _bending_drift(self, direction: int, index: int) -> int:
        """Its equation in a storey (from 0). The next is the slope of the floor above."""
        return len(self.heights) * (self.freedoms + 2 * list(self.bending).index(direction)) + 2 * index

    def _springs(self) -> Iterator[Spring]:
        """Two springs give a beam its exact stiffness: one on its change of slope, and one on its double curvature."""
        for each in self.storey_springs():
            yield Spring(self.racking_terms(each.place), each.law, each.place.storey - 1, each.column)
        for direction, rigidities in self.bending.items():
            for index, (height, rigidity) in enumerate(zip(self.heights, rigidities, strict=True)):
                drift = self._bending_drift(direction, index)
                slopes = {drift + 1: 1.0} | ({drift - 1: -1.0} if index else {})
                yield Spring(slopes, Hysteresis(rigidity / height), index)
                curved = {drift: 1.0} | dict.fromkeys(slopes, -height / 2)
                yield Spring(curved, Hysteresis(12 * rigidity / height**3), index)

    def _stiffness(self) -> Array:
        stiffness = np.zeros((self._equations, self._equations))
        for spring in self._springs():
            for row, weight in spring.terms.items():
                for column, other in spring.terms.items():
                    stiffness[row, column] += spring.law.stiffness * weight * other
        return stiffness


def stroke_terms(building: Storeys, place: Place, racking: float | None) -> Terms:
    """The motion that a damper's utilisation multiplies.

    It is the storey's drift, unless the utilisation holds an estimated share `racking` and the model bends. The
    racking itself then takes the estimate's place, and so grows as the storey yields.
    """
    if racking and isinstance(building, OnSprings) and building.bending:
        return {equation: weight / racking for equation, weight in building.racking_terms(place).items()}
    return building.drift_terms(place)


def _followers(stiffness: Array, floors: int) -> Array:
    """The map from the floors' freedoms to the equations of bending, which carry no load."""
    return -np.linalg.solve(stiffness[floors:, floors:], stiffness[floors:, :floors])
