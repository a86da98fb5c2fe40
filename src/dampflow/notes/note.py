"""One note, as a code and details, so that a report can word it in either language."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    code: str
    details: str
    """The values in its message, as JSON."""


def note(code: str, **details: object) -> Note:
    """The note with this code in `texts`."""
    return Note(code, json.dumps(details, ensure_ascii=False))
