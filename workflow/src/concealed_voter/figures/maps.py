"""A study's simulated values as colours over two of its columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.arrangement import Arrangement
from concealed_voter.figures.landscape import LABELS_WITHIN, TAU, draw_contours
from concealed_voter.figures.parts import axis_label, in_caption, is_wide
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import key_entry
from concealed_voter.support.errors import InputError, in_words, located
from concealed_voter.support.limits import check_maps

_FEWEST_FILLED = 0.3  # of a grid's places; with fewer, the cells are drawn as scattered squares
_CIRCLE: dict[str, Any] = {"marker": "o", "mew": 0.6, "color": style.RED}
_GREY_CIRCLE = _CIRCLE | {"color": style.GREY, "mfc": style.GREY}
_QUESTION_ON_MAP = parts.DOUBTFUL_MARK | {"color": "white", "zorder": 3}
_MOST_SCATTERED_TICKS = 12  # an axis with more values than this gets the usual ticks


def draw_maps(
    sheet: Sheet, arranged: Arrangement, x: Sequence[str], names: Sequence[str], title: str
) -> str:
    """Draw a map for each statistic and each value of whatever else varies. Return the caption."""
    cells = arranged.cells
    groups = list(cells.groupby(arranged.names(arranged.series), sort=False))
    with located("x"):
        check_maps(count := len(groups) * len(names))
    sheet.prefer_width(style.PAGE if count > 1 else 4.5)
    height = 2.2 if sheet.is_narrow else 2.6 if count > 1 else 3.2
    panels = iter(sheet.panels(count, height, columns=min(count, 2)))
    for _, group in groups:
        if group.duplicated(list(x)).any():
            raise InputError(f"x: several rows have the same {in_words(x)}; keep one of each")
        for name in names:
            panel, scale = next(panels), _colour_scale(cells[name])
            colours = _heat_map(panel, group[x[0]], group[x[1]], group[name], scale)
            panel.set(xlabel=axis_label(x[0]), ylabel=axis_label(x[1]))
            sheet.colour_bar(colours, [panel], axis_label(name))
    warnings = arranged.warnings()
    source = parts.source_of(cells, names)
    titles = [label for label, _ in groups for _ in names]
    sheet.finish([], arranged.heading(f"colours: {source}"), title, titles, warnings=warnings)
    start = "Simulated" if source == "simulation" else "The table's"
    shown = f"{start} {in_words(map(in_caption, names))}, over {in_words(map(in_caption, x))}"
    blank = " White places have no value." if cells[list(names)].isna().any(axis=None) else ""
    caption = f"{arranged.heading(shown)}. Each patch of colour is one cell.{blank}"
    return caption + parts.as_sentences(warnings)


def spans_landscape(cells: pd.DataFrame) -> bool:
    """Whether a study is a full grid of at least three e and three i in the CVM."""
    if not {"tau", "tau_se", "theory_tau"} <= {*cells} or (cells.model != "cvm").any():
        return False
    if not ((cells.e > 0) & (cells.tau > 0)).all():
        return False
    ratios = _rate_ratios(cells)
    is_full = ratios.nunique().prod() == len(cells) and not ratios.duplicated().any()
    return bool(is_full and (ratios.nunique() > 2).all())


def _rate_ratios(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[["e", "i"]].div(cells.c, axis=0).apply(scales.merge_close_values)


def draw_slowdown_map(sheet: Sheet, arranged: Arrangement, title: str) -> str:
    """Draw the simulated τ over e/c and i/c, and against the formula. Return the caption."""
    cells, is_doubtful = arranged.cells, arranged.cells.is_doubtful
    count = 1 if len(sheet.axes) == 1 else 2
    on_map, *others = sheet.panels(count, 2.2 if sheet.is_narrow else 2.7)
    ratios = _rate_ratios(cells)
    scale = _colour_scale(cells.tau)
    colours = _heat_map(on_map, ratios.e, ratios.i, cells.tau, scale, logarithmic=True)
    draw_contours(on_map, on_map.get_xlim(), on_map.get_ylim(), ratios[is_doubtful].to_numpy())
    _hide_crowded_labels(on_map)
    if is_doubtful.any():
        on_map.plot(*ratios[is_doubtful].to_numpy().T, **_QUESTION_ON_MAP)
    on_map.set(xlabel="$e/c$", ylabel="$i/c$")
    sheet.colour_bar(colours, [on_map], f"slow-down {TAU}")
    exact = cells.get("exact_mean", np.nan) / cells["mean"] * cells.tau
    for against in others:
        ends = [cells.theory_tau.min(), cells.theory_tau.max()]
        against.plot(ends, ends, color="black", linewidth=0.8)
        for has_doubt, part in cells.groupby(is_doubtful):
            look = _GREY_CIRCLE if has_doubt else _CIRCLE
            parts.points(against, part.theory_tau, part.tau, part.tau_se, look)
        if exact.notna().any():
            against.plot(cells.theory_tau, exact, **parts.EXACT | {"ms": 2})
        against.set(xlabel=f"{TAU}, equation (31)", ylabel=f"{TAU}, simulation")
        if is_wide(cells.tau):
            against.set(xscale="log", yscale="log")
            against.minorticks_off()
    crosses = "; crosses: exact" if exact.notna().any() else ""
    titles = ["colours: simulation; lines: eq. (31)", f"circles: simulation{crosses}"]
    warnings = arranged.warnings(predicts_times=True)
    marks = [parts.DOUBTFUL_MARK, _GREY_CIRCLE][:count] if is_doubtful.any() else []
    key = [key_entry("equation (31) is doubtful", **mark) for mark in marks]
    sheet.finish(key, "", title, titles, warnings=warnings)
    caption = (
        "The factor by which concealed opinions delay consensus: the mean time over the basic "
        "voter model's formula. (a) Each patch of colour is one simulated cell, and the white "
        "lines are contours of the paper's equation (31). (b) Simulation against that equation, "
        "with bars of one standard error. The line marks equality."
    )
    if exact.notna().any():
        caption += " Crosses are exact values."
    if is_doubtful.any():
        caption += " Question marks and grey circles are the cells where the equation is in doubt."
    return caption + parts.as_sentences(warnings)


def _hide_crowded_labels(panel: Axes) -> None:
    """Hide the contours' labels that would cover the ticks or each other."""
    last = np.full(2, np.inf)
    for label in panel.texts:
        place = (panel.transScale + panel.transLimits).transform(label.get_position())
        is_inside = np.abs(place - 0.5).max() < LABELS_WITHIN
        label.set_visible(is_inside and np.abs(place - last).max() > 0.09)
        last = place if label.get_visible() else last


