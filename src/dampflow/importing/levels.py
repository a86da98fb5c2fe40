"""The earthquake levels of an imported study, with the settings of the program's run carried over."""

import math
from typing import Any

from dampflow.importing.model import SourceModel
from dampflow.notes.note import Note, note
from dampflow.records.codes.gb50011 import ALPHA_MAX, PERIOD_INCREASE, Gb50011

NEAR = 0.95
"""A run at this share of the design level's α_max, or more, is not of the frequent earthquake."""


def levels(source: SourceModel, yields: bool) -> dict[str, dict[str, Any]]:
    """The keys of each level."""
    frequent: dict[str, Any] = {"elastic": True}
    rare: dict[str, Any] = {} if yields else {"elastic": True}
    if (spectrum := source.spectrum) and (site := source.site):
        for keys, (_, ours, code) in zip((frequent, rare), _alpha_max(source).values(), strict=True):
            if not math.isclose(ours, code):
                keys["alpha_max"] = ours
        at_rare = spectrum.alpha_max >= NEAR * ALPHA_MAX[site.pga_g][2]
        code_tg = Gb50011.from_site(site.pga_g, site.site_class, site.group, "frequent").tg
        tg = max(spectrum.tg - PERIOD_INCREASE["rare"], code_tg) if at_rare else spectrum.tg
        if not math.isclose(tg, code_tg):
            frequent["tg"] = tg
            rare["tg"] = tg + PERIOD_INCREASE["rare"]
    if spectrum and spectrum.force_factor > 1:
        frequent["factor"] = rare["factor"] = spectrum.force_factor
    return {"frequent": frequent, "rare": rare}


def level_notes(source: SourceModel) -> list[Note]:
    """Names each α_max of the program's that is not the code's."""
    return [
        note("import_other_level", theirs=theirs, ours=ours)
        if level == "frequent" and theirs != ours
        else note("import_own_alpha_max", level=level, theirs=theirs, listed=code, ours=ours)
        for level, (theirs, ours, code) in _alpha_max(source).items()
        if not math.isclose(theirs, code)
    ]


def _alpha_max(source: SourceModel) -> dict[str, tuple[float, float, float]]:
    """By level: the program's, the study's and the code's. The rare level is never weaker than the code's."""
    if not (source.spectrum and source.site):
        return {}
    frequent, design, rare = ALPHA_MAX[source.site.pga_g]
    run = source.spectrum.alpha_max
    stated = source.rare_alpha_max or rare
    return {
        "frequent": (run, run if run < NEAR * design else frequent, frequent),
        "rare": (stated, max(stated, rare, run), rare),
    }
