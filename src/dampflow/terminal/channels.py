"""What `dampflow record` prints: the channels of a record file."""

import json
from collections.abc import Sequence

from dampflow.records.files.channel import Channel
from dampflow.terminal.output import say, show_table


def show_channels(channels: Sequence[Channel], as_json: bool) -> None:
    if as_json:
        print(json.dumps(list(map(_fields, channels)), indent=2))
        return
    show_table(["Record", "Format", "Direction", "dt, s", "Samples", "PGA, m/s²"], map(_cells, channels), left=3)
    for channel in channels:
        for warning in channel.warnings:
            say(f"Warning: {channel.record.name}: {warning}", "yellow")
    for line in dict.fromkeys(line for channel in channels for line in channel.unused):
        say(f"Not used: {line}")


def _fields(channel: Channel) -> dict[str, object]:
    record = channel.record
    return {
        "name": record.name,
        "dt": record.dt,
        "samples": len(record.acceleration),
        "pga": record.pga,
        "vertical": channel.vertical,
        "format": channel.format,
        "warnings": list(channel.warnings),
        "unused": list(channel.unused),
    }


def _cells(channel: Channel) -> tuple[object, ...]:
    record = channel.record
    direction = "vertical" if channel.vertical else "horizontal"
    return record.name, channel.format, direction, f"{record.dt:g}", len(record.acceleration), f"{record.pga:.5g}"
