"""Values may come from any library that NumPy can read, and cells may go to any that pickles."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.support.number import items_of

RING = "ring(agents=3)"


class Foreign:
    """A stand-in for the arrays of polars and xarray, which only NumPy can read."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values)


class Labelled(Foreign):
    """A stand-in for an array of xarray that has coordinates."""

    ndim, indexes = 1, ("agent",)

    def to_series(self):
        return pd.Series(self.values, index=[2, 0, 1])


def unique(values):
    return pd.Series(values).convert_dtypes().unique()


@pytest.mark.parametrize("held", [Foreign, unique, pd.Categorical])
@pytest.mark.xdist_group("simulators")
def test_any_array_is_a_list_of_values(held):
    rates, few = np.float32([0.1, 0.2, 0.3]), {"runs": 2, "exact": False}
    assert cv.make_network_cell(RING, c=held(rates)) == cv.make_network_cell(
        RING, c=[0.1, 0.2, 0.3]
    )
    table = cv.sweep(agents=held([4]), model=held(["cvm"]), e=held(rates), **few)
    assert table.e.tolist() == [0.1, 0.2, 0.3] and set(table.agents) == {4}


def test_an_array_without_axes_is_its_value():
    assert cv.make_cell(e=Foreign(np.float32(0.1))) == cv.make_cell(e=0.1)
    assert cv.make_network_cell(RING, c=Foreign(2)) == cv.make_network_cell(RING, c=2)


def test_an_array_with_labels_goes_by_them():
    assert cv.make_network_cell(RING, c=Labelled([3, 1, 2])).to_frame().c.tolist() == [1, 2, 3]


def test_what_is_missing_or_has_two_axes_is_refused():
    masked = np.ma.array([1, 2, 3], mask=[0, 1, 0])
    assert items_of(masked)[1] is np.ma.masked
    for values in (masked, pd.array([1, None, 3]), Foreign([1, np.nan, 3])):
        with pytest.raises(cv.InputError, match=r"^c: agent '1': .* not a finite number"):
            cv.make_network_cell(RING, c=values)
    with pytest.raises(cv.InputError, match=r"^e: .* not a table of shape \(1, 2\)"):
        cv.sweep(e=Foreign([[1, 2]]))


def test_a_cells_pickle_and_so_its_checksum_do_not_change_with_use():
    parts = nx.DiGraph([(0, 1), (1, 2), (2, 0), (1, 0), (5, 6), (7, 8)])
    directed = cv.make_network_cell(parts, directed="out", largest_component=True)
    assert directed.graph.__getstate__()["dropped"] == ["5", "6", "7", "8"]
    for cell in (cv.make_cell(), cv.make_network_cell(RING, f=1), directed):
        fresh = pickle.dumps(cell)
        assert cell.name and cell.m and cell.c is not None and cv.theory(cell).mean
        assert pickle.dumps(cell) == fresh
