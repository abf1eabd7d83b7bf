"""The table of a study with `times`: one row for each cell, draw and time."""

import math
from collections.abc import Callable
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.power_sums import Moments
from concealed_voter.simulation.share_errors import pooled_moments, shares_in
from concealed_voter.study.study import Study
from concealed_voter.study.times import SHARES
from concealed_voter.tables.columns import Columns, cell_columns, population_columns
from concealed_voter.tables.exact_over_time import exact_columns, pooled_solution, solver_for
from concealed_voter.tables.summary import RunsOf


def summarise_times(
    study: Study, runs_of: RunsOf, *, seed: int, advance: Callable[[float], None] = lambda _: None
) -> list[Columns]:
    """Return the table, and add to the study's `notes` if exact values are missing.

    `runs_of` gives sums of powers, in the order of the study's `runs()`.
    """
    times = study.times if isinstance(study.times, list) else [math.inf]
    cells, shares, solutions, table = {}, {}, {}, []
    solve = solver_for(study, times, advance)
    for series, runs in study.runs().items():
        cell = series.build()
        cells[series] = _parameters(cell)
        shares[series] = shares_in(cell, times, runs_of(series), runs)
        solutions[series] = solve(series.name, cell)

    for point in study.points.values():
        draws = [shares[series] for series in point.draws]
        pooled = pooled_moments(draws, differ=bool(point.drawn)) if len(draws) > 1 else {}
        pooled_exact = pooled_solution([solutions[series] for series in point.draws])
        for number, series in enumerate(point.draws, 1):
            head = {"study": study.name, "label": point.label} | cells[series]
            moments = {name: share.moments() for name, share in shares[series].items()}
            for k, time in enumerate(times):
                row = head | {"seed": seed, "runs": point.runs, "time": time}
                row |= _columns(moments, k) | exact_columns(solutions[series], k)
                if point.network:
                    row |= {"network": point.network, "realisation": number}
                    row |= {"realisations": len(draws), "drawn": point.drawn}
                    row |= _columns(pooled, k, "pooled_") | exact_columns(
                        pooled_exact, k, "pooled_"
                    )
                    row |= dict(point.columns)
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
