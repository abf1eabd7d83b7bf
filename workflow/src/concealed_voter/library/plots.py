"""`plot`: a table or a result in, and matplotlib's own `Figure` out."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures.histograms import SURVIVAL, LeadingOrder, draw_times
from concealed_voter.figures.paths import draw_paths, suits_histogram
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import MOMENTS, SYMBOLS
from concealed_voter.library import frames
from concealed_voter.library.canvas import Canvas
from concealed_voter.library.predictions import prediction_of
from concealed_voter.library.sweeps import NAME
from concealed_voter.model.cell import Cell
from concealed_voter.simulation.estimates import Estimate
from concealed_voter.study.axes import panel_column, parse_x, parse_y
from concealed_voter.study.options import ZEALOTS
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import parse_switch
from concealed_voter.tables.points import has_times
from concealed_voter.theory.formulas import time_unit

_USUAL_PANELS = tuple(MOMENTS)  # this very tuple means that no `y` was given


def plot(
    table: pd.DataFrame | Estimate,
    *,
    x: str | Sequence[str] | None = None,
    y: str | Iterable[str] = _USUAL_PANELS,
    theory: bool = True,
    width: float | str | None = None,
    style: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure:
    """Draw a study, a trajectory, or the distribution of a result's consensus times.

    Parameters
    ----------
    table : pandas.DataFrame, or a result of `simulate`
        Rows from `sweep` or from a summary's CSV give the figure that the pipeline draws for a
        study. Rows from `trajectory` or `exact` give the opinions over time, or in the long run. A
        result, or its `to_frame()`, gives the distribution of the time, by winner, against the
        theory. Joined tables get a series for each `label`, `model` or key of `pandas.concat`.
    x : str, or a pair of str, optional
        A study's horizontal axis: any numeric column, your own too. A pair gives a heat map of the
        simulated values. By default it is the `x` given to `sweep`, or else `time` if a study has
        several, or else what varies most.
    y : str or list of str, optional
        The panels: any numeric columns, such as `p_red` or `median`, each with bars if there is a
        column `NAME_se`. By default they are the `y` given to `sweep`, or else `mean` and `sd`.
        In a study with `times`, a share such as `external` stands for its mean. For the times of
        single runs, "survival" is the fraction of them that outlast each time.
    theory : bool
        False leaves out the theory and the exact values.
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
    with located("theory"):
        theory = parse_switch(theory) and table.attrs.get("theory") is not False
    canvas = Canvas(width, style, ax)
    return canvas.show(_choose_drawing(table, x, panels, theory))


def _choose_drawing(given: pd.DataFrame, x: Any, y: Any, theory: bool) -> Any:
    """Return the function that draws this kind of table, with all its arguments but the sheet."""
    table, attrs = frames.plain_table(given), given.attrs
    if "first_moment" in table:
        raise InputError("table: ancestries are no consensus times; simulate with method='forward'")
    if "agent" in table and "run" not in table:
        raise InputError("table: it has each agent's chances; plot exact without per_agent")
    if "time" not in table or ("run" not in table and (has_times(table) or "mean_se" in table)):
        x, y = x or attrs.get("x"), y or attrs.get("y")
        cells = _checked_cells(table.assign(label=frames.labels(table, given.index, "label")), y)
        names = [attrs["title"]] if "title" in attrs else frames.texts(cells, "study").unique()
        title = ", ".join(name for name in names if name != NAME)
        return partial(draw_study, cells, title=title, x=x, y=y, theory=theory)
    y = None if y == list(MOMENTS) else y
    if x not in (None, "time"):
        raise InputError("x: runs are drawn against time; leave it out")
    table["label"] = frames.labels(table, given.index, "label", "model")
    if "red_won" not in table:
        paths, notes = frames.path_table(table, y or [])
        _check_panels(paths, y, [SURVIVAL] if suits_histogram(paths) else [])
        return partial(draw_paths, paths, y=y, notes=notes)
    frames.check_columns(table, numbers=["time", "red_won"])
    frames.check_filled(table, "time", "red_won")
    _check_panels(table, y, [SURVIVAL])
    runs, notes = table.reset_index(drop=True), frames.pooling_notes(table)
    cell, title = getattr(attrs.get("cell"), "cell", None), ""
    if cell is None or runs.label.nunique() > 1:
        prediction: LeadingOrder | str = "the table does not name one cell"
    elif not math.isclose(runs.time.mean(), attrs.get("mean", math.nan), rel_tol=1e-6):
        prediction = "runs were selected or changed"
    else:
        prediction = _leading_order(cell) if theory else ""
        title = f"{cell.model.upper()}, $N$ = {cell.agents}, $m$ = {float(cell.m):.3g}"
    return partial(draw_times, runs, prediction if theory else "", y=y, title=title, notes=notes)


def _leading_order(cell: Any) -> LeadingOrder | str:
    if not 0 < cell.m < 1:
        return "the winner is certain"
    prediction = prediction_of(cell)
    unit = time_unit(cell) if isinstance(cell, Cell) else 2 * prediction.t_meet
    return LeadingOrder(float(cell.m), unit, is_doubtful=bool(prediction.caution))


def _check_panels(runs: pd.DataFrame, y: list[str] | None, others: list[str]) -> None:
    filled = runs.drop(columns=["run", "time"], errors="ignore").dropna(axis=1, how="all")
    known = [*others, *map(str, filled.select_dtypes("number"))]
    for name in y or ():
        if name not in known:
            raise InputError(f"y: these runs have no {name}; choose from {', '.join(known)}")


def _checked_cells(table: pd.DataFrame, y: list[str] | None) -> pd.DataFrame:
    if "network" in table and table.network.isna().any():
        if table.network.notna().any():
            raise InputError("table: it mixes rows with and without a network; plot each kind")
        table = table.drop(columns=["network", "method"], errors="ignore")
    panels = [panel_column(name, has_times=has_times(table)) for name in y or ()]
    numbers = table.filter([*SYMBOLS, *ZEALOTS, "time"]).columns.tolist()
    for name in panels or MOMENTS:
        numbers += table.filter([f"{name}_se", f"theory_{name}", f"exact_{name}"]).columns.tolist()
    frames.check_columns(table, numbers=numbers)
    frames.check_filled(table, *table.filter(["model", "agents", "time"]))
    for name in panels:
        if name in table and table[name].isna().all():
            raise InputError(
                f"y: {name} is blank in every row, as it is for what the model or the method "
                "lacks, or for a colour that never won"
            )
    return table
