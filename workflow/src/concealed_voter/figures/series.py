"""A study's cells as symbols beside the theory: along an axis, or one below the other."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.arrangement import (
    MOST_NAMED_CELLS,
    SETTINGS,
    STARTS,
    SYSTEM,
    Arrangement,
)
from concealed_voter.figures.parts import axis_label, has_times, in_caption, is_wide
from concealed_voter.figures.predictions import Predictions
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import key_entry
from concealed_voter.support.errors import in_words

Look = dict[str, Any]

_STAR = {"linestyle": "none", "marker": "*", "ms": 9, "mew": 0, "color": "0.7", "zorder": 1.5}
# Answers that are known at the cells alone. Each pattern of a column has its label in the key, its
# look, and its sentence in the caption.
_OTHER_ANSWERS = {
    "theory_{}_next_order": (
        "next order in $N$",
        _STAR,
        "Grey stars are our mean to the next order in *N*.",
    ),
    "exact_{}": ("exact", parts.EXACT, "Crosses are exact values."),
}


def draw_series(sheet: Sheet, arranged: Arrangement, names: Sequence[str], title: str) -> str:
    """Draw a panel for each statistic in `names`, along the chosen axis. Return the caption.

    `arranged` has the cells, the column on the axis (`along`), and the settings that split the
    cells into series, each with its own colour and symbol. `sheet` provides the panels.
    """
    cells, along = arranged.cells, str(arranged.along)
    alone, among_others = (2.4, 1.75) if sheet.is_narrow else (3.4, 2.6)
    height = alone if len(names) == 1 else among_others
    panels = dict(zip(names, sheet.panels(len(names), height, share_x=True), strict=True))
    key, predictions = [], Predictions(arranged)
    # Series that differ only in their start share one curve against m.
    shared = along == "m" and "network" not in cells and not {*SYSTEM, "model"} & {*arranged.series}
    for label, series, look in _each_series(sheet, arranged):
        if label:
            line = "-" if arranged.is_over_time else "none"
            key.append(key_entry(label, mfc="white", linestyle=line, **look))
        for name, panel in panels.items() if len(series) else ():
            if not shared:
                predictions.along_axis(panel, series, name, look["color"])
            _draw_simulation(panel, series, along, name, look)
            for values, mark in _other_answers(series, name):
                panel.plot(series[along], values, **mark)
    is_share = along in (*STARTS, "m", "hypocrites")
    when = " at the start" if is_share and has_times(cells) else ""
    for name, panel in panels.items():
        if shared:
            predictions.along_axis(panel, cells, name, "black")
        panel.set(xlabel=axis_label(along) + when, ylabel=axis_label(name))
        is_log = name in _logarithmic_panels(cells, names)
        scales.choose_scale(panel.yaxis, _with_theory(cells, [name]), wants_log=is_log)
        if name in parts.SHARE_COLUMNS and name.endswith("_sd") and panel.lines:
            scales.include(panel.yaxis, 0, margin=False)
        wants_log = not is_share and is_wide(cells[along])
        if arranged.is_over_time:  # even steps, such as 1, 2, …, 20, stay even
            wants_log &= np.median(cells.time.unique()) < cells.time.max() / 3
        scales.choose_scale(panel.xaxis, cells[along], wants_log=wants_log)
        if not is_share and scales.crowds_at_zero(cells[along]):
            scales.use_log_scale_with_zero(panel.xaxis, cells[along])
        elif panel.get_xscale() == "linear" and (cells[along] % 1 == 0).all():
            panel.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    where = f"against {in_caption(along)}{when}"
    return _finish(sheet, arranged, names, title, key, predictions, where)


def _draw_simulation(panel: Axes, series: pd.DataFrame, along: str, name: str, look: Look) -> None:
    """Draw a series' simulated values: as a line with a band against time, and else as symbols.

    `series` has the rows that share a colour and a symbol, which `look` holds. The column `name` is
    drawn against the column `along`.
    """
    draw = parts.points
    # Joined tables may hold cells that no column tells apart, and a line would zigzag between them.
    is_one_cell = "cell" not in series or series.cell.nunique() == 1
    is_line = along == "time" and has_times(series) and is_one_cell and series.time.is_unique
    if is_line and len(series) > 1:
        draw, series = parts.band, series.sort_values("time")
    draw(panel, series[along], series[name], series[f"{name}_se"], look)


def _each_series(sheet: Sheet, arranged: Arrangement) -> Iterator[tuple[str, pd.DataFrame, Look]]:
    """Yield the label, the cells and the look of each series.

    A series without a label gets no entry in the key, and one without cells gets nothing else.

    A series is the cells that agree in the settings `arranged.series`, and its look is its colour
    and symbol. If there are too many for the key, this also adds a colour bar to the `sheet`.
    """
    cells, words, keys = arranged.cells, arranged.words, arranged.series
    numeric = cells.select_dtypes("number")
    numbers = [key for key in keys if key in numeric]
    by_value = [key for key in numbers if key in (*SETTINGS, "time")]
    numbers = [key for key in numbers if not np.isinf(cells[key]).any()]  # as the long run's time
    groups = cells.sort_values(by_value, kind="stable").groupby(arranged.names(keys), sort=False)
    if groups.ngroups <= len(style.PALETTE) or not numbers:
        for (label, group), look in zip(groups, parts.looks(), strict=False):
            look = _model_look(label.lower()) if keys == ["model"] else look
            yield label or "simulation", group, look
        return
    # There are too many series for a key. So a colour bar shows the setting with the most values,
    # and the symbols show the other settings or, if even those are too many, the model.
    shown = max(numbers, key=lambda key: words[key].nunique())
    scale = LogNorm if is_wide(cells[shown]) else Normalize
    colours = ScalarMappable(scale(cells[shown].min(), cells[shown].max()), style.COLOUR_MAP)
    is_grid = sheet.is_narrow or len(sheet.axes) > 3
    sheet.colour_bar(colours, sheet.axes if is_grid else sheet.axes[-1:], axis_label(shown))
    rest = arranged.names([key for key in keys if key != shown])
    if rest.nunique() > len(style.MARKERS):
        rest = arranged.names([key for key in keys if key == "model"])
    markers = dict(zip(rest.unique(), style.MARKERS, strict=False))
    for label, marker in markers.items():
        yield label or "simulation", cells.iloc[:0], {"color": "black", "marker": marker}
    for _, group in groups:
        value = group[shown].iloc[0]
        colour = "black" if pd.isna(value) else colours.to_rgba(value)
        yield "", group, {"color": colour, "marker": markers[rest[group.index[0]]]}


def draw_rows(sheet: Sheet, arranged: Arrangement, names: Sequence[str], title: str) -> str:
    """Draw unrelated cells one below the other, each beside its name. Return the caption.

    Cells that differ only in their model share a row.

    `arranged` has the cells and the settings that name them. Each statistic in `names` gets a panel
    of the `sheet`.
    """
    cells, models = arranged.cells, arranged.cells.model.unique()
    labels, rows, shifts = _row_of_each_cell(arranged)
    height = 0.8 + 0.3 * min(len(labels), MOST_NAMED_CELLS)
    panels = sheet.panels(len(names), height)
    heights = {}
    for name, panel in zip(names, panels, strict=True):
        if len(labels) <= MOST_NAMED_CELLS:
            heights[name] = scales.name_rows(panel, [*map(_on_two_lines, labels)])[rows] + shifts
            if sheet.is_own and not panel.get_subplotspec().is_first_col():
                panel.tick_params(labelleft=False)
            panel.grid(axis="y", visible=True)
        else:
            heights[name] = 1 + rows + shifts
            panel.set(ylabel="cell, in the order of the table")
            panel.yaxis.set_major_locator(MaxNLocator(integer=True))
    key, predictions = [], Predictions(arranged)
    for model in models:
        own, look = cells[cells.model == model], _model_look(model)
        key.append(key_entry(model.upper() if len(models) > 1 else "simulation", mfc="w", **look))
        for name, panel in zip(names, panels, strict=True):
            y = heights[name][own.index]
            predictions.in_rows(panel, own, name, y, look["color"])
            parts.points(panel, own[name], y, None, look | {"xerr": own[f"{name}_se"]})
            for values, mark in _other_answers(own, name):
                panel.plot(values, y, **mark)
    for name, panel in zip(names, panels, strict=True):
        panel.set(xlabel=axis_label(name), ymargin=0)
        scales.include(panel.yaxis, 0.5, round(heights[name].max()) + 0.5)
        panel.yaxis.set_inverted(True)
        is_log = name in _logarithmic_panels(cells, names)
        scales.choose_scale(panel.xaxis, _with_theory(cells, [name]), wants_log=is_log)
        if panel.get_xscale() == "linear":
            scales.include(panel.xaxis, 0, margin=False)
    return _finish(sheet, arranged, names, title, key, predictions, "for each cell")


def _row_of_each_cell(arranged: Arrangement) -> tuple[list[str], Any, Any]:
    """Return the name of each row, each cell's row from 0, and its shift within that row.

    A row's name is its cell's label or settings. Cells that differ only in their model share a row,
    and are shifted apart. `bare` has the names without the model.
    """
    cells = arranged.cells
    labels, bare = (
        arranged.names([key for key in arranged.series if key != skipped])
        for skipped in (None, "model")
    )
    if "network" not in cells and cells.label.any():  # a network's label is among its settings
        labels = labels.where(cells.label == "", cells.label.map(lambda t: style.as_text(t, 40)))
    elif bare.all() and bare.duplicated().any() and not labels.duplicated().any():
        (row, shared), (model, models) = pd.factorize(bare), pd.factorize(cells.model)
        return list(shared), row, 0.28 * (model - (len(models) - 1) / 2)
    return list(labels), np.arange(len(cells)), 0


def _finish(
    sheet: Sheet,
    arranged: Arrangement,
    names: Sequence[str],
    title: str,
    key: list[Line2D],
    predictions: Predictions,
    where: str,
) -> str:
    """Complete a study's figure with its key and title, and return its caption.

    `names` are the statistics in the panels. `key` has the legend's entries so far, and gets those
    of the `predictions` and exact values that were drawn. `where` is the caption's phrase for the
    axis, such as "against N".
    """
    cells = arranged.cells
    letters = [f" ({letter})" if len(names) > 1 else "" for letter in ascii_lowercase]
    shown = in_words(
        in_caption(name) + letter for name, letter in zip(names, letters, strict=False)
    )
    heading = parts.SYMBOLS_HEADING
    errors = "Symbols are the simulation, with bars of one standard error"
    if arranged.is_over_time and not sheet.axes[0].containers:  # these hold symbols with bars
        heading = "lines and bands: simulation ± 1 standard error"
        errors = "Lines join the simulated times, within bands of one standard error"
    elif has_times(cells) and cells.time.nunique() == 1 and not arranged.is_over_time:
        when = "in the long run" if arranged.is_long_run else f"at time {cells.time[0]:.10g}"
        where = f"{when}, {where}"
    caption = [f"{shown[0].upper()}{shown[1:]}, {where}. {arranged.heading(errors)}."]
    entries, sentences = predictions.explained(names)
    key += entries
    caption += sentences
    for pattern, (label, look, words) in _OTHER_ANSWERS.items():
        if any(_has_values(cells, pattern.format(name)) for name in names):
            key.append(key_entry(label, **look))
            caption.append(words)
    for name, panel in zip(names, sheet.axes, strict=True):
        if not _has_values(cells, name):
            panel.text(0.5, 0.5, "no simulated values", ha="center", transform=panel.transAxes)
            caption.append(f"The runs give no {in_caption(name)}.")
    warnings = arranged.warnings(names, predicts_times={*names} != {"p_red"})
    warnings += _shares_that_models_lack(cells, names)
    sheet.finish(key, arranged.heading(heading), title, warnings=warnings)
    return " ".join(caption) + parts.as_sentences(warnings)


def _shares_that_models_lack(cells: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """Return a line for each share that is missing from its panel for some of the models.

    `names` are the panels' columns. The BVM has no private opinions, and only the CVM has
    hypocrites.
    """
    lines = []
    for name in names:
        has_share = cells[name].notna().groupby(cells.model, sort=False).any()
        if name in parts.SHARE_COLUMNS and not has_share.all():
            what = "hypocrites" if name.startswith("hypocrites") else "private opinions"
            models = in_words(f"the {model.upper()}" for model in has_share.index[~has_share])
            lines.append(f"{what} are not defined in {models}")
    return list(dict.fromkeys(lines))


def _model_look(model: str) -> Look:
    colour, marker = style.MODEL_LOOK.get(model, (style.GREY, "D"))
    return {"color": colour, "marker": marker}


def _has_values(cells: pd.DataFrame, column: str) -> bool:
    return column in cells and bool(cells[column].notna().any())


def _other_answers(cells: pd.DataFrame, name: str) -> Iterator[tuple[pd.Series, Look]]:
    """Yield the values and the look of each further answer that the table has for a statistic."""
    for pattern, (_, look, _) in _OTHER_ANSWERS.items():
        if _has_values(cells, pattern.format(name)):
            yield cells[pattern.format(name)], look


def _on_two_lines(name: str) -> str:
    """Return a long name split in two between its settings, and a short one as it is."""
    cut = name.find(", ", len(name) // 2 - 8)
    return f"{name[:cut]},\n{name[cut + 2 :]}" if len(name) > 50 and cut > 0 else name


def _with_theory(cells: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    return cells.reindex(columns=[*names, *(f"theory_{name}" for name in names)])


def _logarithmic_panels(cells: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """Return the statistics that get a logarithmic axis: all of a figure's times, or none."""
    times = [name for name in names if name not in ("p_red", *parts.SHARE_COLUMNS)]
    times = [name for name in times if _has_values(cells, name)]
    is_positive = not (_with_theory(cells, times) <= 0).any(axis=None)
    return times if is_positive and any(is_wide(cells[name]) for name in times) else []
