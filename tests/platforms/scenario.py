"""A small study through what differs between platforms: `python tests/platforms/scenario.py FOLDER`.

It needs only an installed dampflow, so any platform's Python can run it. The folder's name has spaces and Chinese
in it, and the commands write to a GBK console.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

NAME = "小楼 A"
STUDY = """
name: 小楼 A
language: zh
building: {kind: shear, storeys: 3, height: 3.6, mass: 6e4, stiffness: [3.2e7, 2.8e7, 2.0e7], bays: [6.0, 6.0],
           yield_shear: [6e5, 5e5, 3.5e5], hardening: 0.05, damping_ratio: 0.03}
site: {code: gb50011, pga_g: 0.2, site_class: II, group: 2}
levels: {frequent: {max_drift: 1/250, min_added_damping: 0.1}, rare: {max_drift: 1/50}}
records: {use: [RSN767_G03000, RSN725_B-POE360], pool: 0}
optimize: {total: 1.5e6, max_per_storey: 8e5, holdout: 0}
schemes:
  支撑: {layout: diagonal, coefficient: [1.1e6, 9e5, 5e5], brace_stiffness: rigid, property_bounds: none}
  toggle: {layout: concave_toggle, reach: 5.0, exponent: 0.5, coefficient: optimized,
           brace_stiffness: 5e7, link_rigidity: 2e9, property_bounds: none}
report: {dpi: 60}
"""
PATIENCE = 1200
STOP_PATIENCE = 60
WINDOWS = sys.platform == "win32"
OWN_CONSOLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {"start_new_session": True}
PRESS_IN_CONSOLE = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""
HANGING_JOBS = """
import os, signal, sys, time
if "dampflow.pipeline.cache.worker" in sys.orig_argv:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    open(os.path.join(os.path.dirname(__file__), f"{os.getpid()}.pid"), "w").close()
    time.sleep(600)
