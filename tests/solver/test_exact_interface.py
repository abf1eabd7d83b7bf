"""What callers can rely on: shared solves, progress, limits and refusals."""

import os
import subprocess
import sys
from fractions import Fraction

import pytest

from concealed_voter import exact
from concealed_voter.model.cell import make_cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.solver.limits import (
    MAX_AGENTS,
    predicted_megabytes,
    predicted_seconds,
    refusal,
)
from concealed_voter.solver.moments import UntrustedResultError, exact_many
from concealed_voter.support.errors import InputError
from master_equation import solve_master_equation


def python(code, **environment):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | environment
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=environment, text=True).strip()


@pytest.mark.parametrize("model", MODELS)
def test_a_result_is_the_same_bits_whatever_shares_the_solve(model):
    cells = [
        make_cell(model=model, agents=60, external=Fraction(k, 20), internal=Fraction(k // 2, 10))
        for k in range(21)
    ]
    together = exact_many([*cells, cells[3]])
    assert together[-1] == together[3]
    assert together[:-1] == exact_many(cells[::-1])[::-1]
    for k in (0, 1, 10, 19, 20):
        assert together[k] == exact(cells[k])


def test_a_result_is_the_same_bits_on_a_plainer_processor():
    code = (
        "from concealed_voter import exact, make_cell\n"
        "print(exact(make_cell(agents=100, e=1, i=0.5, external=0.9, internal=0.8)))"
    )
    here = exact(make_cell(agents=100, e=1, i=0.5, external=0.9, internal=0.8))
    assert python(code, NUMBA_CPU_NAME="generic") == repr(here)


@pytest.mark.parametrize("solve", [exact, solve_master_equation])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("red", [0, 1])
def test_a_unanimous_start_takes_no_time(solve, model, red):
    result = solve(make_cell(model=model, external=red, internal=red))
    assert (result.p_red, result.mean, result.sd, result.moments) == (red, 0, 0, (0, 0, 0, 0))


def test_no_cells_give_no_results():
    assert exact_many([]) == []


def test_cells_of_different_systems_cannot_share_a_solve():
    with pytest.raises(InputError, match=r"cvm N=10 .*; cvm N=12 "):
        exact_many([make_cell(agents=10), make_cell(agents=12)])


@pytest.mark.parametrize(("model", "levels"), [("bvm", 9), ("tlvm", 19), ("cvm", 19)])
def test_progress_is_reported_after_every_level(model, levels):
    calls = []
    exact(make_cell(model=model, agents=10), progress=lambda *call: calls.append(call))
    assert calls == [(done, levels) for done in range(1, levels + 1)]


def test_a_solve_at_the_limit_can_be_stopped_between_levels():
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        exact(make_cell(agents=MAX_AGENTS["cvm"]), progress=interrupt)


@pytest.mark.parametrize("model", MODELS)
def test_a_cell_past_the_limit_is_refused_before_any_work(model):
    limit = MAX_AGENTS[model]
    assert refusal(make_cell(model=model, agents=limit)) is None
    with pytest.raises(InputError, match=f"up to N = {limit}, not .*`simulate`.*`theory`"):
        exact(make_cell(model=model, agents=limit + 1), progress=lambda *_: pytest.fail("it ran"))


def test_the_master_equation_refuses_a_large_cell():
    with pytest.raises(InputError, match="more than 3000 states; use `exact`"):
        solve_master_equation(make_cell(agents=1000))


@pytest.mark.parametrize("solve", [exact, solve_master_equation])
@pytest.mark.filterwarnings("error")
def test_moments_that_overflow_are_an_error(solve):
    with pytest.raises(UntrustedResultError, match="do not fit in a float"):
        solve(make_cell(agents=6, c=1e-30, e=1e30, i=1e-30))


@pytest.mark.parametrize("model", MODELS)
def test_predicted_costs_grow_with_size(model):
    small, large = (make_cell(model=model, agents=n) for n in (10, MAX_AGENTS[model]))
    assert 0 < predicted_seconds(small) < predicted_seconds(large)
    assert 0 < predicted_megabytes(small) < predicted_megabytes(large)


def test_the_limits_import_nothing_heavy():
    code = (
        "import sys, concealed_voter.solver.limits\n"
        "print([name for name in ('numpy', 'numba') if name in sys.modules])"
    )
    assert python(code) == "[]"
