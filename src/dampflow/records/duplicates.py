"""Recognises a motion that is present twice."""

from collections.abc import Mapping

import numpy as np

from dampflow.records.record import Record

_FREQUENCIES = np.geomspace(0.25, 20.0, 400)
"""Of a signature, Hz."""
_WEIGHTS = 1 / (1 + (_FREQUENCIES / 3.0) ** 2)
"""Resampling changes the high frequencies, so they count for little."""
_SAME_MOTION = (0.02, 0.12)
"""The largest distance between the signatures of two copies, where they are smooth and where they are jagged.

The built-in records lie at least 0.39 apart, and within 0.11 of every fourth sample of themselves. Pulses of
slightly different periods lie closer, but their signatures are smooth.
"""


def signature(record: Record) -> bytes:
    """A motion's Fourier amplitudes as a unit vector, which its scale, sign, time step and zero padding leave alone.

    They are not smoothed, so records that share a response spectrum still differ. Compare by `find_duplicates`.
    """
    size = 1 << int(min(16 * len(record.acceleration), 4e6)).bit_length()
    amplitudes = np.abs(np.fft.rfft(record.acceleration / (record.pga or 1.0), size))
    weighted = _WEIGHTS * np.interp(_FREQUENCIES, np.fft.rfftfreq(size, record.dt), amplitudes, right=0.0)
    return (weighted / (np.linalg.norm(weighted) or 1.0)).astype(np.float32).tobytes()


def find_duplicates(signatures: Mapping[str, bytes]) -> dict[str, str]:
    """From each record's signature by name: each repeated record's name → the first with the same motion."""
    names = list(signatures)
    table = np.array([np.frombuffer(signatures[name], np.float32) for name in names])
    first: dict[str, str] = {}
    for index, name in enumerate(names):
        distance = np.clip(np.linalg.norm(np.diff(table[index])) / 2, *_SAME_MOTION)
        same = np.flatnonzero(table[:index] @ table[index] >= 1 - distance**2 / 2)
        if same.size:
            first[name] = first.get(names[same[0]], names[same[0]])
    return first
