"""Each estimator on a sample so small that its value and its error can be worked out on paper.

Tests of coverage cannot tell n from n − 1, which matters with few runs or few draws.
"""

from math import sqrt

import numpy as np
import pytest
from scipy import stats

from concealed_voter.simulation.estimates import STATISTICS, estimate, pool
from concealed_voter.simulation.power_sums import moments_of, power_sums
from concealed_voter.simulation.samples import (
    Ancestries,
    Runs,
    fourth_central_moment,
    sd_error,
)


def runs(times, red_won=None):
    red_won = [True] * len(times) if red_won is None else red_won
    return estimate(Runs(np.array(times, float), np.array(red_won, bool), np.full(len(times), 3)))


def ancestries(first, second, m=0.3):
    sample = Ancestries(np.array(first, float), np.array(second, float), np.ones(len(first), int))
    return estimate(sample, m=m, method="ancestry")


def with_error(result, name):
    values = result if isinstance(result, dict) else vars(result)
    return pytest.approx((values[name], values[f"{name}_se"]))


def test_five_runs():
    result = runs([1, 2, 3, 4, 10], red_won=[1, 0, 1, 0, 0])
    # The deviations from the mean are −3, −2, −1, 0 and 6, so s² = 50/4 and m₄ = 1394/5.
    assert with_error(result, "p_red") == (0.4, sqrt(0.4 * 0.6 / 5))
    assert with_error(result, "mean") == (4, sqrt(12.5 / 5))
    assert with_error(result, "sd") == (sqrt(12.5), sqrt((278.8 - 12.5**2 / 2) / 5 / 50))
    assert with_error(result, "mean_if_red") == (2, 1)
    assert with_error(result, "mean_if_blue") == (16 / 3, stats.sem([2, 4, 10]))
    assert (result.runs, result.events) == (5, 15)


@pytest.mark.parametrize(("wins", "counted"), [(0, 5), (4, 5), (6, 6), (40, 40), (99, 5), (100, 5)])
def test_a_rare_winner_has_the_error_of_five_wins(wins, counted):
    result = runs(range(100), red_won=np.arange(100) < wins)
    assert with_error(result, "p_red") == (wins / 100, sqrt(counted * (100 - counted) / 100**3))
    pooled = pool([result] * 4, differ=False)
    counted = max(4 * min(wins, 100 - wins), 5)
    assert pooled["p_red_se"] == pytest.approx(sqrt(counted * (400 - counted) / 400**3))


def test_one_win_has_no_error_and_no_win_has_no_mean():
    assert with_error(runs([1, 7, 3], red_won=[0, 1, 0]), "mean_if_red") == (7, None)
    assert with_error(runs([1, 7, 3]), "mean_if_blue") == (None, None)


@pytest.mark.parametrize("count", [3, 401])
@pytest.mark.parametrize(("name", "level"), [("q05", 0.05), ("median", 0.5), ("q95", 0.95)])
def test_a_quantiles_error_is_that_of_its_level_times_the_slope(name, level, count):
    # The quantiles of evenly spaced times lie on a line, here from 2 to 10.
    error = 8 * sqrt(level * (1 - level) / count)
    assert with_error(runs(np.linspace(2, 10, count)), name) == (2 + 8 * level, error)


def test_the_slope_is_read_over_the_95_percent_interval_of_the_level():
    # The quantile u³ has the mean slope 3/4 + h² between 1/2 − h and 1/2 + h.
    level_error = 0.5 / sqrt(2001)
    slope = runs(np.linspace(0, 1, 2001) ** 3).median_se / level_error
    assert slope - 3 / 4 == pytest.approx((1.96 * level_error) ** 2, rel=1e-3)


def test_three_ancestries():
    result = ancestries([1, 2, 6], [10, 12, 50])
    # The variance is 24 − 3² + 7/3. Its error is that of the mean of T² − 6T = 4, 0, 14.
    assert with_error(result, "p_red") == (0.3, 0)
    assert with_error(result, "mean") == (3, sqrt(7 / 3))
    assert with_error(result, "sd") == (sqrt(52 / 3), stats.sem([4, 0, 14]) / 2 / sqrt(52 / 3))
    with_ancestries = {name for name in STATISTICS if vars(result)[name] is not None}
    assert with_ancestries == {"p_red", "mean", "sd"}


