"""The share of the other compliant sets of records under which one scheme passes each check."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from dampflow.design.added_damping import FirstMode
from dampflow.design.checks import Check
from dampflow.design.criteria import Standard
from dampflow.design.robustness import WHOLE, Trial, pool_criteria, trials, whole_share, worst_of
from dampflow.design.scheme import Tolerances
from dampflow.design.targets import Rules
from dampflow.design.vocabulary import FAILURES
from dampflow.devices.layouts import Design
from dampflow.dynamics.response import Response
from dampflow.notes.note import Note, note
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.stored.responses import Histories, read_design, read_response
from dampflow.structures.building import Building
from dampflow.units import Array

LOW_SHARE = 0.5
"""With no `confidence` to meet, a design that passes under fewer of the sets than this gets a warning."""


def run(
    job: Job,
    *,
    scheme: str,
    building: Building,
    design: Path,
    names: dict[str, tuple[str, ...]],
    sets: dict[str, tuple[tuple[int, ...], ...]],
    runs: Histories,
    bare_runs: Histories,
    tolerances: Tolerances,
    rules: Rules,
) -> Tables:
    """`names` and `sets` are those of each level's pool. Each case of `runs` has the pool's successive parts."""
    dampers = read_design(design)
    bare = {case: _responses(parts) for case, parts in bare_runs}
    standard = Standard(building, FirstMode.of(building).period, tolerances, rules, bare)

    found: list[Trial] = []
    peaks: list[tuple[str, dict[str, Array]]] = []
    for case, parts in runs:
        responses = _responses(parts)
        found = worst_of([*found, *trials(pool_criteria(standard, dampers, case, responses), sets[case.level.name])])
        peaks += zip(names[case.level.name], (response.devices for response in responses), strict=True)
    share = whole_share(found)
    shown = [trial for trial in found if trial.check not in FAILURES or trial.by_record.any()]
    rows = [_row(trial, names[trial.level]) for trial in shown]
    fewest = min((len(trial.by_set) for trial in found if len(trial.by_set)), default=0)
    rows.append({"level": WHOLE, "check": WHOLE, "share": share, "sets": fewest})
    checks = []
    if tolerances.confidence:
        check = Check(WHOLE, "confidence", None, share, tolerances.confidence, "none", "study")
        checks.append(asdict(check) | {"passed": check.passed, "usage": check.usage})
    notes = _notes(scheme, rows, share, tolerances.confidence)
    return {
        "robustness": rows,
        "pool_peaks": list(_peak_rows(dampers, peaks)),
        "checks": checks,
        "notes": [asdict(each) for each in notes],
    }


def _peak_rows(design: Design, peaks: list[tuple[str, dict[str, Array]]]) -> Iterator[Row]:
    """`peaks` holds each time history's record and its dampers' peaks."""
    for index, dampers in enumerate(design if peaks else ()):
        stroke, record = max((float(devices["damper_stroke"][index]), name) for name, devices in peaks)
        force = max(float(devices["damper_force"][index]) for _, devices in peaks)
        where = {"storey": dampers.storey, "place": dampers.line.name}
        yield where | {"stroke": stroke, "force": force, "worst_record": record}


def _responses(parts: tuple[Path, ...]) -> list[Response]:
    return [read_response(part / row["folder"]) for part in parts for row in parquet.read_rows(part / "index.parquet")]


def _row(trial: Trial, names: tuple[str, ...]) -> Row:
    worst = int(trial.by_record.argmax())
    return {
        "level": trial.level,
        "check": trial.check,
        "share": trial.share,
        "sets": len(trial.by_set),
        "pool_records": len(names),
        "failing_records": int((trial.by_record > 1).sum()),
        "worst_record": names[worst],
        "worst_usage": math.nan if trial.check in FAILURES else float(trial.by_record[worst]),
    }


def _notes(scheme: str, rows: list[Row], share: float, confidence: float | None) -> Iterator[Note]:
    for row in rows:
        if row["check"] in FAILURES:
            counts = {"count": row["failing_records"], "pool": row["pool_records"], "record": row["worst_record"]}
            yield note("pool_failure", scheme=scheme, level=row["level"], cause=row["check"], **counts)
    if confidence and math.isnan(share):
        yield note("confidence_unknown", scheme=scheme)
    elif not confidence and share < LOW_SHARE:
        yield note("low_share", scheme=scheme, share=share)
