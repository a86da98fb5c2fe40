"""The catalogue's rows as the objects that selection and scaling take.

A pair is its major component's row, with the `minor` one's name, `minor_motion`, `minor_pga` and `minor_weight`, which
is its factor over the major one's.
"""

from dataclasses import asdict, fields
from pathlib import Path

import numpy as np

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.stored.motions import Motion
from dampflow.records.candidate import Candidate
from dampflow.records.origin import Origin
from dampflow.records.selection.modal_summary import ModalSummary


def candidate_row(candidate: Candidate) -> Row:
    sizes = {name: getattr(candidate, name) for name in ("pga", "dt", "samples", "duration", "kind")}
    return {"record": candidate.name, **sizes, **asdict(candidate.origin), "spectrum": candidate.spectrum.tobytes()}


def candidate_of(row: Row) -> Candidate:
    origin = Origin(**{field.name: row[field.name] for field in fields(Origin)})
    pga, dt, samples, duration = (row[name] for name in ("pga", "dt", "samples", "duration"))
    spectrum = np.frombuffer(row["spectrum"])
    paired = bool(row.get("minor"))
    factor = row.get("factor") or 1.0
    return Candidate(row["record"], pga, dt, samples, duration, origin, spectrum, row["kind"], paired, factor)


def motion_of(row: Row, scale: float = 1.0) -> Motion:
    """The factors are rounded, so that a key does not depend on the last bit of another processor's logarithm."""
    minor = Motion(row["minor_motion"], float(f"{scale * row['minor_weight']:.12g}")) if row.get("minor") else None
    return Motion(row["motion"], float(f"{scale:.12g}"), minor)


def modal_summary(modes: Path, damping_ratio: float) -> ModalSummary:
    """From the entry of the `modes` step."""
    table = parquet.read_columns(modes / "modes.parquet")
    periods = tuple(table["period"].tolist())
    if "mass_ratio_y" in table and table["mass_ratio_y"].sum() > 0:
        along_x, along_y = (tuple(table[f"mass_ratio_{direction}"].tolist()) for direction in "xy")
        return ModalSummary(periods, along_x, damping_ratio, along_y)
    return ModalSummary(periods, tuple(table["mass_ratio"].tolist()), damping_ratio)
