"""Starting, measuring and stopping processes on Linux, macOS and Windows. No step imports it, so it is in no key."""

import ctypes
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from dampflow.system import THIS_PROCESS, WINDOWS

STOP_SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name))


def python(*arguments: str) -> list[str]:
    """The command for this Python. `-P` keeps a user's `signal.py` in the working folder from being imported."""
    return [sys.executable, "-P", *arguments]


def shell_text(command: list[str]) -> str:
    """A command as the shell that Snakemake uses takes it."""
    return subprocess.list2cmdline(command) if WINDOWS else shlex.join(command)


def available_cores() -> int:
    affinity: Callable[[int], set[int]] | None = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def processor_seconds() -> float:
    """The processor time of this process and, except on Windows, of its finished children."""
    return sum(os.times()[:4])


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # there `getrusage` counts the memory of the process that started this one
        return int(Path("/proc/self/status").read_bytes().partition(b"VmHWM:")[2].split()[0]) / 1024
    elif sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    else:
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


@contextmanager
def on_windows_ctrl_c(action: Callable[[], object]) -> Iterator[None]:
    """Call `action` in a thread of its own as soon as Ctrl-C or Ctrl-Break is pressed, or the console is closed.

    Python's handlers follow, but only once the main thread runs. Elsewhere a signal wakes that thread, and this does
    nothing.
    """
    if sys.platform == "win32":

        @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)
        def handler(_: int) -> bool:
            action()
            return False

        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield


def leave_no_orphans() -> None:
    """When this process ends, Windows is to kill all that it started, even a job whose shell has died.

    They share what Windows calls a job object, whose handle stays open until then. If it is refused, the run goes on.
    """
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        family = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint32 * 36)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of 64-bit Windows
        limits[4] = 0x2000  # LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
        if kernel.SetInformationJobObject(family, 9, limits, ctypes.sizeof(limits)):  # 9 names that structure
            kernel.AssignProcessToJobObject(family, THIS_PROCESS)
