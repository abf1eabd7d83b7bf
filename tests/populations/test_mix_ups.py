"""A name, number or position that could mean two things is read rightly, or gets a warning."""

import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv

mk = cv.make_network_cell
LAYERS = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 2), (0, 3, 2)]
FIRST_IS_RED = {"model": "bvm", "external": [1, 0, 0, 0]}
FILES = {
    "public.csv": "a,b,year\nA,B,2001\nB,C,2002\nC,D,2003\nD,A,2001\nA,C,2002\n",
    "headed.csv": "source,target,weight\nA,B,9\nB,C,1\nC,D,1\n",
    "bare.csv": "A,B\nC,D\n",
    "advice.csv": "source,target,kind\nA,B,advice\nB,C,advice\nC,D,advice\nA,C,work\n",
    "dislike.csv": "source,target,kind\nA,B,dislike\nC,D,like\n",
    "kite.txt": "1 2\n2 3\n3 4\n2 4\n",
}


@pytest.fixture(autouse=True)
def strict_folder(tmp_path, monkeypatch):
    """Work among the files above, and fail at any warning that a test does not expect."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield


def test_keys_that_are_numbers_select_or_are_refused():
    graph = nx.MultiGraph()
    graph.add_edges_from(LAYERS)
    with pytest.raises(cv.InputError, match=r"relation_column.*'key' for the MultiGraph's keys"):
        mk(graph, relation=1, **FIRST_IS_RED)
    assert mk(graph, relation=1, relation_column="key", **FIRST_IS_RED).m == pytest.approx(1 / 6)
    merged = mk(graph, **FIRST_IS_RED)
    assert merged.m == pytest.approx(0.3) and "2 different keys" in merged.notes[1]
    counted = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])  # networkx makes up the keys 0, 1 and 0
    assert not any("keys" in note for note in mk(counted).notes)
    assert mk(counted, relation_column="key", relation=0).agents == 3
    with pytest.raises(cv.InputError, match="names no relations"):
        mk(counted, relation=1)


@pytest.mark.parametrize("types", [["Undirected"] * 5, ["tie"] * 5, ["Directed", "Mutual"] * 3])
def test_an_attribute_that_tells_no_relations_apart_does_not_hide_the_keys(types):
    graph = nx.MultiGraph()
    for (tail, head, layer), word in zip(LAYERS, types, strict=False):
        graph.add_edge(tail, head, ["advice", "fr"][layer - 1], type=word)
    assert mk(graph, relation="advice", **FIRST_IS_RED).m == pytest.approx(1 / 6)
    with pytest.warns(UserWarning, match="2 relations: 1 'advice', 2 'fr'"):
        mk(graph)
    graph.edges[0, 1, "advice"]["type"] = "strong"
    with pytest.warns(UserWarning, match="2 different keys"):
        mk(graph)
    assert mk(graph, relation_column="key", relation="advice", **FIRST_IS_RED).m < 0.17


def test_a_rows_label_names_its_conditions():
    people = pd.DataFrame({"party": list("llrr")})
    keys = {"network": "star(agents=4)", "agent_table": people, "runs": 2, "model": ["bvm", "cvm"]}
    with pytest.warns(
        UserWarning, match="predicted times"
    ):  # so small a star is no case for theory
        table = cv.sweep(**keys, external=["party=l", "party=r"], internal="party=l")
    assert set(table.external) == {0.5} and table.m.nunique() > 2
    assert table.label.tolist() == [
        f"external: party={party}{more}" for more in ("", "; internal: party=l") for party in "lr"
    ]


@pytest.fixture(params=["frame", "file"])
def table_of(request):
    def make(**columns):
        frame = pd.DataFrame(columns)
        frame.to_csv("people.csv", index=False)
        return frame if request.param == "frame" else "people.csv"

    return make


@pytest.mark.parametrize("condition", ["F=1", "f=1", "2=1"])
def test_a_column_that_a_condition_names_is_no_rate(table_of, condition):
    table = table_of(agent=[1, 2, 3, 4], F=[1, 0, 0, 1])
    cell = mk("kite.txt", agent_table=table, external=condition, internal=condition)
    assert cell.m == pytest.approx(3 / 8) and not cell.f.any()


def test_a_chosen_column_leaves_the_real_rates_and_opinions_alone(table_of):
    table = table_of(i=[1, 2, 3, 4], F=[1, 0, 0, 1], f=[2] * 4, external=[1, 1, 0, 0])
    cell = mk("kite.txt", agent_table=table, agent_column="i", internal="F=1")
    assert set(cell.f) == {2} and set(cell.i) == {1 / 16}
    table = table_of(agent=[1, 2, 3, 4], external=[1, 0, 0, 1])
    assert mk("kite.txt", agent_table=table, internal="external=1").m == pytest.approx(3 / 8)


def test_a_rate_that_looks_like_a_yes_or_no_is_pointed_out(table_of):
    agents, dummy = [1, 2, 3, 4], [1, 0, 0, 1]
    with pytest.warns(UserWarning, match="column F holds only 0 and 1, but is read as the rate f"):
        cell = mk("kite.txt", agent_table=table_of(agent=agents, F=dummy))
    assert any("column F holds" in note for note in cell.notes)
    assert mk("kite.txt", agent_table=table_of(agent=agents, f=dummy)) == cell
    mk("kite.txt", agent_table=table_of(agent=agents, F=np.arange(4)))
    mk("kite.txt", agent_table=table_of(agent=agents, F=dummy), model="bvm")


@pytest.mark.parametrize("friends", ["headed.csv", "headed.xlsx"])
def test_inherited_columns_do_not_make_a_header_of_an_edge(friends):
    pd.read_csv("headed.csv").to_excel("headed.xlsx", index=False)
    keys = {"columns": ["a", "b"], "f": 1, "friends": friends}
    cell = mk("public.csv", **keys)
    assert cell == mk("public.csv", **keys, friends_columns="source,target")
    assert cell.friends.weights.max() == 9


def test_inherited_columns_that_may_be_an_edge_warn():
    keys = {"columns": ["a", "b"], "f": 1, "friends": "bare.csv"}
    with pytest.warns(UserWarning, match="agents have these names too.*friends_columns"):
        mk("public.csv", **keys)
    assert len(mk("public.csv", **keys, friends_columns="1,2").friends.neighbours) == 4


def test_inherited_positions_that_are_not_the_friends_ends_warn():
    Path("timed.csv").write_text("year,source,target\n2001,1,2\n2002,2,3\n")
    Path("weighted.csv").write_text("source,target,weight\n1,2,3\n")
    keys = {"columns": "2,3", "f": 1}
    with pytest.warns(UserWarning, match="ends are not the columns.*friends_columns"):
        mk("timed.csv", friends="weighted.csv", **keys)
    mk("timed.csv", friends="timed.csv", **keys)


def test_an_inherited_number_that_names_another_relation_warns():
    keys = {"relation": 1, "f": 1}
    with pytest.warns(UserWarning, match="1 'advice', but the friends as relation 1 'dislike'"):
        cell = mk("advice.csv", friends="dislike.csv", **keys)
    assert mk("advice.csv", friends="dislike.csv", friends_relation=1, **keys) == cell
    mk("advice.csv", friends="advice.csv", **keys)
