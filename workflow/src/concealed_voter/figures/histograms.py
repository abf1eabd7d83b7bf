"""How long single runs take, by the colour that wins."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import key_entry
from concealed_voter.support.errors import InputError, counted
from concealed_voter.theory import kimura

_WIDTH = 4.5
_LOOKS = {"red": {"color": style.RED, "marker": "o"}, "blue": {"color": style.BLUE, "marker": "^"}}


class LeadingOrder(NamedTuple):
    """What Kimura's distribution of the consensus time needs to know about a cell."""

    m: float
    unit: float  # the unit of time: τN/c, or 2 t_meet on a network
    is_doubtful: bool = False


def draw_histogram(
    times: pd.Series,
    is_red: pd.Series,
    theory: LeadingOrder | str,
    sheet: Sheet,
    *,
    title: str = "",
    outcome: str = "{} wins",
    axis: str = "consensus time $T$",
    noun: str = "run",
) -> Figure:
    """Draw the density of ln T for each colour, so that its area is its share of the runs.

    `theory` gives the curves, or is a text that says why there are none. `outcome`, `axis` and
    `noun` are the words for a colour's runs, for their times and for one of them.

    `times` has each run's T, and `is_red` says whether red won it. `sheet` provides the panel.
    """
    runs, logs = len(times), np.log(times[times > 0])
    if logs.empty:
        raise InputError("table: every run ends at time 0, so there is no distribution to draw")
    sheet.prefer_width(_WIDTH)
    [panel] = sheet.panels(1, 2.3 if sheet.is_narrow else 2.8)
    edges = np.histogram_bin_edges(logs, int(np.clip(2 * runs ** (1 / 3), 4, 40)))
    centres, key = np.exp((edges[:-1] + edges[1:]) / 2), []
    for colour, look in _LOOKS.items():
        has_won = is_red == (colour == "red")
        shares = np.histogram(logs[has_won[logs.index]], edges)[0] / runs
        heights = np.array([shares, np.sqrt(shares * (1 - shares) / runs)]) / np.diff(edges)
        height, error = heights[:, shares > 0]
        parts.points(panel, centres[shares > 0], height, error, look | {"ms": 3.2})
        label = f"{outcome.format(colour)} ({counted(int(has_won.sum()), noun)})"
        key.append(key_entry(label, mfc="white", **look))
        if isinstance(theory, LeadingOrder):
            scaled = np.exp(np.linspace(edges[0] - 0.3, edges[-1] + 0.3, 200)) / theory.unit
            scaled = scaled[scaled >= kimura.EARLIEST]
            m = theory.m if colour == "red" else 1 - theory.m
            density = scaled * kimura.winning_density(m, scaled)
            line = parts.DOUBTFUL_LINE if theory.is_doubtful else {"linewidth": 0.8}
            if colour == "blue" and abs(m - 0.5) < 0.02:  # a full line would hide red's
                line = line | {"linestyle": (0, (1, 4.3)) if theory.is_doubtful else "--"}
            panel.plot(scaled * theory.unit, density, color=look["color"], **line)
        else:
            panel.stairs(heights[0], np.exp(edges), fill=True, color=look["color"], alpha=0.15)
    warnings = []
    if isinstance(theory, LeadingOrder) and theory.is_doubtful:
        key.append(key_entry("leading order in $N$, doubtful", **parts.DOUBTFUL_LINE))
        warnings.append("the predicted times are doubtful; theory(cell).caution says why")
    elif isinstance(theory, LeadingOrder):
        key.append(key_entry("leading order in $N$", linewidth=0.8))
    elif theory:
        key.append(key_entry(f"no theory: {theory}", linestyle="none"))
    if len(logs) < runs:
        warnings.append(f"not shown: {counted(runs - len(logs), noun)} at time 0")
    panel.set(xscale="log", xlabel=axis, ylabel=r"probability density of $\ln T$")
    scales.include(panel.yaxis, 0, margin=False)
    return sheet.finish(key, parts.SYMBOLS_HEADING, title, warnings=warnings)
