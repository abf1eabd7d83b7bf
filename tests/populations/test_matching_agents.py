"""Each value reaches the agent for whom it was meant, however the agents are named."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.populations.agent_data import belongs_to_agents

PATH = nx.path_graph("cab")


def rates_by_agent(cell):
    frame = cell.to_frame()
    return dict(zip(frame.agent, frame.c, strict=True))


def test_the_column_agent_wins_over_other_columns_of_labels():
    table = pd.DataFrame({"name": list("abc"), "agent": list("cba"), "c": [1, 2, 3]})
    assert rates_by_agent(cv.make_network_cell(PATH, agent_table=table)) == {"c": 1, "b": 2, "a": 3}


def test_a_chosen_column_wins_over_other_columns_of_labels():
    table = pd.DataFrame({"name": list("abc"), "who": list("cba"), "c": [1, 2, 3]})
    cell = cv.make_network_cell(PATH, agent_table=table, agent_column="who")
    assert rates_by_agent(cell) == {"c": 1, "b": 2, "a": 3}


def test_people_without_ties_come_after_the_graphs_own_nodes():
    table = pd.DataFrame({"agent": list("aAbc"), "e": 1})
    cell = cv.make_network_cell(PATH, agent_table=table, c=[1, 2, 3, 4], stubborn=True)
    assert list(rates_by_agent(cell).items()) == [("c", 1), ("a", 2), ("b", 3), ("A", 4)]


def test_in_a_file_of_numbers_people_without_ties_go_by_their_number(tmp_path):
    nx.write_edgelist(nx.cycle_graph(10), ties := tmp_path / "ties.txt", data=False)
    table = pd.DataFrame({"agent": range(11), "e": 1})
    cell = cv.make_network_cell(ties, agent_table=table, c=range(1, 12), stubborn=True)
    assert list(rates_by_agent(cell).items()) == [(k, k + 1) for k in range(11)]


@pytest.mark.parametrize(
    ("graph", "values", "are_the_agents"),
    [
        ("complete(agents=3)", pd.Series([1, 2, 3], list("xyz")), True),
        ("complete(agents=3)", pd.Series([1, 2], list("xy")), False),
        ("complete(agents=3)", pd.Series([1, 2, 3, 4], list("wxyz")), False),
        ("complete(agents=3)", pd.Series([1, 2, 3], [7, 8, 9]), False),
        ("ring(agents=3)", pd.Series([1, 2, 3], list("xyz")), False),
        ("ring(agents=3)", pd.Series([1, 2, 3]), True),
        ("ring(agents=3)", [1, 2, 2], True),
        ("ring(agents=3)", [1, 2, 3], False),
        ("ring(agents=3)", [1, 1, "gamma(mean=1, spread=1)"], False),
    ],
)
def test_a_studys_values_are_a_grid_unless_they_clearly_belong_to_the_agents(
    graph, values, are_the_agents
):
    assert belongs_to_agents("c", values, cv.make_network_cell(graph).graph) == are_the_agents


def test_friends_keep_their_weights_when_some_of_them_are_left_out():
    public = nx.Graph(["bc", "cd", "az"])
    friends = nx.Graph()
    friends.add_weighted_edges_from([("a", "b", 7), ("b", "c", 2), ("b", "d", 3)])
    cell = cv.make_network_cell(public, largest_component=True, f=1, friends=friends)
    assert cell.friends.matrix().toarray().tolist() == [[0, 2, 3], [2, 0, 0], [3, 0, 0]]
    assert "friends: 1 node outside the network's largest component left out: 'a'" in cell.notes


def test_a_missing_relation_lists_every_attribute_but_the_weight():
    graph = nx.Graph([(0, 1, {"age": 1, "weight": 2, "years": 3})])
    with pytest.raises(cv.InputError, match=r"; there is 'age', 'years'$"):
        cv.make_network_cell(graph, relation="advice")


@pytest.mark.parametrize(("given", "missing"), [("external", "internal"), ("internal", "external")])
def test_one_layer_of_opinions_asks_for_the_other(given, missing):
    with pytest.raises(cv.InputError, match=f"^{given}: {missing} is only a share; the CVM needs"):
        cv.make_network_cell(PATH, **{given: [1, 0, 0]})


@pytest.mark.filterwarnings("error")
def test_friends_of_a_single_kind_leave_no_doubt_about_a_relations_number(tmp_path):
    (work := tmp_path / "work.csv").write_text(
        "from,to,relation\na,b,advice\na,c,lunch\nb,c,advice\n"
    )
    (friends := tmp_path / "friends.csv").write_text("from,to\na,c\n")
    cell = cv.make_network_cell(work, relation=1, f=1, friends=friends)
    assert cell.friends.strengths.tolist() == [1, 0, 1]


def test_a_matrix_of_friends_is_told_how_to_become_a_graph():
    with pytest.raises(cv.InputError, match=r"^friends: expected .*networkx.from_numpy_array"):
        cv.make_network_cell(PATH, f=1, friends=np.ones((3, 3)))
