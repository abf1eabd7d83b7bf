"""The direct method on the complete graph, compiled from the paper's transitions.

Up to LANES runs take a block of steps side by side. The loops over lanes are plain enough for the
compiler to turn them into vector instructions. Each lane still rounds as a lone run would, and
draws from its run's own stream, so no run depends on its company or on the processor.
"""

from functools import partial
from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.model.transitions import (
    TRANSITIONS,
    Transitions,
    bvm_transitions,
    cvm_transitions,
    tlvm_transitions,
)
from concealed_voter.simulation.generator import sfc64
from concealed_voter.simulation.paths.draws import exponential_from, to_point, to_uniform
from concealed_voter.simulation.paths.walker import Counters, Walker
from concealed_voter.support.jit import inline, kernel

for _function in TRANSITIONS.values():  # kernels may call them, and they stay plain Python
    register_jitable(forceinline=True, error_model="numpy")(_function)

# Each block draws this many waiting times, and then as many choices. Changing it changes every run.
STEPS_PER_BLOCK = 256
LANES = 32  # several vectors, so that one gets on while another waits for its divisions
_RUNS_PER_GROUP = 512  # they take turns in the lanes, which stay full while the short runs end
_BLOCKS_PER_CALL = 1000  # then Ctrl-C is heard
Lanes = Any  # a record of `_lanes`


