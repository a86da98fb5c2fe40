"""A record and its negative give one answer, and only a design that is not symmetric is analysed under both."""

from dataclasses import replace

import numpy as np
import pytest

from dampflow.design.cases import under_worse_sign
from dampflow.devices.layouts import StoreyDampers
from dampflow.devices.toggle_design import best_toggle
from dampflow.dynamics.analysis import analyse
from dampflow.records.ground_motion import GroundMotion
from dampflow.structures.frame import Frame
from dampflow.structures.sections import Section
from tests.design.test_two_descriptions import SEEDS, dampers_for, measures, planar
from tests.dynamics.cases import shaking
from tests.workflow.studies import compute, write_record, write_study

TOGGLE = best_toggle("concave", 3.0, 5.0, 0.12)
COLUMN, BEAM = Section(0.03, 6e-4, 9e5, 345e6), Section(0.02, 6e-4, 5e5, 345e6)
FRAME = Frame((3.0,) * 2, (1.2e5,) * 2, (6.0,) * 2, ((COLUMN,) * 3,) * 2, ((BEAM,) * 2,) * 2, 2.06e11, 0.03, "hinge")
LOADED = replace(FRAME, gravity=True)


def counted(building, design, record):
    """The response, and how many time histories it took."""
    grounds = []
    (response,) = under_worse_sign(
        building,
        design,
        lambda each: grounds.extend(each) or analyse(building, design, each),
        [GroundMotion((record,))],
    )
    return response, len(grounds)


def assert_the_worse_counts(building, design, record, histories):
    plain = analyse(building, design, [record.scaled(sign) for sign in (1, -1)])
    least = np.min([measures(building, design, each) for each in plain], axis=0)
    for sign in (1, -1):
        response, count = counted(building, design, record.scaled(sign))
        assert count == histories
        for name in ("line_drifts", "column_shear", "member_ductility"):
            assert getattr(response, name) == pytest.approx(np.maximum(*(getattr(e, name) for e in plain)), rel=0.01), (
                name
            )
        for name, peaks in response.devices.items():
            assert peaks == pytest.approx(np.maximum(*(each.devices[name] for each in plain)), rel=0.01), name
        assert measures(building, design, response) == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("toggles", "histories"), [(0, 1), (1, 2), (2, 1), (3, 2)])
def test_a_storey_building(seed, toggles, histories):
    random = np.random.default_rng(seed)
    building = planar(random)
    design = dampers_for(random, building)
    if toggles:
        mount = {"layout": "concave_toggle", "toggle": TOGGLE, "bays": tuple(range(1, toggles + 1))}
        design = tuple(replace(each, coefficient=each.coefficient / 4, **mount) for each in design)
    assert_the_worse_counts(building, design, shaking(4.0, 2.0, seed), histories)


@pytest.mark.parametrize(
    ("frame", "layout", "bays", "histories"),
    [
        (FRAME, "diagonal", (1,), 1),
        (FRAME, "concave_toggle", (1,), 2),
        (FRAME, "concave_toggle", (1, 2), 1),
        (LOADED, "diagonal", (1,), 2),
        (LOADED, "diagonal", (1, 2), 1),
        (LOADED, "horizontal", (1,), 2),
        (LOADED, "horizontal", (1, 2), 1),
        (LOADED, None, (), 1),
        (replace(LOADED, bays=(6.0,), columns=((COLUMN,) * 2,) * 2, beams=((BEAM,),) * 2), "horizontal", (1,), 1),
        (replace(LOADED, bays=(8.0, 4.0)), None, (), 2),
        (replace(LOADED, pins=((0, 1, 1),)), None, (), 2),
        (replace(LOADED, pins=((0, 0, 0), (0, 1, 1))), None, (), 1),
        (replace(LOADED, columns=((COLUMN, COLUMN, BEAM),) * 2), None, (), 2),
    ],
)
def test_a_frame(frame, layout, bays, histories):
    toggle = TOGGLE if layout == "concave_toggle" else None
    design = tuple(StoreyDampers(storey, layout, 3e5, 0.5, bays, 3e8, toggle) for storey in (1, 2) if layout)
    assert_the_worse_counts(frame, design, shaking(8.0, 1.5, 3), histories)


def test_a_lone_toggle_s_checks_and_schedule_do_not_depend_on_any_file_s_sign(tmp_path):
    scheme = {"layout": "concave_toggle", "exponent": 0.5, "coefficient": 2e4, "sway_limit": 0.06}
    study = {
        "name": "lone",
        "building": {"kind": "shear", "storeys": 2, "height": 3.6, "mass": 6e4, "stiffness": 2e7, "bays": [6.0]},
        "levels": {"one": {"pga": 4.0, "max_drift": 0.02, "min_added_damping": 0.01, "statistic": "mean"}},
        "records": {"sources": ["own"], "pool": 0},
        "schemes": {"own": scheme | {"brace_stiffness": "designed", "link_rigidity": "designed"}},
    }
    found = []
    for sign in (1, -1):
        write_record(tmp_path / "own" / "a.txt", 0)
        write_record(tmp_path / "own" / "b.txt", 1, 2.0 * sign)
        found.append(compute(write_study(tmp_path, study), tmp_path / "results")[1])
    for table in ("checks", "schedule", "direction_damping"):
        first, second = (each.table(table).select_dtypes("float").to_numpy() for each in found)
        assert first == pytest.approx(second, rel=1e-6, nan_ok=True), table
    signs = found[0].table("analyses").groupby("scheme")["sign"].agg(list)
    assert signs.to_dict() == {"bare": [1, 1], "own": [1, -1, 1, -1]}
