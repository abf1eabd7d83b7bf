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


@pytest.mark.parametrize("ids", [[3, 2, 1, None], [4, 3, 2, 1]])
def test_row_numbers_beside_a_column_of_ids_that_does_not_fit_are_doubted(ids):
    keys = {"agent_table": pd.DataFrame({"id": ids, "c": [1, 2, 3, 4]})}
    with pytest.warns(UserWarning, match="does not fit the nodes, so its row numbers are taken"):
        cell = cv.make_network_cell(nx.path_graph(4), **keys)
    assert cell == cv.make_network_cell(nx.path_graph(4), agent_column="in-order", **keys)


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA])
def test_a_missing_label_is_no_agent(blank):
    table = pd.DataFrame({"agent": [*"abc", blank], "c": 1})
    with pytest.raises(cv.InputError, match="1 row with a blank or NA label"):
        cv.make_network_cell(PATH, agent_table=table, stubborn=True)
    assert cv.make_network_cell(PATH, agent_table=table, largest_component=True).agents == 3


def test_a_missing_attribute_of_pandas_is_not_blue():
    nx.set_node_attributes(graph := PATH.copy(), {"a": "l", "b": "c", "c": pd.NA}, "party")
    with pytest.raises(cv.InputError, match="is <NA> for agent 'c'"):
        cv.make_network_cell(graph, model="bvm", external="party=l")


def test_a_note_says_that_zealots_overrule_given_opinions():
    opinions = {"a": 0, "b": 1, "c": 0}
    cell = cv.make_network_cell(PATH, model="bvm", external=opinions, red_zealots=1)
    assert any("replaces the opinion given for her" in note for note in cell.notes)


def test_a_weak_component_with_two_closed_sets_names_the_way_out():
    graph = nx.DiGraph(["ab", "ba", "cd", "dc", "ea", "ec"])
    with pytest.raises(cv.InputError, match=r"several groups .* without weak; .*--stubborn"):
        cv.make_network_cell(graph, directed="out", largest_component="weak")
    assert cv.make_network_cell(graph, directed="out", largest_component=True).agents == 2


def test_no_tie_says_how_to_name_the_attribute_with_the_values(tmp_path):
    nx.set_edge_attributes(graph := PATH.copy(), 9, "tie")
    nx.write_gml(graph, path := tmp_path / "ties.gml")
    for source, way in ((graph, "call it weight"), (path, "name it third in --columns")):
        with pytest.raises(cv.InputError, match=way):
            cv.make_network_cell(source, no_tie=9)
