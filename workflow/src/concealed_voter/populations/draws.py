"""Seeded draws of the agents' rates and first opinions.

Only raw random bits are taken from NumPy, since its distributions may change between versions.
Each agent draws a quantile, and her rate is the value of the distribution there. She keeps that
quantile whatever the distribution is, so a sweep over the spread is smooth.
"""

import hashlib
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.parameters import parse_rate, parse_spread
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import parse_number
from concealed_voter.support.recipes import is_recipe, read_recipe


def draw_rates(value: object, *, name: str, size: int, seed: int) -> Floats:
    with located(name):
        if not is_recipe(value):
            return np.full(size, float(parse_rate(value)))
        with located(value):
            return read_recipe(str(value), DISTRIBUTIONS)(_quantiles(size, seed, name))


def draw_line(agents: int, *, seed: int) -> Indices:
    """Return each agent's rank in a random line, which decides who starts red."""
    quantiles = _quantiles(agents, seed, "start")
    # The stable sort is several times slower, and differs only where there are ties.
    return np.argsort(quantiles, kind=None if np.diff(np.sort(quantiles)).all() else "stable")


def draw_seed(seed: int, realisation: int) -> int:
    """Return the `seed` with which `make_network_cell` gives this realisation.

    It comes from a digest, so that the draws of neighbouring seeds do not overlap.
    """
    if realisation == 1:
        return seed
    return int(hashlib.sha256(f"{seed} realisation {realisation}".encode()).hexdigest()[:13], 16)


def _quantiles(size: int, seed: int, purpose: str) -> Floats:
    """Return uniform numbers strictly between 0 and 1, from a stream for this `purpose` alone."""
    entropy = int.from_bytes(hashlib.sha256(f"{seed} {purpose}".encode()).digest())
    words = np.random.SFC64(entropy).random_raw(size)
    return ((words >> np.uint64(12)).astype(np.float64) + 0.5) * 2.0**-52


def _rates(
    shape: Callable[[Floats, float], Floats], quantiles: Floats, *, mean: str, spread: str
) -> Floats:
    """Return the rates at these quantiles, given their quantile function for the mean 1."""
    with located("spread"):
        width = float(parse_spread(spread))
    return _scaled(np.ones(len(quantiles)) if width < 1e-9 else shape(quantiles, width), mean)


def _scaled(shaped: Floats, mean: str) -> Floats:
    with located("mean"):
        scale = float(parse_rate(mean))
    # The last bits of special functions differ between platforms, and must not name the cell.
    mantissa, exponent = np.frexp(shaped)
    return scale * np.ldexp(np.round(mantissa * 2**20), exponent - 20)


def _lognormal(quantiles: Floats, spread: float) -> Floats:
    from scipy.special import ndtri  # slow to import

    variance = math.log1p(spread**2)
    return np.exp(math.sqrt(variance) * ndtri(quantiles) - variance / 2)


def _gamma(quantiles: Floats, spread: float) -> Floats:
    from scipy.special import gammaincinv

    return gammaincinv(spread**-2, quantiles) * spread**2


def _uniform(quantiles: Floats, spread: float) -> Floats:
    if spread * math.sqrt(3) > 1:
        raise InputError("spread: above 0.577, some uniform rates would be negative")
    return 1 + spread * math.sqrt(3) * (2 * quantiles - 1)


def _power_law(
    quantiles: Floats, *, mean: str, exponent: str | None = None, spread: str | None = None
) -> Floats:
    """Return rates from Pareto's law: above the least, the density falls as rate^−exponent."""
    if spread is not None and exponent is None:
        return _rates(
            lambda q, s: _pareto(q, 1 + math.hypot(1, 1 / s)), quantiles, mean=mean, spread=spread
        )
    if exponent is None or spread is not None:
        raise InputError("give either an exponent or a spread, as in power_law(mean=1, exponent=3)")
    with located("exponent"):
        if not 2.001 <= (power := parse_number(exponent)) <= 1000:
            raise InputError(
                f"must lie between 2.001 and 1000, not {exponent}; up to 2 the mean is infinite"
            )
    return _scaled(_pareto(quantiles, float(power - 1)), mean)


def _pareto(quantiles: Floats, tail: float) -> Floats:
    """Return the quantiles of Pareto's law with the mean 1, in which P(X > x) ∝ x^−tail."""
    return (1 - 1 / tail) * (1 - quantiles) ** (-1 / tail)


DISTRIBUTIONS: dict[str, Callable[..., Floats]] = {
    "lognormal": partial(_rates, _lognormal),
    "gamma": partial(_rates, _gamma),
    "uniform": partial(_rates, _uniform),
    "power_law": _power_law,
}
