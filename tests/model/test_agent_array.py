"""A cell's arrays warn of their order where it matters, and only there."""

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv

pytestmark = pytest.mark.filterwarnings("error")

BY_TEXT = [1, 2, 11, 12, *range(3, 11)]  # the rates of the agents 0, 1, 10, 11, 2, …


@pytest.fixture
def cell():
    return cv.make_network_cell("ring(agents=12)", c=range(1, 13))


def test_the_same_numbers_for_other_agents_raise_no_doubt(cell):
    others = cv.make_network_cell(nx.cycle_graph(range(1, 13)), c=cell.c.tolist())
    assert others.to_frame().c.tolist() == BY_TEXT


@pytest.mark.parametrize(
    "change",
    [
        lambda rates: rates.copy(),
        lambda rates: np.copy(rates),
        lambda rates: np.clip(rates, 0, 99),
        lambda rates: np.round(rates),
        lambda rates: np.where(rates > 0, rates, 0),
        lambda rates: (rates + rates) / 2,
    ],
)
def test_arithmetic_keeps_each_value_with_its_agent(cell, change):
    assert cv.make_network_cell("ring(agents=12)", c=change(cell.c)) == cell


@pytest.mark.parametrize(
    "find",
    [np.argmin, np.argsort, np.argwhere, np.nonzero, np.where, lambda rates: rates.argsort()],
)
def test_positions_are_doubtful_unless_both_orders_agree(cell, find):
    with pytest.warns(UserWarning, match="gives positions, not agents"):
        find(cell.c)
    find(cell.e)


def test_what_is_not_paired_with_the_agents_raises_no_doubt(cell):
    assert (cell.c * np.array([2])).tolist() == [2 * rate for rate in BY_TEXT]
    assert (cell.c * np.ones((12, 1))).shape == (12, 12)
    assert np.isin(cell.c, [1, 2]).sum() == 2
    assert np.isin(cell.c, range(20)).all()
    assert cell.c[cell.c > 2][3] == 4  # a part is no longer a value for each agent


def test_a_list_is_as_doubtful_as_a_plain_array(cell):
    with pytest.warns(UserWarning, match="combined with a plain one"):
        cell.c * list(range(12))


def test_a_loop_of_assignments_warns_once(cell):
    rates = cell.c.copy()
    with pytest.warns(UserWarning, match="may not change the agents") as caught:
        for position in range(12):
            rates[position] = position
    assert len(caught) == 1 and rates.tolist() == list(range(12))
