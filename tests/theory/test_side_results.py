"""The smaller results of the theory, each against a second way to the same number."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.integrate import quad, trapezoid
from scipy.sparse import csr_array

import concealed_voter as cv
from concealed_voter.theory import kimura, meeting, next_order, sparse_equations, spectrum
from concealed_voter.theory.formulas import leading_order, tau_friends
from concealed_voter.theory.mixing import mixing_times
from concealed_voter.theory.pair_equations import meeting_time_among_all

C, E, I, F = 3.0, 0.7, 0.4, 1.9  # noqa: E741 (the paper's names; no rate is 1, which hides slips)


@pytest.mark.parametrize("m", [1e-6, 1e-5, 3e-5])
def test_the_form_for_early_times_joins_kimuras_series(m):
    just_before = math.nextafter(kimura.EARLIEST, 0)
    [series] = kimura.survival(m, np.array([kimura.EARLIEST]))
    # Its terms beyond 1 − exp(−m/t) are of the order m. What it leaves out must be far smaller.
    assert kimura._survival_at(m, just_before) == pytest.approx(series, abs=m / 1000, rel=0)


def test_a_minority_that_is_gone_at_once_has_the_quantiles_of_a_branching_process():
    # Its chance to be gone by the time t is exp(−m/t).
    times = leading_order([(1e-12, 5.0)])
    for name, level in (("q05", 0.05), ("median", 0.5), ("q95", 0.95)):
        assert times[name] == pytest.approx(-5e-12 / math.log(level), rel=1e-9, abs=0)


def test_draws_that_start_in_consensus_end_at_once():
    mixture = leading_order([(0.0, 1.0), (0.3, 2.0), (0.3, 2.0)])
    # A third of the runs take no time, so the median is the lower quartile of the others.
    assert mixture["q05"] == 0
    assert kimura.survival(0.3, np.array([mixture["median"] / 2])) == pytest.approx(3 / 4)


def test_the_densities_of_both_winners_add_up():
    times, m = np.array([0.05, 0.4, 2]), 0.3
    both = kimura.winning_density(m, times) + kimura.winning_density(1 - m, times)
    assert both == pytest.approx(kimura.density(m, times))


def test_the_slowdown_with_friends_is_the_limit_of_the_meeting_time():
    n = 10**9
    assert tau_friends(C, E, I, F) == pytest.approx(
        2 * meeting_time_among_all(n, C, E, I, F) * C / n
    )


@pytest.mark.parametrize("k", [3, 5])
def test_the_slowdown_on_random_regular_graphs_is_that_of_the_trees_spectrum(k):
    edge = 2 * math.sqrt(k - 1)

    def mean_over_spectrum(s):
        """The mean of 1/(cν + s), where the adjacency's eigenvalues x follow Kesten and McKay."""

        def term(x):
            density = k * math.sqrt(edge**2 - x**2) / (2 * math.pi * (k**2 - x**2))
            return density / (C * (1 - x / k) + s)

        return quad(term, -edge, edge)[0]

    expected = spectrum.tau_graph(mean_over_spectrum(0), mean_over_spectrum(E + I), E, I)
    assert spectrum.tau_random_regular(k, C, E, I) == pytest.approx(expected)


@pytest.mark.parametrize("model", ["bvm", "cvm"])
def test_the_form_for_many_neighbours_is_the_papers_on_the_complete_graph(model):
    cell = cv.make_network_cell("complete(agents=30)", model=model, c=C, e=E, i=I)
    tau = cv.theory(cv.make_cell(model=model, c=C, e=E, i=I)).tau
    assert 2 * meeting.many_neighbours_meeting_time(cell) == pytest.approx(tau * 30 / C)


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.cycle_graph(3, nx.DiGraph), {"directed": "out"}),
        ("ring(agents=4)", {"f": 1}),
        ("ring(agents=4)", {"red_zealots": 1}),
        ("ring(agents=4)", {"i": [0, 1, 1, 1]}),
        ("circles(agents=4, size=2)", {"stubborn": True}),
    ],
)
def test_the_form_for_many_neighbours_is_blank_where_it_does_not_apply(graph, options):
    assert meeting.many_neighbours_meeting_time(cv.make_network_cell(graph, **options)) is None


def test_only_the_pairs_equations_are_expected_to_take_time():
    def way(graph, **options):
        cell = cv.make_network_cell(graph, **options)
        return meeting.meeting_method(cell), meeting.seconds_to_solve(cell)

    assert way("ring(agents=50)") == ("spectrum", 0)
    assert way("star(agents=51)") == ("simulation", 0)
    assert way("complete(agents=51)", f=1) == ("pair equations", 0)
    # The largest CVM takes about a second, friends take longer, and the cost grows as N⁶.
    assert way("star(agents=50)") == ("pair equations", 1)
    assert way("star(agents=50)", f=1) == ("pair equations", 3)
    assert (
        way("star(agents=25)") == way("star(agents=50)", model="bvm") == ("pair equations", 2**-6)
    )


def test_a_simulated_meeting_time_passes_its_relative_error_on():
    result = meeting.predict(cv.make_network_cell("star(agents=51)"), lambda: (200.0, 10.0))
    for name in ("t_meet", "mean", "sd", "median", "q05", "q95", "mean_if_red", "mean_if_blue"):
        assert getattr(result, f"{name}_se") == pytest.approx(getattr(result, name) / 20)


