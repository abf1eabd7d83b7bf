"""The theory says when it is not to be trusted."""

import math
import warnings

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

import concealed_voter as cv
from concealed_voter.library.predictions import prediction_of
from concealed_voter.theory import mixing, sparse_equations
from concealed_voter.theory.meeting import predict

ONE_ZEALOT = {"c": [0] + [1] * 49, "placement": "first", "external": 0.02, "internal": 0.02}
CLIQUES = "two_cliques(agents=50, first=40, links=3)"
SPREAD = dict.fromkeys("cei", "lognormal(mean=1/2, spread=1)")
TAIL = nx.DiGraph([*((v, (v + 1) % 6) for v in range(6)), *((v, v - 1) for v in range(6, 14))])
DRIFT = nx.DiGraph([(v, (k * v + 1) % 15) for v in range(15) for k in (1, 7)])
# With whether a lineage's chain is reversible in the closed set.
CELLS = {
    "ring": ("ring(agents=14)", {}, True),
    "torus, bvm": ("torus(agents=16)", {"model": "bvm"}, True),
    "complete, quick layers": ("complete(agents=14)", {"e": 3, "i": 5}, True),
    "complete, spread": ("complete(agents=14)", {"i": SPREAD["i"]}, True),
    "karate, spread": ("karate_club()", SPREAD, True),
    "weak private layer": ("ring(agents=14)", {"e": 0.001, "i": 2}, True),
    "weak public layer": ("complete(agents=14)", {"e": 4, "i": 0.01}, True),
    "weak public layer, star": ("star(agents=14)", {"e": 4, "i": 0.001}, True),
    "some weak": ("complete(agents=14)", {"c": [1] * 10 + [500] * 4}, True),
    "e = 0": ("ring(agents=14)", {"e": 0}, True),
    "zealot": ("complete(agents=14)", {"c": [0] + [1] * 13}, True),
    "zealot, bvm": ("star(agents=14)", {"c": [1] * 13 + [0], "model": "bvm"}, True),
    "followers": (TAIL, {"directed": "out"}, False),
    "directed": (DRIFT, {"directed": "out"}, False),
    "friends": ("star(agents=14)", {"f": 1, "friends": "circles(size=3)"}, False),
    "all are friends": ("star(agents=14)", {"f": 1, "friends": "complete()"}, False),
}


def by_definition(cell):
    """t_rel and t_follow from the whole generator, built from the cell's rates and graphs."""
    n = cell.agents
    rates = np.zeros((2 * n, 2 * n))
    for first, graph, rate in ((0, cell.graph, cell.c), (n, cell.friends, cell.f)):
        if graph:
            edges = np.ones((n, n)) if graph.is_complete else graph.matrix().toarray()
            shares = edges / np.maximum(edges.sum(axis=1, keepdims=True), 1e-300)
            rates[first : first + n, first : first + n] = np.asarray(rate)[:, None] * shares
    rates[:n, n:], rates[n:, :n] = np.diag(cell.e), np.diag(cell.i)
    rates = rates[:n, :n] if cell.model == "bvm" else rates
    minus_q = np.diag(rates.sum(axis=1)) - rates
    graph = nx.DiGraph(rates)
    # By blocks, since the eigenvalues of a chain of followers are too sensitive to rounding.
    blocks = (np.ix_(*[sorted(each)] * 2) for each in nx.strongly_connected_components(graph))
    real = np.sort(np.concatenate([np.linalg.eigvals(minus_q[each]).real for each in blocks]))
    influence = np.abs(linalg.null_space(minus_q.T)[:, 0])
    out = np.flatnonzero(influence < influence.mean() / 100)
    return 1 / real[1], np.linalg.solve(minus_q[np.ix_(out, out)], np.ones(len(out))).max(initial=0)


@pytest.mark.parametrize("way", ["small", "eliminated", "iterated"])
@pytest.mark.parametrize("name", CELLS)
def test_the_mixing_times_are_those_of_their_definition(name, way, monkeypatch):
    graph, options, is_reversible = CELLS[name]
    cell = cv.make_network_cell(graph, **options)
    monkeypatch.setattr(mixing, "_known", {})
    if way != "small":
        monkeypatch.setattr(mixing, "MOST_FOR_ALL_EIGENVALUES", 10)
        monkeypatch.setattr(sparse_equations, "_is_quick_to_eliminate", lambda _: way != "iterated")
    found, (t_rel, t_follow) = mixing.mixing_times(cell), by_definition(cell)
    assert found.t_follow == pytest.approx(t_follow, rel=1e-3)
    assert found.t_rel >= t_rel * (1 - 1e-3)
    assert found.t_rel <= t_rel * (1.02 if is_reversible or way == "small" else 2)


