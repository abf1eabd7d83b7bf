"""The kernel that traces opinions backwards in time, until their lineages have merged into one.

A lineage leaves its place at that place's rate. Places whose rates lie within a factor of two
form a group, and all of a group are tried at its highest rate: the excess is a step that does
nothing. So a step's cost depends neither on the number of lineages nor much on the rates.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents.sampling import alias_tables, split
from concealed_voter.simulation.generator import STREAM_WORDS, next_word, start_stream, uniform
from concealed_voter.simulation.threads import FINISHED, must_stop
from concealed_voter.support.jit import inline, kernel

# What `trace` records of each run. Lineages are mixed while their places did not all start with one
# colour. The columns are ∫ dt and ∫ 2t dt over the time for which they are mixed, the number of
# their jumps, and the time until one is left.
MIXED_TIME, MIXED_SQUARE, MOVES, MERGE_TIME = range(4)
COLUMNS = 4


class Moves(NamedTuple):
    """Where lineages go and how fast. A lineage *copies* when it jumps within its own layer."""

    agents: int
    group: NDArray[np.uint8]  # of each place
    group_start: NDArray[uint64]  # where each group begins in `trace`'s list of lineages
    group_rate: Floats  # the highest rate at which a lineage leaves a place of the group
    # The chance that a step copies, and that it copies or changes the layer: per place, or per
    # group if all agents are alike, which keeps a large population within the processor's cache.
    chances: Floats
    # The edges of both layers: place p has the neighbours from offsets[p] up to offsets[p + 1]. A
    # place that copies and has none copies anybody in its layer.
    offsets: Indices  # empty if no place has any
    neighbours: NDArray[np.uint32]
    # Alias tables for choosing a neighbour by weight. They are empty if all edges weigh the same.
    keep: Floats
    alias: NDArray[np.uint32]


def plan_moves(cell: NetworkCell) -> Moves:
    """Group the places by layer if agents are alike, and else by their rate's binary exponent."""
    copying, leaving = cell.copying_rates, cell.leaving_rates
    # Rates span at most 2²⁰², so a group's number fits in a byte.
    layer = np.arange(len(leaving)) // cell.agents
    kind = layer if cell.has_equal_rates else np.frexp(leaving)[1]
    _, group, sizes = np.unique(kind, return_inverse=True, return_counts=True)
    group_rate = np.zeros(len(sizes))
    np.maximum.at(group_rate, group, leaving)
    chances = np.column_stack([copying, leaving]) / np.maximum(group_rate, 1e-300)[group, None]
    offsets, neighbours, weights = _edges_between_places(cell)
    keep, alias = np.empty(0), np.empty(0, np.int64)
    if weights is not None:
        keep, alias = alias_tables(weights, offsets)
    return Moves(
        agents=cell.agents,
        group=group.astype(np.uint8),
        group_start=(np.cumsum(sizes) - sizes).astype(uint64),
        group_rate=group_rate,
        chances=chances[:: cell.agents].copy() if cell.has_equal_rates else chances,
        offsets=offsets,
        neighbours=neighbours.astype(np.uint32),
        keep=keep,
        alias=neighbours[alias].astype(np.uint32),
    )


def _edges_between_places(cell: NetworkCell) -> tuple[Indices, Indices, Floats | None]:
    """Join the public graph and that of friends: return the offsets, neighbours and any weights."""
    graphs = [graph for graph, _ in cell.copying]
    if len(graphs) == 1 or all(graph.is_complete for graph in graphs):
        # A copy is writable, like the joined offsets below, so one compiled kernel serves both.
        return cell.graph.offsets.copy(), cell.graph.neighbours, cell.graph.weights
    degrees = [np.bincount(g.tails, minlength=g.size) for g in graphs]
    weights = [np.ones(len(g.neighbours)) if g.weights is None else g.weights for g in graphs]
    return (
        np.concatenate([[0], *degrees]).cumsum(),
        np.concatenate([g.neighbours + layer * g.size for layer, g in enumerate(graphs)]),
        None if all(graph.weights is None for graph in graphs) else np.concatenate(weights),
    )


@inline
def _first_above(ascending: Floats, value: float) -> int:
    """Return the index of the first entry above `value`, or else the last index, by bisection."""
    low, high = 0, len(ascending) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if ascending[middle] > value else (middle + 1, high)
    return low


