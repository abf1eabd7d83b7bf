"""A survey as it is published: several relations, and a table of people with their answers."""

import json

import networkx as nx
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main

WORK = ["amy-ben", "ben-cat", "cat-dan"]
SPORT = ["amy-dan", "ben-dan"]
TIES = [(*tie.split("-"), "work") for tie in WORK] + [(*tie.split("-"), "sport") for tie in SPORT]


def rows(form, ties=TIES):
    return "".join(form.format(*tie) + "\n" for tie in ties)


FILES = {
    "ties.csv": "source,target,relation\n" + rows("{},{},{}"),
    "layers.csv": "source,target,net\n" + rows("{},{},{}"),
    "work.csv": "source,target\n" + rows("{},{}", TIES[:3]),
    "texts.csv": "day ,writer ,reader \n3,amy,dan\n9,ben,dan\n",
    "first.txt": rows("{2} {0} {1}"),
    "wide.csv": "u,v,a,b,c,d,e,net\n" + rows("{},{},x,x,x,x,x,{}"),
    "nodes.txt": rows("{0} {2} {1} {2} 1"),
    "club.mpx": "#ACTORS\namy,F,31\nben,M,40\n\n#EDGES\n" + rows("{},{},{}"),
    "people.csv": "key,Vote 2019,mind,age\ndan,Green,1,5\ncat,tory,0,6\nben,green,0,7\namy,SNP,1,",
    "five.csv": "agent,vote\namy,a\nben,a\ncat,b\ndan,b\neve,a\n",
    "eve.csv": "source,target\namy,cat\ncat,eve\n",
    "square.txt": "0 1 0\n1 0 1\n0 1 0\n",
    "pair.txt": "1 3\n",
}
PEOPLE = {"agent_table": "people.csv", "agent_column": "key"}
OPINIONS = {"external": "vote 2019=green", "internal": "mind=1"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def ties(graph):
    pairs = zip(graph.tails, graph.neighbours, strict=True)
    return [f"{graph.labels[a]}-{graph.labels[b]}" for a, b in pairs if a < b]


def survey(attribute="relation"):
    return nx.MultiGraph([(a, b, {attribute: kind}) for a, b, kind in TIES])


@pytest.mark.parametrize(
    ("network", "keys"),
    [
        ("ties.csv", {"relation": "work", "friends_relation": "sport"}),
        ("layers.csv", {"relation_column": "NET", "relation": 1, "friends_relation": 2}),
        ("layers.csv", {"relation_column": 3, "relation": 1, "friends_relation": 2}),
        ("wide.csv", {"relation_column": "net", "relation": 1, "friends_relation": 2}),
        (
            "first.txt",
            {"columns": "2,3", "relation_column": 1, "relation": 1, "friends_relation": 2},
        ),
        (
            "nodes.txt",
            {"columns": "1,3", "relation_column": 2, "relation": 1, "friends_relation": 2},
        ),
        ("work.csv", {"friends": "texts.csv", "friends_columns": "writer,reader"}),
        (
            "work.csv",
            {"friends": "layers.csv", "friends_relation_column": 3, "friends_relation": 2},
        ),
        ("work.csv", {"friends": survey(), "friends_relation": "sport"}),
        (survey(), {"relation": "work", "friends_relation": "sport"}),
        (survey("net"), {"relation_column": "net", "relation": 1, "friends_relation": 2}),
        (nx.MultiGraph(TIES), {"relation": "work", "friends_relation": "sport"}),
        (nx.Graph(tie[:2] for tie in TIES[:3]), {"friends": "ties.csv", "relation": "sport"}),
    ],
)
def test_one_relation_in_public_and_another_in_private(network, keys):
    cell = cv.make_network_cell(network, f=1, **keys)
    assert (ties(cell.graph), ties(cell.friends)) == (WORK, SPORT)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_any_attribute_can_hold_the_relations(write):
    write(survey("net"), "graph")
    assert ties(cv.make_network_cell("graph", relation_column="net", relation=1).graph) == WORK
    with pytest.raises(cv.InputError, match=r"no relations.*--relation-column.*'net'"):
        cv.make_network_cell("graph", relation=1)


@pytest.mark.parametrize(
    ("network", "keys"),
    [
        ("ties.csv", {"relation": "work"}),
        ("first.txt", {"columns": "2,3", "relation_column": 1, "relation": "work"}),
        ("nodes.txt", {"columns": "1,3,5", "relation": "work", "weighted": True}),
        ("texts.csv", {"columns": "writer,reader", "stubborn": True, "agent_table": "five.csv"}),
    ],
)
def test_the_friends_inherit_only_the_options_that_fit(network, keys):
    cell = cv.make_network_cell(network, f=1, friends="work.csv", **keys)
    assert ties(cell.friends) == WORK and any("does not apply" in note for note in cell.notes)


def test_the_friends_have_their_own_format_directions_and_weights():
    cell = cv.make_network_cell("square.txt", format="matrix", f=1, friends="pair.txt")
    assert ties(cell.friends) == ["1-3"]
    arrows = nx.DiGraph([(0, 1, {"weight": 3}), (1, 2), (2, 0)])
    keys = {"f": 1, "undirected": True, "friends_directed": "in", "friends_weighted": False}
    cell = cv.make_network_cell(arrows, **keys)
    assert cell.friends.neighbours.tolist() == [2, 0, 1] and cell.friends.weights is None
    assert not cell.graph.directed and cell.graph.weights.max() == 3
    assert {"directions ignored", "friends: weights ignored"} <= set(cell.notes)


@pytest.mark.parametrize(
    ("network", "keys", "message"),
    [
        ("layers.csv", {"relation": 1}, "names no relations.*--relation-column.*'net'"),
        ("first.txt", {"columns": "2,3", "relation": 1}, "--relation-column.*column 1"),
        ("layers.csv", {"relation_column": "net"}, "2 relations: 1 'work', 2 'sport'"),
        ("layers.csv", {"relation_column": "layer"}, "'layer' is no column.*'net'"),
        ("layers.csv", {"relation_column": 2}, "'2' is no column or attribute beside the ends"),
        ("square.txt", {"relation_column": 3, "relation": 1}, "is no column"),
        ("nodes.txt", {}, "node, layer, node, layer.*--columns 1,3.*--relation-column 2"),
        ("club.mpx", {}, "multinet.*after #EDGES.*--columns 1,2.*--relation-column 3"),
        (nx.path_graph(3), {"relation": "work"}, "the graph names no relations"),
        ("ring(agents=4)", {"f": 1, "friends_relation": 1}, "^friends_relation: would have no"),
        ("work.csv", {"f": 1, "friends": "ties.csv"}, r"--friends-relation \(friends_relation\)"),
        ("work.csv", {"f": 1, "friends": "ties.csv", "relation": 2}, "use --friends-relation "),
        ("work.csv", {"f": 1, "friends": "work.csv", "friends_relation": 2}, "no relations"),
        ("work.csv", {"f": 1, "friends": "ring(agents=5)"}, "5 nodes, but there are 4 agents"),
        ("work.csv", {"f": 1, "friends": "eve.csv"}, "'eve' is a friend.*agent table"),
        ("work.csv", {"agent_table": "five.csv"}, "'eve'.*--largest-component.*--stubborn"),
        ("work.csv", {"agent_table": "people.csv", **OPINIONS}, "--agent-column"),
        ("work.csv", {"agent_column": "key"}, "^agent_column: would have no effect"),
        ("work.csv", OPINIONS, "^external: vote 2019 names a column.*agent_table"),
        ("work.csv", PEOPLE | {"external": "mind=1"}, "^internal: this is only a share"),
        ("work.csv", PEOPLE | OPINIONS | {"both": 0}, "^both: would have no effect"),
        ("work.csv", PEOPLE | OPINIONS | {"internal": "mind="}, "^internal: expected a share"),
        ("work.csv", PEOPLE | OPINIONS | {"internal": "mood=1"}, "'mood' is missing.*'mind'"),
        ("work.csv", PEOPLE | OPINIONS | {"internal": "mind=2"}, r"'2'; there are '1' \(2\), '0'"),
        ("work.csv", PEOPLE | OPINIONS | {"internal": "age=5"}, "age: is blank for agent 'amy'"),
    ],
)
def test_a_refusal_names_the_way_out(network, keys, message):
    with pytest.raises(cv.InputError, match=message):
        cv.make_network_cell(network, **keys)


def test_the_conversion_of_multinets_format_works(folder):
    (folder / "edges").write_text(FILES["club.mpx"].partition("#EDGES")[2])
    cell = cv.make_network_cell("edges", columns=[1, 2], relation_column=3, relation="work")
    assert ties(cell.graph) == WORK


def test_notes_show_the_first_edge_and_doubtful_relations(folder):
    (folder / "slip.csv").write_text(FILES["ties.csv"] + "amy,cat,Work\n")
    assert "3 'Work' looks alike" in cv.make_network_cell("slip.csv", relation="work").notes[2]
    assert "line 2 read as the edge 'amy' to 'ben'" in cv.make_network_cell("layers.csv").notes
    assert not any("read as" in note for note in cv.make_network_cell("work.csv").notes)
    with pytest.warns(UserWarning, match="2 relations: 1 'work', 2 'sport'; all count"):
        cell = cv.make_network_cell(survey())
    assert ties(cell.graph) == sorted(WORK + SPORT) and "2 relations" in cell.notes[1]


def test_opinions_come_from_a_column_by_any_door(folder, capsys):
    cell = cv.make_network_cell("work.csv", **PEOPLE, **OPINIONS)
    agents = cell.to_frame().set_index("agent")
    assert list(agents.index[agents.external]) == ["ben", "dan"]
    assert list(agents.index[agents.internal]) == ["amy", "dan"]
    assert any("blue are 'SNP' (1), 'tory' (1)" in note for note in cell.notes)
    frame = pd.read_csv("people.csv").astype({"mind": float})
    frame.to_excel("people.xlsx", index=False)
    frame.to_csv("people.txt", index=False, sep=" ", na_rep="NA")
    for table in ("people.csv", "people.xlsx", "people.txt", frame):
        for column in (1, "key"):
            keys = {"agent_table": table, "agent_column": column}
            assert cv.make_network_cell("work.csv", **keys, **OPINIONS) == cell
    keys = PEOPLE | OPINIONS | {"network": "work.csv", "runs": 2}
    assert not main(["simulate", "--json", *(f"--{k.replace('_', '-')}={keys[k]}" for k in keys)])
    assert json.loads(capsys.readouterr().out)["mean"] == cv.simulate(cell, runs=2).mean
    table = cv.sweep(**keys | {"external": ["vote 2019=green", "vote 2019=snp"]})
    assert table.cell[0] == cell.name and table.external.tolist() == [0.5, 0.25]


def test_somebody_who_is_left_out_need_not_have_answered(folder):
    (folder / "five.csv").write_text(FILES["five.csv"].replace("eve,a", "eve,"))
    keys = {"agent_table": "five.csv", "model": "bvm", "largest_component": True}
    assert cv.make_network_cell("work.csv", external="vote=a", **keys).m == 0.5


@pytest.mark.parametrize(
    ("nodes", "circles"),
    [("dbca", ["a-c", "b-d"]), ([1, 2, 9, 10], ["1-2", "10-9"]), ([3, 0, 2, 1], ["0-1", "2-3"])],
)
def test_a_recipes_nodes_stand_for_the_agents_in_order(nodes, circles):
    cell = cv.make_network_cell(nx.path_graph(nodes), f=1, friends="circles(size=2)")
    assert ties(cell.friends) == circles


def test_a_friend_without_public_ties_is_kept_or_left_out():
    keys = {"agent_table": "five.csv", "external": "vote=a", "internal": "vote=a"}
    keys |= {"f": 1, "friends": "eve.csv"}
    kept = cv.make_network_cell("work.csv", **keys, stubborn=True)
    assert (ties(kept.graph), ties(kept.friends)) == (WORK, ["amy-cat", "cat-eve"])
    whole = nx.Graph(tie[:2] for tie in TIES[:3])
    whole.add_node("eve")
    assert kept == cv.make_network_cell(whole, **keys) and kept.agents == 5
    rest = cv.make_network_cell("work.csv", **keys, largest_component=True)
    assert rest.agents == 4 and ties(rest.friends) == ["amy-cat"]
    assert all("agent 'eve' is in five.csv" in cell.notes[1] for cell in (kept, rest))
