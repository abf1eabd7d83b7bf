"""The compiled kernels, as the plan sees them: what each costs, and whether it is in the cache.

A kernel's *marker* lists its files in the cache, so the plan can tell that without loading numba.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from concealed_voter.model.cell import make_cell
from concealed_voter.pipeline.record.receipts import version
from concealed_voter.study.series import series_of
from concealed_voter.study.times import LONG_RUN
from concealed_voter.support.errors import InputError
from concealed_voter.support.files import write_text
from concealed_voter.support.sources import cache_folder, digest


class Kernel(NamedTuple):
    package: str
    seconds: float  # to compile it
    cell: dict[str, Any]  # a tiny cell that needs it
    how: dict[str, Any]  # and the arguments of `series_of` for that cell


_TINY, _TINY_NETWORK = {"agents": 4}, {"graph": "complete(agents=4)"}
KERNELS = {
    "lockstep32": Kernel("simulation", 7, _TINY, {}),
    "lockstep64": Kernel("simulation", 7, _TINY | {"e": 100}, {}),
    "forward": Kernel("simulation", 2, _TINY_NETWORK, {}),
    "lineages": Kernel("simulation", 3, _TINY_NETWORK, {"method": "ancestry"}),
    "counts": Kernel("simulation", 5, _TINY, {"times": [1.0]}),
    "places": Kernel("simulation", 4, _TINY_NETWORK, {"times": [1.0]}),
    "winners": Kernel("simulation", 1, _TINY, {"times": LONG_RUN}),
    "long-run": Kernel("simulation", 3, _TINY_NETWORK, {"times": LONG_RUN}),
    "solver": Kernel("solver", 4.5, _TINY, {}),
}


def needs_compiling(name: str) -> bool:
    """Return whether the kernel is missing from a cache in which other jobs could find it."""
    if not (marker := _marker(name)):
        return False
    try:
        files = marker.read_text("utf-8").splitlines()
    except (OSError, ValueError):
        return True
    return not (files and all((marker.parent / file).exists() for file in files))


def compile_kernel(name: str) -> None:
    from concealed_voter.library.cells import make_network_cell
    from concealed_voter.support.jit import CACHED_FILES

    package, _, given, how = KERNELS[name]
    if package == "solver":
        from concealed_voter.solver.moments import exact_many

        exact_many([make_cell(**given)])
    else:
        cell = make_network_cell(**given) if "graph" in given else make_cell(**given)
        series_of(cell, **how).run(seed=1, first=0, stop=8)  # enough runs to fill lanes
    if marker := _marker(name):
        files = sorted(file.name for file in CACHED_FILES if file.parent == marker.parent)
        with suppress(InputError, OSError):  # a full cache costs a compilation, no more
            write_text(marker, "\n".join(files))


def _marker(name: str) -> Path | None:
    folder = cache_folder(KERNELS[name].package, version("numba"))
    return folder and folder / f"{name}-{_processor()}.compiled"


@cache
def _processor() -> str:
    """Return a digest of this kind of processor, since nodes of several may share a cache."""
    try:
        from llvmlite import binding  # slow to import, and a finished run does without

        features = binding.get_host_cpu_features().flatten()
    except (ImportError, RuntimeError):
        return "unknown"
    return digest(f"{binding.get_host_cpu_name()} {features} {version('llvmlite')}")
