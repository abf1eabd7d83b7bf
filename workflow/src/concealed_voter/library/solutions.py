"""`exact`: the consensus time, or the opinions at some times.

The shell's `exact` loads this, so what is slow to import stands inside the functions.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, overload

from concealed_voter.model.cell import Cell
from concealed_voter.model.parameters import check_progress
from concealed_voter.study.times import LONG_RUN, SHARES, UNANIMOUS, Times, parse_times
from concealed_voter.support.errors import InputError, counted, located, warn_user
from concealed_voter.support.limits import EXACT_SECONDS
from concealed_voter.support.number import parse_switch

if TYPE_CHECKING:
    import pandas as pd

    from concealed_voter.model.network_cell import NetworkCell
    from concealed_voter.solver.moments import Exact
    from concealed_voter.solver.opinions.evolution import Report

Progress = Callable[[int, int], object] | None


@overload
def exact(cell: Cell, *, progress: Progress = None) -> "Exact": ...
@overload
def exact(
    cell: "Cell | NetworkCell", *, times: Any, per_agent: bool = False, progress: Progress = None
) -> "pd.DataFrame": ...
def exact(
    cell: "Cell | NetworkCell",
    *,
    times: Any = None,
    per_agent: bool = False,
    progress: Progress = None,
) -> "Exact | pd.DataFrame":
    """Solve a cell at its own finite N: for its consensus time, or its opinions at some `times`.

    Parameters
    ----------
    cell : Cell or NetworkCell
        The consensus time needs a cell from `make_cell`, with up to 4000 agents in the CVM, 10⁵ in
        the TLVM and 10⁶ in the BVM. With `times`, any cell will do.
    times : list of float, mapping or "long-run", optional
        When to look at the opinions.
    per_agent : bool
        With `times`: whether to list each agent of a network cell, for up to 10⁷ rows in all.
    progress : callable, optional
        It is called with the number of steps that are done, and the number of all steps.

    Returns
    -------
    Exact or pandas.DataFrame
        Without `times`, the chance that red wins and the moments of the consensus time.

        With them, a row for each `time`, with the mean and σ over runs of the shares `external`,
        `internal`, `hypocrites` and `m`, as in `external_mean` and `external_sd`. What a model
        does not have is NaN, and so is `hypocrites_sd`. With `per_agent` there is a row for each
        `agent` too, and `external` and `internal` are her chances of red.

    Raises
    ------
    InputError
        If the work is past the limits, or if eight digits cannot be vouched for.

    Warns
    -----
    UserWarning
        If σ and the hypocrites are left blank. They need the pairs of agents, of whom there may be
        300, or any number on the complete graph with equal rates, zealots included.

    Notes
    -----
    It follows the opinions' lineages backwards in time. The manual's page `exact-solver` derives
    the equations.

    Examples
    --------
    >>> round(cv.exact(cv.make_cell(agents=20)).mean, 6)
    199.995564
    >>> cell = cv.make_cell(agents=200, external=1, internal=0)
    >>> cv.exact(cell, times=[2, 20])["external_sd"].round(8).tolist()
    [0.0576693, 0.0818356]
    """
    check_progress(progress)
    with located("per_agent"):
        per_agent = parse_switch(per_agent)
    if times is not None:
        with located("times"):
            times = parse_times(times)
        report = progress or (lambda *_: None)
        frame = exact_frame(cell, times, per_agent, lambda done: report(round(1000 * done), 1000))
        for note in frame.attrs["notes"]:
            warn_user(note)
        return frame
    if not isinstance(cell, Cell):
        advice = "`simulate` for the consensus time, or give `times` for the opinions"
        if not getattr(cell, "is_consensus_certain", True):
            advice = 'times="long-run", as its consensus may never come'
        raise InputError(
            f"cell: expected a cell from make_cell, not a {type(cell).__name__}; the consensus "
            f"time is solved for the complete graph, so on a network use {advice}"
        )
    if per_agent:
        raise InputError("per_agent: would have no effect without `times`")
    from concealed_voter.solver.moments import exact_many

    return exact_many([cell], progress=progress)[0]


def exact_frame(cell: Any, times: Times, per_agent: bool, report: "Report") -> "pd.DataFrame":
    """Return the table of `exact` for checked `times`. Its `attrs["notes"]` explain any blanks."""
    import numpy as np
    import pandas as pd

    from concealed_voter.library.cells import check_cell
    from concealed_voter.solver.opinions.answers import (
        OutOfReachError,
        chances_of_red,
        exact_shares,
    )
    from concealed_voter.tables.paths import agent_rows, check_agent_rows

    check_cell(cell)
    if times == UNANIMOUS:
        raise InputError("times: that moment differs from run to run; for it, use `trajectory`")
    moments, notes = np.array([np.inf] if times == LONG_RUN else times), []
    advice = "; `trajectory` can simulate them"
    try:
        if per_agent:
            check_agent_rows(cell, len(moments), "per_agent", counted(len(moments), "time"))
            chances = chances_of_red(cell, moments, EXACT_SECONDS.value, report)
            columns = agent_rows(cell, {"time": moments}, chances)
        else:
            found, why = exact_shares(cell, moments, EXACT_SECONDS.value, report)
            names = (f"{share}_{statistic}" for share in SHARES for statistic in ("mean", "sd"))
            columns = {"time": moments} | {name: found.get(name, np.nan) for name in names}
            notes = [f"σ and the hypocrites are blank: {why}{advice}"] if why else []
    except OutOfReachError as error:
        raise InputError(f"times: {error}{advice}") from None
    report(1)
    frame = pd.DataFrame(columns, copy=False)
    frame.attrs = {"exact": True, "notes": notes}
    return frame
