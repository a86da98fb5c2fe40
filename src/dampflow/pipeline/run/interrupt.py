"""Makes Ctrl-C and a request to terminate stop a run's jobs at once. Every result is safe at any moment."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from unittest.mock import patch

import psutil
from snakemake.scheduling.job_scheduler import JobScheduler

from dampflow.errors import RunError
from dampflow.pipeline.cache.worker import MODULE
from dampflow.system import STOP_SIGNALS, on_windows_ctrl_c

WATCH_SECONDS = 0.1


@contextmanager
def interruptible() -> Iterator[None]:
    """Snakemake cancels a cluster's jobs by itself, but would wait for those on this machine."""
    received: list[bool] = []  # an Event has a lock, on which a second signal would wait for the first

    def stop(*_: object) -> None:
        received.append(True)
        raise KeyboardInterrupt

    before = {number: signal.signal(number, stop) for number in STOP_SIGNALS}
    try:
        with (
            suppress(KeyboardInterrupt),
            _killing_jobs_after(received),
            on_windows_ctrl_c(lambda: received.append(True)),
            patch.object(JobScheduler, "exit_gracefully", stop),
        ):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if received:
        raise RunError("interrupted. Finished work is kept: run the same command to go on")


@contextmanager
def _killing_jobs_after(interrupts: list[bool]) -> Iterator[None]:
    """Again and again, since Snakemake's threads still start the jobs that they were given."""
    over = threading.Event()

    def watch() -> None:
        while not over.wait(WATCH_SECONDS):
            if interrupts:
                _kill_jobs()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        over.set()
        if interrupts:
            _kill_jobs()


def _kill_jobs() -> None:
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError):  # it may be starting or ending
            if MODULE in " ".join(child.cmdline()):
                child.kill()
