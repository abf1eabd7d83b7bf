"""How the shares are distributed over draws from the long run."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.sheet import Sheet
from concealed_voter.model.graph import Floats

_MOST_BINS = 40


def draw_long_run(
    table: pd.DataFrame, names: Sequence[str] | None, title: str, sheet: Sheet
) -> Figure:
    """Draw a histogram for each share in `names`, from a table with one row for each run.

    By default these are the red share of the public and, if the model has them, the hypocrites.

    `sheet` provides the panels. Its `axes` are the user's own, if any were given.
    """
    usual = [name for name in ("external", "hypocrites") if table[name].notna().any()]
    names = names or usual[: len(sheet.axes) or None]
    sheet.prefer_width(style.PAGE if len(names) > 1 else 4.5)
    # A panel's title needs about three inches.
    columns = 2 if len(names) > 1 and sheet.width / sheet.zoom >= 6 else 1
    panels, titles = sheet.panels(len(names), 1.9 if sheet.is_narrow else 2.3, columns=columns), []
    for name, panel in zip(names, panels, strict=True):
        values = table[name].dropna().to_numpy().round(12)  # equal shares may differ in a last bit
        colour = parts.SHARES[name].colour
        edges = _bin_edges(values)
        if edges is None:
            places, counts = np.unique(values, return_counts=True)
            panel.vlines(places, 0, counts / len(values), color=colour, alpha=0.3, linewidth=2)
        else:
            places, counts = (edges[:-1] + edges[1:]) / 2, np.histogram(values, edges)[0]
            panel.stairs(counts / len(values), edges, fill=True, color=colour, alpha=0.15)
        heights = counts[counts > 0] / len(values)
        errors = np.sqrt(heights * (1 - heights) / len(values))
        look = {"color": colour, "marker": "o", "ms": 3.2}
        parts.points(panel, places[counts > 0], heights, errors, look)
        panel.set(xlabel=f"{parts.SHARES[name].label}, in the long run", ylabel="fraction of runs")
        scales.include(panel.xaxis, 0, 1)
        scales.include(panel.yaxis, 0, margin=False)
        titles.append(_mean_and_spread(values))
    heading = f"{len(table):,} exact draws from the long run; bars: ± 1 standard error"
    if len(table) == 1:
        heading = "one exact draw from the long run; more runs give the distribution"
    warnings = []
    if table.attrs.get("is_joined"):
        warnings.append("the runs of several tables are pooled, as if they were of one cell")
    return sheet.finish([], heading, title, titles, warnings=warnings)


def _bin_edges(values: Floats) -> Floats | None:
    """Return the edges of the bins, or None if so few values occur that each can stand alone.

    Shares of agents are multiples of 1/N. Each bin must hold equally many of those multiples, or
    the histogram would show a comb that is not in the distribution.
    """
    distinct = np.unique(values)
    if len(distinct) <= _MOST_BINS:
        return None
    step, span = np.diff(distinct).min(), np.ptp(distinct)
    bins = min(2 * len(values) ** (1 / 3), _MOST_BINS)
    width = step * np.ceil(span / bins / step)
    return distinct[0] - step / 2 + width * np.arange(np.ceil((span + step) / width - 1e-6) + 1)


def _mean_and_spread(values: Floats) -> str:
    """Return a panel's title: the mean with its standard error, and the standard deviation."""
    if np.ptp(values) == 0:
        return f"{values[0]:.3g} in {'this' if len(values) == 1 else 'every'} run"
    sd = values.std(ddof=1)
    error = sd / np.sqrt(len(values))
    digits = int(np.clip(1 - np.floor(np.log10(error)), 2, 6))
    return rf"mean {values.mean():.{digits}f} ± {error:.{digits}f}, $\sigma$ = {sd:.2g}"
