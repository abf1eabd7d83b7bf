"""The verdicts can tell right from wrong."""

from dataclasses import asdict, replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from concealed_voter import exact, make_cell, simulate
from concealed_voter.paper import figS6_transients
from concealed_voter.paper.claims import moments
from concealed_voter.paper.claims.catalogue import Evidence, all_claims
from concealed_voter.paper.claims.verdicts import (
    Claim,
    Comparison,
    _pearson_tail,
    claims_page,
    judge,
)
from concealed_voter.paper.figS4_finite_size import finite_size_table
from concealed_voter.paper.figS5_distributions import distribution_table
from concealed_voter.simulation.paths import batches
from concealed_voter.study.series import series_of
from concealed_voter.study.study import Point, Study
from concealed_voter.tables.summary import summarise
from concealed_voter.theory import formulas, kimura
from in_memory import as_stored, raw_file_of

pytestmark = pytest.mark.xdist_group("simulators")

RUNS = 20_000
CELLS = [make_cell(agents=40, external=share) for share in (0.2, 0.8)]
SIZES = [make_cell(agents=agents) for agents in (100, 200, 300)]
EARLY = [make_cell(agents=n, external=0.9, internal=0.1, both=0) for n in (20, 40)]
TIMES = [8 * (k / 16) ** 2 for k in range(1, 17)]
solve = cache(lambda cell: asdict(exact(cell)))


