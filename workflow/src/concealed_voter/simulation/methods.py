"""Simulate either kind of cell, by any method."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import check_progress, parse_method
from concealed_voter.simulation.estimates import (
    Ancestries,
    Estimate,
    NetworkEstimate,
    Runs,
    estimate,
    summarise_ancestry,
)
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import Number, parse_run_options

Arrays = dict[str, NDArray[Any]]  # each with one entry per run


def simulate(
    cell: Cell | NetworkCell,
    *,
    method: str = "forward",
    runs: Number = 1000,
    seed: Number = 1,
    threads: Number = 1,
    progress: Callable[[int], object] | None = None,
) -> Any:
    """The `Estimate` of a cell by one of its own methods: a `Cell` has only `forward`."""
    with located("method"):
        method = parse_method(method)
    stop, seed, threads = parse_run_options(runs, seed, threads)
    check_progress(progress)
    arrays = run_batch(
        cell, method, seed=seed, first=0, stop=stop, threads=threads, progress=progress
    )
    return estimate_from(cell, method, arrays)


def simulate_network(
    cell: NetworkCell,
    *,
    method: str = "forward",
    runs: Number = 1000,
    seed: Number = 1,
    threads: Number = 1,
    progress: Callable[[int], object] | None = None,
) -> NetworkEstimate:
    """Estimate P(red) and the mean and σ of the consensus time. `threads` never changes them.

    `forward` simulates every agent, and its `sample` holds each run's time and winner. `ancestry`
    traces lineages backwards. It is far quicker and its P(red) is exact, but it has no such sample.
    `progress` is called with the number of runs that have finished since its last call.
    """
    if not isinstance(cell, NetworkCell):
        raise InputError(f"expected a cell from make_network_cell, not a {type(cell).__name__}")
    return simulate(cell, method=method, runs=runs, seed=seed, threads=threads, progress=progress)


def run_batch(cell: Cell | NetworkCell, method: str, **batch: Any) -> Arrays:
    """Runs number `first` to `stop - 1` of a `seed`, perhaps with `threads` and `progress`.

    The method `meeting` follows pairs of lineages. numba is slow to import, so it comes last.
    """
    if isinstance(cell, Cell):
        from concealed_voter.simulation.lockstep.ensemble import run_lockstep

        return vars(run_lockstep(cell, **batch))
    from concealed_voter.simulation.agents.ancestry import run_ancestry, run_meetings
    from concealed_voter.simulation.agents.forward import run_forward

    if method == "meeting":
        return {"t_meet": run_meetings(cell, **batch)}
    return vars(run_forward(cell, **batch) if method == "forward" else run_ancestry(cell, **batch))


def estimate_from(cell: Cell | NetworkCell, method: str, arrays: Arrays) -> Estimate:
    """Summarise what `run_batch` gave."""
    if method == "ancestry":
        return summarise_ancestry(Ancestries(**arrays), p_red=float(cell.m))
    result = estimate(Runs(**arrays))
    return result if isinstance(cell, Cell) else NetworkEstimate(method=method, **vars(result))
