import fcntl
import shutil

import pytest

from tests.workflow.runs import AWKWARD, Project
from tests.workflow.studies import tiny_study, write_record, write_study
from tests.workflow.ways_in import enter


def once(common_folder, name, make):
    """A folder that `make` fills once for all of pytest's processes. Do not change it."""
    folder = common_folder / name
    with (common_folder / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (common_folder / f"{name}.done").exists():
            shutil.rmtree(folder, ignore_errors=True)
            make(folder)
            (common_folder / f"{name}.done").touch()
    return folder


@pytest.fixture(scope="session")
def base(common_folder):
    """One finished run on two cores."""

    def make(folder):
        # These jobs are too short to be given a second thread otherwise.
        Project.create(folder).run("--cores", "2", "--", "--set-threads", "optimise=2", "appraise=2", "size=2")

    return Project(once(common_folder, f"base {AWKWARD}", make))


@pytest.fixture
def tiny(common_folder, tmp_path):
    """A copy of a folder with the tiny study, which a workflow that imports ours has run."""

    def make(folder):
        write_record(folder / "records" / "a.txt", seed=1)
        write_study(folder, tiny_study())
        enter("module", folder)

    return shutil.copytree(once(common_folder, "tiny", make), tmp_path / "tiny")


@pytest.fixture
def project(base, tmp_path):
    """A copy of the finished run."""
    return base.copy(tmp_path / "project")
