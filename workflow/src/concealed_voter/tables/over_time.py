"""The table of a study with `times`: one row for each cell, draw and time."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.simulation.power_sums import Moments
from concealed_voter.simulation.share_errors import pooled_moments, shares_in
from concealed_voter.study.study import Study
from concealed_voter.study.times import SHARES
from concealed_voter.tables.columns import Columns, cell_columns, population_columns
from concealed_voter.tables.summary import RunsOf

Solution = Floats  # indexed by share, by mean or σ, and by time; NaN where it is blank
_STATISTICS = ("mean", "sd")
_NOTE = (
    "some exact columns are blank, since they are past the solver's limits or would take longer "
    "than the runs; `exact` with `times` solves a single cell, or says why it cannot"
)


def summarise_times(
    study: Study, runs_of: RunsOf, *, seed: int, advance: Callable[[float], None] = lambda _: None
) -> list[Columns]:
    """Return the table, and add to the study's `notes` if exact values are missing.

    `runs_of` gives sums of powers, in the order of the study's `runs()`.
    """
    times = study.times if isinstance(study.times, list) else [math.inf]
    cells, shares, solutions, table = {}, {}, {}, []
    solve = _solver_for(study, times, advance)
    for series, runs in study.runs().items():
        cell = series.build()
        cells[series] = _parameters(cell)
        shares[series] = shares_in(cell, times, runs_of(series), runs)
        solutions[series] = solve(series.name, cell)

    for point in study.points.values():
        draws = [shares[series] for series in point.draws]
        pooled = pooled_moments(draws, differ=bool(point.drawn)) if len(draws) > 1 else {}
        pooled_exact = _pooled_solution([solutions[series] for series in point.draws])
        for number, series in enumerate(point.draws, 1):
            head = {"study": study.name, "label": point.label} | cells[series]
            moments = {name: share.moments() for name, share in shares[series].items()}
            for k, time in enumerate(times):
                row = head | {"seed": seed, "runs": point.runs, "time": time}
                row |= _columns(moments, k) | _exact_columns(solutions[series], k)
                if point.network:
                    row |= {"network": point.network, "realisation": number}
                    row |= {"realisations": len(draws), "drawn": point.drawn}
                    row |= _columns(pooled, k, "pooled_")
                    row |= _exact_columns(pooled_exact, k, "pooled_") | dict(point.columns)
                table.append(row | {"settings": point.settings})
    return table


def _parameters(cell: Any) -> Columns:
    if isinstance(cell, Cell):
        return cell_columns(cell)
    return {"cell": cell.name, "network": ""} | population_columns(cell)


def _columns(shares: dict[str, list[Moments]], k: int, prefix: str = "") -> Columns:
    """Return each share's four columns at time number `k`, blank where the model lacks it."""
    return {
        f"{prefix}{name}_{field}": getattr(shares[name][k], field) if name in shares else None
        for name in SHARES
        for field in Moments._fields
    }


def _solver_for(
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
    # SciPy is slow to import.
    from concealed_voter.solver.opinions.answers import OutOfReachError, exact_shares

    try:
        return exact_shares(cell, times, seconds).columns
    except OutOfReachError:
        return {}


def _pooled_solution(draws: Sequence[Solution]) -> Solution:
    """Return the values for a fresh draw, by the law of total variance; blank for a single one."""
    if len(draws) == 1:
        return draws[0] * np.nan
    means, spreads = np.moveaxis(np.array(draws), 2, 0)
    variance = np.square(spreads).mean(axis=0) + (means - means[0]).var(axis=0, ddof=1)
    return np.stack([means.mean(axis=0), np.sqrt(variance)], axis=1)


def _exact_columns(solution: Solution, k: int, prefix: str = "") -> Columns:
    return {
        f"{prefix}exact_{share}_{statistic}": None if math.isnan(value) else value
        for share, values in zip(SHARES, solution[..., k].tolist(), strict=True)
        for statistic, value in zip(_STATISTICS, values, strict=True)
    }
