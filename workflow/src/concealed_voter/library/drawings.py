"""`draw`: who says and who thinks what on a network, at a few times of one run."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from concealed_voter.figures.snapshots import draw_snapshots
from concealed_voter.library.canvas import Canvas
from concealed_voter.library.trajectories import path_frame, path_request
from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.study.requests import Request
from concealed_voter.study.times import LONG_RUN, UNANIMOUS
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import Number

# Beyond these, a mark is too small for its two colours to be told apart.
MOST_AGENTS, MOST_ON_A_TORUS, MOST_TIMES = 1000, 10_000, 12
_USUAL_TIMES = 3


def draw(
    network_cell: NetworkCell,
    *,
    times: ArrayLike | Literal["unanimous", "long-run"] | None = None,
    seed: Number = 1,
    width: float | str | None = None,
    style: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure:
    """The network in one run, with a panel for each time.

    An agent's mark has her public opinion as its rim and her private one as its core. Agents
    whose two opinions agree are pale, so that hypocrites stand out. A zealot has a black outline,
    and a partisan a black dot. The layout is the same in all panels and for all seeds, and a torus
    is drawn as a lattice.

    Parameters
    ----------
    network_cell : NetworkCell
        From `make_network_cell`, with at most 1,000 agents, or 10,000 on a torus.
    times : list of float, "unanimous" or "long-run", optional
        Up to 12 times, as in `trajectory`. By default they are the start, the consensus, and
        halfway between them. "long-run" gives one exact draw from the long run.
    seed : int
        It fixes the run, which is run 0 of `trajectory` with the same seed.
    width : float or str, optional
        From 3 to 20 inches, or with a unit, as in "86 mm". The type keeps its size.
    style : dict or path, optional
        matplotlib's settings, or a .mplstyle file of them, to go on top of our style.
    ax : matplotlib.axes.Axes, or one for each time, optional
        Draw there, in your own style. Without `times`, the axes get even steps from the start to
        the consensus, and a single one gets the start.

    Returns
    -------
    matplotlib.figure.Figure
        With `ax`, the figure that it belongs to.

    Raises
    ------
    InputError
        If there are too many agents or times, or if the run might never end.

    Examples
    --------
    >>> cell = cv.make_network_cell("torus(agents=64)")
    >>> figure = cv.draw(cell, times=[0, 10, 100], seed=2)
    >>> len(figure.axes)
    3
    >>> figure.savefig("torus.png")
    """
    canvas = Canvas(width, style, ax)
    return network_figure(network_cell, path_request(times, seed=seed, per_agent=True), canvas)


def network_figure(
    cell: Cell | NetworkCell, request: Request, canvas: Canvas | None = None
) -> Figure:
    """Draw the run that a request to `trajectory` asks for.

    All is checked before anything is simulated, and a refusal advises only what a drawing accepts.
    Without `times`, the request's `points` is the number of panels.
    """
    cell, canvas = _drawable(cell), canvas or Canvas()
    if request["runs"] > 1:
        raise InputError(f"{request.place('runs')}: a drawing shows one run; choose it by the seed")
    if request.get("start") is not None:
        raise InputError(f"{request.place('start')}: a drawing begins at the cell's own start")
    if "points" not in request.given:
        request["points"] = len(canvas.axes) or _USUAL_TIMES
    key = "points" if request["times"] is None else "times"
    count = request[key] if key == "points" else np.asarray(request[key], object).size
    if count > MOST_TIMES:
        raise InputError(f"{request.place(key)}: {count:,} panels are more than {MOST_TIMES}")
    canvas.check_panels(count)
    is_to_unanimity = isinstance(request["times"], str) and request["times"] == UNANIMOUS
    waits = is_to_unanimity or (key == "points" and not request["until"])
    if waits and not cell.is_consensus_certain:
        raise InputError(
            f"{request.place('times')}: consensus may never come, because opinions of both "
            "colours copy nothing from outside, as opposed zealots do; list the times to draw, "
            f"such as 0, 10 and 100, or ask for '{LONG_RUN}'"
        )
    return canvas.show(partial(draw_snapshots, cell, path_frame(cell, request)))


def _drawable(cell: object) -> NetworkCell:
    if not isinstance(cell, Cell | NetworkCell):
        raise InputError(
            f"network_cell: expected a cell from make_network_cell, not a {type(cell).__name__}"
        )
    is_torus = isinstance(cell, NetworkCell) and len(cell.graph.lattice) == 2
    if cell.agents > (MOST_ON_A_TORUS if is_torus else MOST_AGENTS):
        raise InputError(
            f"{cell.agents:,} agents are too many to draw; the limit is {MOST_AGENTS:,}, "
            f"or {MOST_ON_A_TORUS:,} on a torus"
        )
    if isinstance(cell, NetworkCell):
        return cell
    if cell.model == "tlvm":
        raise InputError("the TLVM does not pair its layers, so it has no agents to draw")
    recipe = f"'complete(agents={cell.agents})'"
    raise InputError(
        "a cell from make_cell only counts its agents; to draw them, use "
        f"make_network_cell({recipe}), or --network {recipe} on the command line"
    )
