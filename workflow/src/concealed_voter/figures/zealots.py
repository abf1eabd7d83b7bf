"""Tell a study's zealots from the settings of its other agents.

A table's rates and starts are averages over all agents, zealots included. So they change with the
number of zealots, although the user has set them only once.
"""

import numpy as np
import pandas as pd

from concealed_voter.study.options import ZEALOTS

NOTE = "copying rates and starts are those of the agents who are not zealots"


def count_zealots(cells: pd.DataFrame) -> pd.Series:
    """Return the number of zealots of both colours in each cell."""
    return cells.reindex(columns=list(ZEALOTS)).sum(axis=1).astype(int)


def without_zealots(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells with the copying rates and the start of the agents who are not zealots.

    A zealot has c = f = 0 and holds her colour in both layers, so her part in each average is
    known. Where everybody is a zealot, these columns are blank.

    A `_spread` column is a rate's standard deviation among the agents, over its mean.
    """
    zealots = count_zealots(cells)
    if not zealots.any():
        return cells
    counts = cells.reindex(columns=list(ZEALOTS)).fillna(0).astype(int)
    others = (cells.agents - zealots).where(zealots < cells.agents)
    columns = {}
    for name in cells.filter(["external", "internal", "both", "hypocrites"]):
        among_zealots = 0 if name == "hypocrites" else counts.red_zealots
        columns[name] = ((cells[name] * cells.agents).round() - among_zealots) / others
    for rate in cells.filter(["c", "f"]):
        # Rounding gives back the very number that was set, whatever the number of zealots.
        columns[rate] = (cells[rate] * cells.agents / others).map(lambda x: float(f"{x:.12g}"))
        if (spread := f"{rate}_spread") in cells:
            square = (1 + cells[spread] ** 2) * others / cells.agents - 1
            columns[spread] = np.sqrt(square.mask(square < 1e-10, 0))
    return cells.assign(**counts, **columns)


def zealots_as_text(cells: pd.DataFrame) -> dict[str, list[str]]:
    """Return texts such as "2 red zealots" for each cell, for the colours that have any."""
    return {
        key: [f"{n:,} {key.replace('_', ' ')[: -1 if n == 1 else None]}" for n in cells[key]]
        for key in ZEALOTS
        if key in cells and cells[key].any()
    }


def follows_from_zealots(cells: pd.DataFrame, words: pd.DataFrame, key: str) -> bool:
    """Whether a setting varies, but only as more agents or other agents are made zealots.

    That happens to rates and opinions which were given agent by agent.

    `key` names the setting, and `words` has each cell's settings as text.
    """
    if not (words.filter(ZEALOTS).nunique() > 1).any() or words[key].nunique() < 2:
        return False
    if key in ("external", "internal", "both"):
        # Each zealot takes one agent from the count at most. A larger change is another start.
        zealots = count_zealots(cells)
        red = (cells[key] * (cells.agents - zealots)).round()
        graphs = red.groupby([words[name] for name in words.filter(["network", "agents", "label"])])
        if (graphs.max() - graphs.min()).max() > zealots.max():
            return False
    causes = [*words.filter([*ZEALOTS, "model", "network", "agents", "placement", "label"])]
    return bool(words.groupby(causes, dropna=False)[key].nunique().max() == 1)
