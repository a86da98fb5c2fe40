"""Notes on a frame: beams that cannot carry their floors, and dampers that stand on nothing."""

from collections.abc import Iterator

from dampflow.notes.note import Note, note
from dampflow.structures.building import Building
from dampflow.structures.frame import Frame
from dampflow.study.make_schemes import Proposal


def frame_doubts(building: Building, proposals: dict[str, Proposal]) -> Iterator[Note]:
    if not isinstance(building, Frame):
        return
    if overloaded := building.overloaded_beams():
        storey, bay = overloaded[0]
        yield note("overloaded_beam", storey=storey, bay=bay, load=float(building.beam_loads[storey - 1]) / 1000)
    for name, proposal in proposals.items():
        if any(slot.layout == "horizontal" and slot.utilisation == 1 for slot in proposal.scheme.slots):
            yield note("no_legs", scheme=name)
