"""Scaled records as the wave files that each program loads."""

import re
from collections.abc import Sequence

from dampflow.records.record import Record

CM_PER_M = 100.0


def file_stem(name: str, number: int) -> str:
    """Plain ASCII, which every program and file system takes. The number keeps two names apart."""
    return f"{number:02d}_{'_'.join(re.findall('[A-Za-z0-9]+', name))[:40]}".rstrip("_")


def wave_files(program: str, stem: str, components: Sequence[Record], artificial: bool = False) -> dict[str, bytes]:
    """The files of one record, by name. The major component comes first, and all are of one step and length."""
    dt = components[0].dt
    if program == "yjk":
        lines = [f"$: {stem}", "$: unit: cm/s2", "C:AW" if artificial else "C:NW", f"D: {dt:.9g}"]
        for key, record in zip(("PW:", "SW:"), components, strict=False):
            lines += [key, *_values(record, CM_PER_M)]
        files = {f"{stem}.txt": lines}
    elif program == "satwe":
        files = {
            f"{stem}.{suffix}": [f"{len(record.acceleration)} {dt:.9g} cm", *_values(record, CM_PER_M)]
            for suffix, record in zip("xy", components, strict=False)
        }
    else:
        files = {
            f"{stem}_{suffix}.txt": [
                "Time (s)\tAcceleration (m/s2)",
                *(f"{index * dt:.9g}\t{value}" for index, value in enumerate(_values(record, 1.0))),
            ]
            for suffix, record in zip(("major", "minor"), components, strict=False)
        }
    return {name: "".join(f"{line}\r\n" for line in lines).encode("ascii") for name, lines in files.items()}


def _values(record: Record, factor: float) -> list[str]:
    return [f"{value:.6e}" for value in (factor * record.acceleration).tolist()]
