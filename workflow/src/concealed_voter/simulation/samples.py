"""What runs leave behind, and the arithmetic of means and their errors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.read_only import ReadOnlyArrays


@dataclass(frozen=True, eq=False)
class Runs(ReadOnlyArrays):
    """Runs to consensus: the `sample` of a result by the method `forward`.

    The arrays are read-only. `Estimate.to_frame` gives a table that can be edited.

    Attributes
    ----------
    time : numpy.ndarray
        Each run's consensus time.
    red_won : numpy.ndarray
        Whether it ended red.
    events : numpy.ndarray
        How many changes of opinion it took.

    Examples
    --------
    >>> runs = cv.simulate(cv.make_cell(agents=10), runs=50).sample
    >>> len(runs), bool(runs.time[runs.red_won].min() > 0)
    (50, True)
    """

    time: NDArray[np.float64]
    red_won: NDArray[np.bool_]
    events: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.time)


@dataclass(frozen=True, eq=False)
class Ancestries(ReadOnlyArrays):
    """Lineages traced backwards in time: the `sample` of a result by the method `ancestry`.

    Attributes
    ----------
    first_moment, second_moment : numpy.ndarray
        Each run's integrals of 1 and of 2t over the times at which its lineages have mixed colours.
        They average to E[T] and E[T²], but they are not samples of the consensus time T.
    events : numpy.ndarray
        How many jumps its lineages made.

    Examples
    --------
    >>> result = cv.simulate(cv.make_cell(agents=10), method="ancestry", runs=50)
    >>> round(result.sample.first_moment.mean() / result.mean)
    1
    """

    first_moment: NDArray[np.float64]
    second_moment: NDArray[np.float64]
    events: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.first_moment)


@dataclass(frozen=True, eq=False)
class Meetings(ReadOnlyArrays):
    """For each pair of lineages, an unbiased estimate of the mean time until they meet."""

    t_meet: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.t_meet)


def average(values: NDArray[np.float64]) -> float:
    """The correctly rounded sum over the count, so the same on every machine."""
    return math.fsum(values) / len(values)


def fourth_central_moment(first: float, second: float, third: float, fourth: float) -> float:
    """From the raw moments."""
    return fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4


def sd_error(variance: float, fourth_central: float, runs: int) -> float:
    """The standard error of a sample's standard deviation. Times are far from normal."""
    if variance == 0:
        return 0.0
    variance_of_variance = (fourth_central - variance * variance * (runs - 3) / (runs - 1)) / runs
    return math.sqrt(max(variance_of_variance, 0.0) / (4 * variance))


def mean_and_error(values: NDArray[np.float64]) -> tuple[float, float]:
    mean = average(values)
    return mean, math.sqrt(average(np.square(values - mean)) / (len(values) - 1))
