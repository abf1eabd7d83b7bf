"""A study's cells as symbols beside the theory: along an axis, or one below the other."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import MaxNLocator

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.arrangement import MOST_NAMED_CELLS, Arrangement, numbers
from concealed_voter.figures.parts import Look, axis_label, filled, in_caption, is_wide
from concealed_voter.figures.predictions import Predictions
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import key_entry
from concealed_voter.study.settings import STARTS
from concealed_voter.support.errors import in_words
from concealed_voter.tables.points import has_times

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
_EXACT_LINE = {"color": "black", "linestyle": "--", "linewidth": 0.7, "zorder": 4}
_OVER_TIME = {"exact_{}": ("exact", _EXACT_LINE, "Dashed lines join the exact values.")}


def draw_series(sheet: Sheet, arranged: Arrangement, names: Sequence[str], title: str) -> str:
    """Draw a panel for each column in `names`, along the chosen axis. Return the caption."""
    cells, along = arranged.cells, str(arranged.along)
    alone, among_others = (2.4, 1.75) if sheet.is_narrow else (3.4, 2.6)
    height = alone if len(names) == 1 else among_others
    panels = dict(zip(names, sheet.panels(len(names), height, share_x=True), strict=True))
    key, predictions = [], Predictions(arranged)
    # Series that differ only in their start share one curve against m.
    shared = along == "m" and "network" not in cells and {*arranged.series} <= {*STARTS}
    answers = _OVER_TIME if arranged.has_lines else _OTHER_ANSWERS
    for label, series, look in _each_series(sheet, arranged):
        if label is not None:
            label = label or parts.source_of(cells, names)
            line = "-" if arranged.has_lines else "none"
            key.append(key_entry(label, mfc="white", linestyle=line, **look))
        series = series.sort_values(along) if arranged.has_lines else series
        for name, panel in panels.items() if len(series) else ():
            if not shared:
                predictions.along_axis(panel, series, name, look["color"])
            draw = parts.band if arranged.has_lines else parts.points
            draw(panel, series[along], series[name], series.get(f"{name}_se"), look)
            for pattern, (_, mark, _) in answers.items():
                for column in filled(series, pattern.format(name)):
                    panel.plot(series[along], series[column], **mark)
    is_share = along in parts.SHARES
    wants_log = not is_share and scales.suits_log(cells[along])
    when = " at the start" if is_share and has_times(cells) else ""
    for name, panel in panels.items():
        if shared:
            predictions.along_axis(panel, cells, name, "black")
        panel.set(xlabel=axis_label(along) + when, ylabel=_panel_label(name))
        # Beside a logarithmic axis, a linear one would bend a straight line.
        is_log = name in _logarithmic_panels(cells, names, 5 if wants_log else 10)
        scales.choose_scale(panel.yaxis, _with_theory(cells, [name]), wants_log=is_log)
        if name in parts.SHARE_COLUMNS and name.endswith("_sd") and panel.lines:
            scales.include(panel.yaxis, 0, margin=False)
        ticks = scales.with_earlier_ticks(panel.xaxis, cells[along])
        scales.choose_scale(panel.xaxis, cells[along], wants_log=wants_log)
        if not is_share and scales.crowds_at_zero(cells[along]):
            scales.use_log_scale_with_zero(panel.xaxis, cells[along])
        elif panel.get_xscale() == "linear" and (cells[along] % 1 == 0).all():
            panel.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        elif (ticks % 1 == 0).all() and len(ticks) <= 10:  # there is no half a zealot
            scales.tick_at(panel.xaxis, ticks)
    where = f"against {in_caption(along)}{when}"
    return _finish(sheet, names, title, key, predictions, where)


def _panel_label(name: str) -> str:
    return axis_label(name) + (" at the start" if name in parts.SHARES else "")


def _each_series(
    sheet: Sheet, arranged: Arrangement
) -> Iterator[tuple[str | None, pd.DataFrame, Look]]:
    """Yield the label, the cells and the look of each series. None makes no entry in the key."""
    cells, words, keys = arranged.cells, arranged.words, arranged.series
    by_value = [key for key in numbers(arranged.settings, keys) if key in cells]
    finite = [key for key in by_value if not np.isinf(cells[key]).any()]  # unlike the long run
    groups = cells.sort_values(by_value, kind="stable").groupby(arranged.names(keys), sort=False)
    if groups.ngroups <= len(style.PALETTE) or not finite:
        for (label, group), look in zip(groups, parts.looks(), strict=False):
            look = style.model_look(label) if keys == ["model"] else look
            yield label, group, look
        return
    # There are too many series for a key. So a colour bar shows the setting with the most values,
    # and the symbols show the other settings or, if even those are too many, the model.
    shown = max(finite, key=lambda key: words[key].nunique())
    scale = LogNorm if is_wide(cells[shown]) else Normalize
    colours = ScalarMappable(scale(cells[shown].min(), cells[shown].max()), style.COLOUR_MAP)
    is_grid = sheet.is_narrow or len(sheet.axes) > 3
    sheet.colour_bar(colours, sheet.axes if is_grid else sheet.axes[-1:], axis_label(shown))
    rest = arranged.names([key for key in keys if key != shown])
    if rest.nunique() > len(style.MARKERS):
        rest = arranged.names([key for key in keys if key == "model"])
    markers = dict(zip(rest.unique(), style.MARKERS, strict=False))
    for label, marker in markers.items():
        yield label, cells.iloc[:0], {"color": "black", "marker": marker}
    for _, group in groups:
        value = group[shown].iloc[0]
        colour = "black" if pd.isna(value) else colours.to_rgba(value)
        yield None, group, {"color": colour, "marker": markers[rest[group.index[0]]]}


def draw_rows(sheet: Sheet, arranged: Arrangement, names: Sequence[str], title: str) -> str:
    """Draw unrelated cells one below the other, each beside its name. Return the caption.

    Cells that differ only in their model share a row.
    """
    cells, source = arranged.cells, parts.source_of(arranged.cells, names)
    models = cells.groupby(arranged.names(["model"]), sort=False)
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
    for model, own in models:
        look = style.model_look(model)
        key.append(key_entry(model if len(models) > 1 else source, mfc="w", **look))
        for name, panel in zip(names, panels, strict=True):
            y = heights[name][own.index]
            predictions.in_rows(panel, own, name, y, look["color"])
            parts.points(panel, own[name], y, None, look | {"xerr": own.get(f"{name}_se")})
            for pattern, (_, mark, _) in _OTHER_ANSWERS.items():
                for column in filled(own, pattern.format(name)):
                    panel.plot(own[column], y, **mark)
    for name, panel in zip(names, panels, strict=True):
        panel.set(xlabel=_panel_label(name), ymargin=0)
        scales.include(panel.yaxis, 0.5, round(heights[name].max()) + 0.5)
        panel.yaxis.set_inverted(True)
        is_log = name in _logarithmic_panels(cells, names)
        scales.choose_scale(panel.xaxis, _with_theory(cells, [name]), wants_log=is_log)
        if panel.get_xscale() == "linear":
            scales.include(panel.xaxis, 0, margin=False)
    return _finish(sheet, names, title, key, predictions, "for each cell")


def _row_of_each_cell(arranged: Arrangement) -> tuple[list[str], Any, Any]:
    """Return the rows' names, and each cell's row and its shift within that row."""
    cells, has_label = arranged.cells, arranged.settings.label != ""
    labels, bare = (
        arranged.names([key for key in arranged.series if key != skipped])
        for skipped in (None, "model")
    )
    if has_label.any() and arranged.words.label[has_label].is_unique:
        labels = labels.mask(has_label, arranged.words.label)
    elif bare.all() and bare.duplicated().any() and not labels.duplicated().any():
        (row, shared), (model, models) = pd.factorize(bare), pd.factorize(cells.model)
        return list(shared), row, 0.28 * (model - (len(models) - 1) / 2)
    return list(labels), np.arange(len(cells)), 0


def _finish(
    sheet: Sheet, names: Sequence[str], title: str, key: list[Any], drawn: Predictions, where: str
) -> str:
    """Add the key and the title, and return the caption, in which `where` names the axis."""
    arranged, cells = drawn.arranged, drawn.arranged.cells
    letters = [f" ({letter})" if len(names) > 1 else "" for letter in ascii_lowercase]
    shown = in_words(
        in_caption(name) + letter for name, letter in zip(names, letters, strict=False)
    )
    source, has_lines = parts.source_of(cells, names), arranged.has_lines
    heading = f"{'lines' if has_lines else 'symbols'}: {source}"
    subject = {"simulation": "the simulation", "exact": "exact values"}.get(source, source)
    sentence = f"Lines join {subject} at each time" if has_lines else f"Symbols are {subject}"
    if any(f"{name}_se" in cells for name in names):
        heading = f"{heading.replace('lines', 'lines and bands')} ± 1 standard error"
        sentence += f", {'within bands' if has_lines else 'with bars'} of one standard error"
    if has_times(cells) and cells.time.nunique() == 1 and arranged.along != "time":
        when = "in the long run" if np.isinf(cells.time[0]) else f"at time {cells.time[0]:.10g}"
        where = f"{when}, {where}"
    caption = [f"{shown[0].upper()}{shown[1:]}, {where}. {arranged.heading(sentence)}."]
    entries, sentences = drawn.explained(names)
    key += entries
    caption += sentences
    for pattern, (label, look, words) in (_OVER_TIME if has_lines else _OTHER_ANSWERS).items():
        if filled(cells, *map(pattern.format, names)):
            key.append(key_entry(label, **look))
            caption.append(words)
    for name, panel in zip(names, sheet.axes, strict=True):
        if not filled(cells, name):
            panel.text(0.5, 0.5, "no simulated values", ha="center", transform=panel.transAxes)
            caption.append(f"The runs give no {in_caption(name)}.")
    has_theory = any(name != "p_red" and f"theory_{name}" in cells for name in names)
    warnings = arranged.warnings(predicts_times=has_theory)
    warnings += _shares_that_models_lack(cells, names)
    heading = "" if [heading] == [f"lines: {each.get_label()}" for each in key] else heading
    sheet.finish(key, arranged.heading(heading), title, warnings=warnings)
    return " ".join(caption) + parts.as_sentences(warnings)


def _shares_that_models_lack(cells: pd.DataFrame, names: Sequence[str]) -> list[str]:
    lines = []
    for name in names if "model" in cells else ():
        has_share = cells[name].notna().groupby(cells.model, sort=False).any()
        if name in parts.SHARE_COLUMNS and not has_share.all():
            what = "hypocrites" if name.startswith("hypocrites") else "private opinions"
            models = in_words(f"the {model.upper()}" for model in has_share.index[~has_share])
            lines.append(f"{what} are not defined in {models}")
    return list(dict.fromkeys(lines))


def _on_two_lines(name: str) -> str:
    cut = name.find(", ", len(name) // 2 - 8)
    return f"{name[:cut]},\n{name[cut + 2 :]}" if len(name) > 50 and cut > 0 else name


def _with_theory(cells: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    return cells.reindex(columns=[*names, *(f"theory_{name}" for name in names)])


def _logarithmic_panels(cells: pd.DataFrame, names: Sequence[str], span: float = 10) -> list[str]:
    """Return the panels that get a logarithmic axis: all times if one spans this factor."""
    times = [name for name in filled(cells, *names) if name not in ("p_red", *parts.SHARE_COLUMNS)]
    is_positive = not (_with_theory(cells, times) <= 0).any(axis=None)
    return times if is_positive and any(is_wide(cells[name], span) for name in times) else []
