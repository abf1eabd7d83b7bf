"""The ladder of bounds on the total rate, and the time that a run has spent on it.

The method is uniformisation (docs/methods.md). A clock ticks at any rate Λ that is at least the
total rate. At a tick, each transition happens with the chance of its rate over Λ; if none does, the
tick is a null step. K ticks last Gamma(K)/Λ.

Λ is taken from a fixed list of values, the *rungs* of a ladder. So a run only counts its ticks on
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
    """Two arrays with an entry for each rung."""

    multiplier: NDArray[np.int64]  # stretches the weights so that the rung's bound fills the draws
    tick: NDArray[np.float64]  # 1/Λ, the mean time between two ticks


def build_ladder(arithmetic: Arithmetic, highest_bound: int) -> Ladder:
    """Return a ladder whose rungs reach from a total weight of 1 to beyond `highest_bound`.

    A step draws a whole number below `draws`. A rung's multiplier is the largest by which every
    total weight up to the rung's top can be stretched and stay below `draws`. Λ is then the rate
    that a stretched weight of `draws` stands for.
    """
    draws = 2 ** (arithmetic.bits - 1)
    rungs = np.arange(32 * highest_bound.bit_length() + 1, dtype=np.int32)
    tops = ((rungs + 1 + _FIRST_RUNG) << _DROPPED_BITS).view(np.float32)
    # A multiplier of 1 always serves: the arithmetic has room for the largest total.
    multipliers = [max(1, (draws - 1) // int(np.ceil(top))) for top in tops]
    ticks = [multiplier / draws / arithmetic.rate_per_weight for multiplier in multipliers]
    return Ladder(np.array(multipliers, dtype=np.int64), np.array(ticks))


@inline
def rung_above(weight: float) -> int:
    """Return the lowest rung whose bound exceeds `weight`, read off from its bits as a float32."""
    return (int(np.float32(weight).view(np.int32)) >> _DROPPED_BITS) - _FIRST_RUNG


@inline
def draw_duration(ticks: NDArray[np.int64], ladder: Ladder, stream: Stream) -> float:
    """Draw and return a run's duration from its `ticks` on each rung, and set these back to 0."""
    duration = 0.0
    for rung in range(len(ticks)):
        if ticks[rung]:
            duration += gamma(stream, float(ticks[rung])) * ladder.tick[rung]
            ticks[rung] = 0
    return duration
