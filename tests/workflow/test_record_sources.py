"""What a study makes of its sources: copies, usable periods, exclusions, factors and clocks."""

from pathlib import Path

import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.plan.records import RecordSet
from dampflow.study.yaml_file import read_yaml
from tests.records import writers
from tests.records.writers import block, motion, pairs
from tests.workflow.studies import changed, compute, write_study
from tests.workflow.test_record_sets import EUROCODE, PLANAR, SPATIAL, TALL, Selected

FAULTS = Path(__file__).parents[3] / "shared" / "faults"
TITLES = "time (s),acc (m/s2)\n"
UNSCALED = {"site": None, "levels": {"one": {}}, "records.scaling": "none"}
REPORT = (
    "PEER Ground Motion Database, Time Series Search Report\n"
    "Result ID, Scale Factor, Earthquake Name, Lowest Useable Frequency (Hz), Initial-search Scale Factor, "
    "Horizontal-1 Acc. Filename\n"
    '1, 3.2, "Bay", 0.25, 9, RSN1_A.AT2\n2, 2.1, "Bay", 0.1, 9, RSN2_A.AT2\n3, 4.0, "Cape", 0.1, 9, RSN3_A.AT2\n'
)


@pytest.fixture
def select(tmp_path):
    (tmp_path / "in").mkdir()

    def select(files, records, study=PLANAR, changes=EUROCODE):
        for name, text in files.items():
            (tmp_path / "in" / name).write_text(text)
        study = changed(study | {"records": {"sources": ["in"]} | records}, changes)
        return Selected(study, tmp_path / "results", tmp_path)

    return select


def download():
    return {f"RSN{n}_A.AT2": writers.at2(motion(n), 0.01).text for n in (1, 2, 3)} | {"_SearchResults.csv": REPORT}


def copies():
    a, b, c = (motion(seed, 1000) for seed in range(3))
    series = {"a": a, "b": b, "c": c, "d_scaled": 2 * a, "e_negated": -b, "f_padded": np.pad(c, (150, 400))}
    files = {f"{name}.csv": TITLES + pairs(values, 0.01) for name, values in series.items()}
    return files | {"g_resampled.csv": TITLES + pairs(b[::2], 0.02)}


def broken(selected):
    return {(row["rule"], row["subject"]) for row in selected.rows("compliance", "one") if not row["passed"]}


@pytest.mark.parametrize("records", [{}, {"use": list(copies())}], ids=["all", "named"])
def test_seven_files_of_three_motions_take_the_envelope_of_three(select, records):
    selected = select(copies(), records)
    assert selected.column("record", "one") == ["a", "b", "c"]
    assert selected.notes.count("duplicate") == 4
    assert RecordSet(selected.selection).shaking(selected.plan.study.hazard("one")).level.statistic == "envelope"


def test_of_unscaled_copies_the_strongest_is_kept(select):
    assert select(copies(), {}, changes=UNSCALED).column("record", "one") == ["b", "c", "d_scaled"]
    assert select({}, {"use": ["a", "d_scaled"]}, changes=UNSCALED).column("pga", "one") == [3, 6]  # an envelope anyway


def test_a_tower_gets_no_record_that_is_filtered_above_its_first_frequency(select):
    site = {"site": {"code": "asce7", "sds": 1.0, "sd1": 0.6, "tl": 8}, "levels": {"one": {"factor": 1}}}
    assert select(download(), {}, TALL, site).column("record", "one") == ["RSN2_A", "RSN3_A"]
    with pytest.raises(InputError, match="lowest usable frequency removes 1"):
        select({}, {"count": 3}, TALL, site)
    named = select({}, {"use": ["RSN1_A", "RSN2_A"]}, TALL, site)
    assert {each for each in broken(named) if each[0] == "usable_period"} == {("usable_period", "RSN1_A")}
    assert "beyond_usable" in named.notes
    with pytest.raises(InputError, match=r"usable up to 1\.6 s"):  # 1 / (1.25 × 0.5 Hz)
        select({}, {"sources": [{"path": "in", "band": [0.5, 20]}]}, TALL, site)


@pytest.mark.parametrize(
    ("exclude", "left"), [("RSN1_A", "23"), ("RSN2_A.AT2", "13"), ("RSN3", "12"), (["bay"], "3"), ("renamed", "23")]
)
def test_excluded_records_and_their_copies_are_never_used(select, exclude, left):
    selected = select(download() | {"renamed.csv": TITLES + pairs(motion(1), 0.01)}, {"exclude": exclude})
    assert selected.column("record", "one") == [f"RSN{number}_A" for number in left]
    fates = parquet.read_rows(selected.selection / "record_sources.parquet")
    assert any(row["status"] == "filtered" and "exclude" in row["reason"] for row in fates)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        ({"exclude": "Kape"}, "no record or event is named Kape. Did you mean Cape"),
        ({"exclude": "Bay", "use": "RSN1_A"}, "RSN1_A cannot be used: records.exclude"),
        ({"sources": [{"path": "in", "factor": 2}]}, "Set scaling: none"),
    ],
)
def test_settings_that_would_do_nothing_are_refused(select, records, message):
    with pytest.raises(InputError, match=message):
        select(download(), records)


