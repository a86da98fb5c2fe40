"""Paper B's estimate of the damping ratio that dampers add, from the strain energy of the first mode."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dampflow.devices.layouts import Design
from dampflow.devices.utilisation import modal_amplification
from dampflow.devices.viscous import cycle_factor
from dampflow.records.codes.target import Target
from dampflow.records.record import Record
from dampflow.structures.building import Building
from dampflow.structures.places import Direction, Place
from dampflow.units import Array

Spectrum = Callable[[float, float], float]
"""Spectral acceleration (m/s²) at a period (s) and a damping ratio."""


def level_spectrum(target: Target | None, records: Sequence[Record]) -> Spectrum:
    """The level's target spectrum or, where it has none, the mean of its scaled records'."""
    if target:
        return lambda period, damping: float(target.acceleration([period], damping)[0])
    from dampflow.records.spectra import response_spectrum  # it brings in numba, which the checks need for nothing else

    return lambda period, damping: float(np.mean([response_spectrum(r, [period], damping) for r in records]))


@dataclass(frozen=True, eq=False)
class FirstMode:
    """The strain-energy method's view of a building: its fundamental mode along one direction."""

    building: Building
    omega: float
    """rad/s."""
    motion: Array
    """Of every floor freedom, when the roof's centre of mass moves by 1 along the direction."""
    participation: float
    direction: Direction = "x"

    @classmethod
    def of(cls, building: Building, direction: Direction = "x") -> "FirstMode":
        model = building.linear_model()
        first = model.dominant_mode(direction)
        along = model.directions.index(direction)
        motion = (model.floor_motion @ model.modes.vectors)[:, first]
        roof = motion[along - building.freedoms]
        participation = float(model.modes.participations[along, first] * roof)
        return cls(building, float(model.modes.omega[first]), motion / roof, participation, direction)

    @property
    def shape(self) -> Array:
        """The sway of each floor's centre of mass along the direction. The roof's is 1."""
        return self.motion[self.building.directions.index(self.direction) :: self.building.freedoms]

    def drift_at(self, place: Place) -> float:
        """The drift at a place, with the floors' twist, over the roof's displacement."""
        terms = self.building.drift_terms(place)
        return abs(float(sum(weight * self.motion[freedom] for freedom, weight in terms.items())))

    @property
    def period(self) -> float:
        return 2 * math.pi / self.omega

    @property
    def drifts(self) -> Array:
        """φ_r, each storey's share of the roof displacement."""
        return np.abs(np.diff(self.shape, prepend=0.0))

    @property
    def storey_shears(self) -> Array:
        """Each storey's shear, in proportion."""
        return np.cumsum((np.array(self.building.masses) * self.shape)[::-1])[::-1]

    def roof(self, spectrum: Spectrum, damping_ratio: float) -> float:
        """The roof's displacement (m) at a total damping ratio."""
        return self.participation * spectrum(self.period, min(damping_ratio, 0.99)) / self.omega**2

    def added_damping(self, design: Design, roof: float) -> float:
        """ξ_d in a cycle with this roof amplitude (m), on rigid supports."""
        dissipated = sum(
            cycle_factor(d.exponent)
            * d.coefficient
            * self.omega**d.exponent
            * (roof * self.drift_at(d.place) * modal_amplification(self.building, d)) ** (1 + d.exponent)
            for d in design
        )
        return float(dissipated / (2 * math.pi * (self.omega * roof) ** 2 * (self.building.inertia @ self.motion**2)))

    def estimate(self, design: Design, spectrum: Spectrum, inherent: float) -> float:
        """The strain-energy estimate: ξ_d at the roof displacement that the total damping itself gives."""
        added = 0.0
        for _ in range(50):
            previous = added
            added = self.added_damping(design, self.roof(spectrum, inherent + added))
            if abs(added - previous) < 1e-6:
                break
        return added
