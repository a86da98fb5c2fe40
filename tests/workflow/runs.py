"""A study on its own record files, and ways to start, watch and disturb a real run of it."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

from dampflow.pipeline.cache.entries import MANIFEST, is_done
from dampflow.pipeline.cache.step_names import STEPS
from tests.workflow.studies import published_tables, small_study, write_study

AWKWARD = 'it\'s {a} "b" v1.2 阻尼器'
RECORDS, RESULTS = f"records {AWKWARD}", f"results {AWKWARD}"
DRAWN = ("figures", "page")
"""The steps that are slowest, and that no table depends on."""
PATIENCE = 600
# Root writes anywhere, unless it gives that up.
UNPRIVILEGED = ("setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-all") if os.geteuid() == 0 else ()


def write_records(folder):
    """Four bursts of filtered noise, 12 s each, in g."""
    folder.mkdir(parents=True)
    times = np.arange(600) * 0.02
    for seed in range(4):
        noise = np.convolve(np.random.default_rng(seed).normal(size=600), np.hanning(7), "same")
        burst = np.gradient(noise * np.sin(np.pi * times / 12) ** 2)
        np.savetxt(folder / f"wave{seed}.txt", 0.3 * burst / np.abs(burst).max(), fmt="%.6f")


def study_on_files(name=AWKWARD):
    sources = [{"path": RECORDS, "dt": 0.02, "unit": "g"}]
    return small_study() | {"name": name, "records": {"sources": sources, "use": ["wave0", "wave1"]}}


@dataclass
class Project:
    """A folder that holds a study, its records and its results."""

    folder: Path
    results_name: str = RESULTS

    @classmethod
    def create(cls, folder, results_name=RESULTS):
        write_records(folder / RECORDS)
        write_study(folder, study_on_files())
        return cls(folder, results_name)

    def copy(self, folder):
        return Project(Path(shutil.copytree(self.folder, folder)), self.results_name)

    @property
    def study(self):
        return self.folder / "study.yaml"

    @property
    def results(self):
        return self.folder / self.results_name

    @property
    def published(self):
        return self.results / AWKWARD

    def tables(self):
        return published_tables(self.published)

    def entries(self, step):
        return sorted((self.results / "cache" / step).glob("*"))

    def forget(self, *steps):
        """Remove these steps' entries. By default, all that the tables come from, and the published files."""
        for step in steps or {*STEPS, "file", "motion"} - {*DRAWN}:
            shutil.rmtree(self.results / "cache" / step, ignore_errors=True)
        if not steps:
            shutil.rmtree(self.published)

    def finished(self):
        """Each finished task's entry, with a stamp that changes if it runs again."""
        found = {}
        for manifest in self.results.glob(f"cache/*/*/{MANIFEST}"):
            entry = manifest.parent.relative_to(self.results).as_posix()
            if is_done(self.results, entry):
                found[entry] = stamp(manifest)
        return found

    def start(self, *arguments, study=None, env=None, prefix=()):
        """Start `dampflow run` in a process group of its own."""
        command = [sys.executable, "-m", "dampflow", "run", study or self.study, "--results", self.results]
        return subprocess.Popen(
            [*prefix, *command, *arguments],
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell job ignores it
        )

    def run(self, *arguments, status=0, **options):
        return finish(self.start(*arguments, **options), status)


def finish(process, status=0):
    """Wait for a run, check its exit status and that it shows no traceback, and return all that it printed."""
    try:
        output = "".join(process.communicate(timeout=PATIENCE))
    except BaseException:
        kill_group(process)
        raise
    assert process.returncode == status, output
    assert "Traceback" not in output, output
    return output


def snakemake(*arguments, cwd, status=0):
    command = [sys.executable, "-m", "snakemake", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=PATIENCE, check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def stamp(path):
    return path.stat().st_ino, path.stat().st_mtime_ns


def task_of(entry):
    return json.loads((entry / "task.json").read_text())


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


def group_of(process):
    """The live processes in a run's group."""
    members = []
    for each in psutil.process_iter():
        with suppress(psutil.Error, ProcessLookupError):
            if os.getpgid(each.pid) == process.pid and each.status() != psutil.STATUS_ZOMBIE:
                members.append(each)
    return members


def kill_group(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    wait_for(lambda: not group_of(process))


def tripwire(folder, pattern, action):
    """An environment in which any Python runs `action` as it is about to put a file that matches in place."""
    folder.mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(
        "import os, re, signal, sys, time\n"
        "def watch(event, arguments):\n"
        f"    if event == 'os.rename' and re.search({pattern!r}, path := str(arguments[1])):\n"
        f"        {action}\n"
        "sys.addaudithook(watch)\n"
    )
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))}


@contextmanager
def read_only(folder):
    """Holds for runs that start with the prefix UNPRIVILEGED."""
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)
