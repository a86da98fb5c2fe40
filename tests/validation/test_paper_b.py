"""Paper B's toggle tables and its claims about toggles, and both papers' frames."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dampflow.devices.toggle_design import best_toggle, limit_angle
from dampflow.devices.utilisation import column_factor, frame_utilisation, utilisation
from dampflow.pipeline.bundle import STUDIES
from dampflow.study.load import load_study
from tests.published import PAPERS

TOGGLE = PAPERS["toggle"]


def model_of(name):
    return load_study(STUDIES / f"{name}.yaml").building.linear_model()


def test_frame15_modes():
    model, published = model_of("frame15"), PAPERS["frame15"]
    assert_allclose(model.modes.periods[:6], published["periods"], atol=0.01, rtol=0)
    assert_allclose(100 * model.modes.mass_ratios[0][:6], published["mass_percent"], atol=0.2, rtol=0)
    assert_allclose(model.added_damping(np.full(15, 2e5))[:6], published["uniform_added_damping"], atol=0.0015, rtol=0)


@pytest.mark.parametrize("name", ["toggle9", "toggle9_published"])
def test_toggle9_first_mode(name):
    modes = model_of(name).modes
    assert modes.periods[0] == pytest.approx(1.93, abs=0.005)
    assert_allclose(modes.shapes[:, 0] / modes.shapes[-1, 0], TOGGLE["first_mode"], atol=0.002, rtol=0)


@pytest.mark.parametrize("case", TOGGLE["limit_angles"], ids=lambda case: case["kind"])
def test_limit_angles(case):
    angle = limit_angle(case["kind"], case["rise"], case["reach"], case["lower_link"], 0.02)
    assert angle == pytest.approx(case["angle_deg"], abs=0.002)


def test_utilisation_by_the_d_value_method():
    ratio, inflections = (TOGGLE["utilisation_inputs"][key] for key in ("stiffness_ratio", "inflection"))
    found = [utilisation(3.96, 1.8, column_factor(ratio, storey == 0), y) for storey, y in enumerate(inflections)]
    assert_allclose(found, TOGGLE["utilisation"], atol=0.0005, rtol=0)


def test_utilisation_from_the_frame_is_near_the_d_value_method():
    frame = load_study(STUDIES / "toggle9.yaml").building
    shares = frame_utilisation(frame, (1, 2), dict.fromkeys(range(1, 9), 1.8))
    assert_allclose(list(shares.values()), TOGGLE["utilisation"], rtol=0.05)


@pytest.mark.parametrize("storey", range(8))
@pytest.mark.parametrize("kind", ["concave", "convex"])
def test_best_geometry(kind, storey):
    table, share = TOGGLE[kind], TOGGLE["utilisation"][storey] if kind == "convex" else 1.0
    limit = share * 0.066 * TOGGLE["drift_shape"][storey] * 1.1
    if (kind, storey) == ("convex", 6):  # the paper rounded this one differently
        limit = 0.0080 * table["rise"]
    toggle = best_toggle(kind, table["rise"], table["reach"], limit)
    assert toggle.sway_limit == pytest.approx(limit, rel=1e-9)
    assert toggle.lower_link == pytest.approx(table["lower_link"][storey], abs=0.001)
    assert toggle.angle_deg == pytest.approx(table["angle_deg"][storey], abs=0.025)
    assert share * toggle.amplification == pytest.approx(table["D0"][storey], rel=0.003)


TOGGLES = [best_toggle("convex", 1.0, 3.0, 0.02), best_toggle("concave", 1.0, 2.0, 0.02)]


@pytest.mark.parametrize("toggle", TOGGLES, ids=lambda toggle: toggle.kind)
def test_amplification_rises_with_sway_and_is_convex(toggle):
    amplification = toggle.incremental_amplification(np.linspace(-0.02, 0.0198, 200))
    assert (np.diff(amplification) > 0).all()
    assert (np.diff(amplification, 2) > 0).all()


@pytest.mark.parametrize("exponent", [0.3, 0.5, 1.0])
@pytest.mark.parametrize("toggle", TOGGLES, ids=lambda toggle: toggle.kind)
def test_the_small_sway_factor_is_conservative_for_a_mirrored_pair(toggle, exponent):
    sway = np.linspace(0.001, 0.0198, 50)
    pair = sum(toggle.incremental_amplification(side * sway) ** (1 + exponent) for side in (1, -1))
    assert (pair > 2 * toggle.amplification ** (1 + exponent)).all()


@pytest.mark.parametrize("sway", [0.008, 0.015, 0.02])
def test_the_best_lower_link(sway):
    assert [best_toggle("concave", 1, reach, sway).lower_link for reach in (1.5, 2, 3)] == pytest.approx(
        [0.7] * 3, abs=0.05
    )
    assert [best_toggle("convex", 1, reach, sway).lower_link for reach in (3.5, 4)] == pytest.approx([1] * 2, abs=0.1)
