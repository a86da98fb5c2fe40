"""What the commands print, in English and Chinese."""

import re
import unicodedata
from string import Formatter

import pytest
from typer.testing import CliRunner

from dampflow.cli import app
from dampflow.pipeline.cache.step_names import STEPS
from dampflow.pipeline.tables.results import Results
from dampflow.study.load import load_study
from dampflow.terminal.description import describe
from dampflow.terminal.output import show_table
from dampflow.terminal.speech import ASSETS, ENGLISH, Speech
from dampflow.terminal.summary import show_summary, value_and_limit
from dampflow.wording import read_wording
from tests.generated import PROJECT

CHINESE = Speech("zh")
FAULTY = """language: zh
building: {kind: shear, storeys: 3, height: [3, 3], mass: -1, stifness: 1e8}
levels: {one: {pga: 1}}
records: {sources: [builtin], use: [RSN68_PEL090]}
"""


def english_words(text):
    return set(re.findall(r"\b[a-z]{3,}\b", text))


def test_both_languages_take_the_same_values():
    def fields(template):
        return {name for _, name, _, _ in Formatter().parse(template) if name}

    assert [key for key, pair in read_wording(ASSETS)["texts"].items() if fields(pair[0]) != fields(pair[1])] == []


def test_every_step_and_stage_has_its_chinese():
    assert not [name for name, step in STEPS.items() if english_words(CHINESE.work(name) + CHINESE.name(step.stage))]


def test_columns_line_up_with_wide_characters(capsys):
    show_table(["地震水准", "层间位移角"], [("多遇地震", "1/550"), ("own", "1/50")])
    heading, _, *rows = capsys.readouterr().out.strip().splitlines()
    widths = {sum(1 + (unicodedata.east_asian_width(letter) == "W") for letter in line) for line in (heading, *rows)}
    assert len(widths) == 1


def test_a_level_s_targets_are_shown_as_they_were_given(tmp_path, capsys):
    (tmp_path / "study.yaml").write_text(
        "building: {kind: shear, storeys: 2, height: 3, mass: 1e5, stiffness: 1e8}\n"
        "levels: {one: {pga: 1, max_drift: 0.016, min_added_damping: 0.025}}\n"
        "records: {sources: [builtin], use: [RSN68_PEL090]}\n"
    )
    describe(load_study(tmp_path / "study.yaml"), ENGLISH)
    assert re.search(r"one +1 +1/62\.5 +2\.5%", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("check", "value", "limit", "passed", "shown"),
    [
        ("drift", 1 / 549.7, 1 / 550, False, ("1/549.7", "1/550")),
        ("drift", 1 / 550.3, 1 / 550, True, ("1/550", "1/550")),
        ("added_damping", 0.12996, 0.13, False, ("12.996%", "13.000%")),
        ("floor_acceleration", 2.0003, 2.0, False, ("2.0003", "2")),
    ],
)
def test_a_check_that_fails_does_not_seem_to_equal_its_limit(check, value, limit, passed, shown):
    assert value_and_limit({"check": check, "value": value, "limit": limit, "passed": passed}) == shown


def test_an_imported_study_is_described_in_chinese(tmp_path, capsys):
    source = PROJECT / "config" / "studies" / "printout"
    said = CliRunner().invoke(app, ["import", str(source), str(tmp_path), "--language", "zh"]).output
    assert "共 5 层（含地下室 1 层）" in said
    assert not english_words(said.partition("已写出")[0])
    study = tmp_path / "study.yaml"
    describe(load_study(study), Speech.of_study_file(study))
    said = capsys.readouterr().out
    assert re.search(r"多遇地震 +0\.7 +1/550", said)  # GB 50011: a concrete frame at intensity 8
    titles = " ".join(f"{path.name} {path.read_text().splitlines()[0]}" for path in tmp_path.glob("*.csv"))
    assert english_words(said) <= {"edges", "east", "north", "south", "west", *english_words(titles)}


def test_the_summary_is_in_chinese(capsys):
    results = Results(PROJECT / "tests" / "released" / "format1")
    show_summary(results, CHINESE)
    said = capsys.readouterr().out.partition("报告：")[0]
    assert "无控结构" in said
    names = {row["scheme"] for row in results.rows("comparison")} | english_words(results.rows("summary")[0]["name"])
    assert english_words(said) <= names


@pytest.mark.parametrize(
    ("forced", "parts"),
    [
        ("", ["错误：", "有 3 处问题", "列表中有 2 个值，而结构共 3 层", "-1 超出范围", "是否应为 stiffness？"]),
        ("en", ["Error: ", "has 3 problems", "Did you mean stiffness?"]),
    ],
)
def test_a_faulty_study_is_answered_in_its_language_unless_another_is_forced(tmp_path, forced, parts):
    (tmp_path / "study.yaml").write_text(FAULTY, encoding="utf-8")
    done = CliRunner().invoke(app, ["check", str(tmp_path)], env={"DAMPFLOW_LANGUAGE": forced})
    assert done.exit_code == 2
    assert [part for part in parts if part not in done.output] == []
