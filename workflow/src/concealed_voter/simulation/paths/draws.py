"""Draw inside a kernel the very numbers that NumPy's generator would give."""

import math

import numpy as np
from numpy import uint64

from concealed_voter.model.graph import Floats
from concealed_voter.simulation.generator import Stream, sfc64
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


def stream_of(generator: np.random.Generator) -> Stream:
    return generator.bit_generator.state["state"]["state"]


@inline
def draw_block(streams: Stream, active_runs: Counters, draws: Floats) -> None:
    """Fill `draws` for each of the `active_runs`: a row of unit exponentials, then of uniforms.

    `draws` is indexed [run, row, step]. Row 0 is for the waiting times, and any further row for
    choices. `streams[run]` is the state of that run's generator, and is advanced.
    """
    for run in active_runs:
        words = streams[run, 0], streams[run, 1], streams[run, 2], streams[run, 3]
        for step in range(draws.shape[2]):
            draws[run, 0, step], words = exponential(words)
        for row in range(1, draws.shape[1]):
            for step in range(draws.shape[2]):
                draws[run, row, step], words = uniform(words)
        streams[run, 0], streams[run, 1], streams[run, 2], streams[run, 3] = words


@inline
def uniform(words: Words) -> tuple[float, Words]:
    word, a, b, c, counter = sfc64(*words)
    return np.int64(word >> uint64(11)) * 2.0**-53, (a, b, c, counter)


@inline
def exponential(words: Words) -> tuple[float, Words]:
    """Return a unit exponential number, and the stream's next words.

    The method is Marsaglia and Tsang's ziggurat, as in NumPy. It draws a point in one of 256 strips
    that cover the density, and keeps the point's x if it lies below the density. `words` are the
    four numbers that make up the generator's state. Strip 0 includes the tail.
    """
    while True:
        word, a, b, c, counter = sfc64(*words)
        words = a, b, c, counter
        strip, place = (word >> uint64(3)) & uint64(255), word >> uint64(11)
        x = np.int64(place) * WIDTHS[strip]
        if place < CORES[strip]:  # the density is above all of this part of the strip
            return x, words
        u, words = uniform(words)
        if strip == 0:
            return TAIL - math.log1p(-u), words
        low, high = HEIGHTS[strip], HEIGHTS[strip - uint64(1)]
        if (high - low) * u + low < math.exp(-x):
            return x, words
