"""Crashes, full disks, damaged caches and rival runs, each on the real command."""

import errno
import fcntl
import os
import random
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from dampflow.errors import RunError
from dampflow.fingerprint import code_digest
from dampflow.kernel_cache import cache_root
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import is_done
from dampflow.pipeline.cache.lock import lock
from dampflow.pipeline.run.clean import clean
from dampflow.pipeline.tables.results import Results
from tests.workflow.kills import kill_and_finish
from tests.workflow.runs import (
    UNPRIVILEGED,
    finish,
    group_of,
    kill_group,
    read_only,
    stamp,
    study_on_files,
    task_of,
    tripwire,
    wait_for,
)
from tests.workflow.studies import compute, published_tables, tiny_study, write_record, write_study
from tests.workflow.ways_in import enter

slow = pytest.mark.slow
KILL_ALL = "os.killpg(0, signal.SIGKILL)"


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def start_and_stall(project, tmp_path, table, *arguments):
    """Start a run whose job waits, as it is about to write `table`, until the returned file is removed."""
    flag = tmp_path / "stalled"
    action = f"open({str(flag)!r}, 'w').close()\n        while os.path.exists({str(flag)!r}): time.sleep(0.1)"
    process = project.start(*arguments, env=tripwire(tmp_path / "wire", table, action))
    wait_for(lambda: flag.exists() or process.poll() is not None)
    assert flag.exists(), process.communicate()
    return process, flag


@pytest.mark.parametrize(
    ("seed", "victims"),
    [(1, ("group", "group", "driver")), pytest.param(2, ("jobs", "jobs", "group"), marks=slow)],
)
@pytest.mark.long
def test_the_same_command_finishes_after_kills(base, project, seed, victims):
    project.forget()
    kills = list(kill_and_finish(project, base, victims, random.Random(seed)))
    assert kills[0][0], "the first kill came after the run had ended"


@pytest.mark.parametrize(
    ("step", "moment", "said"),
    [
        ("optimise", r"resume/.*/3\.parquet$", "at iteration 2"),
        pytest.param("size", r"size/\w+/sizing_rounds\.parquet$", "a round was resumed", marks=slow),
    ],
)
@pytest.mark.long
def test_a_killed_loop_resumes_to_the_same_result(base, project, tmp_path, step, moment, said):
    project.forget(step)
    finish(project.start(env=tripwire(tmp_path / "wire", moment, KILL_ALL)), -signal.SIGKILL)
    (entry,), (undisturbed,) = project.entries(step), base.entries(step)
    assert list((entry / "resume").rglob("*.parquet"))

    project.run()
    assert said in (entry / "job.log").read_text()
    assert {path.name for path in entry.iterdir()} == {path.name for path in undisturbed.iterdir()}
    for table in undisturbed.glob("*.parquet"):
        assert (entry / table.name).read_bytes() == table.read_bytes()


@slow
def test_a_sizing_loop_killed_between_rounds_keeps_the_earlier_ones(base, project, tmp_path):
    project.forget("size")
    second = f"any(name.endswith('.parquet') for name in os.listdir(os.path.dirname(path))) and {KILL_ALL}"
    finish(project.start(env=tripwire(tmp_path / "wire", r"/resume/", second)), -signal.SIGKILL)
    project.run()
    (entry,), (undisturbed,) = project.entries("size"), base.entries("size")
    assert (entry / "job.log").read_text().count("a round was resumed") == 1
    for table in undisturbed.glob("*.parquet"):
        assert (entry / table.name).read_bytes() == table.read_bytes()


@pytest.mark.long
def test_a_kill_while_publishing_leaves_no_old_report_and_is_mended(base, project, tmp_path):
    project.forget("publish")
    finish(project.start(env=tripwire(tmp_path / "wire", r"器/tables/modes\.csv$", KILL_ALL)), -signal.SIGKILL)
    assert (project.published / "UNFINISHED.txt").exists()
    assert not (project.published / "report.html").exists()
    with pytest.raises(RunError, match="being replaced"):
        Results(project.published).table("schedule")
    project.run()
    assert files_in(project.published) == files_in(base.published)


@slow
def test_a_job_that_outlives_its_run_is_waited_for_and_not_repeated(project, tmp_path):
    project.forget("design")
    process, flag = start_and_stall(project, tmp_path, r"design/\w+/manifest\.json$")
    try:
        process.kill()
        process.wait()
        again = project.start(env=tripwire(tmp_path / "second", r"design/\w+/manifest\.json$", "os._exit(9)"))
        wait_for(lambda: any("dampflow.pipeline.cache.worker" in each.cmdline() for each in group_of(again)))
        flag.unlink()
        finish(again)
    finally:
        kill_group(process)


