"""How we compile with numba: no fastmath, and a disk cache that is safe to share."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from concealed_voter.sources import stage_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def inline(function: Function) -> Function:
    """Compile a helper into each kernel that calls it."""
    return cast(Function, numba.njit(function, error_model="numpy", forceinline=True))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached where possible."""
    dispatcher = numba.njit(function, error_model="numpy", nogil=True)
    # numba notices edits to the function's own file only, so the folder's name covers the rest.
    stage = function.__module__.split(".")[1]  # a subpackage with kernels is a stage
    folder = _writable_cache(stage_digest(stage))
    if folder:
        settings: Any = numba.config
        users_folder, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            dispatcher._cache = _SharedCache(function)
        finally:
            settings.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


class _SharedCache(FunctionCache):
    """numba's cache, with one writer at a time. A broken cache costs a compilation, no more."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            # numba's own method first loads its whole compiler, which takes a third of a short job.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from filelock import FileLock

        with suppress(Exception), FileLock(Path(self.cache_path, "lock"), timeout=30):
            super().save_overload(signature, result)


def _writable_cache(version: str) -> Path | None:
    roots = [os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()]
    if Path(".snakemake").is_dir():  # a pipeline job whose home is read-only
        roots.append(".snakemake")
    for root in roots:
        folder = Path(root, "concealed-voter", version).absolute()
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
