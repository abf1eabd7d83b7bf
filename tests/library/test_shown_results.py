"""Results show themselves in a few lines, as the shell does."""

import copy
import json
import pickle
from dataclasses import asdict, replace

import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.support.results import with_error
from pipeline_runs import ROOT


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.60512, 0.01546, "0.605 +/- 0.015"),
        (0.5, 0.0996, "0.50 +/- 0.10"),
        (0, 0.002231, "0.0000 +/- 0.0022"),
        (191.26, 4.97, "191.3 +/- 5.0"),
        (84321.9, 1910.3, "84300 +/- 1900"),
        (3.14159e30, 2.72e28, "(314.2 +/- 2.7)e28"),
        (3.14159e-30, 2.72e-31, "(31.4 +/- 2.7)e-31"),
        (1 / 3, 0, "0.333333"),
        (7.123, None, "7.1, in a single run"),
    ],
)
def test_a_value_has_the_digits_that_its_error_supports(value, error, text):
    assert with_error(value, error) == text


@pytest.mark.parametrize("method", ["forward", "ancestry"])
def test_a_result_says_that_it_holds_for_a_single_draw(method):
    cell = cv.make_network_cell("star(agents=12)")
    with pytest.warns(UserWarning, match="far off"):
        predicted = cv.theory(cell)
    simulated = cv.simulate(cell, method=method, runs=200)
    heading, notes = repr(cell).split("\n", 1)
    assert "a single random draw of the start" in notes
    for result in (predicted, simulated):
        assert repr(result).startswith(heading) and repr(result).endswith(notes)
    assert f"caution: {predicted.caution}" in repr(predicted)
    assert f"mean time   {with_error(simulated.mean, simulated.mean_se)}\n" in repr(simulated)
    assert ("P(red) is exact" in repr(simulated)) == (method == "ancestry")


def test_the_shell_shows_the_same(capsys):
    cell = cv.make_cell(agents=100)
    main(["theory", "--agents", "100"])
    assert capsys.readouterr().out == f"{cv.theory(cell)}\n"
    main(["simulate", "--agents", "100", "--runs", "50"])
    assert capsys.readouterr().out == f"{cv.simulate(cell, runs=50)}"[:-1] + "; seed 1)\n"


@pytest.mark.parametrize(("red", "has_caution"), [(0, False), (0.01, True), (0.5, False)])
def test_a_rare_winner_gets_a_caution(red, has_caution):
    result = cv.simulate(cv.make_cell(model="bvm", agents=100, external=red), runs=100)
    assert ("caution" in repr(result)) == has_caution
    assert (result.p_red_se > 0) == (red > 0)


def test_a_prediction_keeps_its_cell_out_of_its_fields_but_in_its_copies():
    for cell in (cv.make_cell(), cv.make_network_cell("complete(agents=400)")):
        result = cv.theory(cell)
        assert json.loads(json.dumps(asdict(result))) == vars(result)
        for again in (replace(result), copy.copy(result), pickle.loads(pickle.dumps(result))):
            assert (again, repr(again)) == (result, repr(result))
        changed = replace(result, mean=1.5)
        assert (changed.mean, changed.allowance, changed.caution) == (1.5, result.allowance, None)


@pytest.mark.parametrize("release", [3, 4])
def test_stored_results_show_themselves(release):
    pytest.importorskip("numpy._core", reason="NumPy 1.26.0 cannot open the pickles of NumPy 2")
    stored = pickle.loads((ROOT / f"tests/stored/release-{release}-objects.pickle").read_bytes())
    for name in ("theory", "prediction", "estimate", "network estimate"):
        assert "  mean time   " in repr(replace(stored[name]))
