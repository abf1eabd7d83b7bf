"""Kimura's series: the large-N distribution of the consensus time T, in units of τN/c.

P(T > t) is a sum over odd j of a weight times exp(−j(j + 1)t). The weights depend only on m, the
chance that red wins. docs/models.md states the series.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_ODD = np.arange(1, 2000, 2)
_DECAY_RATES = _ODD * (_ODD + 1.0)
EARLIEST = 1e-5  # before this time the series would need more terms


def _gegenbauer(m: float) -> NDArray[np.float64]:
    """Return the Gegenbauer polynomials C₀, C₁, … of index 3/2 at 1 − 2m, by their recurrence.

    SciPy has them too, but takes longer to import than these take to compute.
    """
    x = 1 - 2 * m
    values = [1.0, 3 * x]
    for n in range(2, _ODD[-1]):
        values.append(((2 * n + 1) * x * values[-1] - (n + 1) * values[-2]) / n)
    return np.array(values)


@lru_cache(maxsize=1024)
def _weights(m: float) -> NDArray[np.float64]:
    return 4 * (2 * _ODD + 1) / _DECAY_RATES * m * (1 - m) * _gegenbauer(m)[::2]


def survival(m: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return P(T > t) at each of the `times`, which must not be before EARLIEST."""
    return np.sum(_weights(m) * np.exp(-np.outer(times, _DECAY_RATES)), axis=1)


def density(m: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the probability density of T at each of the `times`, from EARLIEST on."""
    return np.sum(_weights(m) * _DECAY_RATES * np.exp(-np.outer(times, _DECAY_RATES)), axis=1)


def winning_density(m: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the part of `density` in which the colour with the share m wins. Its area is m."""
    n = np.arange(1, _ODD[-1] + 1)  # the even terms cancel in the sum over both colours
    weights = -2 * (-1.0) ** n * (2 * n + 1) * m * (1 - m) * _gegenbauer(m)
    return np.sum(weights * np.exp(-np.outer(times, n * (n + 1.0))), axis=1)


def unit_moment(m: float, order: int) -> float:
    """Return E[Tⁿ], the solution of the paper's equation (9). It converges quickly for n ≥ 2."""
    return math.factorial(order) * math.fsum(_weights(m) / _DECAY_RATES**order)


def quantile(level: float, cells: Sequence[tuple[float, float]]) -> float:
    """Return the time by which the share `level` of runs has ended, if each cell gets as many.

    A cell is a pair of its minority's m and its unit of time. If either is 0, it ends at once.
    """
    if len(cells) == 1:
        return cells[0][1] * _unit_quantile(level, cells[0][0])
    return _bisect(level, cells)


@lru_cache(maxsize=4096)
def _unit_quantile(level: float, m: float) -> float:
    return _bisect(level, [(m, 1.0)])


def _bisect(level: float, cells: Sequence[tuple[float, float]]) -> float:
    undecided = [(m, unit) for m, unit in cells if m * unit]
    still_running = (1 - level) * len(cells)
    if len(undecided) <= still_running:
        return 0.0
    low, high = min(m * unit for m, unit in undecided) / 1000, 10 * max(u for _, u in undecided)
    for _ in range(60):
        middle = math.sqrt(low) * math.sqrt(high)
        is_early = sum(_survival_at(m, middle / unit) for m, unit in undecided) > still_running
        low, high = (middle, high) if is_early else (low, middle)
    return low


def _survival_at(m: float, time: float) -> float:
    """Return P(T > t) at one `time`, however early, for a minority with the share m."""
    if time < EARLIEST:  # about 1/t + 1/3 lineages are left, and one must be the minority's
        return -math.expm1(-(m + m * m / 3) / time - m / 3)
    terms = int(math.sqrt(10 / time)) + 2  # the others are below exp(−40)
    return float(np.sum(_weights(m)[:terms] * np.exp(-time * _DECAY_RATES[:terms])))
