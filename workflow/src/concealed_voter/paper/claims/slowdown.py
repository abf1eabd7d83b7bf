"""Comparisons for the claims about τ itself."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from concealed_voter.paper.claims.moments import too_small
from concealed_voter.paper.claims.verdicts import Comparison
from concealed_voter.theory.formulas import tau_cvm


def cvm_is_slower(cells: pd.DataFrame) -> Iterator[Comparison]:
    """Check that τ > 1: by the formula over a wide grid of rates, and in the simulated cells."""
    ratios = np.logspace(-3, 3, 61)
    least = float(tau_cvm(1.0, ratios[:, None], ratios).min())
    yield Comparison(least, predicted=1, agents=0, side=+1, tolerance=0)
    yield from _sides(cells, +1)


def tlvm_on_both_sides(cells: pd.DataFrame) -> Iterator[Comparison]:
    """Check that the simulated τ is above 1 where the formula says so, and elsewhere below."""
    slower, faster = cells[cells.theory_tau > 1], cells[cells.theory_tau < 1]
    if len(slower) and len(faster):
        yield from _sides(slower, +1)
        yield from _sides(faster, -1)


def ratios_alone(cells: pd.DataFrame) -> Iterator[Comparison]:
    """Check that cells whose rates differ only by a common factor have the same c × mean."""
    scaled = cells.assign(e=(cells.e / cells.c).round(12), i=(cells.i / cells.c).round(12))
    alike = ["agents", "e", "i", "n_external", "n_internal", "n_both"]
    for _, twins in scaled[scaled["mean"] > 0].drop_duplicates("cell").groupby(alike):
        for one, other in pairwise(twins.itertuples()):
            n, se = one.agents, math.hypot(one.c * one.mean_se, other.c * other.mean_se)
            yield Comparison(one.theory_tau, other.theory_tau, n)
            yield Comparison(one.c * one.mean, other.c * other.mean, n, se=se)
            if not math.isnan(one.exact_mean):
                yield Comparison(one.c * one.exact_mean, other.c * other.exact_mean, n)


def _sides(cells: pd.DataFrame, side: int) -> Iterator[Comparison]:
    """Check that τ is above 1 (`side` +1) or below (−1), at each rate set's most balanced start."""
    balanced = cells[cells.tau.notna()].sort_values("theory_mean", kind="stable")
    for row in balanced.groupby(["agents", "c", "e", "i"]).tail(1).itertuples():
        slack = row.theory_allowance / row.theory_mean * row.theory_tau
        yield Comparison(
            row.tau, 1, row.agents, se=row.tau_se, slack=slack, side=side, too_small=too_small(row)
        )