def verdicts(folder, *, simulated_as=lambda cell: cell, solved=True, cells=CELLS, runs=RUNS):
    """The verdicts on the CVM, by way of the pipeline's own tables."""
    study = Study("s", points={cell: Point((series_of(cell),), runs) for cell in cells})
    samples = {cell: simulate(simulated_as(cell), runs=runs).sample for cell in cells}
    answers = {cell.name: solve(cell) for cell in cells + SIZES if solved}
    early = Study("t", points={c: Point((series_of(c, times=TIMES),), 1000) for c in EARLY})
    tables = [
        summarise(study, lambda series: vars(samples[series.build()]), answers, seed=1),
        finite_size_table(SIZES, answers),
        distribution_table([samples], [0.5]),
        figS6_transients.tabulate(raw_file_of(early, folder), starts={c.name: 1 for c in EARLY}),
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
    [
        (0.97, "The formulas become exact as N grows"),
        (1.005, "The formulas become exact as N grows"),
        (100 / 9 / 12.8, "Mean consensus time"),
        (0.01, "Mean consensus time"),
    ],
    ids=["off by 3 %", "off by 0.5 %", "the TLVM's", "less than the allowance"],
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
    right = batches.snapshots
    monkeypatch.setattr(batches, "snapshots", lambda c, **kw: right(replace(c, i=2 * c.i), **kw))
    verdict, _ = verdicts(tmp_path)
    assert verdict["m is a martingale"] == verdict["The layers approach each other"] == "fails"


def test_without_exact_values_the_simulation_answers_to_the_formula(tmp_path):
    verdict, _ = verdicts(tmp_path, solved=False)
    assert verdict["Mean consensus time"].startswith("right to leading order")
    assert verdict["The formulas become exact as N grows"] == "not checked"


@pytest.mark.parametrize("solved", [True, False])
def test_fast_externalisation_fails_nothing(tmp_path, solved):
    cells = [make_cell(agents=50, e=30, i="1/2", external=x, internal=x) for x in (0.1, 0.5)]
    verdict, _ = verdicts(tmp_path, cells=cells, runs=500, solved=solved)
    assert "fails" not in set(verdict)
    assert not solved or verdict["Mean consensus time"].startswith("right to leading order")


def test_a_population_too_small_for_the_expansion_is_called_so(tmp_path):
    small = make_cell(agents=20, e="1/100", i="1/100")
    verdict, page = verdicts(tmp_path, cells=[small], runs=500)
    for claim in ("Mean consensus time", "Fourth moment", "One distribution of the rescaled time"):
        assert verdict[claim].startswith("N too small to tell, off by up to")
    assert "FAIL" not in page and "5 N too small to tell" in page.splitlines()[2]

    verdict, _ = verdicts(tmp_path, cells=[small, *CELLS], runs=500)
    assert verdict["Mean consensus time"].endswith("at N = 40; N too small to tell for 1 value")
    verdict, _ = verdicts(
        tmp_path, cells=[small], runs=500, simulated_as=lambda cell: replace(cell, i=2 * cell.i)
    )
    assert verdict["Mean consensus time"] == "fails"


RATES = st.integers(-20, 20).map(lambda tenths: f"{10 ** (tenths / 10):.2g}")
SHARES = st.integers(0, 20).map(lambda twentieths: Fraction(twentieths, 20))


@settings(max_examples=60, derandomize=True, database=None, deadline=None)
@given(
    model=st.sampled_from(["cvm", "tlvm", "bvm"]),
    n=st.integers(2, 25),
    rates=st.tuples(RATES, RATES | st.just(0), RATES),
    start=st.tuples(SHARES, SHARES, SHARES),
)
@example(model="cvm", n=25, rates=(1, 30, "1/2"), start=(0.5, 0.5, 0.5))
def test_exact_values_never_fail_a_true_claim(tmp_path_factory, model, n, rates, start):
    external, internal, overlap = map(Fraction, start)
    least, most = max(0, external + internal - 1), min(external, internal)
    keys = {"external": external, "internal": internal, "both": least + overlap * (most - least)}
    keys |= dict(zip("cei", rates, strict=True))
    sizes = (n, 20, 40, 80) if model == "cvm" else (n, 20, 100, 400)
    cells = [make_cell(model=model, agents=size, **keys) for size in sizes]
    rows = finite_size_table(list(set(cells)), {cell.name: solve(cell) for cell in cells})
    table = as_stored(rows, tmp_path_factory.getbasetemp())
    comparisons = list(moments.vanishing_error(table))
    for row in table[table.theory_mean > 0].itertuples():
        for order, name in moments.COLUMN.items():
            comparisons.append(moments._against_formula(row, order, getattr(row, f"exact_{name}")))
    assert verdict_on(*comparisons) != "fails"


def verdict_on(*comparisons):
    texts = dict.fromkeys(["claim", "model", "equation", "prediction", "criterion"], "")
    return judge([Claim(**texts, comparisons=list(comparisons))]).verdict[0]


@pytest.mark.parametrize(
    ("comparison", "expected"),
    [
        ({"measured": 1.1, "se": 0.1}, "within noise"),
        ({"measured": 1.1, "se": 0.01}, "fails"),
        ({"measured": 1.1, "se": 0.01, "slack": 0.1}, "right to leading order, off by up to 10 %"),
        ({"measured": 1.1, "shift": 0.09, "slack": 0.02}, "right to leading order"),
        ({"measured": 1.1, "shift": -0.09, "slack": 0.1}, "fails"),
        ({"measured": 3, "too_small": True}, "N too small to tell, off by up to 200 % at N = 5"),
        ({"measured": float("nan"), "too_small": True}, "fails"),
        ({"measured": 9, "se": 0.01, "side": +1}, "within noise"),
        ({"measured": 9, "se": 0.01, "side": -1}, "fails"),
        ({"measured": 1 + 1e-6}, "fails"),
        ({"measured": float("nan"), "se": 1, "slack": 1}, "fails"),
    ],
)
def test_each_kind_of_verdict(comparison, expected):
    assert verdict_on(Comparison(predicted=1, agents=5, **comparison)).startswith(expected)


@pytest.mark.parametrize("skew", [-0.8, 0, 0.01, 3])
def test_pearsons_curve_is_scipys(skew):
    for z in (-5, -0.5, 2, 5):
        assert _pearson_tail(z, skew) == pytest.approx(stats.pearson3.sf(z, skew), rel=1e-9)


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
