"""The verdicts can tell right from wrong."""

from dataclasses import asdict, replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from concealed_voter import exact, make_cell, simulate
from concealed_voter.claims import moments
from concealed_voter.claims.catalogue import Evidence, all_claims
from concealed_voter.claims.page import claims_page
from concealed_voter.claims.verdicts import Claim, Comparison, judge
from concealed_voter.study.series import series_of
from concealed_voter.study.study import Row, Study
from concealed_voter.tables import paths
from concealed_voter.tables.distributions import distribution_table
from concealed_voter.tables.summary import finite_size_table, summarise
from concealed_voter.theory import formulas, kimura
from in_memory import as_stored

pytestmark = pytest.mark.xdist_group("simulators")

RUNS = 20_000
CELLS = [make_cell(agents=40, external=share) for share in (0.2, 0.8)]
SIZES = [make_cell(agents=agents) for agents in (100, 200, 300)]
STARTS = [(1, make_cell(agents=n, external=0.9, internal=0.1, both=0)) for n in (20, 40)]
solve = cache(lambda cell: asdict(exact(cell)))


def verdicts(folder, *, simulated_as=lambda cell: cell, solved=True):
    """The verdicts on the CVM, by way of the pipeline's own tables."""
    study = Study("s", rows={series_of(cell): Row(RUNS) for cell in CELLS})
    samples = {cell: simulate(simulated_as(cell), runs=RUNS).sample for cell in CELLS}
    answers = {cell.name: solve(cell) for cell in CELLS + SIZES if solved}
    tables = [
        summarise(study, lambda series: vars(samples[series.build()]), answers, seed=1),
        finite_size_table(SIZES, answers),
        distribution_table([samples], [0.5]),
        paths.transient_table(STARTS, seed=1, runs=1000, duration=8),
    ]
    judged = judge(all_claims(Evidence(*(as_stored(table, folder) for table in tables))))
    return judged[judged.model == "cvm"].set_index("claim").verdict, claims_page(judged)


def test_a_sound_model_passes_and_its_finite_size_error_is_given(tmp_path):
    verdict, page = verdicts(tmp_path)
    assert "fails" not in set(verdict) and "FAIL" not in page
    error = max(solve(cell)["mean"] / formulas.theory(cell).mean - 1 for cell in CELLS)
    expected = f"right to leading order, off by up to {100 * error:.2g} % at N = 40"
    assert verdict["Mean consensus time"] == expected
    assert verdict["m is a martingale"] == "within noise"
    assert verdict["τ depends on e/c and i/c alone"] == "not checked"


@pytest.mark.parametrize(
    ("factor", "claim"),
    [(0.97, "The formulas become exact as N grows"), (100 / 9 / 12.8, "Mean consensus time")],
    ids=["off by 3 %", "the TLVM's"],
)
def test_a_wrong_tau_fails(tmp_path, monkeypatch, factor, claim):
    right = formulas.tau_cvm
    monkeypatch.setattr(formulas, "tau_cvm", lambda *rates: factor * right(*rates))
    verdict, page = verdicts(tmp_path)
    assert verdict[claim] == "fails"
    assert page.splitlines()[2].startswith("> **FAILED") and claim in page.splitlines()[2]


def test_a_wrong_rate_in_the_kernel_fails(tmp_path):
    verdict, _ = verdicts(tmp_path, simulated_as=lambda c: replace(c, i=c.i * Fraction("1.03")))
    assert verdict["Mean consensus time"] == "fails"


def test_a_wrong_rate_in_the_reference_fails(tmp_path, monkeypatch):
    right = paths.snapshots
    monkeypatch.setattr(paths, "snapshots", lambda c, **kw: right(replace(c, i=2 * c.i), **kw))
    verdict, _ = verdicts(tmp_path)
    assert verdict["m is a martingale"] == verdict["The layers approach each other"] == "fails"


def test_without_exact_values_the_simulation_answers_to_the_formula(tmp_path):
    verdict, _ = verdicts(tmp_path, solved=False)
    assert verdict["Mean consensus time"].startswith("right to leading order")
    assert verdict["The formulas become exact as N grows"] == "not checked"


@pytest.mark.parametrize(
    ("comparison", "expected"),
    [
        ({"measured": 1.1, "se": 0.1}, "within noise"),
        ({"measured": 1.1, "se": 0.01}, "fails"),
        ({"measured": 1.1, "se": 0.01, "slack": 0.1}, "right to leading order, off by up to 10 %"),
        ({"measured": 9, "se": 0.01, "side": +1}, "within noise"),
        ({"measured": 9, "se": 0.01, "side": -1}, "fails"),
        ({"measured": 1 + 1e-6}, "fails"),
        ({"measured": float("nan"), "se": 1, "slack": 1}, "fails"),
    ],
)
def test_the_three_verdicts(comparison, expected):
    texts = dict.fromkeys(["claim", "model", "equation", "prediction", "criterion"], "")
    claim = Claim(**texts, comparisons=[Comparison(predicted=1, agents=5, **comparison)])
    assert judge([claim]).verdict[0].startswith(expected)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_noise_alone_raises_no_more_alarms_than_stated(order, tmp_path):
    m, runs, repeats, level = 0.1, 200, 40_000, 0.002
    times = np.geomspace(1e-3, 15, 2000)
    hazard = np.maximum.accumulate(-np.log(np.minimum(kimura.survival(m, times), 1)))
    draws = np.interp(np.random.default_rng(1).standard_exponential((repeats, runs)), hazard, times)
    values = np.sort(draws.var(axis=1, ddof=1) if order == 2 else np.mean(draws**order, axis=1))

    cell = make_cell(model="bvm", agents=10, c=10, external=m)  # its unit of time is 1
    row = as_stored(finite_size_table([cell], {}), tmp_path).assign(
        runs=runs, mean=0, sd=0, moment3=0, moment4=0
    )
    comparison = moments._simulated(next(row.fillna(np.nan).itertuples()), order)
    extremes = [*values[:200], *values[-200:]]
    alarms = sum(replace(comparison, measured=value).p_value() < level for value in extremes)
    assert alarms < repeats * level + 4 * np.sqrt(repeats * level)
