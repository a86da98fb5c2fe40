"""Turns a failed run into one message: the cause, the fix and the log's path."""

from pathlib import Path

from dampflow.errors import InputError, RunError, cause_of
from dampflow.pipeline.cache.entries import FAILURE, LOG, is_done, read_json
from dampflow.pipeline.cache.task import Task
from dampflow.system import try_writing

PROBE_BYTES = 1_000_000
"""A folder that cannot take this much counts as full."""
SLURM_STATES = {
    "TIMEOUT": "it ran out of time on every attempt. Run again to go on from here, or raise its runtime",
    "OUT_OF_MEMORY": "it ran out of memory on every attempt. Raise its mem_mb with `-- --set-resources`",
    "CANCELLED": "it was cancelled in Slurm. Run again to go on from here",
    "NODE_FAIL": "its node failed. Run again to go on from here",
}
KILLED = "it was killed, perhaps for its memory or run time. Run again to go on from here"
SCHEME_STEPS = ("toggle_geometry", "design", "size")


def job_failure(root: Path, job: Task, executor_message: str = "", *, in_scratch: bool = False) -> Exception:
    """The executor's message gives the reason when the job itself could not. A scratch folder keeps no log."""
    folder = root / job.entry.path
    left = read_json(folder / FAILURE)
    label = next((task for task in job.members if not is_done(root, task.entry.path)), job).label
    if left.get("bad_input"):
        step, _, scheme = label.partition(" ")
        return InputError(f"schemes.{scheme}: " * (step in SCHEME_STEPS) + left["cause"])
    if "sbatch failed" in executor_message:
        return RunError(f"Slurm refused a job: {executor_message.strip()}")
    ended = next((reason for state, reason in SLURM_STATES.items() if state in executor_message), KILLED)
    log = "To get its log, use `dampflow run`" if in_scratch else f"Log: {folder / LOG}"
    return RunError(f"the job `{label}` failed: {left.get('cause') or _disk_trouble(folder) or ended}\n{log}")


def workflow_failure(root: Path, failed: dict[Task, str], errors: list[str], log: Path) -> Exception:
    """`failed` holds each failed job with its executor's last message, and `errors` Snakemake's own."""
    if failed:
        job = max(failed, key=lambda each: (root / each.entry.path / FAILURE).exists())
        return job_failure(root, job, failed[job])
    return RunError(_disk_trouble(root / "cache") or "\n".join(["Snakemake stopped:", *errors[-3:], f"Log: {log}"]))


def _disk_trouble(folder: Path) -> str:
    """Why `folder` cannot be written, if it cannot. A process that met this may have been unable to log it."""
    try:
        try_writing(folder, PROBE_BYTES)
    except OSError as error:
        return cause_of(OSError(error.errno, error.strerror, str(folder)))
    return ""
