"""One tidy row per cell and method: simulation and prediction side by side."""

from collections.abc import Callable, Iterator

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.methods import Arrays, estimate_from
from concealed_voter.simulation.pooling import turns
from concealed_voter.study.series import Series
from concealed_voter.study.study import Row, Study
from concealed_voter.tables import columns
from concealed_voter.tables.columns import Columns
from concealed_voter.tables.network_columns import population_columns, prediction_columns
from concealed_voter.tables.pooled import with_pooled_columns

Solved = dict[str, Columns | None]  # by cell name; None where the solver could not vouch for one

_SIMULATED = ("runs", "events", "p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se")


def summarise(
    study: Study, runs_of: Callable[[Series], Arrays], solved: Solved, *, seed: int
) -> list[Columns]:
    """A row for each cell, or for each of its draws. `runs_of` is asked in the order of `rows`."""
    results = {
        series: list(_results(series, row, runs_of, solved, seed))
        for series, row in study.rows.items()
    }
    table = []
    ensembles = study.ensembles or {(series,): row for series, row in study.rows.items()}
    for ensemble, row in ensembles.items():
        names = {"study": study.name, "label": row.label}
        draws = [
            names | results[s][turn] for s, turn in zip(ensemble, turns(ensemble), strict=True)
        ]
        if row.network:
            draws = with_pooled_columns([d | {"network": row.network} for d in draws], row.drawn)
        table += draws
    return table


def _results(
    series: Series, row: Row, runs_of: Callable[[Series], Arrays], solved: Solved, seed: int
) -> Iterator[Columns]:
    """The columns of each draw that came to this cell."""
    cell, arrays = series.build(), runs_of(series)
    if not isinstance(cell, Cell):
        before = {"cell": cell.name, "method": series.method, "network": row.network}
        before |= population_columns(cell)
        after = prediction_columns(cell, runs_of(row.meeting) if row.meeting else None)
    for parts in zip(*(np.split(array, row.draws) for array in arrays.values()), strict=True):
        result = estimate_from(cell, series.method, dict(zip(arrays, parts, strict=True)))
        if isinstance(cell, Cell):
            exact = solved.get(cell.name)
            before = columns.cell_columns(cell)
            after = columns.moment_columns(cell, result) | columns.theory_columns(cell)
            after |= columns.exact_columns(exact) | columns.z_scores(cell, result, exact)
        yield before | {"seed": seed} | {name: getattr(result, name) for name in _SIMULATED} | after


def finite_size_table(cells: list[Cell], solved: Solved) -> list[Columns]:
    return [
        columns.cell_columns(cell)
        | columns.theory_columns(cell)
        | columns.exact_columns(solved.get(cell.name))
        for cell in cells
    ]
