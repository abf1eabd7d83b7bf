"""Comparisons for the winner and the moments of the consensus time, from the summary."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from concealed_voter.claims.verdicts import Comparison
from concealed_voter.simulation.estimates import fourth_central_moment
from concealed_voter.theory import kimura
from concealed_voter.theory.formulas import entropy

Row = Any
COLUMN = {1: "mean", 2: "sd", 3: "moment3", 4: "moment4"}


def winners(cells: pd.DataFrame) -> Iterator[Comparison]:
    """P(red) against m: each cell, simulated and exact, and each rate set as a whole."""
    for rate_set in _rate_sets(cells):
        for row in rate_set:
            yield Comparison(
                measured=row.p_red, predicted=row.m, agents=row.agents, trials=row.runs
            )
            if _is_solved(row):
                yield Comparison(measured=row.exact_p_red, predicted=row.m, agents=row.agents)
        yield _pooled([_wins(row) for row in rate_set])


def moment(cells: pd.DataFrame, order: int) -> Iterator[Comparison]:
    """The mean (1), σ (2), or the third or fourth moment.

    The formula answers to the exact value, and the simulation to that too; where there is no
    exact value, the simulation answers to the formula.
    """
    for rate_set in _rate_sets(cells):
        yield from (_formula(row, order) for row in rate_set if _is_solved(row))
        simulated = [_simulated(row, order) for row in rate_set]
        if order == 1:  # higher powers are too heavy-tailed to be judged cell by cell
            yield from simulated
        yield _pooled(simulated)


def vanishing_error(finite_size: pd.DataFrame) -> Iterator[Comparison]:
    """Fit exact/formula = limit + (a ln N + b)/N to the three largest N. The limit should be 1."""
    solved = finite_size[finite_size.exact_mean.notna() & (finite_size.theory_mean > 0)]
    for _, sizes in solved.groupby("model"):
        largest = sizes.nlargest(3, "agents")
        if len(largest) < 3 or largest.m.nunique() > 1:
            continue
        n = largest.agents.to_numpy(float)
        terms = np.column_stack([np.ones(3), np.log(n) / n, 1 / n])
        next_order = (largest.theory_allowance / largest.theory_mean).max() ** 2
        for name in ("mean", "sd"):
            ratios = largest[f"exact_{name}"] / largest[f"theory_{name}"]
            limit = float(np.linalg.solve(terms, ratios.to_numpy(float))[0])
            yield Comparison(measured=limit, predicted=1, agents=int(n[0]), tolerance=next_order)


def _rate_sets(cells: pd.DataFrame) -> Iterator[list[Row]]:
    undecided = cells[(cells.m > 0) & (cells.m < 1)].drop_duplicates("cell")
    for _, rate_set in undecided.groupby(["model", "agents", "c", "e", "i"], dropna=False):
        yield list(rate_set.itertuples())


def _is_solved(row: Row) -> bool:
    return not math.isnan(row.exact_mean)


def _wins(row: Row) -> Comparison:
    spread = math.sqrt(row.m * (1 - row.m) * row.runs)
    se, skew = spread / row.runs, (1 - 2 * row.m) / spread
    return Comparison(measured=row.p_red, predicted=row.m, agents=row.agents, se=se, skew=skew)


def _theory(row: Row, order: int) -> tuple[float, float]:
    """The formula's value of COLUMN[order], and how far finite N may move it."""
    if order <= 2:
        return getattr(row, f"theory_{COLUMN[order]}"), row.theory_allowance
    value = (row.theory_tau * row.agents / row.c) ** order * kimura.unit_moment(row.m, order)
    return value, (value ** (1 / order) + row.theory_allowance) ** order - value


def _formula(row: Row, order: int) -> Comparison:
    predicted, slack = _theory(row, order)
    exact = getattr(row, f"exact_{COLUMN[order]}")
    return Comparison(measured=exact, predicted=predicted, agents=row.agents, slack=slack)


def _simulated(row: Row, order: int) -> Comparison:
    solved, measured = _is_solved(row), getattr(row, COLUMN[order])
    predicted, slack = (
        (getattr(row, f"exact_{COLUMN[order]}"), 0) if solved else _theory(row, order)
    )
    if order == 2:  # the variance, unlike σ, is estimated without bias
        measured, predicted, slack = measured**2, predicted**2, slack * (2 * predicted + slack)
    unit_value, variation, skew = _shape(row.m, order)
    spread = variation * predicted
    if solved and order == 1:
        spread = row.exact_sd
    if solved and order == 2:
        raw = row.exact_mean, predicted + row.exact_mean**2, row.exact_moment3, row.exact_moment4
        spread = math.sqrt(fourth_central_moment(*raw) - predicted**2)

    def lone_run(excess: float) -> float:
        statistic = unit_value * (1 + row.runs * excess / predicted)
        time = statistic ** (1 / order) + (entropy(row.m) if order == 2 else 0)
        return row.runs * float(kimura.survival(row.m, np.array([time]))[0])

    root = math.sqrt(row.runs)
    return Comparison(
        measured=measured,
        predicted=predicted,
        agents=row.agents,
        se=spread / root,
        skew=skew / root,
        lone_run=lone_run,
        slack=slack,
    )


@cache
def _shape(m: float, order: int) -> tuple[float, float, float]:
    """The mean, coefficient of variation and skewness of Tⁿ, or of (T − μ)², at large N."""
    raw = [1.0, entropy(m), *(kimura.unit_moment(m, n) for n in range(2, 3 * order + 1))]

    def expectation(polynomial: Polynomial) -> float:
        return math.fsum(np.multiply(polynomial.coef, raw[: len(polynomial)]))

    statistic = Polynomial([-raw[1] if order == 2 else 0, 1]) ** order
    mean = expectation(statistic)
    variance = expectation((statistic - mean) ** 2)
    return mean, math.sqrt(variance) / mean, expectation((statistic - mean) ** 3) / variance**1.5


def _pooled(parts: list[Comparison]) -> Comparison:
    """One comparison with the power of all: the sum of the parts, each over its own error."""
    return replace(
        parts[0],
        measured=math.fsum(part.measured / part.se for part in parts),
        predicted=math.fsum(part.predicted / part.se for part in parts),
        slack=math.fsum(part.slack / part.se for part in parts),
        se=math.sqrt(len(parts)),
        skew=math.fsum(part.skew for part in parts) / len(parts) ** 1.5,
        lone_run=lambda excess: math.fsum(part.lone_run(excess * part.se) for part in parts),
    )