@pytest.mark.parametrize(
    ("send", "number"),
    [
        (os.killpg, signal.SIGINT),
        pytest.param(os.kill, signal.SIGINT, marks=slow),
        pytest.param(os.kill, signal.SIGTERM, marks=slow),
    ],
)
def test_an_interrupt_ends_every_process(project, tmp_path, send, number):
    project.forget("design")
    before = project.finished()
    process, _ = start_and_stall(project, tmp_path, r"design/\w+/manifest\.json$")
    try:
        send(process.pid, number)
        assert "interrupted" in finish(process, 1)
        assert not group_of(process)
    finally:
        kill_group(process)
    assert project.finished() == before


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        pytest.param("os.kill(os.getpid(), signal.SIGKILL)", "it was killed", marks=slow),
    ],
)
def test_a_failed_job_shows_its_cause_and_log(project, tmp_path, action, cause):
    lost = project.entries("analyse")[3]
    shutil.rmtree(lost)
    output = project.run(env=tripwire(tmp_path / "wire", r"peaks\.parquet$", action), status=1)
    assert cause in output
    assert "the job `analyse " in output
    assert lost.name in Path(output.partition("Log: ")[2].strip()).read_text(encoding="utf-8")


@pytest.mark.parametrize("share", [0.5, pytest.param(0, marks=slow)], ids=["truncated", "empty"])
@pytest.mark.long
def test_damaged_cache_files_are_made_again(base, project, tmp_path, share):
    kernels, cache = tmp_path / "kernels", project.results / "cache"
    for folder in cache_root().glob("dampflow.*"):
        module, digest = folder.name.split("-")
        if digest == code_digest(module):
            shutil.copytree(folder, kernels / folder.name)
    histories = project.entries("analyse")
    used = task_of(histories[0])["arguments"]["motion"]["digest"]
    files = {
        "main table": histories[0] / "peaks.parquet",
        "side table": project.entries("optimise")[0] / "iterations.parquet",
        "manifest": histories[1] / "manifest.json",
        "task": histories[2] / "task.json",
        "motion": cache / "motion" / f"{used}.parquet",
        "memo": project.entries("file")[0],
        "register": project.entries("studies")[0],
        "published table": project.published / "tables" / "responses.csv",
    }
    spectra = list(kernels.glob("dampflow.records.spectra-*/_sweep-*"))
    whole, before = {name: path.read_bytes() for name, path in files.items()}, project.finished()
    for path in (*files.values(), *spectra):
        os.truncate(path, int(path.stat().st_size * share))
    broken = {path: stamp(path) for path in spectra}

    project.run(env={"DAMPFLOW_KERNELS": str(kernels)})
    assert is_done(project.results, histories[1].relative_to(project.results).as_posix())
    del files["manifest"]  # it holds the job's time
    assert [name for name, path in files.items() if path.read_bytes() != whole[name]] == []
    assert any(stamp(path) != known for path, known in broken.items())
    assert project.tables() == base.tables()
    again = sorted(entry.split("/")[1] for entry, known in project.finished().items() if known != before[entry])
    assert again == ["analyse", "analyse", "catalogue", "optimise", "publish"]


@slow
@pytest.mark.parametrize("pattern", ["motion/*", "file/*", "../.jobs/*/*/*.json", "*/*/task.json"])
def test_one_kind_of_damage_alone_does_not_fail_the_next_job(base, project, pattern):
    damaged = list((project.results / "cache").glob(pattern))
    for path in damaged:
        os.truncate(path, 10)
    project.forget("tables", "publish")
    shutil.rmtree(project.entries("analyse")[0])
    project.run()
    assert damaged and all(path.stat().st_size > 10 for path in damaged)
    assert project.tables() == base.tables()


def test_no_flipped_bit_in_a_table_that_is_cached_on_its_own_goes_unseen(tmp_path):
    whole = parquet.to_bytes([{"status": "ok", "pga": 2.5}])
    (memo := tmp_path / "memo.parquet").write_bytes(whole)
    assert parquet.read_if_whole(memo) == [{"status": "ok", "pga": 2.5}]
    for place in range(len(whole)):
        memo.write_bytes(flipped(whole, place))
        assert parquet.read_if_whole(memo) is None, place


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


