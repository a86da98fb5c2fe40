"""AFAD (Türkiye): a header, then one column in gal for each direction, and no time column."""

import re

from dampflow.records.files.formats.direction import is_vertical
from dampflow.records.files.formats.header import split_after
from dampflow.records.files.formats.numbers import count_mismatch, last_line, read_counted
from dampflow.records.files.formats.trace import Trace
from dampflow.records.files.refusals import damaged
from dampflow.records.origin import Origin
from dampflow.tokens import separate

NAME = "AFAD"

_DIRECTION = r"(?:N-S|E-W|U-D)"


def recognises(head: str) -> bool:
    return bool(re.search(r"^ *(STRONG GROUND MOTION RECORDS OF T|RAW PGA VALUES)", head, re.MULTILINE))


def read(text: str) -> list[Trace]:
    header, block = split_after(text, rf"^(?:[ \t]*{_DIRECTION})+[ \t]*$", "column titles N-S, E-W, U-D")
    directions = re.findall(_DIRECTION, header.text.rstrip().rpartition("\n")[2].upper())
    dt = header.positive(r"SAMPLING INTERVAL \(sec\)\s*:\s*", "time step")
    count = header.count(r"NUMBER OF DATA\s*:\s*")
    unit = header.unit(r"PGA VALUES\s*\((.*?)\)")

    widths = [len(row.split()) for row in separate(block).split("\n")]
    for line, width in enumerate(widths, header.end):
        if width not in (0, len(directions)):
            raise damaged(line, f"{width} values where {len(directions)} are expected")
    if (rows := len(widths) - widths.count(0)) != count:
        raise count_mismatch(last_line(block, header.end), count, rows)
    table = read_counted(block, header.end, count * len(directions)).reshape(count, -1)

    origin = Origin(
        event=header.find(r"EARTHQUAKE DATE\s*:(.*)"),
        station=header.find(r"STATION ID\s*:(.*)"),
        magnitude=header.optional(r"EARTHQUAKE MAGNITUDE\s*:\s*"),
    )
    traces = []
    for direction, values in zip(directions, table.T, strict=True):
        warnings = header.check_peak(rf"\({direction}\)\s*", values)
        vertical = is_vertical(direction)
        traces.append(Trace(values, header.end, dt, unit, vertical, direction, origin, warnings, direction=direction))
    return traces
