"""The native engine against OpenSees: every peak of every storey within 3%, on the same step."""

from dataclasses import replace

import pytest

from dampflow.structures.frame import Connections, LeaningColumn
from dampflow.structures.sections import Section
from tests.buildings import frame3, toggle9
from tests.dynamics.cases import (
    LAYOUTS,
    assert_alike,
    assert_same_histories,
    dampers,
    implicit,
    opensees,
    oscillator,
    random_case,
    shaking,
    yielding_shear6,
)

TOLERANCE = 0.03
QUICK_SEEDS = (1, 2, 3, 6, 7, 8, 10, 11, 13)
HINGE_FRAMES = {
    "plain": {"gravity": False},
    "no hardening": {"hardening": 0.0},
    "axial interaction": {"masses": (1.3e5,) * 3, "beams": ((Section.named("H800x300x14x22", 345e6),),) * 3},
    "elastic connections": {"connections": Connections(1e8)},
    "yielding connections": {"connections": Connections(1.5e8, 2e5, 0.05)},
    "pinned base": {"pinned_base": True},
}


def compare(building, design, record):
    expected, response = opensees(building, design, record), implicit(building, design, record)
    assert_alike(response, expected, TOLERANCE)
    return response, expected


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("plasticity", ["shear", "none", "hinge", "fibre"])
def test_every_layout_gives_the_same_peaks_and_histories(plasticity, layout):
    building = yielding_shear6() if plasticity == "shear" else frame3(plasticity=plasticity)
    response, expected = compare(building, dampers(building, layout, 0.5, braced=True, links=2e9), shaking(4.0, 2.0))
    assert plasticity == "none" or expected.peaks["ductility"].max() > 1.5
    assert_same_histories(response, expected, TOLERANCE)
    assert (response.step, response.strong_motion) == (expected.step, expected.strong_motion)


@pytest.mark.parametrize("braced", [False, True])
@pytest.mark.parametrize("exponent", [0.1, 0.2, 0.5, 1.0, 1.5, 2.0])
def test_every_exponent_from_rest(exponent, braced):
    building = oscillator(damping_ratio=0.02, yield_shear=(1e5,), hardening=(0.05,))
    compare(building, dampers(building, "diagonal", exponent, braced), shaking(2.5, 2.0))


@pytest.mark.parametrize("name", HINGE_FRAMES)
def test_hinge_frames(name):
    frame = frame3(plasticity="hinge", **HINGE_FRAMES[name])
    _, expected = compare(frame, dampers(frame, "diagonal", ratio=0.05), shaking(8.0))
    assert expected.peaks["hinge_rotation"].max() > 0.005


@pytest.mark.parametrize(
    ("plasticity", "layout", "rigid_floors"),
    [("hinge", "horizontal", True), ("hinge", "concave_toggle", False), ("fibre", "convex_toggle", True)],
)
def test_frames_as_they_are_built(plasticity, layout, rigid_floors):
    plain = frame3(plasticity=plasticity)
    turned = Section.named("HEB300", 345e6, weak_axis=True)
    frame = replace(
        plain,
        bays=(7.2, 6.0),
        columns=tuple((*row, turned) for row in plain.columns),
        beams=tuple(row * 2 for row in plain.beams),
        connections=Connections(3e8, 3e5, 0.05),
        pins=((0, 1, 0), (0, 1, 1), (1, 1, 0), (1, 1, 1), (2, 1, 1)),
        pinned_base=True,
        basements=1,
        leaning_column=LeaningColumn((0.6,) * 3, (5e5,) * 3),
        rigid_floors=rigid_floors,
    )
    design = dampers(frame, layout, 0.5, braced=True, ratio=0.05, links=2e9, sway_limit=0.12, bays=(1, 2))[1:]
    response, expected = compare(frame, design, shaking(8.0, 2.0))
    assert_same_histories(response, expected, TOLERANCE)
    assert expected.peaks["ductility"].max() > 1.5
    assert response.peaks["drift_ratio"][0] == 0


@pytest.mark.parametrize(("plasticity", "layout"), [("hinge", "convex_toggle"), ("fibre", "horizontal")])
def test_frames_with_joint_zones_and_shear_strain(plasticity, layout):
    options = {"joint_zones": 1.0, "shear_strain": plasticity == "hinge", "connections": Connections(3e8)}
    frame = frame3(plasticity=plasticity, **options)
    response, expected = compare(frame, dampers(frame, layout, 0.5, braced=True, links=2e9), shaking(4.0, 2.0))
    assert_same_histories(response, expected, TOLERANCE)
    assert expected.peaks["ductility"].max() > 1.5


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS[1:])
def test_paper_bs_frame(layout):
    frame = toggle9()
    _, expected = compare(frame, dampers(frame, layout, 0.5, bays=(1, 2))[:8], shaking(12.0))
    assert expected.peaks["hinge_rotation"].max() > 0


@pytest.mark.parametrize(
    "seed", [seed if seed in QUICK_SEEDS else pytest.param(seed, marks=pytest.mark.slow) for seed in range(40)]
)
def test_random_frames(seed):
    case = random_case(seed)
    expected, response = opensees(*case), implicit(*case)
    if not expected.failure:
        assert_alike(response, expected, TOLERANCE)
        return
    assert (response.failure.cause, response.failure.storey) == (expected.failure.cause, expected.failure.storey)
    assert response.failure.time == pytest.approx(expected.failure.time, abs=2.01 * expected.step)
    assert response.peaks["drift_ratio"] == pytest.approx(expected.peaks["drift_ratio"], rel=TOLERANCE)
