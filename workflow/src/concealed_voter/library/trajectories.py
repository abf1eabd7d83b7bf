"""`trajectory`, for both kinds of cell."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from concealed_voter.library.cells import check_cell
from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.paths.states import Starts, shares_of
from concealed_voter.study.options import TRAJECTORY, read_arguments
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.times import LONG_RUN, UNANIMOUS, even_times, parse_times, path_cost
from concealed_voter.support.errors import InputError, counted, located, warn_user
from concealed_voter.support.limits import RUNS, check_events
from concealed_voter.support.number import Number
from concealed_voter.support.terminal import progress_bar
from concealed_voter.tables.paths import agent_rows, check_agent_rows, read_starts

_TO_CONSENSUS = "to consensus"  # the kind of times that a run gets by default
_PUT_BACK = (
    "start: the clock was put back, so a run that returns to a state repeats its random numbers "
    "and goes round in a circle; let the clock run, or give each stretch another seed"
)


def trajectory(
    cell: Cell | NetworkCell,
    *,
    times: ArrayLike | Literal["unanimous", "long-run"] | None = None,
    start: pd.DataFrame | str | Path | None = None,
    runs: Number = 1,
    seed: Number = 1,
    per_agent: bool = False,
    threads: Number = 1,
) -> pd.DataFrame:
    """The state of exact runs over time.

    Parameters
    ----------
    cell : Cell or NetworkCell
        From `make_cell` or `make_network_cell`.
    times : list of float, "unanimous" or "long-run", optional
        When to look. "unanimous" is the exact moment at which everybody first shows the same
        opinion in public. "long-run" draws each run's state exactly from the distribution into
        which the opinions settle, with an infinite `time`; it serves where consensus may never
        come. By default each run gets 501 even steps from its start to its own consensus.
    start : pandas.DataFrame or path, optional
        Rows of an earlier trajectory, or a CSV file of them; on a network, `per_agent`. Each of
        their runs goes on from its last row, under this cell's rates and graph, in place of `runs`
        from the cell's own start. It keeps its number and its clock, and gets new random numbers.
    runs : int
        How many runs to follow. Neither this nor `times` or `per_agent` changes a run, except
        that draws from the long run are independent of the runs at finite times.
    seed : int
        It fixes the runs, which are not those of `simulate` with the same seed.
    per_agent : bool
        Whether to list each agent of a network cell, for up to 10⁷ rows in all.
    threads : int
        How many cores to use. It never changes a result.

    Returns
    -------
    pandas.DataFrame
        A row for each `run` and `time`. `external`, `internal` and `both` are the fractions of
        agents who are red in public, in private and in both layers, `hypocrites` is the fraction
        whose two opinions differ, and `m` is the influence of the red opinions. If consensus is
        certain, that is the chance that red wins from there. With `per_agent` there is a row for
        each `agent` too, and `external` and `internal` say whether she is red. What a model does
        not have is NaN: the BVM has no internal layer, and the TLVM's layers are not paired.

        For the labels of `plot`, `attrs["times"]` is "given", "to consensus", "unanimous" or
        "long-run", and `attrs["consensus_is_certain"]` is True or False.

    Raises
    ------
    InputError
        If the table or the work would be too large, if a run might never end, or if `start` does
        not fit the cell.

    Notes
    -----
    This is Gillespie's direct method (J. Phys. Chem. 81, 2340, 1977), without any time step. For
    the long run, lineages are traced back to the closed sets; see the manual's page `long-run`.

    Examples
    --------
    >>> cell = cv.make_cell(agents=20)
    >>> cv.trajectory(cell, times=[0, 10], runs=3).shape
    (6, 7)

    The chance that a unanimous public is overturned all the same:

    >>> first = cv.trajectory(cell, times="unanimous", runs=2000)
    >>> round(float((first["external"] - first["m"]).abs().mean()), 2)
    0.28

    From t = 10 on, people say what they think much more often:

    >>> before = cv.trajectory(cell, times=[0, 10], runs=2)
    >>> after = cv.trajectory(cv.make_cell(agents=20, e=4), start=before, times=[15])
    >>> after[["run", "time"]].values.tolist()
    [[0.0, 15.0], [1.0, 15.0]]

    With two red zealots and a blue one, two thirds are red in the long run:

    >>> cell = cv.make_network_cell("complete(agents=20)", red_zealots=2, blue_zealots=1)
    >>> round(float(cv.trajectory(cell, times="long-run", runs=20000)["external"].mean()), 2)
    0.67
    """
    check_cell(cell)
    others = {"runs": runs, "seed": seed, "per_agent": per_agent, "threads": threads}
    return path_frame(cell, path_request(times, start=start, **others))


def path_request(times: Any, **others: Any) -> Request:
    """Return the request that Python's arguments make. Only the shell lists times with commas."""
    options = TRAJECTORY | {"times": TRAJECTORY["times"]._replace(read=parse_times)}
    options["start"] = Option("", lambda rows: rows, compound=True)
    return read_arguments(options, times=times, **others)


