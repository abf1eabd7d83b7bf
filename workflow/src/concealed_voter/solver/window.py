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
    """The states of one level that are followed, numbered in the order of (x, d).

    The arrays from `x` to `targets` have an entry or a row for each state. The number len(x) stands
    for all states outside the window.
    """

    lineages: int  # the level, x + y
    first_x: int  # the x of row 0
    rows: Integers  # with the columns LOW, HIGH and FIRST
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
    """Return the states within `margin` steps of where a merge from a `likely` state can land."""
    lineages = above.lineages - 1
    least, greatest = possible_x(chain, lineages)
    first_x = max(int(above.x[0]) - 1 - margin, least)
    last_x = min(int(above.x[-1]) + margin, greatest)
    rows = np.empty((last_x - first_x + 1, 3), dtype=np.int64)
    size = _fill_rows(chain, lineages, above.x, above.d, likely, margin, first_x, rows)
    return _window(chain, lineages, first_x, rows, size)


def arrivals(above: Window, time: Floats, window: Window) -> Floats:
    """Return what the merges of the level above carry into each state of `window`, for each order.

    `time` is G_n of the level above. An extra last row collects what lands outside the window.
    """
    arriving = np.zeros((len(window.x) + 1, time.shape[1]))
    _add_arrivals(above.x, above.d, above.rates, time, window.first_x, window.rows, arriving)
    return arriving


def _window(chain: Chain, lineages: int, first_x: int, rows: Integers, size: int) -> Window:
    x, d = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    rates, total_rate = np.empty((size, len(MOVES))), np.zeros(size)
    targets = np.empty((size, WANDERS), dtype=np.uint32)
    band = _fill_states(chain, lineages, first_x, rows, x, d, rates, total_rate, targets)
    return Window(lineages, first_x, rows, x, d, rates, total_rate, targets, band)


@inline
def _state_number(rows: Integers, row: int, d: int, outside: int) -> int:
    """Return the number of the state with this `d` in this `row`, or `outside` if there is none."""
    if row < 0 or row >= len(rows) or d < rows[row, LOW] or d > rows[row, HIGH]:
        return outside
    return rows[row, FIRST] + d - rows[row, LOW]


@kernel
def _fill_rows(
    chain: Chain,
    lineages: int,
    x: Integers,
    d: Integers,
    likely: NDArray[np.bool_],
    margin: int,
    first_x: int,
    rows: Integers,
) -> int:
    """Fill in the `rows` of the window for the level `lineages`, and return its number of states.

    `x`, `d` and `likely` describe the level above. A merge lowers x and d by at most 1 each, so a
    likely state claims the rectangle from (x − 1, d − 1) to (x, d), widened by `margin`.
    """
    for row in range(len(rows)):
        rows[row, LOW], rows[row, HIGH] = lineages + 1, -1
    for s in range(len(x)):
        # A state between two likely ones of its own row claims nothing that they do not.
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
def _fill_states(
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
    """Fill in the `Window`'s arrays from `x` to `targets`, and return its band."""
    s = band = 0
    for row in range(len(rows)):
        for pairs in range(rows[row, LOW], rows[row, HIGH] + 1):
            x[s], d[s] = first_x + row, pairs
            own_rates = move_rates(chain, x[s], lineages - x[s], pairs)
            for move in range(len(MOVES)):
                rates[s, move] = own_rates[move]
                total_rate[s] += own_rates[move]
            for move in range(WANDERS):
                target = _state_number(rows, row + MOVES[move][0], pairs + MOVES[move][1], len(x))
                targets[s, move] = target
                band = max(band, s - target)
            s += 1
    return band


@kernel
def _add_arrivals(
    x: Integers,
    d: Integers,
    rates: Floats,
    time: Floats,
    first_x: int,
    rows: Integers,
    arriving: Floats,
) -> None:
    """`x`, `d`, `rates` and `time` are of the level above, and `first_x` and `rows` of this one."""
    for s in range(len(x)):
        for move in range(WANDERS, len(MOVES)):
            rate = rates[s, move]
            if rate > 0:
                row = x[s] + MOVES[move][0] - first_x
                target = _state_number(rows, row, d[s] + MOVES[move][1], len(arriving) - 1)
                for order in range(time.shape[1]):
                    arriving[target, order] += rate * time[s, order]
