"""The table behind Figures 2 and 4. It stands apart so that editing a drawing simulates nothing."""

from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.reference import trajectory
from concealed_voter.tables.columns import Columns
from concealed_voter.tables.csv_file import rows_of

LAYERS = ("external", "internal", "both")


def trajectory_table(cell: Cell, *, seed: int, every: int) -> list[Columns]:
    path: dict[str, Any] = trajectory(cell, seed=seed, every=every)
    fractions = dict(zip(LAYERS, path.pop("state").T / cell.agents, strict=False))
    rates = dict(zip("cei", cell.rates, strict=True))
    return rows_of({"model": cell.model, "agents": cell.agents} | rates | path | fractions)
