"""Sources that an import could misread without a word: each gives its right value, or a named error."""

import errno
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.importing.check import check_source, disagreements
from dampflow.importing.command import import_study
from dampflow.importing.reading import read_source
from dampflow.study.load import load_study
from tests.importing.buildings import Made, random_building, tutorial_building
from tests.importing.test_command import codes, imported
from tests.importing.writers import etabs_tables, printouts, write_printouts, write_workbook

SHAPES = "Diaphragm Center Of Mass Displacements"
MASSES = "Mass Summary by Diaphragm"


def with_settings(made, *lines, style="yjk"):
    """Its wmass.out with these settings, which go before its own and so count."""
    return printouts(made, style)["wmass.out"].replace("\n\n", "\n" + "\n".join(lines) + "\n", 1)


def tall_building(storeys):
    """Its mass stands off centre, so every sway twists it."""
    mass = np.full(storeys, 1000.0)
    return Made(
        heights=np.full(storeys, 3.2),
        mass=mass,
        inertia=mass * (50**2 + 18**2) / 12 * 1.1,
        centres=np.tile([26.0, 10.0], (storeys, 1)),
        corner=(0.0, 0.0),
        plan=(50.0, 18.0),
        frames=np.outer(np.linspace(1, 0.6, storeys), [9e5, 8e5, 6e5, 7e5]) * storeys / 8,
        capacity=np.outer(mass[::-1].cumsum()[::-1], [3.0, 3.5]),
        mode_count=12,
    )


@pytest.mark.parametrize("printed_drifts", [True, False])
@pytest.mark.parametrize(
    ("storeys", "torques"),
    [(8, {8: 0.01}), (8, {8: 0.0}), (30, {29: 0.15, 30: 0.02}), (30, {17: 0.3}), (20, {20: 0.6})],
)
def test_a_floor_that_prints_little_torque_gets_no_false_twist(storeys, torques, printed_drifts, tmp_path):
    made = tall_building(storeys)
    printed = np.ones((storeys, 3))
    printed[np.array(list(torques)) - 1, 2] = list(torques.values())
    forces = made.forces
    made.__dict__["forces"] = lambda axis: forces(axis) * printed
    folder = write_printouts(tmp_path / "source", printouts(made, "yjk"))
    if not printed_drifts:
        (folder / "wdisp.out").unlink()
    source = read_source(folder)
    assert source.values("inertia") == pytest.approx(1e3 * made.inertia, rel=0.12)
    study = load_study(import_study(folder, tmp_path / "study").files[0])
    truth = {f"drift_{way}": tuple(made.drifts(axis)[0] / made.heights) for axis, way in enumerate("xy")}
    rows = check_source(study.building, study.keys.source.model_copy(update=truth)).rows.query("quantity == 'drift'")
    assert rows["ours"].tolist() == pytest.approx(rows["theirs"].tolist(), rel=0.1 if printed_drifts else 0.15)


def test_a_vertical_earthquake_s_column_is_not_read_as_torsion(tmp_path):
    made = random_building(1)
    made = replace(made, inertia=1.4 * made.mass * np.sum(np.square(made.plan)) / 12)
    result = imported(made, tmp_path, wzq=re.sub(r"(\+[\d.]+ \))", r"\1 0.00", printouts(made, "yjk")["wzq.out"]))
    assert result.source.values("inertia") == pytest.approx(1e3 * made.inertia, rel=0.02)
    assert "import_no_vertical" in codes(result)


@pytest.mark.parametrize(
    ("run", "frequent", "rare", "code"),
    [
        (0.32, 0.32, 0.9, "import_own_alpha_max"),
        (0.45, 0.16, 0.9, "import_other_level"),
        (1.0, 0.16, 1.0, "import_other_level"),
    ],
)
def test_the_program_s_alpha_max_is_kept_or_named(run, frequent, rare, code, tmp_path):
    result = imported(replace(tutorial_building(), alpha_max=run), tmp_path)
    hazards = load_study(result.files[0]).hazards
    assert [hazards[name].target.alpha_max for name in ("frequent", "rare")] == pytest.approx([frequent, rare])
    assert code in codes(result)


def test_satwe_s_rare_alpha_max_and_the_factor_on_the_earthquake_reach_the_levels(tmp_path):
    made = tutorial_building()
    wmass = with_settings(made, "全楼地震力放大系数: RSF = 1.30", style="satwe").replace("=   0.90\n", "=   1.10\n", 1)
    hazards = load_study(imported(made, tmp_path, "satwe", wmass=wmass).files[0]).hazards
    assert (hazards["frequent"].pga, hazards["rare"].pga) == pytest.approx((1.3 * 0.7, 1.3 * 4.0 * 1.1 / 0.9))


