"""All that differs between Linux, macOS and Windows."""

import codecs
import ctypes
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

WINDOWS = sys.platform == "win32"
BUSY_SECONDS = 2.0
"""How long a rename waits for a file that a virus scanner or another job is reading."""
STOP_SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name))
THIS_PROCESS = ctypes.c_void_p(-1)
"""The handle by which a Windows process names itself."""
PLAIN_SIGNS = {"−": "-", "–": "-", "·": " ", "α": "a", "×": "x", "≥": ">=", "≤": "<=", "─": "-", "±": "+/-"}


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


def process_start_method() -> str:
    """A forked process need not import anything again, but forking is safe on Linux alone."""
    return "fork" if sys.platform == "linux" else "spawn"


def exit_at_once(status: int) -> NoReturn:
    """End this process, whatever its other threads are doing.

    On Windows `os._exit` kills those threads and then unloads the libraries, which wait for ever for any lock that a
    killed thread held. So does the default answer to Ctrl-C.
    """
    if sys.platform == "win32":
        ctypes.windll.kernel32.TerminateProcess(THIS_PROCESS, status)
    os._exit(status)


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


def make_console_tolerant() -> None:
    """A GBK or Western console lacks signs such as ² and ₁. They are written as plain ones, and are never an error."""

    def plain(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = "".join(PLAIN_SIGNS.get(sign, sign) for sign in error.object[error.start : error.end])
        return unicodedata.normalize("NFKC", text).encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("dampflow_plain", plain)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="dampflow_plain")  # type: ignore[union-attr]


def name_fault(name: str) -> str | None:
    """Why this platform cannot give a folder this name, beyond what none allows."""
    if WINDOWS and re.search(r'[:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', name, re.IGNORECASE):
        return 'Windows allows no : * ? " < > | in it, no dot or space at its end, and no device name such as CON'
    return None


def relative_path(path: Path, start: Path) -> str:
    """The way from `start` to `path`, with forward slashes. It is absolute if they are on different drives."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:
        return path.as_posix()


def rename(source: Path, destination: Path) -> None:
    """Replace `destination` in one step. Windows refuses while another program has either file open."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            source.replace(destination)
        except PermissionError:
            if not WINDOWS or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
        else:
            return


def is_held_open(error: OSError) -> bool:
    """Whether a file could not be changed because a program such as Excel has it open."""
    return WINDOWS and isinstance(error, PermissionError) and Path(error.filename or "").is_file()


def try_writing(folder: Path, size: int = 0) -> None:
    """Raise the error that writing `size` bytes there would. Windows's `tempfile` tries a refusal billions of times."""
    probe = folder / f".probe-{os.urandom(8).hex()}"
    try:
        probe.write_bytes(bytes(size))
    finally:
        with suppress(OSError):
            probe.unlink()


def home_expanded(spelling: str) -> Path:
    """The path, with a first folder such as `~` as the home folder. Excel's `~$a.xlsx` stays as it is."""
    return Path(os.path.expanduser(spelling) if re.match(r"~[\w.-]*[/\\]", spelling) else spelling)  # noqa: PTH111


def private_temporary_folder(name: str) -> Path | None:
    """A lasting folder that only this user can write, or None if someone else has taken its name."""
    if sys.platform == "win32":  # each user has a temporary folder of their own
        folder = Path(tempfile.gettempdir(), name)
        folder.mkdir(exist_ok=True)
        return folder
    folder = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder if folder.lstat().st_uid == os.getuid() else None
