"""The dampers as the batch engine takes them: rows on the building's equations, and the constants of their laws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dampflow.devices.layouts import Device
from dampflow.devices.toggle import Toggle, link_tensions
from dampflow.dynamics.batch.laws.dampers import DEGREE, dashpot_constants
from dampflow.dynamics.batch.structure import Structure, UnsuitedError, dense_rows
from dampflow.dynamics.nonlinear.device_model import lay_out_dampers
from dampflow.structures.building import Building
from dampflow.units import Array

NEAR_LOCK_UP = 0.95
"""A record is handed over if a toggle's sway passes this share of its limit."""
WIDEST_SWAY = 0.1
"""Or this share of its rise, if that is less."""
SWAY_LEFT_OUT = 0.02
"""Or if the tilt of its panel, to the second order, could add this share to the largest sway."""
LAW_ERROR = 1e-4
"""The largest relative error of the fit that solves a dashpot's law."""
LEVER_ERROR = 0.01
"""The largest error in a toggle's fitted lever, over the lever at rest."""


@dataclass(frozen=True, eq=False)
class Linkage:
    """A toggle's geometry, as polynomials in the stretch of its damper and brace."""

    sign: float
    """Of the stretch under a sway that parts the pins."""
    shape: Array
    """The coefficients of its powers, from the first, in that sign times the sway."""
    lower: Array
    """The constant and the next two, in the lower link's tension for a unit force along the sway."""
    upper: Array
    pulls: Array
    """(O, B and J; x and y): the gradient of that sign times the sway, in a frame."""
    least_lever: float
    """The least sway for a unit stretch, within `reach`."""
    reach: float
    """The sway (m) up to which all this holds."""


@lru_cache(maxsize=1024)
def linkage(toggle: Toggle, in_frame: bool) -> Linkage:
    """In a storey model the column leans as a rigid bar. In a frame the beam slides level, as its joints do."""
    span = min(toggle.sway_limit, WIDEST_SWAY * toggle.rise)
    openings = span * (1 - np.linspace(0.15, 1.4, 40) ** 2)
    knees, joints, pins = toggle.points(openings)
    sways = openings
    if in_frame:
        sways = np.sqrt(np.abs(pins) ** 2 - toggle.rise**2) - toggle.reach
        joints = sways + 1j * toggle.rise
        knees *= (joints + toggle.reach) / pins
        pins = joints + toggle.reach
    knee, joint, pin = (complex(each) for each in toggle.points(0.0))
    stretches = np.abs(joints - knees) - abs(joint - knee)
    tensions = link_tensions(knees, joints, pins)
    along_sway = ((joints - knees) / np.abs(joints - knees) + tensions[1] * (pins - knees) / toggle.upper_link).real
    levers = 1 / (np.abs(along_sway) if in_frame else toggle.incremental_amplification(openings))
    sign = float(np.sign(stretches[0]))
    first = 1 / toggle.amplification
    scale = np.abs(stretches).max()
    powers = (stretches[:, None] / scale) ** np.arange(DEGREE)
    terms = np.vstack([powers[:, 1:] * np.arange(2, DEGREE + 1), powers[:, 1:] * stretches[:, None] / scale])
    wanted = np.append(levers - first, (sign * sways - first * stretches) / scale)
    higher = np.linalg.lstsq(terms, wanted)[0]
    if np.abs(terms @ higher - wanted).max() > LEVER_ERROR * first:
        raise UnsuitedError("a toggle's linkage is too far from a polynomial")
    resting = [float(each) for each in toggle.link_forces(0.0)]
    lower, upper = (
        np.append(
            rest * first, np.linalg.lstsq(powers[:, 1:3], each * levers - rest * first)[0] / scale ** np.arange(1, 3)
        )
        for each, rest in zip(tensions, resting, strict=True)
    )
    pulls = np.array([(end - knee) / abs(end - knee) for end in (0, pin, joint)]) * [*resting, 1.0] * first
    shape = np.append(first, higher / scale ** np.arange(1, DEGREE))
    least = float(levers[openings <= NEAR_LOCK_UP * span].min())
    return Linkage(sign, shape, lower, upper, np.column_stack([pulls.real, pulls.imag]), least, NEAR_LOCK_UP * span)


