"""Simulate either kind of cell, by any method."""

from typing import Any

from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.estimates import Estimate, estimate
from concealed_voter.simulation.samples import Ancestries, Runs

Arrays = dict[str, NDArray[Any]]  # each with one entry per run, unless they are sums over runs


def run_batch(cell: Cell | NetworkCell, method: str, **batch: Any) -> Arrays:
    """Return the results of a batch of runs by one `method`, as arrays by name.

    `batch` is a `threads.Batch` with a `seed`. numba is slow to import, so each kernel is imported
    only when it is needed.
    """
    if method == "times":
        from concealed_voter.simulation.paths.batches import run_trajectories

        return run_trajectories(cell, **batch)
    if isinstance(cell, Cell):
        from concealed_voter.simulation.lockstep.ensemble import run_lockstep

        return vars(run_lockstep(cell, **batch))
    from concealed_voter.simulation.agents.ancestry import run_ancestry, run_meetings
    from concealed_voter.simulation.agents.forward import run_forward

    if method == "meeting":
        return {"t_meet": run_meetings(cell, **batch)}
    return vars(run_forward(cell, **batch) if method == "forward" else run_ancestry(cell, **batch))


def estimate_from(cell: Cell | NetworkCell, method: str, arrays: Arrays) -> Estimate:
    sample = Ancestries(**arrays) if method == "ancestry" else Runs(**arrays)
    return estimate(sample, m=float(cell.m), method="" if isinstance(cell, Cell) else method)
