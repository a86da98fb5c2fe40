"""The scaled set at one level: its records, its spectra and its compliance with the code."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from dampflow.notes.note import note
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.stored.candidates import candidate_of, modal_summary
from dampflow.pipeline.stored.level_records import Shaking
from dampflow.pipeline.stored.motions import Motion
from dampflow.records.artificial.export import as_text, file_name
from dampflow.records.candidate import PERIODS, spectra_at
from dampflow.records.codes.target import check_statistic, statistic_source
from dampflow.records.selection.base_shear import base_shear_ratios
from dampflow.records.selection.compliance import compliance

KEPT = ("record", "dt", "samples", "duration", "event", "station", "magnitude", "distance", "vs30", "pulse", "source")
PLOTTED_PERIODS = 160


def run(job: Job, *, selection: Path, modes: Path, shaking: Shaking, governs: bool) -> Tables:
    """A broken rule is a warning only at a level that `governs`: it has a limit, is the strongest, or chose the set."""
    level = shaking.level
    target = shaking.target
    selected = parquet.read_rows(selection / "selection.parquet")
    rows = [row for row in selected if (row["level"], row["role"]) == (level.name, "design")]
    structure = modal_summary(modes, level.damping_ratio)
    candidates = [candidate_of(row) for row in rows]
    scales = np.array([motion.scale for motion in shaking.motions])
    records = list(map(_record, rows, shaking.motions))

    longest = min(max(6.0, 2 * structure.first_period), PERIODS[-1])
    periods = longest * np.linspace(0, 1, PLOTTED_PERIODS) ** 2
    spectra = scales[:, None] * spectra_at(candidates, periods)
    curves = [("record", name, periods, values) for name, values in zip(shaking.names, spectra, strict=True)]
    curves.append(("mean", "", periods, spectra.mean(axis=0)))
    rules = []
    if target:
        covered = periods[(periods >= target.shortest_period) & (periods <= target.longest_period)]
        curves.append(("target", "", covered, target.acceleration(covered)))
        ratios = None
        if target.rules.base_shear:
            ratios = base_shear_ratios([motion.load(job.root) for motion in shaking.motions], target, structure)
        rules = compliance(candidates, scales, target, structure, ratios)

    notes = [
        note("statistic", level=level.name, statistic=level.statistic, count=len(rows), detail=statistic_source(target))
    ]
    if target and level.statistic == "mean" != check_statistic(target, len(rows)):
        notes.append(note("mean_of_few", level=level.name, count=len(rows), least=target.rules.mean_from))
    broken = [rule for rule in rules if governs and not rule.passed]
    for name in dict.fromkeys(rule.rule for rule in broken):
        alike = [rule for rule in broken if rule.rule == name]
        subject = alike[0].subject + (f" and {len(alike) - 1} more" if len(alike) > 1 else "")
        notes.append(note("compliance", level=level.name, rule=name, subject=subject, detail=alike[0].note))
    settings = asdict(replace(level, spectrum=None)) | {
        "pga": float(np.mean([row["pga"] for row in records])),
        "code": target and target.name,
    }
    return {
        "records": records,
        "levels": [settings],
        "spectra": [
            {"curve": curve, "record": name, "period": period, "acceleration": value}
            for curve, name, where, values in curves
            for period, value in zip(where.tolist(), values.tolist(), strict=True)
        ],
        "compliance": [asdict(rule) | {"governs": governs} for rule in rules],
        "notes": [asdict(each) for each in notes],
        "index": [{"file": file} for file in _export(job, shaking, rows)],
    }


def _export(job: Job, shaking: Shaking, rows: list[Row]) -> Iterator[str]:
    """Saves each artificial or matched component as it is analysed, and gives its file's path."""
    for row, motion in zip(rows, shaking.motions, strict=True):
        for suffix, component in (("", motion), ("_minor", motion.minor)):
            if component and row["kind"] != "real":
                file = f"records/{file_name(shaking.level.name, row['record'] + suffix)}"
                job.save(job.folder / file, as_text(component.load(job.root)))
                yield file


def _record(row: Row, motion: Motion) -> Row:
    record = {key: row[key] for key in KEPT}
    record |= {"scale": motion.scale, "pga": motion.scale * row["pga"], "artificial": row["kind"] != "real"}
    if minor := motion.minor:
        record |= {"minor": row["minor"], "minor_scale": minor.scale, "minor_pga": minor.scale * row["minor_pga"]}
    return record
