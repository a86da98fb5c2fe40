import pytest

from dampflow.errors import InputError
from dampflow.study.yaml_file import read_yaml


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
        return read_yaml(tmp_path / "study.yaml")

    return write_and_read


@pytest.mark.parametrize("word", ["010", "1:30", "no", "on", "2024-01-02", "0x10", "1/300", "1e6", ".nan", "2024_01"])
def test_traps_stay_as_typed(read, word):
    assert read(f"{word}: {word}") == {word: word}


def test_numbers_and_constants(read):
    assert read("a: [1,5]\nb: [-.5, 1.2e6, 31_800, '7', ３．５, true, False, ~]\nc:") == {
        "a": [1, 5],
        "b": [-0.5, 1.2e6, 31800, "7", 3.5, True, False, None],
        "c": None,
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_names_keep_their_full_width_characters(read, encoding):
    text = "name：办公楼，一期\r\nsources: [地震波（8度）/步骤二：选波, '【旧】']\r\nnote: |\r\n  a：b\r\n"
    assert read(text, encoding) == {
        "name": "办公楼，一期",
        "sources": ["地震波（8度）/步骤二：选波", "【旧】"],
        "note": "a：b\n",
    }


def test_tabs_after_a_colon_and_at_the_end_of_a_line(read):
    assert read("a:\t1\t# one\n\t\nb:\t\n  c: [1,\t2]\t") == {"a": 1, "b": {"c": [1, 2]}}


def test_a_declared_encoding(read):
    assert read("# encoding: cp1254\nname: Muğla", "cp1254") == {"name": "Muğla"}


def test_aliases_are_copies_and_merges_yield_to_own_keys(read):
    study = read("a: &a {x: [1], y: 2}\nb: {y: 3, <<: *a}")
    assert study["b"] == {"x": [1], "y": 3}
    assert study["b"]["x"] is not study["a"]["x"]


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n  x: 1\n  y: 2\n  x: 3", "`x` is given twice, on lines 2 and 4"),
        ("a: 1\nb: [1, 2\nc: 3", "line 3.*from line 2"),
        ("a:\n\tb: 1", "line 2.*not tabs"),
        ("a: 1\nb: [1，2，3]", "line 2.*full-width"),
        ("a: 【1, 2】", "full-width"),
        ("a: {code：gb50011}", "full-width"),
        ("a: {x: 1，y: 2}", "full-width|half-width"),
        ("a: “tower”", "full-width"),
        ("a:\n　b: 1", "line 2.*full-width space"),
        ("a: [3,5, 4,2]", "write 3.5"),
        ('a: "C:\\new\\table.csv"', "backslash"),
        ("a: !!python/name:os.getcwd", "not allowed"),
        ("a: &a [*a]", "no &anchor"),
        ("a: 1\n---\nb: 2", "second document"),
        ("a: 1\nb: \x01", "line 2"),
        ("- 1", "key: value"),
        ("# nothing", "empty"),
        (BOMB, "limit"),
        ("a: " + "[" * 5000, "nested deeper"),
        ("#" * 2_000_001, "2 MB"),
    ],
    ids=range(20),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=rf"study\.yaml: .*({message})"):
        read(text)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_yaml(tmp_path / "none.yaml")
