"""At each limit, the last good value is accepted and the first bad one is refused."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.model.graph import complete_graph
from concealed_voter.populations.draws import draw_rates
from concealed_voter.populations.topologies import generate_graph


def assert_limit(build, good, bad, message):
    build(good)
    with pytest.raises(cv.InputError, match=message):
        build(bad)


def graph_of(recipe):
    return lambda value: generate_graph(recipe.format(value), seed=1)


@pytest.mark.parametrize(
    ("recipe", "good", "bad"),
    [
        ("complete(agents={})", 2, 1),
        ("ring(agents={})", 3, 2),
        ("torus(agents={})", 9, 8),
        ("star(agents={})", 2, 1),
        ("circles(size=2, agents={})", 2, 1),
        ("circles(agents=4, size={})", 2, 1),
        ("circles(agents=4, size={})", 4, 5),
        ("erdos_renyi(degree=1, agents={})", 2, 1),
        ("erdos_renyi(agents=2, degree={})", 0.5, 0),
        ("erdos_renyi(agents=6, degree={})", 5, 5.01),
        ("random_regular(degree=2, agents={})", 3, 2),
        ("random_regular(agents=4, degree={})", 2, 1),
        ("random_regular(agents=4, degree={})", 3, 4),
        ("barabasi_albert(links=1, agents={})", 2, 1),
        ("barabasi_albert(agents=4, links={})", 1, 0),
        ("barabasi_albert(agents=4, links={})", 3, 4),
        ("watts_strogatz(degree=2, rewiring=0, agents={})", 3, 2),
        ("watts_strogatz(agents=5, rewiring=0, degree={})", 2, 1),
        ("watts_strogatz(agents=5, degree=2, rewiring={})", 0, -0.01),
        ("watts_strogatz(agents=5, degree=2, rewiring={})", 1, 1.01),
        ("stochastic_block_model(agents=6, within=1, between=1, blocks={})", 2, 1),
        ("stochastic_block_model(agents=6, within=1, between=1, blocks={})", 5, 6),
        ("complete_bipartite(agents=4, first={})", 1, 0),
        ("complete_bipartite(agents=4, first={})", 3, 4),
        ("two_cliques(agents=5, links={})", 1, 0),
        ("two_cliques(agents=5, links={})", 6, 7),
    ],
)
def test_the_arguments_of_recipes(recipe, good, bad):
    key = recipe.removesuffix("={})").replace("(", " ").split()[-1]
    assert_limit(graph_of(recipe), good, bad, rf"\): {key}: (must|at most 6 fit)")


@pytest.mark.parametrize(
    ("recipe", "size", "unit"),
    [
        ("ring(agents=12)", 12, "agents"),
        ("complete_bipartite(agents=7)", 3 * 4, "edges"),
        ("two_cliques(agents=9, links=1)", 6 + 10, "edges"),  # the links are not counted
        ("circles(agents=12, size=4)", 3 * 6, "edges"),
        # Of about N²/2 pairs, a quarter are within a block, and all may be joined as if between.
        ("stochastic_block_model(agents=16, blocks=4, within=0.5, between=0.25)", 48, "edges"),
    ],
)
def test_the_size_of_a_recipes_graph(recipe, size, unit, monkeypatch):
    def build(limit):
        monkeypatch.setenv("CONCEALED_VOTER_MAX_AGENTS", str(limit))
        generate_graph(recipe, seed=1)

    assert_limit(build, size, size - 1, f"more than {size - 1} {unit}")


@pytest.mark.parametrize(
    ("recipe", "good", "bad", "message"),
    [
        ("gamma(mean=1, spread={})", 0, -0.01, "between 0 and 100"),
        ("gamma(mean=1, spread={})", 100, 100.01, "between 0 and 100"),
        ("uniform(mean=1, spread={})", 0.577, 0.578, "would be negative"),
        ("power_law(mean=1, exponent={})", 2.002, 2.0009, "between 2.001 and 1000"),
        ("power_law(mean=1, exponent={})", 1000, 1000.1, "between 2.001 and 1000"),
        ("power_law(mean=1, exponent=3{})", "", ", spread=1", "either an exponent or a spread"),
    ],
)
def test_the_arguments_of_drawn_rates(recipe, good, bad, message):
    assert_limit(
        lambda value: draw_rates(recipe.format(value), name="c", size=3, seed=1), good, bad, message
    )


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        ("agents", 2, 1),
        ("agents", 10**18, 10**18 + 1),
        ("e", 0, Fraction(-1, 10**6)),
        ("e", Fraction(1, 10**30), Fraction(99, 10**32)),
        ("e", 10**30, 10**30 + 1),
        ("external", 0, -0.001),
        ("external", 1, 1.001),
        ("both", 0.3, 0.299),
        ("both", 0.6, 0.601),
    ],
)
def test_the_parameters_of_a_cell(key, good, bad):
    start = {"external": 0.7, "internal": 0.6}
    assert_limit(lambda value: cv.make_cell(**start | {key: value}), good, bad, f"^{key}: ")


@pytest.mark.parametrize(
    ("good", "bad"), [(1e-30, 9e-31), (1e30, 1.1e30), (0, -0.5), (0, math.nan)]
)
def test_the_rates_in_an_array(good, bad):
    def build(rate):
        cv.make_network_cell("ring(agents=3)", e=np.array([1.0, rate, 1.0]))

    assert_limit(build, good, bad, "^e: agent '1'")


@pytest.mark.parametrize(("good", "bad"), [(1, 2), (0, -1), (1, 0.5)])
def test_the_opinions_in_an_array(good, bad):
    def build(opinion):
        cv.make_network_cell("ring(agents=3)", model="bvm", external=np.array([0, opinion, 0]))

    assert_limit(build, good, bad, "^external: agent '1': an opinion must be")


@pytest.mark.parametrize(
    ("good", "bad", "rule"),
    [
        (1e-100, 9e-101, "between 1e-100 and 1e100"),
        (1e100, 1.1e100, "between 1e-100 and 1e100"),
        (1, -0.5, "positive and finite"),
        (1, math.inf, "positive and finite"),
    ],
)
def test_the_weight_of_an_edge(good, bad, rule):
    def build(weight):
        cv.make_network_cell(nx.Graph([("a", "b"), ("b", "c", {"weight": weight})]))

    assert_limit(build, good, bad, f"between 'b' and 'c' has the weight .* must be {rule}$")


@pytest.mark.parametrize(("good", "bad"), [(2, 1), (10**9, 10**9 + 1)])
def test_the_size_of_the_complete_graph(good, bad):
    assert_limit(complete_graph, good, bad, "between 2 and 1000000000 nodes")


def test_a_block_model_of_one_agent_is_refused_for_its_size():
    with pytest.raises(cv.InputError, match=r"\): agents: must"):
        generate_graph("stochastic_block_model(agents=1, blocks=2, within=1, between=1)", seed=1)
