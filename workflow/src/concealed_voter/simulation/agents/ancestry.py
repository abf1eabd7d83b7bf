"""Monte Carlo over coalescing lineages.

Consensus has not come by time t exactly if the places that all lineages occupy after a backward
time t did not start with one colour. So E[Tⁿ] is the mean of n ∫ tⁿ⁻¹ dt over those times.
"""

from functools import partial
from typing import Unpack

import numpy as np

from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents import lineages
from concealed_voter.simulation.generator import stream_key
from concealed_voter.simulation.samples import Ancestries
from concealed_voter.simulation.threads import Batch, fill_rows


def run_ancestry(cell: NetworkCell, *, seed: int, **batch: Unpack[Batch]) -> Ancestries:
    """Trace all lineages back.

    Each run gives an unbiased estimate of E[T] and one of E[T²], but no consensus time of its
    own. `events` counts the jumps of lineages.
    """
    if cell.starts_in_consensus:
        results = np.zeros((lineages.COLUMNS, runs := batch["stop"] - batch["first"]))
        if progress := batch.get("progress"):
            progress(runs)
    else:
        key = stream_key(seed, f"ancestry {cell.identity}")
        results = _trace(cell, np.empty(0), key, batch)
    return Ancestries(
        first_moment=results[lineages.MIXED_TIME],
        second_moment=results[lineages.MIXED_SQUARE],
        events=results[lineages.MOVES].astype(np.int64),
    )


def run_meetings(cell: NetworkCell, *, seed: int, **batch: Unpack[Batch]) -> Floats:
    """Return an unbiased estimate of t_meet from each run.

    A run's two lineages start at places that are drawn independently by their influence.
    """
    key = stream_key(seed, f"meeting {cell.system}")
    results = _trace(cell, np.cumsum(cell.place_weights), key, batch)
    return results[lineages.MERGE_TIME]


def _trace(cell: NetworkCell, pair_weights: Floats, key: np.ndarray, batch: Batch) -> Floats:
    moves = lineages.plan_moves(cell)
    work = partial(lineages.trace, moves, cell.start.astype(np.uint8), pair_weights, key)
    return fill_rows(work, lineages.COLUMNS, **batch)
