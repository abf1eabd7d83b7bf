"""No order that a library leaves open may reach a cell's name, or its seeded runs."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph

import concealed_voter as cv
from concealed_voter.model import influence, network_cell

FOLLOWERS = nx.gnm_random_graph(40, 50, seed=1, directed=True)
CELLS = {
    "zealots": ("karate_club()", {"red_zealots": 3, "blue_zealots": 2, "placement": "hubs"}),
    "circles": ("ring(agents=12)", {"i": 0, "f": 1, "friends": "circles(size=3)"}),
    "followers": (FOLLOWERS, {"directed": "out", "placement": "leaves"}),
    "equal parts": ("circles(agents=12, size=3)", {}),
    "largest of equal parts": (nx.caveman_graph(4, 3), {"largest_component": True}),
    "lattice": ("torus(agents=121)", {"placement": "hubs"}),
}


def turn_open_orders_round(monkeypatch):
    """Make SciPy and NumPy give other answers that are just as right."""
    components, search, argsort = (
        csgraph.connected_components,
        csgraph.breadth_first_order,
        np.argsort,
    )

    def other_components(*arguments, **options):
        count, part = components(*arguments, **options)
        return count, count - 1 - part

    def other_ties(values, kind=None):
        if kind == "stable":
            return argsort(values, kind=kind)
        return len(values) - 1 - argsort(values[::-1], kind="stable")

    for module in (csgraph, influence):
        monkeypatch.setattr(module, "connected_components", other_components)
        monkeypatch.setattr(module, "breadth_first_order", lambda *a, **k: search(*a, **k)[::-1])
    monkeypatch.setattr(np, "argsort", other_ties)


def what_decides_the_runs(graph, options):
    network_cell._solved_influence.cache_clear()
    cell = cv.make_network_cell(graph, stubborn=True, **options)
    arrays = (*cell.influence, *cell.arrows())
    return cell.name, cell.graph.labels, [array.tolist() for array in arrays]


@pytest.mark.parametrize("name", CELLS)
def test_other_orders_of_components_searches_and_ties_change_nothing(name, monkeypatch):
    usual = what_decides_the_runs(*CELLS[name])
    turn_open_orders_round(monkeypatch)
    assert what_decides_the_runs(*CELLS[name]) == usual


def test_closed_sets_are_numbered_as_in_the_released_runs():
    # From 0 the search tries 5 before 2, and from 5 it reaches 4, 2 and 1. It finds 3 last.
    follows = nx.DiGraph([(0, 2), (0, 5), (5, 1), (5, 2), (5, 4), (6, 3)])
    cell = cv.make_network_cell(follows, model="bvm", directed="out", stubborn=True)
    assert cell.influence.closed_set.tolist() == [-1, 2, 1, 3, 0, -1, -1]
