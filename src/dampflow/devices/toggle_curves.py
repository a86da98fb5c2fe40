"""Paper B's geometry studies, for a toggle's own proportions."""

from collections.abc import Iterator

import numpy as np

from dampflow.devices.toggle import Toggle, side
from dampflow.devices.toggle_design import ANGLES, NARROWEST, SHORTEST_LINK, WIDEST, limit_toggle, link_range

Row = dict[str, float]


def against_sway(toggle: Toggle) -> Iterator[Row]:
    """The three amplification factors up to 95% of lock-up, at the toggle's angle and at some on either side."""
    chord = float(np.degrees(np.arctan2(toggle.rise, toggle.reach)))
    offset = abs(toggle.angle_deg - chord)
    for share in (0.6, 0.8, 1.0, 1.25):
        angle = chord + side(toggle.kind) * share * offset
        if share != 1 and not (
            ANGLES[0] <= angle <= ANGLES[1] and toggle.lower_link * np.sin(np.radians(angle)) < toggle.rise
        ):
            continue
        if toggle.lower_link * np.cos(np.radians(angle)) >= toggle.reach:
            continue
        variant = Toggle(toggle.kind, toggle.rise, toggle.reach, toggle.lower_link, angle)
        sways = np.linspace(-toggle.sway_limit, 0.95 * min(variant.sway_limit, 2.5 * toggle.sway_limit), 61)
        sways = sways[np.abs(sways) < 0.5 * toggle.rise]
        curves = zip(sways, variant.total_amplification(sways), variant.incremental_amplification(sways), strict=True)
        for sway, total, incremental in curves:
            yield {
                "angle_deg": angle,
                "sway": sway,
                "total": total,
                "incremental": incremental,
                "small_sway": variant.amplification,
            }


def against_link(toggle: Toggle) -> Iterator[Row]:
    """d(0) against the lower link's length, each toggle locking at the same sway."""
    low, high = link_range(toggle.kind, toggle.rise, toggle.reach)
    for link in np.linspace(low, high, 81).tolist():
        if variant := limit_toggle(toggle.kind, toggle.rise, toggle.reach, link, toggle.sway_limit):
            yield {"lower_link": link, "angle_deg": variant.angle_deg, "amplification": variant.amplification}


def over_proportions(toggle: Toggle) -> Iterator[Row]:
    """d(0) on a grid of L/H and L₁/H at the same sway limit over rise; NaN where no toggle can be built."""
    for reach in np.linspace(NARROWEST, WIDEST[toggle.kind], 37).tolist():
        for link in np.linspace(SHORTEST_LINK, 2.0 if toggle.kind == "convex" else 1.0, 37).tolist():
            allowed = link <= link_range(toggle.kind, 1.0, reach)[1]
            variant = limit_toggle(toggle.kind, 1.0, reach, link, toggle.sway_limit / toggle.rise) if allowed else None
            yield {
                "reach_over_rise": reach,
                "link_over_rise": link,
                "amplification": variant.amplification if variant else np.nan,
            }
