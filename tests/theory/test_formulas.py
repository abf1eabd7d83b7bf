import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from concealed_voter import make_cell, theory
from concealed_voter.model.transitions import cvm_transitions
from concealed_voter.theory import formulas, kimura


def integrate_recursion(order, m, lower_moment):
    """Equation (9) with zero at both ends, by its Green's function."""
    left = quad(lambda x: lower_moment(x) / (1 - x), 0, m, epsabs=0, epsrel=1e-9)[0]
    right = quad(lambda x: lower_moment(x) / x, m, 1, epsabs=0, epsrel=1e-9)[0]
    return order * ((1 - m) * left + m * right)


@pytest.mark.parametrize("m", [0.001, 0.1, 0.5, 0.83])
def test_moments_solve_equation_9(m):
    moments = [
        lambda _: 1.0,
        formulas.entropy,
        formulas.unit_second_moment,
        lambda x: kimura.unit_moment(x, 3),
        lambda x: kimura.unit_moment(x, 4),
    ]
    for order in range(1, 5):
        integrated = integrate_recursion(order, m, moments[order - 1])
        assert moments[order](m) == pytest.approx(integrated, rel=1e-8)


@pytest.mark.parametrize("minority", [Fraction(1, 10**k) for k in (1, 4, 9, 16, 100)])
@pytest.mark.parametrize("near_one", [False, True])
def test_no_digits_are_lost_near_the_ends(minority, near_one):
    with mpmath.workdps(250):
        x = mpmath.mpf(minority.numerator) / minority.denominator
        mean = -x * mpmath.log(x) - (1 - x) * mpmath.log(1 - x)
        small = mpmath.polylog(2, x)
        large = mpmath.pi**2 / 6 - mpmath.log(x) * mpmath.log(1 - x) - small
        second = 2 * (-mean - x * small - (1 - x) * large + mpmath.pi**2 / 6)
        expected = float(mean), float(mpmath.sqrt(second - mean**2))
    m = 1 - minority if near_one else minority
    assert (formulas.entropy(m), formulas.unit_sd(m)) == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("share", [0, 1])
def test_a_unanimous_start_takes_no_time(share):
    result = theory(make_cell(external=share, internal=share))
    assert (result.p_red, result.mean, result.sd) == (share, 0, 0)


def test_values_at_the_papers_rates():
    cvm = theory(make_cell())
    assert (cvm.tau, cvm.mean, cvm.sd) == pytest.approx((12.80488, 8875.665, 6512.130), rel=2e-7)
    assert theory(make_cell(model="tlvm")).tau == pytest.approx(100 / 9)
    assert theory(make_cell(model="bvm", c=2)).mean == pytest.approx(500 * math.log(2))
    assert theory(make_cell(e=0)).tau == pytest.approx(1)


@pytest.mark.parametrize("start", [(0.9, 0.1, 0.05), (0.4, 0.4, 0)])
def test_transients_follow_the_drift_of_the_transitions(start):
    cell = make_cell(c=2, e=0.3, i=0.7, external=start[0], internal=start[1], both=start[2])

    def drift(_, state):
        return sum(np.array(step) * rate for step, rate in cvm_transitions(state, 1, *cell.rates))

    early, late = solve_ivp(drift, (0, 40), start, t_eval=[0.8, 40], rtol=1e-10, atol=1e-12).y.T
    assert formulas.external_transient(cell, 0.8) == pytest.approx(early[0])
    assert formulas.internal_transient(cell, 0.8) == pytest.approx(early[1])
    assert formulas.slow_curve(float(cell.m), *cell.rates) == pytest.approx(late[2])
    if start[0] == start[1]:
        assert formulas.both_transient(cell, 0.8) == pytest.approx(early[2])


@pytest.mark.parametrize("m", [0.1, 0.5])
def test_kimuras_series_is_a_distribution_with_the_papers_mean(m):
    def at(function):
        return lambda time: function(m, np.array([time]))[0]

    survival, density = at(kimura.survival), at(kimura.density)
    assert survival(1e-4) == pytest.approx(1)
    assert 1e-4 + quad(survival, 1e-4, 30)[0] == pytest.approx(formulas.entropy(m))
    assert quad(density, 0.2, 0.9)[0] == pytest.approx(survival(0.2) - survival(0.9))
