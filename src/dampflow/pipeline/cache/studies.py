"""Remembers which studies use a results folder, and what each one last ran."""

import csv
import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from dampflow.errors import NOTICES
from dampflow.pipeline.cache.entries import JOBS, read_json, write_atomically
from dampflow.system import relative_path


def register(root: Path, name: str, study: Path | None) -> None:
    """`study` is None for one that another workflow gave as a mapping."""
    way = study and relative_path(study.resolve(), root.resolve())  # so that the two can move together
    file = root / "cache" / "studies" / f"{hashlib.sha256(os.fsencode(way or name)).hexdigest()[:24]}.json"
    for other, other_name, other_study in registered(root):
        content = read_json(other)
        if other != file and other_name == name and not content.get("replaced"):
            if other_study and other_study.is_file():
                _keep_results(root / name, other_study, study)
            write_atomically(other, json.dumps(content | {"replaced": True}).encode())
    if read_json(file) != (content := {"name": name, "study": way}):
        write_atomically(file, json.dumps(content).encode())


def _keep_results(folder: Path, earlier: Path, later: Path | None) -> None:
    """Before a study replaces the results of another with the same name. A folder's own `run.yaml` is no other."""
    if not folder.is_dir() or any(each and each.resolve().parent == folder.resolve() for each in (earlier, later)):
        return
    copy = folder.with_name(f"{folder.name}.replaced")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(folder, copy)
    NOTICES.warning(
        f"Warning: {earlier} has the same name, {folder.name}, so this run replaces its results. "
        f"They are kept in {copy}. Give each study a name of its own."
    )


def registered(root: Path) -> Iterator[tuple[Path, str, Path | None]]:
    """Each study's own file in the register, its name, and its study file."""
    for file in sorted((root / "cache" / "studies").glob("*.json")):
        if content := read_json(file):
            yield file, content["name"], content["study"] and Path(os.path.normpath(root.resolve() / content["study"]))


def last_jobs(root: Path, name: str) -> dict[str, str]:
    """The entry of each job in a study's last finished run, by label."""
    try:
        with (root / name / JOBS).open(encoding="utf-8", newline="") as file:
            return {row["job"]: row["entry"] for row in csv.DictReader(file)}
    except (OSError, KeyError, ValueError, csv.Error):
        return {}
