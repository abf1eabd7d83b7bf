"""Comparisons for the winner and the moments of the consensus time T, from the summary.

A rate set is the cells that differ only in their start. An `order` of 1 stands for the mean, 2 for
σ, and 3 or 4 for that moment.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from concealed_voter.paper.claims.verdicts import EXACT_TOLERANCE, Comparison
from concealed_voter.simulation.samples import fourth_central_moment
from concealed_voter.theory import kimura
from concealed_voter.theory.formulas import entropy
from concealed_voter.theory.next_order import is_too_small, remainder

Row = Any
COLUMN = {1: "mean", 2: "sd", 3: "moment3", 4: "moment4"}


def winners(cells: pd.DataFrame) -> Iterator[Comparison]:
    """Compare P(red) with m: in each cell, simulated and exact, and in each rate set as a whole."""
    for rate_set in _rate_sets(cells):
        for row in rate_set:
            yield Comparison(row.p_red, row.m, row.agents, trials=row.runs)
            if _is_solved(row):
                yield Comparison(row.exact_p_red, row.m, row.agents)
        yield _pooled([_wins(row) for row in rate_set])


def moment(cells: pd.DataFrame, order: int) -> Iterator[Comparison]:
    """Compare formula and simulation with the exact value or, failing that, with each other."""
    for rate_set in _rate_sets(cells):
        for row in filter(_is_solved, rate_set):
            yield _against_formula(row, order, _exact(row, order))
        simulated = [_simulated(row, order) for row in rate_set]
        if order == 1:  # higher powers are too heavy-tailed to be judged cell by cell
            yield from simulated
        for is_small in (False, True):  # cells whose N is too small are pooled by themselves
            if parts := [each for each in simulated if each.too_small == is_small]:
                yield _pooled(parts)


def vanishing_error(finite_size: pd.DataFrame) -> Iterator[Comparison]:
    """Estimate exact/formula at N = ∞ in two ways, and compare each estimate with 1.

    One adds the derived correction to the mean at the largest N. The other, which serves σ too,
    fits exact/formula = limit + (a ln N + b)/N to the three largest.
    """
    solved = finite_size[finite_size.exact_mean.notna() & (finite_size.theory_mean > 0)]
    for _, sizes in solved.groupby("model"):
        largest = sizes.nlargest(3, "agents")
        rows = list(largest.itertuples())
        remainders = np.array(
            [remainder(row.theory_allowance, _scale(row)) / _scale(row) for row in rows]
        )
        against_one = partial(Comparison, predicted=1, agents=rows[0].agents)
        if not math.isnan(ratio := rows[0].exact_mean / rows[0].theory_mean_next_order):
            tolerance = remainders[0] + EXACT_TOLERANCE
            yield against_one(measured=ratio, tolerance=tolerance, too_small=too_small(rows[0]))
        if len(largest) < 3 or largest.m.nunique() > 1:
            continue
        n = largest.agents.to_numpy(float)
        to_limit = np.linalg.inv(np.column_stack([np.ones(3), np.log(n) / n, 1 / n]))[0]
        # Rounding the start moves each N's correction by a part in N, and the fit magnifies that.
        rounding = np.abs(to_limit) @ (largest.theory_allowance / largest.theory_mean / n)
        tolerance = remainders.max() / 4 + rounding + EXACT_TOLERANCE
        for name in ("mean", "sd"):
            limit = float(to_limit @ (largest[f"exact_{name}"] / largest[f"theory_{name}"]))
            yield against_one(
                measured=limit, tolerance=tolerance, too_small=any(map(too_small, rows))
            )


def too_small(row: Row) -> bool:
    return is_too_small(row.theory_allowance, _scale(row))


def _scale(row: Row) -> float:
    """Return the mean with which the allowance is compared: the formula's or the true one.

    The larger is taken, so that a formula that is far too low is not excused by a small N.
    """
    return max(row.theory_mean, row.exact_mean if _is_solved(row) else row.mean)


def _rate_sets(cells: pd.DataFrame) -> Iterator[list[Row]]:
    undecided = cells[(cells.m > 0) & (cells.m < 1)].drop_duplicates("cell")
    for _, rate_set in undecided.groupby(["model", "agents", "c", "e", "i"], dropna=False):
        yield list(rate_set.itertuples())


def _is_solved(row: Row) -> bool:
    return not math.isnan(row.exact_mean)


def _wins(row: Row) -> Comparison:
    """Compare P(red) with m by the binomial's error and skewness, so that it can be pooled."""
    spread = math.sqrt(row.m * (1 - row.m) * row.runs)
    se, skew = spread / row.runs, (1 - 2 * row.m) / spread
    return Comparison(row.p_red, row.m, row.agents, se=se, skew=skew)


