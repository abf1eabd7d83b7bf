"""Opinions from a graph's own nodes, and tables of people as they are published."""

import json
import pickle

import networkx as nx
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main

pytestmark = pytest.mark.filterwarnings("error")

FILES = {
    "path.csv": "source,target\nA,B\nB,C",
    "follows.csv": "source,target\nA,B\nB,A\nC,A\nD,C",
    "five.csv": "name,party\nA,left\nB,right\nC,left\nD,left\nE,right",
    "matrix.txt": "0 1 1\n1 0 1\n1 1 0",
    "smoke.txt": "smoke\n0\n1\n0",
    "gap.csv": "age,smoke\n12,0\n13,\n12,1",
    "bare.dat": " 12 0\n 13 1\n 12 0",
    "keyed.txt": "3\tF\n1\tM\n2\tF",
    "handles.csv": "handle,party\nA,left\nNA,right\nB,right\nNA,left\n,left\nC,left",
    "names.csv": "screen_name,name,party\nA,Aa Aa,left\nB,Bb Bb,right\nC,Cc Cc,left",
    "untitled.csv": ",party\nA,left\nB,right\nC,left",
    "seats.csv": "id,party,Internal Affairs,copy rate\nA,left,0,1\nB,right,1,1\nC,left,0,1",
}
BVM = {"model": "bvm", "external": "party=left"}
BOTH = {"external": "party=left", "internal": "Vote=1"}
WRITERS = {"gml": nx.write_gml, "graphml": nx.write_graphml, "gexf": nx.write_gexf}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def reds(cell, layer="external"):
    frame = cell.to_frame()
    return "".join(sorted(map(str, frame.agent[frame[layer]])))


def club(kind, loner=False):
    graph = nx.Graph()
    for name, party, vote in ("C", "Left", 0), ("A", "left", 1), ("B", "right", 1):
        graph.add_node(name, party=party, vote=vote, c=7, f=7)
    graph.add_edges_from(["AB", "BC"], party="none")
    graph.add_nodes_from("Z" * loner)
    if kind in WRITERS:
        WRITERS[kind](graph, f"club.{kind}")
    return f"club.{kind}" if kind in WRITERS else graph


@pytest.mark.parametrize("kind", [*WRITERS, "networkx"])
def test_attributes_give_opinions_and_never_rates(kind):
    assert reds(cv.make_network_cell(club(kind), **BVM)) == "AC"
    cell = cv.make_network_cell(club(kind), **BOTH)
    assert (reds(cell), reds(cell, "internal")) == ("AC", "AB")
    assert set(cell.to_frame().c) == {1} and cell.friends is None
    assert pickle.loads(pickle.dumps(cell)) == cell
    zealous = cv.make_network_cell(club(kind), **BOTH, blue_zealots=1, placement="hubs")
    assert len(reds(zealous)) == 1
    friendly = cv.make_network_cell(club(kind), **BOTH, f=1, friends="path.csv")
    assert friendly.friends and reds(friendly, "internal") == "AB"


@pytest.mark.parametrize("kind", [*WRITERS, "networkx"])
def test_attributes_follow_the_rules_for_a_column(kind):
    source = club(kind, loner=True)
    assert reds(cv.make_network_cell(source, **BVM, largest_component=True)) == "AC"
    for external, message in [
        ("party=left", "party: is blank for agent 'Z'"),
        ("parti=left", "'parti' is missing; there are .*'party'"),
    ]:
        with pytest.raises(cv.InputError, match=message):
            cv.make_network_cell(source, model="bvm", external=external, stubborn=True)


@pytest.mark.parametrize("kind", WRITERS)
def test_attributes_by_every_door(kind, capsys):
    cell = cv.make_network_cell(source := club(kind), **BOTH)
    flags = [f"--{key}={value}" for key, value in BOTH.items()]
    assert not main(["theory", "--json", "--network", source, *flags])
    assert json.loads(capsys.readouterr().out)["p_red"] == cell.m
    table = cv.sweep(network=source, **BOTH, times=[0], runs=2)
    assert set(table.cell) == {cell.name}


def test_defaults_and_names_of_xml(folder):
    (folder / "g").write_text(
        """<graphml><key id="p" for="node" attr.name="party"><default>left</default></key>
        <key id="n" for="node" attr.name="name"/><graph>
        <node id="n0"><data key="n">Bo</data><data key="p">right</data></node>
        <node id="n1"><data key="n">Al</data></node><edge source="n0" target="n1"/>
        </graph></graphml>"""
    )
    assert reds(cv.make_network_cell("g", **BVM)) == "Al"


def test_an_attribute_with_several_values_is_refused():
    graph = nx.Graph(["AB"])
    nx.set_node_attributes(graph, {"A": ["left", "right"], "B": "left"}, "party")
    nx.write_gml(graph, "g")
    assert cv.make_network_cell("g").agents == 2
    with pytest.raises(cv.InputError, match="party has several values for agent 'A'"):
        cv.make_network_cell("g", **BVM)


