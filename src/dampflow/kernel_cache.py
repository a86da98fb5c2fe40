"""Where the compiled kernels are kept. It stands apart from `compiled`, since numba is slow to import."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_dir

from dampflow.fingerprint import code_digest
from dampflow.system import private_temporary_folder, try_writing


@cache
def cache_root() -> Path | None:
    """A writable folder for machine code, if there is one. The install and the home folder may be read-only."""
    preferred = Path(os.environ.get("DAMPFLOW_KERNELS") or Path(user_cache_dir("dampflow")) / "kernels")
    with suppress(OSError):
        preferred.mkdir(parents=True, exist_ok=True)
        try_writing(preferred)
        return preferred
    with suppress(OSError):
        return private_temporary_folder("dampflow-kernels")  # never run code that someone else left there
    return None


def folder_of(module: str) -> Path | None:
    root = cache_root()
    return root and root / f"{module}-{code_digest(module)}"


def is_compiled(module: str) -> bool:
    """Whether the cache holds machine code from this module as it is now."""
    folder = folder_of(module)
    return bool(folder and folder.is_dir())
