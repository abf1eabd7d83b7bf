"""Figures 3, 5 and S1: the mean and σ of the consensus time against m."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.style import MOMENTS, PAGE, SYMBOLS, key_entry
from concealed_voter.theory.formulas import entropy, unit_sd

# Crowded towards the ends, where the curves are steep.
M_GRID = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
UNIT_CURVES = {"mean": entropy, "sd": unit_sd}
_DOT: dict[str, Any] = {
    "marker": "o",
    "ms": 1.4,
    "mfc": "white",
    "mec": "black",
    "mew": 0.3,
    "ls": "",
}


def draw_layered_moments(cells: pd.DataFrame) -> Figure:
    figure, panels = _two_panels(cells, height=3.5)
    colours = ScalarMappable(Normalize(0, 1), style.COLOUR_MAP)
    least = cells.groupby(["c", "e", "i", "external", "internal"]).both.transform("min")
    key, overlaps_more = [], cells.both > least
    for label, rate_set, marker, dash in rate_sets(cells):
        key.append(key_entry(label, marker=marker, linestyle=dash, markerfacecolor="white", ms=5))
        # Small symbols go on top of large ones.
        rate_set = rate_set.sort_values("internal", ascending=False, kind="stable")
        for name, panel in panels.items():
            _theory_curve(panel, rate_set, name, dash)
            bars = {"fmt": "none", "color": "black", "elinewidth": 0.6, "capsize": 1.5}
            panel.errorbar(rate_set.m, rate_set[name], rate_set[f"{name}_se"], zorder=2, **bars)
            panel.scatter(
                rate_set.m,
                rate_set[name],
                s=_diameter(rate_set.internal) ** 2,
                c=colours.to_rgba(rate_set.external.to_numpy()),
                marker=marker,
                edgecolors="black",
                linewidths=0.4,
                zorder=3,
            )
            marked = rate_set[overlaps_more[rate_set.index]]
            panel.plot(marked.m, marked[name], zorder=4, **_DOT)
    bar = figure.colorbar(colours, ax=list(panels.values()), pad=0.02, aspect=28)
    bar.set_label(f"initial {SYMBOLS['external']}")
    sizes = [
        key_entry(f"{value:g}", marker="o", markerfacecolor="0.75", ms=_diameter(value), mew=0.4)
        for value in (0, 0.5, 1)
    ]
    rates_title = "symbols: simulation ± 1 standard error; curves: theory"
    figure.legend(handles=key, title=rates_title, loc="outside lower left", ncols=2, handlelength=3)
    if overlaps_more.any():
        sizes.append(key_entry(f"dot: larger initial {SYMBOLS['both']}", **_DOT))
    size_title = f"size: initial {SYMBOLS['internal']}"
    look = {"loc": "outside lower right", "ncols": 4, "handlelength": 1, "alignment": "left"}
    figure.legend(handles=sizes, title=size_title, **look)
    return figure


def draw_bvm_moments(cells: pd.DataFrame) -> Figure:
    figure, panels = _two_panels(cells, height=3.0)
    colour, marker = style.MODEL_LOOK["bvm"]
    for name, panel in panels.items():
        _theory_curve(panel, cells, name, "-")
        look = {"fmt": marker, "color": colour, "elinewidth": 0.7, "capsize": 1.5, "ms": 3.5}
        panel.errorbar(cells.m, cells[name], cells[f"{name}_se"], zorder=3, **look)
    key = [
        key_entry("simulation ± 1 standard error", marker=marker, color=colour),
        key_entry(f"theory, $c$ = {style.number_text(cells.c.iloc[0])}"),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    return figure


def rate_sets(cells: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, str, str]]:
    """Each rate set's label, cells, marker and dash."""
    groups = cells.groupby(["c", "e", "i"], sort=False)
    for (rates, group), marker, dash in zip(groups, cycle(style.MARKERS), cycle(style.DASHES)):
        yield style.rates_text(*rates), group, marker, dash


def _two_panels(cells: pd.DataFrame, *, height: float) -> tuple[Figure, dict[str, Axes]]:
    figure = Figure(figsize=(PAGE, height))
    panels = dict(zip(MOMENTS, figure.subplots(1, 2), strict=True))
    first = cells.iloc[0]
    for name, panel in panels.items():
        panel.set(xlabel="initial $m$", ylabel=MOMENTS[name], xlim=(0, 1))
    style.letter_panels(panels.values(), [f"{first.model.upper()}, $N$ = {first.agents}"] * 2)
    return figure, panels


def _theory_curve(panel: Axes, rate_set: pd.DataFrame, name: str, dash: str) -> None:
    first = rate_set.iloc[0]
    unit = first.theory_tau * first.agents / first.c
    values = [unit * UNIT_CURVES[name](m) for m in M_GRID]
    (curve,) = panel.plot(M_GRID, values, color="black", linestyle=dash, linewidth=0.9, zorder=1)
    curve.sticky_edges.y.append(0)


def _diameter(internal: Any) -> Any:
    return 3.0 + 5.0 * internal
