"""Remembers which studies use a results folder, and what each one last ran."""

import csv
import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from dampflow.pipeline.cache.entries import JOBS, read_json, write_atomically
from dampflow.system import relative_path


def register(root: Path, name: str, study: Path | None) -> None:
    """`study` is None for one that another workflow gave as a mapping."""
    way = study and relative_path(study.resolve(), root.resolve())  # so that the two can move together
    file = root / "cache" / "studies" / f"{hashlib.sha256(os.fsencode(way or name)).hexdigest()[:24]}.json"
    if read_json(file) != (content := {"name": name, "study": way}):
        write_atomically(file, json.dumps(content).encode())


def registered(root: Path) -> Iterator[tuple[Path, str, Path | None]]:
    """Each study's own file in the register, its name, and its study file. A damaged one is passed over."""
    for file in sorted((root / "cache" / "studies").glob(f"{'[0-9a-f]' * 24}.json")):
        match read_json(file):
            case {"name": str(name), "study": str() | None as way} if "\0" not in f"{name}{way}":
                yield file, name, Path(os.path.normpath(root.resolve() / way)) if way else None


def last_jobs(root: Path, name: str) -> dict[str, str]:
    """The entry of each job in a study's last finished run, by label."""
    try:
        with (root / name / JOBS).open(encoding="utf-8", newline="") as file:
            return {row["job"]: row["entry"] for row in csv.DictReader(file)}
    except (OSError, KeyError, ValueError, csv.Error):
        return {}
