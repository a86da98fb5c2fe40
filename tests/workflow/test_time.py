"""The time that `check` gives, and the time left. The expected times are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from dampflow import Record, analyse, kernel_cache
from dampflow.importing.command import import_study
from dampflow.pipeline.bundle import STUDIES
from dampflow.pipeline.cache.receipts import Order
from dampflow.pipeline.cache.task import Batch, Effort, TaskList
from dampflow.pipeline.plan import duration
from dampflow.pipeline.plan.duration import (
    COMMAND_MEGABYTES,
    JOB_START_SECONDS,
    RUN_START_SECONDS,
    Standing,
    run_needs,
    time_left,
)
from dampflow.pipeline.plan.effort import Workload
from dampflow.study.load import load_study
from dampflow.terminal.estimate import show_estimate
from dampflow.terminal.speech import ENGLISH
from tests.generated import PROJECT


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(duration, "is_compiled", lambda module: True)


def jobs_taking(step, *seconds, megabytes=100, threads=1):
    """Independent jobs, with these wall times on one thread."""
    tasks = TaskList(object)
    for number, each in enumerate(seconds):
        tasks.add(step, effort=Effort(each - JOB_START_SECONDS, megabytes, threads), number=number)
    return [Batch((task,)) for task in tasks.tasks.values()]


def orders_taking(step, *seconds):
    return [Order(job, "", (), job.tasks, due=True) for job in jobs_taking(step, *seconds)]


@pytest.mark.parametrize(("cores", "seconds", "megabytes"), [(1, 60, 300), (2, 30, 400), (3, 20, 500), (64, 20, 700)])
def test_work_is_shared_among_the_cores_but_no_run_is_shorter_than_its_longest_job(cores, seconds, megabytes):
    needs = run_needs([*jobs_taking("design", 10, 10, 10, 10), *jobs_taking("tables", 20, megabytes=300)], cores)
    assert (needs.seconds - RUN_START_SECONDS, needs.megabytes - COMMAND_MEGABYTES) == (seconds, megabytes)


def test_a_job_takes_as_many_cores_as_it_has_threads():
    """Of 100 s of work, 85 s are shared, so two threads take 57.5 s and the start."""
    jobs = jobs_taking("figures", *[100 + JOB_START_SECONDS] * 3, threads=2)
    seconds = [run_needs(jobs, cores).seconds - RUN_START_SECONDS for cores in (1, 2, 6, 12)]
    assert seconds == pytest.approx([301.5, 174, 58, 58])


def test_only_the_solvers_that_a_run_needs_and_lacks_are_compiled(monkeypatch, tmp_path):
    monkeypatch.setattr(kernel_cache, "cache_root", lambda: tmp_path)
    histories = jobs_taking("analyse", 10)
    figures = jobs_taking("figures", 10)
    assert run_needs(histories, 1).seconds > run_needs(figures, 1).seconds + 5
    kernel_cache.folder_of("dampflow.dynamics.nonlinear.newmark").mkdir()
    assert run_needs(histories, 1).seconds == run_needs(figures, 1).seconds


def test_each_solver_s_module_has_kernels():
    for solver in duration.SOLVERS:
        assert "@kernel" in (PROJECT / "src" / f"{solver.module.replace('.', '/')}.py").read_text(encoding="utf-8")


@pytest.mark.usefixtures("compiled")
def test_the_time_left_grows_while_a_search_overruns():
    jobs = orders_taking("optimise", 20)
    standing = Standing(jobs, dict.fromkeys(jobs, 0.0), {}, complete=True)
    early, late, later = (time_left(standing, 2, now) for now in (5, 120, 240))
    assert (early.seconds, early.overdue) == (pytest.approx(15), False)
    assert late.overdue
    assert 100 <= late.seconds < 220 <= later.seconds


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("slowness", [0.5, 3])
def test_the_time_left_follows_the_machine_s_pace(slowness):
    """Half of twenty equal jobs have run on one core, so the rest take as long again."""
    jobs = orders_taking("analyse", *[100] * 20)
    started = {job: 100 * slowness * number for number, job in enumerate(list(jobs)[:10])}
    ended = {job: start + 100 * slowness for job, start in started.items()}
    left = time_left(Standing(jobs, started, ended, complete=True), 1, 1000 * slowness)
    assert left.seconds == pytest.approx(1000 * slowness, rel=0.01)


@pytest.mark.usefixtures("compiled")
def test_a_study_of_hours_is_called_so_and_given_the_cuts_that_apply(capsys):
    study = load_study(PROJECT / "config" / "studies" / "frame15.yaml")
    show_estimate(study, jobs_taking("pool_response", *[3600] * 32), 2, ENGLISH)
    said = capsys.readouterr().out
    for part in ("16.0 h on 2 cores", "HOURS", "records.pool", "plasticity: hinge", "16 cores would take about 2.0 h"):
        assert part in said
    assert "engine: native" not in said
    show_estimate(study, jobs_taking("pool_response", 30), 2, ENGLISH)
    said = capsys.readouterr().out
    assert "HOURS" not in said
    assert "shorten" not in said


def test_each_level_of_an_imported_building_is_timed_at_the_step_that_the_engine_takes(tmp_path):
    import_study(STUDIES / "printout", tmp_path, None, None, "en")
    modes = pd.read_csv(tmp_path / "modes.csv")
    modes.loc[modes["Mode"] > 3, "Period (s)"] /= 2
    modes.to_csv(tmp_path / "modes.csv", index=False)
    record = Record("short", 1.0, np.array([0.0, 0.1]))
    workload = Workload.of(load_study(tmp_path / "study.yaml"), [(record.dt, 2)])
    taken = [analyse(model, (), [record], method="implicit")[0].step for model in workload.models]
    assert taken[0] != pytest.approx(taken[1], rel=0.05)
    assert [workload.steps[type(model)] for model in workload.models] == pytest.approx(taken, rel=0.01)
