"""Kimura's series: the large-N distribution of the consensus time, in units of τN/c."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import eval_gegenbauer

_ODD = np.arange(1, 2000, 2)
_DECAY_RATES = _ODD * (_ODD + 1.0)


def _weights(m: float) -> NDArray[np.float64]:
    polynomials = eval_gegenbauer(_ODD - 1, 1.5, 1 - 2 * m)
    return 4 * (2 * _ODD + 1) / _DECAY_RATES * m * (1 - m) * polynomials


def survival(m: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """P(T > t), for times from 1e-5 up."""
    return np.sum(_weights(m) * np.exp(-np.outer(times, _DECAY_RATES)), axis=1)


def density(m: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """The probability density of T, for times from 1e-5 up."""
    return np.sum(_weights(m) * _DECAY_RATES * np.exp(-np.outer(times, _DECAY_RATES)), axis=1)


def unit_moment(m: float, order: int) -> float:
    """E[Tⁿ], the solution of equation (9). The series converges quickly from the second on."""
    return math.factorial(order) * math.fsum(_weights(m) / _DECAY_RATES**order)
