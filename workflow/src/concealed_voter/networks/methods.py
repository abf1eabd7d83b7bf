"""Simulate a network cell by either method."""

from collections.abc import Callable

from concealed_voter.errors import InputError, located
from concealed_voter.networks.cell import NetworkCell
from concealed_voter.networks.study.values import METHODS, parse_method
from concealed_voter.networks.summaries import (
    NetworkEstimate,
    summarise_ancestry,
    summarise_forward,
)
from concealed_voter.number import Number, parse_run_options

__all__ = ["METHODS", "simulate_network"]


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
    from concealed_voter.networks.ancestry import run_ancestry  # numba is slow to import
    from concealed_voter.networks.forward import run_forward

    if not isinstance(cell, NetworkCell):
        raise InputError(f"expected a cell from make_network_cell, not a {type(cell).__name__}")
    with located("method"):
        method = parse_method(method)
    stop, seed, threads = parse_run_options(runs, seed, threads)
    batch: dict = {"seed": seed, "first": 0, "stop": stop, "threads": threads, "progress": progress}
    if method == "forward":
        return summarise_forward(run_forward(cell, **batch))
    return summarise_ancestry(run_ancestry(cell, **batch), p_red=cell.m)
