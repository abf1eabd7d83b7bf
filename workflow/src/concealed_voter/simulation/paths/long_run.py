"""Exact draws of the opinions in the long run, with no time to wait for.

Each closed set comes to a consensus of its own, independently of the others. Every other opinion
is then a copy of one in a closed set. So we draw each set's colour, trace a lineage back from every
other place until it reaches a set, and give the place that set's colour. Lineages merge when they
meet, which is what ties the colours of neighbours together. See docs/long-run.md.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents.lineages import Moves, plan_moves
from concealed_voter.simulation.agents.sampling import split
from concealed_voter.simulation.generator import (
    STREAM_WORDS,
    Stream,
    next_word,
    start_stream,
    stream_key,
    uniform,
)
from concealed_voter.simulation.paths.places import count_red
from concealed_voter.simulation.paths.states import Starts, shares_of
from concealed_voter.simulation.threads import FINISHED, fill_rows, must_stop
from concealed_voter.support.jit import inline, kernel

_NOBODY = -1


def long_run_states(
    cell: Cell | NetworkCell,
    *,
    seed: int,
    runs: int,
    first: int = 0,
    starts: Starts | None = None,
    per_agent: bool = False,
    **how: Any,
) -> Floats:
    """Draw each run's state in the long run, in the form of `snapshots` at a single time."""
    key = stream_key(seed, f"long run {cell.identity}")
    keys = starts.keys(cell, seed) if starts else key[np.newaxis].copy()
    if isinstance(cell, Cell):  # it ends in a consensus
        m = shares_of(cell, starts.states)["m"] if starts else np.array([float(cell.m)])
        work, columns = partial(_draw_winners, cell.agents, m, keys), 3
    else:
        sets = _sets_and_chances(cell, starts.states if starts else cell.start[np.newaxis])
        work = partial(_draw_opinions, plan_moves(cell), *sets, np.array(cell.place_weights), keys)
        columns = 4 + len(cell.start) if per_agent else 4
    return fill_rows(work, columns, first=first, stop=first + runs, **how).T[:, np.newaxis]


def _sets_and_chances(cell: NetworkCell, states: NDArray[np.bool_]) -> tuple[Indices, Floats]:
    """Return each place's closed set, and each set's chance to turn red from each of the `states`.

    That is red's share of the influence within the set. If no set has both colours, any positive
    weights give the right 0 or 1.
    """
    closed_set, weights = cell.influence
    if cell.closed_sets > 1 and (len(states) > 1 or "mixed" in cell.closed_colours):
        from concealed_voter.model.influence import closed_sets_and_influence  # slow to import

        # The cell's own weights will not do: they are all 0 in a set that the public never hears.
        shape = len(cell.start), cell.agents
        closed_set, weights = closed_sets_and_influence(*cell.arrows(), *shape, within_sets=True)
    elif cell.closed_sets > 1:
        weights = np.ones(len(weights))
    inside = closed_set >= 0
    sets, weights = closed_set[inside], weights[inside]
    red = np.array([np.bincount(sets, weights * is_red[inside]) for is_red in states])
    return closed_set.astype(np.int64), red / np.bincount(sets, weights)


