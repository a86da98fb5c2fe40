"""The catalogue's usable components: their names, their repeats, and which two belong together."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

from dampflow.errors import InputError
from dampflow.pipeline.cache.parquet import Row
from dampflow.records.duplicates import find_duplicates


class Sources:
    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        """Every file or channel, usable or not."""
        self.usable = _by_name([row for row in rows if row["status"] == "ok"])
        if not self.usable:
            reasons = "".join(f"\n  - {row['source']}: {row['reason']}" for row in rows[:5])
            raise InputError(f"records.sources: none of the files is a usable horizontal accelerogram:{reasons}")
        self.twins = find_duplicates({name: row["signature"] for name, row in self.usable.items()})
        """From each repeated record to the first with the same motion."""
        self.partners = _partners(list(self.usable.values()))
        """From each component to the other horizontal one of its recording."""

    def named(self, use: Sequence[Sequence[str]], pairs: bool) -> list[tuple[str, ...]]:
        """The components that each entry of `records.use` stands for. A pair named by its major one is completed."""
        chosen = []
        faults = []
        for entry in use:
            try:
                names = tuple(self._one(name, pairs and len(entry) == 1) for name in entry)
                chosen.append((names[0], self._partner(names[0])) if pairs and len(names) == 1 else names)
            except InputError as error:
                faults.append(str(error))
        if len({names[0] for names in chosen}) < len(chosen):
            faults.append("two of the names are one record; name each once")
        if faults:
            raise InputError("\n".join(f"records.use: {fault}" for fault in faults))
        return chosen

    def _one(self, name: str, of_pair: bool) -> str:
        """The record of this name, or of the file of this name. With `of_pair`, the file may hold both components."""
        of_file = [
            row
            for row in self.rows
            if name in (row["source"], PurePosixPath(row["source"]).name, PurePosixPath(row["source"]).stem)
        ]
        matches = [name] if name in self.usable else [row["record"] for row in of_file if row["status"] == "ok"]
        if len(matches) == 1 or (of_pair and len(matches) == 2 and self.partners.get(matches[0]) == matches[1]):
            return matches[0]
        if of_file and not matches:
            raise InputError(f"{name} cannot be used: {of_file[0]['reason']}")
        close = matches[:5] or difflib.get_close_matches(name, self.usable, 3, 0.5)
        raise InputError(
            f"no single record is named {name}." + (f" Did you mean {' or '.join(close)}?" if close else "")
        )

    def _partner(self, name: str) -> str:
        if name not in self.partners:
            raise InputError(
                f"a 3D building needs pairs, and the other component of {name} is not known. Write [{name}, its minor]"
            )
        return self.partners[name]


def _by_name(rows: list[Row]) -> dict[str, Row]:
    """The rows by a name of their own. Files of one name in different folders get the folder's as well."""
    for qualify in (
        lambda row, _: str(PurePosixPath(row["source"]).parent / row["record"]),
        lambda row, number: f"{row['record']} ({number})",
    ):
        counts = Counter(row["record"] for row in rows)
        met = Counter[str]()
        for row in rows:
            if counts[row["record"]] > 1:
                met[row["record"]] += 1
                row["record"] = qualify(row, met[row["record"]])
    return {row["record"]: row for row in rows}


def _partners(rows: list[Row]) -> dict[str, str]:
    """Two components are a pair if they alone, in their folder, share a recording, or else an event and a station."""
    partners: dict[str, str] = {}
    for keys in (("recording",), ("event", "station")):
        groups = defaultdict(list)
        for row in rows:
            if row["record"] not in partners and all(row.get(key) for key in keys):
                folder = None if row["source"] == "builtin" else PurePosixPath(row["source"]).parent
                groups[folder, *(row[key] for key in keys)].append(row)
        for first, second in (group for group in groups.values() if len(group) == 2):
            if not find_duplicates({row["record"]: row["signature"] for row in (first, second)}):
                partners |= {first["record"]: second["record"], second["record"]: first["record"]}
    return partners