def count_walker(cell: Cell, *, until_unanimous: bool = False) -> Walker:
    """Return a walker that records how many are red in public, in private and in both."""
    # Floats spare the vectors a conversion, but count exactly only up to 2⁵³.
    number: Any = np.float64 if cell.agents <= 2**53 else np.int64
    layers = len(cell.start)

    def prepare(starts: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        counts = np.zeros((len(starts), 3), number)
        counts[:, :layers] = starts
        return _lanes(number), counts

    advance = partial(_advance, layers, (number(cell.agents), *cell.rates), until_unanimous)
    return Walker(advance, prepare, _RUNS_PER_GROUP, columns=3)


def _lanes(number: type) -> NDArray[Any]:
    """Return one record of working space, whose fields have a column for each lane.

    As they lie at fixed distances, the compiler knows that they do not overlap, and can vectorise.
    """
    record = np.dtype(
        [
            ("counts", number, (3, LANES)),
            ("before", number, (3, LANES)),  # the counts that the last step changed
            ("clock", float, LANES),  # the time of the last event
            ("until", float, LANES),  # up to which `before` held; infinite at the end of a run
            ("due", float, LANES),  # the time of the next sample
            ("run", uint64, LANES),
            ("stream", uint64, (4, LANES)),
            ("word", uint64, LANES),
            ("waits", float, (STEPS_PER_BLOCK, LANES)),
        ]
    )
    spare = np.zeros(record.itemsize + 64, np.uint8)  # no vector should straddle two cache lines
    return spare[-spare.ctypes.data % 64 :][: record.itemsize].view(record)


@kernel
def _advance(
    layers: int,
    parameters: tuple[float, ...],
    until_unanimous: bool,
    space: NDArray[Any],
    states: Floats,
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
    lanes, turn = space[0], 0
    for _block in range(_BLOCKS_PER_CALL):
        used = 0
        for _ in range(len(active_runs)):
            run, turn = active_runs[turn], (turn + 1) % len(active_runs)
            if np.int64(taken[run]) < samples.shape[1]:
                for row in range(3):
                    lanes.counts[row, used] = states[run, row]
                for row in range(4):
                    lanes.stream[row, used] = streams[run, row]
                lanes.run[used], lanes.clock[used] = run, clocks[run]
                lanes.due[used] = sample_times[run, taken[run]]
                used += 1
                if used == LANES:
                    break
        if used == 0:
            return
        for lane in range(used, LANES):
            lanes.due[lane] = np.inf
        width = used if used < 3 else (used + 7) // 8 * 8  # whole vectors are quicker

        _draw_waits(lanes, used, width)
        for step in range(STEPS_PER_BLOCK):
            # Each branch is compiled for its own model, so the loop over lanes does not ask.
            if layers == 3:
                is_due = _step(3, parameters, until_unanimous, lanes, width, step)
            elif layers == 2:
                is_due = _step(2, parameters, until_unanimous, lanes, width, step)
            else:
                is_due = _step(1, parameters, until_unanimous, lanes, width, step)
            for lane in range(used if is_due else 0):
                while lanes.due[lane] < lanes.until[lane]:
                    run = lanes.run[lane]
                    for row in range(3):
                        samples[run, taken[run], row] = lanes.before[row, lane]
                    taken[run] += 1
                    lanes.due[lane] = sample_times[run, taken[run]]

        for lane in range(used):
            run = lanes.run[lane]
            for row in range(3):
                states[run, row] = lanes.counts[row, lane]
            for row in range(4):
                streams[run, row] = lanes.stream[row, lane]
            clocks[run] = lanes.clock[lane]


@inline
def _next_word(lanes: Lanes, lane: int) -> uint64:
    stream = lanes.stream
    word, stream[0, lane], stream[1, lane], stream[2, lane], stream[3, lane] = sfc64(
        stream[0, lane], stream[1, lane], stream[2, lane], stream[3, lane]
    )
    return word


@inline
def _draw_waits(lanes: Lanes, used: int, width: int) -> None:
    """Draw a block of unit exponentials. Looking up their tables in vectors would be no quicker."""
    stream = lanes.stream
    for step in range(STEPS_PER_BLOCK):
        for lane in range(min(width, LANES)):
            lanes.word[lane] = _next_word(lanes, lane)
        for lane in range(used):
            _, lanes.waits[step, lane], is_kept = to_point(lanes.word[lane])
            if not is_kept:  # one in 45
                words = stream[0, lane], stream[1, lane], stream[2, lane], stream[3, lane]
                lanes.waits[step, lane], words = exponential_from(lanes.word[lane], words)
                stream[0, lane], stream[1, lane], stream[2, lane], stream[3, lane] = words


@inline
def _step(
    layers: int,
    parameters: tuple[Any, ...],
    until_unanimous: bool,
    lanes: Lanes,
    width: int,
    step: int,
) -> bool:
    """Take one step in the first `width` lanes, and return whether any has a sample to take."""
    counts, before, is_due = lanes.counts, lanes.before, False
    n, c, e, i = parameters
    number = counts.dtype.type
    for lane in range(min(width, LANES)):
        red, inner, both = counts[0, lane], counts[1, lane], counts[2, lane]
        before[0, lane], before[1, lane], before[2, lane] = red, inner, both
        draw = to_uniform(_next_word(lanes, lane))
        if layers == 3:
            total, change = _choose(cvm_transitions((red, inner, both), n, c, e, i), draw, number)
        elif layers == 2:
            total, change = _choose(tlvm_transitions((red, inner), n, c, e, i), draw, number)
        else:
            total, change = _choose(bvm_transitions((red,), n, c, e, i), draw, number)
        if until_unanimous & ((red == 0) | (red == n)):
            total = 0.0
        clock = lanes.clock[lane]
        lanes.until[lane] = until = clock + lanes.waits[step, lane] / total
        is_due |= lanes.due[lane] < until
        if total > 0:
            red, inner, both, clock = red + change[0], inner + change[1], both + change[2], until
        counts[0, lane], counts[1, lane], counts[2, lane] = red, inner, both
        lanes.clock[lane] = clock
    return is_due


@inline
def _choose(options: Transitions, draw: float, number: Any) -> tuple[float, tuple[Any, ...]]:
    """Return the total rate, and the change to three counts that a `draw` in [0, 1) selects."""
    total = begin = 0.0
    for _, rate in options:
        total += rate
    chosen = number(0), number(0), number(0)
    for change, rate in options:
        if begin <= draw * total:  # a float below 1, times the total, rounds to less than the total
            padded = (*change, 0, 0)
            chosen = number(padded[0]), number(padded[1]), number(padded[2])
        begin += rate
    return total, chosen
