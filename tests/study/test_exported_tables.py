"""Tables as ETABS, YJK and PKPM export them, with basements, roofs and two directions."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from dampflow.errors import InputError
from dampflow.study.load import load_study, study_from
from dampflow.study.tables.mode_table import read_mode_table, read_spatial_modes
from dampflow.study.tables.spectrum_table import read_spectrum_table
from dampflow.study.tables.storey_table import read_storey_table
from tests.study.tables import write_table

SHARED = Path(__file__).parents[3] / "shared"
ETABS = "TABLE:  Story Definitions\n"
SITE = {"site": {"code": "gb50011", "pga_g": 0.2, "site_class": "II", "group": 2}, "levels": {"frequent": {}}}
shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared files are missing")


def study(building, folder):
    return study_from({"name": "a", "building": building} | SITE, folder)


def listed(names, title="Story"):
    """Storeys named from the ground up and listed from the top, whose masses count them."""
    rows = [f"{name},{place}\n" for place, name in enumerate(names.split(","), 1)]
    return f"{title},Mass (kg)\n" + "".join(rows[::-1])


@pytest.mark.parametrize(
    ("names", "basements"),
    [
        ("B2F,B1F,1F,2F", 2),
        ("-2,-1,1,2", 2),
        ("-1,0,1,2", 1),
        ("地下二层,地下一层,首层,二层,屋面层,机房层", 2),
        ("负一层,一层,夹层,二层,机房层,机房屋面", 1),
        ("Basement,Ground,Level 2,Level 3,Roof,Penthouse", 1),
        ("Level -1,Level 1,Level 2", 1),
        ("Story-1,Story-2,Story-3", 0),
        ("2F,3F,4F,RF,PH1,PH2", 0),
        ("2,3,4", 0),
        ("1,转换层,3", 0),
    ],
)
@pytest.mark.parametrize("from_the_top", [True, False])
def test_storey_names(write, names, basements, from_the_top):
    titles, *rows = listed(names).splitlines()
    table = read_storey_table(write("\n".join([titles, *(rows if from_the_top else rows[::-1])])))
    assert table.columns["mass"] == tuple(range(1, len(rows) + 1))
    assert table.basements == basements


@pytest.mark.parametrize(
    "text",
    [
        listed("Story1,Story2,Story3", "Name"),
        listed("1F,2F,Roof", "Label"),
        ETABS + listed("Lobby,Offices,Plant", "Name"),
        ETABS + listed("Story1,Story3,Story2"),
        ETABS + "Mass (kg)\n3\n2\n1\n",
        ETABS + "No.,Mass (kg)\n1,3\n2,2\n3,1\n",
        ETABS + "Story,Mass (kg)\nStory1,1\nStory2,2\nStory3,3\n",
        "Name,Master Story,Mass (kg)\nC,Yes,3\nB,No,2\nA,No,1\n",
        "自上而下\n质量(kg)\n3\n2\n1\n",
        "Story,Elevation (m),Mass (kg)\nOffices,7,2\nLobby,4,1\nPlant,10,3\n",
        "序号,标高(m),质量(kg)\n1,10,3\n2,7,2\n3,4,1\n",
        "Floor,Mass (kg)\nPenthouse,3\n1,1\nRoof,2\n",
        "Floor,Mass (kg)\nRoof,3\n3F,2\n2F,1\n1F,\n",
    ],
    ids=range(13),
)
def test_other_evidence_of_the_order(write, text):
    assert read_storey_table(write(text)).columns["mass"] == (1, 2, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("Lobby,Offices,Plant"), "cannot place"),
        (listed("B2,1,2"), "no row for basement 1"),
        (listed("B1,2,3"), "no row for storey 1"),
        (ETABS + listed("Story1,Story2,Story4"), "no row for storey 3"),
        (ETABS + listed("A,B,B", "Name"), "rows 3 and 4"),
        ("Stiffness (kN/m)\n100\n150\n200\n", "as if they began at the top"),
        ("Story,Mass X (t),Mass Y (t)\n1,5,6\n", "give a different mass"),
        ("层号,RJX3(kN/m),Y向承载力(kN)\n1,5,6\n", "different directions"),
    ],
    ids=range(8),
)
def test_what_cannot_be_told_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_storey_table(write(text))


def test_a_list_that_may_have_lost_its_first_storey_is_warned_of(write, tmp_path):
    write(listed("Story2,Story3"))
    notes = study({"kind": "shear", "table": "table.csv", "height": 3, "stiffness": 1e3}, tmp_path).notes
    assert "table_doubt" in [note.code for note in notes]


@pytest.mark.parametrize(
    ("titles", "strength"),
    [
        ("Story,Mass (t),VX (kN),VY (kN)", None),
        ("story,mass (t),fx (kN),fy (kN)", None),
        (ETABS + "Story,Mass (t),P (kN),VY (kN)", None),
        ("Story,Mass Y (t),MY (kN-m),VY (kN)", None),
        ("Story,Mass (t),P (kN),Vy (kN)", (7000,)),
        ("Story,Mass (t),VX (kN),Yield shear (kN)", (7000,)),
    ],
)
def test_a_storey_shear_is_no_strength(write, titles, strength):
    columns = read_storey_table(write(f"{titles}\nStory1,5,6,7\n")).columns
    assert (columns["mass"], columns.get("yield_shear")) == ((5000,), strength)


@pytest.mark.parametrize(
    ("text", "mass"),
    [
        (
            "TABLE:  Centers Of Mass And Rigidity\nStory,Mass X,Mass Y,XCM,YCM,XCR\n,kg,kg,m,m,m\nStory1,90,90,4,4,\n",
            90,
        ),
        ("TABLE:  Mass Summary by Story\nStory,UX,UY,UZ\n,ton,ton,ton\nStory1,9,9,0\nBase,1,1,0\n", 9000),
        ("Mass and height of each storey\nStory,Mass (t)\n1,9\n", 9000),
        ("层号,恒载质量,活载质量,活载质量,附加质量\n,(t),(t),(不折减)(t),(t)\n1,600,60,120,5\n", 665_000),
        ("Story,Mass (lb-s²/ft)\n1,1000\n", 14593.903),  # slugs
        ("Story,Mass\n,lb-s²/in\n1,1000\n", 175126.84),
    ],
    ids=range(6),
)
def test_masses(write, text, mass):
    assert read_storey_table(write(text)).columns == {"mass": pytest.approx((mass,))}


def test_one_direction_of_two(write):
    path = write("层号,RJX1(kN/m),RJX3(lb/in),RJY3(kN/m),X向承载力(kN),Y向承载力(kN)\n1,9,1000,2,3,4\n")
    along_x = {"stiffness": pytest.approx((175126.84,)), "yield_shear": (3000,)}
    assert read_storey_table(path, direction="x").columns == along_x
    assert read_storey_table(path, direction="y").columns == {"stiffness": (2000,), "yield_shear": (4000,)}


@pytest.mark.parametrize(
    "titles",
    [
        "Storey,Height (m),Mass (t),Inertia (t·m²),Mass centre X (m),Mass centre Y (m),Stiffness X (kN/mm),"
        "Stiffness Y (kN/mm),Torsional stiffness (kN·m/rad),Stiffness centre X (m),Stiffness centre Y (m),"
        "Yield shear X (kN),Yield shear Y (kN),Crack shear X (kN),Crack shear Y (kN),Yield drift",
        "层号,层高,质量,转动惯量,Xmass,Ymass,RJX3,RJY3,RJZ3,Xstif,Ystif,X向承载力,Y向承载力,X向开裂剪力,Y向开裂剪力,屈服位移角\n"
        ",m,t,t*m2,m,m,kN/mm,kN/mm,kN*m/Rad,m,m,kN,kN,kN,kN,",
    ],
    ids=["english", "yjk"],
)
def test_a_3d_table_is_the_building_typed_out(write, tmp_path, titles):
    write(f"{titles}\n1,3,500,4e4,14,7,300,400,5e7,13,8,2500,2600,800,900,1/150\n")
    common = {"kind": "shear3d", "plan": [30, 15], "hysteresis": "concrete"}
    typed = {"storeys": 1, "height": 3, "mass": 5e5, "inertia": 4e7, "mass_centre": [14, 7], "yield_drift": "1/150"}
    typed |= {"stiffness_x": 3e8, "stiffness_y": 4e8, "torsional_stiffness": 5e10, "stiffness_centre": [13, 8]}
    typed |= {"yield_shear_x": 2.5e6, "yield_shear_y": 2.6e6, "crack_shear_x": 8e5, "crack_shear_y": 9e5}
    assert study(common | {"table": "table.csv"}, tmp_path).building == study(common | typed, tmp_path).building


def exported_modes(shapes):
    """Rows as ETABS writes them: from the top, in mm, among other load cases. `shapes` is (modes, storeys, 3)."""
    rows = [["TABLE:  Diaphragm Center Of Mass Displacements"]]
    rows += [["Story", "Output Case", "Case Type", "Step Type", "Step Number", "UX", "UY", "RZ", "X", "Y", "Z"]]
    rows += [["", "", "", "", "", "mm", "mm", "rad", "m", "m", "m"]]
    for storey in reversed(range(shapes.shape[1])):
        name, point = f"Deck {chr(90 - storey)}", [6, 5, 3 * storey + 3]
        rows += [[name, "Dead", "LinStatic", "", "", 1, 2, 3, *point]]
        rows += [[name, "Sway", "LinBuckling", "Mode", 1, 1, 2, 3, *point]]
        for mode, shape in enumerate(shapes[:, storey] * [1000, 1000, 1], 1):
            rows += [[name, "Modal", "LinModEigen", "Mode", mode, *shape.round(7), *point]]
    return rows


def as_array(table):
    return np.array([[shape[name] for name in ("ux", "uy", "rz")] for shape in table.shapes]).transpose(0, 2, 1)


@pytest.mark.parametrize("seed", range(12))
def test_exported_3d_modes_read_back_or_are_refused_when_damaged(tmp_path, seed):
    random = np.random.default_rng(seed)
    shapes = random.normal(0, 0.01, (random.integers(2, 7), random.integers(2, 9), 3)).round(7)
    rows = exported_modes(shapes)
    np.testing.assert_allclose(as_array(read_spatial_modes(write_table(tmp_path, rows, random))), shapes, atol=1e-12)
    for _ in range(6):
        at = random.integers(3, len(rows))
        spoilt = [*rows[at][:5], "x", *rows[at][6:]]
        changed = [*rows[:at], *[[], [rows[at]] * 2, [spoilt]][random.integers(3)], *rows[at + 1 :]]
        try:
            found = as_array(read_spatial_modes(write_table(tmp_path, changed, random)))
        except InputError:
            assert rows[at][1] == "Modal"
        else:
            np.testing.assert_allclose(found, shapes, atol=1e-12)


def test_periods_come_from_the_workbook_s_other_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in exported_modes(np.array([[[0, 0.5, 0], [0, 1, 0]], [[0.4, 0, 0], [1, 0, 0]]])):
        book.active.append(row)
    sheet = book.create_sheet("Periods")
    for row in (["Case", "Mode", "Period"], [None, None, "sec"], ["Modal", 1, 0.9], ["Modal", 2, 0.7]):
        sheet.append(row)
    book.save(tmp_path / "model.xlsx")
    along_x, along_y = (read_mode_table(tmp_path / "model.xlsx", direction=axis) for axis in "xy")
    assert (along_x.shapes, along_x.periods) == (((400, 1000),), (0.7,))
    assert (along_y.shapes, along_y.periods) == (((500, 1000),), (0.9,))


def test_rotations_in_degrees(write):
    table = read_spatial_modes(write("Mode,Story,UX (cm),UY (cm),RZ (deg)\n1,1,5,0,90\n"))
    assert table.shapes == ({"ux": (0.05,), "uy": (0,), "rz": pytest.approx((np.pi / 2,))},)


def test_coordinates_are_no_shape(write):
    assert read_mode_table(write("Story,Mode,UY,X,Y\n2,1,1,6,5\n1,1,0.4,6,5\n")).shapes == ((0.4, 1),)
    with pytest.raises(InputError, match="coordinates"):
        read_mode_table(write("Story,Mode,X,Y\n2,1,6,5\n1,1,6,5\n"))


def test_an_unnumbered_first_mode_that_falls_begins_at_the_roof(write):
    assert read_mode_table(write("Mode 1,Mode 2\n1,-1\n0.5,1\n0,0\n")).shapes == ((0.5, 1), (1, -1))


def test_the_study_s_periods_are_those_of_the_table_s_modes(write, tmp_path):
    write("Mode,Story,UX,UY\n1,1,0,0.6\n1,2,0,1\n2,1,0.618,0\n2,2,1,0\n3,1,0,1\n3,2,0,-0.6\n4,1,1,0\n4,2,-0.618,0\n")
    modal = {"kind": "modal", "storeys": 2, "height": 3, "mass": 1e5, "mode_table": "table.csv"}
    assert study(modal | {"periods": [0.9, 0.7, 0.3, 0.2]}, tmp_path).building.periods == (0.7, 0.2)
    with pytest.raises(InputError, match=r"ambiguous.*modes 2, 4"):
        study(modal | {"periods": [0.9, 0.7]}, tmp_path)


FUNCTION = "TABLE:  Functions - Response Spectrum - User Defined\nName,Period,Value,Damping Ratio\n,sec,,\n"
FUNCTION += "RS,0,0.4,0.05\nRS,0.6,1,\nRS,4,0.15,\n"
BARE = "0 0.4\n0.6 1\n4 0.15\n"


@pytest.mark.parametrize(
    "text",
    [FUNCTION, BARE, "# Site B\n" + BARE, "*UNIT,GRAV\n*TYPE,ACCEL\n*DATA\n" + BARE.replace(" ", ",")],
    ids=range(4),
)
def test_spectra_without_our_titles(write, text):
    assert read_spectrum_table(write(text)) == ([0, 0.6, 4], [0.4, 1, 0.15], "GRAV" if "GRAV" in text else None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FUNCTION + "MCE,0,0.6,0.05\nMCE,4,0.3,\n", "the spectra RS, MCE"),
        (FUNCTION.replace("0.05", "0.02"), "damping is 0.02"),
        (BARE + "33 0.1\n", "row 4 does not look like a period"),
        ("# displacement spectrum\n" + BARE, "no row of column titles"),
        (BARE.replace("0 ", "#REF! ", 1), "no row of column titles"),
    ],
    ids=range(5),
)
def test_spectra_that_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_spectrum_table(write(text))


def test_a_point_beside_semicolons_is_not_settled_by_an_exponent(write):
    with pytest.raises(InputError, match="could be 3 or 3000"):
        read_storey_table(write("Storey;Mass (t);Stiffness (kN/m)\n1;3.000;1.5e6\n"))


@shared
def test_the_shared_studies():
    def loaded(name):
        return load_study(SHARED / "inputs" / f"{name}.yaml").building

    assert loaded("name_column").linear_model().modes.periods[0] == pytest.approx(0.522, abs=5e-4)
    assert loaded("y_direction").linear_model().modes.mass_ratios[0][0] == pytest.approx(0.916, abs=5e-4)
    assert loaded("vy").yield_shear is None
    with pytest.raises(InputError, match="ambiguous"):
        loaded("periods")


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("units_row", {"mass": (120e3, 100e3)}),
        ("mass_summary", {"mass": (120e3, 100e3)}),
        ("yjk_titles", {"mass": (660e3, 660e3), "stiffness": (1.5e9, 1.2e9), "yield_shear": (5.3e6, 5.1e6)}),
        ("basement_label", {"mass": (102e3, 101e3, 100e3)}),
    ],
)
@shared
def test_the_shared_storey_tables(name, columns):
    assert read_storey_table(SHARED / "inputs" / f"{name}.csv").columns.items() >= columns.items()


@shared
def test_a_real_etabs_workbook_gives_etabs_s_mass_ratios():
    book = "etabs22_nine_sheets.xlsx"
    building = {"kind": "modal3d", "plan": [8, 8], "height": 3, "mode_table": book}
    building["table"] = {"path": book, "sheet": "Centers Of Mass And Rigidity"}
    modes = study(building, SHARED / "models").building.linear_model().modes
    assert modes.periods[:3] == pytest.approx([0.8954, 0.7492, 0.6833], abs=5e-5)
    assert (modes.mass_ratios[1, 0], modes.mass_ratios[0, 1]) == pytest.approx((0.9534, 0.9234), abs=5e-4)
