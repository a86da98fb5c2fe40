"""One note, as a code and details, so that a report can word it in either language."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    code: str
    details: str
    """The values in its message, as JSON."""

    def of(self, scheme: object) -> "Note":
        """With this scheme, if the note left its own as None."""
        details = json.loads(self.details)
        return note(self.code, **details | {"scheme": scheme}) if details.get("scheme", "") is None else self


def note(code: str, **details: object) -> Note:
    """The note with this code in `texts`."""
    return Note(code, json.dumps(details, ensure_ascii=False))
