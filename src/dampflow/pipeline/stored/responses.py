"""Designs and responses as the tables that pass between steps."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from dampflow.design.cases import Case, Runs
from dampflow.devices.layouts import Design, StoreyDampers
from dampflow.devices.toggle import Toggle
from dampflow.dynamics.response import ARRAYS, Failure, Response, worse_of
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Tables
from dampflow.structures.places import Line

Histories = tuple[tuple[Case, tuple[Any, ...]], ...]
"""Each case with one analysis a record: cache entries in a plan, and their folders in a step."""
SIGNS = ("", "negative_")
"""What the names of a response's tables start with, under the record and under its negative."""


def design_table(design: Design) -> parquet.Table:
    return [asdict(dampers) for dampers in design]


def read_design(entry: Path | None) -> Design:
    """The design in the entry of a `design` or `size` step; None is the bare building."""
    rows = parquet.read_rows(entry / "dampers.parquet") if entry else []
    for row in rows:
        row["bays"] = tuple(row["bays"])
        row["toggle"] = row["toggle"] and Toggle(**row["toggle"])
        row["line"] = Line(**row["line"])
    return tuple(StoreyDampers(**row) for row in rows)


def response_tables(response: Response) -> Tables:
    """Each of its time histories has three tables."""
    histories = zip(SIGNS, response.time_histories, strict=False)
    return {prefix + name: table for prefix, each in histories for name, table in _tables(each, response).items()}


def _tables(response: Response, whole: Response) -> Tables:
    run = {
        "signs": len(whole.time_histories),
        "base_shear": response.base_shear,
        "strong_motion": response.strong_motion,
        "step": response.step,
        "engine": response.engine,
        "followed": response.followed,
        "energy_error": response.energy_error,
        "failure": response.failure and asdict(response.failure),
        **{name: getattr(response, name).tolist() for name in ARRAYS},
        "devices": {name: values.tolist() for name, values in response.devices.items()},
    }
    # Device loops are only drawn, so single precision halves the cache.
    history = {
        name: values.astype(np.float32) if name.startswith(("force_", "stroke_")) else values
        for name, values in response.history.items()
    }
    return {"peaks": response.peaks, "run": [run], "history": history}


def read_runs(histories: Histories) -> Runs:
    return {case: [read_response(entry) for entry in entries] for case, entries in histories}


def read_response(entry: Path, prefix: str = SIGNS[0]) -> Response:
    (run,) = parquet.read_rows(entry / f"{prefix}run.parquet")
    followed = run.pop("signs") > SIGNS.index(prefix) + 1
    run |= {name: np.array(run[name], dtype=float) for name in ARRAYS}
    run["devices"] = {name: np.array(values, dtype=float) for name, values in run["devices"].items()}
    run["strong_motion"] = tuple(run["strong_motion"])
    run["failure"] = run["failure"] and Failure(**run["failure"])
    peaks, history = (parquet.read_columns(entry / f"{prefix}{name}.parquet") for name in ("peaks", "history"))
    response = Response(peaks=peaks, history=history, **run)
    return worse_of(response, read_response(entry, SIGNS[1])) if followed else response