@pytest.mark.parametrize(
    ("graph", "is_eliminated"),
    [
        (nx.cycle_graph(3000), True),
        (nx.grid_2d_graph(60, 60), True),
        (nx.balanced_tree(2, 11), True),
        (nx.star_graph(3000), False),
        (nx.random_regular_graph(4, 3000, seed=1), False),
    ],
)
def test_only_graphs_that_stay_sparse_are_eliminated(graph, is_eliminated):
    matrix = nx.to_scipy_sparse_array(graph, dtype=float)
    assert sparse_equations._is_quick_to_eliminate(matrix) == is_eliminated


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graph", "options", "allowance", "cause"),
    [
        ("complete(agents=400)", {}, 121, None),
        ("complete(agents=400)", {"external": 0.005, "internal": 0.005}, 121, "little influence"),
        ("star(agents=300)", {}, 115, "hubs"),
        (CLIQUES, {"model": "bvm", "placement": "first", "external": 0.8}, 125, "bottlenecks"),
        ("complete(agents=50)", ONE_ZEALOT, 1295, "followers"),
    ],
)
def test_reference_values(graph, options, allowance, cause):
    cell = cv.make_network_cell(graph, **options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = cv.theory(cell)
    assert result.allowance - 3 * result.mean_se == pytest.approx(allowance, rel=0.02)
    assert [str(each.message) for each in caught] == ([result.caution] if cause else [])
    assert not cause or (cause in result.caution and "ancestry" in result.caution)


def fading_tail():
    graph = nx.lollipop_graph(50, 50)
    graph.add_weighted_edges_from((49 + k, 50 + k, 10.0**-k) for k in range(50))
    return cv.make_network_cell(graph, model="bvm", weighted=True)


def deep_hierarchy():
    graph = nx.complete_graph(100, nx.DiGraph)
    graph.add_edges_from((v, v + step) for v in range(100, 500) for step in (-3, -2, -1))
    graph.add_edges_from((v, v + 1) for v in range(99, 499))
    return cv.make_network_cell(graph, directed="out")


@pytest.mark.parametrize(("build", "expected"), [(fading_tail, 71), (deep_hierarchy, 1806)])
def test_opinions_with_almost_no_influence_count_as_followers(build, expected):
    cell = build()
    result, truth = prediction_of(cell), cv.simulate(cell, method="ancestry", runs=20)
    assert result.allowance - 3 * result.mean_se == pytest.approx(expected, rel=0.02)
    assert result.mean / 2 < truth.mean - result.mean < result.allowance
    assert "followers" in result.caution


def test_the_allowance_includes_the_error_of_a_simulated_meeting_time():
    cell = cv.make_network_cell("random_regular(agents=400, degree=10)")
    sharp, rough, wild = (predict(cell, lambda se=se: (2300, se)) for se in (0, 100, 500))
    assert rough.allowance == pytest.approx(sharp.allowance + 3 * rough.mean_se, rel=0.005)
    assert rough.caution is None and "too few pairs" in wild.caution


def test_slow_layers_on_the_complete_graph_get_a_warning_at_the_callers_line():
    cell = cv.make_cell(agents=30, e=0.01, i=0.001)
    with pytest.warns(UserWarning, match="N is too small.*`exact`") as caught:
        result = cv.theory(cell)
    assert caught[0].filename == __file__
    assert 6000 < cv.exact(cell).mean - result.mean < result.allowance


@given(
    model=st.sampled_from(["bvm", "tlvm", "cvm"]),
    agents=st.integers(2, 40),
    rates=st.tuples(*[st.integers(-6, 6)] * 2),
    start=st.tuples(*[st.integers(0, 10)] * 2),
)
def test_the_exact_mean_lies_within_the_allowance(model, agents, rates, start):
    e, i = (2.0**power for power in rates)
    shares = {"external": start[0] / 10, "internal": start[1] / 10}
    cell = cv.make_cell(model=model, agents=agents, e=e, i=i, **shares)
    result = prediction_of(cell)
    assert abs(cv.exact(cell).mean - result.mean) <= result.allowance
    assert bool(result.caution) == (result.allowance > result.mean / 2)


def test_a_consensus_needs_no_caution():
    start = {"external": 1, "internal": 1}
    for cell in (cv.make_cell(**start), cv.make_network_cell("ring(agents=12)", **start)):
        result = prediction_of(cell)
        assert (result.mean, result.allowance, result.caution) == (0, 0, None)


def test_an_allowance_that_cannot_be_had_is_a_caution():
    stiff = cv.make_network_cell("star(agents=12)", c=1e20, i=1e-20)
    for cell in (stiff, cv.make_cell(e=0, external=1)):
        result = prediction_of(cell)
        assert result.allowance is None and "far off" in result.caution


@pytest.mark.parametrize(
    "keys",
    [
        {"agents": [4, 6, 400], "exact": False},
        {"network": "complete(agents=[4, 6, 400])", "method": "ancestry"},
    ],
)
def test_a_sweep_warns_once_with_a_count(keys):
    with pytest.warns(UserWarning) as caught:
        table = cv.sweep(**keys, runs=2)
    assert [" in 2 of 3 rows" in str(each.message) for each in caught] == [True]
    assert table.theory_caution.notna().tolist() == [True, True, False]
    assert (table.theory_allowance > table.theory_mean / 2).tolist() == [True, True, False]


def test_the_allowance_of_a_large_ring_is_known_without_solving():
    result = prediction_of(cv.make_network_cell("ring(agents=100000)", model="bvm"))
    assert result.allowance == pytest.approx(1e10 / (2 * math.pi**2) * math.log(1e5), rel=0.005)
