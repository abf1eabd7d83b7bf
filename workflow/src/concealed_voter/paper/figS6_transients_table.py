"""The table behind Figure S6. It stands apart so that editing the drawing simulates nothing."""

from itertools import product

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.simulation.paths.follow import snapshots
from concealed_voter.simulation.samples import average
from concealed_voter.tables.columns import Columns, cell_columns
from concealed_voter.tables.paths import path_columns
from concealed_voter.theory import formulas

SNAPSHOTS = 16


def transient_table(
    cells: list[tuple[int, Cell]], *, seed: int, runs: int, duration: float
) -> list[Columns]:
    """Return the mean and variance of each quantity, at times that crowd towards zero.

    Each cell comes with the number of its start, which it shares with other models and sizes.
    """
    times = duration * (np.arange(1, SNAPSHOTS + 1) / SNAPSHOTS) ** 2
    rows = []
    for start, cell in cells:
        samples = path_columns(cell, snapshots(cell, seed=seed, runs=runs, times=times))
        quantities = ["m", "external", "internal"]
        if cell.model == "cvm":
            samples["off_curve"] = samples["both"] - formulas.slow_curve(samples["m"], *cell.rates)
            quantities += ["both", "off_curve"]
        for (index, time), quantity in product(enumerate(times), quantities):
            row = {"start": start, "runs": runs, "time": time, "quantity": quantity}
            row |= _moments(samples[quantity][:, index]) | {"theory": _theory(cell, quantity, time)}
            rows.append(cell_columns(cell) | row)
    return rows


def _theory(cell: Cell, quantity: str, time: float) -> float | None:
    """Return the paper's prediction for the mean of `quantity`, or None if it makes none."""
    if quantity == "off_curve" or (quantity == "both" and cell.n_external != cell.n_internal):
        return None
    return formulas.TRANSIENTS[quantity](cell, time)


def _moments(values: Floats) -> dict[str, float]:
    runs, mean = len(values), average(values)
    squares = np.square(values - mean)
    variance = average(squares) * runs / (runs - 1)
    return {
        "mean": mean,
        "mean_se": (variance / runs) ** 0.5,
        "variance": variance,
        "variance_se": (average(np.square(squares - variance)) / runs) ** 0.5,
    }
