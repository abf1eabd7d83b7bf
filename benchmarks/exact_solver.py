"""Time and peak memory of the exact solver, as a Markdown table.

Each case runs in a fresh process on one core and solves 30 starts in one solve. A second table
sets the exact opinions over time beside simulated runs.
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
import timeit
import warnings
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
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

GRAPHS: dict[str, dict[str, object]] = {
    "barabasi_albert(agents=100000, links=3)": {},
    "torus(agents=99856)": {},
    "complete(agents=100000)": {"c": "lognormal(mean=1, spread=1/2)"},
    "barabasi_albert(agents=200, links=3)": {},
}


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


def opinions_row(graph: str, keys: dict[str, object]) -> str:
    """101 times up to t = 100: the best of two calls of `exact`, and of two simulated runs."""
    import concealed_voter as cv

    cell, times = cv.make_network_cell(graph, **keys), list(range(101))
    warnings.filterwarnings("ignore", "σ and the hypocrites are blank")
    solved, simulated = (
        min(timeit.repeat(partial(function, cell, times=times), number=1, repeat=2))
        for function in (cv.exact, cv.trajectory)
    )
    found = "means" if cv.exact(cell, times=0).external_sd.hasnans else "means and pairs"
    return f"| `{graph}` | {found} | {solved:.2f} | {simulated:.3g} | {solved / simulated:.3g} |"


def print_opinions(fresh: ProcessPoolExecutor) -> None:
    print("| Graph | Solved | Seconds | Seconds of one run | Ratio |\n|---|---|--:|--:|--:|")
    for graph, keys in GRAPHS.items():
        print(fresh.submit(opinions_row, graph, keys).result(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--limits", action="store_true", help="add each model at its size limit (some minutes)"
    )
    parser.add_argument("--opinions", action="store_true", help="print the second table only")
    flags = parser.parse_args()
    cases = CASES + AT_LIMITS if flags.limits else CASES
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    print(f"{processor()}, Python {platform.python_version()}, numba {version('numba')}\n")
    spawn = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as cache,
        ProcessPoolExecutor(1, mp_context=spawn, max_tasks_per_child=1) as fresh,
    ):
        if flags.opinions:
            return print_opinions(fresh)
        os.environ["NUMBA_CACHE_DIR"] = cache
        cold, warm = (fresh.submit(warm_up).result() for _ in range(2))
        print(f"Compiling takes {cold:.1f} s; loading the cached kernels takes {warm:.1f} s.\n")
        print(f"| Model | N | c, e, i | Seconds for {STARTS} starts | Peak MB | Lost mass |")
        print("|---|--:|---|--:|--:|--:|")
        for case in cases:
            print(fresh.submit(table_row, *case).result(), flush=True)
        print()
        return print_opinions(fresh)


if __name__ == "__main__":
    main()
