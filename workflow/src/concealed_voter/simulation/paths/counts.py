"""The direct method on the complete graph, compiled from the paper's transitions."""

from functools import partial
from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.transitions import (
    TRANSITIONS,
    bvm_transitions,
    cvm_transitions,
    tlvm_transitions,
)
from concealed_voter.simulation.lockstep.vector import aligned_rows
from concealed_voter.simulation.paths import lanes
from concealed_voter.simulation.paths.draws import STEPS_PER_BLOCK, draw_block
from concealed_voter.simulation.paths.walker import Counters, Walker
from concealed_voter.support.jit import inline, kernel

for _function in TRANSITIONS.values():  # kernels may call them, and they stay plain Python
    register_jitable(forceinline=True, error_model="numpy")(_function)

_BLOCKS_PER_CALL = 500  # then Ctrl-C is heard


def count_walker(cell: Cell, runs: int, *, until_unanimous: bool = False) -> Walker:
    layers, parameters = len(cell.start), (cell.agents, *cell.rates)
    options = TRANSITIONS[cell.model](cell.start, *parameters)
    changes = np.array([(*change, 0, 0)[:3] for change, _ in options], np.int64)
    one_by_one = partial(_advance, layers, *parameters, until_unanimous, changes)

    def padded(starts: NDArray[Any]) -> Indices:
        states = np.zeros((len(starts), 3), np.int64)
        states[:, :layers] = starts
        return states

    if runs < lanes.FEWEST_RUNS or cell.agents > lanes.MOST_AGENTS:
        return Walker(one_by_one, lambda starts: (padded(starts),), runs_per_group=32, columns=3)

    def prepare(starts: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        return aligned_rows(lanes.ROWS, "f8"), aligned_rows(lanes.WORDS, "u8"), padded(starts)

    def advance(rows: Floats, words: Counters, *arrays: NDArray[Any]) -> None:
        lanes.advance_in_lanes(layers, parameters, until_unanimous, rows, words, *arrays)
        _states, _streams, active_runs, *_ = arrays
        if len(active_runs) < lanes.FEWEST_RUNS:
            one_by_one(*arrays)

    # A large group keeps the lanes full while its short runs end.
    return Walker(advance, prepare, runs_per_group=512, columns=3)


@kernel
def _advance(
    layers: int,
    n: int,
    c: float,
    e: float,
    i: float,
    until_unanimous: bool,
    changes: Indices,
    states: Indices,
    streams: Counters,
    active_runs: Counters,
    clocks: Floats,
    sample_times: Floats,
    taken: Counters,
    samples: Floats,
) -> None:
    """The `advance` of a `Walker`, for a model that has the first `layers` of the three counts.

    One kernel serves all three models, because compiling takes longer than most studies.
    """
    draws, running = np.empty((len(states), 2, STEPS_PER_BLOCK)), np.empty_like(active_runs)
    for _block in range(_BLOCKS_PER_CALL):
        count = 0
        for run in active_runs:
            if np.int64(taken[run]) < samples.shape[1]:
                running[count] = run
                count += 1
        if count == 0:
            return
        draw_block(streams, running[:count], draws)
        for step in range(STEPS_PER_BLOCK):
            # A step waits for the one before it, so the processor overlaps those of different runs.
            for slot in range(count):
                run = running[slot]
                red, inner, both = states[run, 0], states[run, 1], states[run, 2]
                end1, end2, end3, end4, end5, total = _summed_rates(
                    layers, red, inner, both, n, c, e, i
                )
                if until_unanimous and (red == 0 or red == n):
                    total = 0.0

                clock = clocks[run] + draws[run, 0, step] / total  # infinite at the end
                while sample_times[run, taken[run]] < clock:
                    point = taken[run]
                    samples[run, point, 0], samples[run, point, 1] = red, inner
                    samples[run, point, 2] = both
                    taken[run] += 1
                if total > 0:
                    # A float below 1, times the total, rounds to less than the total.
                    draw = draws[run, 1, step] * total
                    row = (end1 <= draw) + (end2 <= draw) + (end3 <= draw) + (end4 <= draw)
                    row += end5 <= draw
                    states[run, 0] = red + changes[row, 0]
                    states[run, 1] = inner + changes[row, 1]
                    states[run, 2] = both + changes[row, 2]
                    clocks[run] = clock


@inline
def _summed_rates(
    layers: int, red: int, inner: int, both: int, n: int, c: float, e: float, i: float
) -> tuple[float, ...]:
    """Return the six running sums of the transitions' rates. Those that a model lacks add 0."""
    r3 = r4 = r5 = r6 = 0.0
    if layers == 3:
        cvm = cvm_transitions((red, inner, both), n, c, e, i)
        (_, r1), (_, r2), (_, r3), (_, r4), (_, r5), (_, r6) = cvm
    elif layers == 2:
        (_, r1), (_, r2), (_, r3), (_, r4) = tlvm_transitions((red, inner), n, c, e, i)
    else:
        (_, r1), (_, r2) = bvm_transitions((red,), n, c, e, i)
    end2 = r1 + r2
    end3 = end2 + r3
    end4 = end3 + r4
    end5 = end4 + r5
    return r1, end2, end3, end4, end5, end5 + r6
