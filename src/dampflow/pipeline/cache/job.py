"""What a step gets to work with: its folder, its threads, and ways to save files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.codec import decode
from dampflow.pipeline.cache.entries import RESUME, TASK, checksum, is_done, read_json, write_atomically

Tables = dict[str, parquet.Table]
"""What a step returns: its tables by name."""


@dataclass
class Job:
    root: Path
    """The results folder."""
    folder: Path
    threads: int = 1
    hints: dict[str, Any] = field(default_factory=dict)
    """What the step needs but its result does not depend on, such as where the input files are."""
    checksums: dict[str, str] = field(default_factory=dict)
    later: Sequence[str] = ()
    """The entries that this process goes on to."""

    @property
    def resume(self) -> Path:
        """A folder that survives an interruption, and goes once the job has finished."""
        return self.folder / RESUME

    def alike(self, varied: str) -> dict[Path, Any]:
        """By folder, the argument `varied` of each later task that is still to be done and differs in nothing else."""

        def rest(task: dict[str, Any]) -> tuple[Any, ...]:
            return task["step"], task["code"], task["arguments"] | {varied: None}

        own = rest(read_json(self.folder / TASK))
        tasks = ((entry, read_json(self.root / entry / TASK)) for entry in self.later)
        return {
            self.root / entry: decode(task["arguments"][varied], self.root)
            for entry, task in tasks
            if rest(task) == own and not is_done(self.root, entry)
        }

    def save(self, path: Path, data: bytes) -> None:
        """Write a file that belongs to this job's result."""
        write_atomically(path, data)
        self.claim(path, data)

    def claim(self, path: Path, data: bytes | None = None) -> None:
        """Count an existing file as part of the result, so that the job runs again if it is damaged."""
        self.checksums[path.relative_to(self.root).as_posix()] = checksum(path.read_bytes() if data is None else data)
