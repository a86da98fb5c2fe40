import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.study.tables.mode_table import read_mode_table
from tests.study.tables import read_mangled, write_table

SHAPES = ((0.4, 0.8, 1.0), (1.0, 0.3, -0.9))
WIDE = "Storey,Mode 1,Mode 2\nPeriod (s),0.5,0.2\n3,1,-0.9\n2,0.8,0.3\n1,0.4,1\nBase,0,0\n"
LONG = (
    "TABLE: Diaphragm Displacements\nStory,Output Case,Step Number,UX,UY,RZ\n,,,mm,mm,rad\n"
    "Story3,Modal,1,1,0,0\nStory3,Modal,2,0.01,1,0\nStory3,Modal,3,0.001,0,0.1\nStory3,Modal,4,-0.9,0,0\n"
    "Story2,Modal,1,0.8,0,0\nStory2,Modal,4,0.3,0,0\nStory1,Modal,1,0.4,0,0\nStory1,Modal,4,1,0,0\n"
    "Base,Modal,1,0,0,0\nBase,Modal,4,0,0,0\n"
)


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        (WIDE, (0.5, 0.2)),
        ("楼层;第1振型;第2振型\n0;0;0\n1;0,4;1\n2;0,8;0,3\n3;1;-0,9\n频率(Hz);2;5\n", (0.5, 0.2)),
        ("floor,1,2\n1,0.4,1\n2,0.8,0.3\n3,1,-0.9\n", None),
        ("phi1 phi2\n0.4 1\n0.8 0.3\n1 -0.9\n", None),
        ("Mode 2,Mode 1,Storey\n1,0.4,1\n0.3,0.8,2\n-0.9,1,3\n0.2,0.5,T (s)\n", (0.5, 0.2)),
        ("Mode,1,2\nPeriod,0.5,0.2\n1,0.4,1\n2,0.8,0.3\n3,1,-0.9\n", (0.5, 0.2)),
        (LONG, None),
        ("振型号,周期(s),层号,X向位移\n1,0.5,3,1\n,,2,0.8\n,,1,0.4\n2,0.2,3,-0.9\n,,2,0.3\n,,1,1\n", (0.5, 0.2)),
    ],
    ids=range(8),
)
def test_mode_layouts(write, text, periods):
    table = read_mode_table(write(text))
    assert (table.shapes, table.periods) == (SHAPES, periods)


def test_modes_out_of_plane_are_reported(write):
    notes = " ".join(read_mode_table(write(LONG)).notes)
    assert "mode 2 moves mainly along Y" in notes
    assert "mode 3 is mainly torsion" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("Base,0", "Base,0.2"), "the base moves"),
        (WIDE.replace("0.5", "-0.5"), "positive"),
        (LONG.replace("Story2,Modal,4,0.3,0,0\n", ""), "mode 4: there is no row for storey 2"),
        ("mode,storey,UX\n1,1,1\n1,2,2\n2,1,1\n", "mode 2 has 1 storeys"),
        ("storey,mode 1\n1,0\n2,0\n", "zero at every floor"),
        ("Mode,1,2\n1,0.6,1\n2,1,-0.6\n", "modes or storeys"),
        ("storey,mode 1,mode 1\n1,1,2\n", "names a mode twice"),
        ("mode,T,storey,UX\n1,0.5,1,1\n1,0.6,2,2\n", "one value in the column 'T'"),
    ],
    ids=range(8),
)
def test_mode_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        read_mode_table(write(text))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_random_modes_read_back(tmp_path, seed, layout):
    random = np.random.default_rng(seed)
    modes, storeys = int(random.integers(1, 7)), int(random.integers(6, 40))
    shapes, periods = random.normal(0, 0.01, (modes, storeys)).round(7), (2.5 / np.arange(1, modes + 1)).round(2)
    if layout == "wide":
        titles = ["Storey", *(f"Mode {mode + 1}" for mode in range(modes))]
        rows = [["Period (s)", *periods], *([storey + 1, *shapes[:, storey]] for storey in range(storeys))]
    else:
        titles = ["Mode", "Period (s)", "Story", "UX"]
        rows = [[m + 1, periods[m], f"Story{s + 1}", value] for (m, s), value in np.ndenumerate(shapes)]
    table = read_mode_table(write_table(tmp_path, [titles, *(rows[i] for i in random.permutation(len(rows)))], random))
    np.testing.assert_allclose(table.shapes, shapes)
    np.testing.assert_allclose(table.periods, periods)


@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
def test_a_mangled_table_is_read_or_refused_by_name(tmp_path, text):
    for table in read_mangled(tmp_path, text, read_mode_table):
        assert np.isfinite(table.shapes).all()
