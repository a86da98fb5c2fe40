import csv
import re
from pathlib import Path

import numpy as np
import pytest

from dampflow.records.files.peer_search import read_search_results
from dampflow.records.files.reading import read_channels
from dampflow.records.files.refusals import AmbiguousRecord, DamagedRecord, NotAnAccelerogram, SearchResults, TooLarge
from dampflow.records.origin import Origin
from tests.records import writers
from tests.records.writers import G, block, motion, pairs

A = motion(3)
SHARED = Path(__file__).parents[3] / "shared" / "records"


def read(text, name="quake.txt", **settings):
    return read_channels(text.encode(), name, **settings)


def assert_is_a(channels, dt=0.01):
    (channel,) = channels
    assert channel.record.dt == pytest.approx(dt, rel=1e-9)
    np.testing.assert_allclose(channel.record.acceleration, A, atol=1e-4)


def table(*columns, delimiter=" "):
    return "".join(delimiter.join(f"{value:.6f}" for value in row) + "\n" for row in zip(*columns, strict=True))


TIME = np.arange(len(A)) * 0.01


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("时间（s），加速度（gal）\n" + pairs(A * 100, 0.01, "，"), {}),
        ("Zeit;Acc [m/s²]\n" + pairs(A, 0.01, ";").replace(".", ","), {}),
        (block(A, ".6f", 1).replace(".", ","), {"dt": 0.01, "unit": "m/s2"}),
        ('"t","acc_g"\n' + "".join(f'"{t:.2f}","{a / G:.7f}"\n' for t, a in zip(TIME, A, strict=True)), {}),
        ("time,acc\ns,cm/s2\n" + pairs(A * 100, 0.01), {}),
        ("Time (ms)\tAcc (mg)\n" + pairs(A / G * 1000, 10, "\t"), {}),
        (pairs(A, 10), {"dt": 0.01, "unit": "m/s2"}),
        ("t(s) vel(m/s) acc(in/s2)\n" + table(TIME, A / 9, A / 0.0254), {}),
        ("# PGA = 0.306 g\n# sampling rate: 100 Hz\n# unit: m/s^2\n" + block(A, ".6f", 1), {}),
        ("时间间隔：0.01s 单位：m/s2\n" + block(A, ".6f", 1) + "*** End of data ***\n", {}),
        ("NPTS=400, DT=0.01\n" + block(A, ".6f", 1), {"unit": "m/s2"}),
        ("400\n0.01\n" + block(A, ".6f", 1), {"unit": "m/s2"}),
        ("35.1 139.2\n400\n" + pairs(A, 0.01, " "), {"unit": "m/s2"}),
        ("400 0.01\n" + block(A, "12.6f", 7), {"unit": "m/s2"}),
        (table(np.arange(1, 401), A), {"dt": 0.01, "unit": "m/s2"}),
        (table(np.arange(400), TIME, A, delimiter=","), {"unit": "m/s2"}),
        (block(np.column_stack([TIME, A]).ravel(), "11.6f", 6), {"unit": "m/s2"}),
        (block(A, "11.6f", 2), {"dt": 0.01, "unit": "m/s2"}),
        (",".join(f"{a:.6f}" for a in A), {"dt": 0.01, "unit": "m/s2"}),
        (table(motion(4), A, motion(5)), {"dt": 0.01, "unit": "m/s2", "column": 2}),
        (pairs(A, 0.01).replace("\n", ",,\n,,,\n"), {"unit": "M/S^2"}),
        ("acc (m/s2),time (s)\n" + table(A, TIME, delimiter=","), {}),
        ("time (s),acc (m/s2)\ns,-\n" + pairs(A, 0.01), {}),
        ("时间间隔：10毫秒\n" + block(A, ".6f", 1), {"unit": "m/s2"}),
    ],
    ids=range(24),
)
def test_plain_layouts(text, settings):
    assert_is_a(read(text, **settings))


@pytest.mark.parametrize(("dt", "decimals"), [(1 / 256, 3), (1 / 128, 2), (0.005, 2), (0.0025, 3), (1 / 60, 4)])
def test_rounded_times_give_the_true_step(dt, decimals):
    text = "".join(f"{i * dt:.{decimals}f} {a:.6f}\n" for i, a in enumerate(A))
    assert_is_a(read(text, unit="m/s2"), dt)


