"""The records of a job share a pack, and each still has its own entry in the cache."""

import json

from dampflow.pipeline.cache.entries import TASK
from dampflow.pipeline.cache.job import Job


def test_only_later_tasks_that_differ_in_nothing_else_share_a_pack(tmp_path):
    own = {"step": "analyse", "code": {}, "arguments": {"motion": 1, "factor": 1.0}}
    tasks = {
        "own": own,
        "alike": own | {"arguments": {"motion": 2, "factor": 1.0}},
        "bound": own | {"arguments": {"motion": 3, "factor": 0.85}},
        "opensees": own | {"step": "opensees"},
    }
    for name, task in tasks.items():
        (tmp_path / "cache" / "analyse" / name).mkdir(parents=True)
        (tmp_path / "cache" / "analyse" / name / TASK).write_text(json.dumps(task), encoding="utf-8")
    job = Job(tmp_path, tmp_path / "cache/analyse/own", later=[f"cache/analyse/{name}" for name in list(tasks)[1:]])
    assert job.alike("motion") == {tmp_path / "cache/analyse/alike": 2}
