"""Runs Snakemake in this process on a plan that is already made, and follows it through its logger interface."""

import io
import logging
import os
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stderr, suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from platformdirs import user_cache_dir
from snakemake import cli
from snakemake.api import SnakemakeApi
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from dampflow.errors import InputError
from dampflow.pipeline.bundle import SNAKEFILE
from dampflow.pipeline.cache.codec import Entry
from dampflow.pipeline.cache.task import Task
from dampflow.pipeline.plan.duration import jobs_of
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run.countdown import Standing
from dampflow.pipeline.run.failures import workflow_failure
from dampflow.pipeline.run.flow import Flow, Handover
from dampflow.pipeline.run.interrupt import interruptible
from dampflow.system import try_writing

Watcher = Callable[[Standing], None]
"""Is called whenever a job starts or ends."""
SNAKEMAKE_LOG = "cache/snakemake.log"
QUESTIONS = ("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint", "list_")
"""How the options begin that only ask something."""
DEFAULT_JOB_RATE = (100, 1)
"""Snakemake's: so many jobs in so many seconds."""


class Command:
    """A Snakemake command line. It works in the results folder, and `--config` overrides keys of the study."""

    def __init__(self, root: Path, options: Sequence[str], arguments: Sequence[str]) -> None:
        self._root = root
        self._parser, self._args = _parse(
            [*options, "--snakefile", str(SNAKEFILE), "--directory", str(root), *arguments]
        )
        try:
            self.overrides: dict[str, Any] = dict(cli.parse_config(self._args.config))
        except ValueError as error:
            raise InputError(f"--config: {error}") from None
        self._args.config = ["results=."]
        _lift_default_job_rate(self._args)
        self._args.targets = [self._target(each) for each in self._args.targets]
        self.only_asks = any(value for name, value in vars(self._args).items() if name.startswith(QUESTIONS))

    def _target(self, name: str) -> str:
        """A file may be named from the user's working folder too."""
        path = Path(name).resolve()
        return path.relative_to(self._root).as_posix() if self._root in path.parent.parents else name

    def execute(self, plan: Plan, verbose: bool = False, watch: Watcher | None = None) -> list[Task]:
        """Returns the tasks that ran."""
        handover = Handover(plan)
        log = self._root / SNAKEMAKE_LOG
        follower = _Follower(handover, watch, None if self.only_asks else log)
        LoggerPluginRegistry().register_plugin("dampflow", follower.plugin(silent=not (verbose or self.only_asks)))
        self._args.logger = [*self._args.logger, "dampflow"]
        with (
            interruptible(),
            chdir(Path.cwd()),
            patch.dict(os.environ, {"PYTHONSAFEPATH": "1"} | _spare_user_cache(self._root)),
            # Its own log file is in the locale's encoding, which may lack the letters of a path. Ours replaces it.
            patch.object(cli, "OutputSettings", partial(cli.OutputSettings, enable_file_logging=False)),
            patch.object(Flow, "handover", handover),
            patch.object(SnakemakeApi, "print_exception", _noting(handover, SnakemakeApi.print_exception)),
        ):
            succeeded = cli.args_to_api(self._args, self._parser)
        if not succeeded:
            raise handover.error or workflow_failure(self._root, follower.failed, follower.errors, log)
        return list(follower.finished.values())


def _parse(arguments: list[str]) -> tuple[ArgumentParser, Namespace]:
    """The user's SNAKEMAKE_PROFILE is meant for other workflows, so it is left out."""
    said = io.StringIO()
    with patch.dict(os.environ), redirect_stderr(said):
        os.environ.pop("SNAKEMAKE_PROFILE", None)
        try:
            return cli.parse_args(arguments)
        except SystemExit as stop:
            if not stop.code:
                raise
    raise InputError(f"Snakemake: {said.getvalue().rpartition('error: ')[2].strip()}")


def _lift_default_job_rate(args: Namespace) -> None:
    """It spares a cluster's scheduler. On one computer, its timer only holds the command for a second at the end."""
    rate = args.max_jobs_per_timespan
    if args.executor in (None, "local") and (rate.max_jobs, rate.timespan) == DEFAULT_JOB_RATE:
        args.max_jobs_per_timespan = None


def _noting(handover: Handover, print_exception: Callable[..., None]) -> Callable[..., None]:
    """Snakemake's log keeps only the text of an error, but ours for a folder that cannot be written needs its parts."""

    def note(api: SnakemakeApi, error: Exception) -> None:
        if isinstance(error, OSError) and error.errno:
            handover.error = OSError(error.errno, error.strerror, str(handover.plan.root / (error.filename or "")))
        print_exception(api, error)

    return note


def _spare_user_cache(root: Path) -> dict[str, str]:
    """Snakemake writes to the user's cache folder. Where the home is read-only, it gets one among the results."""
    try:
        try_writing(Path(user_cache_dir("snakemake", ensure_exists=True)))
    except OSError:
        return {"XDG_CACHE_HOME": str(root / "cache" / "user")}
    return {}


class _Follower:
    """What Snakemake's events say of the plan's jobs."""

    def __init__(self, handover: Handover, watch: Watcher | None, log: Path | None) -> None:
        self.finished: dict[Entry, Task] = {}
        self.failed: dict[Task, str] = {}
        self.errors: list[str] = []
        self._handover = handover
        self._watch = watch
        self._log = log
        self._jobs: dict[int, Task] = {}
        self._started: dict[Entry, float] = {}
        self._ended: dict[Entry, float] = {}
        if log:
            log.unlink(missing_ok=True)

    def plugin(self, silent: bool) -> Any:
        """A logger plugin. One that claims the terminal keeps Snakemake's own log off it."""
        follower = self

        class LogHandler(LogHandlerBase):
            writes_to_stream = silent
            writes_to_file = False
            has_filter = True
            has_formatter = False
            needs_rulegraph = False

            def emit(self, record: logging.LogRecord) -> None:
                follower.take(record, self.format(record))

        return SimpleNamespace(LogHandler=LogHandler)

    def take(self, record: logging.LogRecord, text: str) -> None:
        if self._log and text:
            with suppress(OSError), self._log.open("a", encoding="utf-8", errors="replace") as log:
                print(text, file=log)
        event = vars(record)
        agenda = self._handover.agenda
        match event.get("event"):
            case LogEvent.ERROR:
                self.errors.append(record.getMessage().strip())
            case LogEvent.JOB_INFO if agenda and "key" in event["wildcards"]:
                self._jobs[event["jobid"]] = agenda.job_of[Entry(event["wildcards"]["step"], event["wildcards"]["key"])]
                self._started[self._jobs[event["jobid"]].entry] = time.monotonic()
            case LogEvent.JOB_ERROR if event["jobid"] in self._jobs:
                self.failed[self._jobs[event["jobid"]]] = event["rule_msg"] or ""
            case LogEvent.JOB_FINISHED if agenda and event["job_id"] in self._jobs:
                job = self._jobs[event["job_id"]]
                self._ended[job.entry] = time.monotonic()
                self.failed.pop(job, None)
                self.finished |= {task.entry: task for task in job.members or (job,) if task.entry in agenda.pending}
            case _:
                return
        if self._watch and agenda and not agenda.read_only:
            jobs = jobs_of(agenda.pending.values(), agenda.job_of)
            started = {job: self._started[job.entry] for job in jobs if job.entry in self._started}
            ended = {job: self._ended[job.entry] for job in started if job.entry in self._ended}
            self._watch(Standing(jobs, started, ended, complete=bool(agenda.plan.schemes)))