def test_the_factors_of_a_scaled_search_are_asked_about(select):
    with pytest.raises(InputError, match=r"scale factor of 3\.2.*factor: listed"):
        select(download(), {}, changes=UNSCALED)
    for factor, scales in (("listed", [3.2, 2.1, 4.0]), (1.5, [1.5] * 3)):
        selected = select({}, {"sources": [{"path": "in", "factor": factor}]}, changes=UNSCALED)
        assert selected.column("scale", "one") == scales
    with pytest.raises(InputError, match="lists a factor for RSN1_A"):
        select({}, {"sources": [{"path": "in/RSN1_A.AT2", "factor": "listed"}]}, changes=UNSCALED)


@pytest.mark.parametrize(("x_start", "y_start", "zeros"), [(0, 3, 300), (-5, -4, 100), (100, 100, 0), (0, 3600, 0)])
def test_the_components_of_a_pair_keep_their_clock(select, tmp_path, x_start, y_start, zeros):
    def text(start, values):
        return TITLES + "".join(f"{start + 0.01 * i:.2f},{value:.6f}\n" for i, value in enumerate(values))

    files = {"site_X.csv": text(x_start, motion(1)), "site_Y.csv": text(y_start, motion(2))}
    selected = select(files, {"use": "site_X"}, SPATIAL, UNSCALED)
    (shaking,) = RecordSet(selected.selection).shaking(selected.plan.study.hazard("one")).motions
    x, y = shaking.ground(tmp_path / "results", "x").components
    np.testing.assert_allclose(x.acceleration, np.pad(motion(1), (0, zeros)), atol=1e-6)
    np.testing.assert_allclose(y.acceleration, np.pad(motion(2), (zeros, 0)), atol=1e-6)


def test_a_file_keeps_its_own_step_among_its_folder_s_settings(select):
    files = {"a.txt": block(motion(1), ".6f", 1), "b.txt": "# Tasa de muestreo: 200.0 muestras/seg\n# Latitud: -30\n"}
    files["b.txt"] += block(motion(2), ".6f", 1)
    selected = select(files, {"sources": [{"path": "in", "dt": 0.01, "unit": "m/s2"}]})
    assert selected.column("dt", "one") == [0.01, 0.005]
    reason = parquet.read_rows(selected.selection / "record_sources.parquet")[1]["reason"]
    assert "states 0.005 s, which was used" in reason
    assert "not used: Latitud: -30" in reason


def test_columns_answers_which_channels_are_a_pair(select):
    rows = "".join(
        f"{0.01 * i:.2f},{a:.6f},{b:.6f},{a / 2:.6f}\n"
        for i, (a, b) in enumerate(zip(motion(1), motion(2), strict=True))
    )
    with pytest.raises(InputError, match="give `columns`"):
        select({"w.csv": "t,ch1 (g),ch2 (g),ch3 (g)\n" + rows}, {}, SPATIAL, UNSCALED)
    source = {"path": "in", "columns": {"x": "ch3", "y": "CH2 (g)"}}
    selected = select({}, {"sources": [source], "use": "w_ch3"}, SPATIAL, UNSCALED)
    assert (selected.column("record", "one"), selected.column("minor", "one")) == (["w_ch3"], ["w_ch2"])


@pytest.mark.long
@pytest.mark.skipif(not FAULTS.is_dir(), reason="the shared faults are missing")
@pytest.mark.parametrize(
    ("name", "changes", "drift"),
    [
        ("files/late_start", {}, 179.9),
        ("typed/csn", {}, 62.7),
        ("typed/offset", {}, 195),
        ("typed/peer", {"records.sources": [{"path": "peer", "factor": "listed"}]}, 61.8),
    ],
)
def test_the_known_faults_give_their_right_drift(tmp_path, name, changes, drift):
    path = FAULTS / f"{name}.yaml"
    study = changed(read_yaml(path), changes | {"building.gravity": False})  # those drifts have no P-delta
    sources = [each if isinstance(each, dict) else {"path": each} for each in study["records"]["sources"]]
    study["records"]["sources"] = [each | {"path": str(path.parent / each["path"])} for each in sources]
    results = compute(write_study(tmp_path, study), tmp_path / "results")[1]
    assert 1 / results.table("responses")["drift_ratio"].max() == pytest.approx(drift, rel=0.01)
