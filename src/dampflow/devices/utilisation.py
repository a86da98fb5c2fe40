"""γ, the share of a storey's drift that a toggle sees: by the D-value method, or from a frame's first mode."""

from dampflow.devices.layouts import StoreyDampers, place
from dampflow.structures.frame import Frame

STIFF_BEAMS = 4.0
"""The beam-to-column stiffness ratio of a building whose members are unknown. Such beams bend the columns about as
much as real ones can, so a low toggle is not credited with drift that never reaches it."""


def utilisation(height: float, rise: float, column_factor: float, inflection: float) -> float:
    """γ by the D-value method. `height` and `rise` are in m.

    `column_factor` is α_c, and `inflection` the height of the column's inflection point over `height`.
    """
    z = 1 - rise / height
    return 1 - z + 6 * column_factor * inflection * (z - z**2) - 2 * column_factor * (z - z**3)


def column_factor(stiffness_ratio: float, fixed_base: bool = False) -> float:
    """α_c from the beam-to-column stiffness ratio K. `fixed_base` is for a ground storey that has one."""
    return (stiffness_ratio + (0.5 if fixed_base else 0.0)) / (2 + stiffness_ratio)


def assumed_utilisation(height: float, rise: float, fixed_base: bool) -> float:
    """γ on a column that STIFF_BEAMS bend in double curvature about its middle. Lengths in m."""
    return utilisation(height, rise, column_factor(STIFF_BEAMS, fixed_base), inflection=0.5)


def frame_utilisation(frame: Frame, bays: tuple[int, ...], rises: dict[int, float]) -> dict[int, float]:
    """γ by storey for toggles of the given rise (m), from their columns' shape in the first mode."""
    devices = place((StoreyDampers(1, "horizontal", 0.0, bays=bays),))
    columns = sorted({device.anchors(frame)[0][0] for device in devices})
    levels = frame.levels
    heights = [(levels[storey], levels[storey] - rise, levels[storey - 1]) for storey, rise in rises.items()]
    points = [(x, float(y)) for triple in heights for y in triple for x in columns]
    sway = frame.first_mode_sway(points).reshape(len(rises), 3, -1).mean(axis=2)
    return {storey: float((top - pin) / (top - foot)) for storey, (top, pin, foot) in zip(rises, sway, strict=True)}
