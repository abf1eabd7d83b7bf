"""The window of a level: the few states that the chain is likely to visit, and their moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.solver.ancestry import (
    MOVES,
    WANDERS,
    Chain,
    move_rates,
    possible_d,
    possible_x,
    top_state,
)
from concealed_voter.support.jit import inline, kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Numbers = NDArray[np.uint32]

# A window has a row for each x, with these columns: the range of d, and its first state's number.
LOW, HIGH, FIRST = range(3)


class Window(NamedTuple):
    """States in the order of (x, d). The number len(x) stands for all states outside."""

    lineages: int
    first_x: int
    rows: Integers
    x: Integers
    d: Integers
    rates: Floats  # of each of MOVES
    total_rate: Floats
    targets: Numbers  # the state to which each move within the level leads
    band: int  # the greatest difference between the numbers of two neighbours


def top_window(chain: Chain) -> Window:
    lineages, x, d = top_state(chain)
    return _window(chain, lineages, x, np.array([[d, d, 0]], dtype=np.int64), 1)


def window_below(chain: Chain, above: Window, likely: NDArray[np.bool_], margin: int) -> Window:
    """The next level's states within `margin` steps of where the `likely` ones can land."""
    lineages = above.lineages - 1
    least, greatest = possible_x(chain, lineages)
    first_x = max(int(above.x[0]) - 1 - margin, least)
    last_x = min(int(above.x[-1]) + margin, greatest)
    rows = np.empty((last_x - first_x + 1, 3), dtype=np.int64)
    size = _surround(chain, lineages, above.x, above.d, likely, margin, first_x, rows)
    return _window(chain, lineages, first_x, rows, size)


def arrivals(above: Window, time: Floats, window: Window) -> Floats:
    """What the merges of the level above carry into each state, and past the window."""
    arriving = np.zeros((len(window.x) + 1, time.shape[1]))
    _descend(above.x, above.d, above.rates, time, window.first_x, window.rows, arriving)
    return arriving


def _window(chain: Chain, lineages: int, first_x: int, rows: Integers, size: int) -> Window:
    x, d = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    rates, total_rate = np.empty((size, len(MOVES))), np.zeros(size)
    targets = np.empty((size, WANDERS), dtype=np.uint32)
    band = _connect(chain, lineages, first_x, rows, x, d, rates, total_rate, targets)
    return Window(lineages, first_x, rows, x, d, rates, total_rate, targets, band)


@inline
def _number(rows: Integers, row: int, d: int, outside: int) -> int:
    if row < 0 or row >= len(rows) or d < rows[row, LOW] or d > rows[row, HIGH]:
        return outside
    return rows[row, FIRST] + d - rows[row, LOW]


@kernel
def _surround(
    chain: Chain,
    lineages: int,
    x: Integers,
    d: Integers,
    likely: NDArray[np.bool_],
    margin: int,
    first_x: int,
    rows: Integers,
) -> int:
    """Fill in the rows, and count their states."""
    for row in range(len(rows)):
        rows[row, LOW], rows[row, HIGH] = lineages + 1, -1
    for s in range(len(x)):
        inside_row = 0 < s < len(x) - 1 and x[s - 1] == x[s + 1] and likely[s - 1] and likely[s + 1]
        if likely[s] and not inside_row:
            centre = x[s] - first_x
            for row in range(max(centre - 1 - margin, 0), min(centre + margin + 1, len(rows))):
                rows[row, LOW] = min(rows[row, LOW], d[s] - 1 - margin)
                rows[row, HIGH] = max(rows[row, HIGH], d[s] + margin)
    size = 0
    for row in range(len(rows)):
        least, greatest = possible_d(chain, first_x + row, lineages - first_x - row)
        low, high = max(rows[row, LOW], least), min(rows[row, HIGH], greatest)
        rows[row, LOW], rows[row, HIGH], rows[row, FIRST] = low, high, size
        size += max(high - low + 1, 0)
    return size


@kernel
def _connect(
    chain: Chain,
    lineages: int,
    first_x: int,
    rows: Integers,
    x: Integers,
    d: Integers,
    rates: Floats,
    total_rate: Floats,
    targets: Numbers,
) -> int:
    """Fill in the states and their moves, and return the band."""
    s = band = 0
    for row in range(len(rows)):
        for pairs in range(rows[row, LOW], rows[row, HIGH] + 1):
            x[s], d[s] = first_x + row, pairs
            own_rates = move_rates(chain, x[s], lineages - x[s], pairs)
            for move in range(len(MOVES)):
                rates[s, move] = own_rates[move]
                total_rate[s] += own_rates[move]
            for move in range(WANDERS):
                target = _number(rows, row + MOVES[move][0], pairs + MOVES[move][1], len(x))
                targets[s, move] = target
                band = max(band, s - target)
            s += 1
    return band


@kernel
def _descend(
    x: Integers,
    d: Integers,
    rates: Floats,
    time: Floats,
    first_x: int,
    rows: Integers,
    arriving: Floats,
) -> None:
    for s in range(len(x)):
        for move in range(WANDERS, len(MOVES)):
            rate = rates[s, move]
            if rate > 0:
                row = x[s] + MOVES[move][0] - first_x
                target = _number(rows, row, d[s] + MOVES[move][1], len(arriving) - 1)
                for order in range(time.shape[1]):
                    arriving[target, order] += rate * time[s, order]
