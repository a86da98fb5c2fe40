"""GB 50011's spectrum for a building whose first period lies beyond its end."""

from dataclasses import replace

from dampflow.notes.note import Note, note
from dampflow.records.codes.gb50011 import CODE_END, CONTINUED_END, Gb50011
from dampflow.structures.building import Building
from dampflow.study.make_levels import Hazard


def continued(hazards: dict[str, Hazard], building: Building) -> tuple[dict[str, Hazard], list[Note]]:
    """The levels with the spectrum's last line carried on, where the building needs it, and a note that says so."""
    period = float(building.linear_model().modes.periods[0])
    longer = {
        name: replace(hazard, target=replace(hazard.target, longest_period=CONTINUED_END))
        for name, hazard in hazards.items()
        if isinstance(hazard.target, Gb50011) and period > CODE_END
    }
    return hazards | longer, [note("continued_spectrum", period=period)] * bool(longer)
