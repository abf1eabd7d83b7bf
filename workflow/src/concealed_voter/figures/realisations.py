"""One point for all realisations of a cell, which stands at the mean of their parameters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from concealed_voter.figures.parts import has_times
from concealed_voter.figures.settings_text import STARTS, recipe_columns
from concealed_voter.study.options import ZEALOTS

# The parameters that can differ between draws: N with `largest_component`, the rates and the start
# if they are random or if the zealots are.
_PARAMETERS = ["agents", *"ceif", *(f"{rate}_spread" for rate in "ceif"), *STARTS, "m"]
_SAME_IN_ALL_DRAWS = ["label", "model", "method", "network", "friends", "placement", *ZEALOTS]


def average_over_draws(cells: pd.DataFrame, axes: Sequence[str]) -> pd.DataFrame:
    """Return one row for all draws of a cell, in which averages replace the first draw's values.

    A column such as `least_agents` keeps the smallest value of a parameter that differs between the
    draws, and is blank otherwise. `lacks_draws` says where the table holds only some of the draws
    that its pooled columns rest on. If the draws have different places on the `axes`, which are
    columns other than the parameters, they stay apart.

    A draw is one realisation of the random graph, rates and start, and the `pooled_` columns hold
    the averages over draws. `alone` marks the rows that have none.
    """
    names = [name for name in cells if str(name).startswith("pooled_")]
    averaged = cells.filter(["pooled_mean", *(name for name in names if has_times(cells))])
    if (alone := averaged.isna().all(axis=1)).all():
        return cells.assign(realisations=1)
    point = _point_of_each_row(cells, names).mask(alone, -1 - cells.index.to_series())
    is_first = ~point.duplicated()
    axes = [name for name in axes if f"pooled_{name}" not in cells and name not in names]
    if (~is_first & ~cells[axes].assign(point=point).duplicated()).any():
        return cells.assign(realisations=1)
    draws = cells.groupby(point)
    columns = _mean_parameters(cells, point)
    columns["is_doubtful"] = draws.is_doubtful.transform("any")
    columns["lacks_draws"] = ~alone & (draws.model.transform("size") < cells.get("realisations", 0))
    if "cell" in cells:  # the point's name must not depend on which of its draws comes first
        columns["cell"] = cells.cell.sort_values().groupby(point).transform("first")
    for name in names:
        # A column `spread` is a recipe's argument, and has nothing to do with `pooled_spread`.
        if (own := name.removeprefix("pooled_")) in cells and own != "spread":
            columns[own] = cells[name].mask(alone, cells[own])
    if "theory_t_meet" in cells and "theory_t_meet" not in axes:
        columns["theory_t_meet"] = cells.theory_t_meet.where(alone)
    return cells.assign(**columns)[is_first]


def _point_of_each_row(cells: pd.DataFrame, pooled: list[str]) -> pd.Series:
    """Return a number for each row, which the draws of one point share.

    A point is one combination of a study's options, and its draws are its random realisations.
    `pooled` names the columns of averages over draws, in which its rows agree.
    """
    keys = [*cells.filter([*_SAME_IN_ALL_DRAWS, "time", *recipe_columns(cells)]), *pooled]
    if "realisation" in cells:
        # Two points may have equal averages, as at time 0, but each has its own draw 1. Sorting
        # pairs up their draws in the same way, however the user has ordered the rows.
        ordered = cells.sort_values([*cells.filter(_PARAMETERS)], kind="stable")
        cells = cells.assign(twin=ordered.groupby([*keys, "realisation"], dropna=False).cumcount())
        keys.append("twin")
    return cells.groupby(keys, dropna=False).ngroup()


def _mean_parameters(cells: pd.DataFrame, point: pd.Series) -> dict[str, pd.Series]:
    """Return the mean and the least value of each parameter that differs between draws.

    `point` has a number for each row, which the random draws of one cell share. The results are
    columns, under the parameter's name and under `least_` with that name.
    """
    columns = {}
    for name, values in cells.filter(_PARAMETERS).astype(float).items():
        least, mean = (values.groupby(point).transform(how) for how in ("min", "mean"))
        differs = ~np.isclose(least, mean, rtol=1e-10, atol=0, equal_nan=True)
        if differs.any():
            # The last bits of a mean depend on the order of the rows.
            columns[str(name)] = values.mask(differs, mean.map(lambda x: float(f"{x:.12g}")))
            columns[f"least_{name}"] = least.where(differs)
    return columns
