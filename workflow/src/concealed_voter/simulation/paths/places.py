"""The direct method on a network: each step fires one of the forward method's arrows."""

from functools import partial

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.agents.forward import (
    Arrows,
    Changes,
    Opinions,
    Pairs,
    arrows_of,
    fire,
    last_change,
    pick,
    with_giver,
)
from concealed_voter.simulation.agents.sampling import signed
from concealed_voter.simulation.paths.draws import exponential, uniform
from concealed_voter.simulation.paths.walker import Counters, Walker
from concealed_voter.support.jit import inline, kernel

# Each block draws this many waiting times, and then as many arrows. Changing it changes every run.
STEPS_PER_BLOCK = 4096
_BLOCKS_PER_CALL = 1000  # then Ctrl-C is heard


def place_walker(
    cell: NetworkCell, *, until_unanimous: bool = False, per_agent: bool = False
) -> Walker:
    watched = cell.agents if until_unanimous else len(cell.start)
    return Walker(
        advance=partial(_advance, arrows_of(cell), cell.agents, watched, cell.place_weights),
        prepare=lambda starts: (
            np.array(starts, np.uint8, order="C"),
            starts[:, :watched].sum(axis=1, dtype=np.int64),
        ),
        runs_per_group=1,
        columns=4 + len(cell.start) if per_agent else 4,
    )


@kernel
def _advance(
    arrows: Arrows,
    agents: int,
    watched: int,
    weights: Floats,
    opinions: Opinions,
    red_places: Indices,
    streams: Counters,
    active_runs: Counters,
    clocks: Floats,
    sample_times: Floats,
    taken: Counters,
    samples: Floats,
) -> None:
    """The `advance` of a `Walker`. A run ends when its first `watched` places agree.

    `red_places` counts the red among those, and `weights` holds all places' influence.
    """
    pairs, changes = np.empty(STEPS_PER_BLOCK, uint64), np.empty(STEPS_PER_BLOCK, np.int8)
    ends, times = pairs.view(np.uint32), np.empty(STEPS_PER_BLOCK)
    for run in active_runs:
        is_red, red, clock = opinions[run], red_places[run], clocks[run]
        due, point = sample_times[run], signed(taken[run])
        for _ in range(_BLOCKS_PER_CALL):
            if not 0 < red < watched:
                point = _sample(is_red, agents, weights, due, np.inf, samples[run], point)
            if point == samples.shape[1]:
                break
            _draw(arrows, streams[run], clock, times, pairs)
            step = signed(0)
            while step < STEPS_PER_BLOCK and 0 < red < watched:
                point = _sample(is_red, agents, weights, due, times[step], samples[run], point)
                stop = step + 1  # all arrows up to the next sample fire at one go
                if times[-1] <= due[point]:
                    stop = STEPS_PER_BLOCK
                while stop < STEPS_PER_BLOCK and times[stop] <= due[point]:
                    stop += 1
                gain, _changed = fire(ends, step, stop, is_red, changes)
                if watched < len(is_red):
                    red, stop = _to_unanimity(ends, step, stop, is_red, changes, red, watched)
                elif not 0 < (red := red + gain) < watched:
                    stop = last_change(changes, stop) + 1
                step, clock = stop, times[stop - 1]
        red_places[run], clocks[run], taken[run] = red, clock, point


@inline
def _draw(arrows: Arrows, stream: Counters, clock: float, times: Floats, pairs: Pairs) -> None:
    """Draw the next block: the `times` after `clock` at which arrows fire, and their ends."""
    table, total_rate, anybody_among = arrows
    words = stream[0], stream[1], stream[2], stream[3]
    for step in range(STEPS_PER_BLOCK):
        wait, words = exponential(words)
        clock += wait / total_rate
        times[step] = clock
    for step in range(STEPS_PER_BLOCK):
        draw, words = uniform(words)
        position = draw * len(table)
        row = signed(position)
        pairs[step] = pick(table, uint64(row), uint64(signed((position - row) * 2.0**53)))
    for step in range(STEPS_PER_BLOCK if anybody_among else 0):
        draw, words = uniform(words)
        anybody = uint64(signed(draw * anybody_among))
        pairs[step] = with_giver(pairs[step], anybody)
    stream[0], stream[1], stream[2], stream[3] = words


@inline
def _to_unanimity(
    ends: NDArray[np.uint32],
    first: int,
    stop: int,
    is_red: Opinions,
    changes: Changes,
    red: int,
    agents: int,
) -> tuple[int, int]:
    """Look for a unanimous public among the arrows just fired, and undo all that came after it.

    `red` counts the public before them. Return that count, and the first arrow that has not fired.
    """
    for step in range(first, stop):
        red += changes[step] * (ends[2 * step] < agents)
        if not 0 < red < agents:
            for later in range(stop - 1, step, -1):
                is_red[ends[2 * later]] -= changes[later]
            return red, step + 1
    return red, stop


@inline
def _sample(
    is_red: Opinions,
    agents: int,
    weights: Floats,
    due: Floats,
    before: float,
    samples: Floats,
    point: int,
) -> int:
    """Record the state at each `due` time from `point` up to `before`; return the next point."""
    if due[point] < before:
        counts = count_red(is_red, agents, weights)
        while due[point] < before:
            for column in range(4):
                samples[point, column] = counts[column]
            for place in range(samples.shape[1] - 4):
                samples[point, 4 + place] = is_red[place]
            point += 1
    return point


@inline
def count_red(is_red: Opinions, agents: int, weights: Floats) -> tuple[float, ...]:
    """Return how many agents are red in public, in private and in both layers, and then m."""
    external = internal = both = red_weight = weight = 0.0
    for place in range(len(is_red)):
        weight += weights[place]  # in the same order as red's, so that m ends at exactly 1
        red_weight += weights[place] * is_red[place]
        if place < agents:
            external += is_red[place]
        else:
            internal += is_red[place]
            both += is_red[place] & is_red[place - agents]
    return external, internal, both, red_weight / weight
