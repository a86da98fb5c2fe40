"""What the Snakefile and its rules call. It answers from the study's plan, and on a cluster's node from task files."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from snakemake.io import ancient

from dampflow.errors import MENDABLE, InputError, RunError, cause_of, exit_status
from dampflow.pipeline.cache.codec import Entry
from dampflow.pipeline.cache.entries import FAILURE, LOG, TASK, read_json
from dampflow.pipeline.cache.step_names import BATCH, HISTORY_RULES, STEPS, table_of
from dampflow.pipeline.cache.task import BATCH_SECONDS, CLUSTER_BATCH_SECONDS, Effort, Task
from dampflow.pipeline.cache.worker import MODULE
from dampflow.pipeline.run.habits import Habits
from dampflow.system import python, shell_text

if TYPE_CHECKING:
    from dampflow.pipeline.plan.study_plan import Plan
    from dampflow.pipeline.run.agenda import Agenda

COMPILING_MINUTES = 5
COMPILING_MEGABYTES = 250
SNAKEMAKE_MEGABYTES = 300
"""On a node, two Snakemake processes wrap the job."""
TIME_RESERVE = 4
"""A job's run time over its estimate."""
MEMORY_RESERVE = 1.5
"""Likewise its memory."""
Inputs = Callable[[Any], list[str]]


@dataclass
class Handover:
    """How `dampflow run`, which holds the folder's lock, gives its plan to the Snakefile and sees what came of it."""

    plan: "Plan"
    agenda: "Agenda | None" = None
    error: Exception | None = None


