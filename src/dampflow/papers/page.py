"""The page and the table that set the published numbers beside ours."""

import base64
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from dampflow.fingerprint import version
from dampflow.papers.comparison import Comparison, Line
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.stored.published import add_published
from dampflow.pipeline.tables.files import to_csv
from dampflow.report.fonts import chinese_subset

CITATIONS = {
    "A": "基于梯度投影法的高层建筑附加粘滞阻尼参数… (viscous damper optimisation for tall buildings by gradient "
    "projection). The copy used lacks the authors, the journal and the end of the title.",
    "B": "He, Lan, Chen and Wu (2022), “Optimal design method of generalized toggle mechanism oriented to multiple "
    "performance and structural damping application”, doi:10.16385/j.cnki.issn.1004-4523.2022.06.013.",
}


def tally(comparisons: Sequence[Comparison]) -> str:
    rows = [row for comparison in comparisons if not comparison.repeats for row in comparison.rows()]
    held = [row["agrees"] for row in rows if row["tolerance"]]
    others = f" The other {len(rows) - len(held)} rest on other inputs and are only compared." * (len(rows) > len(held))
    count = f"{sum(held)} of {len(held)} published values are reproduced within their tolerance.{others}"
    return " ".join([count, *(comparison.finding for comparison in comparisons if comparison.finding)])


def _decimals(line: Line) -> int:
    """One more than the paper printed."""
    return 1 + max(len(f"{value:f}".rstrip("0").partition(".")[2]) for value in line.published)


def write_page(folder: Path, comparisons: Sequence[Comparison]) -> Path:
    """Write `index.html`, and `comparison` as parquet and CSV. Returns the page."""
    templates = Environment(
        loader=PackageLoader("dampflow.papers", "assets"), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template("page.html").render(
        comparisons=comparisons,
        citations=CITATIONS,
        tally=tally(comparisons),
        decimals=_decimals,
        version=version("dampflow"),
        font=base64.b64encode(chinese_subset(CITATIONS["A"])).decode(),
    )
    table = pd.DataFrame([row for comparison in comparisons for row in comparison.rows()])
    files = {"comparison.parquet": parquet.to_bytes(table), "comparison.csv": to_csv(table)}
    add_published(folder, files | {"index.html": page.encode()})
    return folder / "index.html"
