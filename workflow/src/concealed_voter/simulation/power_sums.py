"""The mean and σ of a share over many runs, from the sums of its first four powers.

The sums take the same room for any number of runs. They are whole numbers of any size, so adding
them rounds nothing: how the runs were split into batches or threads leaves no trace in a result.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.samples import sd_error

Sums = NDArray[np.bytes_]  # indexed [time, power − 1], and written in decimal digits
_BITS = 64  # a share counts as a whole multiple of 2⁻⁶⁴


class Moments(NamedTuple):
    mean: float
    mean_se: float
    sd: float
    sd_se: float


def power_sums(shares: NDArray[np.float64]) -> Sums:
    """Return the sums over the runs, given the `shares` indexed [run, time]."""
    sums = []
    for at_one_time in shares.T:
        values, repeats = np.unique(at_one_time, return_counts=True)
        whole = np.array(list(map(round, np.ldexp(values, _BITS).tolist())), object)
        terms = repeats.astype(object)
        sums.append([(terms := terms * whole).sum() for _ in range(4)])
    return _as_digits(np.array(sums, object))


def add_sums(first: Sums, second: Sums) -> Sums:
    return _as_digits(_as_numbers(first) + _as_numbers(second))


def central_moments(sums: Sums, runs: int) -> list[tuple[float, float, float]]:
    """Return each time's mean, unbiased variance and fourth central moment, rounded only once."""
    moments = []
    for s1, s2, s3, s4 in _as_numbers(sums):
        unit = runs << _BITS
        variance = Fraction((runs * s2 - s1**2) * runs, unit**2 * (runs - 1))
        fourth = runs**3 * s4 - 4 * runs**2 * s3 * s1 + 6 * runs * s2 * s1**2 - 3 * s1**4
        moments.append((s1 / unit, float(variance), fourth / unit**4))
    return moments


def moments_of(sums: Sums, runs: int) -> list[Moments]:
    """Return the mean and σ at each time, with the errors that the scatter alone implies."""
    return [
        Moments(mean, math.sqrt(variance / runs), math.sqrt(variance), sd_error(variance, m4, runs))
        for mean, variance, m4 in central_moments(sums, runs)
    ]


def skewnesses(sums: Sums, runs: int) -> list[float]:
    """Return the runs' skewness at each time, or infinity where they are all equal."""
    values = []
    for s1, s2, s3, _ in _as_numbers(sums):
        second, third = runs * s2 - s1**2, runs**2 * s3 - 3 * runs * s2 * s1 + 2 * s1**3
        values.append(third / second**1.5 if second else math.inf)
    return values


def _as_numbers(sums: Sums) -> NDArray[np.object_]:
    return np.array([list(map(int, row)) for row in sums.tolist()], object)


def _as_digits(numbers: NDArray[np.object_]) -> Sums:
    return np.array([list(map(str, row)) for row in numbers.tolist()], np.bytes_)
