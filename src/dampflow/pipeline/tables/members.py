"""A frame's columns and beams as rows of a table."""

from dataclasses import asdict

from dampflow.structures.frame import Frame
from dampflow.structures.rolled import rolled
from dampflow.structures.sections import Section

PINNED = {(False, False): "", (True, False): "left", (False, True): "right", (True, True): "both"}


def member_rows(frame: Frame) -> list[dict[str, object]]:
    pins = set(frame.pins)
    rows = []
    for member, sections in (("column", frame.columns), ("beam", frame.beams)):
        for storey, across in enumerate(sections):
            for position, section in enumerate(across):
                row: dict[str, object] = {"member": member, "storey": storey + 1, "position": position + 1}
                if member == "beam":
                    row["pinned"] = PINNED[(storey, position, 0) in pins, (storey, position, 1) in pins]
                rows.append(row | _properties(section))
    return rows


def _properties(section: Section) -> dict[str, object]:
    """The plates of a rolled, rounded or turned section serve only its fibres, so they are left out."""
    row = {key: getattr(section, key) for key in ("area", "inertia", "plastic_moment", "yield_strength")}
    if section.plates:
        row |= {"section": section.name, "axis": "weak" if section.weak_axis else "strong"}
        if not (section.weak_axis or rolled(section.name) or (section.drawn and section.drawn.radius)):
            row |= asdict(section.plates)
    return row
