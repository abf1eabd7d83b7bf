"""The kernel: LANES runs advance in lock step, and a finished lane takes the next run.

Time goes by in blocks of steps. Before a block, each lane picks a rung a little above its total
rate. Should the total outgrow the rung, the lane halts until the next block; the steps it sits out
are not counted, so the simulation stays exact. A *tick* is a step that counts, and an
*event* a tick that changes the state. A lane's fate depends on its own stream alone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.simulation.generator import STREAM_WORDS, sfc64, start_stream, stream_key
from concealed_voter.simulation.lockstep.arithmetic import choose_arithmetic
from concealed_voter.simulation.lockstep.ladder import (
    Ladder,
    build_ladder,
    draw_duration,
    rung_above,
)
from concealed_voter.simulation.lockstep.steps import (
    BVM,
    CVM,
    TLVM,
    is_running,
    starting_counts,
    step,
)
from concealed_voter.simulation.lockstep.vector import (
    LANES,
    WORD_OF_LANE,
    align_stack,
    aligned_rows,
    bit_width,
    load,
    part,
    store,
)
from concealed_voter.support.jit import inline, kernel

STEPS_PER_BLOCK = 128
# A rung leaves room for this many of the largest jumps: more wastes steps, fewer halts lanes.
HEADROOM = 10

# The rows of `Lanes.rows`: three counts of opinions, the three weights as stretched for the rung,
# the total weight unstretched (0 at consensus), and the ticks and the events of the last block.
# ROWS is their number.
COUNTS, WEIGHTS, TOTAL, TICKS, EVENTS, ROWS = 0, 3, 6, 7, 8, 9
IDLE = -1  # in `Lanes.run`, for a lane without a run


class Plan(NamedTuple):
    """What all runs of a cell share."""

    model: int  # its index in MODELS
    agents: int
    start: tuple[int, int, int]  # from `starting_counts`
    weights: tuple[int, int, int]  # the whole numbers that stand for c, e and i
    jump: int  # the room that a rung leaves for one more event; 0 if chosen at every step
    steps: int  # per block
    bits: int  # the width of the integers, 32 or 64
    ladder: Ladder
    key: NDArray[np.uint64]  # with a run's number, it decides the run's random stream


class Lanes(NamedTuple):
    """The runs under way in one thread."""

    rows: NDArray[np.signedinteger]  # one column per lane, 32 or 64 bits wide
    streams: NDArray[np.uint64]  # one column per lane, by WORD_OF_LANE
    run: NDArray[np.int64]  # the number of each lane's run, or IDLE
    rung: NDArray[np.int64]  # each lane's rung in the present block
    events: NDArray[np.int64]  # the transitions of each lane's run so far
    ticks: NDArray[np.int64]  # the ticks so far, per lane and rung


class Results(NamedTuple):
    """The arrays that all threads fill in, with an entry for each run."""

    first: int  # the run at index 0
    time: NDArray[np.float64]
    red_won: NDArray[np.bool_]
    events: NDArray[np.int64]


def make_plan(cell: Cell, seed: int) -> Plan:
    arithmetic = choose_arithmetic(cell)
    jump = 0 if arithmetic.stiff else arithmetic.largest_jump
    return Plan(
        model=MODELS.index(cell.model),
        agents=cell.agents,
        start=starting_counts(cell),
        weights=arithmetic.weights,
        jump=jump,
        steps=1 if arithmetic.stiff else STEPS_PER_BLOCK,
        bits=arithmetic.bits,
        ladder=build_ladder(arithmetic, 2 * arithmetic.largest_total + jump),
        key=stream_key(seed, cell.identity),
    )


def idle_lanes(plan: Plan) -> Lanes:
    return Lanes(
        rows=aligned_rows(ROWS, f"int{plan.bits}"),
        streams=aligned_rows(STREAM_WORDS, "uint64"),
        run=np.full(LANES, IDLE),
        rung=np.zeros(LANES, dtype=np.int64),
        events=np.zeros(LANES, dtype=np.int64),
        ticks=np.zeros((LANES, len(plan.ladder.tick)), dtype=np.int64),
    )


@kernel
def advance(
    plan: Plan, lanes: Lanes, results: Results, run: int, stop: int, drain: bool, blocks: int
) -> tuple[int, int]:
    """Simulate up to `blocks` blocks, and hand the runs from `run` to `stop - 1` to idle lanes.

    The call ends early when a lane finds no run to take or, with `drain`, only when all lanes are
    idle. It returns the first run that was not started, and the number of runs that finished.
    """
    align_stack()
    rows, finished = lanes.rows, 0
    for _ in range(blocks):
        idle = 0
        for lane in range(LANES):
            if rows[TOTAL, lane] == 0:
                if lanes.run[lane] != IDLE:
                    _finish_run(plan, lanes, lane, results)
                    finished += 1
                if run < stop:
                    _start_run(plan, lanes, lane, run)
                    run += 1
                else:
                    idle += 1
        if idle == LANES or (idle and not drain):
            break
        # Each branch is compiled for its own model, so the inner loop does not ask.
        if plan.model == BVM:
            _run_block(BVM, plan, lanes)
        elif plan.model == TLVM:
            _run_block(TLVM, plan, lanes)
        else:
            _run_block(CVM, plan, lanes)
    return run, finished


@inline
def _start_run(plan: Plan, lanes: Lanes, lane: int, run: int) -> None:
    lanes.run[lane], lanes.events[lane] = run, 0
    start_stream(lanes.streams[:, WORD_OF_LANE[lane]], plan.key, run)
    for count in range(3):
        lanes.rows[COUNTS + count, lane] = plan.start[count]
    _store_totals(plan.model, plan, lanes.rows)


@inline
def _finish_run(plan: Plan, lanes: Lanes, lane: int, results: Results) -> None:
    index = lanes.run[lane] - results.first
    stream = lanes.streams[:, WORD_OF_LANE[lane]]
    results.time[index] = draw_duration(lanes.ticks[lane], plan.ladder, stream)
    results.red_won[index] = lanes.rows[COUNTS, lane] > 0
    results.events[index] = lanes.events[lane]
    lanes.run[lane] = IDLE


@inline
def _store_totals(model: int, plan: Plan, rows: NDArray[np.signedinteger]) -> None:
    """Store each lane's total weight in the row TOTAL, by a step whose outcome is dropped."""
    counts = load(rows, COUNTS), load(rows, COUNTS + 1), load(rows, COUNTS + 2)
    store(rows, TOTAL, step(model, counts, plan.agents, plan.weights, counts[0])[1])


