"""The columns of a summary, for cells and samples whose values can be worked out on paper."""

from math import log, sqrt

import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.simulation.estimates import estimate
from concealed_voter.tables import columns

CELL = cv.make_cell(agents=20, c=2, e=3, i=1, external=0.6, internal=0.2, both=0.15)  # m = 0.3
RESULT = estimate(cv.Runs(np.array([1.0, 2, 3, 6]), np.arange(4) < 3, np.ones(4, int)))
# An exponential time with the mean 2 has the fourth central moment 9 × 2⁴.
EXACT = {"p_red": 0.3, "mean": 2, "sd": 2, "moments": [2, 8, 48, 384], "lost_mass": 1e-20}


def assert_has(row, **expected):
    assert {name: row[name] for name in expected} == pytest.approx(expected)


def test_a_cells_start_as_counts_and_as_shares():
    row = columns.cell_columns(CELL)
    assert_has(row, agents=20, c=2, e=3, i=1, n_external=12, n_internal=4, n_both=3)
    assert_has(row, external=0.6, internal=0.2, both=0.15, hypocrites=0.45 + 0.05, m=0.3)


def test_what_a_model_lacks_is_blank():
    def blanks(row):
        return {name for name, value in row.items() if value is None}

    paired = {"both", "n_both", "hypocrites"}
    assert blanks(columns.cell_columns(cv.make_cell(model="tlvm"))) == paired
    layered = paired | {"e", "i", "internal", "n_internal"}
    assert blanks(columns.cell_columns(cv.make_cell(model="bvm"))) == layered
    ring = cv.make_network_cell("ring(agents=4)", model="bvm")
    rates = {"e", "i", "f", "e_spread", "i_spread", "f_spread"}
    assert blanks(columns.population_columns(ring)) == rates | {"internal", "both", "hypocrites"}


def test_higher_moments_and_the_measured_slowdown():
    bvm_mean = 20 / 2 * -(0.3 * log(0.3) + 0.7 * log(0.7))
    row = columns.moment_columns(CELL, RESULT)
    assert_has(row, moment3=(1 + 8 + 27 + 216) / 4, moment4=(1 + 16 + 81 + 1296) / 4)
    assert_has(row, tau=3 / bvm_mean, tau_se=sqrt(14 / 3 / 4) / bvm_mean)
    assert_has(columns.exact_columns(EXACT), exact_moment3=48, exact_moment4=384, exact_sd=2)


def test_z_scores_use_the_exact_errors():
    sd_error = sqrt((144 - 16 / 3) / 4) / (2 * 2)
    row = columns.z_scores(CELL, RESULT, EXACT | {"mean": 2.5})
    assert_has(row, z_p_red=0.45 / sqrt(0.21 / 4), z_mean=0.5, z_sd=(sqrt(14 / 3) - 2) / sd_error)


def test_the_rates_and_opinions_that_the_agents_really_have():
    opinions = {"external": [1, 1, 1, 0, 0], "internal": [1, 0, 0, 1, 0]}
    cell = cv.make_network_cell("ring(agents=5)", c=[1, 1, 1, 1, 6], e=0.1, **opinions)
    row = columns.population_columns(cell)
    assert_has(row, c=2, c_spread=1, e_spread=0, f=0, f_spread=0)
    assert_has(row, external=0.6, internal=0.4, both=0.2, hypocrites=0.6)


def test_equal_rates_are_reported_without_rounding():
    row = columns.population_columns(cv.make_network_cell("ring(agents=3)", e=0.1))
    assert (row["e"], row["e_spread"]) == (0.1, 0)


@pytest.mark.parametrize(("agents", "way"), [(10, "`exact`"), (10**9, "the method ancestry")])
def test_a_caution_names_the_solver_only_where_it_can_help(agents, way):
    cell = cv.make_cell(agents=agents, external=1 / agents, internal=0)
    assert columns.theory_columns(cell)["theory_caution"].endswith(way)
