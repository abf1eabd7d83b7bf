"""A user's own study, on the complete graph or on networks: which kind of figure it gets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.arrangement import arrange
from concealed_voter.figures.maps import draw_maps, draw_slowdown_map, spans_landscape
from concealed_voter.figures.parts import has_times
from concealed_voter.figures.series import draw_rows, draw_series
from concealed_voter.figures.sheet import Sheet
from concealed_voter.support.errors import InputError
from concealed_voter.support.user_warnings import warn_user

_USUAL_SHARES = ("external_mean", "external_sd", "hypocrites_mean")


def draw_study(
    cells: pd.DataFrame,
    *,
    title: str,
    x: str | Sequence[str] | None = None,
    y: Sequence[str] | None = None,
    sheet: Sheet | None = None,
) -> Figure:
    """Draw a panel for each statistic in `y`, against `x` or else against what varies most.

    Two columns in `x` give heat maps. Without `x` and `y`, a full grid of e and i gives the map of
    the slow-down. Unless the axes are the user's, the figure gets a `caption` of what was drawn.
    In a study with times, `y` names shares, and the usual axis is the time.

    `cells` is the study's table. `sheet` has the width or the user's axes.
    """
    sheet, axes = sheet or Sheet(), [x] if isinstance(x, str) else list(x or ())
    if has_times(cells):
        axes = _axis_of_shares(cells, axes)
        usual = [name for name in _USUAL_SHARES if name in cells and cells[name].notna().any()]
        y = [share_column(name) for name in y] if y else usual[: len(sheet.axes) or None]
    arranged = arrange(cells, axes)
    title = f"{style.as_text(title)}\n{arranged.constants()}".strip()
    names = y or list(style.MOMENTS)[: len(sheet.axes) or None]
    if len(axes) == 2:
        caption = draw_maps(sheet, arranged, axes, names, title)
    elif not (axes or y) and spans_landscape(arranged.cells):
        caption = draw_slowdown_map(sheet, arranged, title)
    else:
        caption = (draw_series if arranged.along else draw_rows)(sheet, arranged, names, title)
    for advice in arranged.advice:
        warn_user(f"table: {advice}")
    if sheet.is_own:
        sheet.figure.caption = caption
    return sheet.figure


def share_column(panel: str) -> str:
    """Return the column that a panel shows. The one that is called `external` is the start."""
    return panel if panel.endswith("_sd") else f"{panel}_mean"


def _axis_of_shares(cells: pd.DataFrame, axes: list[str]) -> list[str]:
    """Return the user's axis for a study with times, or else the time if there are several."""
    times = cells.time[np.isfinite(cells.time)].nunique()
    if len(axes) > 1:
        raise InputError("x: a study with times has no heat map; name one column")
    if axes == ["time"] and not times:
        raise InputError("x: the long run has no time to draw against; name a parameter")
    return axes or (["time"] if times > 1 else [])
