"""Follow the ancestry chain from the top level down to one lineage.

The chain knows nothing of colours, so the result serves every start. Improbable states are left
out, as "Truncation and trust" in docs/exact-solver.md describes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from concealed_voter.solver.ancestry import INWARDS, OUTWARDS, Chain
from concealed_voter.solver.level import ORDERS, PerOrder, occupy, plus_row
from concealed_voter.solver.window import Floats, Window, arrivals, top_window, window_below
from concealed_voter.support.jit import kernel

# A state that expects fewer visits than this is not followed further.
NEGLIGIBLE = 1e-20
# A level is solved again in a wider window if this many times NEGLIGIBLE leaks out.
LEAK = 1e4
# At first, a window reaches this many steps in x and d beyond where probability is expected.
MARGIN = 2


class Level(NamedTuple):
    """One solved level. `level.py` defines G_n and its equation."""

    window: Window
    time: Floats  # G_n of each state, in column n − 1
    lost: PerOrder  # for each n, the part of the equation's right side that went unused


def levels(chain: Chain) -> Iterator[Level]:
    """Solve and yield every level with at least two lineages, from the top down."""
    window = top_window(chain)
    waiting = np.zeros((2, ORDERS))
    waiting[0, 0] = 1
    level = Level(window, occupy(window, waiting, NEGLIGIBLE), _totals(waiting))
    yield level
    while level.window.lineages > 2:
        level = _level_below(chain, level)
        yield level


def final_distribution(chain: Chain, level_two: Window) -> tuple[float, float]:
    """Return two numbers in proportion to the last lineage's time in public and in private.

    It moves between two states, so its time in each is in proportion to the rate into it.
    """
    window = window_below(chain, level_two, np.ones(len(level_two.x), dtype=np.bool_), MARGIN)
    if len(window.x) == 1:
        return 1.0, 0.0
    internal, external = window.rates
    return float(internal[OUTWARDS]), float(external[INWARDS])


def _level_below(chain: Chain, above: Level) -> Level:
    """Solve the next level down, and double its window's margin until little enough leaks out."""
    likely = above.time[:, 0] * above.window.total_rate > NEGLIGIBLE
    margin = MARGIN
    while True:
        window = window_below(chain, above.window, likely, margin)
        waiting = arrivals(above.window, above.time, window)
        time = occupy(window, waiting, NEGLIGIBLE)
        if waiting[-1, 0] <= LEAK * NEGLIGIBLE or margin > window.lineages:
            return Level(window, time, _totals(waiting))
        margin *= 2


@kernel
def _totals(waiting: Floats) -> PerOrder:
    """Return the sum of each column, added in a fixed order so that all platforms round alike."""
    totals = (0.0, 0.0, 0.0, 0.0)
    for s in range(len(waiting)):
        totals = plus_row(totals, 1.0, waiting, s)
    return totals
