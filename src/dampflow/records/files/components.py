"""Which channels are components of one recording, from their names and from what their files say."""

import re
from dataclasses import replace

from dampflow.records.files.formats.direction import SEED
from dampflow.records.files.formats.trace import Trace

_APART = r"(?<![^-_. ])"
_COMPASS = r"(?P<direction>N-?S|S-?N|E-?W|W-?E|U-?D)(?P<sensor>[12]?)"
_SEED = rf"(?P<sensor>{SEED})(?P<direction>[ZU]|(?<=[BCEH].)[NE]|(?<=[BH][GLN])[12])"
_LAST_WORD = r"[XYZNEULTV]|H[12]|(?-i:F[NP])|UP|DOWN|DWN|VERT?|VERTICAL|NORTH|EAST|LONG|TRANS?|MAJOR|MINOR|[PSV]W"
# Each finds the direction in a name, a vertical one first. Short words count only at its end.
_IN_NAME = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<direction>DWN$|[BEHS][GHLN]Z$|竖向|竖直|垂直)",
        r"^RSN\d+_.*(?P<direction>UP|UD2?|VRT|(?<=-)V1)$",
        rf"{_APART}(?P<direction>{_LAST_WORD})$",
        rf"(?:{_APART}|(?<=\d)){_COMPASS}(?![^-_. ])",
        rf"(?<=[-_. ]){_SEED}(?![^-_. ])",
        rf"{_SEED}$(?<![A-Z]{{4}})",
        r"(?P<direction>[XYZ主次]方?向|东西向?|南北向?)",
        r"(?<=\d)(?P<direction>[XYZ])$",
    )
]
_DIRECTION_EXTENSION = re.compile(r"\.((?:NS|EW|UD)[12]?|[XYZ])$", re.IGNORECASE)
_EXTENSION = re.compile(r"(?<=.)\.[A-Za-z0-9]{1,5}$")
_PEER_NUMBER = re.compile(r"RSN\d+(?=_)", re.IGNORECASE)


def components_of(file_name: str, traces: list[Trace]) -> list[Trace]:
    """A file's traces, each with its record's `name`, its `recording` and, failing its own, its name's `direction`."""
    stem = _stem(file_name.rpartition("/")[2])
    if len(traces) == 1 and not traces[0].one_of_several:
        return [_alone_in_its_file(stem, traces[0])]
    labels = [re.sub(r"\W+", "", trace.label) for trace in traces]
    if not all(labels) or len(set(labels)) < len(labels):
        labels = [f"{number}_{label}".rstrip("_") for number, label in enumerate(labels, 1)]
    return [_among_others(stem, label, trace) for label, trace in zip(labels, traces, strict=True)]


def split_direction(name: str) -> tuple[str, str]:
    """A name with * in place of its direction, and that direction: "w_X" gives "w_*" and "X". Empty if it has none."""
    for pattern in _IN_NAME:
        if matches := list(pattern.finditer(name)):
            start, end = matches[-1].span("direction")
            return f"{name[:start]}*{name[end:]}", name[start:end].upper()
    return "", ""


def _stem(file_name: str) -> str:
    """In K-NET and PKPM the extension is all that tells the components apart, so it stays in the name."""
    stem = _DIRECTION_EXTENSION.sub(r"_\1", file_name)
    return stem if stem != file_name else _EXTENSION.sub("", file_name)


def _alone_in_its_file(stem: str, trace: Trace) -> Trace:
    recording, named_direction = split_direction(stem)
    if peer_number := _PEER_NUMBER.match(stem):
        recording = peer_number[0].upper()
    elif not recording and trace.origin.event and trace.origin.station:
        recording = f"{trace.origin.event}, {trace.origin.station}, {trace.sensor}".rstrip(", ")
    return replace(trace, name=stem, recording=recording, direction=trace.direction or named_direction)


def _among_others(stem: str, label: str, trace: Trace) -> Trace:
    """Channels with no known direction may be unrelated records that were saved side by side."""
    series, named_direction = split_direction(trace.label)
    direction = trace.direction or named_direction
    sensor = trace.sensor if trace.direction else series.strip("*-_. ")
    recording = f"{stem}, {sensor}".rstrip(", ") if direction else ""
    return replace(trace, name=f"{stem}_{label}", recording=recording, direction=direction)
