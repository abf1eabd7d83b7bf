"""Feed runs to the lanes of each thread."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Indices
from concealed_voter.simulation.lockstep.lanes import (
    IDLE,
    Plan,
    Results,
    advance,
    idle_lanes,
    make_plan,
)
from concealed_voter.simulation.samples import Runs
from concealed_voter.simulation.threads import FINISHED, STOP, Progress, share_runs

# Compiled code ignores Ctrl-C, so the kernel returns after some hundredths of a second.
BLOCKS_PER_CALL = 20_000


def run_lockstep(
    cell: Cell,
    *,
    seed: int,
    first: int,
    stop: int,
    threads: int = 1,
    progress: Progress | None = None,
) -> Runs:
    """Simulate the runs numbered `first` to `stop - 1`, and return their times and winners."""
    size = stop - first
    results = Results(first, np.empty(size), np.empty(size, np.bool_), np.empty(size, np.int64))
    work = partial(_work, make_plan(cell, seed), results)
    share_runs(work, first=first, stop=stop, threads=threads, progress=progress)
    return Runs(results.time, results.red_won, results.events)


def _work(plan: Plan, results: Results, claims: Iterator[range], signals: Indices) -> None:
    """Do one thread's share of the runs.

    A claim is served once all its runs have started, so that no lane stands idle between two
    claims.
    """
    lanes = idle_lanes(plan)
    for runs in chain(claims, [range(0)]):  # an empty claim lets the lanes finish what they have
        run, drain, served = runs.start, not runs, False
        while not (served or signals[STOP]):
            run, finished = advance(plan, lanes, results, run, runs.stop, drain, BLOCKS_PER_CALL)
            signals[FINISHED] += finished
            served = (lanes.run == IDLE).all() if drain else run == runs.stop
