"""A note appears exactly when it is true, and its counts are right."""

import networkx as nx
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.model.agent_table import AgentTable, agents_are
from concealed_voter.populations import topologies
from concealed_voter.populations.build import notes_of

MUTUAL = "a mutual tie has the sum of its two weights"


def path(*weights, kind=nx.Graph, more=()):
    """The path 0, 1, 2, … with these weights, of which None is none, and `more` edges."""
    edges = [(k, k + 1, weight) for k, weight in enumerate(weights)] + list(more)
    return kind([(u, v, {} if weight is None else {"weight": weight}) for u, v, weight in edges])


@pytest.mark.parametrize(
    ("graph", "options", "notes"),
    [
        (path(None, None), {}, ["3 nodes, 2 edges"]),
        (path(1, 2), {}, ["3 nodes, 2 weighted edges"]),
        (
            path(None, 2, None),
            {},
            ["4 nodes, 3 weighted edges", "edges without a weight: 2, each counted as 1"],
        ),
        (path(None, None), {"weighted": False}, ["3 nodes, 2 edges"]),
        (path(0.5, None), {"weighted": False}, ["3 nodes, 2 edges", "weights ignored"]),
        (
            path(-0.5, 0.5, None, -3, "heavy"),
            {"weighted": False},
            ["6 nodes, 5 edges", "weights ignored", "2 negative ties counted like any other tie"],
        ),
        (
            path(1, 2, 3, more=[(0, 2, 0)]),
            {},
            ["4 nodes, 3 weighted edges", "1 pair of weight 0 left out: 0 is no edge"],
        ),
        (
            nx.Graph([(0, 1, {"years": 3, "place": "school"})]),
            {},
            ["2 nodes, 1 edge", "none of 'years' is named weight, so the edges have no weights"],
        ),
        (nx.Graph([(0, 1, {"years": 3})]), {"weighted": False}, ["2 nodes, 1 edge"]),
        (nx.Graph([(0, 1, {"place": "school"})]), {}, ["2 nodes, 1 edge"]),
    ],
)
def test_notes_on_the_weights_of_networkx(graph, options, notes):
    assert list(cv.make_network_cell(graph, **options).graph.notes) == notes


@pytest.mark.parametrize(
    ("weight", "edge", "is_noted"),
    [(2, (1, 0), True), (None, (1, 0), False), (2, (2, 0), False), (2, (1, 1), False)],
)
def test_only_a_weighted_mutual_tie_is_said_to_be_summed(weight, edge, is_noted):
    graph = path(weight, weight, kind=nx.DiGraph, more=[(*edge, weight)])
    notes = cv.make_network_cell(graph, undirected=True).notes
    assert "directions ignored" in notes
    assert (MUTUAL in notes) == is_noted


def test_an_edge_without_a_weight_weighs_1():
    assert cv.make_network_cell(path(None, 3)) == cv.make_network_cell(path(1, 3))


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        ("a", "agent 'a' is"),
        ("ab", "agents 'a', 'b' are"),
        ("abc", "agents 'a', 'b', 'c' are"),
        ("abcd", "agents 'a', 'b', 'c' and 1 more are"),
        ("abcdefg", "agents 'a', 'b', 'c' and 4 more are"),
    ],
)
def test_three_agents_are_named_and_the_rest_counted(labels, text):
    assert agents_are(list(labels)) == text


@pytest.mark.parametrize("length", [2, 4])
def test_a_column_of_the_wrong_length_is_named(length):
    with pytest.raises(cv.InputError, match=f"^agent table: e: {length} values for 3 agents$"):
        AgentTable(labels=tuple("abc"), c=[1] * 3, e=[1] * length)


@pytest.mark.parametrize(
    ("strangers", "more"), [("x", ""), ("xy", ", nor are 1 more"), ("xyz", ", nor are 2 more")]
)
def test_friends_who_are_no_agents_are_counted(strangers, more):
    with pytest.raises(
        cv.InputError, match=f"'x' is a friend, but not an agent of the network{more};"
    ):
        cv.make_network_cell(nx.path_graph("abc"), f=1, friends=nx.path_graph("a" + strangers))


def test_agents_without_friends_and_opinions_without_influence_are_counted():
    cell = cv.make_network_cell("ring(agents=5)", f=1, friends=nx.path_graph(2), e=[0, 0, 0, 1, 1])
    assert "friends: nobody to copy in private for 3 agents" in cell.notes
    # Nobody copies the private opinions of the three agents who never voice them.
    assert "no influence for 3 of the 10 opinions, which only follow" in cell.notes
    assert not any("closed sets" in note for note in cell.notes)


