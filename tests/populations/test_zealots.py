"""`red_zealots` and `blue_zealots`: who they are, and what they leave as it was."""

import networkx as nx
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main

RING = "ring(agents=12)"


def zealots_of(cell):
    agents = cell.to_frame().query("c == 0")
    return agents.agent[agents.external].tolist(), agents.agent[~agents.external].tolist()


@pytest.mark.parametrize("model", ["bvm", "cvm"])
def test_zealots_are_the_cell_that_one_would_build_by_hand(model):
    copying, red = [0, 0] + [1] * 9 + [0], [1] * 5 + [0] * 7
    by_hand = {"c": copying, "f": copying, "external": red, "internal": red, "stubborn": True}
    by_number = {"red_zealots": 2, "blue_zealots": 1, "external": "1/3", "internal": "1/3", "f": 1}
    if model == "bvm":
        del by_hand["f"], by_number["f"]
    cell = cv.make_network_cell(RING, model=model, placement="first", **by_number)
    assert cell == cv.make_network_cell(RING, model=model, **by_hand) and not cell.drawn
    assert (
        cell.notes[1] == "2 red zealots ('0', '1') and 1 blue zealot ('11'), beside 9 other agents"
    )


def test_the_long_run_share_on_the_complete_graph_is_that_among_the_zealots():
    cell = cv.make_network_cell("complete(agents=20)", red_zealots=2, blue_zealots=1)
    assert cell.m == pytest.approx(2 / 3) and not cell.drawn
    with pytest.raises(cv.InputError, match=r'a study, with times="long-run" \(--times long-run\)'):
        cv.simulate(cell)


def test_the_line_follows_the_placement():
    keys = {"red_zealots": 2, "blue_zealots": 1}
    assert zealots_of(cv.make_network_cell("karate_club()", **keys, placement="hubs")) == (
        [0, 33],
        [11],
    )
    assert zealots_of(cv.make_network_cell("karate_club()", **keys, placement="leaves")) == (
        [9, 11],
        [33],
    )
    named = cv.make_network_cell(nx.path_graph("dcbae"), **keys, placement="first")
    assert zealots_of(named) == (["d", "c"], ["e"])


def test_drawn_zealots_add_to_the_earlier_ones_and_keep_the_other_rates():
    keys = {"c": "gamma(mean=1, spread=1/2)", "external": 0, "internal": 0}
    none, two, three = (cv.make_network_cell(RING, red_zealots=n, **keys) for n in (0, 2, 3))
    assert none == cv.make_network_cell(RING, **keys) and none.drawn == ("rates",)
    assert set(zealots_of(two)[0]) < set(zealots_of(three)[0]) and three.external.sum() == 3
    assert (three.c == none.c).sum() == 9 and three.drawn == ("rates", "start")
    ones = {zealots_of(cv.make_network_cell(RING, blue_zealots=1, seed=s))[1][0] for s in range(6)}
    assert len(ones) > 1 and cv.make_network_cell(RING, red_zealots=1).drawn == ("start",)


def test_zealots_override_what_is_given_for_them():
    table = pd.DataFrame({"c": [1, 2, 3, 4], "external": [0, 1, 0, 1], "internal": [0, 0, 1, 1]})
    keys = {"agent_table": table, "red_zealots": 1, "blue_zealots": 1}
    agents = cv.make_network_cell("ring(agents=4)", **keys, placement="first").to_frame()
    assert agents[list(table)].astype(int).T.to_numpy().tolist() == [
        [0, 2, 3, 0],
        [1, 1, 0, 0],
        [1, 0, 1, 0],
    ]
    assert cv.make_network_cell("complete(agents=4)", **keys).drawn == ("start",)


@pytest.mark.parametrize(("red", "share", "count"), [(11, 0.75, 12), (11, 0.5, 11), (12, 0, 12)])
def test_nearly_everybody_may_be_a_zealot(red, share, count):
    cell = cv.make_network_cell(RING, red_zealots=red, external=share, internal=share)
    assert cell.external.sum() == cell.internal.sum() == count


def test_more_zealots_than_agents_are_refused(capsys):
    assert main(["theory", "--agents=4", "--red-zealots=2", "--blue-zealots=3"])
    assert "--blue-zealots: 2 red and 3 blue zealots are more than the 4" in capsys.readouterr().err
    with pytest.raises(cv.InputError, match=r"^red_zealots: "):
        cv.make_network_cell(RING, red_zealots=0.5)


def test_a_study_varies_them_and_has_both_columns():
    opinions = {"external": [1, 0, 0, 0], "internal": [1, 0, 0, 0]}
    keys = {"network": "star(agents=4)", "placement": "leaves", "runs": 2} | opinions
    table = cv.sweep(**keys, red_zealots={"from": 0, "to": 2, "steps": 3}, x="red_zealots")
    assert table.red_zealots.tolist() == [0, 1, 2] and table.blue_zealots.tolist() == [0] * 3
    assert table.m.tolist() == pytest.approx([0.5, 1, 1])
    assert "red_zealots" not in cv.sweep(network="star(agents=4)", runs=2)
