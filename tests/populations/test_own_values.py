"""A cell's agents can be seen, edited and passed back, however NumPy or pandas holds them."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv

NAMES = ("c", "e", "i", "external", "internal")
SHUFFLED = nx.path_graph([11, 2, 0, 10, *range(3, 10), 1])
GRAPHS = [
    "karate_club()",
    "complete(agents=12)",
    "torus(agents=16)",
    SHUFFLED,
    nx.grid_2d_graph(3, 4),
]


def drawn(graph, **keys):
    return cv.make_network_cell(graph, c="gamma(mean=1, spread=1/2)", external=0.3, **keys)


@pytest.mark.parametrize("model", ["bvm", "cvm"])
@pytest.mark.parametrize("graph", GRAPHS, ids=str)
def test_a_cell_comes_back_from_its_arrays_its_frame_and_its_csv(graph, model, tmp_path):
    cell = drawn(graph, model=model)
    frame, stored = cell.to_frame(), pickle.loads(pickle.dumps(cell))
    frame.to_csv(tmp_path / "indexed.csv")
    frame.to_csv(tmp_path / "plain.csv", index=False)
    for given in (
        {name: getattr(cell, name) for name in NAMES},
        {name: getattr(stored, name).copy() for name in NAMES},
        {name: np.where(getattr(cell, name) > 0, getattr(cell, name) * 1, 0) for name in NAMES},
        {name: frame[name].to_numpy() for name in NAMES},
        {"agent_table": frame.sample(frac=1, random_state=1)},
        {"agent_table": tmp_path / "indexed.csv"},
        {"agent_table": tmp_path / "plain.csv"},
    ):
        assert cv.make_network_cell(graph, model=model, **given) == cell
    assert frame.filter(like="_influence").to_numpy().sum() == pytest.approx(1)
    red = frame.external @ frame.external_influence + frame.internal @ frame.internal_influence
    assert red == pytest.approx(cell.m)


def test_the_karate_clubs_officer_keeps_his_colour():
    red = np.arange(34) == 33
    cell = cv.make_network_cell("karate_club()", external=red, internal=red)
    assert cell.m == pytest.approx(17 / 156) and cell.to_frame().query(
        "external"
    ).agent.tolist() == [33]
    fresh = np.zeros_like(cell.external)  # a new array goes by number, as any other
    fresh[33] = True
    assert cv.make_network_cell("karate_club()", external=fresh, internal=cell.internal) == cell
    assert type(cell.external.sum()) is type(red.sum()) and repr(cell.c[:2]) == "array([1., 1.])"


def test_agents_on_the_complete_graph_keep_their_names():
    table = pd.DataFrame({"agent": ["b", "a", "c"], "c": [1, 2, 3]})
    cell = cv.make_network_cell("complete(agents=3)", agent_table=table)
    assert cell.to_frame().set_index("agent").c.to_dict() == {"a": 2, "b": 1, "c": 3}


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float64", "category", "string", object])
def test_equal_numbers_give_equal_cells(dtype):
    rates, graph = [0.1, 0.7, 2.3], "ring(agents=3)"
    series = pd.Series(np.float32(rates) if dtype == "category" else rates).astype(dtype)
    cell = cv.make_network_cell(graph, c=rates)
    assert (
        cv.make_network_cell(graph, c=series)
        == cv.make_network_cell(graph, c=np.float32(rates))
        == cell
    )
    assert cv.make_network_cell(graph, agent_table=series.to_frame("c")) == cell
    small = {"agents": 4, "runs": 2, "exact": False}
    for keys in ({"c": series}, {"c": pd.Index(series)}, {"cells": series.to_frame("c")}):
        assert cv.sweep(**small, **keys).c.tolist() == rates


@pytest.mark.parametrize("kind", [int, float, np.int64, np.float32, np.uint8])
def test_equal_labels_give_equal_cells(kind):
    ring, grid = nx.cycle_graph(12), nx.grid_2d_graph(2, 3)
    for graph, relabel in ((ring, kind), (grid, lambda node: tuple(map(kind, node)))):
        rates = {node: number + 1 for number, node in enumerate(graph)}
        held = {relabel(node): rate for node, rate in rates.items()}
        cell = cv.make_network_cell(graph, c=rates)
        assert cv.make_network_cell(graph, c=held) == cell
        assert cv.make_network_cell(graph, c=pd.Series(held)) == cell
        assert cv.make_network_cell(nx.relabel_nodes(graph, relabel), c=rates) == cell


def red_agents(graph, **keys):
    agents = cv.make_network_cell(graph, **keys).to_frame()
    return [agents.agent[agents[layer]].tolist() for layer in ("external", "internal")]


def test_placement():
    few = {"external": "2/34", "internal": "1/34"}
    assert red_agents("karate_club()", **few, placement="hubs") == [[0, 33], [33]]
    assert red_agents("karate_club()", **few, placement="leaves") == [[9, 11], [11]]
    assert red_agents("karate_club()", **few, both=0, placement="first") == [[0, 1], [2]]
    assert red_agents("complete(agents=24)", placement="first") == [list(range(12))] * 2
    assert red_agents(SHUFFLED, external=0.25, internal=0, placement="first") == [[11, 2, 0], []]
    slow = {"c": [1, 1, 0.1, 1], "external": 0.25, "internal": 0}  # to copy rarely is to weigh more
    assert red_agents("ring(agents=4)", **slow, placement="hubs") == [[2], []]
    assert cv.make_network_cell("star(agents=9)", placement="first").drawn == ()
    with pytest.raises(cv.InputError, match=r"^placement: would have no effect"):
        cv.make_network_cell("ring(agents=3)", model="bvm", external=[1, 0, 0], placement="hubs")


@pytest.mark.parametrize("share", [0, 1])
@pytest.mark.parametrize(("given", "other"), [("external", "internal"), ("internal", "external")])
def test_a_share_of_none_or_all_may_stand_beside_each_agents_opinion(given, other, share):
    star, opinions = "star(agents=3)", {given: [1, 0, 0]}
    cell = cv.make_network_cell(star, **opinions, **{other: share})
    assert cell == cv.make_network_cell(star, **opinions, **{other: [share] * 3})
    assert cell == cv.make_network_cell(star, agent_table=pd.DataFrame(opinions), **{other: share})
    assert cell.drawn == ()
    with pytest.raises(cv.InputError, match=r"^both: would have no effect"):
        cv.make_network_cell(star, **opinions, **{other: share}, both=0)
