"""Weighted choices in constant time, by Walker's alias method as Vose builds it.

The n weights are scaled to a mean of 1, and then cut up to fill n columns of height 1. Each column
holds a part of its own entry and of at most one other, its alias. A choice picks a column at
random, and then one of its two parts.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import uint64

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.support.jit import inline, kernel

# Kernels index with unsigned numbers, which spares numba's test for a negative index.

# numba keeps an unsigned number unsigned under `int`, and compiles a helper anew for each literal.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]


@intrinsic
def upper_product(_: Any, first: Any, second: Any) -> Any:
    """Return the upper 64 bits of the 128-bit product of two words.

    For a random word and a count, that is a random whole number below the count.
    """

    def generate(_context: Any, builder: Any, _signature: Any, words: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(word, wide) for word in words))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@inline
def split(word: uint64, count: uint64) -> tuple[uint64, float]:
    """Return a whole number below `count` and a fraction in [0, 1), both from one random `word`.

    They are the whole and the fractional part of word × count / 2⁶⁴.
    """
    return upper_product(word, count), np.int64((word * count) >> uint64(11)) * 2.0**-53


@kernel
def _fill_alias_tables(
    offsets: Indices, shares: Floats, alias: Indices, small: Indices, large: Indices
) -> None:
    """Turn `shares`, with a mean of 1 in each row, into the chances to keep an entry.

    Each round fills up the column of a short entry from a tall one, which becomes its alias.
    `small` and `large` are working space: stacks of the entries below 1, and of the others.
    """
    for row in range(len(offsets) - 1):
        smalls = larges = 0
        for entry in range(offsets[row], offsets[row + 1]):
            if shares[entry] < 1:
                small[smalls] = entry
                smalls += 1
            else:
                large[larges] = entry
                larges += 1
        # Whatever rounding leaves over stays its own alias, so it fills its column.
        while smalls and larges:
            short, tall = small[smalls - 1], large[larges - 1]
            alias[short] = tall
            shares[tall] = (shares[tall] + shares[short]) - 1
            if shares[tall] < 1:
                small[smalls - 1] = tall
                larges -= 1
            else:
                smalls -= 1


def alias_tables(weights: Floats, offsets: Indices) -> tuple[Floats, Indices]:
    """Return the arrays `keep` and `alias` for the rows `weights[offsets[r]:offsets[r + 1]]`.

    To choose from a row by weight, pick one of its entries uniformly. Keep it with the chance
    `keep[entry]`, and else take `alias[entry]`.
    """
    lengths = np.diff(offsets)
    rows = np.repeat(np.arange(len(lengths)), lengths)
    keep = weights * (lengths[rows] / np.bincount(rows, weights)[rows])
    alias = np.arange(len(weights), dtype=np.int64)
    _fill_alias_tables(offsets, keep, alias, np.empty_like(alias), np.empty_like(alias))
    return keep, alias
