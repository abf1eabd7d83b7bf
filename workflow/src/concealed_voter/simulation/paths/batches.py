"""What a study keeps of a batch of trajectories."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.transitions import slow_curve
from concealed_voter.simulation.paths.follow import endings, snapshots
from concealed_voter.simulation.paths.long_run import long_run_states
from concealed_voter.simulation.paths.states import shares_of
from concealed_voter.simulation.power_sums import Sums, add_sums, power_sums

_STATES_AT_ONCE = 200_000  # runs × times; they take about 100 bytes each


def run_trajectories(
    cell: Cell | NetworkCell,
    *,
    times: Sequence[float] | str,
    skip: int,
    first: int,
    stop: int,
    **batch: Any,
) -> dict[str, NDArray[Any]]:
    """Follow the runs of `trajectory` from number `skip + first` up to `skip + stop`.

    Return the power sums of each share at the `times` or, for "unanimous", an entry for each run.
    `skip` passes over the runs that earlier draws of the same cell have used.
    """
    if times == "unanimous":
        return _first_unanimities(cell, batch | {"first": skip + first, "runs": stop - first})
    return _sums_over_time(cell, times, range(skip + first, skip + stop), batch)


def _sums_over_time(
    cell: Cell | NetworkCell, times: Sequence[float] | str, runs: range, batch: dict[str, Any]
) -> dict[str, Sums]:
    sums: dict[str, Sums] = {}
    size = max(_STATES_AT_ONCE // (1 if isinstance(times, str) else len(times)), 32)
    for first in runs[::size]:
        some = batch | {"first": first, "runs": min(size, runs.stop - first)}
        if isinstance(times, str):
            shares = shares_of(cell, long_run_states(cell, **some))
        else:
            shares = shares_of(cell, snapshots(cell, times=np.array(times, float), **some))
        if isinstance(cell, Cell) and cell.model == "cvm":  # how far a run is from the slow curve
            shares["off_curve"] = shares["both"] - slow_curve(shares["m"], *cell.rates)
        for name, values in shares.items():
            if not np.isnan(values[0, 0]):
                more = power_sums(values)
                sums[name] = add_sums(sums[name], more) if name in sums else more
    return sums


def _first_unanimities(cell: Cell | NetworkCell, batch: dict[str, Any]) -> dict[str, NDArray[Any]]:
    """Return for each run when the public first agrees, on what, with which m, and how it ends.

    Each run is followed twice with the same random numbers: to that moment, and to consensus.
    """
    then, unanimous = endings(cell, **batch, until_unanimous=True)
    last, time = endings(cell, **batch)
    shares = shares_of(cell, then[:, 0])
    return {
        "time_of_unanimity": unanimous,
        "unanimous_for_red": shares["external"] == 1,
        "m_at_unanimity": shares["m"],
        "time": time,
        "red_won": last[:, 0, 0] > 0,
    }