@pytest.mark.long
def test_a_flipped_bit_in_a_name_in_the_cache_is_mended(tiny):
    before = published_tables(tiny / "results" / "tiny")
    for pattern, name in (("file/*", b"status"), ("studies/*", b"name"), ("design/*/manifest.json", b"files")):
        (path,) = (tiny / "results" / "cache").glob(pattern)
        path.write_bytes(path.read_bytes().replace(name, flipped(name, 0)))
    clean(tiny / "results", [tiny / "study.yaml"])
    assert set(compute(tiny / "study.yaml", tiny / "results")[0]) == {"catalogue files", "design braces"}
    enter("command", tiny)
    assert published_tables(tiny / "results" / "tiny") == before
    assert clean(tiny / "results").studies == ["tiny"]


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, 524])
def test_a_file_system_without_locks_works_with_a_warning(tmp_path, monkeypatch, caplog, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    write_record(tmp_path / "records" / "a.txt", seed=1)
    study = write_study(tmp_path, tiny_study() | {"schemes": {}})
    with lock(tmp_path / "results"):
        assert "responses" in compute(study, tmp_path / "results")[1].names
    assert "Run one study at a time" in caplog.text


@contextmanager
def nearly_full(project, kilobytes):
    """Yields a command prefix under which the results' disk has this much room, and where to see the results."""
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True, check=False).returncode:
        yield ("prlimit", f"--fsize={min(kilobytes, 4) * 1000}"), project.results
        return
    script = """
        cd "$1" && mount -t tmpfs -o size=64m tmpfs "$1" && cp -a . "$1" &&
        fallocate -l $(($(df -k --output=avail "$1" | tail -1) - $2))KiB "$1/filler" && echo ready && cat
    """
    command = ["unshare", "--mount", "bash", "-c", script, "-", project.results, str(kilobytes)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "ready\n"
        yield ("nsenter", "--mount", "--target", str(holder.pid)), Path(f"/proc/{holder.pid}/root{project.results}")


@pytest.mark.parametrize(
    ("step", "kilobytes"),
    [("publish", 100), *(pytest.param("analyse", room, marks=slow) for room in (0, 8, 60, 120, 200))],
)
@pytest.mark.long
def test_a_full_disk_is_named_and_leaves_the_results_whole(base, project, step, kilobytes):
    project.forget(step, "publish")
    with nearly_full(project, kilobytes) as (prefix, results):
        assert "is full" in project.run(prefix=prefix, status=1)
        assert files_in(results / project.published.name) == files_in(base.published)
        (results / "filler").unlink(missing_ok=True)
        project.run(prefix=prefix if prefix[0] == "nsenter" else ())
        assert published_tables(results / project.published.name) == base.tables()


@pytest.mark.parametrize("part", ["tables", "all", pytest.param(".snakemake", marks=slow)])
def test_an_unwritable_folder_is_named_and_leaves_the_results_whole(base, project, part):
    folder = {"tables": project.published / "tables", "all": project.results}.get(part, project.results / part)
    project.forget("publish")
    with read_only(folder):
        output = project.run(prefix=UNPRIVILEGED, status=1)
    assert "Permission denied" in output
    assert str(folder) in output
    assert files_in(project.published) == files_in(base.published)


@pytest.mark.long
def test_a_second_run_waits_for_the_first(base, project, tmp_path):
    project.forget("design", "publish")
    first, flag = start_and_stall(project, tmp_path, r"design/\w+/manifest\.json$")
    second = project.start()
    try:
        assert "Another run is using" in second.stderr.readline()
    finally:
        flag.unlink()
    assert "Computed" in finish(first)
    assert "Nothing to be done" in finish(second)
    assert project.tables() == base.tables()


@pytest.mark.long
def test_a_study_edited_while_its_run_waits_is_the_one_that_is_judged(project):
    failing = study_on_files()
    failing["schemes"] = {"given": failing["schemes"]["given"] | {"coefficient": 1e4}}
    with lock(project.results):
        waiting = project.start("--strict", "--", "--keep-going")
        assert "Another run is using" in waiting.stderr.readline()
        write_study(project.folder, failing)
    assert "FAILED" in finish(waiting, 3)


@slow
def test_two_studies_at_once_share_a_results_folder(base, project):
    project.forget()
    other = study_on_files("other")
    other["schemes"] = {"given": other["schemes"]["given"] | {"coefficient": 4e5}}
    rival = write_study(project.folder / "rival", other).rename(project.folder / "other.yaml")
    for process in [project.start(), project.start(study=rival)]:
        finish(process)
    assert project.tables() == base.tables()

    together = published_tables(project.results / "other")
    assert together["responses.csv"] != base.tables()["responses.csv"]
    project.forget()
    shutil.rmtree(project.results / "other")
    project.run(study=rival)
    assert published_tables(project.results / "other") == together
