"""The site's parameters and the rules, listed so that the report can state them."""

from dataclasses import asdict

from dampflow.records.codes.gb50011 import Gb50011
from dampflow.study.load import Study

Parameter = tuple[str, str, str, float | str]
"""Its group (`site` or `rules`), its level if it has one, its name and its value."""
_TABLE_KEYS = {"periods", "accelerations", "unit"}


def parameters(study: Study) -> tuple[Parameter, ...]:
    site = study.keys.site
    given = site.model_dump(exclude_none=True, exclude=_TABLE_KEYS, warnings=False) if site else {}
    found: list[Parameter] = [("site", "", name, value) for name, value in given.items()]
    if study.keys.building.system:
        found.append(("site", "", "system", study.keys.building.system))
    for level, hazard in study.hazards.items():
        if isinstance(hazard.target, Gb50011):
            found.append(("site", level, "alpha_max", hazard.target.alpha_max))
            found.append(("site", level, "tg", hazard.target.tg))
        if hazard.target:
            found.append(("site", level, "target_pga", hazard.target.pga))
    rules = asdict(study.rules) | {"code": None}  # the site states it
    found += [("rules", "", name, value) for name, value in rules.items() if value is not None]
    return tuple(found)
