"""From the bytes of a record file to its channels in m/s², or to the reason why there are none."""

import math

import numpy as np

from dampflow.errors import InputError
from dampflow.records.acceleration_units import COMMON_UNITS, UNITS, unit_size
from dampflow.records.files.channel import Channel
from dampflow.records.files.components import Component, components_of
from dampflow.records.files.formats import (
    afad,
    cosmos,
    csmip,
    csmnc,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    labelled,
    midas,
    peer,
    pkpm,
    plain,
    smc,
    yjk,
)
from dampflow.records.files.formats.direction import is_vertical, name_says_vertical
from dampflow.records.files.formats.trace import Trace
from dampflow.records.files.limits import MAX_DT, MAX_FILE_BYTES, MAX_NUMBERS, MAX_SAMPLES, MEGABYTE, MIN_DT
from dampflow.records.files.peer_search import is_search_results
from dampflow.records.files.refusals import (
    AmbiguousRecord,
    NoTable,
    NotAnAccelerogram,
    SearchResults,
    TooLarge,
    damaged,
)
from dampflow.records.files.unread import refuse_known_binary, refuse_known_text
from dampflow.records.record import Record
from dampflow.text import decode
from dampflow.units import G

_FORMATS = (cosmos, knet, esm, itaca, afad, smc, geonet, csmip, csmnc, peer, yjk, midas)
_HEAD = 8000
"""Characters by which a format is recognised."""
_PLAUSIBLE_PGA = (0.001 * G, 2 * G)
"""m/s²."""
_COARSE_DT = 0.05
"""s."""
_SHORT_DURATION = 1.0
"""s."""


def read_channels(
    data: bytes, name: str, dt: float | None = None, unit: str | None = None, column: int | None = None
) -> list[Channel]:
    """The channels of the file called `name`, in file order. The format is recognised by content.

    `dt` (s) and `unit` supply what the file does not state, and must agree with what it does. `column` is
    for plain text: the column of acceleration, counted from 1, or 0 to read the values across each line.
    """
    try:
        _check_settings(dt, unit, column)
        with np.errstate(all="ignore"):  # absurd values overflow on their way to being refused
            format_name, traces = _read_traces(data, name, dt, column)
            return [
                _channel(trace, component, format_name, dt, unit)
                for trace, component in zip(traces, components_of(name, traces), strict=True)
            ]
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _check_settings(dt: float | None, unit: str | None, column: int | None) -> None:
    if dt is not None and not MIN_DT <= dt <= MAX_DT:
        raise AmbiguousRecord(f"`dt` is in seconds, from {MIN_DT:g} to {MAX_DT:g}, not {dt:g}")
    if unit is not None and unit_size(unit) is None:
        raise AmbiguousRecord(f"`unit` must be {COMMON_UNITS}, not {unit!r}")
    if column is not None and column < 0:
        raise AmbiguousRecord(f"`column` counts from 1 (0 reads across the lines), so it cannot be {column}")


def _read_traces(data: bytes, name: str, dt: float | None, column: int | None) -> tuple[str, list[Trace]]:
    refuse_known_binary(data)
    if len(data) > MAX_FILE_BYTES:
        raise TooLarge(f"larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB for a record file")
    text = decode(data)
    head = text[:_HEAD]
    if not text or text.isspace():
        raise NotAnAccelerogram("the file is empty")
    if len(text) > MAX_NUMBERS and text.count("\n") > MAX_NUMBERS:
        raise TooLarge(f"longer than the limit of {MAX_NUMBERS:,} lines")
    if is_search_results(head):
        raise SearchResults("a PEER search report, not an accelerogram; name the folder that holds it")
    for reader in _FORMATS:
        if reader.recognises(head):
            return reader.NAME, reader.read(text)
    if cwb.recognises(head):
        return cwb.NAME, cwb.read(text, column)
    refuse_known_text(head)
    return _read_plain(text, name, dt, column)


def _read_plain(text: str, name: str, dt: float | None, column: int | None) -> tuple[str, list[Trace]]:
    """The formats that are plain text with a little more."""
    if labelled.is_exported_table(text[:_HEAD]):
        return labelled.NAME, labelled.read(text, name, dt, column)
    if pkpm.recognises(text[:_HEAD], name):
        return pkpm.NAME, pkpm.read(text, name, dt, column)
    try:
        return plain.NAME, plain.read(text, name, dt, column)
    except NoTable:
        return plain.NAME, labelled.read(text, name, dt, column)