@pytest.mark.parametrize(
    ("times", "line"),
    [
        (np.delete(np.arange(401), 200) * 0.01, 201),
        (np.insert(np.arange(399), 50, 49) * 0.01, 51),
        (np.concatenate([TIME[:300], 3 + 2 * TIME[:100]]), 302),
        (TIME + 0.003 * (np.arange(400) == 77), 78),
    ],
)
def test_uneven_times_are_refused(times, line):
    with pytest.raises(DamagedRecord, match=f"line {line}: the sampling is uneven"):
        read(table(times, A), unit="g")


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (block(A, ".6f", 1), {}, "`dt`.*`unit`"),
        ("Peak acceleration (g): 0.3\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("time,acc (g/10)\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("time,acc x10^-3 (g)\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("Units: g x 1000\n" + pairs(A, 0.01), {}, "give `unit`"),
        (pairs(A, 10), {"unit": "g"}, "milliseconds, give `dt`"),
        (table(TIME, A, motion(4)), {"unit": "g"}, "give `column`"),
        (table(TIME, A, motion(4)), {"unit": "g", "column": 1}, "columns 2 to 3"),
        (table(A, motion(4), motion(5)), {"dt": 0.01, "unit": "g"}, "give `column`"),
        (table(A, A * 1.01, A * 1.02, A * 1.03), {"dt": 0.01, "unit": "g"}, "give `column`"),
        (writers.at2(A, 0.01).text, {"dt": 0.02}, "file states 0.01 s"),
        (writers.at2(A, 0.01).text, {"unit": "gal"}, "file states g"),
        (pairs(A, 0.01), {"unit": "cm/s"}, "`unit` must be"),
        (block(A, ".6f", 1), {"dt": float("nan"), "unit": "g"}, "`dt` is in seconds"),
        ("time,acc (g) x10^-3\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("time,acc (g)/1000\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("Units: gal (x 0.1)\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("Unit: g (multiply by 0.01)\n" + pairs(A, 0.01), {}, "give `unit`"),
        ("Units: m/s2\ntime,acc (g)\n" + pairs(A, 0.01), {}, "different units"),
        ("acc (g),time (s)\n" + table(A, TIME, delimiter=","), {"dt": 0.02}, "file states 0.01 s"),
        (block([*TIME, *A], "10.5f", 400), {"dt": 0.01, "unit": "g"}, "save them as columns"),
    ],
    ids=range(21),
)
def test_what_is_not_stated_is_asked_for(text, settings, message):
    with pytest.raises(AmbiguousRecord, match=message):
        read(text, **settings)


@pytest.mark.parametrize(
    "text",
    [
        writers.at2(A, 0.01).text.replace("ACCELERATION", "VELOCITY").replace("OF G", "OF CM/S"),
        writers.esm(A, 0.01).text.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"),
        writers.smc(A, 0.01).text.replace("2 CORRECTED ACCELEROGRAM", "4 DISPLACEMENT"),
        writers.itaca(A, 0.01).text.replace("Acceleration time series in m/s/s", "Velocity time series in m/s"),
        "Time (s),Velocity (cm/s)\n" + pairs(A, 0.01),
        "时间,位移\n" + pairs(A, 0.01),
        "Ground velocity at the test site\n" + block(A, ".6f", 1),
        "Period (s),Sa (g)\n" + pairs(np.abs(A), 0.01),
        pairs(np.abs(A), 0.01),
        "Records for the tower.\nDownloaded in 2020.\n",
        "",
    ],
    ids=range(11),
)
def test_other_things_are_not_accelerograms(text):
    with pytest.raises(NotAnAccelerogram):
        read(text, dt=0.01, unit="g")


def test_titled_columns_become_channels():
    channels = read("time,NS (gal),EW (gal),UD (gal)\n" + table(TIME, A * 100, A * 50, A * 20, delimiter=","))
    assert [(c.record.name, c.vertical) for c in channels] == [
        ("quake_NS", False),
        ("quake_EW", False),
        ("quake_UD", True),
    ]
    assert [c.record.pga for c in channels] == pytest.approx([3, 1.5, 0.6])


@pytest.mark.parametrize("titles", ["t,accX,accZ", "时间,X向,Z向", "时间,东西向,竖向"])
def test_vertical_columns(titles):
    channels = read(f"{titles}\n" + table(TIME, A, A / 2, delimiter=","), unit="m/s2")
    assert [channel.vertical for channel in channels] == [False, True]


@pytest.mark.parametrize("row", ['{:.2f},"{:,.0f}"', "{:.2f};{:,.0f}", "{1:,.0f}"])
def test_thousands_separators_are_not_taken_for_decimal_marks(row):
    text = "".join(row.format(t, 1000 * a) + "\n" for t, a in zip(TIME, A, strict=True))
    with pytest.raises(DamagedRecord, match=f"line {np.argmax(np.abs(A) > 0.9995) + 1}: .*thousands"):
        read(text, dt=0.01, unit="mm/s2")


@pytest.mark.parametrize(
    "text", ["about " + pairs(A, 0.01), pairs(A, 0.01).replace("\n", "_", 1), "? " + block(A, "15.6e", 5)], ids=range(3)
)
def test_a_spoilt_first_row_is_not_taken_for_a_header(text):
    with pytest.raises(DamagedRecord, match="line 2"):
        read("A test\n" + text, dt=0.01, unit="g")


def test_knet_cut_inside_a_number_that_begins_a_line():
    with pytest.raises(DamagedRecord, match="cut short"):
        read(writers.knet(motion(3, 401), 0.01).text[:-2])


def test_a_factor_in_the_header_is_not_applied_and_is_warned_of():
    channels = read("Units: m/s2\nScale factor: 0.5\n" + pairs(A, 0.01))
    assert_is_a(channels)
    assert "factor" in channels[0].warnings[0]


@pytest.mark.parametrize(
    ("component", "vertical"), [("UP", True), ("DWN", True), ("V", True), ("HNZ", True), ("E", False), ("67", False)]
)
def test_peer_components(component, vertical):
    assert read(writers.at2(A, 0.01, component).text)[0].vertical is vertical


def test_knet_components_keep_distinct_names():
    (channel,) = read(writers.knet(A, 0.01, "3").text, "TST0010102030405.UD1")
    assert (channel.record.name, channel.vertical) == ("TST0010102030405_UD1", True)
    assert any("borehole" in warning for warning in channel.warnings)


@pytest.mark.parametrize(
    ("writer", "origin"),
    [
        (writers.at2, Origin("Test Valley", "Hill, Upper Dam")),
        (writers.esm, Origin("XX-1", "ABC", 5.9, 12.5, 450)),
        (writers.geonet, Origin("2001 February 3 04:05 UT", "TEST", 6.2, 13)),
        (writers.knet, Origin("2001/02/03 04:05:00", "TST001", 6.8)),
    ],
)
def test_origins(writer, origin):
    assert read(writer(A, 0.01).text)[0].origin == origin


def test_a_header_peak_that_disagrees_is_refused():
    text = writers.esm(A, 0.01).text.replace("300.000000", "330.000000", 1)
    with pytest.raises(DamagedRecord, match="line 12: the header states a peak of 330"):
        read(text)


def test_fixed_fields_may_touch():
    strong = np.where(A > 0, 5 * A, A)  # from 1000 cm/s² a value fills all ten characters
    np.testing.assert_allclose(read(writers.csmip(strong, 0.01).text)[0].record.acceleration, strong, atol=1e-6)


def test_zeros_are_refused():
    with pytest.raises(DamagedRecord, match="zero"):
        read(writers.at2(0 * A, 0.01).text)


@pytest.mark.parametrize(
    ("values", "name", "warning"),
    [
        (A * 100, "a.txt", "implausible"),
        (A + 0.3, "a.txt", "drifts"),
        (np.where(TIME == 1, 19, A), "a.txt", "spike"),
        (A[:60], "a.txt", "lasts only 0.59 s"),
        (A, "a-UP.txt", "vertical from its name"),
    ],
)
def test_warnings(values, name, warning):
    assert warning in " ".join(read(pairs(values, 0.01), name, unit="m/s2")[0].warnings)


def test_a_sound_record_has_no_warnings():
    assert read(writers.at2(np.gradient(A) * 3, 0.01).text)[0].warnings == ()


def test_limits():
    with pytest.raises(TooLarge, match="50 MB"):
        read_channels(bytes(50_000_001), "big.txt")
    with pytest.raises(TooLarge, match="1,000,000"):
        read("1\n-1\n" * 500_100, dt=0.01, unit="g")


def test_peer_search_results():
    report = (
        " PEER Ground Motion Database, Time Series Search Report\n\n"
        "Result ID, Tp-Pulse Period (sec), Earthquake Name, Station Name, Magnitude, Rjb (km), Rrup (km), "
        "Vs30 (m/sec), Horizontal-1 Acc. Filename, Vertical Acc. Filename\n"
        '1, -, "Town_ Land", "Dam, crest", 6.5, 3, 4.5, 300, RSN1_A090.AT2 , -\n'
        '2, 2.4," ""Bay"""," ""Pier""",7,8,9,-999, RSN2_B000.AT2, RSN2_B-UP.AT2,,\n\n'
        " These records are UNSCALED, AS RECORDED\n   ,AT2 = Acceleration\n -- Scaled Spectra --\n0.01, 0.3\n"
    )
    bay = Origin("Bay", "Pier", 7, 9, None, True)
    assert read_search_results(report.encode()) == {
        "rsn1_a090.at2": Origin("Town, Land", "Dam, crest", 6.5, 4.5, 300, False),
        "rsn2_b000.at2": bay,
        "rsn2_b-up.at2": bay,
    }
    with pytest.raises(SearchResults):
        read(report)
    with pytest.raises(DamagedRecord, match="'4 km' in place of a number"):
        read_search_results(report.replace("4.5", "4 km").encode())


def manifest_rows():
    for manifest in sorted(SHARED.glob("*/manifest.csv")):
        for row in csv.DictReader(manifest.read_text(encoding="utf-8").splitlines()):
            yield pytest.param(manifest.parent / row["file"], row, id=row["file"])


@pytest.mark.parametrize(("path", "row"), list(manifest_rows()))
def test_real_files_match_their_manifest(path, row):
    data = path.read_bytes()
    if not row["pga_m_s2"] or not row["dt_s"] or "HEADER COUNT" in row["note"]:
        with pytest.raises(DamagedRecord if row["pga_m_s2"] else NotAnAccelerogram):
            read_channels(data, path.name)
        if row["format"] == "peer_search_results":
            origins = read_search_results(data).values()
            assert f"; {len(set(origins))} records;" in row["note"]
        return
    bare = row["format"].startswith(("text", "opensees"))
    settings = {"dt": float(row["dt_s"]), "unit": row["unit"]} if bare else {}
    channels = read_channels(data, path.name, **settings)
    record = channels[0].record
    assert len(channels) == int(row["channels"])
    assert sum(channel.vertical for channel in channels) == (len(channels) == 3 or path.name == "chan001.v2")
    assert (record.dt, len(record.acceleration)) == (float(row["dt_s"]), int(row["npts"]))
    assert record.pga == pytest.approx(float(row["pga_m_s2"]), rel=1e-5)


def csmip_with_peaks_in_g(gal_in_one):
    text = writers.csmip(A, 0.01).text
    return re.sub(r"= +(-?[\d.]+) +cm/sec/sec", lambda peak: f"= {float(peak[1]) / gal_in_one:.5f} g", text)


def test_a_csmip_peak_in_g_is_compared_with_values_in_their_own_unit():
    assert_is_a(read(csmip_with_peaks_in_g(980.665))[:1])
    with pytest.raises(DamagedRecord, match="states a peak"):  # the same number, so one of the two units is wrong
        read(csmip_with_peaks_in_g(1.0))


@pytest.mark.parametrize(
    "line",
    [
        *("Sampling rate: 20 ms", "Sample rate (ms): 20", "采样率: 20 毫秒", "dt = 50 Hz", "dt = 20 (ms)"),
        *("Sampling rate: 0.02 s", "Sample rate (sec): 0.02", "Sampling rate: 0.02 (seconds)", "采样率: 0.02 秒"),
        *("Sampling rate: 50 samples/s", "Sampling rate: 50 sps", "Sample rate (sps): 50", "Sampling rate: 50 s-1"),
    ],
)
def test_the_unit_tells_a_time_step_from_a_rate_whatever_the_label(line):
    assert_is_a(read(f"{line}\n{table(A)}", unit="m/s2"), dt=0.02)
