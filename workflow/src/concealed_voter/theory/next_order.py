"""The mean consensus time to order 1, which the paper lacks. docs/next-order.md derives it.

    μ = 2(G − A) H(m) + A (ln N + γ + m ln w + w ln m) + t₀ − κ_red/w − κ_blue/m, with w = 1 − m

A and t₀ come from `descent.py`, and G and the κ from `last_pair.py`. The derivation is heuristic.
The two limits below were set against the exact solver.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.theory import last_pair
from concealed_voter.theory.descent import descent
from concealed_voter.theory.formulas import entropy, time_unit

EULER = 0.5772156649015329
# The expansion applies while none of its times exceeds this many m w τN/c.
_REACH = 1.5
# What it leaves out is at most this many allowance²/μ.
_REMAINDER = 2


class _Expansion(NamedTuple):
    correction: float  # μ less the paper's term
    allowance: float  # the sum of the sizes of its terms
    applies: bool  # whether N is large enough for it


def mean_next_order(cell: Cell) -> float | None:
    """Return μ, or None if m is 0 or 1, or the minority may be gone before the layers settle."""
    expansion = _expand(cell)
    if expansion is None or not expansion.applies:
        return None
    return time_unit(cell) * entropy(cell.m) + expansion.correction


def finite_size_allowance(cell: Cell) -> float | None:
    """Return the summed sizes of the correction's terms: they may cancel in μ, but not in σ too."""
    expansion = _expand(cell)
    return None if expansion is None else expansion.allowance


def remainder(allowance: float, mean: float) -> float:
    """Return the time by which the truth may differ from `mean_next_order`."""
    return _REMAINDER * allowance**2 / mean


def is_too_small(allowance: float, mean: float) -> bool:
    """Whether the terms stop shrinking, so that no order of the expansion can be tested."""
    return remainder(allowance, mean) > allowance


@lru_cache(maxsize=64)
def _expand(cell: Cell) -> _Expansion | None:
    n, m, w = cell.agents, cell.m, 1 - cell.m
    if m == 0 or w == 0:
        return None
    if cell.model == "bvm":  # μ = (N H(m) − 1/2)/c
        unit, longer, a, t0, settling = n / cell.c, 0.0, 0.0, float(-1 / cell.c), 0.0
        red, blue = float(-m / (2 * cell.c)), float(-w / (2 * cell.c))
    else:
        constants = descent(cell.model, cell.c, cell.e, cell.i)
        unit, a, t0 = n / constants.alpha, float(constants.a), constants.t0
        longer = float(2 * last_pair.lifetime(cell) - unit)  # 2G − τN/c
        kappa_red, kappa_blue = last_pair.kappas(cell)
        red, blue = float(kappa_red / w), float(kappa_blue / m)
        # The last of N agents whose layers differ takes ln N of these to agree with herself.
        settling = float(1 / (cell.e + cell.i))

    logarithms = math.log(n) + EULER + m * math.log(w) + w * math.log(m)
    return _Expansion(
        correction=(longer - 2 * a) * entropy(m) + a * logarithms + t0 - red - blue,
        allowance=(abs(a) + settling) * math.log(n) + sum(map(abs, (longer, t0, red, blue))),
        applies=max(map(abs, (a, t0, red + blue, settling))) <= _REACH * m * w * unit,
    )
