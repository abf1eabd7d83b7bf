"""A user's own study: the mean and σ against theory, along whichever quantity varies."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from concealed_voter.figures import style
from concealed_voter.figures.landscape import TAU, contour_map
from concealed_voter.figures.style import MOMENTS, PAGE, SYMBOLS, key_entry

_SYSTEM = ["agents", "e", "i", "c"]
_START = ["external", "internal", "both"]
_MOST_NAMED_CELLS = 12


def draw_study(cells: pd.DataFrame, *, title: str) -> Figure:
    cells, along, others = _arrange(cells)
    with_map = _spans_landscape(cells)
    figure = Figure(figsize=(PAGE, 6.4 if with_map else 3.6))
    layout: Any = [[*MOMENTS], ["map", "tau"]] if with_map else [[*MOMENTS]]
    panels = figure.subplot_mosaic(layout)

    key = [
        key_entry("simulation ± 1 standard error", marker="o", mfc="white"),
        key_entry("theory"),
    ]
    if cells.exact_mean.notna().any():
        key.append(key_entry("exact", marker="x", markersize=3))
    for label, series, colour, marker in _series(figure, panels["sd"], cells, others):
        for name in MOMENTS:
            _draw_series(panels[name], series.sort_values(along), along, name, colour, marker)
        if label:
            key.append(key_entry(label, marker=marker, color=colour, mfc="white"))
    for name, description in MOMENTS.items():
        _label_axes(panels[name], cells, along, name, description)
    if with_map:
        _draw_landscape(figure, panels["map"], panels["tau"], cells)

    style.letter_panels(panels.values())
    figure.suptitle(f"{style.as_text(title)}\n{_constants(cells)}", fontsize=9)
    widest = max(len(str(entry.get_label()).replace("$", "")) for entry in key)
    figure.legend(
        handles=key, loc="outside lower center", ncols=max(1, min(5, 125 // (widest + 6)))
    )
    return figure


def _arrange(cells: pd.DataFrame) -> tuple[pd.DataFrame, str, list[str]]:
    """The quantity for the horizontal axis, and those that tell the series apart."""
    varying = [key for key in _SYSTEM if cells[key].nunique() > 1]
    # Rounding to whole agents moves a start a little with N; that is not a varying start.
    starts = [key for key in _START if cells.groupby("agents")[key].nunique().max() > 1]
    if starts:
        varying.append("m" if {"external", "internal"} <= set(starts) else starts[0])
    counts = {key: cells[key].nunique() for key in varying}
    along = max(varying, key=counts.__getitem__, default="")
    others = ["model"] * (cells.model.nunique() > 1) + [key for key in varying if key != along]
    unrelated = others and cells.groupby(others, dropna=False).ngroups == len(cells)
    if not along or cells[along].isna().any() or (unrelated and len(cells) <= _MOST_NAMED_CELLS):
        return cells.assign(row=range(1, len(cells) + 1)), "row", others[: "model" in others]
    return cells, along, others


def _series(
    figure: Figure, beside: Axes, cells: pd.DataFrame, others: list[str]
) -> Iterator[tuple[str, pd.DataFrame, Any, str]]:
    groups: list[Any] = list(cells.groupby(others, dropna=False)) if others else [((), cells)]
    if len(groups) <= len(style.PALETTE):
        for (values, group), colour, marker in zip(
            groups, style.PALETTE, style.MARKERS, strict=False
        ):
            look = style.MODEL_LOOK[values[0]] if others == ["model"] else (colour, marker)
            yield _describe(dict(zip(others, values, strict=True))), group, *look
        return
    # Too many for a legend: colour shows one quantity, and the symbol the model.
    shown = max((key for key in others if key != "model"), key=lambda key: cells[key].nunique())
    scale = LogNorm if _is_wide(cells[shown]) else Normalize
    colours = ScalarMappable(scale(cells[shown].min(), cells[shown].max()), style.COLOUR_MAP)
    figure.colorbar(colours, ax=beside, label=SYMBOLS[shown])
    for model, of_model in cells.groupby("model"):
        marker = style.MODEL_LOOK[model][1]
        if "model" in others:
            yield model.upper(), of_model.iloc[:0], "black", marker
        for value, group in of_model.groupby(shown, dropna=False):
            yield "", group, "black" if pd.isna(value) else colours.to_rgba(value), marker


def _draw_series(
    panel: Axes, series: pd.DataFrame, along: str, name: str, colour: Any, marker: str
) -> None:
    x, theory = series[along], series[f"theory_{name}"]
    is_curve = along != "row" and (theory.groupby(x).nunique() <= 1).all()
    if is_curve and x.nunique() > 1:
        panel.plot(x, theory, color=colour, linewidth=0.8)
    else:
        panel.plot(x, theory, "_", color=colour, markersize=11, markeredgewidth=1)
    panel.errorbar(
        x, series[name], series[f"{name}_se"], fmt=marker, color=colour, mfc="white", elinewidth=0.7
    )
    panel.plot(x, series[f"exact_{name}"], "x", color="black", markersize=3, mew=0.5, zorder=4)


def _label_axes(panel: Axes, cells: pd.DataFrame, along: str, name: str, description: str) -> None:
    panel.set(ylabel=description, xlabel=SYMBOLS.get(along, "cell, in the order of the table"))
    if _is_wide(cells[name]) and (cells[f"theory_{name}"] > 0).all():
        panel.set(yscale="log")
    if along != "row":
        if along in _SYSTEM and _is_wide(cells[along]):
            panel.set(xscale="log")
            if cells[along].max() < 100 * cells[along].min():
                panel.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
                panel.xaxis.set_minor_formatter(NullFormatter())
    elif len(cells) <= _MOST_NAMED_CELLS:
        names = [style.as_text(row.label, 20) or str(row.row) for row in cells.itertuples()]
        slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if cells.label.any() else {}
        panel.set_xticks(cells.row, names, **slant)
        panel.set(xlim=(0.5, len(cells) + 0.5))
    else:
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))


def _spans_landscape(cells: pd.DataFrame) -> bool:
    if (cells.model != "cvm").any() or not ((cells.e > 0) & (cells.tau > 0)).all():
        return False
    ratios = pd.DataFrame({"e": cells.e / cells.c, "i": cells.i / cells.c})
    return bool((ratios.nunique() > 2).all() and ratios.nunique().prod() == len(cells))


def _draw_landscape(figure: Figure, on_map: Axes, against: Axes, cells: pd.DataFrame) -> None:
    e, i = cells.e / cells.c, cells.i / cells.c
    ranges = (e.min() / 2, e.max() * 2), (i.min() / 2, i.max() * 2)
    colours = contour_map(on_map, *ranges, label_shift=0.5 / e.nunique())  # between the discs
    on_map.scatter(e, i, c=colours.to_rgba(cells.tau.to_numpy()), s=24, edgecolors="white", lw=0.6)
    figure.colorbar(colours, ax=on_map, label=f"{TAU}: theory (map), simulation (discs)")
    ends = [cells.theory_tau.min(), cells.theory_tau.max()]
    against.plot(ends, ends, color="black", linewidth=0.8)
    against.errorbar(cells.theory_tau, cells.tau, cells.tau_se, fmt="o", color="black", mfc="white")
    against.set(xscale="log", yscale="log", xlabel=f"{TAU}, theory", ylabel=f"{TAU}, simulation")


def _is_wide(values: pd.Series) -> bool:
    return bool(0 < 10 * values.min() <= values.max())


def _constants(cells: pd.DataFrame) -> str:
    keys = ("model", "agents", "c", "e", "i", "m")
    return _describe(
        {key: cells[key].dropna().iloc[0] for key in keys if cells[key].nunique() == 1}
    )


def _describe(values: dict[str, Any]) -> str:
    def text(key: str, value: Any) -> str:
        if key == "model":
            return str(value).upper()
        return f"{SYMBOLS[key]} = {value if key == 'agents' else style.number_text(value)}"

    return ", ".join(text(key, value) for key, value in values.items() if pd.notna(value))
