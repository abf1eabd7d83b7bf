"""Seeded draws of the agents' rates and first opinions.

Only raw words are taken from NumPy, since its distributions may change between versions. Each
agent keeps her quantile whatever the distribution, so a sweep over the spread is smooth.
"""

import hashlib
import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtri

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.model.parameters import parse_rate, parse_spread
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.recipes import is_recipe, read_recipe


def draw_rates(value: object, *, name: str, size: int, seed: int) -> Floats:
    """One rate per agent, from a number or a recipe such as `gamma(mean=1, spread=1/2)`."""
    with located(name):
        if not is_recipe(value):
            return np.full(size, float(parse_rate(value)))
        with located(value):
            return read_recipe(str(value), DISTRIBUTIONS)(_quantiles(size, seed, name))


def draw_start(counts: Cell, *, seed: int) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Who is red in public and who in private: exactly the cell's counts, placed at random."""
    rank = np.argsort(_quantiles(counts.agents, seed, "start"), kind="stable")
    first_inner = counts.n_external - counts.n_both
    is_inner_red = (first_inner <= rank) & (rank < first_inner + counts.n_internal)
    return rank < counts.n_external, is_inner_red


def _quantiles(size: int, seed: int, purpose: str) -> Floats:
    entropy = int.from_bytes(hashlib.sha256(f"{seed} {purpose}".encode()).digest())
    words = np.random.SFC64(entropy).random_raw(size)
    return ((words >> np.uint64(12)).astype(np.float64) + 0.5) * 2.0**-52


def _rates(
    shape: Callable[[Floats, float], Floats], quantiles: Floats, *, mean: str, spread: str
) -> Floats:
    """`spread` is the standard deviation over the mean, and `shape` has the mean 1."""
    with located("mean"):
        scale = float(parse_rate(mean))
    with located("spread"):
        width = parse_spread(spread)
    if width < 1e-9:
        return np.full(len(quantiles), scale)
    # The last bits of special functions differ between platforms, and must not name the cell.
    mantissa, exponent = np.frexp(shape(quantiles, float(width)))
    return scale * np.ldexp(np.round(mantissa * 2**20), exponent - 20)


def _lognormal(quantiles: Floats, spread: float) -> Floats:
    variance = math.log1p(spread**2)
    return np.exp(math.sqrt(variance) * ndtri(quantiles) - variance / 2)


def _gamma(quantiles: Floats, spread: float) -> Floats:
    return gammaincinv(spread**-2, quantiles) * spread**2


def _uniform(quantiles: Floats, spread: float) -> Floats:
    if spread * math.sqrt(3) > 1:
        raise InputError("spread: above 0.577, some uniform rates would be negative")
    return 1 + spread * math.sqrt(3) * (2 * quantiles - 1)


DISTRIBUTIONS = {
    "lognormal": partial(_rates, _lognormal),
    "gamma": partial(_rates, _gamma),
    "uniform": partial(_rates, _uniform),
}
