"""A cell's arrays warn of their order where they are handed out, and can be passed back."""

import copy
import dataclasses
import pickle
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv

pytestmark = pytest.mark.filterwarnings("error:.*a cell's arrays are sorted")

RING = "ring(agents=12)"
ORDER = "^{}: .* position 2 is agent 10, whereas in a plain array it is agent 2; use cell.to_frame"


@pytest.fixture
def cell():
    return cv.make_network_cell(RING, c=range(1, 13))


@pytest.fixture
def rates(cell):
    with pytest.warns(UserWarning, match=ORDER.format("cell.c")):
        return cell.c


def test_an_array_warns_once_at_the_users_line(cell):
    with pytest.warns(UserWarning, match=ORDER.format("cell.c")) as caught:
        assert [cell.c[position] for position in range(4)] == [1, 2, 11, 12]
    assert [each.filename for each in caught] == [__file__]


def test_it_warns_also_if_a_library_asks_for_it_as_dask_does(cell):
    shipped = pickle.loads(pickle.dumps(cell))
    with (
        pytest.warns(UserWarning, match=ORDER.format("cell.external")),
        ThreadPoolExecutor() as pool,
    ):
        pool.submit(attrgetter("external"), shipped).result()


def test_it_is_quiet_if_both_orders_give_the_same_values(cell):
    assert cell.e.tolist() == [1 / 4] * 12
    assert cv.make_network_cell(RING, c=[5] + [1] * 11).c.tolist() == [5] + [1] * 11
    assert cv.make_network_cell("ring(agents=9)", c=range(1, 10)).c.tolist() == list(range(1, 10))
    assert cv.make_network_cell(nx.path_graph("abc"), c=[1, 2, 3]).c.tolist() == [1, 2, 3]


def test_an_edited_copy_of_equal_values_warns_when_it_comes_back(cell):
    assigned, written = cell.e.copy(), cell.e.copy()
    assigned[2] = 5
    np.multiply(written, np.arange(12), out=written)
    for rates in (assigned, written):
        with pytest.warns(UserWarning, match=ORDER.format("e")) as caught:
            cv.make_network_cell(RING, e=rates)
        assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    "change",
    [
        lambda rates: rates,
        lambda rates: rates.copy(),
        lambda rates: np.copy(rates),
        lambda rates: np.clip(rates, 0, 99),
        lambda rates: np.round(rates),
        lambda rates: np.where(rates > 0, rates, 0),
        lambda rates: (rates + rates) / 2,
        lambda rates: pickle.loads(pickle.dumps(rates)),
    ],
)
def test_an_array_that_is_passed_back_keeps_each_value_with_its_agent(cell, rates, change):
    assert cv.make_network_cell(RING, c=change(rates)) == cell


def test_what_is_no_longer_by_label_goes_by_number(cell, rates):
    for plain in (np.sort(rates), 4 * cell.e * np.arange(1, 13)):
        assert cv.make_network_cell(RING, c=plain) == cell
    assert np.concatenate([rates, rates]).sum() == 2 * rates.sum()


def test_copies_and_replacements_are_quiet(cell):
    assert copy.deepcopy(cell) == cell == dataclasses.replace(cell, notes=())
    assert dataclasses.replace(cell, c=np.ones(12)) == cv.make_network_cell(RING)
    with pytest.raises(TypeError, match="no field 'd'"):
        dataclasses.replace(cell, d=np.ones(12))


@pytest.mark.xdist_group("simulators")
def test_the_package_itself_asks_for_no_array():
    keys = dict.fromkeys("cei", "gamma(mean=1, spread=1/4)")
    cell = cv.make_network_cell(RING, **keys)
    for use in (repr, cv.theory, cv.draw, lambda cell: repr(cv.simulate(cell, runs=2))):
        use(cell)
    assert not vars(cell).keys() & set(cell.arrays._fields)  # an array stays once handed out
    assert len(cv.sweep(network=RING, **keys, runs=2)) == 1
