"""Choose the integers in which a cell is simulated.

The kernel never rounds. It gets whole-number weights in place of c, e and i, so that each
transition's probability is an exact multiple of 2⁻³¹ or 2⁻⁶³. The only error is made here, if the
ratios of the rates do not fit; then the kernel simulates slightly different rates, exactly.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from concealed_voter.model.cell import Cell
from concealed_voter.support.errors import InputError

# Rates that are off by this fraction move a result by less than ten times as much.
MAX_RATE_ERROR = Fraction(5, 100_000)


@dataclass(frozen=True, kw_only=True)
class Arithmetic:
    """The whole numbers that stand for a cell's rates.

    A transition's weight is its rate over `rate_per_weight`. A state's total weight is the sum over
    its transitions.
    """

    bits: int  # the width of the integers, 32 or 64
    weights: tuple[int, int, int]  # for c, e and i
    rate_per_weight: float  # turns a sum of weights back into a rate
    largest_total: int  # no state has a greater total weight
    largest_jump: int  # the most that one transition adds to the total weight
    rate_error: float  # the larger relative error of e/c and i/c
    stiff: bool  # the total rate leaps so much that its bound is renewed at every step


def choose_arithmetic(cell: Cell) -> Arithmetic:
    """Return the cell's weights, in 32 bits if these are accurate enough, and else in 64.

    The weight of c is `scale`, and those of e and i are their `ratios` times that. If there is
    room, the scale is the ratios' common denominator, and the weights are exact. If not, they are
    rounded, and accepted if they are within MAX_RATE_ERROR. See "Integers" in docs/methods.md.
    """
    n, stiff = cell.agents, _is_stiff(cell)
    # Copying acts on pairs of agents. So do e and i in the TLVM, but in the CVM on single ones.
    partners = n if cell.model == "tlvm" else 1
    ratios = [rate / cell.c * n / partners for rate in (cell.e, cell.i)]
    largest_total = Fraction(n * n, 2) + sum(ratios) * n * partners

    for bits in (64,) if stiff else (32, 64):
        # The greatest scale at which every state's total weight fits into a signed integer.
        room = math.floor((2 ** (bits - 1) - 1) / largest_total)
        scale = math.lcm(*(ratio.denominator for ratio in ratios))
        if scale > room:
            scale = room // 8  # the rest is for the ladder of bounds
        if scale == 0:
            continue
        e, i = (round(ratio * scale) for ratio in ratios)
        error = max(
            abs(w / (r * scale) - 1) if r else 0 for w, r in zip((e, i), ratios, strict=True)
        )
        if error <= MAX_RATE_ERROR:
            return Arithmetic(
                bits=bits,
                weights=(scale, e, i),
                rate_per_weight=float(cell.c / (n * scale)),
                largest_total=n * n * scale // 2 + (e + i) * n * partners,
                largest_jump=2 * n * scale + (e + i) * partners,
                rate_error=float(error),
                stiff=stiff,
            )
    raise InputError(
        f"{cell.system} cannot be simulated exactly in 64 bits; "
        "take fewer agents or rates that are closer together"
    )


def _is_stiff(cell: Cell) -> bool:
    """Return whether a single transition can raise the total rate many times over.

    A bound on the total rate that left room for such a leap would make most steps do nothing.
    """
    if cell.model == "bvm":
        return False
    n, c, e, i = cell.agents, cell.c, cell.e, cell.i
    # One hypocrite outweighs all copying.
    fast_exchange = cell.model == "cvm" and e + i > 8 * c * n
    # Most time passes with a unanimous external layer, waiting for the internal one.
    slow_exchange = 2 * c / i > n * n * (1 + (e / i) ** 2)
    return fast_exchange or slow_exchange
