"""The seeded runs that release 4 added. These values may be added to, but never changed."""

import json
from pathlib import Path

import pytest

import concealed_voter as cv
from released.seeded import CELLS, RUNS, SEED, bits
from released.seeded_3 import ENDING, ENDLESS, opinions

pytestmark = pytest.mark.xdist_group("simulators")

ZEALOTS = {"red_zealots": 2, "blue_zealots": 1}
NETWORKS = {
    "complete, zealots": ("complete(agents=12)", ZEALOTS),
    "karate club, zealots": ("karate_club()", ZEALOTS | {"c": "lognormal(mean=1, spread=1)"}),
    "friends, zealots": ("ring(agents=12)", ZEALOTS | {"f": 1, "friends": "circles(size=3)"}),
    "mixed circles": ("ring(agents=12)", ENDLESS["partisans"][1] | ENDING["friends, circles"][1]),
    "followers": ENDING["followers"],
}


def long_run(name):
    if name in CELLS:
        return opinions(
            cv.trajectory(cv.make_cell(**CELLS[name]), times="long-run", runs=RUNS, seed=SEED)
        )
    graph, options = NETWORKS[name]
    cell = cv.make_network_cell(graph, seed=3, **options)
    table = cv.trajectory(cell, times="long-run", runs=RUNS, seed=SEED, per_agent=True)
    return [cell.name, opinions(table)]


def study(name):
    keys = {"network": "ring(agents=12)", "placement": "first", "realisations": 2} | ZEALOTS
    table = cv.sweep(**CELLS.get(name, keys), times=[0.5, 4], runs=RUNS, seed=SEED)
    return bits(table.filter(regex="^(external|hypocrites|m)_(mean|sd)"))


CASES = [(long_run, name) for name in ("cvm", *NETWORKS)] + [(study, "cvm"), (study, "ring")]


@pytest.mark.parametrize(("compute", "case"), CASES)
def test_seeded_runs(compute, case):
    pinned = json.loads(Path(__file__).with_name("release_4.json").read_text())
    assert compute(case) == pinned[f"{compute.__name__}: {case}"]
