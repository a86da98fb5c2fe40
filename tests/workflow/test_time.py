"""The time that `check` gives, and the time left. The expected times are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from dampflow import Record, analyse, kernel_cache
from dampflow.importing.command import import_study
from dampflow.pipeline.bundle import STUDIES
from dampflow.pipeline.cache.task import Effort, TaskList
from dampflow.pipeline.cache.worker import run_task
from dampflow.pipeline.plan import duration
from dampflow.pipeline.plan.duration import JOB_START_SECONDS, run_needs, side_by_side
from dampflow.pipeline.plan.effort import Workload
from dampflow.pipeline.plan.study_plan import Plan
from dampflow.pipeline.run.countdown import Countdown, Standing
from dampflow.study.load import load_study
from dampflow.terminal.estimate import show_estimate
from dampflow.terminal.speech import ENGLISH
from tests.generated import PROJECT
from tests.workflow.studies import changed, small_study, write_study


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(duration, "is_compiled", lambda module: True)


def jobs_taking(step, *seconds):
    """Independent jobs of one thread, with these wall times."""
    tasks = TaskList(object)
    for number, each in enumerate(seconds):
        tasks.add(step, effort=Effort(each - JOB_START_SECONDS), number=number)
    return {task: [task] for task in tasks.tasks.values()}


@pytest.mark.parametrize(("cores", "seconds", "megabytes"), [(1, 46, 400), (2, 36, 500), (3, 26, 700), (64, 26, 700)])
def test_jobs_wait_for_their_inputs_and_for_cores(cores, seconds, megabytes):
    """A job of 1 s feeds three of 10, 10 and 20 s, which feed one of 5 s."""
    tasks = TaskList(object)
    first = tasks.add("modes", effort=Effort(1, 100))
    middle = [
        tasks.add("design", effort=Effort(*needs), after=first, number=number)
        for number, needs in enumerate([(10, 200), (10, 200), (20, 300)])
    ]
    tasks.add("tables", effort=Effort(5, 400), after=middle)
    needs = side_by_side({task: task.effort.seconds for task in tasks.tasks.values()}, cores)
    assert (needs.seconds, needs.megabytes) == (seconds, megabytes)


def test_a_job_takes_as_many_cores_as_it_has_threads():
    tasks = TaskList(object)
    for number in range(3):
        tasks.add("size", effort=Effort(threads=2), number=number)
    seconds = dict.fromkeys(tasks.tasks.values(), 10.0)
    assert [side_by_side(seconds, cores).seconds for cores in (1, 3, 4, 6)] == [30, 30, 20, 10]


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
    jobs = jobs_taking("optimise", 20)
    standing = Standing(jobs, dict.fromkeys(jobs, 0.0), {}, complete=True)
    early, late, later = (Countdown(2).left(standing, now) for now in (5, 120, 240))
    assert (early.seconds, early.overdue) == (pytest.approx(15), False)
    assert late.overdue
    assert 100 <= late.seconds < 220 <= later.seconds


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("slowness", [0.5, 3])
def test_the_time_left_follows_the_machine_s_pace(slowness):
    """Half of twenty equal jobs have run on one core, so the rest take as long again."""
    jobs = jobs_taking("analyse", *[100] * 20)
    started = {job: 100 * slowness * number for number, job in enumerate(list(jobs)[:10])}
    ended = {job: start + 100 * slowness for job, start in started.items()}
    left = Countdown(1).left(Standing(jobs, started, ended, complete=True), 1000 * slowness)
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
    taken = [analyse(model, (), [record])[0].step for model in workload.models]
    assert taken[0] != pytest.approx(taken[1], rel=0.05)
    assert [workload.steps[type(model)] for model in workload.models] == pytest.approx(taken, rel=0.01)


def test_comparing_designs_is_timed_by_the_analysis_that_judges_them(tmp_path):
    """A `modal` search is quicker than a `coupled` one in a tower, but both optima are judged by `coupled`."""
    tower = {"kind": "shear", "storeys": 100, "height": 3.0, "mass": 1e6, "stiffness": 8e9}
    seconds = {}
    for analysis in ("modal", "coupled"):
        changes = {"building": tower, "schemes": None, "optimize": {"analysis": analysis, "total": 4e10}}
        plan = Plan(load_study(write_study(tmp_path, changed(small_study(), changes))), tmp_path / "results")
        for task in plan.prepare():
            run_task(plan.root / task.output, 1)
        plan.extend()
        seconds[analysis] = {task.entry.step: task.effort.seconds for task in plan.tasks}
    assert seconds["modal"]["optimise"] < seconds["coupled"]["optimise"]
    assert seconds["modal"]["appraise"] == seconds["coupled"]["appraise"]
