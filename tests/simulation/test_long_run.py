"""Draws from the long run, against a master equation and against exact values."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import betabinom, binom

import concealed_voter as cv
from place_equations import generator_of

pytestmark = pytest.mark.xdist_group("simulators")

G = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)])


def with_zealots(graph, size, red, blue, **options):
    agents = pd.DataFrame({"c": 1.0, "external": False}, range(size))
    agents.loc[[*red, *blue], "c"], agents.loc[red, "external"] = 0, True
    agents["internal"] = agents.external
    return cv.make_network_cell(graph, agent_table=agents, stubborn=True, **options)


def random_population(seed):
    """A cell of 8 places, with many rates at 0, and the rate at which each place copies each."""
    chance, model = np.random.default_rng(seed), "bvm" if seed % 4 == 0 else "cvm"
    n = 8 if model == "bvm" else 4
    c, e, i, f = chance.choice([0, 0, 0.3, 1, 2.5], (4, n))
    ties = chance.choice([0, 0, 1, 3], (2, n, n)) * (1 - np.eye(n))
    ties[:, 0, 1] = 1
    graphs = [nx.DiGraph(each) for each in ties]
    for layer in range(2):
        if chance.random() < 0.25:
            graphs[layer], ties[layer] = f"complete(agents={n})", 1
    start = chance.permutation(8) < 4
    cell = cv.make_network_cell(
        graphs[0],
        **{
            "model": model,
            "c": c,
            "e": e,
            "i": i,
            "f": f if model == "cvm" else 0,
            "friends": graphs[1],
        },
        **{"external": start[:n], "internal": start[-n:], "stubborn": True},
        directed=None if all(isinstance(each, str) for each in graphs) else "out",
    )
    public, private = ties / np.maximum(ties.sum(axis=2, keepdims=True), 1e-300)
    rates = np.block([[c[:, None] * public, np.diag(e)], [np.diag(i), f[:, None] * private]])
    return cell, rates[:8, :8], start


def long_run_chances(rates, start):
    """Of each colouring: a row of a very high power of the chain's step."""
    step = np.eye(2 ** len(rates)) + generator_of(rates).toarray() / (2 * rates.sum())
    for _ in range(24):
        step = step @ step
    return step[start @ 2 ** np.arange(len(start))]


def smallest_tail(counts, chances):
    runs, chances = counts.sum(), np.clip(chances, 0, 1)
    return np.minimum(binom.cdf(counts, runs, chances), binom.sf(counts - 1, runs, chances)).min()


@pytest.mark.parametrize("seed", range(24))
def test_every_colouring_comes_as_often_as_the_master_equation_says(seed):
    cell, rates, start = random_population(seed)
    runs = 20_000
    table = cv.trajectory(cell, times="long-run", runs=runs, per_agent=True)
    layers = ["external"] if cell.model == "bvm" else ["external", "internal"]
    places = np.hstack([table[layer].to_numpy(bool).reshape(runs, -1) for layer in layers])
    counts = np.bincount(places @ 2 ** np.arange(8), minlength=256)
    # Over both tails of 24 × 256 colourings, a false alarm has a chance below 1 in 1000.
    assert smallest_tail(counts, long_run_chances(rates, start)) > 1e-3 / (2 * 24 * 256)


def test_the_random_populations_are_of_every_kind():
    cells = [random_population(seed)[0] for seed in range(24)]
    assert sum("mixed" in cell.closed_colours and cell.closed_sets > 1 for cell in cells) >= 3
    assert sum(cell.closed_sets == 1 for cell in cells) >= 3
    assert sum(bool(cell.friends) and not cell.is_consensus_certain for cell in cells) >= 3


