"""What figures of many series have in common."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from concealed_voter.figures import style
from concealed_voter.simulation.estimates import STATISTICS

Look = dict[str, Any]  # a colour and a symbol, as matplotlib's keywords
Labelled = tuple[str, pd.DataFrame, Look]

WHOLE = 10**6  # a width at which no text is cut
HOW_TO_LABEL = "pandas.concat([a.assign(label='work'), b.assign(label='home')])"
SYMBOLS_HEADING = "symbols: simulation ± 1 standard error"
EXACT = {"marker": "x", "ms": 3, "mew": 0.5, "color": "black", "linestyle": "none", "zorder": 4}
DOUBTFUL_LINE: Look = {"linestyle": ":", "linewidth": 0.9}
DOUBTFUL_MARK: Look = {"linestyle": "none", "marker": "$?$", "markersize": 6, "mew": 0.2}

_NAMES = {
    "erdos_renyi": "Erdős–Rényi",
    "barabasi_albert": "Barabási–Albert",
    "watts_strogatz": "Watts–Strogatz",
    "complete": "complete graph",
}


class Share(NamedTuple):
    label: str
    in_caption: str
    colour: str


SHARES = {
    "external": Share("fraction red in public", "fraction who are red in public", style.RED),
    "internal": Share("fraction red in private", "fraction who are red in private", style.PINK),
    "both": Share(
        "fraction red in both layers", "fraction who are red in both layers", style.BROWN
    ),
    "hypocrites": Share("fraction of hypocrites", "fraction of hypocrites", style.GREEN),
    "m": Share("red influence $m$", "influence *m* of the red opinions", "black"),
}
# The columns of a study with times, each with its label on an axis and its words in a caption.
SHARE_COLUMNS = {
    f"{name}_{part}": (f"{on_axis} {share.label}", f"{in_words} {share.in_caption}")
    for name, share in SHARES.items()
    for part, on_axis, in_words in (
        ("mean", "mean", "mean"),
        ("sd", r"$\sigma$ of the", "standard deviation of the"),
    )
}
_OTHER_COLUMNS = SHARE_COLUMNS | {
    "time": ("time $t$", "time"),
    "tau": (r"slow-down $\tau$", "slow-down"),
    "red_zealots": ("number of red zealots", "the number of red zealots"),
    "blue_zealots": ("number of blue zealots", "the number of blue zealots"),
}


def share(column: str) -> Share:
    """Return how to name and colour a trajectory's column, which may be the user's own."""
    return SHARES.get(column) or Share(axis_label(column), in_caption(column), style.BLUE)


def filled(table: pd.DataFrame, *columns: str) -> list[str]:
    return [name for name in columns if name in table and table[name].notna().any()]


def is_filled(cells: pd.DataFrame, column: str) -> pd.Series:
    return cells.get(column, pd.Series("", cells.index)).astype(object).fillna("") != ""


def source_of(cells: pd.DataFrame, columns: Iterable[str]) -> str:
    if cells.attrs.get("exact"):
        return "exact"
    known = (*STATISTICS, *SHARE_COLUMNS, "tau")
    is_simulated = "runs" in cells and all(
        name.removeprefix("pooled_") in known for name in columns
    )
    return "simulation" if is_simulated else "the table's values"


def is_mean(cells: pd.DataFrame, parameter: str) -> bool:
    """Whether some point stands at the mean of realisations that differ in this parameter."""
    return bool(cells.filter([f"{parameter}_is_mean"]).any(axis=None))


def by_label(runs: pd.DataFrame) -> list[Labelled]:
    """Return the name, the rows and the look of each series of runs. A single one has no name."""
    if "label" not in runs or runs.label.nunique() == 1:
        return [("", runs, next(looks()))]
    names = told_apart(runs.label.unique(), style.as_text, partial(style.as_text, width=WHOLE))
    groups = zip(runs.groupby("label", sort=False), looks(), strict=False)
    return [(names[label] or "no label", own, look) for (label, own), look in groups]


def told_apart(values: Iterable[Any], *forms: Callable[[Any], str]) -> dict[Any, str]:
    """Return each value's text, in the first of the forms that gives no two values the same."""
    for form in forms:
        texts = {value: form(value) for value in values}
        if len(set(texts.values())) == len(texts):
            break
    return texts


def network_name(network: str) -> str:
    """Return a name such as "Erdős–Rényi, degree 8" for a recipe, or a file's name."""
    name, settings = network.removeprefix("file "), []
    if name == network:
        kind = network.partition("(")[0].strip().lower().replace("-", "_")
        name = _NAMES.get(kind, kind.replace("_", " "))
        settings = re.findall(r"(\w+)\s*=\s*([^,)]+)", network)
    words = [name, *(f"{key} {value}" for key, value in settings if key != "agents")]
    return style.as_text(", ".join(words), 50)


def looks() -> Iterator[Look]:
    """Yield a colour and a symbol for each series. The first 64 pairs all differ."""
    for number in count():
        turn, place = divmod(number, len(style.PALETTE))
        marker = style.MARKERS[(place + turn) % len(style.MARKERS)]
        yield {"color": style.PALETTE[place], "marker": marker}


def points(panel: Axes, x: Any, y: Any, error: Any, look: Look) -> None:
    settings = {"linestyle": "none", "mfc": "white", "mew": 0.8, "elinewidth": 0.7, "zorder": 3}
    panel.errorbar(x, y, error, **settings | look)


def band(panel: Axes, x: Any, y: Any, error: Any, look: Look) -> None:
    """Draw simulated values as a line within a band of their errors. The x must be ascending."""
    if error is not None:
        panel.fill_between(x, y - error, y + error, color=look["color"], alpha=0.25, linewidth=0)
    spacing = 1 if len(x) <= 25 else len(x) // 10  # more symbols would hide the band
    panel.plot(x, y, mfc="white", ms=3, markevery=spacing, zorder=3, **look)


def is_wide(values: pd.Series, span: float = 10) -> bool:
    """Whether the values are positive and span this factor, as suits a logarithmic axis."""
    return bool(0 < span * values.min() <= values.max())


def axis_label(column: str) -> str:
    if column in STATISTICS:
        return STATISTICS[column].axis
    if column in _OTHER_COLUMNS:
        return _OTHER_COLUMNS[column][0]
    return style.SYMBOLS.get(column) or style.as_text(column.replace("_", " "), 50)


def as_sentences(lines: list[str]) -> str:
    """Return the warnings of a key as sentences, each after a space, to end a caption."""
    return "".join(f" {line[0].upper()}{line[1:]}." for line in lines)


def in_caption(column: str) -> str:
    """Return a column's name in words that mean the same in Markdown and in reStructuredText."""
    if column in STATISTICS:
        return re.sub(r" \$.*\$|\$", "", STATISTICS[column].axis)
    if column in _OTHER_COLUMNS:
        return _OTHER_COLUMNS[column][1]
    symbols = {"agents": "*N*"} | {name: f"*{name}*" for name in "ceifm"}
    return symbols.get(column) or re.sub(r"[^A-Za-z0-9]", " ", column)
