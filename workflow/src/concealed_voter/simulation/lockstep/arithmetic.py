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
    bits: int
    weights: tuple[int, int, int]  # for c, e and i
    rate_per_weight: float  # turns a sum of weights back into a rate
    largest_total: int  # no state has a greater total weight
    largest_jump: int  # the most that one transition adds to the total weight
    rate_error: float  # the larger relative error of e/c and i/c
    stiff: bool  # the total rate leaps so much that its bound is renewed at every step


def choose_arithmetic(cell: Cell) -> Arithmetic:
    """32-bit integers where they are accurate enough, else 64-bit ones."""
    n, stiff = cell.agents, _is_stiff(cell)
    # Copying acts on pairs of agents. So do e and i in the TLVM, but in the CVM on single ones.
    partners = n if cell.model == "tlvm" else 1
    ratios = [rate / cell.c * n / partners for rate in (cell.e, cell.i)]
    largest_total = Fraction(n * n, 2) + sum(ratios) * n * partners

    for bits in (64,) if stiff else (32, 64):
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
    """Whether a bound that leaves room for one more transition would make most steps null."""
    if cell.model == "bvm":
        return False
    n, c, e, i = cell.agents, cell.c, cell.e, cell.i
    # One discordant agent outweighs all copying.
    fast_exchange = cell.model == "cvm" and e + i > 8 * c * n
    # Most time passes with a unanimous external layer, waiting for the internal one.
    slow_exchange = 2 * c / i > n * n * (1 + (e / i) ** 2)
    return fast_exchange or slow_exchange
