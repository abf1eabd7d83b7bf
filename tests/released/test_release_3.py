"""What release 3 added. These programs and values may be added to, but never changed."""

import inspect
import json
import pickle
from pathlib import Path

import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from pipeline_runs import QUICK, ROOT, snakemake
from released.seeded_3 import COMPUTATIONS, network_cell

pytestmark = pytest.mark.xdist_group("simulators")

PINNED = json.loads(Path(__file__).with_name("release_3.json").read_text())
TARGETS = """
    trace_unanimity draw_figS7_false_consensus draw_figN5_friends results/README.md
    results/tables/unanimity.csv results/figures/figS7_false_consensus.png
    results/networks/figures/figN5_friends.png results/networks/raw/paper.n5.npz
    results/networks/tables/studies/paper.n5.csv
"""


@pytest.mark.parametrize(
    ("compute", "case"), [(f, case) for f, cases in COMPUTATIONS.items() for case in cases]
)
def test_seeded_runs(compute, case):
    assert compute(case) == PINNED[compute.__name__][case]


def test_every_argument_flag_and_column_is_still_there(capsys):
    for name, arguments in PINNED["arguments"].items():
        parameters = inspect.signature(getattr(cv, name)).parameters.values()
        assert {str(p.replace(annotation=p.empty)) for p in parameters} >= set(arguments)
    for command, flags in PINNED["flags"].items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert set(capsys.readouterr().out.replace(",", " ").split()) >= set(flags)
    for key, value in {"agents": 6, "network": "ring(agents=6)"}.items():
        assert set(cv.sweep(**{key: value}, runs=2)) >= set(PINNED["columns"][key])


def test_pickled_cells_and_results_load_whole():
    stored = pickle.loads((ROOT / "tests/stored/release-3-objects.pickle").read_bytes())
    cell, network = cv.make_cell(agents=12), network_cell("friends, named")
    assert (stored["cell"], stored["network cell"]) == (cell, network)
    assert stored["estimate"] == cv.simulate(stored["cell"], runs=5)
    fresh = cv.simulate(stored["network cell"], runs=5, method="ancestry")
    assert stored["network estimate"] == fresh
    assert stored["network cell"].to_frame().equals(network.to_frame())
    for name, answer in (("theory", cv.theory(cell)), ("prediction", cv.theory(network))):
        assert stored[name].mean == pytest.approx(answer.mean)

    objects = [*stored.values(), stored["estimate"].sample, fresh.sample]
    by_class = {type(each).__name__: each for each in objects}
    for name, attributes in PINNED["attributes"].items():
        assert isinstance(by_class[name], getattr(cv, name))
        assert [each for each in attributes if not hasattr(by_class[name], each)] == []


def test_every_target_can_still_be_asked_for(tmp_path):
    planned = snakemake(tmp_path, *TARGETS.split(), "--dry-run", "--configfile", QUICK).stdout
    assert [target for target in TARGETS.split() if target not in planned] == []


def test_a_program_that_draws(tmp_path):
    cell = cv.make_network_cell("ring(agents=12)", f=1, friends="circles(size=3)", placement="hubs")
    assert len(cv.draw(network_cell=cell, times=[0, 5], seed=2).axes) == 2
    assert cv.draw(cell, times="unanimous").axes
    table = cv.sweep(agents=[6, 8], runs=5, y="median")
    figure = cv.plot(table, width="86 mm", style={"font.size": 7})
    assert cv.plot(table, ax=figure.axes[0]) is figure