def test_the_weak_component_keeps_followers(capsys):
    keys = {"network": "follows.csv", "directed": "out", "agent_table": "five.csv", **BVM}
    flags = ["theory", *(f"--{key.replace('_', '-')}={value}" for key, value in keys.items())]
    for more, shown in [
        ([], "--largest-component weak"),
        (["--largest-component"], "2 nodes, 2 edges"),
        (["--largest-component", "weak"], "4 nodes, 4 edges"),
    ]:
        assert bool(main([*flags, *more])) == (not more) and shown in capsys.readouterr().err
    cell = cv.make_network_cell(keys.pop("network"), **keys, largest_component="weak")
    assert (cell.agents, cell.m) == (4, 0.5) and any("'E'" in note for note in cell.notes)
    apart = nx.DiGraph(["AB", "BA", "CA", "XY"])
    assert cv.make_network_cell(apart, directed="out", largest_component="weak").agents == 3


@pytest.mark.parametrize(
    ("table", "column", "external", "red"),
    [
        ("smoke.txt", "in-order", "smoke=1", "2"),
        (pd.DataFrame({"smoke": [0, 1, 0]}, list("xyz")), "in-order", "smoke=1", "2"),
        ("bare.dat", "in-order", "2=1", "2"),
        ("keyed.txt", 1, "2=F", "23"),
    ],
)
def test_tables_without_names_or_titles(table, column, external, red):
    keys = {"agent_table": table, "agent_column": column, "external": external}
    assert reds(cv.make_network_cell("matrix.txt", model="bvm", **keys)) == red


def test_rows_in_order_follow_a_file_that_lists_named_nodes():
    keys = {"agent_table": "smoke.txt", "agent_column": "in-order", "external": "smoke=1"}
    for kind in (*WRITERS, "networkx"):
        assert reds(cv.make_network_cell(club(kind), model="bvm", **keys)) == "A"


def test_rows_in_order_go_by_number():
    keys = {"agent_table": pd.DataFrame({"c": range(1, 13)}), "agent_column": "in-order"}
    assert cv.make_network_cell("ring(agents=12)", **keys).to_frame().c.tolist() == [*range(1, 13)]
    with pytest.warns(UserWarning, match=r"'0', '1', '2'.*lists them otherwise"):
        frame = cv.make_network_cell(nx.path_graph(range(11, -1, -1)), **keys).to_frame()
    assert (frame.c == frame.agent + 1).all()


@pytest.mark.parametrize("read", [str, pd.read_csv])
def test_rows_without_a_label_are_left_out_on_request(read):
    keys = {"agent_table": read("handles.csv"), "agent_column": "handle", **BVM}
    cell = cv.make_network_cell("path.csv", **keys, largest_component=True)
    assert reds(cell) == "AC" and any("3 rows with a blank or NA" in note for note in cell.notes)
    with pytest.raises(cv.InputError, match=r"3 rows with a blank.*--largest-component"):
        cv.make_network_cell("path.csv", **keys, stubborn=True)


@pytest.mark.parametrize(
    ("network", "table", "keys", "message"),
    [
        ("path.csv", "names.csv", {}, "--agent-column screen_name "),
        ("path.csv", pd.DataFrame({"who": [*"ABC"], "party": "left"}), {}, "--agent-column who "),
        ("path.csv", "untitled.csv", {}, "--agent-column 1 "),
        ("matrix.txt", "smoke.txt", {"external": "smoke=1"}, "--agent-column in-order"),
        ("path.csv", "names.csv", {"agent_column": "in-order"}, "have names and so no order"),
        ("matrix.txt", "five.csv", {"agent_column": "in-order"}, "5 rows cannot stand for 3"),
        ("matrix.txt", "gap.csv", {"agent_column": "in-order", "external": "smoke=1"}, "'2'"),
        (nx.path_graph(["A", "NA", "B", "C", ""]), "handles.csv", {"agent_column": 1}, "2 times"),
        ("complete(agents=2)", pd.DataFrame({"agent": ["A", ""], "party": 1}), {}, "is blank"),
        ("path.csv", "seats.csv", {"external": 0.5}, "did you mean 'internal'"),
    ],
)
def test_a_table_that_does_not_fit(network, table, keys, message):
    with pytest.raises(cv.InputError, match=message):
        cv.make_network_cell(network, agent_table=table, **BVM | keys)


def test_other_columns_of_a_published_table_are_no_misspellings():
    cell = cv.make_network_cell("path.csv", agent_table="seats.csv", **BVM)
    assert reds(cell) == "AC" and "seats.csv: the column 'copy rate' is ignored" in cell.notes
