"""One record's time history, on the compiled engine."""

from functools import partial
from typing import Any

from dampflow.dynamics.analysis import analyse
from dampflow.dynamics.response import Method
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.stored.time_history import time_history


def run(job: Job, *, method: Method, **case: Any) -> Tables:
    return time_history(job, partial(analyse, method=method), **case)
