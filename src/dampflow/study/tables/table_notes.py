"""What a reader tells the user about a table."""

from dampflow.study.tables.sheets import Row


class Doubt(str):
    """A note on a table that the user should act on. The other notes are plain strings."""


def note_unused(titles: Row, used: set[int | None], notes: list[str]) -> None:
    ignored = [titles.text(index) for index in range(len(titles.cells)) if index not in used]
    if any(ignored):
        notes.append(f"columns not used: {', '.join(filter(None, ignored))}")
