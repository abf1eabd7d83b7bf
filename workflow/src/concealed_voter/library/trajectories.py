"""`trajectory`, for both kinds of cell."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from concealed_voter.library.cells import check_cell
from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.paths.follow import endings, snapshots
from concealed_voter.study.cost import predicted_events
from concealed_voter.study.options import TRAJECTORY, read_arguments
from concealed_voter.study.requests import Request
from concealed_voter.study.series import series_of
from concealed_voter.support.errors import InputError, counted, located
from concealed_voter.support.limits import AGENT_ROWS, RUNS, check_events
from concealed_voter.support.number import Number
from concealed_voter.support.terminal import progress_bar
from concealed_voter.tables.paths import agent_columns, path_columns


def trajectory(
    cell: Cell | NetworkCell,
    *,
    times: ArrayLike | Literal["unanimous"] | None = None,
    runs: Number = 1,
    seed: Number = 1,
    per_agent: bool = False,
) -> pd.DataFrame:
    """The state of exact runs over time.

    Parameters
    ----------
    cell : Cell or NetworkCell
        From `make_cell` or `make_network_cell`.
    times : list of float or "unanimous", optional
        When to look. "unanimous" is the exact moment at which everybody first shows the same
        opinion in public. By default each run gets 501 even steps from 0 to its own consensus.
    runs : int
        How many runs to follow. Neither this nor `times` or `per_agent` changes a run.
    seed : int
        It fixes the runs, which are not those of `simulate` with the same seed.
    per_agent : bool
        Whether to list each agent of a network cell, for up to 10⁷ rows in all.

    Returns
    -------
    pandas.DataFrame
        A row for each `run` and `time`. `external`, `internal` and `both` are the fractions of
        agents who are red in public, in private and in both layers, `hypocrites` is the fraction
        whose two opinions differ, and `m` is the influence of the red opinions. If consensus is
        certain, that is the chance that red wins from there. With `per_agent` there is a row for
        each `agent` too, and `external` and `internal` say whether she is red. What a model does
        not have is NaN: the BVM has no internal layer, and the TLVM's layers are not paired.

        For the labels of `plot`, `attrs["times"]` is "given", "to consensus" or "unanimous", and
        `attrs["consensus_is_certain"]` is True or False.

    Raises
    ------
    InputError
        If the table or the work would be too large, or if a run might never end.

    Notes
    -----
    This is Gillespie's direct method (J. Phys. Chem. 81, 2340, 1977), without any time step.

    Examples
    --------
    >>> cell = cv.make_cell(agents=20)
    >>> cv.trajectory(cell, times=[0, 10], runs=3).shape
    (6, 7)

    The chance that a unanimous public is overturned all the same:

    >>> first = cv.trajectory(cell, times="unanimous", runs=2000)
    >>> round(float((first["external"] - first["m"]).abs().mean()), 2)
    0.28
    """
    check_cell(cell)
    return path_frame(cell, path_request(times, runs=runs, seed=seed, per_agent=per_agent))


def path_request(times: Any, **others: Any) -> Request:
    """Return the request that Python's arguments make. Only the shell may list times as text."""
    if isinstance(times, str) and times != "unanimous":
        raise InputError(f"times: expected a list of numbers, or 'unanimous', not {times!r}")
    return read_arguments(TRAJECTORY, times=times, **others)


