"""Ground motions in the cache. Each is stored once, under the hash of its content."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import MOTIONS, write_atomically
from dampflow.records.ground_motion import GroundMotion
from dampflow.records.record import Record
from dampflow.structures.places import Direction


@dataclass(frozen=True)
class Motion:
    """A stored record, and the factor that brings it to a level. An analysis depends on nothing else of it."""

    digest: str
    scale: float = 1.0
    minor: "Motion | None" = None
    """The other horizontal component of a pair, with its own factor."""

    def load(self, root: Path) -> Record:
        """The major component."""
        columns = parquet.read_columns(motion_path(root, self.digest))
        return Record(self.digest, float(columns["dt"][0]), columns["acceleration"] * self.scale)

    def ground(self, root: Path, major: Direction) -> GroundMotion:
        """The shaking of an analysis whose major component acts along `major`."""
        components = [each.load(root) for each in (self, self.minor) if each]
        return GroundMotion.of(*(components if major == "x" else components[::-1]))


def motion_path(root: Path, digest: str) -> Path:
    return root / MOTIONS / f"{digest}.parquet"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def store_motion(root: Path, record: Record) -> str:
    """Save a record's samples, and return their digest."""
    data = parquet.to_bytes({"acceleration": record.acceleration, "dt": np.full(len(record.acceleration), record.dt)})
    write_atomically(motion_path(root, _digest(data)), data)
    return _digest(data)


def is_stored(root: Path, digest: str) -> bool:
    path = motion_path(root, digest)
    return path.is_file() and _digest(path.read_bytes()) == digest
