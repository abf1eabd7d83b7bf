"""What a cell or a graph says of itself, on populations small enough to check by eye."""

import dataclasses

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.model.agent_table import AgentTable
from concealed_voter.model.graph import build_graph, look_alike_notes
from concealed_voter.model.stationary import stationary_distribution
from concealed_voter.model.transitions import is_consensus
from concealed_voter.simulation.estimates import estimate


def test_the_defaults_are_the_papers():
    cell = cv.make_cell()
    assert (cell.model, cell.agents, cell.rates) == ("cvm", 1000, (1, 1 / 4, 1 / 16))
    assert cell.start == (500, 500, 250)


@pytest.mark.parametrize(
    ("state", "is_over"),
    [((0, 0, 0), True), ((5, 5, 5), True), ((5, 0, 0), False), ((1, 1, 1), False), ((4,), False)],
)
def test_consensus_needs_every_place_of_every_layer(state, is_over):
    assert is_consensus(state, 5) == is_over


def test_no_field_of_a_cell_or_a_result_can_be_set():
    cell, ring = cv.make_cell(), cv.make_network_cell("ring(agents=4)")
    samples = cv.Runs(*np.ones((3, 2))), cv.Ancestries(*np.ones((3, 2)))
    for value in (cell, ring, ring.graph, cv.theory(cell), cv.theory(ring), *samples):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(value, dataclasses.fields(value)[0].name, None)


def test_the_rates_of_each_place():
    # Only the first two agents have a friend, so the third never copies in private.
    rates = {"c": [1, 2, 3], "e": [10, 20, 30], "i": [100, 200, 300], "f": 1000}
    cell = cv.make_network_cell("ring(agents=3)", **rates, friends=nx.path_graph(2))
    assert cell.copying_rates.tolist() == [1, 2, 3, 1000, 1000, 0]
    assert cell.leaving_rates.tolist() == [11, 22, 33, 1100, 1200, 300]
    assert cell.update_rate == 2666


def test_the_frame_has_each_opinions_influence():
    # The weights are k/c = 1, 1, 1/4 in public, and e/i = 1, 2, 3 times those in private.
    cell = cv.make_network_cell(nx.path_graph(3), c=[1, 2, 4], e=[2, 4, 6], i=2)
    frame = cell.to_frame()
    assert (6 * frame.external_influence).tolist() == pytest.approx([1, 1, 1 / 4])
    assert (6 * frame.internal_influence).tolist() == pytest.approx([1, 2, 3 / 4])


def test_a_graphs_notes_count_its_edges_repeats_and_loops():
    ends = list("aabbccdx"), list("bbacccdy")
    assert build_graph(*ends, largest_component=True).notes == (
        "3 nodes, 3 edges",
        "3 repeated edges counted once",
        "1 self-loop kept: such an agent sometimes copies herself",
        "3 nodes outside the largest component left out",
    )
    assert build_graph(*ends).notes[0] == "6 nodes, 5 edges"
    assert build_graph(*ends, directed="out").notes[0] == "6 nodes, 6 edges"


@pytest.mark.parametrize("twins", [("Ann", "ann"), ("7", "7.0"), ("Bo", "Bo.")])
def test_labels_that_look_alike_are_noted(twins):
    [note] = look_alike_notes(("Al", *twins))
    assert note.startswith("{!r} and {!r} look alike".format(*twins))
    assert look_alike_notes(("Al", twins[0])) == []


def test_shares_too_small_for_elimination_are_found_by_refinement():
    # Each node passes 1e-100 of its flow on along the chain, and the rest back to the first.
    tails, heads = "001122334", "102030400"
    graph = build_graph(list(tails), list(heads), [1e-100, 1] * 4 + [1], directed="out")
    shares = stationary_distribution(graph.matrix())
    assert shares[0] == 1 and (shares[1:] > 0).all() and shares[1:].max() < 1e-90


def test_a_rounded_start_never_has_a_negative_number_of_blue_agents():
    # 3.5 rounds up in either layer, and 2.0 stays, but four and four of five must share three.
    assert cv.make_cell(agents=5, external="7/10", internal="7/10", both="2/5").start == (4, 4, 3)


def test_samples_are_compared_and_hashed_by_identity():
    for kind in (cv.Runs, cv.Ancestries):
        one, other = kind(*np.ones((3, 2))), kind(*np.ones((3, 2)))
        assert one != other and len({one, one, other}) == 2


def test_printing_a_cell_or_a_result_lists_no_agent_and_no_run():
    names = ["Ann", "Bo", "Cy"]
    table = AgentTable(labels=tuple(names), other_labels=(names,), answers={"party": names})
    cell = cv.make_network_cell(nx.path_graph(names), f=1)
    runs = cv.Runs(np.ones(2), np.ones(2, bool), np.ones(2, int))
    for value in (table, cell, estimate(runs), estimate(runs, method="forward")):
        assert not any(word in repr(value) for word in (*names, "array"))


def test_a_cell_shows_its_rates_its_start_and_its_notes():
    assert repr(cv.make_cell(agents=10, internal=0.2)) == (
        "CVM, N = 10, c = 1, e = 1/4, i = 1/16; red at the start: 5 in public, 2 in private, "
        "1 in both"
    )
    keys = {"model": "bvm", "c": [1, 2, 3, 4], "external": 0, "red_zealots": 1}
    assert repr(cv.make_network_cell("star(agents=4)", **keys, placement="first")).splitlines() == [
        "BVM, N = 4, 1 zealot, c = 2 to 4; red at the start: 1 in public",
        "  note: 4 nodes, 3 edges",
        "  note: 1 red zealot ('0'), beside 3 other agents",
        "  note: no influence for 3 of the 4 opinions, which only follow",
    ]
    assert "a single random draw of the start" in repr(cv.make_network_cell("karate_club()"))


@pytest.mark.parametrize("kind", [cv.Cell, cv.NetworkCell, cv.Estimate, cv.NetworkEstimate])
def test_fields_go_by_name_so_that_more_can_be_added(kind):
    assert all(field.kw_only for field in dataclasses.fields(kind))
