"""How each scheme fares under the other records that a reviewer could choose."""

from collections.abc import Iterator
from functools import partial

from dampflow.report.blocks import Block, Remarks, Section, grid
from dampflow.report.quantities import COUNT, PERCENT, UNITS
from dampflow.report.tables import Tables, groups, rows_of
from dampflow.report.words import Words

OWN_UNITS = {
    **dict.fromkeys(("share", "limit"), PERCENT),
    **dict.fromkeys(("sets", "pool_records", "failing_records"), COUNT),
    "worst_usage": UNITS["usage"],
}


def robustness(tables: Tables, words: Words) -> Iterator[Section]:
    blocks = list(_shares(tables, words)) if "robustness" in tables else []
    if "pool_peaks" in tables:
        columns = "scheme storey place stroke rated_stroke velocity force rated_force worst_record"
        remark = words("pool_peaks_remark")
        blocks.append(grid(words, words("pool_peaks"), tables["pool_peaks"], columns, remark=remark))
    if blocks:
        yield Section(words("robustness"), blocks)


def _shares(tables: Tables, words: Words) -> Iterator[Block]:
    table = tables["robustness"]
    targets = rows_of(tables, "checks", check="confidence")[["scheme", "limit", "passed"]]
    whole = table[table["check"] == "all"].merge(targets, on="scheme", how="left")
    table_of = partial(grid, words, of="robustness", units=OWN_UNITS)
    columns = "scheme share sets limit passed"
    yield Remarks([words("robustness_intro")])
    yield table_of(words("robustness_whole"), whole, columns, remark=words("robustness_whole_remark"))
    columns = "level check share sets pool_records failing_records worst_record worst_usage"
    for scheme, rows in groups(table[table["check"] != "all"], "scheme"):
        yield table_of(words("robustness_of", scheme=scheme), rows, columns, remark=words("robustness_remark"))