def test_the_factor_on_the_earthquake_reaches_the_levels_of_an_unknown_site(tmp_path):
    wmass = with_settings(tutorial_building(), "场地类别: 上海", "全楼地震力放大系数: 1.30")
    hazards = load_study(imported(tutorial_building(), tmp_path, wmass=wmass).files[0]).hazards
    assert (hazards["frequent"].pga, hazards["rare"].pga) == pytest.approx((1.3 * 0.7, 1.3 * 4.0))


@pytest.mark.parametrize(
    ("name", "system"),
    [
        ("钢框架-混凝土核心筒结构", "frame_wall"),
        ("框架-钢筋混凝土核心筒", "frame_wall"),
        ("型钢混凝土框架-钢筋混凝土核心筒", "frame_wall"),
        ("部分框支剪力墙结构", "wall"),
        ("钢框架-中心支撑结构", "steel"),
        ("钢筋混凝土框架结构", "concrete_frame"),
        ("异形柱框架结构", None),
        ("钢框架-混凝土混合结构", None),
    ],
)
def test_the_system_by_its_name(name, system, tmp_path):
    made = tutorial_building()
    files = printouts(made, "yjk") | {"wmass.out": with_settings(made, f"结构体系: {name}")}
    assert read_source(write_printouts(tmp_path, files)).system == system


def test_added_damping_in_the_program_s_run_is_not_taken_as_inherent(tmp_path):
    result = imported(tutorial_building(), tmp_path, wmass=with_settings(tutorial_building(), "结构的阻尼比: 0.150"))
    assert load_study(result.files[0]).building.damping_ratio == 0.05
    assert "import_total_damping" in codes(result)


def test_accidental_eccentricity_is_named_until_the_study_has_it(tmp_path):
    made = tutorial_building()
    result = imported(made, tmp_path, wmass=with_settings(made, "是否考虑偶然偏心: 是", "X向偶然偏心值: 0.05"))
    assert "import_eccentricity" in codes(result)
    study = load_study(result.files[0], {"building": {"accidental_eccentricity": 0.05}})
    assert "import_eccentricity" not in codes(check_source(study.building, study.keys.source))


@pytest.mark.parametrize("last", ["RJY3 = 2.720", "(t)\n", "Gmass(活荷", "Ratio_X"])
def test_a_printout_that_is_cut_short_is_refused(last, tmp_path):
    wmass = printouts(tutorial_building(), "yjk")["wmass.out"]
    with pytest.raises(InputError, match="cut short"):
        imported(tutorial_building(), tmp_path, wmass=wmass[: wmass.rindex(last) + len(last)])


@pytest.mark.parametrize(
    ("key", "factor", "apart"),
    [
        ("periods", 1.09, []),
        ("shear_x", 1.09, []),
        ("shear_x", 1.13, ["Vx"]),
        ("drift_y", 1.15, []),
        ("drift_y", 1.2, ["θy"]),
        ("drift_x", 0.85, ["θx"]),
        ("mean_drift_x", 2.0, []),
    ],
)
def test_agreement_with_the_source(key, factor, apart, tmp_path):
    study = load_study(imported(tutorial_building(), tmp_path).files[0])
    source = study.keys.source
    check = check_source(
        study.building, source.model_copy(update={key: tuple(factor * np.array(getattr(source, key)))})
    )
    assert list(disagreements(check.rows)) == apart
    assert ("source_disagrees" in codes(check)) == bool(apart)


def test_a_lost_first_mode_is_a_disagreement(tmp_path):
    study = load_study(imported(tutorial_building(), tmp_path).files[0])
    source = study.keys.source.model_copy(update={"periods": (2.0, *study.keys.source.periods[1:])})
    assert "T1" in disagreements(check_source(study.building, source).rows)


def test_every_proposed_place_lies_within_its_storeys(tmp_path):
    made = tutorial_building()
    head, rows = printouts(made, "yjk")["wmass.out"].split("最小宽BMIN\n")
    set_back = "5 1 60.00 20.00 9.00 10.00 6.00 10.00 6.00\n4 1 360.00 15.90 7.20 25.80 14.40 25.80 14.40\n"
    study = load_study(
        imported(made, tmp_path, wmass=f"{head}最小宽BMIN\n{set_back}{rows.split(chr(10), 2)[2]}").files[0]
    )
    outlines = {2: (0, 0, 28.8, 14.4), 3: (0, 0, 28.8, 14.4), 4: (3, 0, 28.8, 14.4), 5: (15, 6, 25, 12)}
    slots = study.proposals["edges"].scheme.slots
    for storey, (west, south, east, north) in outlines.items():
        for direction, sides in (("x", [south, north]), ("y", [west, east])):
            own = [slot for slot in slots if (slot.storey, slot.line.direction) == (storey, direction)]
            assert sorted(slot.line.at for slot in own) == pytest.approx(sides)


