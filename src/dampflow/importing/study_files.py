"""The commented study and its two tables, as text."""

import csv
import io
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import yaml

from dampflow.importing.model import PROGRAMS, Site, SourceModel
from dampflow.importing.storey_model import StoreyModel, storey_model
from dampflow.records.codes.gb50011 import ALPHA_MAX, PERIOD_INCREASE, Gb50011
from dampflow.wording import ranges

ASSETS = Path(__file__).with_name("assets")
ASSUMED_SITE = Site(0.20, "II", 2)
ASSUMED_SYSTEM = "concrete_frame"
BAY = 6.0
"""The width that is proposed for a damper's bay, m."""
REACH = 0.15
"""A storey has a place on an edge if its outline comes within this share of the plan's side."""
SET_BACK = 0.02
"""A storey has an outline of its own if an edge is further from the plan's than this share of its side."""
MASS_A_DAMPER = 1.0e6
"""kg of a floor for each damper on an edge."""


def study_files(source: SourceModel, name: str, language: str) -> dict[str, str]:
    model = storey_model(source)
    corner, plan = source.plan
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"flow": _flow, "block": _block}
    study = environment.get_template("study.yaml.jinja").render(
        source=source,
        program=f"{PROGRAMS[source.program]} {source.version}".strip(),
        name=_block(name).removesuffix("\n..."),
        language=language,
        corner=corner,
        plan=plan,
        outlines=_outlines(source),
        system=source.system or ASSUMED_SYSTEM,
        site=source.site or ASSUMED_SITE,
        storey_model=model,
        levels=_levels(source, model is not None),
        places=_places(source),
        results=_results(source),
    )
    return {"study.yaml": study + "\n", "storeys.csv": _storey_table(source, model), "modes.csv": _mode_table(source)}


def _levels(source: SourceModel, yields: bool) -> dict[str, dict[str, Any]]:
    """The program's own α_max and T_g stand where they are not the code's, unless it ran at another level."""
    levels: dict[str, dict[str, Any]] = {"frequent": {"elastic": True}, "rare": {} if yields else {"elastic": True}}
    if (spectrum := source.spectrum) and (site := source.site):
        code = Gb50011.from_site(site.pga_g, site.site_class, site.group, "frequent")
        if spectrum.alpha_max < 0.7 * ALPHA_MAX[site.pga_g][1]:
            if not math.isclose(spectrum.alpha_max, code.alpha_max):
                levels["frequent"]["alpha_max"] = spectrum.alpha_max
            if not math.isclose(spectrum.tg, code.tg):
                levels["frequent"]["tg"] = spectrum.tg
                levels["rare"]["tg"] = spectrum.tg + PERIOD_INCREASE["rare"]
        if (source.rare_alpha_max or 0.0) > ALPHA_MAX[site.pga_g][2]:
            levels["rare"]["alpha_max"] = source.rare_alpha_max
    return levels


def _outlines(source: SourceModel) -> dict[str, list[float]]:
    """By storeys, the rectangles above the basements that are not the plan's."""
    corner, plan = source.plan
    storeys: dict[tuple[float, ...], list[int]] = {}
    for storey, floor in enumerate(source.floors[source.basements :], source.basements + 1):
        sides = floor.middle - corner + np.outer([-0.5, 0.5], floor.size)
        if (np.abs(sides - [0 * plan, plan]) > SET_BACK * plan).any():
            storeys.setdefault(tuple(sides.round(2).ravel() + 0.0), []).append(storey)
    return {_storey_set(numbers): list(outline) for outline, numbers in storeys.items()}


def _places(source: SourceModel) -> dict[str, dict[str, Any]]:
    """One on each edge of the plan, in the storeys above the basements that reach it."""
    corner, plan = source.plan
    middle = source.values("middle") - corner
    half = source.values("size") / 2
    above = np.arange(len(source.floors)) >= source.basements
    wanted = math.ceil(np.median(source.values("mass")[above]) / MASS_A_DAMPER)
    places = {}
    for name, axis, side in (("south", 0, 0), ("north", 0, 1), ("west", 1, 0), ("east", 1, 1)):
        across = 1 - axis
        at = side * plan[across]
        reached = above & (np.abs(middle[:, across] - at) <= half[:, across] + REACH * plan[across])
        width = min(BAY, plan[axis])
        places[name] = {
            "direction": "xy"[axis],
            "at": at,
            "count": min(wanted, int(plan[axis] / width)),
            "width": width,
        }
        if reached.any() and (reached != above).any():
            places[name]["storeys"] = _storey_set((np.flatnonzero(reached) + 1).tolist())
    return places


