"""The wave files of design programs and of COSMOS and CWB, what is refused and why, and which channels go together."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

from dampflow.records.files.reading import read_channels
from dampflow.records.files.refusals import AmbiguousRecord, DamagedRecord, NotAnAccelerogram
from dampflow.records.origin import Origin
from tests.records import writers
from tests.records.writers import G, block, motion, pairs

A = motion(3)
DT = 0.01
COLUMN = block(A, ".6f", 1)
INPUTS = Path(__file__).parents[3] / "shared" / "inputs"


def read(text, name="quake.txt", **settings):
    return read_channels(text.encode(), name, **settings)


def rows(form, values=A):
    return "".join(form.format(t=i * DT, a=a) + "\n" for i, a in enumerate(values))


def midas(head):
    return f"{head}\n*DATA\n" + pairs(A, DT)


@pytest.mark.parametrize(
    ("name", "unit", "dt", "samples", "peaks", "vertical"),
    [
        ("cwb.dat", None, 0.02, 200, [1.43, 2.2, 1.87], [True, False, False]),
        ("real_cwb.dat", None, 0.02, 6000, [0.01196, 0.02931, 0.02811], [True, False, False]),
        ("real_cosmos.V2c", None, 0.005, 42000, [0.06852], [True]),
        ("pkpm.z", "m/s2", 0.02, 200, [1.43], [True]),
        ("yjk_one.txt", "gal", 0.02, 200, [2.2], [False]),
        ("midas.sgs", None, 0.02, 200, [0.22 * G], [False]),
        ("etabs_fn.csv", "g", 0.02, 200, [0.22 * G], [False]),
    ],
)
@pytest.mark.skipif(not INPUTS.is_dir(), reason="the shared inputs are missing")
def test_the_shared_samples(name, unit, dt, samples, peaks, vertical):
    channels = read_channels((INPUTS / name).read_bytes(), name, unit=unit)
    assert {(each.record.dt, len(each.record.acceleration)) for each in channels} == {(dt, samples)}
    assert [each.record.pga for each in channels] == pytest.approx(peaks, rel=1e-4)
    assert [each.vertical for each in channels] == vertical


@pytest.mark.parametrize(
    ("text", "name", "settings"),
    [
        ("400 0.01 m\n" + COLUMN, "w.X", {}),
        ("400,0.01,MM\n" + block(A * 1000, "12.3f", 8), "w.y", {}),
        ("400 0.01 gal\n" + block(A * 100, ".4f", 1), "w.txt", {}),
        ("400\n" + COLUMN, "USER1.x", {"dt": DT, "unit": "m/s2"}),
        ("$: 人工波，单位：gal\nC:AW\nT: 0.35\nD:0.01\nPW:\n" + block(A * 100, "12.4f", 5), "w.txt", {}),
        ("d：0,01\npw:\n" + COLUMN.replace(".", ",") + "SW:\n0\n0\nVW:\n", "w.txt", {"unit": "m/s2"}),
        ("C:NW\nPW:\n" + COLUMN, "w.txt", {"dt": DT, "unit": "m/s2"}),
        (midas("*UNIT,M,KN\n*TYPE,ACCEL"), "w.thd", {}),
        (midas("*Unit, m, N\n*Type, Accel").replace("*DATA", "*Data"), "w.txt", {}),
        (midas("*UNIT,M,KN\n*TYPE,NORMAL"), "w.thd", {"unit": "m/s2"}),
        ("*UNIT,INCH,KIP\n*TYPE,ACCEL\n*DATA\n" + pairs(A / 0.0254, DT), "w.thd", {}),
        ("Name\tTime\tValue\nText\tSec\tUnitless\n" + rows("El Centro\t{t:.2f}\t{a:.6f}"), "w.txt", {"unit": "m/s2"}),
        ("Name,Time,Value\nEQ" + rows(",{t:.2f},{a:.6f}"), "w.csv", {"unit": "m/s2"}),
        (rows("EQ1;{t:.2f};{a:.6f}").replace(".", ","), "w.csv", {"unit": "m/s2"}),
        ("station,time (s),acc (m/s2),flag\n" + rows("ABC,{t:.2f},{a:.6f},ok"), "w.csv", {}),
        ("time,acc (m/s2)\n" + rows("2020-03-04 05:06:{t:05.2f},{a:.6f}"), "w.csv", {}),
        (rows("A {t:.2f} 0.5 {a:.6f}"), "w.txt", {"unit": "m/s2", "column": 4}),
    ],
    ids=range(17),
)
def test_other_ways_to_write_a_wave(text, name, settings):
    (channel,) = read(text, name, **settings)
    assert (channel.record.dt, channel.vertical) == (pytest.approx(DT), False)
    np.testing.assert_allclose(channel.record.acceleration, A, atol=1e-4)


@pytest.mark.parametrize("writer", [writers.yjk, writers.pkpm, writers.cwb, writers.midas_thd, writers.etabs])
def test_a_stated_step_cannot_be_overruled(writer):
    written = writer(A, 0.02)
    with pytest.raises(AmbiguousRecord, match=r"file states 0\.02 s"):
        read(written.text, written.name, dt=0.01, **written.settings)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (writers.cwb(A, DT).text, "w.dat"),
        ("# Columns: time, UD, NS, EW\n# unit: gal\n" + rows("{t:.2f} {a:.4f} {a:.4f} {a:.4f}"), "w.dat"),
    ],
    ids=["cwb", "listed titles"],
)
def test_a_column_that_is_picked_keeps_its_direction(text, name):
    assert [read(text, name, column=column)[0].vertical for column in (2, 3, 4)] == [True, False, False]


def test_cwb_s_columns_follow_its_header():
    text = "".join(line for line in writers.cwb(A, DT).text.splitlines(True) if "MAX" not in line)
    channels = read(text.replace("U(+); N(+); E(+)", "E(+); N(+); U(+)"))
    assert [(each.direction, each.vertical) for each in channels] == [("E", False), ("N", False), ("U", True)]


def test_cosmos_s_origin():
    assert read(writers.cosmos(A, DT).text)[0].origin == Origin("Test Valley Earthquake", "CE-12", 6.3, 21.5)


@pytest.mark.parametrize(
    "text",
    [
        writers.smc(A, DT).text.replace("2 CORRECTED ACCELEROGRAM", "0 UNKNOWN"),
        writers.esm(A, DT).text.replace("cm/s^2", "").replace("ACCELERATION", ""),
        writers.cosmos_series(A * 100, DT, 90).replace("cm/sec2(04)", "unknown(-999)"),
    ],
    ids=["smc", "esm", "cosmos"],
)
def test_an_agency_file_that_leaves_its_quantity_open_is_read_with_a_unit(text):
    with pytest.raises(AmbiguousRecord, match="give `unit`"):
        read(text)
    np.testing.assert_allclose(read(text, unit="gal")[0].record.acceleration, A, atol=1e-3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (midas("*UNIT,M,KN\n*TYPE,FORCE"), "a force"),
        (midas("*UNIT,M,KN\n*TYPE,MOMENT"), "a moment"),
        (writers.midas_sgs(A, DT).text.replace("GRAV, ACCEL", "M, DISP"), "displacement"),
        (writers.midas_sgs(A, DT).text.replace("Time(sec)", "Period(sec)"), "spectra"),
        ("*UNIT,GRAV\n*TYPE,ACCEL\n*DATA\n" + pairs(np.abs(A), DT), "like a spectrum"),
        ("Time (s),Force (kN)\n" + pairs(A, DT), "force"),
        ("Units: kN\n" + pairs(A, DT), "force"),
        (writers.cosmos_series(A, DT, 90, "velocity"), "velocity"),
        (writers.cosmos_series(A, DT, 90).replace("cm/sec2(04)", "counts (50)"), "raw counts"),
        ("TABLE:  Functions - Response Spectrum - User Defined\nName,Period,Value\n" + rows("RS,{t},1"), "spectra"),
        ("TABLE:  Base Reactions\nCase,Step,FX\n" + rows("EQ,{t:.2f},{a:.3f}"), "the table 'Base Reactions'"),
        ("file,magnitude,longitude\n" + rows("w{t}.txt,6.5,{a:.3f}"), "no column of times"),
        ("Story,Mass (t)\n1,20\n2,20\n3,20\n", "table of storeys"),
        ("<!DOCTYPE html>\n<title>404</title>", "a web page"),
        ('{"acceleration": [1, -2, 3]}', "JSON"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (gzip.compress(COLUMN.encode()), "archive"),
        (b"000001D ABC  00HNEXX\x07\xd1\x00\x22" + bytes(500), "miniSEED"),
        (struct.pack("<70f", 0.01, -1, 1, *[-12345] * 67), "SAC"),
        (b"%PDF-1.7\n", "PDF"),
    ],
    ids=range(20),
)
def test_what_is_not_read_is_refused_for_its_true_cause(content, cause):
    with pytest.raises(NotAnAccelerogram, match=cause):
        read_channels(content if isinstance(content, bytes) else content.encode(), "file.dat", dt=DT, unit="g")


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (writers.midas_sgs(A, DT).text.replace("(g)", "(gal)"), "w.sgs", "line 5: this unit is not the one"),
        (writers.yjk(A, DT).text.replace("PW:\n", ""), "w.txt", "line 4: values stand above"),
        ("400 0.01 kN\n" + COLUMN, "w.x", "line 1: 'kN' is not a unit"),
        (writers.cwb(A, DT).text.replace("(Hz): 100", "(Hz): 50"), "w.dat", "header's rate gives 0.02"),
    ],
    ids=range(4),
)
def test_headers_that_contradict_themselves(text, name, message):
    with pytest.raises(DamagedRecord, match=message):
        read(text, name)


def test_a_yjk_file_that_is_cut_in_a_later_wave_is_warned_of():
    text = "".join(writers.yjk(A, DT).text.splitlines(True)[:-50])
    assert "PW 400, SW 400, VW 350" in read(text, unit="gal")[0].warnings[0]


def grouped(channels):
    """The directions of the horizontal channels, by recording."""
    groups = {}
    for each in channels:
        if each.recording and not each.vertical:
            groups.setdefault(each.recording, []).append(each.direction)
    return sorted(groups.values())


@pytest.mark.parametrize(
    ("writer", "directions"),
    [
        (writers.cosmos, ["90", "180"]),
        (writers.csmip, ["360", "90"]),
        (writers.geonet, ["N10E", "S80E"]),
        (writers.afad, ["N-S", "E-W"]),
        (writers.cwb, ["N", "E"]),
        (writers.yjk, ["PW", "SW"]),
        (writers.etabs, ["X", "Y"]),
    ],
)
def test_the_horizontals_of_one_file_are_one_recording(writer, directions):
    written = writer(A, DT)
    assert grouped(read(written.text, **written.settings)) == [directions]


@pytest.mark.parametrize(
    ("titles", "groups"),
    [
        ("t,Kobe_X (g),Taft_X (g),Kobe_Y (g),Taft_Y (g)", [["X", "Y"]] * 2),
        ("t,acc1 X,acc2 X,acc1 Y,acc2 Y", [["X", "Y"]] * 2),
        ("t,acc Kobe,acc Taft,acc Chi,acc Nis", []),
    ],
)
def test_columns_side_by_side(titles, groups):
    assert grouped(read(f"{titles}\n" + rows("{t:.2f},{a:.4f},{a:.4f},{a:.4f},{a:.4f}"), unit="g")) == groups


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        ("w.x w.y w.z v.x", [["X"], ["X", "Y"]]),
        ("TH1_X.txt TH1_Y.txt TH1_Z.txt TH2X.txt TH2Y.txt", [["X", "Y"], ["X", "Y"]]),
        ("A01.NS1 A01.EW1 A01.UD1 A01.NS2 A01.EW2", [["NS", "EW"], ["NS", "EW"]]),
        ("IT.A..HNE.D.ASC IT.A..HNN.D.ASC IT.A..HNZ.D.ASC IT.A..HGE.D.ASC", [["E"], ["E", "N"]]),
        ("人工波1主方向.txt 人工波1次方向.txt 人工波1竖向.txt", [["主方向", "次方向"]]),
        ("wave1.txt wave2.txt SH1.txt SH2.txt", []),
    ],
)
def test_sibling_files_are_one_recording(names, groups):
    assert grouped(read(COLUMN, name, dt=DT, unit="m/s2")[0] for name in names.split()) == groups


def test_peer_files_pair_by_number_or_by_event_and_station():
    for first, second in (("RSN5_A000.AT2", "RSN5_A090.AT2"), ("HIL000.AT2", "HIL090.AT2")):
        channels = read(writers.at2(A, DT, "000").text, first) + read(writers.at2(A, DT, "090").text, second)
        assert grouped(channels) == [["000", "090"]]
