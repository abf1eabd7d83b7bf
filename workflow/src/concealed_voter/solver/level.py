"""The time that the ancestry chain spends in each state of one level.

G_1(s) is the mean time spent in the state s. More generally, G_n(s) is the integral over t of
tⁿ⁻¹/(n − 1)! times the chance to be in s at the time t. The n-th moment of the consensus time needs
G_n, which the array `time` holds in its column n − 1.

With Q the chain's generator within the level, G_n solves the linear equations G_n
(−Q) = G_(n−1) + what arrives from the level above. There are two methods for them, relaxation and
elimination. Neither subtracts, so rates that lie many orders of magnitude apart cost no digits. See
"One level at a time" in docs/exact-solver.md.
"""

import numpy as np
from numpy import uint64

from concealed_voter.solver.ancestry import MOVES, WANDERS
from concealed_voter.solver.window import Floats, Numbers, Window
from concealed_voter.support.jit import inline, kernel

ORDERS = 4  # the number of moments
PerOrder = tuple[float, float, float, float]

# A pass of relaxation goes once through all states, and the band is `Window.band`.
# Per state, elimination costs about as much as band² / BAND_PER_PASS passes of relaxation,
# and relaxation needs about PASSES_PER_MOVE passes for each move made before a merge.
BAND_PER_PASS = 20
PASSES_PER_MOVE = 20


def occupy(window: Window, waiting: Floats, negligible: float) -> Floats:
    """Return one level's G_n, with a row per state and a column per order.

    `waiting` comes from `window.arrivals`, and is used up. What stays in it is lost: its last row
    collects all that leaves the window, and another row may keep up to `negligible`.
    """
    size, band = len(window.x), window.band
    rates, targets = window.rates, window.targets
    time = np.zeros((size, ORDERS))
    passes = band * band // BAND_PER_PASS
    if passes > PASSES_PER_MOVE and _relax(
        rates, window.total_rate, targets, waiting, time, negligible, passes
    ):
        return time
    matrix, pivots = np.zeros(size * (2 * band + 1)), np.zeros(size)
    reach = np.empty(size, dtype=np.uint32)
    _eliminate(rates, targets, band, matrix, pivots, reach, np.empty(band))
    _substitute(rates, targets, band, matrix, pivots, reach, waiting, time, np.zeros(size))
    return time


@inline
def plus_row(sums: PerOrder, weight: float, table: Floats, s: int) -> PerOrder:
    return (
        sums[0] + weight * table[s, 0],
        sums[1] + weight * table[s, 1],
        sums[2] + weight * table[s, 2],
        sums[3] + weight * table[s, 3],
    )


@kernel
def _relax(
    rates: Floats,
    total_rate: Floats,
    targets: Numbers,
    waiting: Floats,
    time: Floats,
    negligible: float,
    passes: int,
) -> bool:
    """Solve a level by relaxation (Gauss–Seidel), and return whether that succeeded.

    The probability `waiting` at a state adds its mean stay to `time`, and goes on to the
    neighbours, less the share that merges. So many `passes` would cost as much as elimination: the
    function does not start if merges are too rare for them to do, and gives up after twice as many.
    Either way, `waiting` holds exactly what is left to solve.
    """
    moving = merging = 0.0
    for s in range(len(time)):
        moving += waiting[s, 0] * total_rate[s]
        for move in range(WANDERS, len(MOVES)):
            merging += waiting[s, 0] * rates[s, move]
    if PASSES_PER_MOVE * moving > passes * merging:
        return False

    for _ in range(2 * passes):
        settled = True
        for s in range(len(time)):
            if waiting[s, 0] <= negligible:
                continue
            settled = False
            stay = 1 / total_rate[s]
            # Written out, the four orders stay in registers.
            first = waiting[s, 0] * stay
            second = (waiting[s, 1] + first) * stay
            third = (waiting[s, 2] + second) * stay
            fourth = (waiting[s, 3] + third) * stay
            waiting[s, 0] = waiting[s, 1] = waiting[s, 2] = waiting[s, 3] = 0.0
            time[s, 0] += first
            time[s, 1] += second
            time[s, 2] += third
            time[s, 3] += fourth
            for move in range(WANDERS):
                target, rate = targets[s, move], rates[s, move]
                waiting[target, 0] += rate * first
                waiting[target, 1] += rate * second
                waiting[target, 2] += rate * third
                waiting[target, 3] += rate * fourth
        if settled:
            return True
    return False


@kernel
def _eliminate(
    rates: Floats,
    targets: Numbers,
    band: int,
    matrix: Floats,
    pivots: Floats,
    reach: Numbers,
    shares: Floats,
) -> None:
    """Factorise a level's banded matrix, by the method of Grassmann, Taksar and Heyman.

    The states are removed in turn, and a move into one is rerouted to wherever it leads. Each pivot
    is a sum of rates, where Gauss would subtract. `matrix` and `pivots` must come as zeros.

    - `matrix[2 band s + band + t]` is the rate from s to t. Once a state t < s is removed, that
      entry is divided by the pivot of t.
    - `pivots[s]` is the rate at which s merges or leaves the window, until s is removed. From then
      on it includes the rates to all later states.
    - `reach[s]` says how many of the states that follow s can be linked to it.
    """
    size, last = len(pivots), 0
    for s in range(size):
        last = max(last, s)
        for move in range(len(MOVES)):
            target = int(targets[s, move]) if move < WANDERS else size
            if target < size:
                matrix[2 * band * s + band + target] = rates[s, move]
                last = max(last, target)
            else:
                pivots[s] += rates[s, move]
        reach[s] = last - s

    for s in range(size):
        leaving = pivot = pivots[s]
        for step in range(reach[s]):
            shares[step] = matrix[2 * band * s + band + s + 1 + step]
            pivot += shares[step]
        pivots[s] = pivot
        for source in range(s + 1, s + 1 + reach[s]):
            entry = 2 * band * source + band + s
            factor = matrix[entry] = matrix[entry] / pivot
            pivots[source] += factor * leaving
            for step in range(reach[s]):
                # An unsigned index cannot wrap around, which lets the loop be vectorised.
                matrix[uint64(entry + 1 + step)] += factor * shares[uint64(step)]


@kernel
def _substitute(
    rates: Floats,
    targets: Numbers,
    band: int,
    matrix: Floats,
    pivots: Floats,
    reach: Numbers,
    waiting: Floats,
    time: Floats,
    solution: Floats,
) -> None:
    """Solve for G_1 to G_4 with the factors from `_eliminate`, and add them to `time`.

    An order's right side is its column of `waiting` plus the `solution` of the order before, which
    is zeros at first. `waiting` is emptied, except that its last row gains what leaves the window.
    """
    size = len(pivots)
    for order in range(ORDERS):
        for s in range(size):
            solution[s] += waiting[s, order]
            waiting[s, order] = 0.0
        for s in range(size):
            value = solution[s] = solution[s] / pivots[s]
            for later in range(s + 1, s + 1 + reach[s]):
                solution[uint64(later)] += value * matrix[uint64(2 * band * s + band + later)]
        for s in range(size - 1, -1, -1):
            value = solution[s]
            for earlier in range(max(s - band, 0), s):
                solution[uint64(earlier)] += value * matrix[uint64(2 * band * s + band + earlier)]
            time[s, order] += value
            for move in range(WANDERS):
                if targets[s, move] == size:
                    waiting[size, order] += value * rates[s, move]