def _colour_scale(values: pd.Series) -> Normalize:
    if values.isna().all():
        return Normalize(0, 1)
    scale = LogNorm if is_wide(values) and values.name != "p_red" else Normalize
    return scale(values.min(), values.max())


def _heat_map(
    panel: Axes,
    x: pd.Series,
    y: pd.Series,
    values: pd.Series,
    scale: Normalize,
    *,
    logarithmic: bool = False,
) -> Any:
    """Colour a patch for each cell, and return the colours, for the bar beside the map.

    Cells that fill little of their grid become scattered squares.
    """
    look, shape = {"norm": scale, "cmap": style.COLOUR_MAP}, (x.nunique(), y.nunique())
    is_scattered = len(values) < _FEWEST_FILLED * shape[0] * shape[1]
    edges, places = [], []
    for axis, column in ((panel.xaxis, x), (panel.yaxis, y)):
        centres, place = np.unique(column.to_numpy(float), return_inverse=True)
        if is_scattered and len(centres) > _MOST_SCATTERED_TICKS:
            scales.choose_scale(axis, column, wants_log=is_wide(column))
            continue
        prefers_log = logarithmic or (len(centres) == 2 and is_wide(column))
        edges.append(scales.lay_out_map_axis(axis, centres, prefers_log=prefers_log))
        places.append(place)
    panel.minorticks_off()
    panel.spines[:].set_visible(True)
    if is_scattered:
        return panel.scatter(x, y, c=values, marker="s", **look)
    grid = np.full(shape, np.nan)
    grid[places[0], places[1]] = values
    # Edges in the patches' own colour close the hairlines that PDF viewers leave between them.
    return panel.pcolormesh(*edges, grid.T, edgecolors="face", linewidth=0.2, **look)
