"""Random numbers: one SFC64 stream per run, derived from (seed, cell, run index) alone.

SFC64 is Chris Doty-Humphrey's generator from PractRand. The tests hold it to NumPy's.
"""

import hashlib
import math

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from concealed_voter.support.jit import inline

# The generator's four words: a, b, c and a counter.
Stream = NDArray[uint64]
STREAM_WORDS = 4


def stream_key(seed: int, identity: str) -> NDArray[uint64]:
    """Return three words of the SHA-256 hash of a seed of any size and a cell's canonical text."""
    words = hashlib.sha256(f"{seed} {identity}".encode()).digest()[:24]
    return np.frombuffer(words, dtype="<u8").astype(uint64)


@inline
def sfc64(
    a: uint64, b: uint64, c: uint64, counter: uint64
) -> tuple[uint64, uint64, uint64, uint64, uint64]:
    """Take one step of SFC64, and return the random word and the four words of the new state."""
    output = a + b + counter
    rotated = (c << uint64(24)) | (c >> uint64(40))
    new_a, new_b, new_c = b ^ (b >> uint64(11)), c + (c << uint64(3)), rotated + output
    return output, new_a, new_b, new_c, counter + uint64(1)


@inline
def next_word(stream: Stream) -> uint64:
    output, stream[0], stream[1], stream[2], stream[3] = sfc64(
        stream[0], stream[1], stream[2], stream[3]
    )
    return output


@inline
def splitmix64(key: uint64, index: int) -> uint64:
    """Return output number `index` of the SplitMix64 sequence that starts at `key`.

    It scrambles the bits, so that runs with neighbouring numbers get unrelated streams.
    """
    z = key + uint64(index + 1) * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@inline
def start_stream(stream: Stream, key: NDArray[uint64], run: int) -> None:
    for word in range(3):
        stream[word] = splitmix64(key[word], run)
    stream[3] = 1
    for _ in range(12):  # the warm-up that the generator's author prescribes
        next_word(stream)


@inline
def uniform(stream: Stream) -> float:
    """Return a uniform draw from the open interval (0, 1), which has 52 random bits."""
    return (float(next_word(stream) >> uint64(12)) + 0.5) * 2.0**-52


# Below, logarithms only accept or reject a candidate and never enter its value, so the last bit
# of a platform's `log` does not reach the results.


@inline
def normal(stream: Stream) -> float:
    """Return a standard normal draw, by Kinderman and Monahan's ratio of uniforms.

    A point (u, v) is drawn from a rectangle until u² ≤ exp(−x²/2), where x = v/u. Then x is normal.
    """
    while True:
        u = uniform(stream)
        x = (uniform(stream) - 0.5) * 1.7156 / u  # 1.7156 is just above sqrt(8/e)
        if x * x <= -4.0 * math.log(u):
            return x


@inline
def gamma(stream: Stream, shape: float) -> float:
    """Return a Gamma draw: the sum of `shape` ≥ 1 exponential waiting times, each with the mean 1.

    The method is Marsaglia and Tsang's, whose cost does not grow with `shape`. It proposes d
    (1 + x/√(9d))³ for a normal x, and accepts or rejects that. The cheap test `surely` spares the
    logarithms in most cases.
    """
    d = shape - 1.0 / 3.0
    scale = 1.0 / math.sqrt(9.0 * d)
    while True:
        x = normal(stream)
        root = 1.0 + scale * x
        if root > 0.0:
            v = root * root * root
            u = uniform(stream)
            surely = u < 1.0 - 0.0331 * (x * x) * (x * x)
            if surely or math.log(u) < 0.5 * x * x + d * (1.0 - v + math.log(v)):
                return d * v
