"""Many runs of one cell, on one or more threads."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from concealed_voter.estimates import Estimate, Runs, estimate
from concealed_voter.formulas import predicted_events
from concealed_voter.model import Cell
from concealed_voter.number import Number, parse_run_options
from concealed_voter.simulation.lanes import IDLE, Plan, Results, advance, idle_lanes, make_plan

Progress = Callable[[int], object]

# Compiled code ignores Ctrl-C, so the kernel returns after some hundredths of a second.
BLOCKS_PER_CALL = 20_000
# Threads claim runs in portions of about this many events: few calls, yet an even finish.
EVENTS_PER_CLAIM = 20_000_000


def simulate(
    cell: Cell,
    *,
    runs: Number = 1000,
    seed: Number = 1,
    threads: Number = 1,
    progress: Progress | None = None,
) -> Estimate:
    """Simulate `cell` to consensus, exactly. The number of threads does not change the result.

    `progress` is called with the number of runs that finished since its last call.
    """
    runs, seed, threads = parse_run_options(runs, seed, threads)
    return estimate(
        simulate_batch(cell, seed=seed, first=0, stop=runs, threads=threads, progress=progress)
    )


def simulate_batch(
    cell: Cell,
    *,
    seed: int,
    first: int,
    stop: int,
    threads: int = 1,
    progress: Progress | None = None,
) -> Runs:
    """The runs numbered from `first` up to, but not including, `stop`."""
    size = stop - first
    results = Results(first, np.empty(size), np.empty(size, np.bool_), np.empty(size, np.int64))
    plan = make_plan(cell, seed)
    portion = int(min(EVENTS_PER_CLAIM / predicted_events(cell), size / threads)) + 1
    queue = _RunQueue(first, stop, portion, progress)
    with ThreadPoolExecutor(threads) as pool:
        try:
            helpers = [
                pool.submit(_work, plan, results, queue) for _ in range(min(threads, size) - 1)
            ]
            _work(plan, results, queue)
            for helper in helpers:
                helper.result()
        finally:
            queue.cancelled = True
    return Runs(results.time, results.red_won, results.events)


class _RunQueue:
    """Hands out run numbers to threads."""

    def __init__(self, first: int, stop: int, portion: int, progress: Progress | None) -> None:
        self._next, self._stop, self._portion, self._progress = first, stop, portion, progress
        self._lock = threading.Lock()
        self.cancelled = False

    def claim(self) -> tuple[int, int]:
        with self._lock:
            first, self._next = self._next, min(self._next + self._portion, self._stop)
            return first, self._next

    def report(self, finished: int) -> None:
        if self._progress:
            with self._lock:
                self._progress(finished)


def _work(plan: Plan, results: Results, queue: _RunQueue) -> None:
    lanes = idle_lanes(plan)
    run = stop = 0
    while not queue.cancelled:
        if run == stop:
            run, stop = queue.claim()
        drain = run == stop
        if drain and (lanes.run == IDLE).all():
            return
        run, finished = advance(plan, lanes, results, run, stop, drain, BLOCKS_PER_CALL)
        queue.report(finished)