def _against_formula(row: Row, order: int, measured: float) -> Comparison:
    """Compare `measured` with the formula, and say how far finite N may move the truth from it."""
    shift, slack = 0.0, row.theory_allowance
    if order <= 2:
        value = getattr(row, f"theory_{COLUMN[order]}")
    else:
        value = (row.theory_tau * row.agents / row.c) ** order * kimura.unit_moment(row.m, order)
        slack = (value ** (1 / order) + slack) ** order - value
    if order == 1 and not math.isnan(row.theory_mean_next_order):
        shift, slack = row.theory_mean_next_order - value, remainder(slack, _scale(row))
    finite_n = {"shift": shift, "slack": slack, "too_small": too_small(row)}
    return Comparison(measured, value, row.agents, **finite_n)


def _exact(row: Row, order: int) -> float:
    return getattr(row, f"exact_{COLUMN[order]}")


def _simulated(row: Row, order: int) -> Comparison:
    """Compare a simulated statistic with its exact value or, failing that, with the formula.

    The standard error comes from the exact moments or from Kimura's distribution, and not from the
    runs: a sample that happens to lack long runs would understate its own error.
    """
    solved, measured = _is_solved(row), getattr(row, COLUMN[order])
    if solved:
        plain = Comparison(measured, _exact(row, order), row.agents)
    else:
        plain = _against_formula(row, order, measured)
    if order == 2:  # the variance, unlike σ, is estimated without bias
        slack = plain.slack * (2 * plain.predicted + plain.slack)
        plain = replace(plain, measured=measured**2, predicted=plain.predicted**2, slack=slack)
    predicted = plain.predicted
    unit_value, variation, skew = _shape(row.m, order)
    sd_of_one_run = variation * predicted
    if solved and order == 1:
        sd_of_one_run = row.exact_sd
    if solved and order == 2:
        raw = row.exact_mean, predicted + row.exact_mean**2, row.exact_moment3, row.exact_moment4
        sd_of_one_run = math.sqrt(fourth_central_moment(*raw) - predicted**2)

    def lone_run(excess: float) -> float:
        """Return the chance that a single long run raises the statistic by `excess`."""
        statistic = unit_value * (1 + row.runs * excess / predicted)
        time = statistic ** (1 / order) + (entropy(row.m) if order == 2 else 0)
        return row.runs * float(kimura.survival(row.m, np.array([time]))[0])

    root = math.sqrt(row.runs)
    return replace(plain, se=sd_of_one_run / root, skew=skew / root, lone_run=lone_run)


@cache
def _shape(m: float, order: int) -> tuple[float, float, float]:
    """Return the mean, coefficient of variation and skewness of Tⁿ at large N, for n = `order`.

    For order 2 they are those of (T − μ)². T is in units of τN/c.
    """
    raw = [1.0, entropy(m), *(kimura.unit_moment(m, n) for n in range(2, 3 * order + 1))]

    def expectation(polynomial: Polynomial) -> float:
        return math.fsum(np.multiply(polynomial.coef, raw[: len(polynomial)]))

    statistic = Polynomial([-raw[1] if order == 2 else 0, 1]) ** order
    mean = expectation(statistic)
    variance = expectation((statistic - mean) ** 2)
    return mean, math.sqrt(variance) / mean, expectation((statistic - mean) ** 3) / variance**1.5


def _pooled(parts: list[Comparison]) -> Comparison:
    """Sum the parts, each over its standard error, to show a small bias that they share."""
    return replace(
        parts[0],
        measured=math.fsum(part.measured / part.se for part in parts),
        predicted=math.fsum(part.predicted / part.se for part in parts),
        shift=math.fsum(part.shift / part.se for part in parts),
        slack=math.fsum(part.slack / part.se for part in parts),
        se=math.sqrt(len(parts)),
        skew=math.fsum(part.skew for part in parts) / len(parts) ** 1.5,
        lone_run=lambda excess: math.fsum(part.lone_run(excess * part.se) for part in parts),
    )
