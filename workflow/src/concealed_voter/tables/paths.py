"""Tables of states along runs, from the reference simulator."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.estimates import average
from concealed_voter.simulation.reference import snapshots, trajectory
from concealed_voter.tables.columns import Columns, cell_columns
from concealed_voter.tables.csv_file import rows_of
from concealed_voter.theory import formulas

LAYERS = ("external", "internal", "both")
SNAPSHOTS = 16


def trajectory_table(cell: Cell, *, seed: int, every: int) -> list[Columns]:
    path: dict[str, Any] = trajectory(cell, seed=seed, every=every)
    fractions = dict(zip(LAYERS, path.pop("state").T / cell.agents, strict=False))
    rates = dict(zip("cei", cell.rates, strict=True))
    return rows_of({"model": cell.model, "agents": cell.agents} | rates | path | fractions)


def transient_table(
    cells: list[tuple[int, Cell]], *, seed: int, runs: int, duration: float
) -> list[Columns]:
    """The mean and variance of each quantity at times that crowd towards zero.

    Each cell comes with the number of its start, which it shares with other models and sizes.
    """
    times = duration * (np.arange(1, SNAPSHOTS + 1) / SNAPSHOTS) ** 2
    rows = []
    for start, cell in cells:
        seen = snapshots(cell, seed=seed, runs=runs, times=times) / cell.agents
        for index, time in enumerate(times):
            for quantity, values, predicted in _quantities(cell, time, seen[:, index].T):
                where = {"start": start, "runs": runs, "time": time, "quantity": quantity}
                rows.append(cell_columns(cell) | where | _moments(values) | {"theory": predicted})
    return rows


def _quantities(
    cell: Cell, time: float, layers: NDArray[np.float64]
) -> Iterator[tuple[str, NDArray[np.float64], float | None]]:
    c, e, i = cell.rates
    m = (i * layers[0] + e * layers[1]) / (e + i)
    yield "m", m, float(cell.m)
    yield "external", layers[0], formulas.external_transient(cell, time)
    yield "internal", layers[1], formulas.internal_transient(cell, time)
    if cell.model == "cvm":
        equal_layers = cell.n_external == cell.n_internal
        yield "both", layers[2], formulas.both_transient(cell, time) if equal_layers else None
        yield "off_curve", layers[2] - formulas.slow_curve(m, c, e, i), None


def _moments(values: NDArray[np.float64]) -> dict[str, float]:
    runs, mean = len(values), average(values)
    squares = np.square(values - mean)
    variance = average(squares) * runs / (runs - 1)
    return {
        "mean": mean,
        "mean_se": (variance / runs) ** 0.5,
        "variance": variance,
        "variance_se": (average(np.square(squares - variance)) / runs) ** 0.5,
    }
