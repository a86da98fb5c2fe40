import pytest

from dampflow.tokens import NotANumber, Numerals, delimiter_of, is_numeric, plain_numbers, split_cells, to_number


@pytest.mark.parametrize(
    ("text", "delimiter", "rows"),
    [
        ('a, "b, c",""\n\n1,2\n', ",", [["a", "b, c", ""], [], ["1", "2"]]),
        ('"two\nlines";1,5\n', ";", [["two\nlines", "1,5"]]),
        ('Time (s)  "El Centro" a [m/s2]\n\n0 1\n', " ", [["Time (s)", "El Centro", "a [m/s2]"], [], ["0", "1"]]),
    ],
)
def test_cells(text, delimiter, rows):
    assert list(split_cells(text, delimiter)) == rows


@pytest.mark.parametrize(
    ("line", "delimiter"),
    [("0,5;1,5", ";"), ("0,5\t1,5", "\t"), ("0,5 1,5", " "), ("0.5,1.5", ","), ("1, 2", ","), ("1,2,3", ",")],
)
def test_a_decimal_comma_is_no_delimiter(line, delimiter):
    assert delimiter_of([line]) == delimiter


def test_numbers():
    assert [to_number(cell) for cell in ("1,234.5", "1 234.5", "1'234.5", "'1234.5", "1.2345D+03")] == [1234.5] * 5
    assert to_number("1.234,5", ",") == 1234.5
    assert not any(map(is_numeric, ("", "nan", "1e999", "1_0", "4D25", "1,2,3", "3 m")))


def test_the_other_cells_decide_what_a_mark_means():
    assert Numerals(["1,200", "3.5"], ",").read("1,200") == 1200
    assert Numerals(["1,200", "3,5"], ";").read("1,200") == 1.2
    assert Numerals(["1.200", "3,5"], ";").read("1.200") == 1200
    with pytest.raises(NotANumber, match=r"could be 1200 or 1\.2"):
        Numerals(["1,200", "3"], ",").read("1,200")


@pytest.mark.parametrize(
    "line",
    [
        "0.5,-1234.5",
        "0,5;-1234,5",
        "0,5 -1234,5",
        '"0,5","-1234,5"',
        '0.5,"-1,234.5"',
        '"0,5";"-1.234,5"',
        "0.5\t-1234,5",
        "0.5-1234.5",
    ],
)
def test_a_block_of_numbers(line):
    assert plain_numbers(f"{line}\n" * 3).split() == ["0.5", "-1234.5"] * 3
