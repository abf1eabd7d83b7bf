"""The table behind Figure S7. It stands apart so that editing the drawing simulates nothing."""

import math

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.paths.follow import endings
from concealed_voter.simulation.samples import average, mean_and_error
from concealed_voter.tables.columns import Columns, cell_columns
from concealed_voter.tables.paths import path_columns


def unanimity_table(cells: list[Cell], *, seed: int, runs: int) -> list[Columns]:
    """Return when the public first agrees, beside the consensus time of the very same runs."""
    rows = []
    for cell in cells:
        samples, first = endings(cell, seed=seed, runs=runs, until_unanimous=True)
        last_samples, last = endings(cell, seed=seed, runs=runs)
        then = path_columns(cell, samples[:, 0])
        share = average(first) / average(last) if last.any() else math.nan
        values = {
            "first_unanimous": mean_and_error(first),
            "mean": mean_and_error(last),
            "share": (share, mean_and_error(first - share * last)[1] / (average(last) or 1)),
            # m is the chance that red wins from there, which scatters less than the outcome.
            "overturned": mean_and_error(np.abs(then["external"] - then["m"])),
            "overturned_runs": mean_and_error(1.0 * (samples[:, 0, 0] != last_samples[:, 0, 0])),
        }
        rows.append(cell_columns(cell) | {"runs": runs})
        for name, (value, error) in values.items():
            rows[-1] |= {name: value, f"{name}_se": error}
    return rows