def _storey_set(storeys: list[int]) -> str:
    """As a study writes it: 1-3, 5."""
    return ranges(storeys).replace("–", "-")


def _results(source: SourceModel) -> dict[str, Any]:
    stated = {"site": source.site, "system": source.system, "plan": source.plan_known, "damping": source.damping_ratio}
    names = [floor.name for floor in source.floors]
    results = {
        "program": source.program,
        "version": source.version,
        "assumed": [name for name, given in stated.items() if not given],
        "origin": source.plan[0],
        "storey_names": names if names != [str(number + 1) for number in range(len(names))] else None,
        "podium": source.podium,
        "causes": list(source.causes),
        "spectrum": source.spectrum and asdict(source.spectrum),
        "counted_mass": source.counted_mass,
        "modes": [mode.number for mode in source.modes],
        "periods": [mode.period for mode in source.modes],
    }
    columns = {"mass_ratio": np.array([mode.mass_ratio for mode in source.modes])}
    columns |= {name: source.values(name) for name in ("shear", "mean_drift", "drift")}
    for name, values in columns.items():
        if np.isfinite(values).all():
            results |= {f"{name}_{axis}": own for axis, own in zip("xy", values.T, strict=True)}
    return {key: value for key, value in _plain(results).items() if value}


def _storey_table(source: SourceModel, model: StoreyModel | None) -> str:
    corner, _ = source.plan
    centres = source.values("mass_centre") - corner
    columns = {
        "Storey": np.arange(1, len(source.floors) + 1),
        "Height (m)": source.values("height"),
        "Mass (t)": source.values("mass") / 1e3,
        "Mass centre X (m)": centres[:, 0],
        "Mass centre Y (m)": centres[:, 1],
        "Inertia (t-m2)": source.values("inertia") / 1e3,
    }
    if model:
        columns |= {
            "Stiffness X (kN/m)": model.stiffness[:, 0] / 1e3,
            "Stiffness Y (kN/m)": model.stiffness[:, 1] / 1e3,
            "Torsional stiffness (kN-m/rad)": model.stiffness[:, 2] / 1e3,
            "Stiffness centre X (m)": (model.centre[:, 0] - corner[0]).round(3),
            "Stiffness centre Y (m)": (model.centre[:, 1] - corner[1]).round(3),
            "Yield shear X (kN)": source.values("capacity")[:, 0] / 1e3,
            "Yield shear Y (kN)": source.values("capacity")[:, 1] / 1e3,
        }
    return _csv(list(columns), np.column_stack(list(columns.values()))[::-1].tolist())


def _mode_table(source: SourceModel) -> str:
    """Each shape is scaled so that its largest sway, or turn times the radius of gyration, is 1."""
    radii = np.sqrt(source.masses / source.masses[:, :1])
    rows = []
    for mode in source.modes:
        shape = mode.shape / (mode.shape * radii).flat[np.abs(mode.shape * radii).argmax()]
        rows += [[mode.number, mode.period, index + 1, *shape[index].round(9)] for index in reversed(range(len(shape)))]
    return _csv(["Mode", "Period (s)", "Storey", "UX (m)", "UY (m)", "RZ (rad)"], rows)


def _csv(titles: list[str], rows: list[list[float]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [titles, *([f"{value + 0.0:.8g}" for value in row] for row in rows)]
    )
    return text.getvalue()


def _plain(value: Any) -> Any:
    """With Python's own numbers, of seven digits."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(each) for each in value]
    return float(f"{value:.7g}") if isinstance(value, float) else value


def _flow(value: Any) -> str:
    return yaml.safe_dump(_plain(value), default_flow_style=True, sort_keys=False, width=200).strip()


def _block(value: Any) -> str:
    return yaml.safe_dump(value, allow_unicode=True, default_flow_style=None, sort_keys=False, width=110).strip()