class Dampers:
    """The braces, and then the toggles."""

    def __init__(self, building: Building, structure: Structure, devices: Sequence[Device]) -> None:
        self.order = np.argsort([bool(device.dampers.toggle) for device in devices], kind="stable").astype(int)
        """The position of each among the devices as given."""
        self.devices = devices = [devices[index] for index in self.order]
        self.in_frame = structure.assembly.mesh is not None
        table, dofs = lay_out_dampers(building, structure.assembly, devices)
        self.linkages = [linkage(each.dampers.toggle, self.in_frame) for each in devices if each.dampers.toggle]
        self.braces = len(devices) - len(self.linkages)
        gradients = table["gradient"]
        sways = np.zeros((len(self.linkages), gradients.shape[1]))
        for row, gradient, sway, links in zip(
            table[self.braces :], gradients[self.braces :], sways, self.linkages, strict=True
        ):
            if self.in_frame:
                gradient[:] = (links.pulls * [row["direction"], 1.0]).ravel()
                sway[:4] = np.outer([-1, 1], [row["direction"], row["rise"] / row["reach"]]).ravel()
            else:
                sway[: len(row["drive"])] = row["drive"]
                gradient[:] = links.sign * sway
        self.rows = structure.part(dense_rows(dofs, gradients, structure.equations))
        self.sways = structure.part(dense_rows(dofs[self.braces :], sways, structure.equations))
        lifting = dofs[self.braces :] if self.in_frame else dofs[:0]
        self.lifts = structure.part(dense_rows(lifting, np.array([0.0, -1.0, 0.0, 1.0, 0.0, 0.0]), structure.equations))
        """In a frame, how far each toggle's pin on the beam rises over that on the column."""
        self._reaches, self._rises = table["reach"][self.braces :], table["rise"][self.braces :]
        self._widest = np.array([links.reach for links in self.linkages])
        self.copies = table["copies"]
        if any(dashpot_constants(exponent)[1] > LAW_ERROR for exponent in set(table["exponent"].tolist())):
            raise UnsuitedError("a damper's exponent is out of range")

    def hold(self, sways: Array, lifts: Array) -> bool:
        """Whether the toggles' laws hold up to these peaks (m): short of lock-up, in nearly level panels."""
        if len(lifts):
            slopes = self._rises / self._reaches
            left_out = lifts * (2 * sways * slopes + lifts * (1 + slopes**2)) / (2 * self._reaches)
            if left_out.max() > SWAY_LEFT_OUT * sways.max():
                return False
        return bool((sways < self._widest).all())

    def flexibilities(self, at_rest: bool) -> Array:
        """That of each one's brace and links along its row, m/N: at rest, or else as near lock-up as it may come."""
        found = np.array([_support(device) for device in self.devices])
        for index, links in enumerate(self.linkages, self.braces):
            lever = links.shape[0] if at_rest else links.least_lever
            found[index] = found[index] * lever**2 + _link_flexibility(self.devices[index], links)
        return found


def _support(device: Device) -> float:
    return 1 / (device.dampers.brace_stiffness or math.inf)


def _link_flexibility(device: Device, links: Linkage) -> float:
    toggle = device.dampers.toggle
    assert toggle
    lengths = links.lower[0] ** 2 * toggle.lower_link + links.upper[0] ** 2 * toggle.upper_link
    return float(lengths / (device.dampers.link_rigidity or math.inf))


def damper_constants(device: Device, own_give: float, step: float, in_frame: bool) -> dict[str, float]:
    """The constants of a `Brace` or of a `Toggle`."""
    exponent = device.dampers.exponent
    fields = dashpot_constants(exponent)[0] | {
        "copies": device.copies,
        "along_x": device.dampers.line.direction == "x",
        "own_give": own_give,
        "support": _support(device),
    }
    level = math.log2(step / 2) - math.log2(device.coefficient) / exponent
    if not (toggle := device.dampers.toggle):
        stiffness = 1 / (fields["support"] + own_give)
        return fields | {"stiffness": stiffness, "level": fields["sense"] * (level + math.log2(stiffness))}
    links = linkage(toggle, in_frame)
    fields |= {f"shape_{power}": value for power, value in enumerate(links.shape, 1)}
    fields |= {f"lower_{power}": value for power, value in enumerate(links.lower)}
    fields |= {f"upper_{power}": value for power, value in enumerate(links.upper)}
    bow = in_frame / (2 * toggle.reach)
    rigidity = device.dampers.link_rigidity or math.inf
    fields |= {"lower_link": toggle.lower_link / rigidity, "upper_link": toggle.upper_link / rigidity}
    return fields | {"level": fields["sense"] * level, "bow": bow}
