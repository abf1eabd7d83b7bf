"""The formulas that estimate each statistic, from the runs of one cell or from several draws.

A *pooled* value estimates what a run on a fresh draw of graph, rates and start would give. `differ`
says whether the draws are different cells; if they are not, their scatter is only sampling noise.
"Standard errors" in docs/methods.md has the formulas.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.samples import Ancestries, Runs, average, mean_and_error, sd_error

WithError = tuple[float, float]  # a value and its standard error
IfKnown = tuple[float | None, float | None]  # the same, with None for what cannot be estimated
Draws = Sequence[Any]  # each draw's statistics as attributes, such as `mean` and `mean_se`

FEW = 5  # an outcome that fewer runs show is rare: their scatter understates its error
_LEAST_SKEWNESS = 2  # of a rare outcome; a handful of ordinary runs may reach less by chance
_WINDOW = 1.96  # a quantile's error comes from this many standard errors of its rank, each way


def is_rare(skewness: float, runs: int) -> bool:
    """If k of the runs stand out, the skewness squared is about runs/k."""
    return abs(skewness) > max(math.sqrt(runs / FEW), _LEAST_SKEWNESS)


def rare_variance(runs: int) -> float:
    """Return the variance of a share that is 1 in `FEW` of the runs, and 0 in the others."""
    chance = min(FEW / runs, 1 / 2)
    return chance * (1 - chance)


def p_red_from_runs(sample: Runs) -> WithError:
    p_red, runs = int(sample.red_won.sum()) / len(sample), len(sample)
    return p_red, max(math.sqrt(p_red * (1 - p_red) / runs), _least_error(p_red, runs))


def _least_error(p_red: float, runs: int) -> float:
    skewness = (1 - 2 * p_red) / math.sqrt(p_red * (1 - p_red)) if 0 < p_red < 1 else math.inf
    return math.sqrt(rare_variance(runs) / runs) if is_rare(skewness, runs) else 0.0


def mean_from_runs(sample: Runs) -> WithError:
    # `mean_and_error` has the same formula, but rounds differently from stored results.
    mean, runs = average(sample.time), len(sample)
    return mean, math.sqrt(average(np.square(sample.time - mean)) * runs / (runs - 1) / runs)


def sd_from_runs(sample: Runs) -> WithError:
    squares, runs = np.square(sample.time - average(sample.time)), len(sample)
    variance = average(squares) * runs / (runs - 1)
    return math.sqrt(variance), sd_error(variance, average(np.square(squares)), runs)


def mean_from_ancestries(sample: Ancestries, _m: float) -> WithError:
    mean, error = mean_and_error(sample.first_moment)
    return mean, _unless_tied(error, mean, len(sample))


def sd_from_ancestries(sample: Ancestries, _m: float) -> WithError:
    """Return σ = √(E[T²] − E[T]²), and its error by the delta method."""
    mean, mean_se = mean_and_error(sample.first_moment)
    # The square of an estimate is too large, on average, by the estimate's variance.
    sd = math.sqrt(max(average(sample.second_moment) - mean * mean + mean_se * mean_se, 0.0))
    _, variance_se = mean_and_error(sample.second_moment - 2 * mean * sample.first_moment)
    return sd, _unless_tied(_error_of_root(sd, variance_se), mean, len(sample))


def _unless_tied(error: float, mean: float, runs: int) -> float:
    """Ancestries add up mean waits, so a few may be equal by chance. Then take σ to be the mean."""
    return error if error > 1e-12 * mean else mean / math.sqrt(runs)


def _error_of_root(sd: float, variance_se: float) -> float:
    return variance_se / (2 * sd) if sd else math.sqrt(variance_se)


def pooled_p_red(draws: Draws, differ: bool) -> WithError:
    """Return the mean of the draws' P(red), and its error. Equal values suffer no rounding."""
    p_red, errors = _values_and_errors(draws, "p_red")
    value = average(p_red) if np.ptp(p_red) else float(p_red[0])
    # What is rare in one draw need not be so in all together.
    runs = np.array([draw.runs for draw in draws])
    binomial = np.where(errors > 0, np.sqrt(p_red * (1 - p_red) / runs), 0)
    least = _least_error(value, int(runs.sum())) if errors.any() else 0.0
    error = max(_pooled_error(p_red - p_red[0], binomial, differ), least)
    return value, error or _pooled_error(p_red, errors, False)  # if each draw had a single winner


def pooled_mean(draws: Draws, differ: bool) -> WithError:
    means, errors = _values_and_errors(draws, "mean")
    return average(means), _pooled_error(means, errors, differ)


def pooled_sd(draws: Draws, differ: bool) -> WithError:
    """Return σ by the law of total variance, and its error."""
    sds, errors = _values_and_errors(draws, "sd")
    between, excess = variance_between(draws, differ)
    sd = math.sqrt(average(np.square(sds)) + between)
    variance_errors = np.where(sds > 0, 2 * sds * errors, np.square(errors))
    return sd, _error_of_root(sd, _pooled_error(np.square(sds) + excess, variance_errors, differ))


def variance_between(draws: Draws, differ: bool) -> tuple[float, NDArray]:
    """Return the variance of the true mean between draws, and each draw's term of that estimate.

    The estimated means scatter more than the true ones, by their own squared errors.
    """
    means, errors = _values_and_errors(draws, "mean")
    excess = np.square(means - average(means)) * len(draws) / (len(draws) - 1) - np.square(errors)
    return max(average(excess), 0.0) if differ else 0.0, excess


def _pooled_error(values: NDArray, errors: NDArray, differ: bool) -> float:
    # The scatter includes each draw's own error, so it can fall below that only by chance.
    within = math.sqrt(average(np.square(errors)) / len(values))
    return max(mean_and_error(values)[1], within) if differ else within


def _values_and_errors(draws: Draws, name: str) -> NDArray:
    return np.array([[getattr(draw, key) for draw in draws] for key in (name, f"{name}_se")], float)


def quantile(level: float, samples: list[Runs], differ: bool) -> IfKnown:
    """Return the time by which the share `level` of all draws' runs has ended, and its error.

    The error is Woodruff's: that of the share of runs below it, times the slope of the quantiles.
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
    """Return the mean time of all draws' runs that one colour won, and its error."""
    by_draw = [sample.time[sample.red_won == red_wins] for sample in samples]
    if len(times := np.concatenate(by_draw)) < 2:
        return float(times[0]) if len(times) else None, None
    mean, error = mean_and_error(times)
    if differ:  # the delta method, for a ratio of two sums over draws
        excess = np.array([math.fsum(each - mean) for each in by_draw])
        error = max(error, mean_and_error(excess)[1] * len(samples) / len(times))
    return mean, error