class Flow:
    """`config` gives `results` and the study. `workflow` and `checkpoints` are Snakemake's."""

    handover: ClassVar[Handover | None] = None
    _held: ClassVar[ExitStack] = ExitStack()
    """Keeps each results folder until the process ends."""
    _held_folders: ClassVar[set[Path]] = set()

    def __init__(self, config: Mapping[str, Any], workflow: Any, checkpoints: Any) -> None:
        keys = dict(config)
        self._root = Path(str(keys.pop("results", "results")))
        self._workflow = workflow
        self._checkpoints = checkpoints
        self._habits = Habits(workflow)
        self._study_file: Path | None = None
        self._plan = self.handover and self.handover.plan
        if workflow.is_main_process and not self._plan:
            with self._explained():
                self._plan = self._planned(keys)

    # Outputs, logs and the command

    def file(self, step: str, name: str) -> str:
        """The pattern of a file in the step's entries."""
        return f"{(self._root / 'cache').as_posix()}/{{step,{step}}}/{{key,[0-9a-f]+}}/{name}"

    def table(self, step: str) -> str:
        """The step's main table. Its others are beside it."""
        return self.file(step, table_of(step))

    def batch(self, rule: str) -> str:
        """The list of the quick tasks that shared one job of the rule. Each has a cache entry of its own."""
        return self.table(rule + BATCH)

    @property
    def log(self) -> str:
        return f"{(self._root / 'cache').as_posix()}/{{step}}/{{key}}/{LOG}"

    def published(self, within: str = "") -> str:
        """The pattern of the study's published files, or of their namesakes `within` the results folder."""
        name = "".join(f"\\U{ord(letter):08x}" for letter in self._plan.study.name) if self._plan else "(?!)"
        return f"{(self._root / within / 'x').as_posix()[:-1]}{{study,{name}}}/{{file}}"

    @staticmethod
    def run(output: str) -> str:
        """The command that makes the main table `output`, such as `{output.modes}`."""
        worker = shell_text(python("-m", MODULE)).replace("{", "{{").replace("}", "}}")
        return f"{worker} {output.removesuffix('}')}:q}} {{threads}} > {{log:q}} 2>&1"

    # Inputs

    def made_by(self, *rules: str) -> Inputs:
        """The results of these rules that a job reads."""

        def files(wildcards: Any) -> list[str]:
            job = self._job(wildcards)
            needed = self._agenda.inputs(job) if job else []
            return [self._input(each) for each in needed if each.rule in rules]

        files.rules = rules  # type: ignore[attr-defined]
        return files

    def _input(self, job: Task) -> str:
        """A key stands for its inputs' content, so the time of a finished one does not count."""
        path = self._path(job.output)
        return path if job.entry in self._agenda.due else ancient(path)

    def settings(self, wildcards: Any) -> list[str]:
        """The job's own part of the study. It is an input so that a node waits for it on a slow shared disk."""
        job = self._job(wildcards)
        return [ancient(self._path(f"{job.entry.path}/{TASK}"))] if job and not self._agenda.read_only else []

    def record_files(self, wildcards: Any) -> list[str]:
        """The user's record files, but for any whose path Snakemake would take for a pattern."""
        job = self._job(wildcards)
        paths = dict.fromkeys(path for path, _ in job.hints.get("places", ())) if job else {}
        return [ancient(path) for path in paths if "{" not in path]

    def target(self, *rules: str) -> Inputs:
        """Every job of these rules. Which time histories there are is known once the records are selected."""

        def files(_: Any) -> list[str]:
            if not self._plan:
                return []
            if not self._plan.schemes:
                self._await_selection(self._plan)
            return [self._path(job.output) for job in self._agenda.goals(rules)]

        files.is_target = True  # type: ignore[attr-defined]
        return files

    # Resources

    def threads(self, wildcards: Any) -> int:
        return self._effort(wildcards).threads

    def memory(self, wildcards: Any, attempt: int) -> int:
        """MB, doubling with each attempt."""
        megabytes = MEMORY_RESERVE * self._effort(wildcards).megabytes + COMPILING_MEGABYTES + SNAKEMAKE_MEGABYTES
        return math.ceil(megabytes) * self._growth(wildcards, attempt)

    def runtime(self, wildcards: Any, threads: int, attempt: int) -> int:
        """Minutes, doubling with each attempt."""
        expected = self._effort(wildcards).wall_seconds(threads) / 60
        return math.ceil(COMPILING_MINUTES + TIME_RESERVE * expected) * self._growth(wildcards, attempt)

    def _growth(self, wildcards: Any, attempt: int) -> int:
        """Snakemake retries every failure alike. Refusing to size the retry ends the run when it cannot help."""
        failure = read_json(self._folder(wildcards) / FAILURE) if attempt > 1 else {}
        if failure.get("bad_input"):
            raise InputError(failure["cause"])
        return int(2 ** (attempt - 1))

    def _effort(self, wildcards: Any) -> Effort:
        job = self._job(wildcards)
        return job.effort if job else Effort(**read_json(self._folder(wildcards) / TASK).get("effort", {}))

    # The plan

    def _planned(self, keys: dict[str, Any]) -> "Plan":
        from dampflow.pipeline.plan.study_plan import Plan
        from dampflow.pipeline.run.study_config import configured_study

        if {"{", "}"} & set(str(self._root)):
            raise InputError("results: Snakemake takes braces for wildcards. Give this folder as --directory")
        study, self._study_file = configured_study(keys, self._workflow.overwrite_configfiles)
        return Plan(study, self._root)

    @cached_property
    def _agenda(self) -> "Agenda":
        """Made when Snakemake builds its graph, as only then is it known whether jobs will run."""
        from dampflow.pipeline.run.agenda import Agenda
        from dampflow.pipeline.run.rehearsal import selected

        plan = self._plan
        assert plan
        with self._explained():
            if self._habits.read_only:
                with selected(plan):
                    pass
            elif not self.handover:
                self._take_folder(plan)
            if not plan.schemes and not plan.pending():
                plan.extend()
            seconds = CLUSTER_BATCH_SECONDS if self._habits.on_cluster else BATCH_SECONDS
            agenda = Agenda(plan, seconds, self._habits.forced(self._root), self._habits.read_only)
            self._declare(agenda)
        if self.handover:
            self.handover.agenda = agenda
        return agenda

    def _take_folder(self, plan: "Plan") -> None:
        from dampflow.pipeline.cache.lock import lock
        from dampflow.pipeline.cache.studies import register

        if plan.root not in self._held_folders:
            self._held.enter_context(lock(plan.root))
            self._held_folders.add(plan.root)
        register(plan.root, plan.study.name, self._study_file)

    def _await_selection(self, plan: "Plan") -> None:
        agenda = self._agenda
        if not plan.schemes:
            self._habits.keep_targets({task.rule for task in plan.tasks})
            self._checkpoints.select.get(step="select", key=plan.front.selection.key)
            self._habits.keep_targets(None)
            with self._explained():
                plan.extend()
                agenda.update()
                self._declare(agenda)

    def _declare(self, agenda: "Agenda") -> None:
        """Have Snakemake run the jobs that are due, and refuse an edge that no rule names."""
        self._habits.require(self._path(job.output) for job in agenda.due.values())
        named = self._habits.named_inputs()
        for job in agenda.due.values():
            if unnamed := {each.rule for each in agenda.inputs(job)} - named.get(job.rule, {*STEPS, *HISTORY_RULES}):
                raise RunError(f"the rule {job.rule} reads {min(unnamed)}, but does not name it among its inputs")

    def _job(self, wildcards: Any) -> Task | None:
        return self._agenda.job_of.get(Entry(wildcards.step, wildcards.key)) if self._plan else None

    def _folder(self, wildcards: Any) -> Path:
        return self._root / Entry(wildcards.step, wildcards.key).path

    def _path(self, within: str) -> str:
        return (self._root / within).as_posix()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Ends the run with our own message, where Snakemake would show a traceback."""
        try:
            yield
        except MENDABLE as error:
            if self.handover:
                self.handover.error = error
                raise
            print(f"Error: {cause_of(error)}", file=sys.stderr)
            raise SystemExit(exit_status(error)) from None
