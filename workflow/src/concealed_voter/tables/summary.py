"""One tidy row per cell, method and draw: simulation and prediction side by side."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.estimates import STATISTICS, WITH_ERRORS, Estimate, pool
from concealed_voter.simulation.methods import Arrays, estimate_from
from concealed_voter.simulation.samples import average, mean_and_error
from concealed_voter.study.series import Series
from concealed_voter.study.study import Point, Study
from concealed_voter.tables import columns
from concealed_voter.tables.columns import Columns
from concealed_voter.theory.formulas import leading_order

RunsOf = Callable[[Series], Arrays]
Solved = dict[str, Columns | None]  # by cell name; None where the solver could not vouch for one
Draw = tuple[Estimate | None, Columns]  # the estimate is kept where there are draws to pool

SIMULATED = ("runs", "events", *WITH_ERRORS)
_POOLED = (*WITH_ERRORS, "spread", "m", *(f"theory_{name}" for name in STATISTICS))


def summarise(study: Study, runs_of: RunsOf, solved: Solved, *, seed: int) -> list[Columns]:
    """Return the table of a study of consensus. `runs_of` is asked in the order of its `runs()`."""

    def describe(series: Series, cell: Any, result: Estimate) -> Columns:
        simulated: Columns = {"seed": seed} | {name: getattr(result, name) for name in SIMULATED}
        if isinstance(cell, Cell):
            exact = solved.get(cell.name)
            row = columns.cell_columns(cell) | simulated | columns.moment_columns(cell, result)
            row |= columns.theory_columns(cell) | columns.exact_columns(exact)
            return row | columns.z_scores(cell, result, exact)
        row = {"cell": cell.name, "method": series.method, "network": ""}
        row |= columns.population_columns(cell) | simulated
        return row | columns.prediction_columns(
            cell, lambda: mean_and_error(runs_of(study.meetings[series])["t_meet"])
        )

    table: list[Columns] = []
    for point, draws in estimate_points(study, runs_of, describe):
        shared = _network_columns(point, draws) if point.network else {}
        for number, (_, row) in enumerate(draws, 1):
            own = {"realisation": number} | shared if shared else {}
            head = {"study": study.name, "label": point.label}
            table.append(head | row | own | {"settings": point.settings})
    return table


def estimate_points(
    study: Study, runs_of: RunsOf, describe: Callable[[Series, Any, Estimate], Columns]
) -> Iterator[tuple[Point, list[Draw]]]:
    """Yield each point of the study with its draws, whose rows `describe` makes."""
    point_of = {series: point for point in study.points.values() for series in point.draws}
    draws: dict[tuple[Series, int], Draw] = {}
    for series, runs in study.runs().items():
        cell, arrays, point = series.build(), runs_of(series), point_of[series]
        for earlier, first in enumerate(range(0, runs, point.runs)):
            own = {name: array[first : first + point.runs] for name, array in arrays.items()}
            result = estimate_from(cell, series.method, own)
            row = describe(series, cell, result)
            # Only pooling needs the runs again, and all of a study's may not fit in memory.
            draws[series, earlier] = result if len(point.draws) > 1 else None, row
    for point in study.points.values():
        yield point, [draws[draw] for draw in point.numbered_draws()]


def _network_columns(point: Point, draws: list[Draw]) -> Columns:
    """Return the columns that all draws of a point share. A single draw has no pooled values."""
    pooled: Columns = {}
    if len(draws) > 1:
        rows = [row for _, row in draws]
        pooled = pool([result for result, _ in draws if result], differ=bool(point.drawn))
        pooled["m"] = pooled["theory_p_red"] = average(np.array([row["m"] for row in rows]))
        if all(row["theory_t_meet"] is not None for row in rows):
            times = leading_order([(row["m"], 2 * row["theory_t_meet"]) for row in rows])
            pooled |= {f"theory_{name}": value for name, value in times.items()}
    shared = {"network": point.network, "realisations": len(draws), "drawn": point.drawn}
    return shared | {f"pooled_{name}": pooled.get(name) for name in _POOLED} | dict(point.columns)
