"""What a run would compute, and why, without changing the results folder."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import MANIFEST, MEMOS, MOTIONS
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.cache.receipts import Receipts
from dampflow.pipeline.cache.studies import last_jobs
from dampflow.pipeline.cache.task import Batch, Task, batches
from dampflow.pipeline.cache.worker import MODULE
from dampflow.pipeline.plan.changes import Reason, reason_for
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.processes import available_cores, python
from dampflow.pipeline.run.failures import job_failure
from dampflow.study.load import Study


@dataclass(frozen=True)
class Forecast:
    total: int
    pending: list[tuple[Task, Reason]]
    """Each task that would run, with the reason."""
    selection: list[Row]
    notes: list[Row]
    """About the record files."""
    jobs: list[Batch]
    """Those that would do the pending tasks on this machine."""


def forecast(study: Study, root: Path) -> Forecast:
    """Where the selection is not cached, it is made in a scratch folder, which also tries every record file."""
    plan = Plan(study, root)
    with selected(plan) as source:
        selection, notes = (
            parquet.read_rows(source / plan.front.selection.path / f"{n}.parquet") for n in ("selection", "notes")
        )
    earlier = last_jobs(plan.root, study.name)
    pending = plan.pending()
    reasons = [(task, reason_for(plan, task, earlier)) for task in pending]
    return Forecast(len(plan.tasks), reasons, selection, notes, batches(pending))


def require_engine(study: Study) -> None:
    if study.keys.engine == "opensees":
        from dampflow.dynamics.opensees.install import require_opensees

        # In a process of its own, since OpenSees writes to the terminal when it is unloaded.
        if subprocess.run(python("-c", "import openseespy.opensees"), capture_output=True, check=False).returncode:
            require_opensees()


@contextmanager
def selected(plan: Plan) -> Iterator[Path]:
    """Completes the plan, and yields the folder that holds its selection: the results folder, or a scratch one."""
    if plan.complete():
        yield plan.root
        return
    with tempfile.TemporaryDirectory(prefix="dampflow-check-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        _borrow(plan, scratch)
        receipts = Receipts(scratch, "check")
        receipts.add(plan.tasks, to_run=True)
        for order in (order for order in receipts.orders.values() if order.pending):
            threads = min(available_cores(), order.batch.effort.threads)
            command = python("-m", MODULE, str(receipts.path(order)), str(threads))
            if subprocess.run(command, capture_output=True, check=False).returncode:
                raise job_failure(scratch, order.batch, in_scratch=True)
        plan.extend(scratch)
        yield scratch


def _borrow(plan: Plan, scratch: Path) -> None:
    """Link what is cached. Files are replaced and never written through, so the originals stay as they are."""
    for folder in (MEMOS, MOTIONS, *(task.entry.path for task in plan.tasks)):
        (scratch / folder).mkdir(parents=True)
        for file in (*(plan.root / folder).glob("*.parquet"), *(plan.root / folder).glob(MANIFEST)):
            try:
                os.link(file, scratch / folder / file.name)
            except OSError:  # as from another disk
                shutil.copyfile(file, scratch / folder / file.name)
