"""Friends, followers and stubborn agents against a master equation, within 4 standard errors."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.linalg import expm_multiply

import concealed_voter as cv
from concealed_voter.model import influence, stationary
from concealed_voter.simulation.agents.ancestry import run_meetings
from concealed_voter.simulation.samples import mean_and_error
from concealed_voter.study.cell_files import keep_cell, load_cell
from concealed_voter.theory.formulas import tau_cvm, tau_friends
from concealed_voter.theory.pair_equations import solved_meeting_time
from place_equations import generator_of, master_equation, pair_equation

pytestmark = pytest.mark.xdist_group("simulators")

G = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)])
ARCS = nx.DiGraph([(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (4, 3)])
FRIENDS = [(0, 3), (1, 3), (2, 4)]


def start(external, internal):
    return {
        "external": [v in external for v in range(5)],
        "internal": [v in internal for v in range(5)],
    }


def assert_simulated(cell, method, p_red, mean, sd, runs=20_000):
    result = cv.simulate(cell, method=method, runs=runs)
    for name, exact in (("p_red", p_red), ("mean", mean), ("sd", sd)):
        assert abs(getattr(result, name) - exact) <= 4 * getattr(result, f"{name}_se") + 1e-9, name


@pytest.mark.parametrize(
    ("graph", "keys", "expected"),
    [  # m, mean, σ and t_meet, computed apart from this code
        (
            G,
            start([0, 1], [0, 3]) | {"f": 0.5, "friends": nx.Graph(FRIENDS)},
            (0.4237767423, 19.98708454, 20.29105041, 13.66150075),
        ),
        (
            G,
            start([0, 1], [0, 3]) | {"f": 0.5, "friends": nx.Graph(FRIENDS[:2])},
            (0.4242162653, 27.75638609, 28.07702540, 18.88310514),
        ),
        (
            ARCS,
            start([0, 3, 4], [0, 4]) | {"directed": "out"},
            (1 / 3, 42.44484131, 32.05459080, 18.62811408),
        ),
        (G, start([0], [0]) | {"c": [0, 1, 1, 1, 1]}, (1, 59.38880275, 35.28725922)),
        (G, start([0], [0]) | {"c": [0, 1, 1, 0, 1], "stubborn": True}, (0.58,)),
        (G, start([2], [0, 1]) | {"i": 0, "stubborn": True}, (0.4103896104,)),
    ],
)
def test_known_values(graph, keys, expected):
    cell = cv.make_network_cell(graph, **keys)
    assert cell.m == pytest.approx(expected[0], abs=1e-10)
    for method in ("forward", "ancestry") if expected[1:] else ():
        assert_simulated(cell, method, *expected[:3])
    if expected[3:]:
        assert cv.theory(cell).t_meet == pytest.approx(expected[3], abs=1e-8)


def random_population(number):
    """The cell, and the rate at which each place copies each other, built without our code."""
    chance, size = np.random.RandomState(number), 4
    model = "bvm" if number % 4 == 0 else "cvm"
    zeros = chance.rand(4, size) < chance.choice([0, 0.3, 0.6])
    c, e, i, f = chance.lognormal(size=(4, size)) * ~zeros * np.c_[[1, 1, 1, number % 4 > 1]]
    graphs, blocks = [], []
    for rates in (c, f):
        is_complete = chance.rand() < 0.25
        edges = (chance.rand(size, size) < 0.3) * chance.choice([1, 1, 2.5], (size, size))
        edges[1, 0] = 1
        edges = np.ones((size, size)) if is_complete else edges
        graphs.append(f"complete(agents={size})" if is_complete else nx.DiGraph(edges))
        blocks.append(edges * np.c_[rates / np.maximum(edges.sum(axis=1), 1e-9)])
    red = chance.rand(2, size) < chance.choice([0.5, 0.8])
    keys = {"c": c, "e": e, "i": i, "external": red[0], "internal": red[1], "stubborn": True}
    keys |= {"f": f, "friends": graphs[1]} if f.any() else {}
    is_read = not all(isinstance(graph, str) for graph in graphs[: 1 + f.any()])
    cell = cv.make_network_cell(graphs[0], model=model, directed="out" if is_read else None, **keys)
    if model == "bvm":
        return cell, blocks[0]
    return cell, np.block([[blocks[0], np.diag(e)], [np.diag(i), blocks[1]]])


POPULATIONS = range(40)


def test_the_random_populations_are_of_every_kind():
    cells = [random_population(number)[0] for number in POPULATIONS]
    kinds = {
        (min(cell.closed_sets, 2), cell.is_consensus_certain, bool(cell.friends)) for cell in cells
    }
    assert len(kinds) == 6


@pytest.mark.slow
@pytest.mark.parametrize("number", POPULATIONS)
def test_a_random_population(number, tmp_path):
    built, rates = random_population(number)
    keep_cell(tmp_path, built.name, lambda: built)
    cell = load_cell(tmp_path, built.name)  # as a job has it
    lineage = expm((rates - np.diag(rates.sum(axis=1))) * 1e5)[: cell.agents].mean(axis=0)
    assert cell == built and cell.place_weights / cell.place_weights.sum() == pytest.approx(
        lineage, abs=1e-8
    )

    if cell.is_consensus_certain and not cell.starts_in_consensus:
        for method in ("forward", "ancestry")[: 1 + (cell.closed_sets == 1)]:
            assert_simulated(cell, method, *master_equation(rates, cell.start))
    if cell.closed_sets == 1:
        t_meet = pair_equation(rates)
        mean, se = mean_and_error(run_meetings(cell, seed=1, first=0, stop=20_000))
        assert (
            cv.theory(cell).t_meet == pytest.approx(t_meet, abs=1e-9)
            and abs(mean - t_meet) <= 4 * se + 1e-9
        )

    states = np.arange(2 ** len(rates))
    here = (states == cell.start @ 2 ** np.arange(len(rates))).astype(float)
    later = expm_multiply(sparse.csr_matrix(generator_of(rates)).T * 1.5, here)
    shares = sum(states >> agent & 1 for agent in range(cell.agents)) / cell.agents
    error = math.sqrt(max(later @ shares**2 - (later @ shares) ** 2, 0) / 400)
    path = cv.trajectory(cell, times=[1.5], runs=400)
    assert abs(path.external.mean() - later @ shares) <= 4 * error + 1e-9


@pytest.mark.parametrize("number", POPULATIONS[:12])
def test_the_solver_for_large_populations_gives_the_same_influence(number, monkeypatch):
    cell, _ = random_population(number)
    monkeypatch.setattr(stationary, "MOST_ELIMINATED", 0)
    monkeypatch.setattr(influence, "_LARGE_SET", number % 3)
    _, weights = influence.closed_sets_and_influence(*cell.arrows(), len(cell.start), cell.agents)
    assert weights == pytest.approx(cell.place_weights / cell.place_weights.sum(), rel=1e-13)


@pytest.mark.parametrize("rates", [{}, {"e": 0}, {"i": 0}, {"c": 0}, {"c": 3, "e": 2, "f": 7}])
def test_among_all_the_four_equations_are_those_of_every_pair(rates):
    cell = cv.make_network_cell("complete(agents=12)", **{"f": 0.05} | rates)
    assert cv.theory(cell).t_meet == pytest.approx(solved_meeting_time(cell), rel=1e-12)
    assert rates or cv.theory(cell).t_meet == pytest.approx(55.83066860, abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("f", "tau"), [(0.1, 6.996), (1, 1.383), (1.4308, 1)])
def test_the_closed_form_is_the_limit_of_the_exact_meeting_time(f, tau):
    cell = cv.make_network_cell(
        "complete(agents=1e6)", f=f, friends="complete()", external=0, internal=0
    )
    result = cv.theory(cell)
    assert len(cell.friends.neighbours) == result.t_meet_se == 0
    assert 2 * result.t_meet / 1e6 == pytest.approx(tau_friends(1, 1 / 4, 1 / 16, f), rel=1e-4)
    assert tau_friends(1, 1 / 4, 1 / 16, f) == pytest.approx(tau, abs=5e-4)
    assert tau_friends(2, 3, 0.4, 0) == pytest.approx(tau_cvm(2, 3, 0.4))