def test_a_circle_that_the_public_never_hears_agrees_by_its_own_influence():
    cell = cv.make_network_cell(
        "ring(agents=4)",
        e=0,
        i=0,
        f=1,
        friends="star()",
        external=[0] * 4,
        internal=[1, 0, 0, 0],
        stubborn=True,
    )
    red = cv.trajectory(cell, times="long-run", runs=4000).internal
    assert set(red) == {0, 1} and abs(red.mean() - 1 / 2) < 4 * math.sqrt(1 / 4 / 4000)


PARTISANS = {"i": 0, "external": [0] * 5, "internal": [1, 1, 0, 0, 0], "stubborn": True}
CLUB = "karate_club()", 34, [0], [33]


@pytest.mark.parametrize(
    ("build", "mean", "sd", "hypocrites"),
    [
        (lambda: with_zealots(G, 5, [0], [3]), 0.58, 0.1788280693, 0.1915652524),
        (lambda: cv.make_network_cell(G, **PARTISANS), 0.4103896104, 0.3666660965, 0.3741922078),
        (lambda: with_zealots(*CLUB), 0.4897059615, 0.1081210095, 0.1745267227),
        (lambda: with_zealots(*CLUB, model="bvm"), 0.4897059615, 0.1234688005, None),
        (
            lambda: with_zealots("complete(agents=20)", 20, [0, 1], [2]),
            2 / 3,
            0.1857579061,
            0.2606825619,
        ),
    ],
)
def test_exact_values(build, mean, sd, hypocrites):
    runs = 40_000
    table = cv.trajectory(build(), times="long-run", runs=runs)
    expected = [(table.external, mean), ((table.external - mean) ** 2, sd**2), (table.m, mean)]
    for values, exact in [*expected, (table.hypocrites, hypocrites)]:
        if exact is None:
            assert values.isna().all()
        else:
            assert abs(values.mean() - exact) <= 4 * values.sem() + 1e-9


def test_the_free_agents_of_the_basic_model_are_beta_binomial():
    cell = with_zealots("complete(agents=15)", 15, [0, 1, 2], [3, 4], model="bvm")
    red = cv.trajectory(cell, times="long-run", runs=30_000).external * 15
    counts = np.bincount(red.round().astype(int) - 3, minlength=11)
    assert smallest_tail(counts, betabinom.pmf(range(11), 10, 3, 2)) > 1e-3 / 22


@pytest.mark.parametrize("model", ["bvm", "tlvm", "cvm"])
def test_the_complete_graph_ends_in_a_consensus(model):
    cell = cv.make_cell(model=model, agents=10**9, external=0.9, internal=0.1)
    table = cv.trajectory(cell, times="long-run", runs=4000)
    assert set(table.external) == {0, 1} and table.m.equals(table.external)
    assert (table.time == np.inf).all() and table.attrs["times"] == "long-run"
    assert abs(table.external.mean() - cell.m) < 4 * math.sqrt(cell.m * (1 - cell.m) / 4000)


@pytest.mark.parametrize("times", ["long-run", "unanimous", [3, 0.5, 40], None], ids=str)
@pytest.mark.parametrize("kind", ["complete", "network"])
def test_neither_threads_nor_more_runs_change_a_run(kind, times):
    cell = cv.make_cell(agents=12)
    if kind == "network":
        cell = cv.make_network_cell(G, **PARTISANS if times == "long-run" else {})
    one, many = (
        cv.trajectory(cell, times=times, runs=70),
        cv.trajectory(cell, times=times, runs=90, threads=3),
    )
    assert one.equals(many[many.run < 70]) and one.external.nunique() > 1


@pytest.mark.parametrize(("c", "i"), [(0, 1), (0, 0), (1e-25, 0)])
def test_a_cell_in_which_nobody_need_copy_is_cheap(c, i):
    keys = {"network": "ring(agents=12)", "red_zealots": 1, "blue_zealots": 1, "i": i}
    table = cv.sweep(**keys, c=[c, 1], times="long-run", runs=10)
    assert table.external_mean.between(0, 1).tolist() == [True, True]
