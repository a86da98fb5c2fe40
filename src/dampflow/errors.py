"""The errors that a user can mend, and the notices that a user should read."""

import errno
import logging

from dampflow.system import is_held_open


class InputError(ValueError):
    """Bad input. The message names the cause and the fix; the command line exits 2 with it."""


class RunError(RuntimeError):
    """A job or the workflow failed for a reason other than its input. The message names the cause and the log."""


MENDABLE = (InputError, RunError, OSError)
NOTICES = logging.getLogger("dampflow")
"""Its warnings reach standard error as plain lines. The command line puts them into the study's language."""


def exit_status(error: Exception) -> int:
    return 2 if isinstance(error, InputError) else 1


def cause_of(error: Exception) -> str:
    """The cause and the fix, for the user."""
    if not isinstance(error, OSError):
        return str(error) if isinstance(error, MENDABLE) else f"{type(error).__name__}: {error}"
    place = f" ({error.filename})" if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"the disk or its quota is full{place}. Free some space, for example with `dampflow clean`, and run again"
        )
    if is_held_open(error):
        return f"{error.filename} is open in another program, such as Excel. Close it, and run again"
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return (
            f"cannot write or read here{place}: {error.strerror}. Change its permissions, or choose another --results"
        )
    return f"{error.strerror or error}{place}"
