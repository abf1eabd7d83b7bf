"""From either method's runs to estimates with standard errors."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from concealed_voter.estimates import Estimate, Runs, average, estimate
from concealed_voter.networks.graph import Floats


@dataclass(frozen=True, eq=False)
class Ancestries:
    """Each run's integrals of 1 and of 2t over the times of mixed colours, and its jumps.

    They average to E[T] and E[T²], but they are not samples of the consensus time T.
    """

    first_moment: Floats
    second_moment: Floats
    events: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.first_moment)


@dataclass(frozen=True, kw_only=True)
class NetworkEstimate(Estimate):
    """An estimate, and the method that made it."""

    method: str
    sample: Runs | Ancestries = field(repr=False, compare=False)  # type: ignore[assignment]


def summarise_forward(sample: Runs) -> NetworkEstimate:
    """Summarise at least two runs."""
    return NetworkEstimate(method="forward", **vars(estimate(sample)))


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


def mean_and_error(values: Floats) -> tuple[float, float]:
    mean = average(values)
    return mean, math.sqrt(average(np.square(values - mean)) / (len(values) - 1))
