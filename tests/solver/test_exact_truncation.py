"""The short cuts: the window, relaxation and the sum over colours."""

import math
from fractions import Fraction

import numpy as np
import pytest

from concealed_voter import exact
from concealed_voter.model.cell import make_cell
from concealed_voter.solver import level, levels, moments
from concealed_voter.solver.ancestry import chain_of
from concealed_voter.solver.colours import MixedTime
from concealed_voter.solver.moments import UntrustedResultError
from concealed_voter.solver.window import top_window

COARSE = 1e-6
CELL = make_cell(agents=100, e=1, i="1/2", external="9/10", internal="7/10")


def untruncated(cell):
    """Every state, by elimination alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(levels, "MARGIN", cell.agents)
        patch.setattr(level, "PASSES_PER_MOVE", math.inf)
        result = exact(cell)
    assert result.lost_mass == 0
    return result


@pytest.mark.parametrize(
    "rates", [(1, 1, "1/2"), (1, 0, 1), (1, 1000, 1000), (1000, 1, 1)], ids=str
)
def test_the_short_cuts_change_nothing(rates):
    cell = make_cell(agents=100, **dict(zip("cei", rates, strict=True)), external=0.01, internal=0)
    result = exact(cell)
    assert 0 < result.lost_mass < 1e-14
    assert result.moments == pytest.approx(untruncated(cell).moments, rel=1e-13, abs=0)


@pytest.mark.parametrize(("external", "internal"), [(0.5, 0.5), (0.01, 0), (1, 0.99)])
def test_the_lost_mass_bounds_the_error_of_a_coarse_solve(monkeypatch, external, internal):
    cell = make_cell(agents=100, e=1, i="1/2", external=external, internal=internal)
    truth = exact(cell)
    monkeypatch.setattr(levels, "NEGLIGIBLE", COARSE)
    monkeypatch.setattr(moments, "TOLERANCE", 1)
    coarse = exact(cell)
    assert coarse.lost_mass / 4 < 1 - coarse.mean / truth.mean <= coarse.lost_mass

    # Whichever moment suffers most, the solver's own bound is no smaller than its true error.
    errors = 1 - np.array(coarse.moments) / truth.moments
    monkeypatch.setattr(moments, "TOLERANCE", errors.max())
    with pytest.raises(UntrustedResultError):
        exact(cell)


def test_all_mass_either_reaches_the_last_lineage_or_is_counted_as_lost(monkeypatch):
    monkeypatch.setattr(levels, "NEGLIGIBLE", COARSE)
    solved = list(levels.levels(chain_of(CELL)))
    lost = sum(each.lost[0] for each in solved)
    merged = solved[-1].time[:, 0] @ solved[-1].window.rates[:, 4:].sum(axis=1)
    assert lost > 1e-9
    assert merged + lost == pytest.approx(1, abs=1e-13)


def test_too_coarse_a_solve_is_an_error(monkeypatch):
    monkeypatch.setattr(levels, "NEGLIGIBLE", COARSE)
    with pytest.raises(UntrustedResultError, match=r"cvm N=100 .*truncation may have changed"):
        exact(CELL)


def test_a_window_that_leaks_is_widened(monkeypatch):
    window_below, margins = levels.window_below, set()

    def around_one_state(chain, above, likely, margin):
        margins.add(margin)
        middle = np.arange(len(likely)) == len(likely) // 2
        return window_below(chain, above, middle, margin)

    truth = exact(CELL)
    monkeypatch.setattr(levels, "window_below", around_one_state)
    assert exact(CELL).moments == pytest.approx(truth.moments, rel=1e-12)
    assert len(margins) > 1


def test_elimination_finishes_what_relaxation_leaves(monkeypatch):
    truth = exact(CELL)
    monkeypatch.setattr(level, "PASSES_PER_MOVE", 0)
    monkeypatch.setattr(level, "BAND_PER_PASS", 200)
    assert exact(CELL).moments == pytest.approx(truth.moments, rel=1e-13)


def all_of_one_colour(n, external, internal, both, a, b, d):
    ways = sum(
        math.comb(a, j)
        * math.perm(external - both, a - j)
        * math.perm(both, d + j)
        * math.perm(internal - d - j, b)
        for j in range(max(0, a - external + both), min(a, both - d) + 1)
    )
    return Fraction(ways, math.perm(n, a + b + d))


@pytest.mark.parametrize(
    ("counts", "a", "b", "d"),
    [
        ((4000, 2000, 2000), 1500, 1, 0),  # the sum's first term is below the smallest float
        ((3999, 3990, 3989), 500, 900, 300),
        ((3800, 3700, 3550), 40, 60, 10),
        ((2000, 2000, 300), 3, 2, 1),
    ],
)
def test_the_chance_of_mixed_colours_matches_whole_number_arithmetic(counts, a, b, d):
    n, (external, internal, both) = 4000, counts
    fractions = Fraction(external, n), Fraction(internal, n), Fraction(both, n)
    cell = make_cell(
        agents=n, **dict(zip(("external", "internal", "both"), fractions, strict=True))
    )
    chain = chain_of(cell)
    state = {"lineages": a + b + 2 * d, "x": np.array([a + d]), "d": np.array([d])}
    mixed_time = MixedTime(chain, [cell])
    mixed_time.add(top_window(chain)._replace(**state), np.ones((1, level.ORDERS)))

    red = all_of_one_colour(n, *counts, a, b, d)
    blue = all_of_one_colour(n, n - external, n - internal, n - external - internal + both, a, b, d)
    assert red > 1e-6
    assert mixed_time.sums[0, 0] == pytest.approx(float(1 - red - blue), abs=1e-14)
