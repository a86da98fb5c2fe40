"""One record's time history, on OpenSeesPy."""

from typing import Any

from dampflow.dynamics.opensees.engine import analyse
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.stored.motions import Motion
from dampflow.pipeline.stored.time_history import time_histories


def run(job: Job, *, motion: Motion, **case: Any) -> Tables:
    return time_histories(job, analyse, motions=[motion], **case)[0]
