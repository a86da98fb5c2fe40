"""Removes the cache entries that no current study uses."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from dampflow.errors import InputError
from dampflow.pipeline.cache.entries import MEMOS, MOTIONS, is_done, listed_files, size_of
from dampflow.pipeline.cache.lock import lock
from dampflow.pipeline.cache.step_names import STEPS
from dampflow.pipeline.cache.studies import last_jobs, registered
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.study.load import load_study


@dataclass
class Cleaning:
    removed: int = 0
    freed: int = 0
    """Bytes."""
    kept: int = 0
    """Bytes."""
    studies: list[str] = field(default_factory=list)
    gone: list[Path] = field(default_factory=list)
    """Study files that were run here and no longer exist."""


def clean(root: Path, studies: Sequence[Path] = (), *, dry_run: bool = False) -> Cleaning:
    """Keep what each study's file asks for now, and what its published results came from.

    The studies are those given, and those that were run into `root` and whose files still exist.
    """
    if not (root / "cache" / "studies").is_dir():
        raise InputError(f"{root} holds no dampflow cache. Name the results folder with --results")
    root = root.resolve()
    report = Cleaning()
    with lock(root):
        entries = {entry for study in studies for entry in _planned(study, root)}
        waste = []
        for file, name, study in registered(root):
            if not (study.is_file() if study else (root / name).is_dir()):
                waste.append(file)
                report.gone.append(study or root / name)
                continue
            report.studies.append(name)
            entries.update(last_jobs(root, name).values())
            try:
                entries.update(_planned(study, root) if study else ())
            except InputError:
                continue  # it is being edited; its last run stays
        used = entries | {name for entry in entries for name in listed_files(root / entry)}
        steps = [*STEPS, *(path.name for path in (root / "cache").glob("*batch"))]
        for folder in (*(f"cache/{step}" for step in steps), MEMOS, MOTIONS):
            waste += [path for path in (root / folder).glob("*") if f"{folder}/{path.name}" not in used]
        report.removed = len(waste)
        report.freed = size_of(waste)
        report.kept = size_of([root / "cache"]) - report.freed
        for path in waste if not dry_run else ():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    return report


def _planned(study: Path, root: Path) -> list[str]:
    plan = Plan(load_study(study), root)
    if is_done(root, plan.front.selection.path):
        plan.extend()
    return [task.entry.path for task in (*plan.tasks, *plan.list.jobs().values())]
