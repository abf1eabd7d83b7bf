"""Trajectories against exact means, and what must not change a seeded run."""

import signal
import subprocess
import sys
import tracemalloc
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

import concealed_voter as cv
from concealed_voter.model.transitions import TRANSITIONS
from concealed_voter.simulation.paths import lanes
from concealed_voter.simulation.reference import direct_method, run_generator
from concealed_voter.theory import formulas

pytestmark = pytest.mark.xdist_group("simulators")

# Some 150 z-scores are tested here, so a sound simulator passes for 999 seeds in 1000.
LIMIT = 4.5
COLUMNS = ["run", "time", "external", "internal", "both", "hypocrites", "m"]
START = {"e": 0.5, "i": 0.25, "external": 0.75, "internal": 0.25}
EDGES = [(0, 1, 1), (1, 2, 4), (2, 0, 1), (2, 3, 0.5), (3, 0, 2)]
KINDS = ["bvm", "tlvm", "cvm", "bvm weighted", "cvm weighted", "cvm complete", "cvm directed"]


def cell_of(kind):
    model, _, network = kind.partition(" ")
    if not network:
        return cv.make_cell(model=model, agents=8, **START)
    graph, options = nx.DiGraph() if network == "directed" else nx.Graph(), {}
    graph.add_weighted_edges_from(EDGES)
    if network == "directed":
        options["directed"] = "out"
    graph = "complete(agents=4)" if network == "complete" else graph
    rates = {"c": "lognormal(mean=1, spread=1)"}
    return cv.make_network_cell(graph, model=model, **START, **rates, **options)


def largest_z(frame, expected):
    """`expected` has a row for each time, and some of the frame's columns."""
    by_time = frame.groupby("time")[list(expected)]
    return np.abs(
        (by_time.mean().to_numpy() - expected.to_numpy()) / by_time.sem().to_numpy()
    ).max()


def exact_means(states, moves, start, values, times):
    """From the master equation. `moves(state)` gives pairs of a new state and its rate."""
    generator = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for target, rate in moves(state):
            if rate > 0:
                generator[row, states.index(target)] += rate
                generator[row, row] -= rate
    table = pd.DataFrame(map(values, states))
    return pd.DataFrame([expm(generator * t)[states.index(start)] @ table for t in times])


@pytest.mark.parametrize("model", ["tlvm", "cvm"])
def test_the_mean_layers_follow_appendix_b(model):
    cell, times = cv.make_cell(model=model, agents=200, **START), [0.3, 1, 3, 10]
    expected = {
        name: [formulas.TRANSIENTS[name](cell, time) for time in times]
        for name in ("external", "internal", "m")
    }
    assert largest_z(cv.trajectory(cell, times=times, runs=1000), pd.DataFrame(expected)) < LIMIT


@pytest.mark.slow
def test_hypocrites_follow_the_master_equation_and_a_wrong_rate_would_show():
    cell, times = cell_of("cvm"), [0.3, 1, 3, 10, 40]
    states = [
        (rr + rb, rr + br, rr) for rr, rb, br in product(range(9), repeat=3) if rr + rb + br <= 8
    ]

    def values(state):
        red, inner, both = np.array(state) / 8
        return {
            "external": red,
            "internal": inner,
            "both": both,
            "hypocrites": red + inner - 2 * both,
        }

    def expected(*rates):
        def moves(state):
            options = TRANSITIONS["cvm"](state, 8, *rates)
            return [(tuple(np.add(state, change)), rate) for change, rate in options]

        return exact_means(states, moves, cell.start, values, times)

    frame = cv.trajectory(cell, times=times, runs=10_000)
    assert (
        largest_z(frame, expected(1, 0.5, 0.25)) < LIMIT < largest_z(frame, expected(1, 0.55, 0.25))
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS[3:])
def test_means_on_a_network_follow_the_master_equation_of_its_agents(kind):
    cell, times = cell_of(kind), [0.3, 1, 3, 10]
    weights = np.zeros((4, 4)) + ("complete" in kind)
    for one, other, weight in [] if "complete" in kind else EDGES:
        weights[one, other] = weight
        weights[other, one] = 0 if "directed" in kind else weight
    arrows = [(v, w, cell.c[v] * weights[v, w] / weights[v].sum()) for v, w in np.ndindex(4, 4)]
    if cell.model == "cvm":
        arrows += [(v, v + 4, cell.e[v]) for v in range(4)] + [
            (v + 4, v, cell.i[v]) for v in range(4)
        ]

    def moves(s):
        return [((*s[:taker], s[giver], *s[taker + 1 :]), rate) for taker, giver, rate in arrows]

    def values(state):
        outer, inner = np.array(state[:4]), np.array(state[4:])
        if cell.model == "bvm":
            return {"external": outer.mean()}
        layers = {"external": outer, "internal": inner, "both": outer & inner}
        return {
            name: each.mean() for name, each in (layers | {"hypocrites": outer ^ inner}).items()
        }

    states = list(product((0, 1), repeat=len(cell.start)))
    expected = exact_means(states, moves, tuple(cell.start.astype(int)), values, times)
    assert largest_z(cv.trajectory(cell, times=times, runs=3000), expected.assign(m=cell.m)) < LIMIT


