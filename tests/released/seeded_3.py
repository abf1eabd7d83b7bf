"""The seeded computations that release 3 added, by its public interface alone."""

import networkx as nx

import concealed_voter as cv
from released.seeded import CELLS, RUNS, SEED, bits
from released.seeded_2 import command

NAMES = list("lkjihgfedcba")
# A ring of six leaders, from which a chain of six followers copies.
FOLLOWERS = nx.DiGraph([*((v, (v + 1) % 6) for v in range(6)), *((v, v - 1) for v in range(6, 12))])
ONE_ZEALOT = {"c": [0] + [1] * 11, "placement": "first", "external": "1/12", "internal": "1/12"}
ENDING = {
    "friends, all": ("complete(agents=12)", {"f": 0.5}),
    "friends, circles": ("ring(agents=12)", {"f": 1, "friends": "circles(size=3)"}),
    "friends, drawn": (
        "star(agents=12)",
        {"f": "gamma(mean=1, spread=1/2)", "friends": "erdos_renyi(degree=2)"},
    ),
    "friends, named": (nx.cycle_graph(NAMES), {"f": 2, "friends": nx.star_graph(NAMES[:5])}),
    "followers": (FOLLOWERS, {"directed": "out"}),
    "followers, bvm": (FOLLOWERS, {"directed": "out", "model": "bvm"}),
    "one zealot": ("complete(agents=12)", ONE_ZEALOT),
    "first": ("torus(agents=16)", {"placement": "first", "internal": 0.25}),
    "hubs": ("karate_club()", {"placement": "hubs", "external": 0.2, "internal": 0.1}),
    "leaves": ("barabasi_albert(agents=14, links=2)", {"placement": "leaves", "both": 0.25}),
    "random bridges": ("two_cliques(agents=12, links=3, random=true)", {"model": "bvm"}),
}
ENDLESS = {
    "opposed zealots": (
        "ring(agents=12)",
        {"c": [0] + [1] * 10 + [0], "placement": "first", "stubborn": True},
    ),
    "partisans": ("star(agents=12)", {"i": 0, "stubborn": True}),
}
COMMANDS = [
    "simulate --agents 12 -f 1/2 --friends circles(size=4)",
    "simulate --network star(agents=12) --placement leaves --method ancestry",
]


def network_cell(name):
    graph, options = (ENDING | ENDLESS)[name]
    return cv.make_network_cell(graph, seed=3, **options)


def runs(name):
    cell = network_cell(name)
    results = (cv.simulate(cell, method=m, runs=RUNS, seed=SEED) for m in ("forward", "ancestry"))
    return [cell.name, *(bits(*vars(result.sample).values()) for result in results)]


def opinions(frame):
    """Times pass through the platform's logarithm, so only the opinions are exact."""
    return bits(frame[["external", "internal"]].astype(float).fillna(-1))


def trajectories(name):
    cell, looks = network_cell(name), {"times": [0.5, 4, 300], "runs": 3, "seed": SEED}
    frames = (cv.trajectory(cell, **looks, per_agent=each) for each in (False, True))
    return [cell.name, *map(opinions, frames)]


def unanimous(name):
    cell = cv.make_cell(**CELLS[name]) if name in CELLS else network_cell(name)
    return opinions(cv.trajectory(cell, times="unanimous", runs=RUNS, seed=SEED))


def sweep(network):
    keys = {"placement": ["random", "hubs"], "f": [0, 1], "realisations": 2}
    table = cv.sweep(network=network, **keys, runs=10, seed=SEED)
    return [table.cell.tolist(), bits(table[["events", "mean", "median", "pooled_q95"]])]


COMPUTATIONS = {
    runs: list(ENDING),
    trajectories: ["friends, named", "followers, bvm", "one zealot", *ENDLESS],
    unanimous: ["bvm", "tlvm", "cvm", "friends, circles", "followers", "hubs"],
    command: COMMANDS,
    sweep: ["two_cliques(agents=8, links=[1, 3])"],
}
