"""A user's own study, on the complete graph or on networks: which kind of figure it gets."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.arrangement import arrange
from concealed_voter.figures.maps import draw_maps, draw_slowdown_map, spans_landscape
from concealed_voter.figures.series import draw_rows, draw_series
from concealed_voter.figures.sheet import Sheet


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
    """
    sheet, axes = sheet or Sheet(), [x] if isinstance(x, str) else list(x or ())
    arranged = arrange(cells, axes)
    title = f"{style.as_text(title)}\n{arranged.constants()}".strip()
    names = y or list(style.MOMENTS)[: len(sheet.axes) or None]
    if len(axes) == 2:
        caption = draw_maps(sheet, arranged, axes, names, title)
    elif not (axes or y) and spans_landscape(arranged.cells):
        caption = draw_slowdown_map(sheet, arranged, title)
    else:
        caption = (draw_series if arranged.along else draw_rows)(sheet, arranged, names, title)
    if sheet.is_own:
        sheet.figure.caption = caption
    return sheet.figure
