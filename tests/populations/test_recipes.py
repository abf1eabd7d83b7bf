"""Recipes with groups of agents, lattices, and power-law rates."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from concealed_voter import make_network_cell
from concealed_voter.populations.draws import draw_rates
from concealed_voter.support.errors import InputError


def edges_of(recipe):
    graph = make_network_cell(recipe).graph
    numbers = np.array(list(map(int, graph.labels)))
    ends = np.column_stack([np.repeat(numbers, np.diff(graph.offsets)), numbers[graph.neighbours]])
    return ends[ends[:, 0] < ends[:, 1]]


@pytest.mark.parametrize(
    ("recipe", "graph"),
    [
        ("star(agents=12)", nx.star_graph(11)),
        ("complete_bipartite(agents=13)", nx.complete_bipartite_graph(6, 7)),
        ("complete_bipartite(agents=13, first=2)", nx.complete_bipartite_graph(2, 11)),
        ("two_cliques(agents=10, first=4, links=24)", nx.complete_graph(10)),
        *((f"ring(agents={n})", nx.cycle_graph(n)) for n in (3, 10, 11, 1001)),
        *(
            (f"torus(agents={n * n})", nx.convert_node_labels_to_integers(grid, ordering="sorted"))
            for n in (3, 11)
            for grid in [nx.grid_2d_graph(n, n, periodic=True)]
        ),
    ],
)
def test_a_fixed_recipe_is_the_graph_of_networkx(recipe, graph):
    ours, theirs = make_network_cell(recipe), make_network_cell(graph)
    assert (ours, ours.graph.labels, ours.notes) == (theirs, theirs.graph.labels, theirs.notes)


@pytest.mark.parametrize("links", [1, 7, 13, 23])
def test_links_between_cliques_are_spread_evenly(links):
    edges = edges_of(f"two_cliques(agents=10, first=4, links={links})")
    bridges = edges[(edges[:, 0] < 4) & (edges[:, 1] >= 4)]
    assert (len(bridges), len(edges)) == (links, 6 + 15 + links)
    per_agent = np.bincount(bridges.ravel(), minlength=10)
    assert max(np.ptp(per_agent[:4]), np.ptp(per_agent[4:])) <= 1


def test_a_block_model_has_its_densities():
    blocks = edges_of("stochastic_block_model(agents=300, blocks=3, within=.2, between=.05)") // 100
    for pair in itertools.combinations_with_replacement(range(3), 2):
        pairs, p = (4950, 0.2) if pair[0] == pair[1] else (10_000, 0.05)
        count = (blocks == pair).all(axis=1).sum()
        assert abs(count - pairs * p) <= 4 * math.sqrt(pairs * p * (1 - p))


def test_power_law_rates_are_paretos_and_keep_their_quantiles():
    def draw(recipe):
        return draw_rates(recipe, name="c", size=5000, seed=1)

    quantiles = stats.expon.cdf(draw("gamma(mean=1, spread=1)"))
    rates = draw("power_law(mean=2, exponent=2.5)")
    law = stats.pareto(1.5, scale=2 / 3)
    assert law.mean() == pytest.approx(2)
    assert law.cdf(rates) == pytest.approx(quantiles, abs=3e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"graph": "two_cliques(agents=6, links=10)"}, "links: at most 9 fit"),
        ({"graph": "two_cliques(agents=6)"}, r"links is missing.*also takes first"),
        ({"graph": "two_cliques(agents=1e5, links=1)"}, "more than 10,000,000 edges"),
        ({"graph": "complete_bipartite(agents=6, first=6)"}, "first: must be less than"),
        ({"graph": "stochastic_block_model(agents=6,blocks=2,within=3,between=1)"}, "within: must"),
        ({"directed": "out"}, "directed: would have no effect"),
        ({"c": "power_law(mean=1)"}, "either an exponent or a spread"),
        ({"c": "power_law(mean=1, exponent=2)"}, "the mean is infinite"),
    ],
)
def test_bad_recipes_are_named(options, message):
    with pytest.raises(InputError, match=message):
        make_network_cell(**{"graph": "star(agents=5)"} | options)
