"""One tidy row per cell and method: simulation and prediction side by side."""

from collections.abc import Callable

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.methods import Arrays, estimate_from
from concealed_voter.study.series import Series
from concealed_voter.study.study import Study
from concealed_voter.tables import columns
from concealed_voter.tables.columns import Columns
from concealed_voter.tables.network_columns import population_columns, prediction_columns

Solved = dict[str, Columns | None]  # by cell name; None where the solver could not vouch for one

_SIMULATED = ("runs", "events", "p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se")


def summarise(
    study: Study, runs_of: Callable[[Series], Arrays], solved: Solved, *, seed: int
) -> list[Columns]:
    table = []
    for series, row in study.rows.items():
        cell = series.build()
        result = estimate_from(cell, series.method, runs_of(series))
        if isinstance(cell, Cell):
            exact = solved.get(cell.name)
            before = columns.cell_columns(cell)
            after = columns.moment_columns(cell, result) | columns.theory_columns(cell)
            after |= columns.exact_columns(exact) | columns.z_scores(cell, result, exact)
        else:
            before = {"cell": cell.name, "method": series.method, "network": row.network}
            before |= population_columns(cell)
            after = prediction_columns(cell, runs_of(row.meeting) if row.meeting else None)
        simulated = {"seed": seed} | {name: getattr(result, name) for name in _SIMULATED}
        table.append({"study": study.name, "label": row.label} | before | simulated | after)
    return table


def finite_size_table(cells: list[Cell], solved: Solved) -> list[Columns]:
    return [
        columns.cell_columns(cell)
        | columns.theory_columns(cell)
        | columns.exact_columns(solved.get(cell.name))
        for cell in cells
    ]
