"""The direct method of `counts.py`, for LANES runs at once in vectors of floats.

Each lane rounds as a lone run does, and draws from its run's own stream in the same order. So a run
depends neither on its company nor on the processor.
"""

import numpy as np
from numpy import uint64

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.transitions import (
    Transitions,
    bvm_transitions,
    cvm_transitions,
    tlvm_transitions,
)
from concealed_voter.simulation.agents.sampling import signed
from concealed_voter.simulation.generator import sfc64
from concealed_voter.simulation.lockstep.vector import (
    LANES,
    Vector,
    align_stack,
    any_below,
    floats,
    if_below,
    load,
    store,
    store_rows,
    trailing_zeros,
)
from concealed_voter.simulation.paths.draws import STEPS_PER_BLOCK, exponential_from, to_point
from concealed_voter.simulation.paths.walker import Counters
from concealed_voter.support.jit import inline, kernel

FEWEST_RUNS = 7  # fewer are quicker one by one
MOST_AGENTS = 2**40  # well within what a vector divides by exactly
_BLOCKS_PER_CALL = 1000  # then Ctrl-C is heard
# The rows of `rows`: three counts; the time of the last event, of the next one, and of the next
# sample; and a block's waiting times and choices. Those of `words` are a stream and two outputs.
_CLOCK, _UNTIL, _DUE, _WAITS = 3, 4, 5, 6
_CHOICES = _WAITS + STEPS_PER_BLOCK
ROWS, WORDS = _CHOICES + STEPS_PER_BLOCK, 6


@kernel
def advance_in_lanes(
    layers: int,
    parameters: tuple[int, float, float, float],
    until_unanimous: bool,
    rows: Floats,
    words: Counters,
    states: Indices,
    streams: Counters,
    active_runs: Counters,
    clocks: Floats,
    sample_times: Floats,
    taken: Counters,
    samples: Floats,
) -> None:
    """The `advance` of a `Walker`, while FEWEST_RUNS are left. The runs take turns in the lanes."""
    align_stack()
    runs, turn = np.empty(LANES, uint64), 0
    for _block in range(_BLOCKS_PER_CALL):
        used = signed(0)
        store(rows, _DUE, floats(np.inf))
        for _ in range(len(active_runs)):
            run, turn = active_runs[turn], (turn + 1) % len(active_runs)
            if signed(taken[run]) < samples.shape[1]:
                for row in range(3):
                    rows[row, used] = states[run, row]
                for row in range(4):
                    words[row, used] = streams[run, row]
                rows[_CLOCK, used], rows[_DUE, used] = clocks[run], sample_times[run, taken[run]]
                runs[used], used = run, used + 1
                if used == LANES:
                    break
        if used < FEWEST_RUNS:
            return
        _draw_block(words, used, rows)
        block = parameters, until_unanimous, rows, runs, used, sample_times, taken, samples
        if layers == 3:  # each branch is compiled for its own model
            _take_steps(signed(3), *block)
        elif layers == 2:
            _take_steps(signed(2), *block)
        else:
            _take_steps(signed(1), *block)
        for lane in range(used):
            run = runs[lane]
            for row in range(3):
                states[run, row] = rows[row, lane]
            for row in range(4):
                streams[run, row] = words[row, lane]
            clocks[run] = rows[_CLOCK, lane]


