"""The mean to order 1, against the exact solver and an integration of the flow by SciPy."""

import math
import pickle
from dataclasses import asdict
from fractions import Fraction
from functools import cache

import pytest
from scipy.integrate import solve_ivp

from concealed_voter import exact, make_cell, theory
from concealed_voter.theory.descent import descent

solve = cache(exact)


def cell_of(model, n, rates, start):
    shares = dict(zip(("external", "internal", "both"), start, strict=False))
    return make_cell(model=model, agents=n, **dict(zip("cei", rates, strict=True)), **shares)


@pytest.mark.parametrize(
    ("model", "n", "rates", "start", "expected"),
    [  # computed apart from this code
        ("cvm", 1000, (1, "1/4", "1/16"), (0.5, 0.5, 0.25), 8935.0825),
        ("cvm", 1000, (1, "1/4", "1/16"), (0.9, 0.15, 0.05), 7876.8054),
        ("cvm", 200, (1, 1, "1/2"), (0.1, 0.1, 0.1), 266.6912),
        ("tlvm", 1000, (1, "1/4", "1/16"), (0.5, 0.5), 7748.7696),
        ("tlvm", 200, (1, 4, "1/10"), (0.9, 0.15), 918.1673),
        ("bvm", 100, (2, 0, 0), (0.5,), (100 * math.log(2) - 0.5) / 2),
    ],
)
def test_known_values(model, n, rates, start, expected):
    result = theory(cell_of(model, n, rates, start))
    assert result.mean_next_order == pytest.approx(expected, abs=6e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "rates", "n"),
    [
        ("bvm", (1, 0, 0), 50),
        ("cvm", (1, "1/4", "1/16"), 60),
        ("cvm", (1, 0, "1/2"), 60),
        ("cvm", (1, 100, "1/100"), 40),
        ("cvm", ("1/100", "1/100", 100), 40),
        ("tlvm", (1, 0, 2), 100),
        ("tlvm", (1, "1/100", "1/100"), 500),
        ("tlvm", (100, 1, "1/100"), 200),
        ("tlvm", ("1/100", 100, 100), 100),
    ],
)
def test_the_relative_error_falls_about_as_the_square_of_n(model, rates, n):
    cells = [cell_of(model, size, rates, (0.7, 0.2, 0.1)) for size in (n, 2 * n, 4 * n)]
    errors = [theory(cell).mean_next_order / solve(cell).mean - 1 for cell in cells]
    first, second, third = (error * 4**k for k, error in enumerate(errors))
    # N² × error = a ln N + b rises in equal steps. A wrong term of order 1 would double them.
    assert abs(third - second) < math.sqrt(2) * abs(second - first)
    assert abs(errors[-1]) < abs(theory(cells[-1]).mean / solve(cells[-1]).mean - 1) / 20


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
@pytest.mark.parametrize(("e", "i"), [(0, 1e-3), (1e-3, 1e-3), (1e3, 1e-3), (1e3, 1e3)])
def test_t0_is_the_limit_of_the_flow(model, e, i):
    def flow(_, state):
        x, y, d = state if model == "cvm" else (*state[:2], state[0] * state[1])
        return [i * (y - d) - e * x - x * x, e * (x - d) - i * y, x * (y - d) - (1 + e + i) * d]

    _, alpha, a, t0 = map(float, descent(model, Fraction(1), Fraction(e), Fraction(i)))
    end = 1e4 * (1 / alpha + 1 / i)
    x, y, _ = solve_ivp(flow, (0, end), [1, 1, 1], "LSODA", rtol=1e-12, atol=1e-30).y[:, -1]
    assert end - 1 / (alpha * (x + y)) + a * math.log(x + y) == pytest.approx(t0, rel=1e-3)


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
@pytest.mark.parametrize("rates", [(1e30, 1e30, 1e-30), (1e-30, 1e30, 1e30), (1e-30, 0, 1e30)])
def test_no_digits_are_lost_at_the_ends_of_the_range(model, rates):
    few = Fraction(1, 10**9)
    red, blue = (theory(cell_of(model, 10**18, rates, (x, x, x))) for x in (few, 1 - few))
    assert red.mean_next_order == pytest.approx(blue.mean_next_order, rel=1e-12)
    assert red.mean_next_order == pytest.approx(red.mean, rel=1e-8)


@pytest.mark.parametrize(
    "keys",
    [
        {"external": 1, "internal": 1},
        {"e": 0, "external": 0},
        {"agents": 10, "e": "1/100", "i": "1/100"},
        {"external": "1/1000", "internal": 0},
    ],
)
def test_it_is_blank_where_it_does_not_apply(keys):
    assert theory(make_cell(**keys)).mean_next_order is None


def test_it_is_no_field_of_the_result():
    assert "mean_next_order" not in asdict(theory(make_cell()))


def test_a_result_can_come_back_from_another_process():
    result = theory(make_cell())
    assert pickle.loads(pickle.dumps(result)).mean_next_order == result.mean_next_order
