"""Cells and results never change."""

import copy
import dataclasses
import pickle
import warnings

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv

RING = "ring(agents=12)"
COPIES = [
    lambda value: value,
    copy.copy,
    copy.deepcopy,
    *(lambda value, p=protocol: pickle.loads(pickle.dumps(value, p)) for protocol in (2, 5)),
]


def arrays_in(value):
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple | list):
        for item in value:
            yield from arrays_in(item)
    elif dataclasses.is_dataclass(value):
        yield from arrays_in(list(vars(value).values()))


@pytest.fixture
def cell():
    return cv.make_network_cell(RING, c=range(1, 13))


@pytest.mark.parametrize("duplicate", COPIES)
def test_no_array_of_a_cell_or_a_result_can_be_written_to(duplicate):
    arrows = nx.DiGraph([(0, 1, {"weight": 2}), (1, 2), (2, 0), (1, 0)])
    cells = [
        cv.make_network_cell("ring(agents=6)"),
        cv.make_network_cell(arrows, directed="out"),
        cv.make_network_cell("star(agents=4)", f=1, friends="circles(size=2)"),
    ]
    for each in cells:
        each.to_frame()  # fills the caches
    runs = cv.Runs(np.ones(2), np.ones(2, bool), np.ones(2, int))
    ancestries = cv.Ancestries(np.ones(2), np.ones(2), np.ones(2, int))
    for value in (*cells, runs, ancestries):
        arrays = list(arrays_in(duplicate(value)))
        assert len(arrays) >= 3 and not any(array.flags.writeable for array in arrays)
    with pytest.raises(ValueError, match="read-only"):
        duplicate(cells[0]).external[:5] = True
    assert [duplicate(each) for each in cells] == cells


def test_the_users_own_arrays_stay_theirs():
    rates, times = np.arange(1.0, 7), np.ones(2)
    locked_view = times.view()
    locked_view.flags.writeable = False
    cell = cv.make_network_cell("ring(agents=6)", c=rates)
    edited = dataclasses.replace(cell, c=rates)
    runs = cv.Runs(locked_view, times > 0, times)
    rates[0] = times[0] = 9
    assert cell.c[0] == edited.c[0] == runs.time[0] == runs.events[0] == 1


def test_frames_can_be_edited(cell):
    result = cv.simulate(cell, runs=2)
    runs, agents = result.to_frame(), cell.to_frame()
    runs.loc[0, "time"] = agents.loc[0, "c"] = -1
    assert result.sample.time[0] > 0 and cell.c[0] == 1
    assert not result.sample.time.flags.writeable


@pytest.mark.parametrize(
    "call",
    [
        lambda **seed: cv.make_network_cell(RING, **seed),
        lambda **seed: cv.theory(cv.make_cell(), **seed).mean,
        lambda **seed: cv.simulate(cv.make_network_cell(RING), runs=2, **seed),
        lambda **seed: cv.simulate_network(cv.make_network_cell(RING), runs=2, **seed),
        lambda **seed: cv.trajectory(cv.make_network_cell(RING), times=[9], **seed).m.item(),
        lambda **seed: cv.sweep(network="complete(agents=4)", runs=2, **seed)["mean"].item(),
        lambda **seed: len(cv.draw(cv.make_network_cell(RING), times=[0], **seed).axes),
    ],
)
def test_no_seed_is_seed_1_and_says_so(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert call(seed=None) == call(seed=1) == call()
    assert [each.filename for each in caught if "seed=None" in str(each.message)] == [__file__]


def test_a_pickle_of_release_3_still_says_why_its_graph_is_disconnected():
    graph = cv.make_network_cell("circles(agents=4, size=2)", stubborn=True).graph
    state, old = graph.__getstate__(), object.__new__(type(graph))
    old.__setstate__({"gap": state.pop("why_disconnected")} | state)
    assert "2 components" in old.why_disconnected
