"""A seed gives the same runs in every release. `seeded.json` is release 1's: never renew it."""

import json
from pathlib import Path

import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.simulation.agents.ancestry import run_meetings
from concealed_voter.simulation.paths.follow import snapshots
from concealed_voter.simulation.reference import trajectory
from released import seeded
from released.seeded import CELLS, NETWORKS, RUNS, SEED, bits

pytestmark = pytest.mark.xdist_group("simulators")

PINNED = json.loads(Path(__file__).with_name("seeded.json").read_text())


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", PINNED["complete"])
def test_runs_on_the_complete_graph(name, threads):
    assert seeded.on_the_complete_graph(name, threads) == PINNED["complete"][name]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("method", ["forward", "ancestry"])
@pytest.mark.parametrize("name", PINNED["forward"])
def test_runs_on_a_network(name, method, threads):
    assert seeded.on_a_network(name, method, threads) == PINNED[method][name]


@pytest.mark.parametrize("name", PINNED["meeting"])
def test_meetings(name):
    graph, options = NETWORKS[name]
    cell = cv.make_network_cell(graph, seed=3, **options)
    assert bits(run_meetings(cell, seed=SEED, first=0, stop=RUNS)) == PINNED["meeting"][name]


@pytest.mark.parametrize("name", PINNED["trajectory"])
def test_states_along_runs(name):
    cell, times = cv.make_cell(**CELLS[name]), np.array([0.5, 4, 300])
    assert bits(*trajectory(cell, seed=SEED, every=10).values()) == PINNED["trajectory"][name]
    assert bits(snapshots(cell, seed=SEED, runs=RUNS, times=times)) == PINNED["snapshots"][name]


@pytest.mark.parametrize("name", PINNED["exact"])
def test_exact_moments(name):
    moments = cv.exact(cv.make_cell(**CELLS[name])).moments
    assert moments == pytest.approx(PINNED["exact"][name], rel=1e-12)
