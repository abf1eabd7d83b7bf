"""One point for all realisations of a cell, which stands at the mean of their parameters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from concealed_voter.figures.parts import SHARE_COLUMNS
from concealed_voter.study.settings import RATES, STARTS

# What can differ between draws: N with `largest_component`, and random rates and starts.
_PARAMETERS = ["agents", *RATES, *(f"{rate}_spread" for rate in RATES), *STARTS, "m"]
_OF_A_POINT = ["settings", "label", "study", "seed", "runs", "time"]


def average_over_draws(cells: pd.DataFrame, drawn: Sequence[str]) -> pd.DataFrame:
    """Return one row for all draws of a point, with the pooled_ columns in place of its own.

    The draws stay apart if they differ in one of the `drawn` columns that has no average. The
    column `lacks_draws` marks the points of which the table holds only some draws, and one such as
    `agents_is_mean` those whose draws differ in that parameter.
    """
    pooled = [name for name in cells if str(name).startswith("pooled_")]
    simulated = cells.filter([f"pooled_{name}" for name in ("mean", *SHARE_COLUMNS)])
    if (alone := simulated.isna().all(axis=1)).all():
        return cells.assign(realisations=1)
    # Joined tables may differ in what no setting shows, such as the content of a file.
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
