"""Completes a plan without changing the results folder, for `dampflow check`, dry runs and graphs."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dampflow.pipeline.cache.entries import LOG, MANIFEST, MEMOS, MOTIONS
from dampflow.pipeline.cache.worker import MODULE
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run.failures import job_failure
from dampflow.system import available_cores, python


@contextmanager
def selected(plan: Plan) -> Iterator[Path]:
    """Yields the folder that holds the selection. One that is not cached is made in a scratch folder."""
    with tempfile.TemporaryDirectory(prefix="dampflow-check-", ignore_cleanup_errors=True) as scratch:
        source = plan.root
        if not plan.schemes and plan.pending():
            source = Path(scratch)
            _borrow(plan, source)
            _select(plan, source)
        plan.extend(source)
        yield source


def _borrow(plan: Plan, scratch: Path) -> None:
    """Link what is cached. Files are replaced and never written through, so the originals stay as they are."""
    for folder in (MEMOS, MOTIONS, *(task.entry.path for task in plan.tasks)):
        (scratch / folder).mkdir(parents=True)
        for file in (*(plan.root / folder).glob("*.parquet"), *(plan.root / folder).glob(MANIFEST)):
            try:
                os.link(file, scratch / folder / file.name)
            except OSError:  # as from another disk
                shutil.copyfile(file, scratch / folder / file.name)


def _select(plan: Plan, scratch: Path) -> None:
    for task in plan.prepare(scratch):
        threads = min(available_cores(), task.effort.threads)
        command = python("-m", MODULE, str(scratch / task.output), str(threads))
        with (scratch / task.entry.path / LOG).open("wb") as log:
            status = subprocess.run(command, stdout=log, stderr=subprocess.STDOUT, check=False).returncode
        if status:
            raise job_failure(scratch, task, in_scratch=True)
