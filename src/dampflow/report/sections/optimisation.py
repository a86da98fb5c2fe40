"""The optimal distribution: how it was found, and whether it is worth it."""

from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Abreast, Block, Cell, Facts, Figures, Remarks, Section, grid, top_down
from dampflow.report.quantities import DRIFT, LINEAR, PERCENT
from dampflow.report.sections.in_plan import optimum_by_place
from dampflow.report.tables import Tables, groups, rows_of
from dampflow.report.words import Words

MODES_LISTED = 12
UNITS = {"coefficient": LINEAR, "value": LINEAR}


def optimisation(tables: Tables, words: Words) -> Iterator[Section]:
    if "search" not in tables:
        return
    optimum = grid(
        words,
        words.table("optimum"),
        top_down(tables["optimum"]),
        "storey coefficient max_coefficient mean_drift_ratio",
        units=UNITS,
    )
    blocks: list[Block] = [
        Remarks([words("search_remark")]),
        _search(tables["search"].iloc[0], words),
        optimum,
        Figures(("optimum",)),
        *optimum_by_place(tables, words),
        Figures(("iterations", "budget")),
        *_appraisal(tables, words),
        Figures(("sensitivity",)),
    ]
    for parameter, rows in groups(tables["sweeps"], "parameter") if "sweeps" in tables else ():
        rows = rows.sort_values("value")
        title = words("sweep_of", key=words.term(parameter))
        columns = ("value " if parameter != "total" else "") + "total objective coupled_objective converged"
        blocks.append(grid(words, title, rows, columns, of="sweeps", units=UNITS))
        blocks.append(Figures(("sweep", "sweep_damping"), parameter))
    yield Section(words("optimisation"), blocks)


def _search(search: pd.Series, words: Words) -> Facts:
    facts = {
        "analysis": Cell(words.term(search["analysis"])),
        "total": Cell(LINEAR.text(search["total"])),
        **{name: Cell(DRIFT.text(search[name])) for name in ("bare_objective", "objective")},
    }
    if search["analysis"] == "modal":
        facts["coupled_objective"] = Cell(DRIFT.text(search["coupled_objective"]))
    if search["max_drift"] > 0:
        facts["max_drift"] = Cell(DRIFT.text(search["max_drift"])).marked("" if search["met"] else "bad")
    facts["iterations"] = Cell(str(search["iterations"]))
    facts["stop_reason"] = Cell(words.term(search["stop_reason"])).marked("" if search["converged"] else "bad")
    facts["residual"] = Cell(f"{search['residual']:.1e}")
    return Facts([(words.column(name, "search"), cell) for name, cell in facts.items()])


def _appraisal(tables: Tables, words: Words) -> Iterator[Block]:
    if "modal_damping" in tables:
        modes = tables["modal_damping"].merge(tables["modes"], on="mode").head(MODES_LISTED)
        modes = modes.assign(damping_after=modes["inherent"] + modes["optimum"])
        columns = "mode period inherent uniform optimum damping_after"
        yield grid(words, words.table("modal_damping"), modes, columns, units={"damping_after": PERCENT})
        yield Figures(("modal_damping",))
    grids = []
    for records, rows in groups(tables["alternatives"], "records") if "alternatives" in tables else ():
        title = words(f"alternatives_{records}", n=rows["count"].iloc[0])
        marks = ["strong" if name == "optimum" else "" for name in rows["design"]]
        grids.append(grid(words, title, rows, "design drift_ratio gain floor_acceleration base_shear", marks=marks))
    if len(gains := rows_of(tables, "alternatives", design="optimum")):
        lines = [words(f"gain_{row['records']}", gain=PERCENT.text(row["gain"])) for row in gains.to_dict("records")]
        yield Remarks([" ".join(lines)])
    yield Abreast(grids)
    yield Figures(("reference_designs",))
    if "methods" in tables:
        worst = tables["methods"].groupby("analysis", sort=False, as_index=False)[["own_drift_ratio", "fe_drift_ratio"]]
        yield grid(words, words.table("methods"), worst.max(), "analysis own_drift_ratio fe_drift_ratio")
        yield Figures(("methods",))
