"""The formulas that estimate each statistic, from the runs of one cell or from several draws.

A *draw* is one realisation of a random graph, random rates or a random start, with its own runs. A
*pooled* value estimates what a run on a fresh draw would give. Throughout, `differ` says whether
the draws are different cells; if they are not, their scatter is only sampling noise.

Each estimator returns a value and its standard error. "Standard errors" in docs/methods.md has the
formulas, and `STATISTICS` in `estimates.py` says which estimator serves which statistic.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.samples import Ancestries, Runs, average, mean_and_error, sd_error

if TYPE_CHECKING:
    from concealed_voter.simulation.estimates import Estimate, IfKnown, WithError

_WINDOW = 1.96  # a quantile's error comes from this many standard errors of its rank, each way


def p_red_from_runs(sample: Runs) -> WithError:
    p_red = int(sample.red_won.sum()) / len(sample)
    return p_red, math.sqrt(p_red * (1 - p_red) / len(sample))


def mean_from_runs(sample: Runs) -> WithError:
    """Return the mean time and its standard error.

    `mean_and_error` has the same formula, but would round the error differently from stored
    results.
    """
    mean, runs = average(sample.time), len(sample)
    return mean, math.sqrt(average(np.square(sample.time - mean)) * runs / (runs - 1) / runs)


def sd_from_runs(sample: Runs) -> WithError:
    squares, runs = np.square(sample.time - average(sample.time)), len(sample)
    variance = average(squares) * runs / (runs - 1)
    return math.sqrt(variance), sd_error(variance, average(np.square(squares)), runs)


def sd_from_ancestries(sample: Ancestries, _m: float) -> WithError:
    """Return σ = √(E[T²] − E[T]²) from the runs' estimates of both moments, and its error.

    The error follows by the delta method: to first order, a run changes the variance in proportion
    to its second moment less 2 E[T] times its first. Each run traced lineages back in time, and T
    is the consensus time. The chance `_m` that red wins is not needed.
    """
    mean, mean_se = mean_and_error(sample.first_moment)
    # The square of an estimate is too large, on average, by the estimate's variance.
    sd = math.sqrt(max(average(sample.second_moment) - mean * mean + mean_se * mean_se, 0.0))
    _, variance_se = mean_and_error(sample.second_moment - 2 * mean * sample.first_moment)
    return sd, variance_se / (2 * sd) if sd else 0.0


def pooled_p_red(draws: Sequence[Estimate], differ: bool) -> WithError:
    """Return the mean of the draws' P(red), and its error. Equal values suffer no rounding."""
    p_red, errors = _values_and_errors(draws, "p_red")
    value = average(p_red) if np.ptp(p_red) else float(p_red[0])
    return value, _pooled_error(p_red - p_red[0], errors, differ)


def pooled_mean(draws: Sequence[Estimate], differ: bool) -> WithError:
    means, errors = _values_and_errors(draws, "mean")
    return average(means), _pooled_error(means, errors, differ)


def pooled_sd(draws: Sequence[Estimate], differ: bool) -> WithError:
    """Return the standard deviation of the time on a fresh draw, and its error.

    By the law of total variance, its square is the mean variance within a draw plus the variance of
    the true mean between draws. A draw is one realisation of a random cell. Unless the draws
    `differ`, they are all the same cell, and the second term is 0.
    """
    sds, errors = _values_and_errors(draws, "sd")
    between, excess = variance_between(draws, differ)
    sd = math.sqrt(average(np.square(sds)) + between)
    variance_se = _pooled_error(np.square(sds) + excess, 2 * sds * errors, differ)
    return sd, variance_se / (2 * sd) if sd else 0.0


def variance_between(draws: Sequence[Estimate], differ: bool) -> tuple[float, NDArray]:
    """Return the variance of the true mean between draws, and each draw's term of that estimate.

    The estimated means scatter more than the true ones, by their own squared errors, so these are
    subtracted. The variance is 0 if that leaves less than nothing, or if the draws do not `differ`.
    """
    means, errors = _values_and_errors(draws, "mean")
    excess = np.square(means - average(means)) * len(draws) / (len(draws) - 1) - np.square(errors)
    return max(average(excess), 0.0) if differ else 0.0, excess


def _pooled_error(values: NDArray, errors: NDArray, differ: bool) -> float:
    """Return the standard error of the mean of the draws' `values`, which have their own `errors`.

    If the draws `differ`, it comes from the scatter of the values. That scatter includes each
    draw's own error, so it can fall below what the `errors` imply only by chance. The larger of the
    two is therefore taken.
    """
    within = math.sqrt(average(np.square(errors)) / len(values))
    return max(mean_and_error(values)[1], within) if differ else within


def _values_and_errors(draws: Sequence[Estimate], name: str) -> NDArray:
    """Return two rows: the statistic `name` in each draw, and its standard error."""
    return np.array([[getattr(draw, key) for draw in draws] for key in (name, f"{name}_se")], float)


def quantile(level: float, samples: list[Runs], differ: bool) -> IfKnown:
    """Return the time by which the share `level` of all runs has ended, and its error.

    `samples` holds the runs of each draw of a random cell, and `differ` says whether the draws are
    different cells.

    The error is Woodruff's. The share of runs below the quantile has a binomial error or, if that
    is larger, the error from its scatter between draws. The slope of the sample's quantiles near
    `level` turns it into a time.
    """
    times = np.concatenate([sample.time for sample in samples])
    value, error = float(np.quantile(times, level)), math.sqrt(level * (1 - level) / len(times))
    if differ:
        shares = np.array([np.mean(sample.time <= value) for sample in samples])
        error = max(error, mean_and_error(shares)[1])
    low, high = max(level - _WINDOW * error, 0), min(level + _WINDOW * error, 1)
    earlier, later = np.quantile(times, [low, high])
    return value, float(error * (later - earlier) / (high - low))


def mean_if(red_wins: bool, samples: list[Runs], differ: bool) -> IfKnown:
    """Return the mean time of the runs that red won (or blue, unless `red_wins`), and its error.

    `samples` holds the runs of each draw of a random cell, and `differ` says whether the draws are
    different cells.

    Over several draws, this is a ratio of two sums: of the times, and of the numbers of such runs.
    Its error follows by the delta method, but is never less than if all runs came from one cell.
    One such run gives no error, and none gives no mean.
    """
    by_draw = [sample.time[sample.red_won == red_wins] for sample in samples]
    if len(times := np.concatenate(by_draw)) < 2:
        return float(times[0]) if len(times) else None, None
    mean, error = mean_and_error(times)
    if differ:
        excess = np.array([math.fsum(each - mean) for each in by_draw])
        error = max(error, mean_and_error(excess)[1] * len(samples) / len(times))
    return mean, error
