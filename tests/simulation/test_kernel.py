import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from concealed_voter import InputError, exact, make_cell, simulate
from concealed_voter.model.transitions import MODELS, TRANSITIONS
from concealed_voter.simulation.lockstep import ensemble
from concealed_voter.simulation.lockstep.arithmetic import MAX_RATE_ERROR, choose_arithmetic
from concealed_voter.simulation.lockstep.ensemble import run_lockstep
from concealed_voter.simulation.lockstep.steps import starting_counts, step
from pipeline_runs import run

pytestmark = pytest.mark.xdist_group("simulators")


def as_bytes(runs):
    return [array.tobytes() for array in vars(runs).values()]


@pytest.mark.parametrize("model", MODELS)
def test_each_draw_selects_the_papers_transition_with_exactly_its_rate(model):
    n, tested = 4, 0
    base = make_cell(model=model, agents=n, c=2, e=3, i=5)
    arithmetic = choose_arithmetic(base)
    for state in product(range(n + 1), repeat=len(base.start)):
        options = TRANSITIONS[model](state, n, base.c, base.e, base.i)
        if model == "cvm" and not max(0, state[0] + state[1] - n) <= state[2] <= min(state[:2]):
            continue

        def counts(state):
            fields = zip(("n_external", "n_internal", "n_both"), state, strict=False)
            return starting_counts(replace(base, **dict(fields)))

        expected = {counts(np.add(state, change)): rate for change, rate in options if rate}
        if not expected:
            continue
        arguments = MODELS.index(model), counts(state), n, arithmetic.weights
        outcomes = (step(*arguments, draw) for draw in range(arithmetic.largest_total + 1))
        seen = Counter(after for after, _, moved in outcomes if moved)
        assert {after: k * arithmetic.rate_per_weight for after, k in seen.items()} == expected
        tested += 1
    assert tested == {"bvm": 5, "tlvm": 25, "cvm": 35}[model] - 2


@pytest.mark.parametrize("parameters", [{}, {"e": 1e4, "i": 1e4}])
def test_a_run_depends_on_nothing_but_its_number(parameters, monkeypatch):
    cell = make_cell(agents=30, **parameters)
    whole = run_lockstep(cell, seed=5, first=0, stop=100)
    assert as_bytes(run_lockstep(cell, seed=5, first=0, stop=100, threads=3)) == as_bytes(whole)
    monkeypatch.setattr(ensemble, "BLOCKS_PER_CALL", 7)
    for first, stop in [(0, 1), (37, 40), (60, 100)]:
        part = run_lockstep(cell, seed=5, first=first, stop=stop)
        assert as_bytes(part) == [array[first:stop].tobytes() for array in vars(whole).values()]
    assert not np.isin(run_lockstep(cell, seed=6, first=0, stop=100).time, whole.time).any()


@pytest.mark.slow
def test_a_processor_without_wide_vectors_gives_the_same_bytes(tmp_path):
    cells = [{"model": model, "agents": 50} for model in MODELS]
    script = (
        "import concealed_voter as cv\n"
        f"for cell in {cells}:\n"
        "    print(cv.simulate(cv.make_cell(**cell), runs=40).sample.time.tobytes().hex())"
    )
    env = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    host = [simulate(make_cell(**cell), runs=40).sample.time.tobytes().hex() for cell in cells]
    assert run([sys.executable, "-c", script], env=env).stdout.split() == host


@pytest.mark.parametrize(("model", "share"), list(product(MODELS, [0, 1])))
def test_a_unanimous_start(model, share):
    result = simulate(make_cell(model=model, external=share, internal=share), runs=40)
    assert (result.p_red, result.mean, result.sd, result.sd_se, result.events) == (
        share,
        0,
        0,
        0,
        0,
    )


def test_progress_counts_every_run_once():
    reported = []
    simulate(make_cell(agents=20), runs=500, threads=2, progress=reported.append)
    assert sum(reported) == 500


@pytest.mark.parametrize("option", [{"runs": 1}, {"seed": -1}, {"threads": 0}, {"runs": "many"}])
def test_bad_options(option):
    with pytest.raises(InputError, match=f"^{next(iter(option))}: "):
        simulate(make_cell(), **option)


def test_the_papers_rates_are_simulated_without_rounding():
    for model, agents, (e, i) in product(MODELS, [200, 1000, 10_000], [(0.25, 0.0625), (1, 0.5)]):
        arithmetic = choose_arithmetic(make_cell(model=model, agents=agents, e=e, i=i))
        assert (arithmetic.bits, arithmetic.rate_error) == (32, 0)


def test_wider_integers_are_taken_when_needed_and_refused_when_they_would_not_do():
    assert choose_arithmetic(make_cell(agents=100_000)).bits == 64
    assert choose_arithmetic(make_cell(i=1.2345e-7)).bits == 64
    with pytest.raises(InputError, match="cannot be simulated exactly"):
        choose_arithmetic(make_cell(e=1e-25))


ratios = st.floats(-4, 4).map(lambda exponent: 10**exponent)


@given(st.sampled_from(["tlvm", "cvm"]), st.integers(2, 100_000), ratios, ratios)
def test_the_weights_stand_for_the_rates_and_fit_their_integers(model, agents, e, i):
    cell = make_cell(model=model, agents=agents, c=3, e=3 * e, i=3 * i)
    try:
        arithmetic = choose_arithmetic(cell)
    except InputError:
        assert model == "tlvm" and agents > 10_000
        return
    per_agent = (agents, *[agents if model == "tlvm" else 1] * 2)
    rates = np.multiply(arithmetic.weights, arithmetic.rate_per_weight) * per_agent
    assert rates == pytest.approx(cell.rates, rel=float(MAX_RATE_ERROR) * 1.001)
    assert arithmetic.largest_total < 2 ** (arithmetic.bits - 1)


@given(st.sampled_from(["tlvm", "cvm"]), st.integers(2, 30), ratios, ratios, st.floats(0.3, 1))
def test_the_stated_bound_on_the_bias(model, agents, e, i, external):
    cell = make_cell(model=model, agents=agents, e=e, i=i, external=external, internal=0)
    truth, error = exact(cell), Fraction(MAX_RATE_ERROR)
    for up, down in ((1, 1), (1, -1)):
        moved = exact(replace(cell, e=cell.e * (1 + up * error), i=cell.i * (1 + down * error)))
        for name in ("p_red", "mean", "sd"):
            assert getattr(moved, name) == pytest.approx(
                getattr(truth, name), rel=10 * float(error)
            )
