"""Every column and stated setting of a record file is used, named as unused, or asked about."""

from pathlib import Path

import pytest

from dampflow.records.files.reading import read_channels
from dampflow.records.files.refusals import AmbiguousRecord, DamagedRecord, TooLarge
from tests.records import writers
from tests.records.test_reading import TIME, A, assert_is_a, read, table
from tests.records.writers import G, pairs

FAULTS = Path(__file__).parents[3] / "shared" / "faults"
THREE = table(TIME, A, A / 2, A / 3, delimiter=",")


def peaks(channels):
    return [(round(each.record.pga, 3), each.vertical) for each in channels]


@pytest.mark.parametrize(
    "titles",
    [
        *("time (s),L (m/s2),T (m/s2),V (m/s2)", "t,L,T,V", "T,R,T,Z", "t,HNE,HNN,HNU", "t,CNE,CNN,CNZ"),
        *("t,accE,accN,accU", "t,aX,aY,aZ", "t,acc (NS),acc (EW),acc (UD)", "時刻,南北,東西,上下"),
        't,"a1 (north, m/s2)","a2 (east, m/s2)","a3 (up, m/s2)"',
    ],
)
def test_three_components_by_any_usual_titles(titles):
    assert peaks(read(f"{titles}\n{THREE}", unit="m/s2")) == [(3, False), (1.5, False), (1, True)]


def test_a_transverse_column_with_no_times():
    channels = read("T,L,V\n" + table(A, A / 2, A / 3, delimiter=","), dt=0.01, unit="m/s2")
    assert peaks(channels) == [(3, False), (1.5, False), (1, True)]


@pytest.mark.parametrize("titles", ["t,ch1 (g),ch2 (g),ch3 (g)", "t,HN1,HN2,HN3 (g)", "t,NS (g),EW (g),Düşey (g)"])
def test_a_third_component_of_no_known_direction_is_asked_about(titles):
    text = f"{titles}\n{THREE}"
    with pytest.raises(AmbiguousRecord, match=r"usually vertical.*`columns`"):
        read(text, unit="g")
    _, first, second, third = titles.split(",")
    assert [each.vertical for each in read(text, unit="g", columns={"vertical": [third]})] == [False, False, True]
    pair = read(text, unit="g", columns={"x": [second], "y": [first]})
    assert [(each.direction, each.recording) for each in pair] == [("Y", "quake"), ("X", "quake")]
    assert third in pair[0].unused[0]


def test_columns_names_titles_that_are_not_known():
    text = "Beschleunigung;Fehler;Zeit\n" + table(A, A / 9, TIME, delimiter=";")
    assert_is_a(read(text, unit="m/s2", columns={"time": ["zeit"], "acceleration": ["Beschleunigung"]}))
    with pytest.raises(AmbiguousRecord, match="the titles are 'Beschleunigung', 'Fehler', 'Zeit'"):
        read(text, unit="m/s2", columns={"acceleration": ["acc"]})


@pytest.mark.parametrize(
    ("text", "settings", "warning"),
    [
        (f"t,NS (m/s2),vel (m/s),Ost\n{THREE}", {}, "not used: 'vel (m/s)', 'Ost'"),
        (f"t,Kobe (m/s2),Taft (m/s2),Chichi (m/s2)\n{THREE}", {}, "taken as horizontal"),
        ("t,acc (g/10)\n" + pairs(A, 0.01), {"unit": "m/s2"}, "'acc (g/10)' was not understood"),
        ("# Units: counts\n" + pairs(A, 0.01), {"unit": "m/s2"}, "'Units: counts' was not applied"),
        ("Component: Düşey\n" + pairs(A, 0.01), {"unit": "m/s2"}, "'Düşey', was not understood"),
        ("*UNIT,M,KN\n*TYPE,ACCEL\n*SCALE,2\n*DATA\n" + pairs(A, 0.01), {}, "'SCALE,2' was not applied"),
        ("t,acc,flag\n" + pairs(A, 0.01).replace("\n", ",ok\n"), {"unit": "m/s2"}, "not used: 'flag'"),
        ("Channel: 3\n" + pairs(A, 0.01), {"unit": "m/s2"}, "'3', was not understood"),
        (writers.at2(A, 0.01).text, {"column": 2}, "were not used"),
        (writers.at2(A, 0.01).text, {"unit": "gal", "shared": True}, "states g, which was used"),
    ],
    ids=range(10),
)
def test_what_is_not_used_or_not_understood_is_named(text, settings, warning):
    channels = read(text, **settings)
    assert_is_a(channels[:1])
    assert warning in " ".join(channels[0].warnings)


