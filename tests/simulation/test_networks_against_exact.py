"""Both methods against exact answers. A check fails beyond 4 standard errors."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from concealed_voter import theory
from concealed_voter.library.cells import make_network_cell
from concealed_voter.library.runs import simulate_network
from concealed_voter.model.agent_table import AgentTable
from concealed_voter.model.cell import make_cell
from concealed_voter.model.parameters import METHODS
from concealed_voter.simulation.agents.ancestry import run_meetings
from concealed_voter.simulation.samples import mean_and_error
from known_values import KNOWN
from place_equations import master_equation, pair_equation

both_methods = pytest.mark.parametrize("method", METHODS)


def check(cell, method, runs, p_red, mean, sd=None):
    result = simulate_network(cell, method=method, runs=runs, seed=1, threads=1)
    assert result.method == method
    assert cell.m == pytest.approx(p_red, abs=1e-9)
    assert abs(result.p_red - p_red) <= 4 * result.p_red_se + 1e-9
    assert abs(result.mean - mean) <= 4 * result.mean_se
    if sd is not None:
        assert abs(result.sd - sd) <= 4 * result.sd_se


def opinion_rates(adjacency, table, model):
    """rates[p, q]: how fast place p takes the opinion of place q. Written from the definition."""
    copying = table.c[:, None] * adjacency / adjacency.sum(axis=1, keepdims=True)
    if model == "bvm":
        return copying
    return np.block([[copying, np.diag(table.e)], [np.diag(table.i), np.zeros_like(copying)]])


def random_case(number):
    """Every mix of model and kind of graph, with unequal rates, self-loops and one e = 0."""
    model, kind = list(itertools.product(["bvm", "cvm"], ["plain", "weighted", "complete"]))[
        number % 6
    ]
    chance = np.random.RandomState(number)
    size = chance.randint(3, 5) if model == "cvm" else chance.randint(4, 8)
    edges = chance.rand(size, size) < 0.4
    edges[np.arange(1, size), [chance.randint(node) for node in range(1, size)]] = True
    lower = np.tril(edges * (chance.lognormal(size=edges.shape) if kind == "weighted" else 1.0))
    adjacency = np.ones((size, size)) if kind == "complete" else lower + np.tril(lower, -1).T
    c, e, i = chance.lognormal(size=(3, size))
    e[-1] = 0
    external, internal = chance.rand(2, size) < 0.5
    external[:2] = True, False
    labels = tuple(map(str, range(size)))
    table = AgentTable(labels=labels, c=c, e=e, i=i, external=external, internal=internal)
    graph = f"complete(agents={size})" if kind == "complete" else nx.from_numpy_array(adjacency)
    cell = make_network_cell(graph, model=model, agent_table=table)
    start = np.concatenate([external, internal]) if model == "cvm" else external
    return cell, opinion_rates(adjacency, table, model), start


@pytest.mark.slow
@both_methods
@pytest.mark.parametrize("number", range(12))
def test_random_tiny_graphs_match_the_master_equation(number, method):
    cell, rates, start = random_case(number)
    check(cell, method, 40_000, *master_equation(rates, start))


@both_methods
def test_a_weighted_directed_graph_with_unequal_rates(method):
    chance = np.random.RandomState(1)
    adjacency = np.array([[1, 2, 0, 0], [0, 0, 3, 1], [5, 0, 0, 1], [1, 0, 0, 0]])
    columns = dict(zip("cei", chance.lognormal(size=(3, 4)), strict=True))
    columns |= {"external": np.array([1, 0, 0, 1]), "internal": np.array([0, 0, 1, 1])}
    cell = make_network_cell(nx.DiGraph(adjacency), directed="out", **columns)
    rates = opinion_rates(adjacency, AgentTable(labels=tuple("0123"), **columns), "cvm")
    check(cell, method, 40_000, *master_equation(rates, cell.start))
    mean, se = mean_and_error(run_meetings(cell, seed=1, first=0, stop=40_000))
    assert abs(mean - pair_equation(rates)) <= 4 * se


@both_methods
def test_six_agents_from_files(method, tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\nA,B\nA,C\nA,D\nB,C\nD,E\nE,F\n")
    (tmp_path / "agents.csv").write_text(
        "agent,c,e,i,external,internal\n"
        "A,1,0.25,0.0625,red,blue\nB,2,0.5,0.5,blue,red\nC,0.5,1,0.25,blue,blue\n"
        "D,1,0.1,1,blue,blue\nE,3,0.25,0.2,red,red\nF,1,2,0.4,blue,red\n"
    )
    cell = make_network_cell(tmp_path / "edges.csv", agent_table=tmp_path / "agents.csv")
    check(cell, method, 100_000, 0.2248394004, 28.56925776, 26.83176469)


@both_methods
def test_a_block_on_a_ring(method):
    size, block, c = 24, 7, 2
    table = AgentTable(labels=tuple(map(str, range(size))), external=np.arange(size) < block)
    cell = make_network_cell(f"ring(agents={size})", model="bvm", c=c, agent_table=table)
    check(cell, method, 20_000, block / size, block * (size - block) / (2 * c))


def test_the_karate_clubs_instructor_wins_by_his_factions_degrees():
    clubs = dict(nx.karate_club_graph().nodes(data="club"))
    is_his = np.array([club == "Mr. Hi" for club in clubs.values()])
    table = AgentTable(labels=tuple(map(str, clubs)), external=is_his)
    cell = make_network_cell("karate_club()", model="bvm", agent_table=table)
    forward = simulate_network(cell, method="forward", runs=40_000, threads=1)
    assert abs(forward.p_red - 81 / 156) <= 4 * forward.p_red_se
    assert simulate_network(cell, method="ancestry", runs=2).p_red == 81 / 156


def complete_cases():
    for known in KNOWN:
        size, model = known.cell.agents, known.cell.model
        if model != "tlvm":
            if size <= 100:
                yield pytest.param(known, "forward", 10_000, id=f"forward-{known.cell.identity}")
            runs = min(10_000, 500_000 // size)
            yield pytest.param(known, "ancestry", runs, id=f"ancestry-{known.cell.identity}")


@pytest.mark.slow
@pytest.mark.parametrize(("known", "method", "runs"), list(complete_cases()))
def test_the_complete_graph_matches_the_exact_values(known, method, runs):
    plain, size = known.cell, known.cell.agents
    cell = make_network_cell(
        f"complete(agents={size})",
        model=plain.model,
        c=plain.c,
        e=plain.e,
        i=plain.i,
        external=f"{plain.n_external}/{size}",
        internal=f"{plain.n_internal}/{size}",
        both=f"{plain.n_both}/{size}",
    )
    check(cell, method, runs, known.p_red, known.mean, known.sd)


@both_methods
def test_a_stored_complete_graph_with_self_loops_is_the_papers_population(method):
    cell = make_network_cell(nx.from_numpy_array(np.ones((20, 20))))
    check(cell, method, 10_000, 0.5, 199.99556422, 145.08635061)


def test_ancestrys_standard_errors_match_the_scatter_between_seeds():
    cell, repeats = random_case(4)[0], 200
    results = [
        simulate_network(cell, method="ancestry", runs=1000, seed=seed, threads=1)
        for seed in range(repeats)
    ]
    for name in ("mean", "sd"):
        scatter = np.std([getattr(result, name) for result in results], ddof=1)
        claimed = math.sqrt(np.mean([getattr(result, f"{name}_se") ** 2 for result in results]))
        assert scatter / claimed == pytest.approx(1, abs=4 / math.sqrt(2 * repeats))


@pytest.mark.parametrize("number", range(6))
def test_the_estimated_meeting_time_matches_the_pair_equation(number):
    cell, rates, _ = random_case(number)
    mean, se = mean_and_error(run_meetings(cell, seed=1, first=0, stop=40_000))
    assert abs(mean - pair_equation(rates)) <= 4 * se


@pytest.mark.parametrize(("model", "e"), [("bvm", 0), ("cvm", 0), ("cvm", 0.3), ("cvm", 7)])
def test_the_complete_graphs_meeting_time_is_exact(model, e):
    cell = make_network_cell("complete(agents=5)", model=model, c=2, e=e, i=0.4)
    exact = pair_equation(opinion_rates(np.ones((5, 5)), cell, model))
    assert (theory(cell).t_meet, theory(cell).t_meet_se) == (pytest.approx(exact, rel=1e-10), 0)
    sampled, error = mean_and_error(run_meetings(cell, seed=1, first=0, stop=20_000))
    assert abs(sampled - exact) <= 4 * error


def test_on_a_large_complete_graph_the_prediction_is_the_papers_formula():
    start = {"external": 0.9, "internal": 0.1}
    cell = make_network_cell("complete(agents=100000)", **start)
    predicted, papers = (
        theory(cell),
        theory(make_cell(agents=10**5, **start)),
    )
    assert predicted.p_red == pytest.approx(papers.p_red, rel=1e-12)
    # The two differ at order 1/N.
    assert (predicted.mean, predicted.sd) == pytest.approx((papers.mean, papers.sd), rel=1e-4)