def test_ancestries_that_happen_to_agree_have_errors_all_the_same():
    tied, no_variance = ancestries([2, 2], [3, 3]), ancestries([2, 2], [1, 5])
    assert (tied.mean_se, tied.sd_se) == pytest.approx((sqrt(2), sqrt(2)))
    assert with_error(no_variance, "sd") == (0, sqrt(2))
    assert pool([tied, tied], differ=True)["sd_se"] > 0


def test_a_start_in_consensus_has_no_error():
    forward, backward = runs([0, 0, 0]), ancestries([0, 0], [0, 0])
    for result in (forward, backward, pool([forward, forward], differ=True)):
        assert with_error(result, "mean") == (0, 0) == with_error(result, "sd")
    assert sd_error(1.0, 0.5, 100) == 0  # by chance, the variance's variance may come out negative


# The means are 2, 6 and 16, the variances 1, 4 and 9, and red wins 1, 2 and 3 of three runs.
DRAWS = [runs([1, 2, 3], [1, 0, 0]), runs([4, 6, 8], [1, 1, 0]), runs([13, 16, 19])]
RED_TIMES = [1, 4, 6, 13, 16, 19]


def test_draws_of_one_cell_pool_their_own_errors():
    pooled = pool(DRAWS, differ=False)
    assert with_error(pooled, "p_red") == (2 / 3, sqrt(2 / 27 + 2 / 27) / 3)
    assert with_error(pooled, "mean") == (8, sqrt(14 / 3) / 3)
    # Each variance s² has the squared error m₄/3 = 2s⁴/9.
    variance_error = sqrt(2 * (1 + 16 + 81) / 9) / 3
    assert with_error(pooled, "sd") == (sqrt(14 / 3), variance_error / 2 / sqrt(14 / 3))
    assert with_error(pooled, "mean_if_red") == (59 / 6, stats.sem(RED_TIMES))
    assert pooled["spread"] == 0


def test_draws_that_differ_take_their_errors_from_their_scatter():
    pooled = pool(DRAWS, differ=True)
    assert with_error(pooled, "p_red") == (2 / 3, sqrt(1 / 27))
    assert with_error(pooled, "mean") == (8, sqrt(52 / 3))
    between = 52 - 14 / 9  # the means' variance, less their mean squared error
    assert pooled["spread"] == pytest.approx(sqrt(between))
    # Each draw adds 2s²/3, and 3/2 of its mean's squared deviation, to the total variance.
    terms = [2 / 3 + 54, 8 / 3 + 6, 6 + 96]
    sd = sqrt(14 / 3 + between)
    assert with_error(pooled, "sd") == (sd, stats.sem(terms) / 2 / sd)
    # A ratio of sums has the error of "times less ratio × wins", over the mean number of wins.
    residuals = np.array([1, 10, 48]) - 59 / 6 * np.array([1, 2, 3])
    assert with_error(pooled, "mean_if_red") == (59 / 6, stats.sem(residuals) / 2)


def test_a_pooled_median_takes_its_error_from_the_share_of_each_draw_below_it():
    # The times 0, 1, …, 8 have the slope 8, and the draws have 3, 2 and 0 of them up to 4.
    draws = [runs([0, 1, 2]), runs([3, 4, 5]), runs([6, 7, 8])]
    assert with_error(pool(draws, differ=True), "median") == (4, 8 * stats.sem([1, 2 / 3, 0]))
    assert with_error(pool(draws, differ=False), "median") == (4, 8 * sqrt(0.25 / 9))


def test_draws_that_happen_to_agree_keep_their_own_errors():
    draws = [runs([1, 2, 6], [1, 1, 0])] * 3
    assert pool(draws, differ=True) == pool(draws, differ=False)


def test_an_exact_chance_is_pooled_without_rounding():
    pooled = pool([ancestries([1, 2], [9, 9], m=0.1)] * 3, differ=True)
    assert (pooled["p_red"], pooled["p_red_se"], pooled["median"]) == (0.1, 0, None)


def test_the_fourth_central_moment_of_exponential_times():
    assert fourth_central_moment(*(stats.expon(scale=3).moment(k) for k in (1, 2, 3, 4))) == (
        pytest.approx(9 * 3**4)
    )


def test_sums_of_powers_give_the_moments_of_the_five_runs():
    [moments] = moments_of(power_sums(np.array([[1], [2], [3], [4], [10]]) / 10), 5)
    in_tenths = [4, sqrt(2.5), sqrt(12.5), sqrt((278.8 - 12.5**2 / 2) / 250)]
    assert list(moments) == pytest.approx([value / 10 for value in in_tenths])
