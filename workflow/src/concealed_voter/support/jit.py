"""How we compile with numba: no fastmath, and a disk cache that is safe to share."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba

from concealed_voter.support.errors import InputError
from concealed_voter.support.files import atomic_write
from concealed_voter.support.sources import cache_folder, digest
from concealed_voter.support.terminal import is_watched, say

Function = TypeVar("Function", bound=Callable[..., Any])
CACHED_FILES: set[Path] = set()  # those that this process has read or written
# The cache's folder covers numba's variables, but a program can also set these in `numba.config`.
_SETTINGS = ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")

if getattr(numba.config, "DISABLE_JIT", False):
    raise InputError("the kernels must be compiled; unset the variable NUMBA_DISABLE_JIT")


def unsupported_numba(lacking: str) -> InputError:
    """Return the error for a numba that is `lacking` a private part which we cannot do without."""
    return InputError(
        f"numba {numba.__version__} lacks {lacking}; versions 0.61 to 0.68 work, "
        "as from: pip install 'numba<0.69'"
    )


def inline(function: Function) -> Function:
    """Compile a helper into each kernel that calls it."""
    return cast(Function, numba.njit(function, error_model="numpy", forceinline=True))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached where possible."""
    dispatcher = numba.njit(function, error_model="numpy", nogil=True)
    folder = cache_folder(function.__module__.split(".")[1], numba.__version__)
    with suppress(AttributeError):
        name = f"{function.__module__}.{function.__name__}"
        dispatcher._cache = _SharedCache(dispatcher._cache, folder, name)
    return cast(Function, dispatcher)


@cache
def _announce_compilation() -> None:
    """Say that compiling takes a while: once per process, and only if somebody is watching."""
    if is_watched():
        say("note: compiling for this computer, which takes some seconds the first time")


class _SharedCache:
    """A kernel's cache on the disk, with one whole file for each signature and processor.

    numba's own cache has an index, which concurrent jobs and failed writes can leave pointing at
    other code, and it misses edits to helpers in other files. This one needs private parts of
    numba, and reaches for them only where a failure means no more than an empty cache. So a broken
    cache costs a compilation, and nothing else.

    `no_cache` is numba's stand-in for a cache, and answers all calls but the two below.
    """

    def __init__(self, no_cache: Any, folder: Path | None, name: str) -> None:
        self.no_cache, self.folder, self.name = no_cache, folder, name

    def __getattr__(self, name: str) -> Any:
        return getattr(self.no_cache, name)

    def load_overload(self, *arguments: Any, **_: Any) -> Any:
        """Return the stored code for a signature, or None, which makes numba compile it."""
        with suppress(Exception):
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            signature, context = arguments
            stored = (path := self._file(signature, context.codegen())).read_bytes()
            # Start numba's runtime only. Its compiler would take a third of a short job to load.
            rtsys.initialize(context)
            result = CompileResult._rebuild(context, *pickle.loads(stored))
            CACHED_FILES.add(path)
            return result
        _announce_compilation()
        return None

    def save_overload(self, *arguments: Any, **_: Any) -> None:
        """Store the code that numba has just compiled, if the disk allows it."""
        with suppress(Exception):
            from numba.core import serialize

            signature, result = arguments
            with atomic_write(path := self._file(signature, result.codegen)) as file:
                file.write(serialize.dumps(result._reduce()))
            CACHED_FILES.add(path)

    def _file(self, signature: Any, codegen: Any) -> Path:
        if not self.folder:
            raise FileNotFoundError("no folder can be written")
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        key = f"{signature} {codegen.magic_tuple()} {llvmlite.__version__} {settings}"
        return self.folder / f"{self.name}-{digest(key)}.pickle"
