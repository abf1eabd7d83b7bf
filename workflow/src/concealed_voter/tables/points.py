"""Read a study's table back: one row for each point, and the settings of those points."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.study.network_requests import argument_value
from concealed_voter.study.options import ZEALOTS
from concealed_voter.study.settings import RATES, STARTS, lacks, network_label, read_settings
from concealed_voter.study.times import SHARES
from concealed_voter.support.recipes import is_recipe, recipe_arguments

UNSET = ""  # an option without a value; NaN stands for one that a cell's model or recipe lacks
GRAPHS = ("network", "friends")
_FIRST = ("model", "network", "agents", *RATES, "friends")
_LAST = (*ZEALOTS, *STARTS, "time", "method")
_OF_SHARES = [f"{name}_{part}" for name in SHARES for part in ("mean", "sd")]
# What can differ between draws: N with `largest_component`, and random rates and starts.
_PARAMETERS = ["agents", *RATES, *(f"{rate}_spread" for rate in RATES), *STARTS, "m"]
_OF_A_POINT = ["settings", "label", "study", "seed", "runs", "time"]


def has_times(cells: pd.DataFrame) -> bool:
    """Whether this is the table of a study with `times`, and not of the consensus time."""
    return "time" in cells and any(name in cells for name in _OF_SHARES)


def average_over_draws(cells: pd.DataFrame, drawn: Sequence[str]) -> pd.DataFrame:
    """Return one row for all draws of a point, with the pooled_ columns in place of its own.

    The draws stay apart if they differ in one of the `drawn` columns that has no average. The
    column `lacks_draws` marks the points of which the table holds only some draws, and one such as
    `agents_is_mean` those whose draws differ in that parameter.
    """
    pooled = [name for name in cells if str(name).startswith("pooled_")]
    simulated = cells.filter([f"pooled_{name}" for name in ("mean", *_OF_SHARES)])
    if (alone := simulated.isna().all(axis=1)).all():
        return cells.assign(realisations=1)
    # In a table without settings, the averages themselves tell the points apart.
    point = cells.groupby([*cells.filter(_OF_A_POINT), *simulated], dropna=False).ngroup()
    point = point.mask(alone, -1 - cells.index.to_series())
    draws = cells.groupby(point)
    unaveraged = [k for k in drawn if k not in _PARAMETERS and f"pooled_{k}" not in cells]
    names = cells.filter(["realisation", "cell"]).assign(point=point).drop_duplicates()
    is_mixed = names.drop(columns="cell", errors="ignore").duplicated().any()  # without settings
    if is_mixed or (draws[unaveraged].nunique() > 1).any(axis=None):
        return cells.assign(realisations=1)

    columns = {"is_doubtful": draws.is_doubtful.transform("any")}
    for name, values in cells.filter(_PARAMETERS).astype(float).items():
        least, mean = (values.groupby(point).transform(how) for how in ("min", "mean"))
        differs = ~np.isclose(least, mean, rtol=1e-10, atol=0, equal_nan=True)
        # The last bits of a mean depend on the order of the rows.
        columns[str(name)] = values.mask(differs, mean.map(lambda x: float(f"{x:.12g}")))
        columns[f"{name}_is_mean"] = differs
    held = draws.is_doubtful.transform("size")
    columns["lacks_draws"] = ~alone & (held < cells.get("realisations", 0))
    if "cell" in cells:  # the point's name must not depend on which of its draws comes first
        columns["cell"] = cells.cell.sort_values().groupby(point).transform("first")
    for name in pooled:
        # A column `spread` is a recipe's argument, and has nothing to do with `pooled_spread`.
        if (own := name.removeprefix("pooled_")) in cells and own != "spread":
            columns[own] = cells[name].mask(alone, cells[own])
    return cells.assign(**columns)[~point.duplicated()]


def settings_table(cells: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each option, and for each argument in which recipes of a kind differ."""
    settings = list(map(read_settings, cells.to_dict("records")))
    for own, label in zip(settings, cells.get("label", [""] * len(cells)), strict=True):
        # A label that only repeats a network's recipes says nothing new.
        own["label"] = "" if "network" in own and label == network_label(own) else label
    checksums = pd.DataFrame([own.pop("checksums", {}) for own in settings], cells.index)
    table = pd.DataFrame(settings, cells.index, dtype=object)
    reading = table.filter(regex=f"^(friends_)?({'|'.join(GraphReadOptions._fields)})$").map(str)
    for key, sums in checksums.items():  # files of one name, read alike, go by their content
        is_shared = sums.groupby([table[key], *map(reading.get, reading)]).transform("nunique") > 1
        table[key] = table[key].mask(is_shared, table[key] + " #" + sums.astype(object))
    if "network" in table:
        table = table.assign(**{key: 0 for key in ZEALOTS if key not in table})
        table[list(ZEALOTS)] = table[list(ZEALOTS)].mask(table[list(ZEALOTS)].isna(), 0)
    for key in table:
        has_use = np.array([not lacks(each.get("model", ""), key) for each in settings])
        table[key] = table[key].mask(table[key].isna() & has_use, UNSET)
    recipes = [key for key in (*GRAPHS, *RATES) if key in table]
    varied = [(key, name) for key in recipes for name in _varied_arguments(table[key])]
    uses = Counter(["mean", "agents", *(name for _, name in varied)])
    for key, name in varied:
        column = name if uses[name] == 1 else f"{name}_of_{key}"
        column = f"{name}_of_{key}" if f"{name}_of_{key}" in cells else column
        table[column] = table[key].map(partial(argument_value, name=name))
        table[key] = table[key].map(partial(_without_argument, name=name))
    if "network" in table:
        table["agents"] = table.network.map(partial(argument_value, name="agents"))
        table["network"] = table.network.map(partial(_without_argument, name="agents"))
    if "agents" in cells:
        size = table.get("agents", cells.agents)
        table["agents"] = size.where(size.notna(), cells.agents)
    if has_times(cells):
        table["time"] = cells.time
    others = [key for key in table if key not in (*_FIRST, *_LAST)]
    return table[[key for key in (*_FIRST, *others, *_LAST) if key in table]]


def _varied_arguments(values: pd.Series) -> list[str]:
    recipes = [value for value in values.unique() if is_recipe(value)]
    given = {(_kind(each), *item) for each in recipes for item in recipe_arguments(each).items()}
    counts = Counter((kind, name) for kind, name, _ in given)
    varied = {name for (_, name), count in counts.items() if count > 1}
    return sorted(varied - {"agents"} if values.name == "network" else varied)


def _kind(recipe: str) -> str:
    return recipe.partition("(")[0].strip().lower().replace("-", "_")


def _without_argument(value: Any, name: str) -> Any:
    if not (arguments := recipe_arguments(value)):
        return value
    kept = (f"{key}={text}" for key, text in arguments.items() if key != name)
    return f"{_kind(value)}({', '.join(kept)})"
