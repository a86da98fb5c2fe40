"""The one module that reads Snakemake's own objects, against the Snakemake that is installed."""

import json
from pathlib import Path

import pytest

from dampflow.fingerprint import PACKAGE
from tests.workflow.runs import snakemake

PROBE = """
import json
from dampflow.pipeline.run.invocation import Invocation

def probe(wildcards):
    asked = Invocation(workflow)
    names = [name for name, member in vars(Invocation).items() if isinstance(member, property)]
    Path("answers.json").write_text(json.dumps({name: getattr(asked, name) for name in names}, default=str))
    return []

rule all:
    input: probe
"""


@pytest.mark.parametrize(
    ("arguments", "true"),
    [
        ("--until all", "runs_jobs stops_early"),
        ("--dry-run", "dry_run"),
        pytest.param("--summary", "", marks=pytest.mark.long),
        pytest.param("--touch", "runs_jobs touches", marks=pytest.mark.long),
    ],
)
def test_it_tells_how_snakemake_was_started(tmp_path, arguments, true):
    (tmp_path / "Snakefile").write_text(PROBE)
    (tmp_path / "keys.yaml").write_text("a: 1")
    snakemake("--cores", "1", "--configfile", "keys.yaml", *arguments.split(), cwd=tmp_path)
    answers = json.loads((tmp_path / "answers.json").read_text())
    assert [Path(file).name for file in answers.pop("configfiles")] == ["keys.yaml"]
    assert {name for name, answer in answers.items() if answer} == {"imported", *true.split()}


def test_the_source_patches_nothing():
    assert [path.name for path in PACKAGE.rglob("*.py") if b"unittest" in path.read_bytes()] == []
