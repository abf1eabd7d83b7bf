"""Errors are 0 only for what is certain, and cover the truth for rare and two-valued outcomes."""

import math
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import concealed_voter as cv
from concealed_voter.simulation.estimates import estimate
from concealed_voter.simulation.power_sums import moments_of, power_sums, skewnesses
from concealed_voter.simulation.share_errors import Share, pooled_moments, uncertain_shares

SHARES = ("external", "internal", "hypocrites", "m")
# By the number of errors. Between the chances that are tried, σ's dips by up to two points more.
COVERAGE = {2: 0.88, 4: 0.98}


def share_of(ones, runs):
    return Share(power_sums((np.arange(runs) < ones).astype(float)[:, None]), runs, [True])


@pytest.mark.parametrize(("runs", "draws"), [(30, 1), (100, 1), (1000, 1), (25, 2)])
def test_two_valued_outcomes_are_covered_at_every_chance(runs, draws):
    """No sampling is needed: each possible sample counts with its binomial chance."""
    shares = [share_of(k, runs) for k in range(runs + 1)]
    ones = np.array(list(product(range(runs + 1), repeat=draws)))
    if draws == 1:
        found = [share.moments()[0] for share in shares]
    else:
        samples = ([{"m": shares[k]} for k in each] for each in ones)
        found = [pooled_moments(each, differ=False)["m"][0] for each in samples]
    mean, mean_se, sd, sd_se = np.transpose(found)
    for p in [*np.geomspace(0.01 / runs, 0.5, 200), *np.linspace(0.4, 0.6, 101), 1 - 1 / runs]:
        chances = stats.binom.pmf(ones, runs, p).prod(axis=1)
        for width, least in COVERAGE.items():
            assert chances[abs(mean - p) <= width * mean_se].sum() >= least, p
            assert chances[abs(sd - math.sqrt(p * (1 - p))) <= width * sd_se].sum() >= least, p


@pytest.mark.parametrize("runs", [30, 200])
def test_p_red_is_covered_at_every_chance(runs):
    order, wins = np.arange(runs), np.arange(runs + 1)
    errors = np.array([estimate(cv.Runs(order * 1.0, order < k, order)).p_red_se for k in wins])
    for p, (width, least) in product(np.geomspace(0.01 / runs, 0.5, 200), COVERAGE.items()):
        assert stats.binom.pmf(wins, runs, p)[abs(wins / runs - p) <= width * errors].sum() >= least


def assert_covers(table, name, truth):
    distances = abs(table[name] - truth) / table[f"{name}_se"]
    for width, least in COVERAGE.items():
        noise = math.sqrt(least * (1 - least) / len(table))
        assert (distances <= width).mean() >= least - 3 * noise, name


@pytest.mark.slow
@pytest.mark.parametrize("red", [0.5, 0.001])
def test_the_long_run_is_covered_over_many_seeds(red):
    keys = {"agents": 1000, "external": red, "internal": red, "times": "long-run"}
    table = pd.concat(cv.sweep(**keys, runs=300, seed=seed) for seed in range(60))
    assert_covers(table, "external_mean", red)
    assert_covers(table, "external_sd", math.sqrt(red * (1 - red)))
    assert (table.hypocrites_mean_se == 0).all() and (table.hypocrites_sd_se == 0).all()


def test_a_minority_that_seldom_survives_is_covered():
    """In the BVM, the mean of x(1 − x) falls as exp(−2t/N). Each draw has runs of its own."""
    keys = {"network": "complete(agents=50)", "model": "bvm", "placement": "first"}
    table = cv.sweep(**keys, external=0.02, times=[25], runs=40, realisations=100)
    sd = math.sqrt(0.02 * 0.98 * (1 - math.exp(-1)))
    assert (table.external_mean == 0).any()
    for rows, prefix in ((table, ""), (table[:1], "pooled_")):
        assert_covers(rows, f"{prefix}external_mean", 0.02)
        assert_covers(rows, f"{prefix}external_sd", sd)
    assert table.pooled_external_mean_se[0] == pytest.approx(sd / math.sqrt(4000), rel=0.2)


