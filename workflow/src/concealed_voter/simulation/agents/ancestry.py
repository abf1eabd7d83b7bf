"""Monte Carlo over coalescing lineages.

Consensus has not come by time t exactly if the places that all lineages occupy after a backward
time t did not start with one colour. So E[Tⁿ] is the mean of n ∫ tⁿ⁻¹ dt over those times.
"""

from functools import partial

import numpy as np

from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents import lineages
from concealed_voter.simulation.generator import stream_key
from concealed_voter.simulation.samples import Ancestries
from concealed_voter.simulation.threads import Progress, fill_rows


def run_ancestry(
    cell: NetworkCell,
    *,
    seed: int,
    first: int,
    stop: int,
    threads: int = 1,
    progress: Progress | None = None,
) -> Ancestries:
    """Trace all lineages back in the runs numbered `first` to `stop - 1`.

    Each gives an unbiased estimate of E[T] and one of E[T²], but no consensus time of its own.
    `events` counts the jumps of lineages.
    """
    if cell.starts_in_consensus:
        results = np.zeros((lineages.COLUMNS, stop - first))
        if progress:
            progress(stop - first)
    else:
        key = stream_key(seed, f"ancestry {cell.identity}")
        results = _trace(cell, np.empty(0), key, first, stop, threads, progress)
    return Ancestries(
        first_moment=results[lineages.MIXED_TIME],
        second_moment=results[lineages.MIXED_SQUARE],
        events=results[lineages.MOVES].astype(np.int64),
    )


def run_meetings(
    cell: NetworkCell,
    *,
    seed: int,
    first: int,
    stop: int,
    threads: int = 1,
    progress: Progress | None = None,
) -> Floats:
    """Return an unbiased estimate of t_meet from each of the runs `first` to `stop - 1`.

    A run's two lineages start at places that are drawn independently by their influence.
    """
    key = stream_key(seed, f"meeting {cell.system}")
    results = _trace(cell, np.cumsum(cell.place_weights), key, first, stop, threads, progress)
    return results[lineages.MERGE_TIME]


def _trace(
    cell: NetworkCell,
    pair_weights: Floats,
    key: np.ndarray,
    first: int,
    stop: int,
    threads: int,
    progress: Progress | None,
) -> Floats:
    """Return the results of `lineages.trace`, with a column for each run."""
    moves = lineages.plan_moves(cell)
    work = partial(lineages.trace, moves, cell.start.astype(np.uint8), pair_weights, key)
    return fill_rows(
        work, lineages.COLUMNS, first=first, stop=stop, threads=threads, progress=progress
    )
