"""What a run would compute, and why, without changing the results folder."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import MANIFEST, TASK, read_json
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.cache.studies import last_jobs
from dampflow.pipeline.cache.task import Task
from dampflow.pipeline.plan.duration import Jobs, jobs_of
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run.rehearsal import selected
from dampflow.study.load import Study


@dataclass(frozen=True)
class Reason:
    """Why a task must run."""

    cause: str
    """not_run, damaged, not_published, code_changed, settings_changed or results_changed."""
    names: tuple[str, ...] = ()
    """What changed: source files and libraries, the task's arguments, or the steps that it reads."""


@dataclass(frozen=True)
class Forecast:
    total: int
    pending: list[tuple[Task, Reason]]
    """Each task that would run, with the reason."""
    selection: list[Row]
    notes: list[Row]
    """About the record files."""
    jobs: Jobs
    """Those that would do the pending tasks on this machine."""


def forecast(study: Study, root: Path) -> Forecast:
    """Where the selection is not cached, it is made in a scratch folder, which also tries every record file."""
    plan = Plan(study, root)
    with selected(plan) as source:
        selection, notes = (
            parquet.read_rows(source / plan.front.selection.path / f"{n}.parquet") for n in ("selection", "notes")
        )
    earlier = last_jobs(plan.root, study.name)
    pending = [(task, _reason(plan, task, earlier)) for task in plan.pending()]
    jobs = jobs_of((task for task, _ in pending), plan.list.jobs())
    return Forecast(len(plan.tasks), pending, selection, notes, jobs)


def _reason(plan: Plan, task: Task, earlier: dict[str, str]) -> Reason:
    if task.entry.step == "publish":
        return Reason("not_published")
    if (plan.root / task.entry.path / MANIFEST).exists():
        return Reason("damaged")
    before = read_json(plan.root / earlier[task.label] / TASK) if task.label in earlier else {}
    if not before:
        return Reason("not_run")
    now = json.loads(task.text)
    if code := tuple(name for name in now["code"] if now["code"][name] != before["code"].get(name)):
        return Reason("code_changed", code)
    changes = dict.fromkeys(_differences(before["arguments"], now["arguments"], ""))
    for cause in ("settings_changed", "results_changed"):
        if names := tuple(name for kind, name in changes if kind == cause):
            return Reason(cause, names)
    return Reason("damaged")


def _differences(before: Any, now: Any, place: str) -> Iterator[tuple[str, str]]:
    """The cause and the name of each difference between two sets of arguments."""
    if before == now:
        return
    if isinstance(now, dict) and isinstance(now.get("@entry"), str):
        yield "results_changed", now["@entry"].split("/")[1]
    elif isinstance(before, dict) and isinstance(now, dict):
        for key in now | before:
            yield from _differences(before.get(key), now.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        for old, new in zip(before, now, strict=True):
            yield from _differences(old, new, place)
    else:
        yield "settings_changed", place
