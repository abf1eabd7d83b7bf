"""The settings of a study's cells as text, for the title and the key of its figure.

Different values always get different texts, so cells can be compared by their texts.
"""

import math
from fractions import Fraction
from functools import partial
from typing import Any

import pandas as pd

from concealed_voter.figures import parts, style
from concealed_voter.figures.parts import WHOLE
from concealed_voter.figures.style import SYMBOLS
from concealed_voter.study.options import ZEALOTS
from concealed_voter.study.settings import DEFAULTS, STARTS, is_by_content
from concealed_voter.support.errors import counted, in_words
from concealed_voter.support.recipes import is_recipe
from concealed_voter.tables.points import GRAPHS, UNSET, has_times


def as_words(values: pd.Series, cells: pd.DataFrame) -> pd.Series:
    """Return one setting of each cell as a key would name it, such as "$e$ = 1/4"."""
    key = str(values.name)
    # In a study with times, the bare symbol would be taken for the share that is drawn.
    is_early = key in STARTS and has_times(cells)
    symbol = f"{SYMBOLS[key][:-1]}(0)$" if is_early else SYMBOLS.get(key, "")
    forms: list[Any] = [partial(_text, key, symbol, width) for width in (50, WHOLE)]
    if key in GRAPHS and key in cells:  # that column has a networkx graph's number and name
        names = dict(zip(values, cells[key], strict=True))
        forms.insert(0, lambda v: _text(key, "", 50, names[v] if is_by_content(v) else v))
    if key == "agents":
        forms.insert(0, lambda size: _size_text(cells[values == size]))
    return values.map(parts.told_apart(values.dropna().unique(), *forms))


def _text(key: str, symbol: str, width: int, value: Any) -> str:
    name, is_number = key.replace("_", " "), not isinstance(value, str | bool)
    if key == "label":
        return style.as_text(value, 2 * width) or "no label"
    if value == UNSET:
        return f"{symbol or name} not set"
    if key == "time":
        return time_text(value)
    if key in ZEALOTS:
        return counted(int(value), name[:-1])
    if key in ("model", "method"):
        return style.as_text(value.upper() if key == "model" else f"{value} method")
    if key in GRAPHS:
        is_short = is_recipe(value) and width < WHOLE
        shown = parts.network_name(value) if is_short else style.as_text(value, width)
        return shown if key == "network" else f"friends: {shown}"
    if isinstance(value, bool):
        return name if value else f"not {name}"
    if is_number:
        relation, shown = _number_text(value, is_whole=width == WHOLE, is_rate=bool(symbol))
        return f"{symbol} {relation} {shown}" if symbol else f"{style.as_text(name)} {shown}"
    if not symbol:
        return style.as_text(f"{name} {value}", width)
    if is_by_content(value) and width < WHOLE:
        return f"{symbol} given agent by agent"
    return f"{symbol}{' ~' if is_recipe(value) else ':'} {style.as_text(value, width)}"


def _number_text(value: float, *, is_whole: bool, is_rate: bool) -> tuple[str, str]:
    """Return "=" or "≈", and the number: as 1/16 for a rate, or 0.3, or 2/3."""
    fraction = Fraction(value).limit_denominator(1000)
    for text in (style.number_text(value) if is_rate else "0", f"{value:.8g}", str(fraction)):
        if float(Fraction(text)) == value:
            return "=", text
    return ("=", repr(value)) if is_whole else ("≈", f"{value:.4g}")


def _size_text(cells: pd.DataFrame) -> str:
    """Return the N that came of one setting, which `largest_component` may have lessened."""
    least, most = (f"{round(size, 1):.10g}" for size in (cells.agents.min(), cells.agents.max()))
    if least != most:
        return f"$N$ ≈ {least} to {most}"
    return f"$N$ {'≈' if parts.is_mean(cells, 'agents') else '='} {most}"


def time_text(time: float, digits: int = 15) -> str:
    shown = f"{time:.0f}" if 1000 <= time < 1e15 and digits < 15 else f"{time:.{digits}g}"
    return "in the long run" if time == math.inf else f"$t$ = {shown}"


def goes_without_saying(key: str, value: Any) -> bool:
    """Return whether a title can leave out this setting, if all cells share it."""
    is_addition = key in ("f", "placement", *ZEALOTS)
    is_technical = key.endswith(("format", "column", "columns", "stubborn", "realisations"))
    return value == UNSET or is_technical or (is_addition and value == DEFAULTS[key])


def rounding_note(settings: pd.DataFrame) -> str:
    """Say so if a share that was set is no whole number of agents, and else return ""."""
    if "agents" not in settings:
        return ""
    others = settings.agents - settings.filter(ZEALOTS).sum(axis=1)
    layers = settings.loc[:, settings.columns.isin(STARTS[:2])]  # pandas 2.1's filter shuffles
    shares = layers.map(lambda x: x if isinstance(x, float) else math.nan)
    exact = shares.mul(others, axis=0).astype(float).round(6)
    if not (exact % 1 > 0).any(axis=None):
        return ""
    starts = exact.round().assign(others=others).drop_duplicates()
    if len(starts) > 3 or (shares.nunique() != 1).any() or "largest_component" in settings:
        return "starts are rounded to whole agents"
    counts = []
    for _, start in starts.iterrows():
        public, private = start.dropna().iloc[[0, -2]]
        unlike = f" ({private:.0f} in private)" if private != public else ""
        counts.append(f"{public:.0f}{unlike} of {start.others:.0f}")
    return f"red at the start, rounded to whole agents: {in_words(dict.fromkeys(counts))}"