"""
"""A `sitecustomize.py` that makes every job hang, deaf to Ctrl-C, and name itself in a file."""


def press_ctrl_c(process):
    """As the keys do, it reaches every process of the console."""
    if WINDOWS:
        subprocess.run([sys.executable, "-c", PRESS_IN_CONSOLE, str(process.pid)], check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


def stop_whole(process, stop):
    """What the command said. It and its jobs must end in time; one that started late would keep the output open."""
    jobs = psutil.Process(process.pid).children(recursive=True)
    stop(process)
    deadline = time.monotonic() + STOP_PATIENCE
    said = process.communicate(timeout=STOP_PATIENCE)[0]
    assert not psutil.wait_procs(jobs, timeout=max(0, deadline - time.monotonic()))[1]
    return said


def checked(process, said, status):
    assert process.returncode == status, said
    assert "Traceback" not in said, said
    assert not re.search(r"\\u[0-9a-f]{4}", said), said
    return said


def published(folder):
    return Path(folder, "我的 项目", "results", NAME)


class Scenario:
    def __init__(self, folder):
        self.published = published(folder)
        self.project = self.published.parents[1]
        self.cache = self.project / "results" / "cache"
        self.project.mkdir(parents=True)
        (self.project / "study.yaml").write_text(STUDY, encoding="utf-8")

    def start(self, *arguments, env=None, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "dampflow", *arguments],
            cwd=self.project,
            env=os.environ | {"PYTHONIOENCODING": "gbk"} | (env or {}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="gbk",
            **options,
        )

    def finish(self, process, status=0):
        said = process.communicate(timeout=PATIENCE)[0]
        if process.returncode != status:  # the folder is gone by the time that anyone reads of the failure
            for log in [*self.cache.parent.glob(".jobs/*/logs/*.log"), *self.cache.glob("snakemake.log")]:
                print(ascii(log.name), ascii(log.read_bytes()[-3000:]), flush=True)
        return checked(process, said, status)

    def run(self, *arguments, status=0):
        return self.finish(self.start(*arguments), status)

    def tables(self):
        return {path.name: path.read_bytes() for path in (self.published / "tables").glob("*.csv")}

    def results(self):
        return {path: path.stat().st_mtime_ns for path in self.cache.glob("*/*/manifest.json")}

    def forget(self, *steps):
        for step in steps:
            with suppress(FileNotFoundError):
                shutil.rmtree(self.cache / step)

    def first_run(self):
        assert NAME in self.run("check")
        assert NAME in self.run("run")
        assert "支撑" in (self.published / "report.html").read_text(encoding="utf-8")

    def rerun_with_nothing_to_do(self):
        before = self.results()
        self.run("run")
        assert self.results() == before

    def two_runs_at_once(self):
        before = self.tables()
        self.forget("optimise", "design", "publish")
        rivals = [self.start("run"), self.start("run")]
        waited = [str(self.cache.parent) in self.finish(each).splitlines()[0] for each in rivals]
        assert sorted(waited) == [False, True]
        assert self.tables() == before

    def in_the_midst_of_a_run(self, sign="results/cache/analyse/*/manifest.json", **options):
        """A run that has come as far as to make a file that matches `sign`."""
        self.forget("analyse", "assess", "tables", "publish")
        process = self.start("run", **options)
        while not list(self.project.glob(sign)):
            assert process.poll() is None, process.communicate()[0]
            time.sleep(0.05)
        return process

    def with_jobs_that_hang(self, **options):
        hook = Path(tempfile.mkdtemp(dir=self.project))
        (hook / "sitecustomize.py").write_text(HANGING_JOBS)
        path = os.pathsep.join(filter(None, [str(hook), os.environ.get("PYTHONPATH")]))
        return self.in_the_midst_of_a_run(f"{hook.name}/*.pid", env={"PYTHONPATH": path}, **options)

    def interrupt(self, process):
        assert "中断" in checked(process, stop_whole(process, press_ctrl_c), status=1)
        assert not list(self.cache.glob("publish/*/manifest.json"))

    def ctrl_c(self):
        """The recovery from a kill shows that the run can go on."""
        self.interrupt(self.in_the_midst_of_a_run(**OWN_CONSOLE))

    def ctrl_c_with_jobs_that_hang(self):
        self.interrupt(self.with_jobs_that_hang(**OWN_CONSOLE))

    def jobs_end_with_a_killed_command(self):
        """On Windows. Elsewhere they finish their work, and the next run waits for them."""
        stop_whole(self.with_jobs_that_hang(), subprocess.Popen.kill)

    def recovery_from_a_kill(self):
        before = self.tables()
        process = self.in_the_midst_of_a_run()
        driver = psutil.Process(process.pid)
        for each in [driver, *driver.children(recursive=True)]:
            with suppress(psutil.Error):
                each.kill()
        process.communicate(timeout=STOP_PATIENCE)
        assert not list(self.cache.glob("publish/*/manifest.json"))
        self.run("run")
        assert self.tables() == before

    def a_result_that_is_held_open(self):
        before = self.tables()
        self.forget("publish")
        with (self.published / "tables.xlsx").open("rb"):
            if WINDOWS:
                said = self.run("run", status=1)
                assert "tables.xlsx" in said and "Excel" in said, said
                assert self.tables() == before
        self.run("run")
        assert self.tables() == before

    def the_other_commands(self):
        self.run("--version")
        self.run("export", "--scheme", "toggle", "-o", "模型 1.py")
        assert "openseespy" in (self.project / "模型 1.py").read_text(encoding="utf-8")
        self.run("run", "--", "--dry-run", "--forcerun", "analyse")
        self.run("toggle", "--kind", "convex", "--rise", "1.8", "--reach", "7.2", "--sway-limit", "0.03")
        self.run("init", "新 项目")
        self.run("clean")
        self.rerun_with_nothing_to_do()


def main(folder, *options):
    scenario = Scenario(Path(folder).resolve())
    steps = [
        scenario.first_run,
        scenario.rerun_with_nothing_to_do,
        scenario.two_runs_at_once,
        scenario.ctrl_c,
        scenario.ctrl_c_with_jobs_that_hang,
        *([scenario.jobs_end_with_a_killed_command] if WINDOWS else []),
        scenario.recovery_from_a_kill,
        scenario.a_result_that_is_held_open,
        scenario.the_other_commands,
    ]
    for step in steps[:1] if "--first-run-only" in options else steps:
        started = time.monotonic()
        step()
        print(f"{sys.platform}: {step.__name__.replace('_', ' ')}, {time.monotonic() - started:.0f} s", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
