"""Exact simulation of every agent, forwards in time.

Each update fires an arrow, along which one place, the taker, takes the opinion of another, the
giver. Arrows fire at rates that do not depend on the opinions, so K updates last Gamma(K) over the
total rate, and a run draws its duration once, at the end.

Arrows can therefore be drawn ahead, a block at a time. The processor then fetches many entries of
the table at once, and no update waits for its arrow. While the table fits the processor's cache,
nearly half of the time goes to the generator, and the rest to finding and firing the arrows.
"""

from functools import partial
from typing import NamedTuple, Unpack

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents.sampling import alias_tables, signed, upper_product
from concealed_voter.simulation.generator import (
    STREAM_WORDS,
    Stream,
    gamma,
    sfc64,
    start_stream,
    stream_key,
)
from concealed_voter.simulation.samples import Runs
from concealed_voter.simulation.threads import FINISHED, Batch, fill_rows, must_stop
from concealed_voter.support.jit import inline, kernel

BLOCK = 512  # the most arrows that are drawn ahead
# The top bit marks an arrow from anybody in a layer, whose first place stands in for the giver.
_OPEN = uint64(2**63)
Pairs = NDArray[uint64]  # arrows, each with its taker in the lower half and its giver in the upper
Changes = NDArray[np.int8]  # by arrow: 1 if its taker turned red, −1 if blue, and else 0
Opinions = NDArray[np.uint8]  # by place; 1 is red


class Arrows(NamedTuple):
    """A cell's arrows as an alias table (see `sampling.py`), for drawing them by their rates.

    Each row of `table` holds a threshold and two arrows, packed as in `Pairs`. A random word picks
    a row. It takes the first arrow if its next 53 bits are below the threshold, and else the
    second.
    """

    table: NDArray[uint64]
    total_rate: float
    anybody_among: int  # the number of agents if a layer is a complete graph, and else 0


def run_forward(cell: NetworkCell, *, seed: int, **batch: Unpack[Batch]) -> Runs:
    """Simulate the runs to consensus. `events` counts the updates that changed an opinion."""
    key = stream_key(seed, f"forward {cell.identity}")
    work = partial(_run, arrows_of(cell), cell.start.astype(np.uint8), key)
    time, red_won, events = fill_rows(work, 3, **batch)
    return Runs(time=time, red_won=red_won.astype(np.bool_), events=events.astype(np.int64))


def arrows_of(cell: NetworkCell) -> Arrows:
    """Pack each of the cell's arrows into a 64-bit word, and return their alias table."""
    takers, givers, rates = cell.arrows()
    if not len(rates):  # nothing ever happens, but a table needs an entry
        takers, givers, rates = np.zeros(1, np.int64), np.zeros(1, np.int64), np.ones(1)
    keep, alias = alias_tables(rates, np.array([0, len(rates)], np.int64))
    layer = givers - len(cell.start)  # negative unless the giver is anybody in that layer
    pairs = (takers | np.where(layer < 0, givers, layer * cell.agents) << 32).astype(uint64)
    pairs[layer >= 0] |= _OPEN
    return Arrows(
        table=np.column_stack([np.ceil(keep * 2.0**53).astype(uint64), pairs, pairs[alias]]),
        total_rate=cell.update_rate or 1e-300,
        anybody_among=cell.agents * any(graph.is_complete for graph, _ in cell.copying),
    )


@inline
def pick(table: NDArray[uint64], row: uint64, bits: uint64) -> uint64:
    return table[row, uint64(1) + uint64(bits >= table[row, 0])]


@inline
def with_giver(pair: uint64, anybody: uint64) -> uint64:
    """Return the arrow `pair`. If its giver was left open, the agent `anybody` is filled in."""
    # The mask is all ones for an open arrow, and else 0. Adding _OPEN once more clears the top bit.
    # A branch would be slower, since the processor could not predict it.
    return pair + (((anybody << uint64(32)) + _OPEN) & uint64(signed(pair) >> 63))


