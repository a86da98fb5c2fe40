import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.study.tables.spectrum_table import read_spectrum_table
from tests.study.tables import read_mangled, write_table

ROWS = "0;0,4\n0,12;1\n4;0,15\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "site.csv").write_bytes(text.encode())
        return read_spectrum_table(tmp_path / "site.csv")

    return write_and_read


@pytest.mark.parametrize(
    ("titles", "unit"),
    [
        ("Period (s);Sa (g)", "g"),
        ("Period, T [sec];Spectral acceleration [m/s²]", "m/s²"),
        ("T;Sa(T) (gal)", "gal"),
        ("Tn (s);Se(T, 5%) [m/s2]", "m/s2"),
        ("T/s;Sa/g", "g"),
        ("T;Sa (g/10)", "g/10"),
        ("period_s;sa_cm_s2", "cm/s2"),
        ("period;acceleration in m/s2", "m/s2"),
        ("period;PSA (%g)", "%g"),
        ("period;PSA (5% damping)", None),
        ("period;acceleration", None),
        ("Period;Sa\n(s);(gal)", "gal"),
        ("Period (s);Sa (g)\ns;-", "g"),
        ("自振周期（s）;地震影响系数α", "g"),
        ("周期;加速度（gal）", "gal"),
    ],
)
def test_titles_and_their_units(read, titles, unit):
    assert read(f"Site study\n{titles}\n{ROWS}Source: the report\n") == ([0, 0.12, 4], [0.4, 1, 0.15], unit)


def test_periods_in_milliseconds(read):
    assert read("T;Sa\nms;g\n0;0,4\n120;1\n") == ([0, 0.12], [0.4, 1], "g")


def test_other_spectra_beside_the_acceleration_are_left_out(read):
    assert read("Sd (m),T (s),Sv (m/s),Sa (g)\n0,0,0,0.4\n0.25,1,1.56,1\n") == ([0, 1], [0.4, 1], "g")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f;a\n" + ROWS, "no row of column titles"),
        ("Frequency (Hz);Sa (g)\n" + ROWS, "no row of column titles"),
        ("T (s);Sd\n" + ROWS, "no row of column titles"),
        ("T;Sa (g) x 100\n" + ROWS, "multiplier"),
        ("T;Sa (m/s)\n" + ROWS, "known unit"),
        ("T;Se/ag\n" + ROWS, "not understood"),
        ("T;Sa (g)\ns;gal\n" + ROWS, "the row below it says gal"),
        ("T,Sa 475,Sa 2475\n0,1,2\n1,1,2\n", "not understood"),
        ("T;Sa\n0;1\n", "two rows"),
        ("T;Sa\n" + ROWS + "5;\n", "row 5.*empty"),
    ],
    ids=range(10),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=rf"site\.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_spectrum_reads_back(tmp_path, seed):
    random = np.random.default_rng(seed)
    periods, values = np.arange(200) * 0.025, random.uniform(0.1, 12, 200).round(3)
    path = write_table(tmp_path, [["Period (s)", "Sa (m/s2)"], *zip(periods, values, strict=True)], random)
    assert read_spectrum_table(path) == (pytest.approx(periods), pytest.approx(values), "m/s2")


def test_a_mangled_table_is_read_or_refused_by_name(tmp_path):
    for periods, values, _ in read_mangled(
        tmp_path, "T (s),Sa (g)\n0,0.4\n0.12,1\n0.6,1\n4,0.15\n", read_spectrum_table
    ):
        assert np.isfinite([periods, values]).all()