class Blocks:
    """A generator's numbers in the kernel's order, handed out one at a time."""

    def __init__(self, generator):
        self.generator, self.waits, self.draws = generator, [], []

    def standard_exponential(self):
        if not self.waits:
            self.waits = list(self.generator.standard_exponential(256))
            self.draws = list(self.generator.random(256))
        return self.waits.pop(0)

    def random(self):
        return self.draws.pop(0)


@pytest.mark.parametrize("model", TRANSITIONS)
def test_given_the_same_numbers_the_plain_reference_takes_the_same_path(model):
    cell = cv.make_cell(model=model, agents=40, **START)
    state, numbers = list(cell.start), Blocks(run_generator(cell, 5, 1))
    run = direct_method(TRANSITIONS[model], state, (40, *cell.rates), numbers)
    times, states = zip(*((time, tuple(state)) for time in run), strict=True)
    frame = cv.trajectory(cell, times=times, runs=2, seed=5).query("run == 1")
    assert np.array_equal(frame[COLUMNS[2 : 2 + len(state)]], np.array(states) / 40)
    assert cv.trajectory(cell, runs=2, seed=5).time.iloc[-1] == times[-1]


@pytest.mark.parametrize("kind", KINDS)
def test_default_points_span_each_run(kind):
    cell = cell_of(kind)
    frame = cv.trajectory(cell, runs=70)
    assert list(frame) == COLUMNS and frame.dtypes.tolist() == [np.int64] + [np.float64] * 6
    lacking = {"bvm": COLUMNS[3:6], "tlvm": COLUMNS[4:6], "cvm": []}[cell.model]
    assert frame[lacking].isna().all(axis=None) and frame.drop(columns=lacking).notna().all(
        axis=None
    )
    first, before_last, last = (frame.groupby("run").nth(n) for n in (0, -2, -1))
    assert (first.time == 0).all() and (first.external == 0.75).all()
    assert first.m.to_numpy() == pytest.approx(float(cell.m), rel=1e-14)
    assert set(last.m) == {0, 1} and not before_last.m.isin([0, 1]).any()


@pytest.mark.parametrize("kind", KINDS)
def test_neither_the_times_nor_the_number_of_runs_changes_a_run(kind):
    cell = cell_of(kind)
    whole = cv.trajectory(cell, runs=70, seed=3).query("run == 65").iloc[[400, 7, 7, 500]]
    times = [*whole.time, 1e9]
    part = cv.trajectory(cell, times=times, runs=66, seed=3).query("run == 65")
    assert np.array_equal(part.iloc[:4], whole, equal_nan=True)
    assert part.m.iloc[-1] == whole.m.iloc[-1]
    assert not cv.trajectory(cell, seed=4).equals(cv.trajectory(cell, seed=3))


