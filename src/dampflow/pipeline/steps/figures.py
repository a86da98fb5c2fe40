"""Draws the figures, and saves each one's table beside it."""

import html
from functools import partial
from pathlib import Path

from dampflow.parallel import map_in_processes
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.tables.files import read_published, to_csv
from dampflow.report.figures.chart import Chart
from dampflow.report.figures.render import all_charts, look_of, render
from dampflow.report.figures.style import Look


def run(job: Job, *, tables: Path, language: str, dpi: int) -> Tables:
    published = read_published(tables)
    charts = all_charts(published)
    look = look_of(published, language)
    contents = map_in_processes(partial(_contents, look=look, dpi=dpi), charts, job.threads)
    files = []
    for chart, by_suffix in zip(charts, contents, strict=True):
        for suffix, data in by_suffix.items():
            files.append(f"figures/{chart.stem}.{suffix}")
            job.save(job.folder / files[-1], data)
        caption = html.escape(" ".join(look.words.caption(chart.kind, chart.subject)))  # for `snakemake --report`
        job.save(job.folder / "captions" / f"{chart.stem}.html", f"<p>{caption}</p>".encode())
    drawn = [{"kind": chart.kind, "subject": chart.subject, "stem": chart.stem} for chart in charts]
    return {"index": {"file": files}, "drawn": drawn}


def _contents(chart: Chart, look: Look, dpi: int) -> dict[str, bytes]:
    """A figure's files, by suffix."""
    return render(chart, look, dpi) | {"parquet": parquet.to_bytes(chart.table), "csv": to_csv(chart.table)}
