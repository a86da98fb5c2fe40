"""Paper A's objective for one design: the statistic of the records' peak drifts, where it is largest."""

from pathlib import Path

import numpy as np

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.records.codes.target import Statistic, combined


def run(job: Job, *, responses: tuple[Path, ...], statistic: Statistic) -> Tables:
    by_record = np.array([parquet.read_columns(entry / "drifts.parquet")["drift_ratio"] for entry in responses])
    drifts = combined(by_record, statistic)
    return {
        "objective": [{"objective": float(drifts.max())}],
        "drifts": {"mean_drift_ratio": drifts, "by_record": by_record.T.tolist()},
        "design": parquet.read_columns(responses[0] / "design.parquet"),
    }