@pytest.mark.parametrize("expected", [1, 4, 8])
def test_rare_outcomes_of_any_size_are_covered_but_not_many_times_over(expected):
    """Of 100 runs, the `expected` number are uniform between 0 and 1, and the others 0."""
    chance, p = np.random.default_rng(1), expected / 100
    shares = (chance.random((100, 500)) < p) * chance.random((100, 500))
    table = pd.DataFrame(Share(power_sums(shares), 100, [True] * 500).moments())
    for name, truth in {"mean": p / 2, "sd": math.sqrt(p / 3 - p * p / 4)}.items():
        assert_covers(table, name, truth)
        assert table[f"{name}_se"][table.sd > 0].median() < 4 * table[name].std()


def test_ordinary_errors_are_those_of_the_scatter():
    shares = np.random.default_rng(1).beta(20, 30, (100, 50))
    sums = power_sums(shares)
    assert Share(sums, 100, [True] * 50).moments() == moments_of(sums, 100)
    assert skewnesses(sums, 100) == pytest.approx(stats.skew(shares))


def test_two_draws_do_not_pin_down_the_scatter_between_draws():
    draws = [{"m": Share(power_sums(np.full((9, 1), m)), 9, [False])} for m in (0.25, 0.5)]
    [pooled] = pooled_moments(draws, differ=True)["m"]
    assert pooled == pytest.approx((0.375, 0.125, 0.125 * math.sqrt(2), 0.125 * math.sqrt(2)))


def test_two_kinds_of_draw_are_covered():
    """Each of 30 draws is certain to end red, or to end blue."""
    blue, red = ({"m": Share(power_sums(np.full((2, 1), m)), 2, [False])} for m in (0.0, 1.0))
    reds = np.arange(31)
    found = [pooled_moments([red] * k + [blue] * (30 - k), differ=True)["m"][0] for k in reds]
    mean, mean_se, sd, sd_se = np.transpose(found)
    for p, (width, least) in product(np.linspace(0.3, 0.5, 21), COVERAGE.items()):
        chances = stats.binom.pmf(reds, 30, p)
        assert chances[abs(mean - p) <= width * mean_se].sum() >= least
        assert chances[abs(sd - math.sqrt(p * (1 - p))) <= width * sd_se].sum() >= least


TWO_PAIRS = nx.Graph([(0, 1), (2, 3)])
CELLS = [
    {"e": 1},
    {"external": 1, "internal": 1},
    {"external": 1, "internal": 0},
    {"external": 1, "e": 0},
    {"model": "bvm"},
    {"model": "tlvm", "external": 0, "e": 0},
    *(
        {"graph": graph} | options
        for graph in ("complete(agents=4)", "ring(agents=4)")
        for options in (
            {},
            {"external": 0, "internal": 0},
            {"external": 1, "e": 0},
            {"i": 0, "stubborn": True},
            {"i": 0, "e": 0, "external": 1, "f": 1, "stubborn": True},
            {"red_zealots": 1},
            {"red_zealots": 1, "blue_zealots": 1},
            {"red_zealots": 1, "blue_zealots": 1, "model": "bvm"},
        )
    ),
    {"graph": TWO_PAIRS, "stubborn": True, "external": [1, 1, 0, 0], "internal": [1, 1, 0, 0]},
    {"graph": TWO_PAIRS, "stubborn": True, "external": [1, 0, 0, 0], "internal": [1, 1, 0, 0]},
]


@pytest.mark.parametrize("options", CELLS)
def test_a_share_is_uncertain_exactly_if_many_runs_differ(options):
    is_network = "graph" in options
    cell = cv.make_network_cell(**options) if is_network else cv.make_cell(agents=4, **options)
    for times, asked in (([0, 3], [0, 3]), ([math.inf], "long-run")):
        runs = cv.trajectory(cell, times=asked, runs=200).dropna(axis=1).groupby("time")
        differs, uncertain = runs.nunique() > 1, uncertain_shares(cell, times)
        for name in differs.filter(SHARES):
            assert uncertain[name] == differs[name].tolist(), (name, times)


def test_a_value_that_is_certain_in_all_draws_has_no_pooled_error():
    table = cv.sweep(network="ring(agents=15)", external="7/15", times=[0], realisations=3, runs=9)
    assert not table.filter(regex="^pooled_external_(mean_se|sd)").any(axis=None)