def path_frame(cell: Cell | NetworkCell, request: Request) -> pd.DataFrame:
    """Follow the runs that a request asks for, and return the table of `trajectory`.

    Without `times`, its `points` are spread evenly up to `until`, or else to each run's consensus.
    """
    runs, points, times, starts = request["runs"], request["points"], request["times"], None
    if request.get("start") is not None:
        with located(request.place("start")):
            starts = read_starts(cell, request["start"])
        seed, before = getattr(request["start"], "attrs", {}).get("went_on", (None, 0))
        if seed == request["seed"] and starts.times.max() <= before:
            warn_user(_PUT_BACK)
        cell, runs = starts.most_divided(cell), len(starts.runs)
        if request["runs"] not in (1, runs):
            cause = f"{request.place('start')} has {counted(runs, 'run')}, and each goes on once"
            raise InputError(f"{request.place('runs')}: leave it out; {cause}")
    if times is not None and (unused := request.given & {"until", "points"}):
        raise InputError(f"{request.place(min(unused))}: would have no effect beside --times")
    if isinstance(times, str):
        points = 1
    elif times is not None:
        points = len(times := np.array(times))
    rows, cause = runs * points, f"{counted(runs, 'run')} at {counted(points, 'time')}"
    if request["per_agent"]:
        check_agent_rows(cell, rows, request.place("per_agent"), cause)
    elif rows > RUNS.value:
        cause += f" make {rows:,} rows, which is more than {RUNS.value:,}"
        raise RUNS.exceeded(request.place("runs"), cause)
    numbers, began = starts[:2] if starts else (np.arange(runs), np.zeros(runs))
    latest = began.max()
    if until := float(request["until"] or 0):
        times = np.array(even_times(float(latest), until, points))
    kind = times if isinstance(times, str) else _TO_CONSENSUS if times is None else "given"
    if kind == "given" and times.min() < latest:
        raise InputError(
            f"{request.place('until' if until else 'times')}: the clock goes on, and run "
            f"{numbers[began.argmax()]} is already at t = {latest}, which is after {times.min()}"
        )
    if kind in (UNANIMOUS, _TO_CONSENSUS) and isinstance(cell, NetworkCell):
        cell.check_that_it_ends()
    cost = path_cost(cell, [float(times.max() - began.min())] if kind == "given" else kind)
    cause = "runs" if runs > 1 else request.place("times")
    check_events(f"{cause} and the population", runs * cost.events)

    samples, times = _simulate(cell, request, starts, began, kind, times, points)
    columns = {"run": numbers.repeat(points), "time": times.ravel()}
    if isinstance(cell, NetworkCell) and request["per_agent"]:
        columns = agent_rows(cell, columns, samples[..., 4:].astype(np.bool_))
    else:
        columns |= {name: each.ravel() for name, each in shares_of(cell, samples).items()}
    frame = pd.DataFrame(columns, copy=False)
    is_certain = isinstance(cell, Cell) or cell.is_consensus_certain
    frame.attrs = {"times": kind, "consensus_is_certain": is_certain}
    frame.attrs |= {"went_on": (request["seed"], float(began.min()))} if starts else {}
    return frame


def _simulate(
    cell: Cell | NetworkCell,
    request: Request,
    starts: Starts | None,
    began: Floats,
    kind: str,
    times: Any,
    points: int,
) -> tuple[Floats, Floats]:
    """Return the states of runs that `began` at these times, and the times of those states."""
    from concealed_voter.simulation.paths.follow import endings, snapshots  # slow to import
    from concealed_voter.simulation.paths.long_run import long_run_states

    runs, began = len(began), began[:, np.newaxis]
    with progress_bar("trajectory", 2 * runs if kind == _TO_CONSENSUS else runs) as advance:
        batch = {key: request[key] for key in ("seed", "threads")}
        batch |= {"runs": runs, "starts": starts, "progress": advance}
        wanted = batch | {"per_agent": bool(request["per_agent"])}
        if kind == LONG_RUN:
            return long_run_states(cell, **wanted), np.full(runs, np.inf)
        if kind == UNANIMOUS:
            states, lasted = endings(cell, until_unanimous=True, **wanted)
            return states, began + lasted[:, np.newaxis]
        if kind == _TO_CONSENSUS:  # run once to find the end, so that no event need be stored
            elapsed = np.outer(endings(cell, **batch)[1], np.linspace(0, 1, points))
            return snapshots(cell, times=elapsed, **wanted), began + elapsed
        ascending, place = np.unique(times, return_inverse=True)
        return snapshots(cell, times=ascending - began, **wanted)[:, place], np.tile(times, runs)