@inline
def _run_block(model: int, plan: Plan, lanes: Lanes) -> None:
    """Choose each lane's rung, take one block of steps, and add up its ticks and events.

    The rung lies above the total weight by HEADROOM of the largest jumps. A small total gets less:
    the bound is at most twice the total, plus one jump.
    """
    rows, rungs, multipliers = lanes.rows, lanes.rung, plan.ladder.multiplier
    jump = float(plan.jump)
    for lane in range(LANES):
        total = float(rows[TOTAL, lane])
        rungs[lane] = rung_above(max(1.0, total + min(HEADROOM * jump, total + jump)))
        rows[WEIGHTS, lane] = multipliers[rungs[lane]]
    scale = load(rows, WEIGHTS)
    for rate in range(3):
        store(rows, WEIGHTS + rate, scale * plan.weights[rate])

    _take_steps(model, plan.agents, plan.steps, rows, lanes.streams)
    _store_totals(model, plan, rows)

    ticks, events = lanes.ticks, lanes.events
    for lane in range(LANES):
        ticks[lane, rungs[lane]] += rows[TICKS, lane]
        events[lane] += rows[EVENTS, lane]


@inline
def _take_steps(
    model: int, n: int, steps: int, rows: NDArray[np.signedinteger], streams: NDArray[np.uint64]
) -> None:
    """Take a block of `steps` in all lanes, each on one random draw of 31 or 63 bits.

    Nearly all time is spent here, on arithmetic: with AVX2, about 49 vector operations for a step
    of eight lanes. These were no faster there: 8 lanes, since each step waits for the last; 32,
    since the registers overflow; drawing a block's numbers ahead; and ticks and events in one word.
    """
    a, b, c, counter = load(streams, 0), load(streams, 1), load(streams, 2), load(streams, 3)
    counts = load(rows, COUNTS), load(rows, COUNTS + 1), load(rows, COUNTS + 2)
    weights = load(rows, WEIGHTS), load(rows, WEIGHTS + 1), load(rows, WEIGHTS + 2)
    ticks = events = counts[0] * 0
    draws = 64 // bit_width(rows)  # a word makes two of 32 bits, or one of 64
    words = steps // draws

    for index in range(words):
        # A counter that is not carried along leaves its registers to others.
        word, a, b, c, _ = sfc64(a, b, c, counter + index)
        for half in range(draws):
            draw = part(word, half, rows) >> 1
            counts, total, moved = step(model, counts, n, weights, draw)
            ticks, events = ticks + is_running(total), events + moved

    for row, vector in enumerate((a, b, c, counter + words)):
        store(streams, row, vector)
    for row, vector in enumerate(counts):
        store(rows, COUNTS + row, vector)
    store(rows, TICKS, ticks)
    store(rows, EVENTS, events)
