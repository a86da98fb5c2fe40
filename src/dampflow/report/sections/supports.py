"""The braces and links of each scheme, and the forces that they put on the frame."""

from collections.abc import Iterator

import pandas as pd

from dampflow.report.blocks import Abreast, Block, Grid, Section, grid, top_down
from dampflow.report.sections.schedule import demands_alarm
from dampflow.report.tables import Tables, groups, parameter
from dampflow.report.words import Words

BRACES = "length brace_section brace_length brace_force brace_capacity brace_stiffness brace_stiffness_needed"
LINKS = (
    "link_section lower_link_force lower_link_capacity upper_link_force upper_link_capacity link_rigidity "
    "link_rigidity_needed"
)
REACTIONS = (
    "design_force column_reaction_horizontal column_reaction_vertical beam_reaction_horizontal beam_reaction_vertical"
)


def supports(tables: Tables, words: Words) -> Iterator[Section]:
    blocks: list[Block] = []
    for scheme, rows in groups(tables["schedule"], "scheme") if "schedule" in tables else ():
        blocks.append(Abreast(list(_of_scheme(tables, words, scheme, top_down(rows)))))
    if blocks:
        yield Section(words("supports"), blocks)


def _of_scheme(tables: Tables, words: Words, scheme: str, rows: pd.DataFrame) -> Iterator[Grid]:
    alarm = demands_alarm(rows, words)
    remark = " ".join(support_remarks(tables, words, rows))
    shown = with_rigid_named(rows, words)
    if rows["brace_length"].equals(rows["length"]):
        shown = shown.assign(brace_length=float("nan"))
    yield grid(words, words("braces_of", scheme=scheme), shown, f"storey place {BRACES}", remark=remark, alarm=alarm)
    if len(toggles := shown[shown["lower_link"].notna()]):
        yield grid(words, words("links_of", scheme=scheme), toggles, f"storey place {LINKS}", alarm=alarm)
    remark = " ".join(reaction_remarks(tables, words, rows))
    title = words("reactions_of", scheme=scheme)
    yield grid(words, title, rows, f"storey place {REACTIONS}", remark=remark, alarm=alarm)


def with_rigid_named(rows: pd.DataFrame, words: Words) -> pd.DataFrame:
    """The schedule, in which a support with no section says whether it is rigid or has a given stiffness."""
    named = {}
    for section, stiffness in (("brace_section", "brace_stiffness"), ("link_section", "link_rigidity")):
        otherwise = rows[stiffness].isna().map({True: words("rigid"), False: words("given")})
        named[section] = rows[section].where(rows[section] != "", otherwise)
    named["link_section"] = named["link_section"].where(rows["lower_link"].notna(), "")
    return rows.assign(**named)


def support_remarks(tables: Tables, words: Words, rows: pd.DataFrame) -> Iterator[str]:
    toggles = rows[rows["lower_link"].notna()]
    parts = [
        (rows["brace_section"], rows["brace_stiffness"]),
        (toggles["link_section"], toggles["link_rigidity"]),
    ]
    if any((sections != "").any() for sections, _ in parts):
        yield words("designed_remark", share=parameter(tables, "connection_efficiency"))
    if any(((sections == "") & stiffness.notna()).any() for sections, stiffness in parts):
        yield words("given_remark")
    if any(stiffness.isna().any() for _, stiffness in parts):
        yield words("rigid_remark")
    if rows["brace_stiffness"].notna().any():
        yield words("code_stiffness_remark")


def reaction_remarks(tables: Tables, words: Words, rows: pd.DataFrame) -> Iterator[str]:
    yield words("design_force_remark", factor=parameter(tables, "support_factor"))
    kinds = dict.fromkeys(layout.rpartition("_")[2] for layout in rows["layout"])
    yield from (words(f"{kind}_reactions") for kind in kinds)