@pytest.mark.parametrize("size", [0, 1e-40, 1e40])
def test_iteration_solves_equations_of_any_scale(size, monkeypatch):
    monkeypatch.setattr(sparse_equations, "_is_quick_to_eliminate", lambda _: False)
    steps = csr_array(nx.to_scipy_sparse_array(nx.cycle_graph(20)) * 0.4)
    wanted = np.arange(1.0, 21) * size
    found = sparse_equations.solver_for(steps)(wanted - steps @ wanted)
    assert found == pytest.approx(wanted, rel=1e-2, abs=0)


@pytest.mark.parametrize("is_eliminated", [True, False])
def test_equations_without_a_solution_are_refused(is_eliminated, monkeypatch):
    monkeypatch.setattr(sparse_equations, "_is_quick_to_eliminate", lambda _: is_eliminated)
    with pytest.raises(ArithmeticError), np.errstate(all="ignore"):
        sparse_equations.solver_for(csr_array([[0.0, 1], [1, 0]]))(np.ones(2))


def test_the_bvms_next_order_and_allowance_at_any_rate_and_start():
    result = cv.theory(cv.make_cell(model="bvm", agents=100, c=C, external=0.2))
    assert result.mean_next_order - result.mean == pytest.approx(-1 / (2 * C))
    assert result.allowance == pytest.approx(3 / (2 * C))


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
def test_all_times_halve_if_all_rates_double(model):
    def times(speed):
        rates = {"c": C * speed, "e": E * speed, "i": I * speed}
        result = cv.theory(cv.make_cell(model=model, agents=300, **rates, external=0.9))
        return np.array([result.mean, result.sd, result.mean_next_order, result.allowance])

    assert times(2) == pytest.approx(times(1) / 2)


def test_the_next_order_applies_while_the_minority_outlasts_its_terms():
    # In the BVM the longest term is 1/c, which must not exceed 1.5 m(1 − m) N/c.
    def applies(agents):
        cell = cv.make_cell(model="bvm", agents=agents, c=C, external=Fraction(1, agents))
        return next_order.mean_next_order(cell) is not None

    assert (applies(2), applies(4)) == (False, True)


def test_the_expansion_is_of_no_use_once_the_allowance_is_over_half_the_mean():
    assert next_order.remainder(3, 60) == pytest.approx(0.3)
    assert [next_order.is_too_small(allowance, 10) for allowance in (4.9, 5, 5.1)] == [
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("model", "way"), [("cvm", "`simulate` with the method ancestry"), ("tlvm", "`simulate`")]
)
def test_a_cell_too_large_to_solve_is_sent_to_a_method_that_its_model_has(model, way):
    cell = cv.make_cell(model=model, agents=10**9, external=1e-9, internal=0)
    assert cv.theory(cell).caution.endswith(f"for the true mean, use {way}")


@pytest.mark.parametrize("m", [0.1, 0.5, 0.8])
def test_the_mean_by_winner_is_that_of_the_winners_density(m):
    def mean_if_it_wins(share):
        times = np.geomspace(1e-3, 20, 60)
        return trapezoid(times**2 * kimura.winning_density(share, times), np.log(times)) / share

    times = leading_order([(m, 3.0)])
    assert times["mean_if_red"] == pytest.approx(3 * mean_if_it_wins(m))
    assert times["mean_if_blue"] == pytest.approx(3 * mean_if_it_wins(1 - m))


@pytest.mark.parametrize("share", [0.005, 0.995])
def test_a_lopsided_start_is_named_whichever_colour_is_rare(share):
    cell = cv.make_network_cell("complete(agents=400)", external=share, internal=share)
    assert "one colour has so little influence" in cv.theory(cell).caution


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
def test_the_allowance_covers_the_delay_and_the_time_in_which_the_layers_settle(model):
    def at(agents):
        result = cv.theory(cv.make_cell(model=model, agents=agents, c=C, e=E, i=I))
        return np.array([result.allowance, result.mean_next_order - result.mean])

    # At large N only the terms in ln N still grow: A in the mean, and |A| + 1/s in the allowance.
    allowance, delay = (at(10**8) - at(10**6)) / math.log(100)
    assert allowance == pytest.approx(abs(delay) + 1 / (E + I), rel=1e-5)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_of_time_changes_no_pooled_quantile_and_no_mixing_time(unit):
    def times(unit):
        rates = {"c": C / unit, "e": E / unit, "i": I / unit}
        cell = cv.make_network_cell("star(agents=5)", **rates, red_zealots=1)
        pooled = leading_order([(0.2, unit), (0.4, 3 * unit)])
        return np.array([pooled["q05"], pooled["q95"], *mixing_times(cell)])

    assert times(unit) / unit == pytest.approx(times(1))


def test_a_long_path_is_solved_to_full_precision():
    # A walk from place k takes k(n + 1 − k) steps to leave the places 1, …, n.
    n, places = 1000, np.arange(1, 1001)
    steps = csr_array(nx.to_scipy_sparse_array(nx.path_graph(n)) / 2)
    found = sparse_equations.solver_for(steps)(np.ones(n))
    assert found == pytest.approx(places * (n + 1 - places), rel=1e-10)
