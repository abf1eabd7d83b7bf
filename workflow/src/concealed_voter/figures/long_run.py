"""How the shares are distributed over draws from the long run."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.sheet import Sheet
from concealed_voter.model.graph import Floats
from concealed_voter.support.errors import counted

_MOST_BINS = 40


def draw_long_run(
    table: pd.DataFrame, names: Sequence[str] | None, title: str, notes: Sequence[str], sheet: Sheet
) -> Figure:
    """Draw a histogram of each share in `names`, with a colour for each `label`, if any differ."""
    names = names or sheet.as_many_as_fit(parts.filled(table, "external", "hypocrites"))
    series = parts.by_label(table)
    sheet.prefer_width(style.PAGE if len(names) > 1 else 4.5)
    # A panel's title needs about three inches.
    columns = 2 if len(names) > 1 and sheet.width / sheet.zoom >= 6 else 1
    panels, titles = sheet.panels(len(names), 1.9 if sheet.is_narrow else 2.3, columns=columns), []
    for name, panel in zip(names, panels, strict=True):
        shares = table[name].dropna().round(12)  # equal shares may differ in a last bit
        edges = _bin_edges(shares.to_numpy())
        for label, own, look in series:
            look = look if label else {"color": parts.share(name).colour, "marker": "o"}
            if len(values := shares[own[name].dropna().index].to_numpy()):
                _draw_histogram(panel, values, edges, look)
        panel.set(xlabel=f"{parts.share(name).label}, in the long run", ylabel="fraction of runs")
        if name in parts.SHARES:
            scales.include(panel.xaxis, 0, 1)
        scales.include(panel.yaxis, 0, margin=False)
        titles.append(_mean_and_spread(shares.to_numpy()) if len(series) == 1 else "")
    key = [
        style.key_entry(f"{label} ({counted(len(own), 'run')})", mfc="white", **look)
        for label, own, look in series
        if label
    ]
    heading = f"{len(table):,} exact draws from the long run; bars: ± 1 standard error"
    if len(table) == 1:
        heading = "one exact draw from the long run; more runs give the distribution"
    return sheet.finish(key, heading, title, titles, warnings=notes)


def _draw_histogram(panel: Axes, values: Floats, edges: Floats | None, look: parts.Look) -> None:
    if edges is None:
        places, counts = np.unique(values, return_counts=True)
        panel.vlines(places, 0, counts / len(values), color=look["color"], alpha=0.3, linewidth=2)
    else:
        places, counts = (edges[:-1] + edges[1:]) / 2, np.histogram(values, edges)[0]
        panel.stairs(counts / len(values), edges, fill=True, color=look["color"], alpha=0.15)
    heights = counts[counts > 0] / len(values)
    errors = np.sqrt(heights * (1 - heights) / len(values))
    parts.points(panel, places[counts > 0], heights, errors, look | {"ms": 3.2})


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
    if np.ptp(values) == 0:
        return f"{values[0]:.3g} in {'this' if len(values) == 1 else 'every'} run"
    sd = values.std(ddof=1)
    error = sd / np.sqrt(len(values))
    digits = int(np.clip(1 - np.floor(np.log10(error)), 2, 6))
    return rf"mean {values.mean():.{digits}f} ± {error:.{digits}f}, $\sigma$ = {sd:.2g}"
