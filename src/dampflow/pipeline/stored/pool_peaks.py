"""The pool's peaks, as the `robustness` step hands them to the schedule."""

from dataclasses import fields
from pathlib import Path

from dampflow.design.pool_peaks import PoolPeaks
from dampflow.pipeline.cache import parquet


def read_pool_peaks(entry: Path | None) -> tuple[PoolPeaks, ...]:
    """One for each place of the design; none without a pool."""
    rows = parquet.read_rows(entry / "pool_peaks.parquet") if entry else []
    return tuple(PoolPeaks(*(row[field.name] for field in fields(PoolPeaks))) for row in rows)
