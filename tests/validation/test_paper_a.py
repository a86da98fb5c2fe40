"""Paper A's tables. The two buildings are calibrated to them, and the records are the built-in ones.

On `shear6`, a damper in storey 4 is almost as useful as one in storey 3, so the tables hold for most record
sets but not for all. They are checked on the study's own set, and on two that owe nothing to the selection.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from dampflow.design.placement.objective import Objective
from dampflow.design.placement.projection import optimise
from dampflow.records.candidate import PERIODS
from tests.buildings import frame15, shear6
from tests.record_sets import PAPER_A_SITE, builtin_candidates, builtin_records, on_grid, paper_a_set

TABLES = Path(__file__).parents[2] / "config" / "published.yaml"
SHEAR6 = yaml.safe_load(TABLES.read_text(encoding="utf-8"))["shear6"]
UNIT = 1e5


def every_record():
    return [record.scaled(0.7 / record.pga) for record in builtin_records().values()]


def greedy_set():
    """25 records, each in turn the one that brings the mean spectrum nearest the target over 0.1 to 4 s."""
    pool, inside, chosen = builtin_candidates(), (PERIODS >= 0.1) & (PERIODS <= 4), []
    ratios = np.array([each.spectrum * 0.7 / each.pga for each in pool]) / on_grid(PAPER_A_SITE)
    for count in range(1, 26):
        misfit = (np.log((ratios[chosen].sum(axis=0) + ratios)[:, inside] / count) ** 2).sum(axis=1)
        misfit[chosen] = np.inf
        chosen.append(misfit.argmin())
    return [builtin_records()[pool[index].name].scaled(0.7 / pool[index].pga) for index in chosen]


@cache
def objective(building, analysis, records=paper_a_set):
    return Objective(building().linear_model(), records(), analysis, modes=6)


@cache
def design(building, analysis, total, most, records=paper_a_set):
    problem = objective(building, analysis, records)
    optimum = optimise(problem, total * UNIT, np.full(problem.model.storeys, most * UNIT))
    assert optimum.converged
    return optimum.coefficients


def test_shear6_modes_and_uniform_damping():
    model = shear6().linear_model()
    assert_allclose(model.modes.periods, SHEAR6["periods"], atol=0.005, rtol=0)
    assert_allclose(100 * model.modes.mass_ratios[0], SHEAR6["mass_percent"], atol=0.1, rtol=0)
    assert_allclose(model.added_damping(np.full(6, 2e5)), SHEAR6["uniform_added_damping"], atol=0.001, rtol=0)


@pytest.mark.parametrize("case", SHEAR6["optima"], ids=lambda case: f"{case['total']}-{case['max']}")
@pytest.mark.parametrize("records", [paper_a_set, greedy_set, every_record])
def test_shear6_optima(case, records):
    found = design(shear6, "modal", case["total"], case["max"], records)
    assert_allclose(found / UNIT, case["c"], atol=0.02, rtol=0)
    assert_allclose(shear6().linear_model().added_damping(found), case["added_damping"], atol=0.001, rtol=0)


@pytest.mark.parametrize("records", [paper_a_set, greedy_set, every_record])
def test_shear6_by_fe_gives_table_3(records):
    assert_allclose(design(shear6, "fe", 12, 4.5, records) / UNIT, SHEAR6["optima"][0]["c"], atol=0.02, rtol=0)


def test_a_large_budget_needs_coupling():
    fe, modal = objective(shear6, "fe"), design(shear6, "modal", 60, 60)
    assert fe.value(design(shear6, "coupled", 60, 60)) <= 0.8 * fe.value(np.full(6, 1e6))
    assert objective(shear6, "coupled").value(modal) > 1.05 * objective(shear6, "modal").value(modal)


@pytest.mark.long
def test_frame15_designs_by_modal_and_fe_drift_alike():
    modal, fe = (design(frame15, analysis, 30, 4.5) for analysis in ("modal", "fe"))
    assert objective(frame15, "fe").value(modal) == pytest.approx(objective(frame15, "fe").value(fe), rel=0.005)


@pytest.mark.parametrize("analysis", ["modal", "fe"])
@pytest.mark.long
def test_frame15_has_the_published_pattern(analysis):
    found = design(frame15, analysis, 30, 4.5) / UNIT
    assert_allclose(found[1:5], 4.5, atol=0.02, rtol=0)
    assert_allclose(found[[0, 12, 13, 14]], 0, atol=0.02)
