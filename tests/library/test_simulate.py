"""`simulate` on both kinds of cell, and its runs as a table."""

import json

import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main

pytestmark = pytest.mark.xdist_group("simulators")

CELL = cv.make_cell(agents=10, e=0.5, i=0.25, external=0.7, internal=0.4, both=0.1)
RING = cv.make_network_cell("ring(agents=6)")


@pytest.mark.parametrize("method", ["forward", "ancestry"])
def test_on_a_network_it_is_simulate_network(method):
    options = {"method": method, "runs": 20, "seed": 2}
    result = cv.simulate(RING, **options)
    assert result == cv.simulate_network(RING, **options)
    frame = result.to_frame()
    assert list(frame) == ["run", *vars(result.sample)] and frame.run.tolist() == list(range(20))
    assert frame.iloc[:, 1].mean() == pytest.approx(result.mean)
    assert frame.events.sum() == result.events


@pytest.mark.parametrize("cell", [CELL, cv.make_cell(model="bvm", agents=9, c=2, external=1 / 3)])
def test_ancestry_on_the_complete_graph_agrees_with_the_exact_solver(cell):
    result, exact = cv.simulate(cell, method="ancestry", runs=20_000), cv.exact(cell)
    assert (result.method, result.p_red) == ("ancestry", float(cell.m))
    assert abs(result.mean - exact.mean) < 4.5 * result.mean_se
    assert abs(result.sd - exact.sd) < 4.5 * result.sd_se


def test_ancestry_gives_the_commands_runs(capsys):
    cell = "--agents 10 -e 0.5 -i 0.25 --external 0.7 --internal 0.4 --both 0.1"
    assert main(f"simulate {cell} --method ancestry --seed 4 --json".split()) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["mean"] == cv.simulate(CELL, method="ancestry", seed=4).mean


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cv.simulate("x"), "cell: expected a cell .* not a str"),
        (lambda: cv.simulate(CELL, method="back"), "method: unknown"),
        (lambda: cv.simulate(CELL, progress="yes"), "progress: expected a function"),
        (lambda: cv.simulate(cv.make_cell(model="tlvm"), method="ancestry"), "method: ancestry"),
        (lambda: cv.simulate_network(CELL), "make_network_cell"),
        (lambda: cv.exact(RING), "on a network use `simulate`"),
        (lambda: cv.exact([CELL]), "not a list"),
        (lambda: cv.exact(CELL, progress=1), "progress: expected a function"),
        (lambda: cv.make_cell(e=[1, 2]), "e: "),
        (lambda: cv.make_cell(agents=50.3), "agents: must be a whole number"),
        (lambda: cv.make_cell(agents=50.000001), "agents: must be a whole number"),
        (lambda: cv.make_cell(agents=10**14 + 0.25), "agents: must be a whole number"),
    ],
)
def test_wrong_arguments(call, message):
    with pytest.raises(cv.InputError, match=message):
        call()


def test_a_floats_rounding_error_is_no_part_of_an_agent():
    sizes = [50.00000000000002, np.nextafter(50, 0), *np.geomspace(2, 2**20, 20)]
    expected = [50, 50, *(2**n for n in range(1, 21))]
    assert [cv.make_cell(agents=size).agents for size in sizes] == expected
