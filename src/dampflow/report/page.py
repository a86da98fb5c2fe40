"""report.html: one file, with its style, figures and Chinese font inside, and no script."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import jinja2

from dampflow.report.blocks import Figures, Section
from dampflow.report.fonts import chinese_subset
from dampflow.report.sections import (
    basis,
    building,
    checks,
    closing,
    devices,
    in_plan,
    optimisation,
    overview,
    prices,
    records,
    robustness,
    source,
    supports,
)
from dampflow.report.tables import Tables
from dampflow.report.words import ASSETS, Words

FONT_PLACE = "<!-- font -->"
"""No name can hold this once it is escaped."""
FONT_RULE = '<style>@font-face {{ font-family: "Report Chinese"; src: url(data:font/woff;base64,{}); }}</style>'


@dataclass(frozen=True)
class Picture:
    """A figure that has been drawn."""

    kind: str
    subject: str
    stem: str
    svg: bytes

    @property
    def address(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"

    @property
    def points(self) -> float:
        """Its width."""
        return float(re.findall(rb'width="([\d.]+)pt"', self.svg[:1000])[0])


def page(tables: Tables, pictures: Sequence[Picture], language: str = "en", title: str | None = None) -> str:
    words = Words(language)
    name = tables["summary"]["name"].iloc[0]
    warnings = closing.notes(tables, words, "warning")
    sections: list[Section] = [
        building.building(tables, words),
        *source.check(tables, words),
        records.records(tables, words),
        *optimisation.optimisation(tables, words),
        *devices.toggles(tables, words),
        *devices.dampers(tables, words),
        *supports.supports(tables, words),
        *prices.prices(tables, words),
        *checks.levels(tables, words),
        *in_plan.torsion(tables, words),
        *robustness.robustness(tables, words),
        *source.way_back(tables, words),
        warnings,
        closing.notes(tables, words, "assumption"),
        basis.basis(tables, words),
        closing.provenance(tables, words),
    ]

    def placed(place: Figures) -> list[Picture]:
        fitting = [each for each in pictures if each.kind in place.kinds and place.subject in (None, each.subject)]
        return sorted(fitting, key=lambda picture: place.kinds.index(picture.kind))

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("page.html").render(
        words=words,
        title=title or words("title"),
        name=name,
        style=(ASSETS / "page.css").read_text(encoding="utf-8"),
        overview=overview.overview(tables, words),
        warnings=tables["summary"]["warnings"].iloc[0],
        warnings_section=sections.index(warnings) + 1,
        sections=sections,
        placed=placed,
        figure_number=count(1).__next__,
        kind_of=lambda block: type(block).__name__,
    )
    font = chinese_subset(html)
    return html.replace(FONT_PLACE, FONT_RULE.format(base64.b64encode(font).decode()) if font else "")
