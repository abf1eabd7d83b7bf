"""The opinions over time, in one run or many."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, scales, style
from concealed_voter.figures.histograms import draw_histogram
from concealed_voter.figures.long_run import draw_long_run
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import SYMBOLS, key_entry

PATH_COLUMNS = ("run", "time", "external", "internal", "both", "hypocrites", "m")
MOST_DRAWN_RUNS = 10

_LINES = {
    "external": (f"red in public, {SYMBOLS['external']}", style.RED, "-"),
    "internal": (f"red in private, {SYMBOLS['internal']}", style.PINK, "-"),
    "both": (f"red in both, {SYMBOLS['both']}", style.BROWN, "-"),
    "m": (f"influence of the red opinions, {SYMBOLS['m']}", "black", "--"),
    "hypocrites": ("hypocrites", style.GREEN, "-"),
}
# The words for what a table states in its `attrs`. Where it is silent, those above and
# `_ANY_ROWS` stand, which are true of every table.
_CHANCE = f"chance that red wins, {SYMBOLS['m']}"
_ANY_ROWS = {"axis": "time $T$ of the table's rows", "noun": "row"}
_FIRST_UNANIMITY = {"axis": "time $T$ at which the public first agrees", "noun": "run"}


def suits_histogram(table: pd.DataFrame) -> bool:
    """Whether the rows are single moments of many runs, each with a unanimous public.

    This chooses the kind of figure only. What those moments are, the values cannot tell.
    """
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
    sheet: Sheet | None = None,
) -> Figure:
    """Draw the red opinions above and the CVM's hypocrites below, or each share in `y` by itself.

    Runs that share their times get a mean. The labels follow what `trajectory` has stated in the
    table's `attrs`.

    `table` has a row for each run and time. Draws from the long run, and single moments at which
    the public agrees, give histograms instead. `sheet` provides the panels.
    """
    sheet, title = sheet or Sheet(), style.as_text(title, 130)
    if np.isinf(table.time).all():
        return draw_long_run(table, y, title, sheet)
    if suits_histogram(table):
        words = _FIRST_UNANIMITY if table.attrs.get("times") == "unanimous" else _ANY_ROWS
        is_red = table.external == 1
        return draw_histogram(
            table.time, is_red, "", sheet, title=title, outcome="all say {}", **words
        )
    panels = _chosen_panels(y, sheet) if y else _usual_panels(table, sheet)
    shown = list(panels)
    runs, by_time = table.run.unique(), table.groupby("time")
    mean = by_time[shown].mean() if len(runs) > 1 and by_time.size().min() == len(runs) else None
    drawn = table[table.run.isin(runs[:MOST_DRAWN_RUNS])].sort_values("time").groupby("run")
    weight = {"linewidth": 0.8} if len(runs) == 1 else {"linewidth": 0.5, "alpha": 0.7}
    if mean is not None:
        weight["alpha"] = 0.25
    dots = "o" if drawn.size().max() == 1 else ""
    key = []
    for name, panel in panels.items():
        label, colour, dashes = _LINES[name]
        if name == "m" and table.attrs.get("consensus_is_certain"):
            label = _CHANCE
        look = {"color": colour, "linestyle": dashes, "marker": dots}
        if name != "m" or len(runs) == 1 or y:  # in many runs, m would hide the two layers
            for _, run in drawn:
                panel.plot(run.time, run[name], **look, **weight)
        elif mean is None:
            continue
        if mean is not None:
            panel.plot(mean.index, mean[name], **look, linewidth=1.4, zorder=3)
        key.append(key_entry(label, **look))

    for name, panel in panels.items():
        panel.set(xmargin=0.01)
        if name == "hypocrites":
            panel.set(ylabel="hypocrites" if sheet.is_narrow else "fraction of hypocrites")
            scales.include(panel.yaxis, 0, margin=False)
        else:
            panel.set(ylabel=parts.SHARES[name].label if y else "fraction red", ymargin=0.02)
            scales.include(panel.yaxis, 0, 1)
    for panel in sheet.axes if y else sheet.axes[-1:]:
        panel.set(xlabel="time $t$")
    return sheet.finish(key, _heading(len(runs), has_mean=mean is not None), title)


def _chosen_panels(names: Sequence[str], sheet: Sheet) -> dict[str, Axes]:
    """Return a panel for each of these shares, one above the other."""
    panels = sheet.panels(len(names), 1.75 if len(names) > 1 else 2.5, columns=1, share_x=True)
    return dict(zip(names, panels, strict=True))


def _usual_panels(table: pd.DataFrame, sheet: Sheet) -> dict[str, Axes]:
    """Return the panel of each share: one for all that are red, and one for the hypocrites.

    There is only the first if the model has no hypocrites, or the user gave the `sheet` one panel.
    """
    red = [name for name in ("external", "internal", "m") if table[name].notna().any()]
    if table.m.equals(table.external):  # as in the BVM on the complete graph
        red.remove("m")
    if len(sheet.axes) == 1 or table.hypocrites.isna().all():
        return dict.fromkeys(red, sheet.panels(1)[0])
    upper, lower = sheet.panels(2, 1.65 if sheet.is_narrow else 1.8, columns=1, share_x=True)
    if sheet.is_own:
        upper.get_gridspec().set_height_ratios([2, 1])
    return dict.fromkeys(red, upper) | {"hypocrites": lower}


def _heading(runs: int, *, has_mean: bool) -> str:
    """Return the line above the key, which says how many runs are drawn."""
    if runs == 1:
        return "one run"
    some = f"the first {MOST_DRAWN_RUNS} of " if runs > MOST_DRAWN_RUNS else ""
    lines = f"{some}{runs:,} runs"
    return f"thin lines: {lines}; thick lines: the mean of all" if has_mean else lines
