"""What release 4 added. These programs and values may be added to, but never changed."""

import inspect
import json
import pickle
from pathlib import Path

import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from pipeline_runs import QUICK, ROOT, snakemake
from released.seeded import CELLS, RUNS, SEED, bits
from released.seeded_3 import ENDING, ENDLESS, opinions

pytestmark = pytest.mark.xdist_group("simulators")

PINNED = json.loads(Path(__file__).with_name("release_4.json").read_text())
TARGETS = """
    draw_figN6_zealots results/figures.tex results/tables/datapackage.json
    results/networks/figures.tex results/networks/tables/datapackage.json
    results/networks/figures/figN6_zealots.png results/networks/tables/studies/paper.n6.csv
"""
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
    assert compute(case) == PINNED[f"{compute.__name__}: {case}"]


def test_every_argument_flag_and_column_is_still_there(capsys):
    for name, arguments in PINNED["arguments"].items():
        parameters = inspect.signature(getattr(cv, name)).parameters.values()
        assert {str(p.replace(annotation=p.empty)) for p in parameters} >= set(arguments)
    for command, flags in PINNED["flags"].items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert set(capsys.readouterr().out.replace(",", " ").split()) >= set(flags)
    ring = {"network": "ring(agents=6)", "red_zealots": 1, "placement": "first", "realisations": 2}
    for name, keys in {"agents": {"agents": 6}, "network": ring}.items():
        assert set(cv.sweep(**keys, runs=2)) >= set(PINNED["columns"][name])
        assert set(cv.sweep(**keys, runs=2, times=[1])) >= set(PINNED["columns"][f"{name}, times"])


def test_pickled_cells_and_results_load_whole():
    stored = pickle.loads((ROOT / "tests/stored/release-4-objects.pickle").read_bytes())
    cell, ring = cv.make_cell(agents=12), cv.make_network_cell("ring(agents=12)")
    assert stored["cell"] == cell and stored["estimate"] == cv.simulate(cell, runs=5)
    assert stored["network estimate"] == cv.simulate(ring, runs=5)
    assert stored["exact"].mean == pytest.approx(cv.exact(cell).mean)
    assert stored["theory"].allowance == cv.theory(cell).allowance
    assert stored["prediction"].mean == pytest.approx(cv.theory(ring).mean)
    rates = stored["network cell"].to_frame().c
    assert sorted(stored["array"]) == sorted(rates) and (rates == 0).sum() == 3

    by_class = {type(each).__name__: each for each in stored.values()}
    for name, attributes in PINNED["attributes"].items():
        assert isinstance(by_class[name], getattr(cv, name))
        assert [each for each in attributes if not hasattr(by_class[name], each)] == []


def test_every_target_can_still_be_asked_for(tmp_path):
    planned = snakemake(tmp_path, *TARGETS.split(), "--dry-run", "--configfile", QUICK).stdout
    assert [target for target in TARGETS.split() if target not in planned] == []
