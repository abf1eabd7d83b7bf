"""Cells and results never change, and the order of a cell's arrays misleads nobody in silence."""

import copy
import dataclasses
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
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


@pytest.fixture
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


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


def assign(values, key, value):
    values[key] = value


@pytest.mark.parametrize(
    "use",
    [
        lambda cell: cell.c * np.ones(12),
        lambda cell: np.where(np.arange(12) < 3, 5, cell.c),
        lambda cell: cell.c[3],
        lambda cell: cell.c[:4],
        lambda cell: cell.c.argmax(),
        lambda cell: np.flatnonzero(cell.c > 10),
        lambda cell: assign(cell.c.copy(), 3, 0),
        lambda cell: assign(cell.e.copy(), slice(5), 0),
        lambda cell: np.multiply(rates := cell.e.copy(), np.arange(12), out=rates),
        lambda cell: cv.make_network_cell(RING, c=np.array(cell.c)),
        lambda cell: cv.make_network_cell(RING, c=pd.Series(cell.c)),
        lambda cell: cv.make_network_cell(RING, e=cell.c.tolist()),
        lambda cell: cv.make_network_cell(RING, model="bvm", external=list(cell.external)),
    ],
)
def test_a_use_that_may_mean_either_order_warns_at_the_users_line(cell, use):
    with pytest.warns(UserWarning, match=r"position 2 is agent 10.* agent 2; .*to_frame") as caught:
        use(cell)
    assert {each.filename for each in caught} == {__file__}


def test_a_use_that_can_mean_one_order_only_is_quiet(cell, no_warnings):
    assert cv.make_network_cell(RING, c=np.arange(1, 13)) == cell
    assert cv.make_network_cell(RING, c=cell.c * 1 + cell.f) == cell
    assert cv.make_network_cell(RING, c=cell.e * 4 * np.arange(1, 13)) == cell
    assert (sum(cell.c), cell.c[1], cell.e[3], cell.c[cell.c > 11].item()) == (78, 2, 0.25, 12)
    rates = cell.c.copy()
    rates[rates > 6] = 6
    rates[0] = 7
    assert cv.make_network_cell(RING, c=rates).to_frame().c.tolist() == [7, 2, 3, 4, 5] + [6] * 7
    assert cv.make_network_cell("ring(agents=10)", c=range(1, 11)).c[3] == 4
    one_red = [cv.make_network_cell(RING, model="bvm", external=row) for row in np.eye(12)]
    assert len(set(one_red)) == 12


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
    old = copy.copy(graph)
    vars(old)["gap"] = vars(old).pop("why_disconnected")
    assert "2 components" in pickle.loads(pickle.dumps(old)).why_disconnected
