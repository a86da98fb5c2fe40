"""A new user's first study, on an install from a wheel or a git URL, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from dampflow.study.yaml_file import read_yaml
from tests.generated import PROJECT
from tests.workflow.studies import changed, write_record, write_study


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def first_study(command, folder, environment=None):
    call(*command, "init", folder, env=environment)
    for seed in range(4):
        write_record(folder / "records" / f"wave {seed}.txt", seed, duration=8.0)
    # These records are far stronger than the site's, so the limits are eased, and the verdict is unchecked.
    changes = {"records": {"sources": ["records"], "count": 3}, "levels.rare.max_drift": "1/25"}
    write_study(
        folder, changed(read_yaml(folder / "study.yaml"), changes | {"levels.frequent.min_added_damping": 0.04})
    )
    assert "6 storeys" in call(*command, "check", cwd=folder, env=environment)
    assert "checks hold" in call(*command, "run", cwd=folder, env=environment)
    assert "<img" in (folder / "results" / "my-building" / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, PROJECT)
    return next(folder.glob("*.whl"))


@pytest.mark.long
def test_the_wheel_holds_all_that_a_run_needs(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    first_study([sys.executable, "-m", "dampflow"], tmp_path / "study", environment)
    assert str(tmp_path / "site") in (tmp_path / "study" / "results" / "cache" / "snakemake.log").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.parametrize("python", ["python3.11", "python3.13"])
def test_a_fresh_environment(python, source, wheel, tmp_path):
    """It installs the newest versions of the dependencies, and from git the last commit."""
    if not shutil.which(python) or subprocess.run([python, "--version"], capture_output=True, check=False).returncode:
        pytest.skip(f"{python} is not on the PATH")
    call(python, "-m", "venv", tmp_path / "venv")
    call(tmp_path / "venv" / "bin" / "pip", "install", wheel if source == "wheel" else f"git+{PROJECT.as_uri()}")
    first_study([tmp_path / "venv" / "bin" / "dampflow"], tmp_path / "study")
