"""The ladder of bounds on the total rate, and the time that a run has spent on it.

Uniformisation lets steps tick at any rate Λ that is at least the total rate; the surplus ticks are
null steps. K ticks last Gamma(K)/Λ. With Λ from a fixed ladder, a run only counts its ticks on
each rung, and draws its duration once, at the end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.generator import Stream, gamma
from concealed_voter.simulation.lockstep.arithmetic import Arithmetic
from concealed_voter.support.jit import inline

# A rung is the exponent and first five mantissa bits of a float32: 32 rungs per doubling.
_DROPPED_BITS = 18
_FIRST_RUNG = 127 << 5  # the rung of 1.0


class Ladder(NamedTuple):
    multiplier: NDArray[np.int64]  # stretches the weights so that the rung's bound fills the draws
    tick: NDArray[np.float64]  # 1/Λ


def build_ladder(arithmetic: Arithmetic, highest_bound: int) -> Ladder:
    draws = 2 ** (arithmetic.bits - 1)
    rungs = np.arange(32 * highest_bound.bit_length() + 1, dtype=np.int32)
    tops = ((rungs + 1 + _FIRST_RUNG) << _DROPPED_BITS).view(np.float32)
    # A multiplier of 1 always serves: the arithmetic has room for the largest total.
    multipliers = [max(1, (draws - 1) // int(np.ceil(top))) for top in tops]
    ticks = [multiplier / draws / arithmetic.rate_per_weight for multiplier in multipliers]
    return Ladder(np.array(multipliers, dtype=np.int64), np.array(ticks))


@inline
def rung_above(weight: float) -> int:
    """The lowest rung whose bound exceeds `weight`."""
    return (int(np.float32(weight).view(np.int32)) >> _DROPPED_BITS) - _FIRST_RUNG


@inline
def draw_duration(ticks: NDArray[np.int64], ladder: Ladder, stream: Stream) -> float:
    """Turn a run's ticks per rung into its duration, and clear them."""
    duration = 0.0
    for rung in range(len(ticks)):
        if ticks[rung]:
            duration += gamma(stream, float(ticks[rung])) * ladder.tick[rung]
            ticks[rung] = 0
    return duration
