"""An ETABS workbook gives the building that it was exported from, or a named error."""

import random
from copy import deepcopy

import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.importing.etabs import workbook
from dampflow.importing.reading import read_source
from dampflow.study.tables.sheets import Row
from tests.importing.buildings import likeness, random_building, require_same
from tests.importing.writers import etabs_tables, write_workbook

SHAPES = "Diaphragm Center Of Mass Displacements"


@pytest.mark.parametrize("seed", range(4))
def test_an_exported_building_is_read_back(seed, tmp_path):
    """Its storeys' names run against the alphabet, and the new versions' tables here give no inertia."""
    made = random_building(seed, mode_count=9)
    source = read_source(write_workbook(tmp_path / "a.xlsx", etabs_tables(made, old=seed % 2, imperial=seed > 1)))
    assert source.basements == made.basements
    assert source.values("height") == pytest.approx(made.heights)
    assert source.values("mass") == pytest.approx(1e3 * made.mass, rel=1e-6)
    assert source.values("inertia") == pytest.approx(1e3 * made.inertia, rel=0.005)
    assert np.array(source.plan) == pytest.approx(np.array([made.corner, made.plan]), abs=0.01)
    assert [mode.period for mode in source.modes] == pytest.approx(made.periods)
    assert min(likeness(mode.shape, made.shapes[mode.number - 1], made) for mode in source.modes) > 0.99999


@pytest.mark.parametrize(
    ("unit", "size"), [("kg-m²", 1), ("ton-m²", 1e3), ("kg-mm²", 1e-6), ("kN-m-s²", 1e3), ("kip-in-s²", 112.985)]
)
def test_the_units_of_inertia(unit, size):
    sheet = workbook.Sheet("Masses", Row(1, ("MMI",)), Row(2, (unit,)), [Row(3, (1.0,))])
    assert sheet.measure(sheet.rows[0], 0, "inertia") == pytest.approx(size, rel=1e-5)


def test_a_table_of_storeys_that_was_turned_over_is_refused(tmp_path):
    tables = etabs_tables(random_building(1))
    tables["Story Definitions"][2:] = tables["Story Definitions"][:1:-1]
    with pytest.raises(InputError, match="must run from the top"):
        read_source(write_workbook(tmp_path / "a.xlsx", tables))


def test_a_missing_table_is_named(tmp_path):
    tables = etabs_tables(random_building(1))
    del tables[SHAPES]
    with pytest.raises(InputError, match=f"lacks the table '{SHAPES}'"):
        read_source(write_workbook(tmp_path / "a.xlsx", tables))


def test_one_of_a_storey_s_diaphragms_must_be_chosen(tmp_path):
    made = random_building(1, mode_count=6)
    tables = etabs_tables(made, old=True)
    for name in (SHAPES, "Mass Summary by Diaphragm"):
        tables[name] += [[row[0], "D2", *row[2:]] for row in tables[name][2:]]
    path = write_workbook(tmp_path / "a.xlsx", tables)
    with pytest.raises(InputError, match=r"several diaphragms \(D1, D2\).*--tower D1"):
        read_source(path)
    assert read_source(path, "D2").values("mass") == pytest.approx(1e3 * made.mass)


@pytest.mark.parametrize("base", ["Base", "BASE"])
def test_a_diaphragm_at_the_base_is_no_second_tower(base, tmp_path):
    made = random_building(1, mode_count=6)
    tables = etabs_tables(made, old=True)
    tables["Mass Summary by Diaphragm"].append([base, "D1", 1e4, 100, 0, 0])
    tables[SHAPES] += [[base, "D1", f"Modal {mode}", 0, 0, 0, 0] for mode in range(1, 7)]
    source = read_source(write_workbook(tmp_path / "a.xlsx", tables))
    assert "several_towers" not in source.causes
    assert source.plan_known
    assert np.array(source.plan) == pytest.approx(np.array([made.corner, made.plan]), abs=0.01)


def damaged(tables, generator):
    """The joints are left whole: nothing can show that one of them is missing."""
    tables = deepcopy(tables)
    name = generator.choice(list(tables)[:-1])
    rows = tables[name]
    row = generator.randrange(len(rows))
    kind = generator.randrange(6)
    if kind == 0:
        del tables[name]
    elif kind == 1:
        del rows[row:]
    elif kind == 2:
        del rows[row]
    elif kind == 3:
        rows.insert(row, rows[row])
    else:
        rows[row][generator.randrange(len(rows[row]))] = generator.choice([None, "#REF!", "?", 1e308])
    return tables


@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(3, 7))])
def test_a_damaged_workbook_gives_the_same_building_or_a_named_error(seed, tmp_path):
    tables = etabs_tables(random_building(seed, mode_count=3), old=seed % 2)
    path = write_workbook(tmp_path / "a.xlsx", tables)
    data = path.read_bytes()
    whole = read_source(path)
    generator = random.Random(seed)
    refused = 0
    for trial in range(50):
        cut = generator.randrange(len(data))
        if trial % 5:
            write_workbook(path, damaged(tables, generator))
        else:
            path.write_bytes(data[:cut] + (generator.randbytes(8) + data[cut + 8 :]) * (trial % 2))
        try:
            source = read_source(path)
        except InputError as error:
            assert "a.xlsx" in str(error)
            refused += 1
        else:
            require_same(source, whole)
    assert refused > 20


@pytest.mark.parametrize(("limit", "cause"), [("MAX_MEGABYTES", "larger than"), ("MAX_UNPACKED_MEGABYTES", "unpacks")])
def test_limits(limit, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, limit, 0)
    with pytest.raises(InputError, match=f"{cause}.* the limit"):
        read_source(write_workbook(tmp_path / "a.xlsx", etabs_tables(random_building(1))))