@kernel
def trace(
    moves: Moves,
    is_red: NDArray[np.uint8],
    pair_weights: Floats,
    key: NDArray[uint64],
    runs: Indices,
    results: Floats,
    signals: Indices,
) -> None:
    """Follow lineages back until one is left, and fill each run's row with the COLUMNS.

    A run starts with a lineage in every place or, if the cumulative `pair_weights` are not empty,
    with two that are drawn by them. Each step picks a group by its number of lineages times its
    rate, and one of its lineages at random, which copies, changes its layer, or stays.

    Waiting times are not drawn. Their means and mean squares enter the integrals instead, which
    leaves these unbiased and lowers their variance.
    """
    agents, group, group_start, group_rate, chances, offsets, neighbours, keep, alias = moves
    places, groups, one = len(group), len(group_rate), uint64(1)
    occupied = np.zeros(places, np.uint8)
    listed = np.empty(places, np.uint32)  # the places of the lineages, group by group
    counts = np.zeros(groups, uint64)  # of the lineages in each group
    cumulative = np.empty(groups)
    stream = np.empty(STREAM_WORDS, uint64)

    for row in range(len(runs)):
        start_stream(stream, key, runs[row])
        lineages = red = jumps = np.int64(0)
        for index in range(2 if len(pair_weights) else places):
            first = index
            if len(pair_weights):
                first = _first_above(pair_weights, uniform(stream) * pair_weights[-1])
            if not occupied[first]:
                occupied[first] = 1
                listed[group_start[group[first]] + counts[group[first]]] = first
                counts[group[first]] += one
                lineages += 1
                red += np.int64(is_red[first])

        clock = mixed_time = mixed_square = total = wait = 0.0
        counts_changed = True
        while lineages > 1:
            if must_stop(signals):
                return
            if counts_changed:  # summed afresh, so that no rounding error builds up
                total = 0.0
                for index in range(groups):
                    total += np.int64(counts[index]) * group_rate[index]
                    cumulative[index] = total
                wait, counts_changed = 1.0 / total, False
            clock += wait
            mixed_wait = wait * ((red > 0) & (red < lineages))
            mixed_time += mixed_wait
            mixed_square += 2.0 * clock * mixed_wait

            # Pick the group `old`, and a lineage in it.
            # The draw is below 1 by enough that its product with `total` is below `total`.
            threshold, old = uniform(stream) * total, uint64(0)
            for index in range(groups - 1):
                old += uint64(cumulative[index] <= threshold)
            position, chance = split(next_word(stream), counts[old])
            slot = group_start[old] + position
            place = uint64(listed[slot])

            # Find the place to which it moves, if it does.
            kind = place if len(chances) == places else old
            if chance < chances[kind, 0]:
                degree = uint64(offsets[place + one] - offsets[place] if len(offsets) else 0)
                if degree == 0:
                    target, _ = split(next_word(stream), uint64(agents))
                    target += uint64(agents if place >= uint64(agents) else 0)
                else:
                    edge, fraction = split(next_word(stream), degree)
                    edge += uint64(offsets[place])
                    is_kept = len(keep) == 0 or fraction < keep[edge]
                    target = uint64(neighbours[edge] if is_kept else alias[edge])
            elif chance < chances[kind, 1]:
                is_external = place < uint64(agents)
                target = place + uint64(agents) if is_external else place - uint64(agents)
            else:
                continue

            # Move it. If it merges or changes its group, the last of its old group takes its slot.
            jumps += target != place
            occupied[place] = 0
            red -= np.int64(is_red[place])
            new, merges = uint64(group[target]), occupied[target]
            if merges or new != old:
                counts[old] -= one
                listed[slot] = listed[group_start[old] + counts[old]]
                counts_changed = True
                if merges:
                    lineages -= 1
                    continue
                slot = group_start[new] + counts[new]
                counts[new] += one
            listed[slot] = target
            occupied[target] = 1
            red += np.int64(is_red[target])

        for index in range(groups):  # take the last lineage away
            if counts[index]:
                occupied[listed[group_start[index]]] = 0
                counts[index] = 0
        results[row, MIXED_TIME] = mixed_time
        results[row, MIXED_SQUARE] = mixed_square
        results[row, MOVES] = jumps
        results[row, MERGE_TIME] = clock
        signals[FINISHED] += 1