@inline
def _begin(stream: Stream, keys: NDArray[uint64], run: int) -> int:
    """Start a run's `stream`, and return its start's number. All share one, or each has one."""
    start_stream(stream, keys[run % len(keys)], run // len(keys))
    return run % len(keys)


@kernel
def _draw_winners(
    agents: int, m: Floats, keys: NDArray[uint64], runs: Indices, results: Floats, signals: Indices
) -> None:
    stream = np.empty(STREAM_WORDS, uint64)
    for row in range(len(runs)):
        start = _begin(stream, keys, runs[row])
        red = agents if uniform(stream) < m[start] else 0
        results[row, 0] = results[row, 1] = results[row, 2] = red
        signals[FINISHED] += 1


@kernel
def _draw_opinions(
    moves: Moves,
    closed_set: Indices,
    chances_of_red: Floats,
    weights: Floats,
    keys: NDArray[uint64],
    runs: Indices,
    results: Floats,
    signals: Indices,
) -> None:
    """Fill each run's row with the results of `count_red`, and every opinion if it has room."""
    places, sets = len(closed_set), chances_of_red.shape[1]
    stream, source = np.empty(STREAM_WORDS, uint64), np.empty(places, np.int64)
    is_red, is_set_red = np.empty(places, np.uint8), np.empty(sets, np.uint8)
    for row in range(len(runs)):
        start, red_sets = _begin(stream, keys, runs[row]), np.int64(0)
        for number in range(sets):
            is_set_red[number] = uniform(stream) < chances_of_red[start, number]
            red_sets += np.int64(is_set_red[number])
        is_divided = 0 < red_sets < sets  # if not, it does not matter where a lineage ends
        if is_divided and not _find_sources(moves, closed_set, stream, source, signals):
            return
        for place in range(places):
            is_red[place] = is_set_red[closed_set[source[place]] if is_divided else 0]

        counts = count_red(is_red, moves.agents, weights)
        for column in range(4):
            results[row, column] = counts[column]
        for place in range(results.shape[1] - 4):
            results[row, 4 + place] = is_red[place]
        signals[FINISHED] += 1


@inline
def _find_sources(
    moves: Moves, closed_set: Indices, stream: Stream, source: Indices, signals: Indices
) -> bool:
    """Set each place's `source` to where its lineage reaches a closed set. False if told to stop.

    Lineages move as in `lineages.trace`, and are named after the place in which they began. Each
    place of a closed set holds one that never moves, so arriving there is a merger like any other.
    The two loops share no helper, because passing it the arrays slows `trace` by a fifth.
    """
    agents, group, group_start, group_rate, chances, offsets, neighbours, keep, alias = moves
    places, groups, one = len(group), len(group_rate), uint64(1)
    holder = np.arange(places)  # the lineage in each place
    listed, counts = np.empty(places, np.uint32), np.zeros(groups, uint64)
    merged, moving = np.empty(places, np.int64), 0  # filled from the back, as lineages merge
    for first in range(places):
        source[first] = first
        if closed_set[first] < 0:
            listed[group_start[group[first]] + counts[group[first]]] = first
            counts[group[first]] += one
            moving += 1

    followers, cumulative = moving, np.empty(groups)
    while moving:
        if must_stop(signals):
            return False
        total = 0.0
        for index in range(groups):
            total += np.int64(counts[index]) * group_rate[index]
            cumulative[index] = total
        threshold, old = uniform(stream) * total, uint64(0)
        for index in range(groups - 1):
            old += uint64(cumulative[index] <= threshold)
        position, chance = split(next_word(stream), counts[old])
        slot = group_start[old] + position
        place = uint64(listed[slot])

        kind = place if len(chances) == places else old
        if chance < chances[kind, 0]:
            degree = uint64(offsets[place + one] - offsets[place] if len(offsets) else 0)
            choice, fraction = split(next_word(stream), degree if degree else uint64(agents))
            if degree == 0:  # she copies anybody in her layer
                target = choice + uint64(agents if place >= uint64(agents) else 0)
            else:
                edge = choice + uint64(offsets[place])
                is_kept = len(keep) == 0 or fraction < keep[edge]
                target = uint64(neighbours[edge] if is_kept else alias[edge])
        elif chance < chances[kind, 1]:
            target = place + uint64(agents) if place < uint64(agents) else place - uint64(agents)
        else:
            continue

        lineage, holder[place] = holder[place], _NOBODY
        counts[old] -= one
        listed[slot] = listed[group_start[old] + counts[old]]
        if holder[target] == _NOBODY:
            holder[target] = lineage
            listed[group_start[group[target]] + counts[group[target]]] = target
            counts[group[target]] += one
        else:
            moving -= 1
            merged[moving], source[lineage] = lineage, holder[target]

    # From the last merger to the first: by then, the lineage that was joined knows its own source.
    for index in range(followers):
        source[merged[index]] = source[source[merged[index]]]
    return True
