"""Runs a study: starts Snakemake on it, unless its results are up to date and Snakemake was asked for nothing else."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from dampflow.pipeline.cache.codec import Entry
from dampflow.pipeline.cache.entries import is_done
from dampflow.pipeline.cache.lock import lock
from dampflow.pipeline.cache.studies import register
from dampflow.pipeline.cache.task import Task
from dampflow.pipeline.plan.duration import Standing
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run import slurm
from dampflow.pipeline.run.arguments import joined, placement
from dampflow.pipeline.run.study_config import StudyConfig
from dampflow.study.load import Study, load_study


@dataclass(frozen=True)
class Outcome:
    study: Study
    ran: list[Task]
    published: bool
    """Whether the study's folder holds its current results."""


def launch(
    path: Path,
    root: Path,
    *,
    cores: int | None = None,
    profile: str | None = None,
    queue: slurm.Queue | None = None,
    arguments: Sequence[str] = (),
    verbose: bool = False,
    watch: Callable[[Standing], None] | None = None,
) -> Outcome | None:
    """Bring the results of the study file `path` up to date. None if `arguments` only ask Snakemake a question."""
    root = root.resolve()
    options = placement(root, cores, profile, queue or slurm.Queue())
    with ExitStack() as held:
        if not arguments and profile in (None, "default", "slurm"):  # importing Snakemake would double the time
            study = load_study(path)
            plan = Plan(load_study(path) if held.enter_context(lock(root)) else study, root)
            if plan.complete() and not plan.pending():
                slurm.cancel_jobs(root)
                register(root, plan.study.name, path)
                return Outcome(plan.study, [], published=True)
        from dampflow.pipeline.run.session import Session

        prefix = slurm.new_prefix() if profile == "slurm" else None
        session = Session(
            StudyConfig(path.absolute(), {}),
            root,
            held,
            verbose=verbose,
            watch=None if verbose else watch,
            on_start=partial(slurm.take_queue, root, prefix, held),
        )
        ran = session.execute(
            joined([*options, *["--slurm-jobname-prefix", str(prefix)] * bool(prefix), *arguments], root)
        )
        if ran is None or not session.run:
            return None
        plan = session.run.plan
        publishing = [task for task in plan.tasks if task.entry.step == "publish"]
        return Outcome(plan.study, ran, bool(publishing) and all(is_done(root, each.entry.path) for each in publishing))


def compute(plan: Plan, entries: Sequence[Entry]) -> None:
    """Make these entries of the plan on this machine."""
    from dampflow.pipeline.run.session import Session

    with ExitStack() as held:
        session = Session(StudyConfig(plan.study.file, {}), plan.root, held, entries=entries)
        session.execute(placement(plan.root, None, None, slurm.Queue()))
