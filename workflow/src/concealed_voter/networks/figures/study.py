"""A user's own network study: the mean and σ beside their prediction."""

import re
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from concealed_voter.figures import style
from concealed_voter.figures.style import MOMENTS, PAGE, SYMBOLS, key_entry
from concealed_voter.networks.figures import parts

Panels = dict[str, Axes]

_MOST_NAMED_CELLS = 30
_STARTS = ("external", "internal", "both")
_PREDICTED = r"prediction from $t_\mathrm{meet}$"
_SIMULATED = "simulation ± 1 standard error"


def draw_study(cells: pd.DataFrame, *, title: str) -> Figure:
    """Curves along one quantity if there is one, or else a row for each cell, or else a scatter."""
    words = _words(cells)
    varies = words.nunique() > 1
    figure = Figure(figsize=(PAGE, 3.3))
    panels = dict(zip(MOMENTS, figure.subplots(1, 2), strict=True))
    along, told_by_axis = _axis(cells)
    series = _join(words.loc[:, varies].drop(columns=told_by_axis, errors="ignore"))
    if along and series.nunique() <= len(style.PALETTE) and series.nunique() < len(cells):
        key = _draw_curves(panels, cells, along, series)
    elif len(cells) <= _MOST_NAMED_CELLS:
        figure.set_figheight(1.6 + 0.36 * len(cells))
        key = _draw_rows(panels, cells, _join(words.loc[:, varies]))
    else:
        key = _draw_scatter(panels, cells)

    style.letter_panels(panels.values())
    constants = words.loc[:, ~varies].drop(columns=list(_STARTS), errors="ignore")
    subtitle = max(_join(constants), key=len)  # a BVM cell lacks e and i
    figure.suptitle(f"{style.as_text(title)}\n{subtitle}".strip(), fontsize=9)
    widest = max(len(re.sub(r"\\\w+|[$_{}]", "", str(entry.get_label()))) for entry in key)
    columns = max(1, min(4, 140 // (widest + 6)))
    figure.set_figheight(figure.get_figheight() + 0.17 * -(-len(key) // columns))
    figure.legend(handles=key, loc="outside lower center", ncols=columns)
    return figure


def _words(cells: pd.DataFrame) -> pd.DataFrame:
    """Each cell's settings as text, and NaN for what its model lacks."""
    words = pd.DataFrame({"network": map(parts.network_name, cells.network, cells.agents)})
    words["model"] = cells.model.str.upper()
    for rate in "cei":
        words[rate] = list(map(_rate_text, rate * len(cells), cells[rate], cells[f"{rate}_spread"]))
    # Rounding to whole agents moves a start a little with N; that is not a varying start.
    for key in _STARTS:
        if cells.groupby("network")[key].nunique().max() > 1:
            words[key] = f"{SYMBOLS[key]} = " + cells[key].dropna().map("{:.3g}".format)
    return words.assign(method=cells.method)


def _rate_text(rate: str, mean: float, spread: float) -> str | None:
    if pd.isna(mean):
        return None
    value = f"{mean:.3g} ± {spread:.0%}" if spread else style.number_text(mean)
    return f"{SYMBOLS[rate]} = {value}"


def _join(words: pd.DataFrame) -> pd.Series:
    return pd.Series([", ".join(row.dropna()) for _, row in words.iterrows()])


def _axis(cells: pd.DataFrame) -> tuple[str | None, list[str]]:
    """The quantity with the most values, if it has three, and the settings that it stands for."""
    counts = {"m": cells.groupby(["network", "model"])[list(_STARTS)].nunique().max().max()}
    for rate in "cei":
        if (cells[f"{rate}_spread"] == 0).all():
            counts[rate] = cells[rate].nunique()
    along = max(counts, key=counts.__getitem__)
    if counts[along] < 3:
        return None, []
    return along, list(_STARTS) if along == "m" else [along]


def _draw_curves(panels: Panels, cells: pd.DataFrame, along: str, series: Any) -> list[Line2D]:
    key = [key_entry(_SIMULATED, marker="o", mfc="white"), key_entry(_PREDICTED, linewidth=0.8)]
    groups = cells.sort_values(along, kind="stable").groupby(series)
    for (label, group), look in zip(groups, parts.looks(), strict=False):
        for name, panel in panels.items():
            panel.plot(group[along], group[f"theory_{name}"], color=look["color"], linewidth=0.8)
            parts.points(panel, group[along], group[name], group[f"{name}_se"], look)
        if label:
            key.append(key_entry(label, mfc="white", **look))
    for name, panel in panels.items():
        panel.set(xlabel=SYMBOLS[along], ylabel=MOMENTS[name], yscale=_scale(cells[name]))
        panel.set(xscale="linear" if along == "m" else _scale(cells[along]))
    return key


def _draw_rows(panels: Panels, cells: pd.DataFrame, names: pd.Series) -> list[Line2D]:
    rows, tick = range(len(cells)), {"marker": "|", "markersize": 9, "mew": 1, "color": style.BLUE}
    for name, panel in panels.items():
        panel.plot(cells[f"theory_{name}"], rows, linestyle="none", **tick)
        panel.errorbar(cells[name], rows, xerr=cells[f"{name}_se"], fmt="o", color=style.RED)
        panel.set(xlabel=MOMENTS[name], xscale=_scale(cells[name]), ylim=(len(cells) - 0.5, -0.5))
        panel.set_yticks(rows, list(map(_folded, names)) if name == "mean" else [""] * len(cells))
        panel.grid(axis="y")
        if panel.get_xscale() == "linear":
            panel.set_xlim(0, 1.04 * panel.get_xlim()[1])
    return [key_entry(_SIMULATED, marker="o", color=style.RED), key_entry(_PREDICTED, **tick)]


def _draw_scatter(panels: Panels, cells: pd.DataFrame) -> list[Line2D]:
    key = [key_entry("simulation = prediction", linewidth=0.8)]
    for (model, method), group in cells.groupby(["model", "method"]):
        colour, marker = style.MODEL_LOOK[model]
        look = {
            "color": colour,
            "marker": marker,
            "mfc": "white" if method == "forward" else colour,
        }
        for name, panel in panels.items():
            parts.points(panel, group[f"theory_{name}"], group[name], group[f"{name}_se"], look)
        key.append(key_entry(f"{model.upper()}, {method}", **look))
    for name, panel in panels.items():
        ends, scale = cells[f"theory_{name}"].agg(["min", "max"]), _scale(cells[name])
        panel.plot(ends, ends, color="black", linewidth=0.8)
        panel.set(xlabel=_PREDICTED, ylabel=MOMENTS[name], xscale=scale, yscale=scale)
    return key


def _folded(name: str) -> str:
    """A long name on two lines, split between its settings."""
    cut = name.find(", ", len(name) // 2 - 8)
    return f"{name[:cut]},\n{name[cut + 2 :]}" if len(name) > 50 and cut > 0 else name


def _scale(values: pd.Series) -> str:
    return "log" if 0 < 30 * values.min() <= values.max() else "linear"