def test_a_network_run_goes_on_across_blocks_of_draws():
    cell = cv.make_network_cell("complete(agents=2000)", **START)
    plain, times = cv.make_cell(agents=2000, **START), [1, 3, 6]  # up to five blocks
    expected = pd.DataFrame({"internal": [formulas.internal_transient(plain, t) for t in times]})
    assert largest_z(cv.trajectory(cell, times=times, runs=200), expected) < LIMIT


@pytest.mark.parametrize(
    "make", [cv.make_cell, lambda **k: cv.make_network_cell("ring(agents=5)", **k)]
)
def test_a_unanimous_start_stays(make):
    cell = make(external=1, internal=1)
    assert cv.trajectory(cell, times=[0, 5]).m.tolist() == [1, 1]
    assert set(cv.trajectory(cell).time) == {0}


def test_memory_does_not_grow_with_the_events():
    cv.trajectory(cell_of("cvm"))
    tracemalloc.start()
    cv.trajectory(cv.make_cell(agents=100_000), times=[0, 10])  # half a million events
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000


@pytest.mark.parametrize("kind", ["cvm", "cvm complete"])
def test_ctrl_c_stops_an_endless_run(kind):
    cv.trajectory(cell_of(kind))
    cell = (
        cv.make_cell(agents=10**6)
        if kind == "cvm"
        else cv.make_network_cell("complete(agents=1e5)")
    )
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            cv.trajectory(cell)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"times": bad}, "times: expected") for bad in ([], [[1, 2]], [1, [2]], True)),
        ({"times": {1: 2}}, "times: a range has no key"),
        ({"times": "0,10"}, "times: '0,10' is ambiguous"),
        ({"times": np.ma.array([1, 2], mask=[0, 1])}, "times: each must"),
        *(({"times": [1, bad]}, "times: each must") for bad in (-1, np.nan, np.inf, None)),
        ({"runs": 0}, "runs: must be"),
        ({"seed": -1}, "seed: must be"),
        ({"runs": 10**7}, "MAX_RUNS"),
        ({"cell": cv.make_cell(agents=10**12)}, "MAX_EVENTS"),
        ({"cell": "cvm"}, "cell: expected a cell"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(cv.InputError, match=message):
        cv.trajectory(**{"cell": cv.make_cell(agents=8)} | arguments)


def test_a_vast_population_may_be_followed_briefly():
    assert len(cv.trajectory(cv.make_cell(agents=10**12), times=1e-9)) == 1


@pytest.mark.slow
def test_a_thread_may_outlive_the_main_one():
    program = """
import threading
import concealed_voter as cv

def late():
    threading.main_thread().join()
    print(len(cv.trajectory(cv.make_cell(agents=4), times=1, runs=3, threads=2)))

threading.Thread(target=late).start()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "3\n", done.stderr


@pytest.mark.parametrize(
    "times",
    [
        np.array([0.1, 0.5], np.float32),
        pd.Series([0.1, 0.5], dtype="Float32"),
        np.ma.array([0.1, 0.5]),
        ["10%", "1/2"],
        {"from": 0.1, "to": "1/2", "steps": 2},
    ],
)
def test_a_study_reads_the_same_times(times):
    assert cv.trajectory(cv.make_cell(agents=4), times=times).time.tolist() == [0.1, 0.5]
    assert cv.sweep(agents=4, times=times, runs=2).time.tolist() == [0.1, 0.5]


@pytest.mark.parametrize("model", TRANSITIONS)
@pytest.mark.parametrize(
    ("agents", "times"),
    [(3, None), (47, None), (47, "unanimous"), (1000, [0, 9, 9.001]), (10**12 - 1, [1e-8])],
)
def test_lanes_give_the_runs_that_go_one_by_one(model, agents, times, monkeypatch):
    cell = cv.make_cell(model=model, agents=agents, c=0.7, e="1/3", i=0.1, external=0.4)
    in_lanes = cv.trajectory(cell, times=times, runs=45)
    monkeypatch.setattr(lanes, "FEWEST_RUNS", 46)
    assert cv.trajectory(cell, times=times, runs=45).equals(in_lanes)
