"""Turns a failed run into one message: the cause, the fix and the log's path."""

from pathlib import Path

from dampflow.errors import InputError, RunError, cause_of
from dampflow.pipeline.cache.entries import FAILURE, LOG, is_done, read_json
from dampflow.pipeline.cache.task import Batch
from dampflow.system import try_writing

SNAKEMAKE_LOG = "cache/snakemake.log"
PROBE_BYTES = 1_000_000
"""A folder that cannot take this much counts as full."""
SLURM_STATES = {
    "TIMEOUT": "it ran out of time on every attempt. Run again to go on from here, or raise its runtime",
    "OUT_OF_MEMORY": "it ran out of memory on every attempt. Raise its mem_mb with `-- --set-resources`",
    "CANCELLED": "it was cancelled in Slurm. Run again to go on from here",
    "NODE_FAIL": "its node failed. Run again to go on from here",
}
REFUSALS = ("sbatch failed", "submission failed")
KILLED = "it was killed, perhaps for its memory or run time. Run again to go on from here"
SCHEME_STEPS = ("toggle_geometry", "design", "size")


def is_final(executor_message: str) -> bool:
    """Whether the job must not be tried again, since someone cancelled it or Slurm refuses it."""
    return any(sign in executor_message for sign in ("CANCELLED", *REFUSALS))


def job_failure(root: Path, job: Batch, executor_message: str = "", *, in_scratch: bool = False) -> Exception:
    """The executor's message gives the reason when the job itself could not. A scratch folder keeps no log."""
    task = next((task for task in job.tasks if not is_done(root, task.entry.path)), job.tasks[0])
    folder = root / task.entry.path
    left = read_json(folder / FAILURE)
    if left.get("bad_input"):
        step, _, scheme = task.label.partition(" ")
        return InputError(f"schemes.{scheme}: " * (step in SCHEME_STEPS) + left["cause"])
    if any(sign in executor_message for sign in REFUSALS):
        said = executor_message.partition("sbatch call:")[0].strip()
        if "account" in said.lower():
            return InputError(f"--account: Slurm does not accept this account: {said}")
        return RunError(f"Slurm refused a job: {said}")
    ended = next((reason for state, reason in SLURM_STATES.items() if state in executor_message), KILLED)
    log = folder / LOG if (folder / LOG).exists() else root / SNAKEMAKE_LOG
    hint = "To get its log, use `dampflow run`" if in_scratch else f"Log: {log}"
    cause = left.get("cause") or _disk_trouble(folder if folder.is_dir() else root) or ended
    return RunError(f"the job `{task.label}` failed: {cause}\n{hint}")


def workflow_failure(root: Path, failed: dict[Batch, str], errors: list[str], logged: bool) -> Exception:
    """`failed` holds each failed job with its executor's last message, and `errors` Snakemake's own."""
    if failed:
        job = max(failed, key=lambda each: any((root / task.entry.path / FAILURE).exists() for task in each.tasks))
        return job_failure(root, job, failed[job])
    folders = (folder for folder in (root, root / "cache", root / ".snakemake") if folder.is_dir())
    said = ["Snakemake stopped:", *errors[-3:], *[f"Log: {root / SNAKEMAKE_LOG}"] * logged]
    return RunError(next(filter(None, map(_disk_trouble, folders)), "\n".join(said)))


def _disk_trouble(folder: Path) -> str:
    """Why `folder` cannot be written, if it cannot. A process that met this may have been unable to log it."""
    try:
        try_writing(folder, PROBE_BYTES)
    except OSError as error:
        return cause_of(OSError(error.errno, error.strerror, str(folder)))
    return ""
