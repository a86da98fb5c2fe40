"""Every figure of a study, as PNG and SVG."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG

from dampflow.report.figures import (
    amplification,
    appraisal,
    elevation,
    histories,
    inputs,
    plans,
    profiles,
    search,
    source,
    toggle_drawings,
    torsion,
)
from dampflow.report.figures.chart import Chart
from dampflow.report.figures.style import Look, settings
from dampflow.report.tables import Tables, scheme_names
from dampflow.report.words import Words

TOPICS = (
    inputs,
    source,
    search,
    appraisal,
    elevation,
    toggle_drawings,
    amplification,
    profiles,
    histories,
    plans,
    torsion,
)


def all_charts(tables: Tables) -> list[Chart]:
    return [chart for topic in TOPICS for chart in topic.charts(tables)]


def look_of(tables: Tables, language: str) -> Look:
    return Look(Words(language), tuple(scheme_names(tables)))


def render(chart: Chart, look: Look, dpi: int) -> dict[str, bytes]:
    """The image files' content by suffix. They hold no date, so the same table gives the same bytes."""
    png = io.BytesIO()
    svg = io.BytesIO()
    with settings():
        figure = chart.draw(chart.table, look)
        figure.set_dpi(dpi)
        FigureCanvasAgg(figure).print_png(png, pil_kwargs={"compress_level": 3})
        FigureCanvasSVG(figure).print_svg(svg, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return {"png": png.getvalue(), "svg": svg.getvalue()}
