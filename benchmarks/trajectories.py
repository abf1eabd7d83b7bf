"""Time `trajectory`, and print three tables in Markdown.

The first sets it beside a scalar numba direct method that keeps no states; each case runs in a
fresh process. The second sets draws from the long run against waiting for it. Both go by CPU time.
The third sets two threads against one, by the wall clock, so it needs two idle cores.
"""

import argparse
import os
import platform
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context

from machine import processor

POINTS = 100
# The second pass doubles the cost of every run alike, so a tenth of them show it.
CASES = {
    "scalar numba direct method": (None, 1),
    f"`trajectory`, {POINTS} given times": ("given", 1),
    f"`trajectory`, {POINTS} points that span each run (two passes)": ("spanning", 10),
}


def measure(case, runs):
    """Seconds, events, and megabytes before and at the peak."""
    import numpy as np

    import concealed_voter as cv
    import peers
    from concealed_voter.library.trajectories import path_frame
    from concealed_voter.study.options import TRAJECTORY, read_arguments

    def simulate(cell, runs):
        if case is None:
            return peers.scalar_numba(cell)(runs, 1)
        # So long that every run reaches consensus, as the peer's do.
        times = np.linspace(0, 20 * cv.theory(cell).mean, POINTS)
        if case == "given":
            return cv.trajectory(cell, times=times, runs=runs)
        return path_frame(cell, read_arguments(TRAJECTORY, points=POINTS, runs=runs))

    cell = cv.make_cell(agents=1000)
    simulate(cv.make_cell(agents=200), 2)  # compile
    steps, per_call = count_steps(cell)
    before, began = megabytes(), time.process_time()
    result = simulate(cell, runs)
    seconds, peak = time.process_time() - began, megabytes()
    if case is None:
        return seconds, int(result.events.sum()), before, peak
    assert result.groupby("run").m.last().isin([0, 1]).all()
    passes = 2 if case == "spanning" else 1
    # A run uses half of the steps of its last call, on average.
    return seconds, steps[0] // passes - runs * per_call // 2, before, peak


def count_steps(cell):
    """Count the steps from here on. Return the count, in a list, and the steps of one call."""
    from concealed_voter.simulation.paths import follow
    from concealed_voter.simulation.paths.counts import _BLOCKS_PER_CALL, STEPS_PER_BLOCK

    per_call = _BLOCKS_PER_CALL * STEPS_PER_BLOCK
    walker, steps = follow.count_walker(cell, until_unanimous=False), [0]

    def counting(states, streams, active_runs, *rest):
        steps[0] += len(active_runs) * per_call
        walker.advance(states, streams, active_runs, *rest)

    follow.count_walker = lambda *_, **__: walker._replace(advance=counting)
    return steps, per_call


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_child(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def compare_with_the_direct_method(most_runs):
    print(
        "| CVM at N = 1000 | Runs | Events | Seconds | ns per event | Over the direct method ",
        end="",
    )
    print("| Peak MB | Of these, added by the runs |\n|---" + "|--:" * 7 + "|")
    costs = []
    for name, (case, fewer) in CASES.items():
        runs = most_runs // fewer
        seconds, events, before, peak = in_child(measure, case, runs)
        costs.append(1e9 * seconds / events)
        print(
            f"| {name} | {runs} | {events:.3g} | {seconds:.1f} | {costs[-1]:.1f} "
            f"| {costs[-1] / costs[0]:.2f} | {peak:.0f} | {peak - before:.0f} |",
            flush=True,
        )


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


def compare_threads(agents=1000, seconds=2.0):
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
    parser.add_argument("runs", nargs="?", type=int, default=1000, help="runs in the first table")
    parser.add_argument(
        "--long-run-and-threads", action="store_true", help="print only the last two tables"
    )
    arguments = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy"))
    print(f"{processor()}; Python {platform.python_version()}, {packages}\n")
    if not arguments.long_run_and_threads:
        compare_with_the_direct_method(arguments.runs)
        print()
    compare_with_waiting()
    print()
    compare_threads()


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    main()