def test_a_zip_of_the_folder_or_of_the_workbook_is_read(tmp_path):
    made = tutorial_building()
    files = {f"工程/设计结果/{name.upper()}": text.encode("gbk") for name, text in printouts(made, "yjk").items()}
    book = write_workbook(tmp_path / "a.xlsx", etabs_tables(made)).read_bytes()

    def zipped(members):
        with zipfile.ZipFile(tmp_path / "run.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        return tmp_path / "run.zip"

    for members in (files | {"notes.xlsx": book}, {"export/a.xlsx": book}):
        assert read_source(zipped(members)).values("mass") == pytest.approx(1e3 * made.mass)
    with pytest.raises(InputError, match="several runs"):
        read_source(zipped(files | {"old/wmass.out": b""}))
    with pytest.raises(InputError, match=r"holds no wmass\.out"):
        read_source(zipped({"notes.txt": b""}))
    (tmp_path / "run.zip").write_bytes(zipped(files).read_bytes()[:-300])
    with pytest.raises(InputError, match="damaged"):
        read_source(tmp_path / "run.zip")


def test_a_full_disk_leaves_nothing_that_blocks_the_retry(tmp_path, monkeypatch):
    source = write_printouts(tmp_path / "source", printouts(tutorial_building(), "yjk"))
    (tmp_path / "notes.txt").write_text("mine")
    write_text = Path.write_text

    def fills_up(path, text, **keys):
        write_text(path, text[:100], **keys)
        if path.name == "modes.csv":
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_text", fills_up)
        with pytest.raises(OSError, match="No space"):
            import_study(source, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes.txt", "source"]
    (tmp_path / "modes.csv").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        import_study(source, tmp_path)
    assert (tmp_path / "modes.csv").read_text() == "mine"
    (tmp_path / "modes.csv").unlink()
    assert all(file.is_file() for file in import_study(source, tmp_path).files)


@pytest.mark.parametrize("row", [2, 3])
def test_the_mass_of_a_floor_with_no_diaphragm_does_not_vanish(row, tmp_path):
    made = random_building(1, mode_count=9)
    tables = etabs_tables(made, old=True)
    by_storey = [["Story", "UX"], [None, "kg"], *([each[0], each[2]] for each in tables[MASSES][2:])]
    name = tables[MASSES].pop(row)[0]
    tables[SHAPES] = [each for each in tables[SHAPES] if each[0] != name]
    with pytest.raises(InputError, match=f"{name} has no diaphragm"):
        read_source(write_workbook(tmp_path / "a.xlsx", tables))
    source = read_source(write_workbook(tmp_path / "a.xlsx", tables | {"Mass Summary by Story": by_storey}))
    assert source.values("mass").sum() == pytest.approx(1e3 * made.mass.sum())
    assert [mode.period for mode in source.modes[:3]] == pytest.approx(made.periods[:3])


def test_the_modal_case_is_named_and_may_be_chosen(tmp_path):
    made = random_building(1, mode_count=6)
    tables = etabs_tables(made)
    for name, rows in etabs_tables(replace(made, frames=made.frames / 4)).items():
        tables[name][2:2] = [[cell if cell != "Modal" else "Cracked" for cell in row] for row in rows if "Modal" in row]
    path = write_workbook(tmp_path / "a.xlsx", tables)
    result = import_study(path, tmp_path / "study")
    assert result.source.modes[0].period == pytest.approx(made.periods[0])
    assert {"import_other_cases", "import_case"} <= codes(result)
    assert read_source(path, case="cracked").modes[0].period == pytest.approx(2 * made.periods[0])
    with pytest.raises(InputError, match="Cracked, Modal only"):
        read_source(path, case="Ritz")


def test_a_twist_in_degrees(tmp_path):
    made = random_building(0, mode_count=9)
    tables = etabs_tables(made)
    column = tables[SHAPES][0].index("RZ")
    for row in tables[SHAPES][1:]:
        row[column] = "deg" if row[column] == "rad" else np.degrees(row[column])
    source = read_source(write_workbook(tmp_path / "a.xlsx", tables))
    assert source.values("inertia") == pytest.approx(1e3 * made.inertia, rel=0.005)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_planar_model_gives_a_planar_study(axis, tmp_path):
    made = random_building(1, symmetric=True, mode_count=12)
    own = np.abs(made.participation(axis)) > 1e-6
    made.__dict__["modes"] = made.periods[own], made.shapes[own]
    result = import_study(write_workbook(tmp_path / "a.xlsx", etabs_tables(made)), tmp_path / "study")
    building = load_study(result.files[0]).building
    assert (building.kind, building.periods) == ("modal", pytest.approx(made.periods))
    assert result.as_json()["mass_ratios"]["x"]["ours"] == pytest.approx(made.mass_ratios(axis), abs=1e-4)
