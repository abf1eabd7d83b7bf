"""The exact columns of a study with `times`. A blank is NaN until it enters a row."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from concealed_voter.model.graph import Floats
from concealed_voter.study.study import Study
from concealed_voter.study.times import SHARES
from concealed_voter.tables.columns import Columns

Solution = Floats  # indexed by share, by mean or σ, and by time
_STATISTICS = ("mean", "sd")
_NOTE = (
    "some exact columns are blank, since they are past the solver's limits or would take longer "
    "than the runs; `exact` with `times` solves a single cell, or says why it cannot"
)


def solver_for(
    study: Study, times: Sequence[float], advance: Callable[[float], None]
) -> Callable[[str, Any], Solution]:
    """Return a function that solves a series' cell as far as its time allows, and notes blanks."""
    known: dict[str, dict[str, Floats]] = {}  # draws may come to the very same cell

    def solve(series: str, cell: Any) -> Solution:
        if study.exact and cell.name not in known:
            known[cell.name] = _solve(cell, np.array(times), study.solving_seconds[series])
            study.notes |= {} if "external_sd" in known[cell.name] else {_NOTE: None}
        advance(study.solving_seconds.get(series, 0))
        found, blank = known.get(cell.name, {}), np.full(len(times), np.nan)
        return np.array([[found.get(f"{x}_{of}", blank) for of in _STATISTICS] for x in SHARES])

    return solve


def _solve(cell: Any, times: Floats, seconds: float) -> dict[str, Floats]:
    from concealed_voter.solver.opinions.answers import (  # SciPy is slow to import
        OutOfReachError,
        exact_shares,
    )

    try:
        return exact_shares(cell, times, seconds).columns
    except OutOfReachError:
        return {}


def pooled_solution(draws: Sequence[Solution]) -> Solution:
    """Return the values for a fresh draw, by the law of total variance; blank for a single one."""
    if len(draws) == 1:
        return draws[0] * np.nan
    means, spreads = np.moveaxis(np.array(draws), 2, 0)
    variance = np.square(spreads).mean(axis=0) + (means - means[0]).var(axis=0, ddof=1)
    return np.stack([means.mean(axis=0), np.sqrt(variance)], axis=1)


def exact_columns(solution: Solution, k: int, prefix: str = "") -> Columns:
    """Return the columns at time number `k`."""
    return {
        f"{prefix}exact_{share}_{statistic}": None if math.isnan(value) else value
        for share, values in zip(SHARES, solution[..., k].tolist(), strict=True)
        for statistic, value in zip(_STATISTICS, values, strict=True)
    }