def path_frame(cell: Cell | NetworkCell, request: Request) -> pd.DataFrame:
    """Follow the runs that a request asks for, and return the table of `trajectory`.

    Without `times`, the request's `points` are spread evenly from 0 to `until` or, without that
    too, to each run's own consensus.
    """
    runs, points, times = request["runs"], request["points"], request["times"]
    if times is not None and (unused := request.given & {"until", "points"}):
        raise InputError(f"{request.place(min(unused))}: would have no effect beside --times")
    if is_unanimous := isinstance(times, str):
        points, times = 1, None
    elif times is not None:
        with located(request.place("times")):
            points = len(times := _read_times(times))
    _check_size(cell, request, points)
    if until := float(request["until"] or 0):
        # Unlike linspace, this gives 0.3 and not 0.30000000000000004.
        times = np.append(until * np.arange(points - 1) / (points - 1), until)
    if times is None and isinstance(cell, NetworkCell):
        cell.check_that_it_ends()
    last = np.inf if times is None else float(times.max())
    cause = "runs" if runs > 1 else request.place("times")
    check_events(f"{cause} and the population", runs * _expected_events(cell, last))

    kind = "unanimous" if is_unanimous else "to consensus" if times is None else "given"
    passes = 2 if times is None and not is_unanimous else 1
    with progress_bar("trajectory", runs * passes) as advance:
        batch: dict[str, Any] = {"seed": request["seed"], "runs": runs, "progress": advance}
        wanted = batch | {"per_agent": bool(request["per_agent"])}
        if is_unanimous:
            samples, times = endings(cell, until_unanimous=True, **wanted)
        elif times is None:  # run once to find the end, so that no event need be stored
            times = np.outer(endings(cell, **batch)[1], np.linspace(0, 1, points))
            samples = snapshots(cell, times=times, **wanted)
        else:
            ascending, place = np.unique(times, return_inverse=True)
            samples = snapshots(cell, times=ascending, **wanted)[:, place]
            times = np.tile(times, runs)
    columns = {"run": np.arange(runs).repeat(points), "time": times.ravel()}
    if isinstance(cell, NetworkCell) and request["per_agent"]:
        columns = {name: each.repeat(cell.agents) for name, each in columns.items()}
        columns |= agent_columns(cell, samples)
    else:
        columns |= {name: each.ravel() for name, each in path_columns(cell, samples).items()}
    frame = pd.DataFrame(columns, copy=False)
    is_certain = isinstance(cell, Cell) or cell.is_consensus_certain
    frame.attrs = {"times": kind, "consensus_is_certain": is_certain}
    return frame


def _check_size(cell: Cell | NetworkCell, request: Request, points: int) -> None:
    """Refuse a table of too many rows, and `per_agent` for a cell that only counts its agents."""
    runs, limit, rows = request["runs"], RUNS, request["runs"] * points
    if request["per_agent"]:
        if isinstance(cell, Cell):
            raise InputError(
                "per_agent: a cell from make_cell only counts its agents; to follow each, use "
                f"make_network_cell('complete(agents={cell.agents})')"
            )
        limit, rows = AGENT_ROWS, rows * cell.agents
    if rows > limit.value:
        cause = f"{counted(runs, 'run')} at {counted(points, 'time')} make {rows:,} rows"
        place = request.place("per_agent" if request["per_agent"] else "runs")
        raise limit.exceeded(place, f"{cause}, which is more than {limit.value:,}")


def _read_times(given: Any) -> Floats:
    """Return the given times as an array, or refuse them if they are no list of times."""
    try:
        # A cast would also take text, dates and truth values.
        is_numeric = np.asarray(given).dtype.kind in "iufO"
        times = np.atleast_1d(np.asarray(given, np.float64)) if is_numeric else np.empty(0)
    except (TypeError, ValueError, OverflowError):
        times = np.empty(0)
    if times.ndim != 1 or not len(times):
        raise InputError("expected a list of numbers, such as [0, 10, 100]")
    if len(bad := times[~(np.isfinite(times) & (times >= 0))]):
        raise InputError(f"each must be finite and at least 0, not {bad[0]:g}")
    return times


def _expected_events(cell: Cell | NetworkCell, until: float) -> float:
    """Return roughly how many steps a run takes, up to consensus or the time `until`."""
    if isinstance(cell, Cell):
        return min(predicted_events(cell), cell.agents * sum(cell.rates) * until)
    to_consensus = series_of(cell).cost.events if cell.is_consensus_certain else np.inf
    return min(to_consensus, cell.update_rate * until)
