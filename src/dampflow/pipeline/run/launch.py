"""Runs a study: takes its results folder, plans it once, and starts Snakemake if there is work to do."""

import pkgutil
import subprocess
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from unittest.mock import patch

from dampflow.errors import NOTICES, InputError, RunError
from dampflow.pipeline.bundle import PROFILES
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import is_done
from dampflow.pipeline.cache.lock import lock
from dampflow.pipeline.cache.studies import register
from dampflow.pipeline.cache.task import Task
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run import slurm
from dampflow.study.load import Study, load_study
from dampflow.system import available_cores, python

if TYPE_CHECKING:
    from dampflow.pipeline.run.command import Command, Watcher


@dataclass(frozen=True)
class Outcome:
    study: Study
    ran: list[Task] | None
    """None if Snakemake was only asked a question."""
    published: bool = False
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
    watch: "Watcher | None" = None,
) -> Outcome:
    """Bring the results of the study file `path` up to date. `arguments` go to Snakemake."""
    root = root.resolve()
    options = _options(root, cores, profile, queue or slurm.Queue())
    asked = _command(root, options, arguments) if arguments else None
    overrides = asked.overrides if asked else {}
    study = load_study(path, overrides)
    require_engine(study)
    if asked and asked.only_asks:
        asked.execute(Plan(study, root))
        return Outcome(study, None)
    with lock(root) as waited:
        if waited:  # it may have been edited meanwhile
            study = load_study(path, overrides)
        plan = Plan(study, root)
        slurm.cancel_jobs(root)
        register(root, study.name, path)
        if not arguments and _is_up_to_date(plan):
            return Outcome(study, [], published=True)
        options += slurm.name_jobs(root) if profile == "slurm" else []
        try:
            command = _command(root, options, arguments, plugins=bool(profile or arguments))
            ran = command.execute(plan, verbose, None if verbose else watch)
        finally:
            with suppress(RunError):  # the next run tries again
                slurm.cancel_jobs(root)
        for task in (task for task in ran if task.entry.step == "publish"):
            for row in parquet.read_rows(root / task.entry.path / "warnings.parquet"):
                NOTICES.warning(row["text"])
        return Outcome(study, ran, bool(plan.schemes) and is_done(root, plan.tasks[-1].entry.path))


def compute(plan: Plan, targets: Sequence[str]) -> None:
    """Make these targets on this machine. The caller holds the folder's lock."""
    if not _is_up_to_date(plan):
        _command(plan.root, _options(plan.root, None, None, slurm.Queue()), targets, plugins=False).execute(plan)


def require_engine(study: Study) -> None:
    if study.keys.engine == "opensees":
        from dampflow.dynamics.opensees.install import require_opensees

        # In a process of its own, since OpenSees writes to the terminal when it is unloaded.
        if subprocess.run(python("-c", "import openseespy.opensees"), capture_output=True, check=False).returncode:
            require_opensees()


def _is_up_to_date(plan: Plan) -> bool:
    if not plan.schemes and plan.pending():
        return False
    plan.extend()
    return not plan.pending()


def _command(root: Path, options: Sequence[str], arguments: Sequence[str], plugins: bool = True) -> "Command":
    """Snakemake takes most of a second to import, and half as long again to find and import its `plugins`."""
    # This fails safe. It replaces a function of Python's, not of Snakemake's, so if plugins come to be sought in
    # another way they are found, and only the time is lost. A run with a profile or arguments gets them all.
    with nullcontext() if plugins else patch.object(pkgutil, "iter_modules", partial(_within, pkgutil.iter_modules)):
        from dampflow.pipeline.run.command import Command

        return Command(root, options, arguments)


def _within(iter_modules: Callable[..., Iterable[object]], path: object = None, prefix: str = "") -> Iterable[object]:
    """Lists a package's modules, but not the installed packages, among which plugins are sought."""
    return iter_modules(path, prefix) if path else ()


def _options(root: Path, cores: int | None, profile: str | None, queue: slurm.Queue) -> list[str]:
    """Snakemake's arguments that say where jobs run."""
    limit = ["--cores", str(cores or available_cores())] if cores or not profile else []
    if profile == "slurm":
        return ["--workflow-profile", str(PROFILES / profile), *slurm.cluster_arguments(root, queue), *limit]
    if queue != slurm.Queue():
        raise InputError("--partition and --account need --profile slurm")
    if profile in (None, "default"):
        return ["--workflow-profile", str(PROFILES / "default"), *limit]
    if not (own := Path(str(profile)).resolve()).is_dir():
        raise InputError(f"--profile: there is no profile {profile!r}. Give slurm, or a Snakemake profile's folder")
    # Of the two, the workflow profile wins.
    return ["--profile", str(PROFILES / "default"), "--workflow-profile", str(own), *limit]
