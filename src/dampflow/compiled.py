"""The decorator that compiles a numerical kernel and caches its machine code safely."""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from dampflow.fingerprint import ingredients, is_running
from dampflow.kernel_cache import folder_of

Function = TypeVar("Function", bound=Callable[..., Any])


class _MachineCode(caching.NullCache):
    """One checksummed file for each version of a kernel, processor and list of argument types.

    numba's own cache notices a change to the kernel's file only, fails on a damaged file or a full disk, and
    numbers its files in an index that two jobs can write at once.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._name = function.__qualname__

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        """None if the source on disk is no longer what was imported, so that neither is taken for the other."""
        if not is_running(ingredients(self._module)):
            return None
        identity = repr((signature, codegen.magic_tuple(), sys.implementation.cache_tag))
        name = f"{self._name}-{hashlib.sha256(identity.encode()).hexdigest()[:20]}"
        folder = folder_of(self._module)
        return folder and folder / name

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        try:
            stored = path.read_bytes() if path else b""
        except OSError:
            return None
        digest = stored[:32]
        code = stored[32:]
        if hashlib.sha256(code).digest() != digest:
            return None
        rtsys.initialize(context)  # all that loading needs; `context.refresh` would import the whole compiler
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, result: Any) -> None:
        path = self._path(signature, result.codegen)
        if not path or result.library.has_dynamic_globals:  # addresses hold in this process only
            return
        code = serialize.dumps(result._reduce())
        part = path.with_name(f".{uuid.uuid4().hex}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            part.write_bytes(hashlib.sha256(code).digest() + code)
            part.replace(path)
        except OSError:  # the kernel runs all the same
            with suppress(OSError):
                part.unlink()


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    return cast(Any, numba.njit)(
        nogil=True,
        error_model="numpy",
        fastmath={"contract", "reassoc", "arcp", "nsz"},  # NaN and infinity keep their meaning
        no_cfunc_wrapper=True,
        _nrt=False,
        **options,
    )(function)


def kernel(function: Function) -> Function:
    """Compile a module's function that Python calls. It releases the GIL and cannot allocate: pass it its arrays."""
    dispatcher = _compile(function)
    dispatcher._cache = _MachineCode(function)
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """Compile a function that only kernels call, into each of them. Calling it from Python is not supported."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))
