"""Follow runs forwards in time, and keep their states at given times.

Every step of a run takes the same numbers from the run's own generator, whatever is kept of the
run and whichever thread follows it. The kernels return every now and then, so Ctrl-C is heard.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.paths.counts import count_walker
from concealed_voter.simulation.paths.places import place_walker
from concealed_voter.simulation.paths.states import Starts
from concealed_voter.simulation.paths.walker import Counters, Walker
from concealed_voter.simulation.reference import cell_entropy
from concealed_voter.simulation.threads import FINISHED, STOP, Progress, share_runs


def snapshots(cell: Cell | NetworkCell, *, times: Floats, **batch: Any) -> Floats:
    """Return the state of each run at each time, indexed [run, time, count].

    `times` ascend, and may have a row for each run. The counts are those of the agents who are red
    in public, in private and in both layers, as far as a `Cell` has them. On a network, m follows
    them and, `per_agent`, every opinion. `batch` holds the keyword arguments of `_follow`.
    """
    samples, _ = _follow(cell, times, **batch)
    return samples[..., : len(cell.start)] if isinstance(cell, Cell) else samples


def endings(cell: Cell | NetworkCell, **batch: Any) -> tuple[Floats, Floats]:
    return _follow(cell, np.array([np.finfo(float).max]), **batch)


def _follow(
    cell: Cell | NetworkCell,
    times: Floats,
    *,
    seed: int,
    runs: int,
    first: int = 0,
    starts: Starts | None = None,
    per_agent: bool = False,
    until_unanimous: bool = False,
    threads: int = 1,
    progress: Progress | None = None,
) -> tuple[Floats, Floats]:
    """Return the states of so many `runs`, from number `first` on, and when each one stopped.

    Given `starts`, those runs are meant instead. Each run's time counts from its own start.
    """
    if isinstance(cell, Cell):
        walker = count_walker(cell, runs, until_unanimous=until_unanimous)
    else:
        walker = place_walker(cell, per_agent=per_agent, until_unanimous=until_unanimous)
    states = starts.states if starts else np.broadcast_to(cell.start, (runs, len(cell.start)))
    keys, entropy = starts.keys(cell, seed) if starts else None, cell_entropy(cell, seed)
    times = np.broadcast_to(times, (runs, times.shape[-1]))
    samples, clocks = np.empty((*times.shape, walker.columns)), np.zeros(runs)
    # Each thread should get as many groups as the others, and all groups about as many runs.
    groups_per_thread = math.ceil(runs / (threads * walker.runs_per_group))
    size = math.ceil(runs / (threads * groups_per_thread))

    def work(claims: Iterator[range], signals: Indices) -> None:
        for groups in claims:
            # An empty claim asks for the kernel to be compiled, which a group of no runs does.
            for group in [slice(g * size, (g + 1) * size) for g in groups] or [slice(0)]:
                numbers = range(first, first + runs)[group]
                seeds = [[entropy, run] for run in numbers] if keys is None else keys[group]
                streams = [np.random.SFC64(each).state["state"]["state"] for each in seeds]
                words = np.array(streams, np.uint64).reshape(-1, 4)
                own = states[group], words, times[group], samples[group]
                clocks[group] = _follow_group(walker, *own, signals)
                if signals[STOP]:
                    return

    share_runs(work, first=0, stop=math.ceil(runs / size), threads=threads, progress=progress)
    return samples, clocks


def _follow_group(
    walker: Walker,
    starts: NDArray[Any],
    streams: Counters,
    times: Floats,
    samples: Floats,
    signals: Indices,
) -> Floats:
    """Fill the `samples` of some runs that advance together, and return when each one stopped."""
    runs, points = times.shape
    states, clocks = walker.prepare(starts), np.zeros(runs)
    # The last is never reached, which ends the search.
    sample_times = np.full((runs, points + 1), np.inf)
    sample_times[:, :points] = times
    active_runs, taken = np.arange(runs, dtype=np.uint64), np.zeros(runs, np.uint64)
    while True:
        walker.advance(*states, streams, active_runs, clocks, sample_times, taken, samples)
        before, active_runs = len(active_runs), active_runs[taken[active_runs] < points]
        signals[FINISHED] += before - len(active_runs)
        if signals[STOP] or not len(active_runs):
            return clocks
