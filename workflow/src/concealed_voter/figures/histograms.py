"""How long single runs take: by the colour that wins, or for each `label` if any differ."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import key_entry
from concealed_voter.support.errors import InputError, counted
from concealed_voter.theory import kimura

SURVIVAL = "survival"
_LOOKS = {"red": {"color": style.RED, "marker": "o"}, "blue": {"color": style.BLUE, "marker": "^"}}


class LeadingOrder(NamedTuple):
    m: float
    unit: float  # of time: τN/c, or 2 t_meet on a network
    is_doubtful: bool = False

    @property
    def line(self) -> dict[str, Any]:
        return parts.DOUBTFUL_LINE if self.is_doubtful else {"linewidth": 0.8}


def draw_times(
    runs: pd.DataFrame,
    theory: LeadingOrder | str,
    *,
    sheet: Sheet,
    y: Sequence[str] | None = None,
    title: str = "",
    notes: Sequence[str] = (),
    outcome: str = "{} wins",
    axis: str = "consensus time $T$",
    noun: str = "run",
) -> Figure:
    """Draw the density of ln T, or the panels in `y`. A text as `theory` says why there is none.

    `outcome`, `axis` and `noun` are the words for a colour's runs, their times, and one of them.
    """
    if not (runs.time > 0).any():
        raise InputError("table: every run ends at time 0, so there is no distribution to draw")
    sheet.prefer_width(style.PAGE if y and len(y) > 1 else 4.5)
    panels = sheet.panels(len(y) if y else 1, 2.3 if sheet.is_narrow else 2.8)
    series, curves = parts.by_label(runs), theory if isinstance(theory, LeadingOrder) else None
    if y:
        key = [
            key_entry(f"{label or 'simulation'} ({counted(len(own), noun)})", color=look["color"])
            for label, own, look in series
        ]
        for name, panel in zip(y, panels, strict=True):
            for _, own, look in series:
                _draw_against_time(panel, own, name, look["color"], curves)
        heading = "bands: ± 1 standard error" if SURVIVAL in y else ""
    else:
        key = _draw_densities(panels[0], series, curves, outcome, noun)
        heading = parts.SYMBOLS_HEADING
        if at_zero := int((runs.time <= 0).sum()):
            notes = [*notes, f"not shown: {counted(at_zero, noun)} at time 0"]
    for panel in panels:
        panel.set(xlabel=axis)
    if curves and SURVIVAL in (y or [SURVIVAL]):
        doubt = ", doubtful" if curves.is_doubtful else ""
        key.append(key_entry(f"leading order in $N${doubt}", **curves.line))
        if doubt:
            notes = [*notes, "the predicted times are doubtful; theory(cell).caution says why"]
    elif theory and not curves:
        key.append(key_entry(f"no theory: {theory}", linestyle="none"))
    return sheet.finish(key, heading, title, warnings=notes)


def _draw_densities(
    panel: Axes, series: list[parts.Labelled], theory: LeadingOrder | None, outcome: str, noun: str
) -> list[Any]:
    """Draw each group so that its area is its share of the series' runs, and return the key."""
    groups = [(label, own.time, len(own), look) for label, own, look in series]
    if len(series) == 1:
        runs = series[0][1]
        groups = [
            (outcome.format(colour), runs.time[runs.red_won == (colour == "red")], len(runs), look)
            for colour, look in _LOOKS.items()
        ]
    logs = [np.log(times[times > 0]) for _, times, _, _ in groups]
    bins = int(np.clip(2 * sum(map(len, logs)) ** (1 / 3), 4, 40))
    edges = np.histogram_bin_edges(np.concatenate(logs), bins)
    centres, key = np.exp((edges[:-1] + edges[1:]) / 2), []
    for (label, times, total, look), own in zip(groups, logs, strict=True):
        shares = np.histogram(own, edges)[0] / total
        heights = np.array([shares, np.sqrt(shares * (1 - shares) / total)]) / np.diff(edges)
        height, error = heights[:, shares > 0]
        parts.points(panel, centres[shares > 0], height, error, look | {"ms": 3.2})
        key.append(key_entry(f"{label} ({counted(len(times), noun)})", mfc="white", **look))
        if not theory:
            panel.stairs(heights[0], np.exp(edges), fill=True, color=look["color"], alpha=0.15)
            continue
        scaled = np.exp(np.linspace(edges[0] - 0.3, edges[-1] + 0.3, 200)) / theory.unit
        scaled, line = scaled[scaled >= kimura.EARLIEST], theory.line
        m = theory.m if look == _LOOKS["red"] else 1 - theory.m
        if look == _LOOKS["blue"] and abs(m - 0.5) < 0.02:  # a full line would hide red's
            line = line | {"linestyle": (0, (1, 4.3)) if theory.is_doubtful else "--"}
        density = scaled * kimura.winning_density(m, scaled)
        panel.plot(scaled * theory.unit, density, color=look["color"], **line)
    panel.set(xscale="log", ylabel=r"probability density of $\ln T$")
    scales.include(panel.yaxis, 0, margin=False)
    return key


def _draw_against_time(
    panel: Axes, runs: pd.DataFrame, name: str, colour: str, theory: LeadingOrder | None
) -> None:
    """Draw the share of runs that outlast each time, or a dot for each run's value of a column."""
    if name != SURVIVAL:
        panel.plot(runs.time, runs[name], ".", color=colour, ms=2)
        panel.set(ylabel=parts.axis_label(name))
        return
    times = np.unique([0, *runs.time])
    left = 1 - np.searchsorted(np.sort(runs.time), times, side="right") / len(runs)
    left[-1] = left[-2:][0]  # 0 has no place on this axis, so the line ends with the last run
    error = np.sqrt(left * (1 - left) / len(runs))
    low = np.maximum(left - error, left[-1])
    panel.fill_between(times, low, left + error, step="post", color=colour, alpha=0.25, lw=0)
    panel.plot(times, left, drawstyle="steps-post", color=colour)
    if theory:
        scaled = np.linspace(kimura.EARLIEST, max(times[-1] / theory.unit, kimura.EARLIEST), 300)
        predicted = kimura.survival(theory.m, scaled)
        shown = predicted > left[-1] / 2
        panel.plot(scaled[shown] * theory.unit, predicted[shown], color="black", **theory.line)
    panel.set(yscale="log", ylabel="fraction that outlasts $T$")
