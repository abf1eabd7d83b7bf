"""One small seeded computation for every kernel and path, each reduced to a digest of its bits."""

import hashlib

import networkx as nx
import numpy as np

import concealed_voter as cv

CELLS = {
    "bvm": {"model": "bvm", "agents": 60, "external": 0.3},
    "tlvm": {"model": "tlvm", "agents": 60, "external": 0.8, "internal": 0.1},
    "cvm": {"agents": 60, "external": 0.8, "internal": 0.3, "both": 0.2},
    "cvm, the paper's size": {"agents": 1000, "e": 1, "i": 0.5, "external": 0.1, "internal": 0},
    "cvm, rounded rates": {"agents": 300, "e": 0.123456789, "i": 0.987654321},
    "cvm, e = 0": {"agents": 20, "e": 0},
    "cvm, unanimous": {"agents": 20, "external": 1, "internal": 1},
    "bvm, 64 bits": {"model": "bvm", "agents": 70_000, "external": "2/70000"},
    "tlvm, 64 bits": {"model": "tlvm", "agents": 20, "e": 1.2345e-7},
    "cvm, 64 bits": {"agents": 20, "e": 1.2345e-7},
    "cvm, fast exchange": {"agents": 20, "e": 1e4, "i": 1e4},
    "tlvm, slow exchange": {"model": "tlvm", "agents": 10, "e": 1e-4, "i": 1e-3},
}
WEIGHTED = nx.Graph()
WEIGHTED.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2.5), ("c", "a", 1), ("c", "d", 0.2)])
NETWORKS = {
    "complete": ("complete(agents=20)", {}),
    "complete, gamma": ("complete(agents=20)", {"i": "gamma(mean=1/8, spread=1/2)"}),
    "ring, bvm": ("ring(agents=12)", {"model": "bvm", "external": 0.25}),
    "torus, uniform": ("torus(agents=16)", {"e": "uniform(mean=1, spread=1/2)"}),
    "karate club, lognormal": ("karate_club()", {"c": "lognormal(mean=1, spread=1)"}),
    "erdos_renyi": ("erdos_renyi(agents=20, degree=3)", {}),
    "random_regular": ("random_regular(agents=20, degree=3)", {"both": 0.5}),
    "barabasi_albert": ("barabasi_albert(agents=20, links=2)", {"e": 0}),
    "watts_strogatz": ("watts_strogatz(agents=20, degree=4, rewiring=0.2)", {}),
    "weighted": (WEIGHTED, {}),
}
SEED, RUNS = 2**64 + 5, 40


def bits(*arrays):
    """Byte order and the width of a C long must not show."""
    checksum = hashlib.sha256()
    for array in arrays:
        checksum.update(np.asarray(array).astype("<f8").tobytes())
    return checksum.hexdigest()[:16]


def on_the_complete_graph(name, threads=1):
    cell = cv.make_cell(**CELLS[name])
    sample = cv.simulate(cell, runs=RUNS, seed=SEED, threads=threads).sample
    return [cell.name, bits(*vars(sample).values())]


def on_a_network(name, method, threads=1):
    graph, options = NETWORKS[name]
    cell = cv.make_network_cell(graph, seed=3, **options)
    sample = cv.simulate_network(cell, method=method, runs=RUNS, seed=SEED, threads=threads).sample
    return [cell.name, bits(*vars(sample).values())]
