"""Time `trajectory` beside a scalar numba direct method that keeps no states. Prints Markdown.

Each case runs in a fresh process and is timed by its CPU time. An argument replaces the 1000 runs.
"""

import os
import platform
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context

from machine import processor

POINTS = 100
CASES = {
    "scalar numba direct method": None,
    f"`trajectory`, {POINTS} given times": "given",
    f"`trajectory`, {POINTS} points that span each run (two passes)": "spanning",
}


def measure(case, runs):
    """Seconds, events, and megabytes before and at the peak."""
    import numpy as np

    import concealed_voter as cv
    import peers
    from concealed_voter.library.runs import path_frame

    def simulate(cell, runs):
        if case is None:
            return peers.scalar_numba(cell)(runs, 1)
        # So long that every run reaches consensus, as the peer's do.
        times = np.linspace(0, 20 * cv.theory(cell).mean, POINTS)
        if case == "given":
            return cv.trajectory(cell, times=times, runs=runs)
        return path_frame(cell, POINTS, runs=runs, seed=1)

    cell = cv.make_cell(agents=1000)
    simulate(cv.make_cell(agents=4), 2)  # compile
    before, began = megabytes(), time.process_time()
    result = simulate(cell, runs)
    seconds, peak = time.process_time() - began, megabytes()
    if case is None:
        return seconds, int(result.events.sum()), before, peak
    assert result.groupby("run").m.last().isin([0, 1]).all()
    return seconds, None, before, peak


def count_events(runs):
    """The transitions in the timed runs: whole blocks of draws, less half of each run's last."""
    import concealed_voter as cv
    from concealed_voter.simulation.paths import follow

    cell, steps = cv.make_cell(agents=1000), 0
    walker = follow._walker(cell)

    def counting(states, going, *rest):
        nonlocal steps
        steps += len(going) * walker.draws[1]
        walker.advance(states, going, *rest)

    follow._walker = lambda _: walker._replace(advance=counting)
    follow.consensus_times(cell, seed=1, runs=runs)
    return steps - runs * walker.draws[1] // 2


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_child(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(runs):
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy"))
    print(f"{processor()}; Python {platform.python_version()}, {packages}\n")
    print(
        "| CVM at N = 1000 | Runs | Events | Seconds | ns per event | Over the direct method ",
        end="",
    )
    print("| Peak MB | Of these, added by the runs |\n|---" + "|--:" * 7 + "|")
    ours, costs = in_child(count_events, runs), []
    for name, case in CASES.items():
        seconds, events, before, peak = in_child(measure, case, runs)
        events = events or ours
        costs.append(1e9 * seconds / events)
        print(
            f"| {name} | {runs} | {events:.3g} | {seconds:.1f} | {costs[-1]:.1f} "
            f"| {costs[-1] / costs[0]:.2f} | {peak:.0f} | {peak - before:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
