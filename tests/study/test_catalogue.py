"""A maker's catalogue, from a table or from the study's own list."""

import pytest
from openpyxl import Workbook

from dampflow.errors import InputError
from dampflow.study.load import study_from
from dampflow.study.tables.catalogue_table import read_catalogue
from tests.workflow.studies import changed, small_study


def test_values_come_in_si_and_a_name_as_it_is_written(tmp_path):
    path = tmp_path / "maker.csv"
    path.write_text("Model,Force (kN),Stroke (mm),Length (mm),Price\nVD-300±60,300,±60,900,21000\n", encoding="utf-8")
    assert read_catalogue(path)[0] == [
        {"name": "VD-300±60", "force": 3e5, "stroke": 0.06, "length": 0.9, "price": 21000}
    ]


def test_a_part_number_keeps_its_digits_and_a_total_stroke_is_halved(tmp_path):
    book = Workbook()
    for row in (["Part", "Force (kN)", "Total stroke (mm)"], [17120001, 300, 120], [17120002, 600, 160]):
        book.active.append(row)
    book.save(tmp_path / "maker.xlsx")
    models = read_catalogue(tmp_path / "maker.xlsx")[0]
    assert [(model["name"], model["stroke"]) for model in models] == [("17120001", 0.06), ("17120002", 0.08)]


@pytest.mark.parametrize(
    ("catalogue", "message"),
    [
        ([{"name": "a", "force": 500, "stroke": 0.1}], "prices.catalogue[1].force: 500 is out of range"),
        ([{"name": "a", "forse": 5e5, "stroke": 0.1}], "prices.catalogue[1].forse: unknown key. Did you mean force?"),
        ({"file": "maker.csv"}, "prices.catalogue: give a file's path, or a mapping"),
        ([], "prices.catalogue: give a table's path, or a list"),
        ("absent.csv", "prices.catalogue: "),
    ],
)
def test_one_fault_gets_one_message(catalogue, message, tmp_path):
    with pytest.raises(InputError) as caught:
        study_from(changed(small_study(), {"prices": {"catalogue": catalogue}}), tmp_path)
    assert str(caught.value).startswith(f"the study: {message}")


@pytest.mark.parametrize(
    ("title", "doubted"),
    [("单价（万元）", True), ("Price (kEUR)", True), ("单价（元）", False), ("Price (SEK)", False)],
)
def test_a_price_in_multiples_of_money_gets_a_warning(title, doubted, tmp_path):
    (tmp_path / "maker.csv").write_text(f"Force (kN),Stroke (mm),{title}\n300,60,2.1\n", encoding="utf-8")
    study = study_from(changed(small_study(), {"prices": {"catalogue": "maker.csv"}}), tmp_path)
    assert study.prices.catalogue[0].price == 2.1
    assert ("table_doubt" in {note.code for note in study.notes}) == doubted


@pytest.mark.parametrize(("name", "stored"), [("~maker.csv", "~maker.csv"), ("~\\maker.csv", "home/maker.csv")])
def test_a_tilde_is_the_home_folder_only_where_it_is_a_folder(name, stored, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    (tmp_path / "home").mkdir()
    (tmp_path / stored).write_text("Force (kN),Stroke (mm)\n300,60\n")
    study = study_from(changed(small_study(), {"prices": {"catalogue": name}}), tmp_path)
    assert study.prices.catalogue[0].force == 3e5
