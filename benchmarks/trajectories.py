"""Time `trajectory`, and print three tables in Markdown.

`ensembles` sets it beside rebop and, with `--against COMMIT`, an earlier commit. `long-run` sets
draws from the long run against waiting for it. Both go by CPU time. `threads` sets two threads
against one, by the wall clock, so it needs two idle cores.
"""

import argparse
import os
import platform
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from importlib.metadata import version
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from machine import ROOT, processor, unpack

# Runs, the last of 101 times, and how many timings to take the median of. By t = 200,000, which is
# 22 mean times, all runs have ended.
ENSEMBLES = {
    "256 runs up to t = 1000": (256, 1000, 7),
    "1 run up to t = 1000": (1, 1000, 35),
    "256 runs to consensus": (256, 200_000, 1),
}


def use_checkout(checkout):
    sys.path.insert(0, str(checkout / "workflow/src"))


def follow(runs, until):
    """Return the seconds that `trajectory` takes for the CVM at N = 1000, and its table."""
    import numpy as np

    import concealed_voter as cv

    return timed(time.process_time, cv.make_cell(), times=np.linspace(0, until, 101), runs=runs)


def follow_in_rebop(runs, until):
    """Return rebop's seconds for the same."""
    import numpy as np

    import concealed_voter as cv
    import peers

    cell, began = cv.make_cell(), time.process_time()
    peers.rebop_trajectories(cell, np.linspace(0, until, 101), runs)
    return time.process_time() - began


def compare_ensembles(commit, with_consensus):
    """Print the seconds of each ensemble. The earlier commit must give the very same runs."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        checkouts = {"`trajectory`": ROOT} | ({commit: unpack(commit, folder)} if commit else {})
        pools = [
            stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"), use_checkout, [path]))
            for path in checkouts.values()
        ]
        for pool in pools:
            pool.submit(follow, 32, 1).result()  # compile
        print(f"| CVM at N = 1000, seconds | {' | '.join(checkouts)} | rebop |")
        print("|---" + "|--:" * (len(pools) + 1) + "|")
        for name, (runs, until, tries) in list(ENSEMBLES.items())[: 2 + with_consensus]:
            # In turns, so that a busy spell hits all alike.
            rounds = [[p.submit(follow, runs, until).result() for p in pools] for _ in range(tries)]
            if not all(table.equals(rounds[0][0][1]) for _, table in rounds[0]):
                raise SystemExit(f"error: {name}: {commit} gives other runs")
            ours, *others = (median(each[k][0] for each in rounds) for k in range(len(pools)))
            if with_rebop := find_spec("rebop") and until <= 1000:  # else it takes a minute
                follow_in_rebop(1, 1)
                others.append(median(follow_in_rebop(runs, until) for _ in range(tries // 7)))
            cells = [f"{ours:.3g}", *(f"{each:.3g} ({each / ours:.2f}×)" for each in others)]
            print(f"| {name} | {' | '.join(cells)} |" + ("" if with_rebop else " |"), flush=True)


def timed(clock, cell, **options):
    """Return the seconds that `trajectory` takes by this clock, and its table."""
    import concealed_voter as cv

    began = clock()
    table = cv.trajectory(cell, **options)
    return clock() - began, table


def ten_zealots(agents):
    """Return the CVM on the complete graph, with five zealots of each colour."""
    import concealed_voter as cv

    return cv.make_network_cell(f"complete(agents={agents})", red_zealots=5, blue_zealots=5)


def relaxation_time(cell):
    """Return the slowest relaxation time of a lineage in `ten_zealots`, about N/(p c Z).

    The free agents are all alike, so the slowest mode only tells the public layer from the private.
    """
    import numpy as np

    c, e, i = cell.c.max(), cell.e.max(), cell.i.max()
    to_a_zealot = c * np.mean(cell.c == 0)
    return 1 / np.linalg.eigvals([[e + to_a_zealot, -e], [-i, i]]).real.min()


def compare_with_waiting(agents=10_000, draws=200, forward_runs=3):
    """Print what a draw from the long run costs, and a run of five relaxation times."""
    cell = ten_zealots(agents)
    until = 5 * relaxation_time(cell)
    cases = {
        f"forwards for five relaxation times, to t = {until:.0f}": ([until], forward_runs),
        '`times="long-run"`': ("long-run", draws),
    }
    print(f"| CVM at N = {agents}, with 5 + 5 zealots | Runs | Seconds for each | Times as fast |")
    print("|---|--:|--:|--:|")
    costs = []
    for name, (times, runs) in cases.items():
        timed(time.process_time, cell, times=times if isinstance(times, str) else [1])  # compile
        costs.append(timed(time.process_time, cell, times=times, runs=runs)[0] / runs)
        print(f"| {name} | {runs} | {costs[-1]:.3g} | {costs[0] / costs[-1]:.0f} |", flush=True)
    print("\nThe target is at least 100 times as fast.")


def runs_that_take(seconds, cell, times):
    """Return about how many runs one thread follows in so many seconds."""
    timed(time.perf_counter, cell, times=times)  # compile
    runs = 16
    while (taken := timed(time.perf_counter, cell, times=times, runs=runs)[0]) < seconds / 8:
        runs *= 2
    return max(round(runs * seconds / taken), 2)


def compare_threads(agents=1000, seconds=1.0):
    """Print the best of three timings with one thread and with two, whose runs must be the same."""
    import concealed_voter as cv

    network, given = f"barabasi_albert(agents={agents}, links=3)", [10, 100, agents]
    cases = {
        "complete graph": (cv.make_cell(agents=agents), given),
        "Barabási–Albert graph": (cv.make_network_cell(network), given),
        "the long run, with 5 + 5 zealots": (ten_zealots(agents), "long-run"),
    }
    print(f"| CVM at N = {agents} | Runs | Seconds, 1 thread | 2 threads | Times as fast |")
    print("|---|--:|--:|--:|--:|")
    for name, (cell, times) in cases.items():
        runs = runs_that_take(seconds, cell, times)
        taken, tables = {1: [], 2: []}, []
        for threads in (1, 2) * 3:  # in turns, so that a busy spell hits both alike
            wall, table = timed(time.perf_counter, cell, times=times, runs=runs, threads=threads)
            taken[threads].append(wall)
            tables.append(table)
        if not all(table.equals(tables[0]) for table in tables):
            raise SystemExit(f"error: {name}: the runs depend on the number of threads")
        one, two = min(taken[1]), min(taken[2])
        print(f"| {name} | {runs} | {one:.2f} | {two:.2f} | {one / two:.2f} |", flush=True)
    print("\nThe runs were the same. The target is at least 1.7 times as fast.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["ensembles", "long-run", "threads"])
    parser.add_argument("--against", metavar="COMMIT")
    parser.add_argument("--brief", action="store_true", help="leave out the runs to consensus")
    arguments = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy"))
    print(f"{processor()}; Python {platform.python_version()}, {packages}\n")
    tables = {
        "ensembles": lambda: compare_ensembles(arguments.against, not arguments.brief),
        "long-run": compare_with_waiting,
        "threads": compare_threads,
    }
    for name in [arguments.only] if arguments.only else tables:
        tables[name]()
        print()


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    main()
