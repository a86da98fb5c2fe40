"""Errors in Chinese."""

import errno

import pytest

from dampflow import errors
from dampflow.errors import InputError, cause_of
from dampflow.study.load import load_study
from dampflow.terminal.explanations import FIELD, explanations, in_chinese
from tests.source_texts import BLANK, source_texts, without_repeated_blanks

REST = "levels: {one: {pga: 1}}\nrecords: {sources: [builtin], use: [RSN68_PEL090]}\n"
TITLES = "storey,height (m),mass (t),stiffness (kN/m)\n"


def refusal(folder, text):
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refused:
        load_study(folder / "study.yaml")
    return in_chinese(str(refused.value))


def test_every_translated_message_is_one_that_the_source_still_builds():
    built = source_texts()
    blanked = {english: without_repeated_blanks(FIELD.sub(BLANK, english)) for english, _ in explanations()}
    assert [english for english, text in blanked.items() if text not in built] == []


def test_both_languages_take_the_same_values():
    assert [pair for pair in explanations() if set(FIELD.findall(pair[0])) != set(FIELD.findall(pair[1]))] == []


@pytest.mark.parametrize(
    ("keys", "ending"),
    [
        ("mass: 1e5, dampin_ratio: 0.02", "building.dampin_ratio：没有这个参数。是否应为 damping_ratio？"),
        ("mass: [1e5, -2.5]", "building.mass：第 2 层：-2.5 超出范围，应大于 0，单位为 kg"),
        ("mass: 100 kN", "building.mass：'100 kN' 的量纲不符。请使用可换算为 kg 的单位"),
        ("mass: 1e5, damping_ratio: 5", "且不大于 0.5，按比值填写（2% 写作 0.02）"),
        ("mass: 1e5, mass: 2e5", "第 1 行：`mass` 在第 1 行和第 1 行重复出现"),
        ("mass: [1e5", "请检查缩进、括号以及冒号后的空格"),
        ("table: absent.csv", "absent.csv：文件不存在"),
    ],
)
def test_a_fault_in_the_study(tmp_path, keys, ending):
    said = refusal(tmp_path, f"building: {{kind: shear, storeys: 2, height: 3, stiffness: 1e8, {keys}}}\n{REST}")
    assert said.endswith(ending)


@pytest.mark.parametrize(
    ("table", "ending"),
    [
        (TITLES + "1,3,100,1e5\n2,3,,1e5\n", "第 3 行 'mass (t)' 列为空，请填写"),
        (TITLES + "1,3,100,1e5\n2,3,many,1e5\n", "第 3 行 'mass (t)' 列：'many' 不是数值，单位应写在表头中"),
        (TITLES + "1,3,100,1e5\n2,3,-1,1e5\n", "第 3 行 'mass (t)' 列：应为正数，而不是 -1"),
        (
            "1,2\n3,4\n",
            "未找到表头行，表头应形如 storey, height (m), mass (t), stiffness (kN/m)；其他表头请在 `columns` 中注明",
        ),
    ],
)
def test_a_fault_in_a_table(tmp_path, table, ending):
    (tmp_path / "storeys.csv").write_text(table)
    assert refusal(tmp_path, f"building: {{kind: shear, table: storeys.csv}}\n{REST}").endswith(ending)


def test_a_job_that_meets_a_workbook_held_open(monkeypatch):
    monkeypatch.setattr(errors, "is_held_open", lambda _: True)
    cause = cause_of(PermissionError(errno.EACCES, "Permission denied", r"C:\results\tables.xlsx"))
    assert in_chinese(f"the job `publish` failed: {cause}\nLog: job.log").splitlines() == [
        r"作业 `publish` 失败：C:\results\tables.xlsx 正被 Excel 等程序占用。请关闭后重新运行",
        "日志：job.log",
    ]


@pytest.mark.parametrize("message", ["a.yaml: key: storey 3 is a basement", "in storey 2, it locks", "  - a: b\n\n"])
def test_what_has_no_translation_stays_whole(message):
    assert in_chinese(message) == message
