"""The opinions over time, in one run or many."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.histograms import draw_times
from concealed_voter.figures.long_run import draw_long_run
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import SYMBOLS, key_entry

PATH_COLUMNS = ("run", "time", "external", "internal", "both", "hypocrites", "m")
MOST_DRAWN_RUNS = 10

_LABELS = {
    "external": f"red in public, {SYMBOLS['external']}",
    "internal": f"red in private, {SYMBOLS['internal']}",
    "both": f"red in both, {SYMBOLS['both']}",
    "m": f"influence of the red opinions, {SYMBOLS['m']}",
    "hypocrites": "hypocrites",
}
_CHANCE = f"chance that red wins, {SYMBOLS['m']}"
_ANY_ROWS = {"axis": "time $T$ of the table's rows", "noun": "row", "outcome": "all say {}"}
_FIRST_UNANIMITY = _ANY_ROWS | {"axis": "time $T$ at which the public first agrees", "noun": "run"}


def suits_histogram(table: pd.DataFrame) -> bool:
    """Whether the rows are single moments of many runs, each with a unanimous public."""
    if table.time.nunique() == 1 or not table.external.isin([0, 1]).all():
        return False
    if table.attrs.get("times") == "unanimous":
        return True
    return bool(table.time[table.time > 0].is_unique and (table.run.diff() != 0).all())


def draw_paths(
    table: pd.DataFrame,
    *,
    title: str = "",
    y: Sequence[str] | None = None,
    notes: Sequence[str] = (),
    sheet: Sheet | None = None,
) -> Figure:
    """Draw the rows of `trajectory` as `plot` does, with a colour for each `label`, if any differ.

    Where the table's `attrs` do not say what the rows are, the words are true of any trajectory.
    """
    sheet, title = sheet or Sheet(), style.as_text(title, 130)
    if np.isinf(table.time).all():
        return draw_long_run(table, y, title, notes, sheet)
    if suits_histogram(table):
        words = _FIRST_UNANIMITY if table.attrs.get("times") == "unanimous" else _ANY_ROWS
        runs = table.assign(red_won=table.external == 1)
        return draw_times(runs, "", y=y, title=title, notes=notes, sheet=sheet, **words)
    series = parts.by_label(table)
    if len(series) > 1:  # the colours are taken, so each share needs a panel
        y = y or sheet.as_many_as_fit(parts.filled(table, "external", "hypocrites"))
    panels = _panels(table, y, sheet)
    key, headings = {}, {}
    for label, own, look in series:
        runs = own.run.unique()
        has_mean = len(runs) > 1 and own.groupby("time").size().min() == len(runs)
        most = max(MOST_DRAWN_RUNS // len(series), 1)
        headings[label] = _heading(len(runs), most, has_mean=has_mean)
        drawn = own[own.run.isin(runs[:most])].sort_values("time").groupby("run")
        thin = {"linewidth": 0.5, "alpha": 0.25 if has_mean else 0.7} if len(runs) > 1 else {}
        for name, panel in panels.items():
            share = parts.share(name)
            line = {"color": look["color"] if label else share.colour}
            line["linestyle"] = "--" if name == "m" and not label else "-"
            line["marker"] = "o" if drawn.size().max() == 1 else ""
            has_runs = name != "m" or len(runs) == 1 or y  # many m would hide the two layers
            for _, run in drawn if has_runs else ():
                panel.plot(run.time, run[name], **line | {"linewidth": 0.8} | thin)
            if has_mean:
                mean = own.groupby("time")[name].mean()
                panel.plot(mean.index, mean, **line, linewidth=1.4, zorder=3)
            if has_runs or has_mean:
                is_chance = name == "m" and table.attrs.get("consensus_is_certain")
                key[label or (_CHANCE if is_chance else _LABELS.get(name, share.label))] = line

    for name, panel in panels.items():
        panel.set(xmargin=0.01, ylabel=parts.share(name).label)
        if name == "hypocrites":
            panel.set(ylabel="hypocrites" if sheet.is_narrow else "fraction of hypocrites")
            scales.include(panel.yaxis, 0, margin=False)
        elif name in parts.SHARES:
            panel.set(ylabel=parts.share(name).label if y else "fraction red", ymargin=0.02)
            scales.include(panel.yaxis, 0, 1)
    for panel in sheet.axes if y else sheet.axes[-1:]:
        panel.set(xlabel="time $t$")
    heading = "\n".join(f"{label}: {text}" for label, text in headings.items())
    if len(texts := set(headings.values())) == 1:
        heading = ("in each colour, " if len(series) > 1 else "") + texts.pop()
    entries = [key_entry(label, **line) for label, line in key.items()]
    return sheet.finish(entries, heading, title, warnings=notes)


def _panels(table: pd.DataFrame, y: Sequence[str] | None, sheet: Sheet) -> dict[str, Axes]:
    """Return each share's panel. Without `y`, those that are red have one in common."""
    if y:
        panels = sheet.panels(len(y), 1.75 if len(y) > 1 else 2.5, columns=1, share_x=True)
        return dict(zip(y, panels, strict=True))
    red = parts.filled(table, "external", "internal", "m")
    if table.m.equals(table.external):  # as in the BVM on the complete graph
        red.remove("m")
    if len(sheet.axes) == 1 or table.hypocrites.isna().all():
        return dict.fromkeys(red, sheet.panels(1)[0])
    upper, lower = sheet.panels(2, 1.65 if sheet.is_narrow else 1.8, columns=1, share_x=True)
    if sheet.is_own:
        upper.get_gridspec().set_height_ratios([2, 1])
    return dict.fromkeys(red, upper) | {"hypocrites": lower}


def _heading(runs: int, drawn: int, *, has_mean: bool) -> str:
    if runs == 1:
        return "one run"
    lines = f"the first {drawn} of {runs:,} runs" if runs > drawn else f"{runs:,} runs"
    return f"thin lines: {lines}; thick lines: the mean of all" if has_mean else lines
