"""Draw inside a kernel the very numbers that NumPy's generator would give."""

import math

import numpy as np
from numpy import uint64

from concealed_voter.model.graph import Floats
from concealed_voter.simulation.generator import sfc64
from concealed_voter.simulation.paths.walker import Counters
from concealed_voter.support.jit import inline, unsupported_numba

try:
    from numba.np.random._constants import fe_double as HEIGHTS
    from numba.np.random._constants import ke_double as CORES
    from numba.np.random._constants import we_double as WIDTHS
    from numba.np.random._constants import ziggurat_exp_r as TAIL
except ImportError:
    raise unsupported_numba("the tables for drawing the times along a trajectory") from None

Words = tuple[uint64, uint64, uint64, uint64]  # a stream, in registers
# On the complete graph, a block draws this many waiting times, and then as many choices. Changing
# it changes every run.
STEPS_PER_BLOCK = 256


@inline
def draw_block(streams: Counters, active_runs: Counters, draws: Floats) -> None:
    """Fill `draws[run]` with a row of unit exponentials and then a row of uniforms."""
    for run in active_runs:
        words = streams[run, 0], streams[run, 1], streams[run, 2], streams[run, 3]
        for step in range(draws.shape[2]):
            draws[run, 0, step], words = exponential(words)
        for step in range(draws.shape[2]):
            draws[run, 1, step], words = uniform(words)
        streams[run, 0], streams[run, 1], streams[run, 2], streams[run, 3] = words


@inline
def uniform(words: Words) -> tuple[float, Words]:
    word, a, b, c, counter = sfc64(*words)
    return np.int64(word >> uint64(11)) * 2.0**-53, (a, b, c, counter)


@inline
def exponential(words: Words) -> tuple[float, Words]:
    word, a, b, c, counter = sfc64(*words)
    return exponential_from(word, (a, b, c, counter))


@inline
def to_point(word: uint64) -> tuple[uint64, float, bool]:
    """Return a word's strip, its x, and whether the density is above all of the strip there."""
    strip, place = (word >> uint64(3)) & uint64(255), word >> uint64(11)
    return strip, np.int64(place) * WIDTHS[strip], place < CORES[strip]


@inline
def exponential_from(word: uint64, words: Words) -> tuple[float, Words]:
    """Return a unit exponential number from a `word` and, rarely, from those that follow it.

    The method is Marsaglia and Tsang's, as in NumPy. It draws a point in one of 256 strips that
    cover the density, and keeps the point's x if it lies below the density. Strip 0 has the tail.
    """
    strip, x, is_kept = to_point(word)
    while not is_kept:
        u, words = uniform(words)
        if strip == 0:
            return TAIL - math.log1p(-u), words
        low, high = HEIGHTS[strip], HEIGHTS[strip - uint64(1)]
        y, gap = (high - low) * u + low, WIDTHS[strip] * 2.0**53 - x
        # Taylor's series from the strip's end is off by less than low × gap³. It spares most exps.
        density = low * (1 + gap * (1 + gap / 2))
        is_below = y < (density if abs(y - density) > low * gap**3 + 1e-12 else math.exp(-x))
        # Half of these points are drawn again. A branch would be mispredicted, so masks choose.
        old, new = uint64(0) - uint64(is_below), uint64(is_below) - uint64(1)
        fresh, a, b, c, _ = sfc64(*words)
        word, a = (word & old) | (fresh & new), (words[0] & old) | (a & new)
        b, c = (words[1] & old) | (b & new), (words[2] & old) | (c & new)
        words = a, b, c, words[3] + uint64(not is_below)
        strip, x, is_kept = to_point(word)
        is_kept |= is_below
    return x, words
