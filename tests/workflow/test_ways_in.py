"""Every way into the workflow gives the current result, and says why a job is due.

The tiny study is linear, so its drifts double with its PGA.
"""

import os
import random
import re

import pandas as pd
import pytest

from dampflow.pipeline.bundle import BUNDLE, SNAKEFILE
from tests.manual import examples
from tests.workflow.runs import Project, snakemake
from tests.workflow.studies import changed, compute, dampflow, published_tables, tiny_study, write_record, write_study
from tests.workflow.ways_in import MODULE, TABLE, WAYS, bare_drift, enter, served

long, slow = pytest.mark.long, pytest.mark.slow
DOUBLED = changed(tiny_study(), {"levels.low.pga": 2.0})
NOTHING = "Nothing to be done"


def jobs_in(said):
    return re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", said, re.MULTILINE)


@pytest.mark.parametrize(
    "way", [pytest.param(way, marks=long if way in ("module", "target") else slow) for way in WAYS]
)
def test_a_change_is_served_and_going_back_costs_only_the_publishing(tiny, way):
    if way != "module":
        enter(way, tiny)
    before = served(way, tiny)
    write_study(tiny, DOUBLED)
    enter(way, tiny)
    assert bare_drift(served(way, tiny)) == pytest.approx(2 * bare_drift(before), rel=1e-6)
    assert NOTHING in enter(way, tiny, "--dry-run")
    write_study(tiny, tiny_study())
    steps = {job.removeprefix("dampers_") for job in jobs_in(enter(way, tiny))}
    assert steps <= {"publish", "published_file", "all", "mine", "drifts"}
    assert served(way, tiny) == before


def test_a_finished_module_has_no_change_and_nothing_to_do(tiny):
    rows = [line.split("\t") for line in enter("module", tiny, "--summary").splitlines() if "\t" in line]
    assert len(rows) > 10
    assert {tuple(row[-2:]) for row in rows[1:]} == {("ok", "no update")}
    assert NOTHING in enter("module", tiny, "--dry-run")


def test_a_dry_run_names_the_setting_that_changed_and_each_job_s_scheme_and_level(tiny):
    write_study(tiny, changed(tiny_study(), {"schemes.braces.coefficient": 3e5}))
    said = enter("command", tiny, "--dry-run")
    assert jobs_in(said) == ["design", "analyse", "assess", "tables", "figures", "page", "publish", "all"]
    assert re.search(r"schemes.braces.coefficient: \[?200000.0\]? -> \[?300000.0", said)
    assert re.search(r"rule design:(\n .*)+ cause=settings changed: .*coefficient", said)
    assert "wildcards: job=braces.low." in said
    assert r"analyse\njob: braces.low." in enter("command", tiny, "--dag")


def test_every_log_says_what_its_job_did(tiny):
    jobs = pd.read_csv(tiny / "results" / "tiny" / "jobs.csv")
    logs = [path.read_text() for path in tiny.glob("results/.jobs/*/logs/*")]
    assert all(logs)
    for label, entry in zip(jobs["job"], jobs["entry"], strict=True):
        assert re.match(rf"(?s){label}, .*\nwrote .*\.parquet in ", (tiny / "results" / entry / "job.log").read_text())
        assert any(f"{label} ({entry}): wrote" in log for log in logs)


def test_touch_is_refused_while_a_result_is_out_of_date(tiny):
    before = published_tables(tiny / "results" / "tiny")
    write_study(tiny, DOUBLED)
    done = dampflow("run", "--", "--touch", cwd=tiny)
    assert (done.returncode, "out of date" in done.stderr) == (2, True)
    assert published_tables(tiny / "results" / "tiny") == before


