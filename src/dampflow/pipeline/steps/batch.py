"""Several quick tasks in one job. Each is cached on its own, and those that are done are skipped."""

from pathlib import Path

from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.cache.step_names import output_of
from dampflow.pipeline.cache.worker import run_task


def run(job: Job, *, members: tuple[Path, ...]) -> Tables:
    entries = [member.relative_to(job.root).as_posix() for member in members]
    for entry in entries:
        print(entry, flush=True)
        run_task(job.root / output_of(entry), job.threads)
    return {"members": {"entry": entries}}
