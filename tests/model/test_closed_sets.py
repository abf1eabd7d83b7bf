"""Consensus is certain only if there is one closed set, or if all of them have one same colour."""

from itertools import product

import networkx as nx
import pytest

import concealed_voter as cv

TWO_COUPLES = nx.Graph([(0, 1), (2, 3)])


def couples(opinions):
    return cv.make_network_cell(TWO_COUPLES, model="bvm", external=list(opinions), stubborn=True)


@pytest.mark.parametrize("opinions", list(product((0, 1), repeat=4)), ids=str)
def test_couples_that_never_meet_are_certain_to_agree_only_if_they_do_already(opinions):
    # A mixed couple may end in either colour, whatever the other one does.
    assert couples(opinions).is_consensus_certain == (len(set(opinions)) == 1)


def test_runs_are_refused_if_every_closed_set_is_mixed():
    cell = couples([1, 0, 0, 1])
    assert cell.closed_colours == {"mixed": 2}
    with pytest.raises(cv.InputError, match=r"^consensus may never come.*\(2 mixed\).* m = 0.5 "):
        cell.check_that_it_ends()


def test_zealots_allow_groups_that_never_meet_as_stubborn_does():
    cell = cv.make_network_cell(TWO_COUPLES, model="bvm", red_zealots=1, external=0)
    assert cell.closed_colours == {"red": 1, "blue": 1}


def test_the_largest_component_is_no_way_out_if_it_is_a_single_node():
    with pytest.raises(cv.InputError, match="not strongly connected") as refusal:
        cv.make_network_cell(nx.DiGraph([(0, 1), (0, 2)]), directed="out")
    assert "--largest-component" not in str(refusal.value)