@pytest.mark.parametrize(
    "arguments",
    [
        ("--", "--configfile", "more.yaml", "--config", "report={title: B}"),
        ("--", "--config", "levels={low: {pga: 2}}", "--config", "report={title: B}"),
        pytest.param(("--profile", "own", "--"), marks=slow),
    ],
    ids=["file", "twice", "profile"],
)
def test_the_command_takes_every_override(tiny, arguments):
    (tiny / "more.yaml").write_text("levels: {low: {pga: 2}}")
    (tiny / "own").mkdir()
    (tiny / "own" / "config.yaml").write_text('config: ["levels={low: {pga: 2}}", "report={title: B}"]')
    said = dampflow("run", *arguments, "--dry-run", cwd=tiny).stdout
    assert "levels.low.pga: 1.0 -> 2.0" in said
    assert "report.title: not given -> B" in said


@long
def test_a_configfile_is_a_study_that_inherits_nothing_and_keeps_its_own_folder(tiny, tmp_path):
    """Any inherited key would change a task's key. Its paths are relative to the file, not to the working folder."""
    results = (tiny / "results").rename(tiny / "it's v1.2 阻尼器")
    (results / "tiny" / "report.html").write_text("edited")
    arguments = ("--directory", tmp_path, "--configfile", tiny / "study.yaml", "--config", f"results={results}")
    said = snakemake(results / "tiny" / "report.html", *arguments, cwd=BUNDLE)
    assert jobs_in(said) == ["publish", "published_file"]
    assert "report.html was not as dampflow wrote it" in said
    assert (results / "tiny.replaced" / "report.html").read_text() == "edited"
    assert set(jobs_in(snakemake("-n", *arguments, "language=zh", cwd=BUNDLE))) == {"figures", "page", "publish", "all"}


@long
def test_two_modules_share_a_results_folder_and_another_rule_writes_one_s_study(tiny):
    (tiny / "Snakefile").write_text(examples("docs/workflow.md", "snakemake")[1].replace("block-b", "tiny"))
    for pga in (2, 3):
        snakemake("--cores", "1", "--config", f"pga={pga}", cwd=tiny)
        drifts = [
            bare_drift((tiny / "results" / name / "tables/responses.csv").read_bytes()) for name in ("tiny", "strong")
        ]
        assert drifts[1] == pytest.approx(pga * drifts[0], rel=1e-6)
        assert (tiny / "both.csv").read_bytes().endswith((tiny / "results/strong/tables/responses.csv").read_bytes())
    assert NOTHING in snakemake("-n", "--config", "pga=3", cwd=tiny)


@slow
def test_a_module_may_give_the_study_s_keys_and_a_prefix(tiny):
    (tiny / "Snakefile").write_text(MODULE.replace("    config:", '    prefix:\n        "inner"\n    config:'))
    write_study(tiny / "config", {"dampers": DOUBLED})
    (tiny / "study.yaml").unlink()
    before = served("module", tiny)
    snakemake("--cores", "1", "--configfile", "config/study.yaml", cwd=tiny)
    assert bare_drift(served("module", tiny)) == pytest.approx(2 * bare_drift(before), rel=1e-6)


@slow
def test_without_a_config_the_default_study_is_planned(tmp_path):
    assert "size" in jobs_in(snakemake("-n", "--directory", tmp_path, cwd=BUNDLE))
    assert not (tmp_path / "results" / "cache").exists()


@slow
@pytest.mark.parametrize(
    ("config", "message"),
    [(["study=a.yaml", "name=b"], "a.yaml"), (["results={a}b"], "braces"), (["langauge=zh"], "language")],
)
def test_a_bad_config_is_explained(tmp_path, config, message):
    output = snakemake("-s", SNAKEFILE, "--cores", "1", "--config", *config, cwd=tmp_path, status=2)
    assert message in output
    assert "Traceback" not in output


@long
def test_snakemake_s_own_report_has_the_figures_with_their_captions(tiny):
    enter("command", tiny, "--report", "workflow.html")
    page = next(tiny.rglob("workflow.html")).read_text(encoding="utf-8")
    assert all(
        text in page for text in ("report.html", "tables.xlsx", "mode_shapes", "Of the building without dampers")
    )


