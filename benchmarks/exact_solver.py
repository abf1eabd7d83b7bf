"""Time and peak memory of the exact solver, as a Markdown table.

Each case runs in a fresh process on one core and solves 30 starts in one solve.
Run it as `python benchmarks/exact_solver.py`.
"""

import argparse
import multiprocessing
import os
import platform
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from importlib.metadata import version

from concealed_voter.model.cell import make_cell
from concealed_voter.solver.limits import MAX_AGENTS
from machine import processor

STARTS = 30
# The model, N, e and i; c is 1.
Case = tuple[str, int, str, str]
CASES: list[Case] = [
    ("bvm", 1000, "0", "0"),
    ("tlvm", 1000, "1/4", "1/16"),
    ("cvm", 200, "1/4", "1/16"),
    ("cvm", 1000, "1/4", "1/16"),
    ("cvm", 1000, "1", "1/2"),
    ("cvm", 1000, "1000", "1000"),
]
AT_LIMITS: list[Case] = [(model, agents, "1", "1") for model, agents in MAX_AGENTS.items()]


def warm_up() -> float:
    """The time of a process's first small solve, in which it compiles or loads the kernels."""
    from concealed_voter.solver.moments import exact_many

    began = time.perf_counter()
    exact_many([make_cell(agents=60, e=1, i=1)])
    return time.perf_counter() - began


def table_row(model: str, agents: int, e: str, i: str) -> str:
    from concealed_voter.solver.moments import exact_many

    warm_up()
    shares = [Fraction(k, STARTS + 1) for k in range(1, STARTS + 1)]
    cells = [
        make_cell(model=model, agents=agents, e=e, i=i, external=share, internal=share)
        for share in shares
    ]
    began = time.perf_counter()
    results = exact_many(cells)
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    rates = "1" if model == "bvm" else f"1, {e}, {i}"
    return (
        f"| {model.upper()} | {agents} | {rates} | {seconds:.2f} | {megabytes:.0f} "
        f"| {results[0].lost_mass:.0e} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--limits", action="store_true", help="add each model at its size limit (some minutes)"
    )
    cases = CASES + AT_LIMITS if parser.parse_args().limits else CASES
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    print(f"{processor()}, Python {platform.python_version()}, numba {version('numba')}\n")
    spawn = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as cache,
        ProcessPoolExecutor(1, mp_context=spawn, max_tasks_per_child=1) as fresh,
    ):
        os.environ["NUMBA_CACHE_DIR"] = cache
        cold, warm = (fresh.submit(warm_up).result() for _ in range(2))
        print(f"Compiling takes {cold:.1f} s; loading the cached kernels takes {warm:.1f} s.\n")
        print(f"| Model | N | c, e, i | Seconds for {STARTS} starts | Peak MB | Lost mass |")
        print("|---|--:|---|--:|--:|--:|")
        for case in cases:
            print(fresh.submit(table_row, *case).result(), flush=True)


if __name__ == "__main__":
    main()
