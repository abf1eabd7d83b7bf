"""Feed runs to the lanes of each thread."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Unpack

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
from concealed_voter.simulation.threads import FINISHED, STOP, Batch, share_runs

# Compiled code ignores Ctrl-C, so the kernel returns after some hundredths of a second.
BLOCKS_PER_CALL = 20_000


def run_lockstep(cell: Cell, *, seed: int, **batch: Unpack[Batch]) -> Runs:
    first, size = batch["first"], batch["stop"] - batch["first"]
    results = Results(first, np.empty(size), np.empty(size, np.bool_), np.empty(size, np.int64))
    share_runs(partial(_work, make_plan(cell, seed), results), **batch)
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
