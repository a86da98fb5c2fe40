import numpy as np
import openpyxl
import pytest

from dampflow.errors import InputError
from dampflow.study.tables.storey_table import read_storey_table
from tests.study.tables import read_mangled, write_table

BUILDING = {"height": (4.2, 3.6, 3.6), "mass": (1318500, 1250000, 980000), "stiffness": (2.16e8, 1.98e8, 1.5e8)}
PLAIN = "Storey,Height (m),Mass (t),Stiffness (kN/m)\n1,4.2,1318.5,216000\n2,3.6,1250,198000\n3,3.6,980,150000\n"


def assert_building(table):
    assert table.columns == {name: pytest.approx(values) for name, values in BUILDING.items()}


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "某办公楼\n\n层号，层高（mm），质量（吨），侧向刚度（kN/mm）\n三层，3600，980，150\n二层，3600，1250，198\n"
        "首层，4200，1318.5，216\n合计，，3548.5，\n注：X向\n",
        "FLOOR;HEIGHT [M];MASS [KG];K [MN/m]\n1F;4,2;1.318.500;216\n;;;\n2F;3,6;1 250 000;198\n3F;3,6;980.000;150\n",
        "Story\tHeight\tMass X\tStiff X\n\tmm\ttonne\tkN/m\nRoof\t3600\t980\t150000\nStory2\t3600\t1250\t198000\n"
        "Story1\t4200\t1318.5\t216000\nBase\t0\t12\t\n",
        'level,height_m,mass_kg,stiffness_kN_m\nL1,4.2,"1,318,500","216,000"\nL2,3.6,1.25e6,"198,000"\nL3,3.6,98e4,15e4',
        "楼层 层高/m 质量/t 刚度 (10^5 kN/m)\n2 3.6 1250 1.98\n1 4.2 1318.5 2.16\n3 3.6 980 1.5\n",
        "No.,h (m),m (t),k (kN/mm)\n3,3.6,980,150\n2,3.6,1250,198\n1,4.2,1318.5,216\n",
        "Elevation (m),h (m),m (t),k (kN/mm)\n11.4,3.6,980,150\n7.8,3.6,1250,198\n4.2,4.2,1318.5,216\n",
    ],
    ids=range(8),
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "utf-16"])
def test_layouts(write, text, encoding):
    assert_building(read_storey_table(write(text, encoding)))


def test_ranges_weights_and_notes(write):
    table = read_storey_table(write("storey,weight (kN),Vy (kN),use\n1,980.665,50,shop\n2-3,490.3325,40,flat\n"))
    assert table.columns == {"mass": pytest.approx((1e5, 5e4, 5e4)), "yield_shear": (5e4, 4e4, 4e4)}
    assert "columns not used: use" in table.notes


def test_units_from_the_study_and_an_assumed_order(write):
    table = read_storey_table(write("mass\n30\n20\n"), units={"mass": "t"})
    assert table.columns == {"mass": (30000, 20000)}
    assert "first row was taken as the lowest" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        (PLAIN.replace(" (t)", ""), {}, "building.table.units.mass"),
        (PLAIN.replace("(t)", "(ton)"), {}, "unknown unit 'ton'"),
        (PLAIN.replace("(t)", "(kN)"), {"mass": "t"}, "a mass in kN, a unit of force"),
        (PLAIN, {"mass": "kg"}, "is kg, but the column"),
        (PLAIN.replace("1250", ""), {}, "row 3.*empty"),
        (PLAIN.replace("1250", "nan"), {}, "row 3.*not a number"),
        (PLAIN.replace("1250", "-1250"), {}, "row 3.*positive"),
        (PLAIN.replace("4.2", "4,2"), {}, "row 2 has 5 cells"),
        (PLAIN.replace("\n2,", "\n4,"), {}, "no row for storey 2"),
        (PLAIN.replace("\n2,", "\n1,"), {}, "rows 2 and 3"),
        (PLAIN.replace("\n2,", "\nlobby,"), {}, "cannot place"),
        ("storey;mass (t)\n1;1,200\n", {}, "could be 1200 or 1.2"),
        ("storey;mass (t)\n1;1.200\n", {}, "could be 1.2 or 1200"),
        ("storey,Stiffness X (N/m),Stiffness Y (N/m)\n1,5,6\n", {}, "both give the stiffness"),
        ("height (m)\n4\n7\n10\n", {}, "like elevations"),
        ("storey,mass (t)\n1-999999,5\n", {}, "500 storeys"),
        ("1,2\n3,4\n", {}, "no row of column titles"),
    ],
    ids=range(17),
)
def test_refusals(write, text, units, message):
    with pytest.raises(InputError, match=message):
        read_storey_table(write(text), units=units)


def test_workbooks(tmp_path):
    path, book = tmp_path / "tower.xlsx", openpyxl.Workbook()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("X向")
    for row in (["Tower"], [], [None, "层号", "层高\n(m)", "质量(t)", "刚度(kN/m)"], [None, 3, 3.6, "980", 150000]):
        sheet.append(row)
    sheet.append([None, 2, 3.6, 1250, 198000])
    sheet.append([None, 1, 4.2, 1318.5, 216000])
    book.save(path)
    assert_building(read_storey_table(path))

    book.copy_worksheet(sheet)["D4"] = "=D5*2"
    book.save(path)
    assert_building(read_storey_table(path, "X向"))
    for name, message in ((None, "give `sheet`"), ("Y", "the sheets are"), ("X向 Copy", "formula")):
        with pytest.raises(InputError, match=message):
            read_storey_table(path, name)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="not a readable"):
        read_storey_table(path)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_building_reads_back(tmp_path, seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 60))
    height, mass = random.uniform(3, 4, count).round(2), random.uniform(50, 3000, count).round(1)
    rows = [[f"{i + 1}F", 1000 * height[i], mass[i]] for i in random.permutation(count)]
    table = read_storey_table(write_table(tmp_path, [["层号", "层高（mm）", "质量（t）"], *rows], random))
    assert table.columns == {"height": pytest.approx(height), "mass": pytest.approx(1000 * mass)}


def test_a_mangled_table_is_read_or_refused_by_name(tmp_path):
    for table in read_mangled(tmp_path, PLAIN, read_storey_table):
        assert np.isfinite(list(table.columns.values())).all()
