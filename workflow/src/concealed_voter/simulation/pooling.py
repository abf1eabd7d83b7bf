"""Averages over independent draws of a cell, each of which has runs of its own."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.estimates import average, mean_and_error

ESTIMATES = ("p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se")


def turns(cells: Iterable[Hashable]) -> Iterator[int]:
    """For each draw, how many earlier ones came to the same cell.

    It takes the runs that follow theirs, so that no two draws share a run.
    """
    seen: Counter[Hashable] = Counter()
    for cell in cells:
        yield seen[cell]
        seen[cell] += 1


def pool(draws: Sequence[Mapping[str, float]], *, differ: bool) -> dict[str, float]:
    """The ESTIMATES for one run on a fresh draw, from those of at least two draws.

    `spread` is the standard deviation of the true mean between draws, and 0 unless they `differ`.
    """
    p_red, p_red_se, mean, mean_se, sd, sd_se = (
        np.array([draw[name] for draw in draws], np.float64) for name in ESTIMATES
    )

    def error(values: NDArray, errors: NDArray) -> float:
        """The scatter includes each draw's own error, so it falls below that only by chance."""
        within = math.sqrt(average(np.square(errors)) / len(draws))
        return max(mean_and_error(values)[1], within) if differ else within

    # The law of total variance. The means also scatter by their errors, which are taken out.
    excess = np.square(mean - average(mean)) * len(draws) / (len(draws) - 1) - np.square(mean_se)
    between = max(average(excess), 0.0) if differ else 0.0
    total_sd = math.sqrt(average(np.square(sd)) + between)
    variance_se = error(np.square(sd) + excess, 2 * sd * sd_se)
    return {
        "p_red": average(p_red) if np.ptp(p_red) else float(p_red[0]),
        "p_red_se": error(p_red - p_red[0], p_red_se),
        "mean": average(mean),
        "mean_se": error(mean, mean_se),
        "sd": total_sd,
        "sd_se": variance_se / (2 * total_sd) if total_sd else 0.0,
        "spread": math.sqrt(between),
    }