@pytest.mark.parametrize(
    ("red", "blue", "note"),
    [
        (1, 0, "1 red zealot ('0'), beside 12 other agents"),
        (0, 2, "2 blue zealots ('11', '12'), beside 11 other agents"),
        (11, 1, "11 red zealots and 1 blue zealot ('12'), beside 1 other agent"),
        (10, 0, f"10 red zealots {tuple('0123456789')}, beside 3 other agents"),
    ],
)
def test_up_to_ten_zealots_of_a_colour_are_named(red, blue, note):
    zealots = {"red_zealots": red, "blue_zealots": blue, "placement": "first"}
    assert note in cv.make_network_cell("ring(agents=13)", **zealots).notes


@pytest.mark.parametrize(("others", "ending"), [(12, "'l' (1)"), (13, "'l' (1), …")])
def test_up_to_twelve_other_answers_are_listed(others, ending):
    agents = list("ABCDEFGHIJKLMN"[: others + 1])
    answers = pd.DataFrame({"party": ["left", *"abcdefghijklm"[:others]]}, index=agents)
    start = {"model": "bvm", "external": "party=left", "agent_table": answers}
    note = cv.make_network_cell(nx.path_graph(agents), **start).notes[-1]
    assert note.startswith("external: 1 agent red, whose party is 'left'; blue are 'a' (1), 'b'")
    assert note.endswith(ending)


@pytest.mark.parametrize(
    ("failures", "notes"),
    [
        (0, []),
        (1, ["draw number 2 was the first connected one"]),
        (99, ["draw number 100 was the first connected one"]),
        (100, ["none of 100 draws was connected, so this is the first"]),
    ],
)
def test_the_draws_until_a_graph_is_connected_are_counted(failures, notes, monkeypatch):
    draws = iter([nx.Graph([(0, 1), (2, 3)])] * failures + [nx.path_graph(4)])
    monkeypatch.setitem(topologies.GENERATORS, "karate_club", lambda _: next(draws))
    assert list(topologies.generate_graph("karate_club()", seed=1).notes[1:]) == notes


@pytest.mark.parametrize(
    ("graph", "options", "note"),
    [
        ("complete(agents=4)", {}, "nothing is drawn at random, so realisations only add runs"),
        ("ring(agents=4)", {}, "2 draws of the start"),
        (
            "ring(agents=4)",
            {"red_zealots": 1},
            "2 draws of the start (the counts and the zealots are those of the first)",
        ),
        (
            "barabasi_albert(agents=5, links=2)",
            {"placement": "first"},
            "2 draws of the graph (the counts are those of the first)",
        ),
    ],
)
def test_several_draws_replace_the_warning_of_a_single_one(graph, options, note):
    cell = cv.make_network_cell(graph, **options)
    kept = [each for each in cell.notes if not each.startswith("a single random draw")]
    assert list(notes_of(cell, 2)) == [*kept, note]
    assert notes_of(cell, 1) == cell.notes


@pytest.mark.parametrize(
    ("graph", "options", "drawn"),
    [
        ("ring(agents=4)", {"external": 1, "internal": 0}, ()),
        ("ring(agents=4)", {"external": 1, "internal": 0.5}, ("start",)),
        ("ring(agents=4)", {"red_zealots": 4}, ()),
        ("ring(agents=4)", {"red_zealots": 3}, ("start",)),
        ("ring(agents=4)", {"red_zealots": 2, "blue_zealots": 2}, ("start",)),
        ("complete(agents=4)", {"red_zealots": 1}, ()),
        ("complete(agents=4)", {"c": [1, 2, 3, 4]}, ("start",)),
        ("complete(agents=4)", {"model": "bvm", "external": [1, 0, 0, 0]}, ()),
        (
            "complete(agents=4)",
            {"model": "bvm", "external": [1, 0, 0, 0], "blue_zealots": 1},
            ("start",),
        ),
        ("complete(agents=4)", {"f": 1, "friends": "ring()"}, ("start",)),
        (
            "ring(agents=6)",
            {"f": 1, "friends": "random_regular(degree=3)", "placement": "first"},
            ("friends",),
        ),
    ],
)
def test_a_part_counts_as_drawn_if_another_seed_would_change_the_question(graph, options, drawn):
    assert cv.make_network_cell(graph, **options).drawn == drawn
