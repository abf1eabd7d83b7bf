"""`plot`: a table or a result in, and matplotlib's own `Figure` out."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures.histograms import LeadingOrder, draw_histogram
from concealed_voter.figures.paths import PATH_COLUMNS, draw_paths, suits_histogram
from concealed_voter.figures.study import draw_study, share_column
from concealed_voter.figures.style import MOMENTS, SYMBOLS
from concealed_voter.library import frames
from concealed_voter.library.canvas import Canvas
from concealed_voter.library.predictions import prediction_of
from concealed_voter.library.sweeps import NAME
from concealed_voter.model.cell import Cell
from concealed_voter.simulation.estimates import STATISTICS, Estimate
from concealed_voter.study.axes import SHARE_PANELS, parse_x, parse_y
from concealed_voter.study.options import ZEALOTS
from concealed_voter.support.errors import InputError, located
from concealed_voter.theory.formulas import time_unit

_USUAL_PANELS = tuple(MOMENTS)  # this very tuple means that no `y` was given


def plot(
    table: pd.DataFrame | Estimate,
    *,
    x: str | Sequence[str] | None = None,
    y: str | Iterable[str] = _USUAL_PANELS,
    width: float | str | None = None,
    style: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure:
    """Draw a study, a trajectory, or the distribution of a result's consensus times.

    Parameters
    ----------
    table : pandas.DataFrame, or a result of `simulate`
        Rows from `sweep` or from a summary's CSV give the figure that the pipeline draws for a
        study. Rows from `trajectory` give the opinions over time, or their distribution in the long
        run. A result, or its `to_frame()`, gives the distribution of the time, by winner, against
        the theory.
    x : str, or a pair of str, optional
        A study's horizontal axis: any numeric column, your own too. A pair gives a heat map of the
        simulated values. By default it is the `x` given to `sweep`, or else `time` if a study has
        several, or else what varies most.
    y : str or list of str, optional
        A study's panels: any of `p_red`, `mean`, `sd`, `median`, `q05`, `q95`, `mean_if_red` and
        `mean_if_blue`. By default they are the `y` given to `sweep`, or else `mean` and `sd`.
        A study with `times` has the shares `external`, `internal`, `hypocrites` and `m` instead,
        and their σ, as in `external_sd`. A trajectory has those four shares and `both`.
    width : float or str, optional
        From 3 to 20 inches, or with a unit, as in "86 mm". The type keeps its size.
    style : dict or path, optional
        matplotlib's settings, or a .mplstyle file of them, to go on top of our style.
    ax : matplotlib.axes.Axes, or one for each panel, optional
        Draw there, in your own style. Without `y`, a single one gets the first panel.

    Returns
    -------
    matplotlib.figure.Figure
        With `ax`, the figure that it belongs to.

    Raises
    ------
    InputError
        If the table lacks what the figure needs, or if an argument would have no effect.

    Warns
    -----
    UserWarning
        If the table lacks some of the realisations that its averages rest on, or if it joins cells
        that the figure cannot tell apart.

    Examples
    --------
    >>> table = cv.sweep(agents=[10, 20], e=[0.25, 1], runs=100, exact=False)
    >>> table["ratio"] = table["e"] / table["i"]
    >>> figure = cv.plot(table, x="ratio", y="median", width="86 mm")
    >>> figure.axes[0].get_ylabel()
    'median consensus time'
    >>> figure.savefig("median.pdf")

    The share of hypocrites over time, with a band for its error:

    >>> table = cv.sweep(agents=20, times=[0, 1, 2, 5], runs=100)
    >>> cv.plot(table, y="hypocrites").axes[0].get_ylabel()
    'mean fraction of hypocrites'

    The distribution in one cell:

    >>> cv.plot(cv.simulate(cv.make_cell(agents=20))).axes[0].get_xlabel()
    'consensus time $T$'
    """
    table = table.to_frame() if isinstance(table, Estimate) else table
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            "table: expected a DataFrame from sweep or trajectory, or a result of simulate, "
            f"not a {type(table).__name__}"
        )
    with located("x"):
        x = None if x is None else parse_x(x)
    with located("y"):
        panels = None if y is _USUAL_PANELS else parse_y(y)
    canvas = Canvas(width, style, ax)
    return canvas.show(_choose_drawing(frames.plain_table(table), table.attrs, x, panels))


def _choose_drawing(table: pd.DataFrame, attrs: dict[Any, Any], x: Any, y: Any) -> Any:
    """Return the function that draws this kind of table, with all its arguments but the sheet.

    The columns tell the kind: a study has no `time`, or else means such as `external_mean` and no
    `run`. The runs of `simulate` have `red_won`, and any other table is a trajectory.

    The sheet is the figure or the axes to draw on. `x` and `y` are those of `plot`, or None.
    `attrs` is what the table states about itself, such as its title or its cell.
    """
    if "first_moment" in table:
        raise InputError("table: ancestries are no consensus times; simulate with method='forward'")
    has_shares = any(share_column(name) in table for name in SHARE_PANELS)
    if "time" not in table or ((has_shares or "mean_se" in table) and "run" not in table):
        x, y = x or attrs.get("x"), y or attrs.get("y")
        cells = table.reset_index(drop=True)
        if has_shares:
            cells = _checked_cells(cells, _share_columns(cells, y))
        else:
            cells = _checked_cells(cells, _statistics(y))
        names = [attrs["title"]] if "title" in attrs else frames.texts(cells, "study").unique()
        title = ", ".join(name for name in names if name != NAME)
        return partial(draw_study, cells, title=title, x=x, y=y)
    y = None if y == list(MOMENTS) else y
    if x not in (None, "time") or (y and "red_won" in table):
        raise InputError("x and y: runs are drawn against time; leave them out")
    if "red_won" not in table:
        paths = frames.path_table(table)
        _check_path_shares(paths, y or [])
        return partial(draw_paths, paths, y=y)
    frames.check_columns(table, numbers=["time", "red_won"])
    frames.check_filled(table, "time", "red_won")
    runs = table.reset_index(drop=True)
    cell, title = getattr(attrs.get("cell"), "cell", None), ""
    if cell is None:
        prediction: LeadingOrder | str = "the table does not name its cell"
    elif not math.isclose(runs.time.mean(), attrs.get("mean", math.nan), rel_tol=1e-6):
        prediction = "runs were selected or changed"
    else:
        prediction = _leading_order(cell)
        title = f"{cell.model.upper()}, $N$ = {cell.agents}, $m$ = {float(cell.m):.3g}"
    return partial(draw_histogram, runs.time, runs.red_won.astype(bool), prediction, title=title)


def _leading_order(cell: Any) -> LeadingOrder | str:
    """Return what the curves of a histogram need, or the reason why it has none."""
    if not 0 < cell.m < 1:
        return "the winner is certain"
    prediction = prediction_of(cell)
    unit = time_unit(cell) if isinstance(cell, Cell) else 2 * prediction.t_meet
    return LeadingOrder(float(cell.m), unit, is_doubtful=bool(prediction.caution))


def _check_path_shares(paths: pd.DataFrame, y: list[str]) -> None:
    """Refuse the panels that a trajectory cannot fill."""
    shares = [name for name in PATH_COLUMNS[2:] if paths[name].notna().any()]
    for name in y:
        if name not in shares:
            raise InputError(f"y: this trajectory has no {name}; choose from {', '.join(shares)}")
    if y and suits_histogram(paths):
        raise InputError("y: these rows give the distribution of their times; leave it out")


def _statistics(y: list[str] | None) -> list[str]:
    """Return the panels for a study of the consensus time, and refuse shares among them."""
    for name in y or ():
        if name not in STATISTICS:
            raise InputError(
                f"y: {name} is a share of the agents; to follow it, give the study `times`"
            )
    return y or list(MOMENTS)


def _share_columns(table: pd.DataFrame, y: list[str] | None) -> list[str]:
    """Return the columns that the panels of a study with times need, and refuse other panels.

    `y` names the panels, such as "hypocrites", whose column is `hypocrites_mean`. If it is None,
    these are the usual panels that the table can fill.
    """
    frames.check_columns(table, numbers=["time"])
    frames.check_filled(table, "time")
    for name in y or ():
        if name not in SHARE_PANELS:
            raise InputError(
                f"y: a study with times has no {name}; choose from {', '.join(SHARE_PANELS)}"
            )
        if share_column(name) in table and table[share_column(name)].isna().all():
            raise InputError(f"y: the table's models have no {name}; use model='cvm'")
    if y:
        return [share_column(name) for name in y]
    others = table.filter(["external_sd", "hypocrites_mean"]).dropna(axis=1, how="all")
    return ["external_mean", *others]


def _checked_cells(table: pd.DataFrame, panels: list[str]) -> pd.DataFrame:
    """Return a study's table, after checking that it has all that these panels need.

    `panels` names the columns to be drawn, such as "mean". Each needs its standard error too.
    """
    if "network" in table and table.network.isna().any():
        if table.network.notna().any():
            raise InputError("table: it mixes rows with and without a network; plot each kind")
        table = table.drop(columns=["network", "method"], errors="ignore")
    needed = [name for name in SYMBOLS if name != "f" or name in table]
    needed += [each for name in panels for each in (name, f"{name}_se")]
    needed += [f"theory_{name}" for name in panels if f"theory_{name}" in table]
    needed += [name for name in ZEALOTS if name in table]
    frames.check_columns(table, "model", numbers=needed)
    frames.check_filled(table, "model", "agents")
    for name in panels:
        if table[name].isna().all():
            raise InputError(
                f"y: {name} is blank in every row, as it is with the method ancestry, or for a "
                "colour that never won"
            )
    return table.assign(label=frames.texts(table, "label"))
