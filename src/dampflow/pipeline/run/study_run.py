"""One study in one run of Snakemake: its plan, its hold on the results folder, and its jobs."""

from contextlib import ExitStack

from dampflow.errors import NOTICES, InputError
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import is_done
from dampflow.pipeline.cache.lock import lock
from dampflow.pipeline.cache.receipts import Order, Receipts
from dampflow.pipeline.cache.studies import last_jobs, register
from dampflow.pipeline.plan.changes import changed_settings, reason_for
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run.check import require_engine, selected
from dampflow.pipeline.run.invocation import Invocation
from dampflow.pipeline.run.study_config import StudyConfig


class StudyRun:
    """The folder stays locked until `held` is closed. A run that starts no job takes no lock and changes no result."""

    def __init__(self, config: StudyConfig, receipts: Receipts, invocation: Invocation, held: ExitStack) -> None:
        self.receipts = receipts
        self.runs_jobs = invocation.runs_jobs
        root = receipts.root
        study = config.load()
        require_engine(study)
        if self.runs_jobs:
            if held.enter_context(lock(root)):
                study = config.load()  # it may have been edited during the wait
            register(root, study.name, config.file)
            receipts.place(invocation.on_cluster)
            held.callback(self._warn)
        self.plan = plan = Plan(study, root)
        self._earlier = last_jobs(root, study.name)
        if not plan.complete() and (invocation.stops_early or not self.runs_jobs):
            with selected(plan):
                pass
        receipts.add(plan.tasks, self.runs_jobs)
        if invocation.touches and any(order.due for order in receipts.orders.values()):
            raise InputError(f"--touch: the results of {study.name} are out of date. Run it without --touch")
        if invocation.dry_run and (changes := changed_settings(plan)):
            print(f"Changed since {study.name} was published:", *changes, sep="\n    ", flush=True)

    def extend(self) -> None:
        """Once the records are selected."""
        self.plan.extend()
        self.receipts.add(self.plan.tasks, self.runs_jobs)

    def cause(self, order: Order) -> str:
        if not order.pending:
            return "it follows a job that is due, and keeps its results"
        reason = reason_for(self.plan, order.pending[0], self._earlier)
        return f"{reason.cause.replace('_', ' ')}{': ' * bool(reason.names)}{' '.join(reason.names)}"

    def _warn(self) -> None:
        """Of the files that publishing has set aside."""
        root = self.receipts.root
        for task in (task for order in self.receipts.orders.values() for task in order.pending):
            if task.entry.step == "publish" and is_done(root, task.entry.path):
                for row in parquet.read_rows(root / task.entry.path / "warnings.parquet"):
                    NOTICES.warning(row["text"])