@inline
def _take_steps(
    layers: int,
    parameters: tuple[int, float, float, float],
    until_unanimous: bool,
    rows: Floats,
    runs: Counters,
    used: int,
    sample_times: Floats,
    taken: Counters,
    samples: Floats,
) -> None:
    """Take a block of steps, and the samples that fall due in the `used` lanes."""
    n, c, e, i = parameters
    red, inner, both, clock = load(rows, 0), load(rows, 1), load(rows, 2), load(rows, _CLOCK)
    for step in range(STEPS_PER_BLOCK):
        choice = load(rows, _CHOICES + step)
        if until_unanimous:
            choice = if_below(0, red * (n - red), choice, np.inf)
        if layers == 3:
            total, change = _choose(cvm_transitions((red, inner, both), n, c, e, i), choice)
        elif layers == 2:
            total, change = _choose(tlvm_transitions((red, inner), n, c, e, i), choice)
        else:
            total, change = _choose(bvm_transitions((red,), n, c, e, i), choice)
        # The draw is below the total until the run has ended.
        draw, wait = choice * total, load(rows, _WAITS + step) / total
        until = if_below(draw, total, clock + wait, np.inf)
        if any_below(load(rows, _DUE), until):
            store_rows(rows, (red, inner, both, clock))
            store(rows, _UNTIL, until)
            for lane in range(used):
                while rows[_DUE, lane] < rows[_UNTIL, lane]:
                    run = runs[lane]
                    for row in range(3):
                        samples[run, taken[run], row] = rows[row, lane]
                    taken[run] += 1
                    rows[_DUE, lane] = sample_times[run, taken[run]]
        red, inner, both = red + change[0], inner + change[1], both + change[2]
        clock = if_below(draw, total, until, clock)
    store_rows(rows, (red, inner, both, clock))


@inline
def _choose(options: Transitions, choice: Vector) -> tuple[Vector, tuple[Vector, ...]]:
    """Return the total rate, and the change to each count that a `choice` in [0, 1) selects."""
    total = floats(-0.0)  # unlike 0.0, it costs no addition
    for _, rate in options:
        total = total + rate
    draw = choice * total
    red, inner = _change(options, signed(0), draw), _change(options, signed(1), draw)
    return total, (red, inner, _change(options, signed(2), draw))


@inline
def _change(options: Transitions, count: int, draw: Vector) -> Vector:
    """Return what the transition on which the `draw` falls adds to one count; 0 past them all."""
    last = options[0][0][count] if count < len(options[0][0]) else 0
    chosen, begin = floats(last), floats(-0.0)
    for change, rate in options:  # the compiler unrolls this, and settles the ifs
        new = change[count] if count < len(change) else 0
        if new != last:
            chosen, last = if_below(draw, begin, chosen, new), new
        begin = begin + rate
    return if_below(draw, begin, chosen, 0) if last else chosen


@kernel  # inlined, it would fight the steps for registers
def _draw_block(words: Counters, used: int, rows: Floats) -> None:
    """Draw a block's waiting times, and then its choices.

    This takes half of all the time. The ziggurat goes lane by lane: on an AMD EPYC, gathering from
    its tables in vectors was no quicker, and nor was drawing one block while stepping another.
    """
    # Each output is stored a step ahead, so that reading it need not wait for the vectors.
    store(words, 4, load(words, 0) + load(words, 1) + load(words, 3))
    for step in range(STEPS_PER_BLOCK):
        now, later = 4 + (step & 1), 5 - (step & 1)
        missed = uint64(0)  # a bit for each lane, so that this loop has no branch to mispredict
        for lane in range(LANES):
            _, rows[_WAITS + step, lane], is_kept = to_point(words[now, lane])
            missed = missed + missed + uint64(not is_kept)
        missed >>= uint64(LANES - used)
        counter = load(words, 3) + step  # the stored one lags by the steps, which spares a store
        _, a, b, c, counter = sfc64(load(words, 0), load(words, 1), load(words, 2), counter)
        store_rows(words, (a, b, c))
        store(words, later, a + b + counter)
        while missed:  # one lane in 45
            lane = uint64(used - 1) - trailing_zeros(missed)
            missed &= missed - uint64(1)
            ahead = uint64(step + 1)
            own = words[0, lane], words[1, lane], words[2, lane], words[3, lane] + ahead
            rows[_WAITS + step, lane], own = exponential_from(words[now, lane], own)
            words[0, lane], words[1, lane], words[2, lane] = own[:3]
            words[3, lane], words[later, lane] = own[3] - ahead, sfc64(*own)[0]
    a, b, c = load(words, 0), load(words, 1), load(words, 2)
    counter = load(words, 3) + STEPS_PER_BLOCK
    for step in range(STEPS_PER_BLOCK):
        word, a, b, c, _ = sfc64(a, b, c, counter + step)
        store(rows, _CHOICES + step, floats(word >> 11) * 2.0**-53)
    store_rows(words, (a, b, c, counter + STEPS_PER_BLOCK))
