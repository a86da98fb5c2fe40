"""What `dampflow check` took each of a frame's sections to be."""

from dampflow.structures.frame import Frame
from dampflow.structures.sections import Section
from dampflow.terminal.output import show_table
from dampflow.terminal.speech import Speech

HEADINGS = ("section_use", "section_name", "section_shape", "section_area", "section_inertia", "section_strength")


def show_sections(frame: Frame, words: Speech) -> None:
    rows = [
        (
            words(use),
            section.name or "-",
            _shape(section, words),
            f"{section.area * 1e4:,.1f}",
            f"{section.inertia * 1e8:,.0f}",
            f"{section.yield_strength / 1e6:g}" if section.yield_strength else "-",
        )
        for use, storeys in (("section_column", frame.columns), ("section_beam", frame.beams))
        for section in dict.fromkeys(section for storey in storeys for section in storey)
    ]
    show_table([words(heading) for heading in HEADINGS], rows, left=3)


def _shape(section: Section, words: Speech) -> str:
    if section.drawn is None:
        return words("section_numbers")
    sizes = {key: f"{1000 * size:.4g}" for key, size in vars(section.drawn).items() if key != "shape"}
    parts = [words(f"section_{section.drawn.shape}", **sizes)]
    if section.drawn.radius:
        parts.append(words("section_radius", **sizes))
    if section.weak_axis:
        parts.append(words("section_weak"))
    return words.listed(*parts)
