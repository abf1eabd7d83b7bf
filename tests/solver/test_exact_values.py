"""The solver against values found in other ways."""

import math
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from concealed_voter import exact
from concealed_voter.model.cell import make_cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.solver.moments import exact_many
from known_values import KNOWN
from master_equation import solve_master_equation

RATES = st.builds(
    lambda digit, power: digit * Fraction(10) ** power, st.integers(1, 9), st.integers(-3, 3)
)


def counted(model, agents, rates, counts):
    fractions = (Fraction(count, agents) for count in counts)
    start = dict(zip(("external", "internal", "both"), fractions, strict=False))
    return make_cell(model=model, agents=agents, **dict(zip("cei", rates, strict=True)), **start)


@st.composite
def small_cells(draw):
    model, n = draw(st.sampled_from(MODELS)), draw(st.integers(2, 10))
    rates = draw(RATES), draw(RATES | st.just(0)), draw(RATES)
    external, internal = draw(st.integers(0, n)), draw(st.integers(0, n))
    both = draw(st.integers(max(0, external + internal - n), min(external, internal)))
    return counted(model, n, rates, (external, internal, both))


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def assert_matches(result, row):
    assert (result.p_red, result.mean, result.sd) == close((row.p_red, row.mean, row.sd), 1e-8)


def assert_solvers_agree(cell):
    result, direct = exact(cell), solve_master_equation(cell)
    assert result.moments == close(direct.moments, 1e-11)
    assert result.sd == close(direct.sd, 1e-11)
    assert result.p_red == close(direct.p_red, 1e-12)
    assert result.p_red == close(float(cell.m), 1e-14)


@pytest.mark.slow
@pytest.mark.parametrize("system", sorted({row.cell.system for row in KNOWN}))
def test_every_known_value_is_matched(system):
    rows = [row for row in KNOWN if row.cell.system == system]
    for row, result in zip(rows, exact_many([row.cell for row in rows]), strict=True):
        assert_matches(result, row)
        assert 0 <= result.lost_mass < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(
    "row", [row for row in KNOWN if row.cell.agents <= 100], ids=lambda row: row.cell.identity
)
def test_master_equation_matches_known_values(row):
    assert_matches(solve_master_equation(row.cell), row)


@settings(max_examples=200)
@given(small_cells())
@example(counted("cvm", 2, (1, 1000, "1/1000"), (1, 1, 0)))
@example(counted("cvm", 2, (1000, 1, 1), (1, 1, 1)))
@example(counted("tlvm", 2, (1, "1/1000", 1000), (2, 1)))
@example(counted("bvm", 2, (1, 0, 1), (1,)))
def test_the_two_solvers_agree(cell):
    assert_solvers_agree(cell)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["tlvm", "cvm"])
@pytest.mark.parametrize("counts", [(1, 0, 0), (0, 1, 0), (14, 13, 13), (14, 0, 0), (7, 7, 7)])
@pytest.mark.parametrize(
    "rates",
    [(1, 1e12, 1e-12), (1, 1e-12, 1e12), (1e-12, 1, 1), (1e12, 1, 1), (1e-9, 0, 1e9)],
    ids=str,
)
def test_rates_far_apart_cost_no_digits(model, rates, counts):
    assert_solvers_agree(counted(model, 14, rates, counts))


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
def test_without_externalisation_a_public_consensus_only_has_to_sink_in(model):
    # The time is the greatest of 40 exponential waits, far shorter than the lineages' merging.
    i = 1e6
    result = exact(counted(model, 150, (1, 0, i), (150, 110, 110)))
    waits = [1 / (i * k) for k in range(1, 41)]
    assert result.mean == close(math.fsum(waits), 1e-11)
    assert result.sd == close(math.hypot(*waits), 1e-11)
    assert result.p_red == 1


def test_a_lone_dissenter_in_a_large_bvm_takes_a_harmonic_number():
    n = 5000
    result = exact(counted("bvm", n, (1, 0, 1), (1,)))
    assert result.mean == close(math.fsum(1 / k for k in range(1, n)), 1e-11)


def test_swapping_the_colours_keeps_the_time():
    rates = (1, 1, "1/2")
    red, blue = exact_many(
        [counted("cvm", 120, rates, (118, 110, 109)), counted("cvm", 120, rates, (2, 10, 1))]
    )
    assert red.moments == close(blue.moments, 1e-13)
    assert red.p_red + blue.p_red == close(1, 1e-15)