def _channel(trace: Trace, component: Component, format_name: str, dt: float | None, unit: str | None) -> Channel:
    if len(trace.values) > MAX_SAMPLES:
        raise TooLarge(f"{len(trace.values):,} samples are more than the limit of {MAX_SAMPLES:,}")
    if len(trace.values) < 2:
        raise damaged(trace.line, "a record needs at least two samples")
    if np.ptp(trace.values) == 0:
        level = "zero" if trace.values[0] == 0 else "the same"
        raise damaged(trace.line, f"all values from here on are {level}, so there is no motion")
    step, size = _step_and_unit(trace, dt, unit)
    record = Record(component.name, step, trace.values * size)
    if not 1e-30 < record.pga < 1e30:
        raise damaged(trace.line, f"the values from here on peak at {record.pga:g} m/s², which is no motion")
    warnings = [*trace.warnings, *_doubts(record)]
    vertical = trace.vertical
    if vertical is None and (vertical := name_says_vertical(component.name) or is_vertical(component.direction)):
        warnings.append("taken as vertical from its name alone; rename the file if it is horizontal")
    if trace.open_quantity:
        warnings.append("the file does not say what it holds; it was read as acceleration because `unit` is given")
    return Channel(
        record, bool(vertical), trace.origin, format_name, tuple(warnings), component.recording, component.direction
    )


def _step_and_unit(trace: Trace, dt: float | None, unit: str | None) -> tuple[float, float]:
    """The time step (s) and the size of the unit (m/s²), from the file and the settings together."""
    given = None if unit is None else unit_size(unit)
    if trace.dt is not None and not MIN_DT <= trace.dt <= MAX_DT:
        raise damaged(trace.line, f"these values have a time step of {trace.dt:g} s, which no record has")
    if trace.dt and dt and not math.isclose(trace.dt, dt, rel_tol=1e-3):
        raise AmbiguousRecord(f"`dt` is {dt:g} s, but the file states {trace.dt:g} s; leave `dt` out")
    if trace.unit and given and not math.isclose(trace.unit, given):
        stated = next(spelling for spelling, size in UNITS.items() if math.isclose(size, trace.unit))
        raise AmbiguousRecord(f"`unit` is {unit}, but the file states {stated}; leave `unit` out")
    if trace.open_quantity and not given:
        raise AmbiguousRecord(f"the file does not say what it holds; if acceleration, give `unit` ({COMMON_UNITS})")
    step = trace.dt or dt
    size = trace.unit or given
    if step is None or size is None:
        missing = [("time step", "`dt` (in seconds)")] * (step is None)
        missing += [("unit", f"`unit` ({COMMON_UNITS})")] * (size is None)
        facts, settings = zip(*missing, strict=True)
        raise AmbiguousRecord(f"the file does not state its {' or '.join(facts)}; give {' and '.join(settings)}")
    return step, size


def _doubts(record: Record) -> list[str]:
    doubts = []
    pga = record.pga
    if not _PLAUSIBLE_PGA[0] <= pga <= _PLAUSIBLE_PGA[1]:
        doubts.append(f"a PGA of {pga / G:.3g} g is implausible for a design record; check the unit")
    if record.dt > _COARSE_DT:
        doubts.append(f"a time step of {record.dt:g} s is too coarse to hold short periods; check `dt`")
    if (duration := record.dt * (len(record.acceleration) - 1)) < _SHORT_DURATION:
        doubts.append(f"it lasts only {duration:g} s; check `dt`, and that the file is whole")
    size = np.abs(record.acceleration)
    if len(size) > 100 and np.partition(size, -2)[-2] < pga / 5:
        doubts.append(f"the PGA is a lone spike at {size.argmax() * record.dt:g} s; check the file there")
    velocity = np.cumsum(record.acceleration) * record.dt
    final = float(velocity[-max(1, len(velocity) // 10) :].mean())
    if abs(final) > 0.3 * np.abs(velocity).max():
        doubts.append(f"the velocity drifts to {final:.3g} m/s; consider `baseline` correction or a `band`")
    return doubts
