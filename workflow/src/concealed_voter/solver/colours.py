"""The chance h(s) that the lineages of a state s did not all start with one colour.

Such lineages are *mixed*, which means that there is no consensus yet. All agents are alike, so the
lineages sit on a random choice of them, and h is a matter of drawing without replacement. "The
colours" in docs/exact-solver.md has the formulas.
"""

import math
from collections.abc import Sequence

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.solver.ancestry import CVM, Chain
from concealed_voter.solver.level import ORDERS, plus_row
from concealed_voter.solver.window import Floats, Integers, Window
from concealed_voter.support.jit import inline, kernel

# A smaller chance leaves no trace when it is subtracted from 1.
INVISIBLE = 2.0**-55
# A sum whose first term is too small for a float is scaled down by this many bits as it grows.
RESCALE_BITS = 500
# Compiled code ignores Ctrl-C, so one call must stay short.
STARTS_PER_CALL = 16

# Five numbers describe one colour of a start: how many agents have it in public, in private and in
# both, and then the result of `_most_alike` for the external and for the internal layer.
EXTERNAL, INTERNAL, BOTH, MOST_X, MOST_Y = range(5)

# k! as mantissas[k] × 2^exponents[k]. Logarithms would cost digits and depend on the C library.
Factorials = tuple[Floats, Integers]


class MixedTime:
    """Adds up, level by level, the time for which the lineages are mixed.

    `sums[start, n − 1]` is the sum of G_n(s) h(s) over the states added so far (`level.py` defines
    G_n). Once all levels are in, it equals E[Tⁿ]/n! for the start of `cells[start]`.
    """

    def __init__(self, chain: Chain, cells: Sequence[Cell]) -> None:
        self.sums = np.zeros((len(cells), ORDERS))
        self._chain = chain
        self._colour_counts = np.array([_colour_counts(cell) for cell in cells], dtype=np.int64)
        self._factorials = _factorials(chain[1])

    def add(self, window: Window, time: Floats) -> None:
        """Add one level to `sums`. `time` holds its G_n."""
        states = window.lineages, window.x, window.d
        for first in range(0, len(self.sums), STARTS_PER_CALL):
            batch = slice(first, first + STARTS_PER_CALL)
            colours, sums = self._colour_counts[batch], self.sums[batch]
            _add_level(self._chain, *states, time, colours, self._factorials, sums)


def _colour_counts(cell: Cell) -> list[tuple[int, ...]]:
    """Return the five numbers from EXTERNAL to MOST_Y, once for red and once for blue."""
    n, external, internal = cell.agents, cell.n_external, cell.n_internal
    red = external, internal, cell.n_both
    blue = n - external, n - internal, n - external - internal + cell.n_both
    return [(*own, _most_alike(own[0], n), _most_alike(own[1], n)) for own in (red, blue)]


def _most_alike(count: int, n: int) -> int:
    """Return the most lineages in a layer that all have one colour with a chance above INVISIBLE.

    `count` of the layer's `n` places have that colour.
    """
    chance, drawn = 1.0, 0
    while drawn < count and (chance := chance * (count - drawn) / (n - drawn)) > INVISIBLE:
        drawn += 1
    return drawn


def _factorials(n: int) -> Factorials:
    """Return the table of 0!, 1!, …, n!, most of which would overflow a plain float."""
    mantissas, exponents = np.ones(n + 1), np.zeros(n + 1, dtype=np.int64)
    for k in range(1, n + 1):
        mantissas[k], gained = math.frexp(mantissas[k - 1] * k)
        exponents[k] = exponents[k - 1] + gained
    return mantissas, exponents


@inline
def _ratio(table: Factorials, above: tuple[int, ...], below: tuple[int, ...]) -> tuple[float, int]:
    """Return the product of the factorials of `above` over that of the factorials of `below`.

    The result is a mantissa and an exponent of 2. Callers pad the tuples to one length with 0.
    """
    mantissas, exponents = table
    top, bottom, exponent = 1.0, 1.0, 0
    for k in range(len(above)):
        top *= mantissas[above[k]]
        bottom *= mantissas[below[k]]
        exponent += exponents[above[k]] - exponents[below[k]]
    return top / bottom, exponent


@inline
def _all_alike(chain: Chain, table: Factorials, colour: Integers, x: int, y: int, d: int) -> float:
    """Return the chance that every lineage of the state (x, y, d) started with this `colour`.

    In the BVM and the TLVM the layers are drawn independently. In the CVM the chance is a sum over
    k, the number of external lineages without a partner that sit on agents who conceal the other
    colour.
    """
    n, external, internal, both = chain[1], colour[EXTERNAL], colour[INTERNAL], colour[BOTH]
    if chain[0] != CVM:
        above = external, internal, n - x, n - y, 0, 0
        return math.ldexp(*_ratio(table, above, (external - x, internal - y, n, n, 0, 0)))

    outer, occupied, concealing = x - d, x + y - d, external - both
    least, most = max(0, max(x - both, occupied - internal)), min(outer, concealing)
    if least > most:
        return 0.0
    spare_both, spare_internal, unused = both - x, internal - x, internal - occupied
    term, exponent = _ratio(
        table,
        (outer, concealing, both, spare_internal + least, n - occupied, 0),
        (least, outer - least, concealing - least, spare_both + least, unused + least, n),
    )
    total, scale = term, math.ldexp(1.0, exponent)
    for k in range(least + 1, most + 1):
        gain = (outer - k + 1) * (concealing - k + 1) * (spare_internal + k)
        growth = gain / (k * (spare_both + k) * (unused + k))
        if growth < 0.5 and term * scale < INVISIBLE:  # the growth only ever falls
            break
        term *= growth
        total += term
        if total > 2.0**RESCALE_BITS:
            term, total = term / 2.0**RESCALE_BITS, total / 2.0**RESCALE_BITS
            exponent += RESCALE_BITS
            scale = math.ldexp(1.0, exponent)
    return total * scale


@kernel
def _add_level(
    chain: Chain,
    lineages: int,
    x: Integers,
    d: Integers,
    time: Floats,
    colours: Integers,
    table: Factorials,
    sums: Floats,
) -> None:
    """Add the sum of G_n(s) h(s) over one level's states to `sums[start, n − 1]`.

    A high level may have too many lineages for them to be all red or all blue. Then h = 1
    throughout, and one sum serves all such starts.
    """
    level_time = (0.0, 0.0, 0.0, 0.0)
    for s in range(len(x)):
        level_time = plus_row(level_time, 1.0, time, s)

    for start in range(len(colours)):
        surely_mixed = True
        for side in range(2):
            most_x, most_y = colours[start, side, MOST_X], colours[start, side, MOST_Y]
            surely_mixed &= max(x[0], lineages - most_y) > min(x[-1], most_x)
        part = level_time
        if not surely_mixed:
            part = (0.0, 0.0, 0.0, 0.0)
            for s in range(len(x)):
                mixed, y = 1.0, lineages - x[s]
                for side in range(2):
                    colour = colours[start, side]
                    if x[s] <= colour[MOST_X] and y <= colour[MOST_Y] and time[s, 0] > 0:
                        mixed -= _all_alike(chain, table, colour, x[s], y, d[s])
                # The chance is either 0 or at least 1/N, so anything between is rounding.
                if mixed * chain[1] > 0.5:
                    part = plus_row(part, mixed, time, s)
        for order in range(ORDERS):
            sums[start, order] += part[order]
