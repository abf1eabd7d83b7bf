"""Estimates from a sample of runs, each with its standard error."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Runs:
    """Each run's consensus time, whether red won, and how many transitions it took."""

    time: NDArray[np.float64]
    red_won: NDArray[np.bool_]
    events: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.time)


@dataclass(frozen=True, eq=False)
class Ancestries:
    """Each run's integrals of 1 and of 2t over the times of mixed colours, and its jumps.

    They average to E[T] and E[T²], but they are not samples of the consensus time T.
    """

    first_moment: NDArray[np.float64]
    second_moment: NDArray[np.float64]
    events: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.first_moment)


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """P(red) and the mean and standard deviation of the consensus time, from `sample`."""

    p_red: float
    p_red_se: float
    mean: float
    mean_se: float
    sd: float
    sd_se: float
    runs: int
    events: int
    sample: Runs = field(repr=False, compare=False)

    def to_frame(self) -> "pd.DataFrame":
        """One row per run: its number, from 0, and what `sample` holds of it."""
        import pandas as pd

        return pd.DataFrame({"run": np.arange(self.runs)} | vars(self.sample))


@dataclass(frozen=True, kw_only=True)
class NetworkEstimate(Estimate):
    """An estimate, and the method that made it."""

    method: str
    sample: Runs | Ancestries = field(repr=False, compare=False)  # type: ignore[assignment]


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


def estimate(sample: Runs) -> Estimate:
    """Summarise at least two runs."""
    runs = len(sample)
    p_red = int(sample.red_won.sum()) / runs
    mean = average(sample.time)
    squares = np.square(sample.time - mean)
    variance = average(squares) * runs / (runs - 1)
    return Estimate(
        p_red=p_red,
        p_red_se=math.sqrt(p_red * (1 - p_red) / runs),
        mean=mean,
        mean_se=math.sqrt(variance / runs),
        sd=math.sqrt(variance),
        sd_se=sd_error(variance, average(np.square(squares)), runs),
        runs=runs,
        events=int(sample.events.sum()),
        sample=sample,
    )


def summarise_ancestry(sample: Ancestries, *, p_red: float) -> NetworkEstimate:
    """Summarise at least two runs. `p_red` is the cell's m, which is exact."""
    mean, mean_se = mean_and_error(sample.first_moment)
    # The square of an estimate is too large, on average, by the estimate's variance.
    variance = max(average(sample.second_moment) - mean * mean + mean_se * mean_se, 0.0)
    _, variance_se = mean_and_error(sample.second_moment - 2 * mean * sample.first_moment)
    return NetworkEstimate(
        method="ancestry",
        p_red=p_red,
        p_red_se=0.0,
        mean=mean,
        mean_se=mean_se,
        sd=math.sqrt(variance),
        sd_se=variance_se / (2 * math.sqrt(variance)) if variance else 0.0,
        runs=len(sample),
        events=int(sample.events.sum()),
        sample=sample,
    )


def mean_and_error(values: NDArray[np.float64]) -> tuple[float, float]:
    mean = average(values)
    return mean, math.sqrt(average(np.square(values - mean)) / (len(values) - 1))