@inline
def fire(
    ends: NDArray[np.uint32], first: int, stop: int, is_red: Opinions, changes: Changes
) -> tuple[int, int]:
    """Fire the arrows from `first` to `stop - 1`; return red's net gain and the number of changes.

    `ends` holds each arrow's taker and then its giver. The loop does not check for consensus: after
    it, arrows change nothing, so the caller can find its moment with `last_change`.
    """
    for step in range(uint64(first), uint64(stop)):
        taker, giver = ends[step + step], ends[step + step + uint64(1)]
        old, new = is_red[taker], is_red[giver]
        is_red[taker], changes[step] = new, signed(new) - signed(old)
    gain = changed = np.int32(0)
    for step in range(uint64(first), uint64(stop)):
        gain, changed = np.int32(gain + changes[step]), np.int32(changed + (changes[step] & 1))
    return signed(gain), signed(changed)


@inline
def last_change(changes: Changes, stop: int) -> int:
    """Return the index of the last arrow before `stop` that changed an opinion. One must have."""
    step = stop - 1
    while changes[step] == 0:
        step -= 1
    return step


@inline
def _draw(arrows: Arrows, stream: Stream, pairs: Pairs, count: int) -> None:
    """Draw `count` arrows by their rates into `pairs`.

    Each takes one random word and, if a layer is a complete graph, a second one for the giver.
    """
    table, _, anybody_among = arrows
    a, b, c, counter = stream[0], stream[1], stream[2], stream[3]  # into registers
    rows = uint64(len(table))
    if anybody_among:
        for step in range(count):
            word, a, b, c, counter = sfc64(a, b, c, counter)
            pair = pick(table, upper_product(word, rows), (word * rows) >> uint64(11))
            word, a, b, c, counter = sfc64(a, b, c, counter)
            anybody = upper_product(word, uint64(anybody_among))
            pairs[step] = with_giver(pair, anybody)
    else:
        for step in range(count):
            word, a, b, c, counter = sfc64(a, b, c, counter)
            pairs[step] = pick(table, upper_product(word, rows), (word * rows) >> uint64(11))
    stream[0], stream[1], stream[2], stream[3] = a, b, c, counter


@kernel
def _run(
    arrows: Arrows,
    start: Opinions,
    key: NDArray[uint64],
    runs: Indices,
    results: Floats,
    signals: Indices,
) -> None:
    """Fill each run's row with its consensus time, whether red won, and its number of changes.

    The arrows that a run's last block drew after consensus are taken back, so the result does not
    depend on the size of the blocks.
    """
    places = len(start)
    is_red, pairs = np.empty(places, np.uint8), np.empty(BLOCK, uint64)
    ends, changes = pairs.view(np.uint32), np.empty(BLOCK, np.int8)
    stream = np.empty(STREAM_WORDS, uint64)
    for row in range(len(runs)):
        red = updates = events = signed(0)
        for place in range(places):
            is_red[place] = start[place]
            red += signed(start[place])
        start_stream(stream, key, runs[row])

        while 0 < red < places:
            if must_stop(signals):
                return
            # Short blocks at first, so that a short run wastes few draws.
            count = min(BLOCK, 32 + updates // 4)
            before = stream[0], stream[1], stream[2], stream[3]
            _draw(arrows, stream, pairs, count)
            gain, changed = fire(ends, 0, count, is_red, changes)
            red, events = red + gain, events + changed
            if not 0 < red < places:  # wind the stream back to the arrow that brought consensus
                count = last_change(changes, count) + 1
                stream[0], stream[1], stream[2], stream[3] = before
                _draw(arrows, stream, pairs, count)
            updates += count

        results[row, 0] = gamma(stream, float(updates)) / arrows.total_rate if updates else 0.0
        results[row, 1] = red == places
        results[row, 2] = events
        signals[FINISHED] += 1
