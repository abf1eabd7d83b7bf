"""A user's own study, on the complete graph or on networks: which kind of figure it gets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.arrangement import ADVICE, arrange
from concealed_voter.figures.maps import draw_maps, draw_slowdown_map, spans_landscape
from concealed_voter.figures.parts import filled
from concealed_voter.figures.series import draw_rows, draw_series
from concealed_voter.figures.sheet import Sheet
from concealed_voter.simulation.estimates import STATISTICS
from concealed_voter.study.axes import NOT_WITH_TIMES, panel_column
from concealed_voter.support.errors import InputError, suggestion, warn_user
from concealed_voter.tables.points import has_times


def draw_study(
    cells: pd.DataFrame,
    *,
    title: str,
    x: str | Sequence[str] | None = None,
    y: Sequence[str] | None = None,
    theory: bool | None = True,
    sheet: Sheet | None = None,
) -> Figure:
    """Draw a study's table as `plot` does. A figure of our own gets a `caption`."""
    sheet, axes = sheet or Sheet(), [x] if isinstance(x, str) else list(x or ())
    usual = list(style.MOMENTS)
    if has_times(cells):
        axes = _axis_of_shares(cells, axes)
        usual = filled(cells, "external_mean", "external_sd", "hypocrites_mean")
    chosen = [panel_column(name, has_times=has_times(cells)) for name in y or ()]
    names = chosen or sheet.as_many_as_fit(usual)
    _check_columns(cells, "x", axes, "the axis")
    _check_columns(cells, "y", names, "a panel")
    is_landscape = not (axes or y) and spans_landscape(cells)
    if theory is False:
        answers = cells.filter(regex="^(pooled_)?(theory|exact)_")
        kept = [name for name in answers if name.removeprefix("pooled_") in (*axes, *names)]
        cells = cells.drop(columns=answers.columns.difference(kept))
        axes, names = (["e", "i"], ["tau"]) if is_landscape else (axes, names)
    arranged = arrange(cells, axes, names)
    title = f"{style.as_text(title)}\n{arranged.constants()}".strip()
    if len(axes) == 2:
        caption = draw_maps(sheet, arranged, axes, names, title)
    elif is_landscape:
        caption = draw_slowdown_map(sheet, arranged, title)
    else:
        caption = (draw_series if arranged.along else draw_rows)(sheet, arranged, names, title)
    for advice in filter(None, map(ADVICE.get, arranged.notes)):
        warn_user(f"table: {advice}")
    if sheet.is_own:
        sheet.figure.caption = caption
    return sheet.figure


def _check_columns(cells: pd.DataFrame, argument: str, names: Sequence[str], role: str) -> None:
    numeric = [name for name in cells.select_dtypes("number") if isinstance(name, str)]
    for name in names:
        if name in cells and name not in numeric:
            raise InputError(f"{argument}: the column {name} must hold numbers")
        if name not in numeric:
            is_of_consensus = name in STATISTICS and has_times(cells)
            why = NOT_WITH_TIMES if is_of_consensus else suggestion(name, numeric)
            raise InputError(f"{argument}: {name!r} cannot be {role}; {why}")


def _axis_of_shares(cells: pd.DataFrame, axes: list[str]) -> list[str]:
    times = cells.time[np.isfinite(cells.time)].nunique()
    if len(axes) > 1:
        raise InputError("x: a study with times has no heat map; name one column")
    if axes == ["time"] and not times:
        raise InputError("x: the long run has no time to draw against; name a parameter")
    return axes or (["time"] if times > 1 else [])