@long
def test_two_levels_with_the_same_shaking_run(tiny):
    write_study(tiny, changed(tiny_study(), {"levels.same": {"pga": 1.0, "max_drift": 0.01}}))
    enter("command", tiny)
    drifts = pd.read_csv(tiny / TABLE).pivot(index="scheme", columns="level", values="drift_ratio")
    assert list(drifts["same"]) == list(drifts["low"])


REPORTING = "tables|figures|page|publish"
SHAKING = f"select|scale|assess|{REPORTING}"
EDITS = {
    "levels.low.pga": ([0.5, 1.0, 1.5], f"{SHAKING}|analyse \\w+, low"),
    "levels.high.pga": ([3.0, 4.0], f"{SHAKING}|analyse \\w+, high"),
    "levels.high.max_drift": ([0.02, 0.001], SHAKING),
    "schemes.braces.coefficient": ([1e5, 2e5, 4e5], f"{REPORTING}|\\w+ braces"),
    "schemes.walls.coefficient": ([5e4, 3e5], f"{REPORTING}|\\w+ walls"),
    "building.mass": ([6e4, 8e4], "(?!catalogue)"),
    "records.use": ([["a"], ["a", "b"]], f"{SHAKING}|analyse .*, b$"),
    "report.title": (["A", "B"], "page|publish"),
    "language": (["en", "zh"], "figures|page|publish"),
    "a.txt": ([1, 2, 3], f"catalogue|{SHAKING}|analyse .*, a$"),
}
"""The values that each key or file takes, and how the labels begin of the tasks that a change to it may touch."""


@pytest.mark.parametrize(("edits", "ways_a_step"), [pytest.param(2, 1, marks=long), pytest.param(30, 2, marks=slow)])
def test_a_walk_of_edits_equals_fresh_runs_and_recomputes_only_what_each_touches(tmp_path, edits, ways_a_step):
    """At each step one way in does the work, and another may follow. Half the edits are overrides, not in the file."""
    chance = random.Random(int(os.environ.get("DAMPFLOW_WALK_SEED", 22)))
    folder, project = tmp_path / "walk", Project(tmp_path / "walk", "results")
    start = changed(tiny_study(), {"schemes.walls": tiny_study()["schemes"]["braces"]})
    now = {key: values[0] for key, (values, _) in EDITS.items()}
    write_record(folder / "records" / "b.txt", seed=9)
    key, before = None, {}
    for step in range(edits + 1):
        write_record(folder / "records" / "a.txt", seed=now["a.txt"])
        keys = {name: value for name, value in now.items() if name != "a.txt"}
        fresh = compute(write_study(folder, changed(start, keys)), tmp_path / f"fresh{step}")[1]
        overrides = {}
        if key in keys and chance.random() < 0.5:
            write_study(folder, changed(start, keys | {key: EDITS[key][0][0]}))
            overrides = changed({}, {key: keys[key]})
        for way in chance.sample(WAYS, ways_a_step):
            enter(way, folder, keys=overrides)
            assert served(way, folder) == (fresh.folder / "tables" / "responses.csv").read_bytes(), (step, key, way)
        assert published_tables(fresh.folder).items() <= published_tables(folder / "results" / "tiny").items()
        after = {entry: stamp for entry, stamp in project.finished().items() if "/publish/" not in entry}
        assert before.items() <= after.items(), (step, key)
        labels = pd.read_csv(folder / "results" / "tiny" / "jobs.csv").set_index("entry")["job"]
        ran = [labels[entry] for entry in after.keys() - before.keys()]
        assert not key or [label for label in ran if not re.match(EDITS[key][1], label)] == [], (step, key)
        before = after
        key = chance.choice(list(EDITS))
        now[key] = chance.choice([value for value in EDITS[key][0] if value != now[key]])