@pytest.mark.parametrize(
    "line",
    [
        *("Tasa de muestreo: 200.0 muestras/seg", "Abtastrate: 200 Hz", "サンプリング周波数: 200Hz", "200 Hz"),
        *("Örnekleme: 200 Hz", "Шаг: 0,005 s", "Krok 5 ms", "Rata: 200 campioni/s", "Jednostka: cm/s2", "Einheit: gal"),
    ],
)
def test_a_setting_never_overrules_a_header_in_any_language(line):
    with pytest.raises(AmbiguousRecord, match=r"file states|may state another"):
        read(f"{line}\n{table(A)}", dt=0.01, unit="m/s2")


def test_other_lines_are_listed_and_stop_nothing():
    lines = ["Örnekleme: 100 Hz", "Low-pass filter: 50 Hz", "Vs 200 m/s", "Latitud: -30.000"]
    (channel,) = read("\n".join([*lines, "Componente: HNZ", "Unidades: m/seg/seg", table(A)]), dt=0.01)
    assert (list(channel.unused), channel.vertical) == (lines, True)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("Time (ms),acc\n" + table(3000 + 1000 * TIME, A, delimiter=","), 3),
        ("Start time: 2020-03-04T01:00:02.5Z\ndt = 0.01\n" + table(A), 3602.5),
        ("time,acc\n" + "".join(f"2020-03-04 00:01:{t + 2:05.2f},{a:.6f}\n" for t, a in zip(TIME, A, strict=True)), 62),
    ],
    ids=range(3),
)
def test_the_time_of_the_first_sample(text, start):
    assert read(text, unit="g")[0].start == pytest.approx(start)


def test_times_in_another_unit_are_not_taken_for_seconds():
    with pytest.raises(AmbiguousRecord, match="seconds or milliseconds"):
        read("time (min),acc (g)\n" + pairs(A, 0.01))


def test_a_stated_filter_limits_the_usable_period():
    text = writers.at2(A, 0.01).text.replace("UNITS OF G", "UNITS OF G. FILTER POINTS: HP=0.2 Hz")
    assert read(text)[0].origin.longest_period == pytest.approx(4)


def test_an_agency_s_unit_that_is_not_known_is_not_overruled():
    with pytest.raises(DamagedRecord, match="'GX' is not a known unit"):
        read(writers.at2(A, 0.01).text.replace("UNITS OF G", "UNITS OF GX"), unit="g")


def test_too_many_channels():
    with pytest.raises(TooLarge, match="1,000 channels"):
        read("Name,Time,Value\n" + "".join(f"w{n // 3},{n % 3},1\n" for n in range(4000)), unit="g")


@pytest.mark.skipif(not FAULTS.is_dir(), reason="the shared faults are missing")
def test_the_known_faults():
    def channels(name):
        return read_channels((FAULTS / name).read_bytes(), name)

    assert channels("files/ltv.csv")[1].record.pga == pytest.approx(3.04, abs=0.005)
    for name in ("files/ltv.csv", "files/hnu.csv"):
        assert [each.vertical for each in channels(name)] == [False, False, True]
    assert peaks(channels("typed/jma.csv")) == [(2.5, False), (2, False), (1, True)]
    assert not any(each.warnings for name in ("typed/jma.csv", "typed/csmnc_g.dat") for each in channels(name))


def test_a_unit_in_two_spellings():
    assert read("UNIT  = g(grav)\n" + pairs(A, 0.01))[0].record.pga == pytest.approx(3 * G)


@pytest.mark.parametrize(
    ("names", "vertical"),
    [("aDWN RSN1_ELCUP RSN1_TAB-V1 CIABCHNZ 竖向_X wave_HNU A-CNZ", True), ("KYUSHU SETUP a_HNE RSN1_A090", False)],
)
def test_a_direction_in_a_file_s_name(names, vertical):
    assert {read(table(A), f"{name}.txt", dt=0.01, unit="g")[0].vertical for name in names.split()} == {vertical}
