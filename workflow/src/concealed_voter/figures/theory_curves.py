"""The theory between a study's cells, as a curve of the formula itself."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from concealed_voter.theory.formulas import entropy, leading_order, tau, unit_sd

Floats = NDArray[np.float64]

_POINTS = 200
_SHAPES = {"mean": entropy, "sd": unit_sd}
_PARAMETERS = ("agents", "c", "e", "i", "external", "internal", "both", "m")


def theory_curve(series: pd.DataFrame, along: str, name: str) -> tuple[Floats, Floats] | None:
    """Return the x and y of the predicted statistic `name`, for cells that differ only in `along`.

    Return None if the theory is known at the cells alone.

    `series` has those cells' rows, and `along` is a column. Each time is a unit, τN/c or on
    networks twice the meeting time, multiplied by a `shape` that depends on m alone.
    """
    low, high = series[along].min(), series[along].max()
    on_network = "network" in series
    if low == high or along not in _PARAMETERS or name not in ("p_red", *_unit_times(0.5)):
        return None
    meeting = series.get("theory_t_meet", pd.Series())
    if on_network and (along != "m" or meeting.nunique() != 1):
        return None
    count = _POINTS if name in _SHAPES else _POINTS // 5  # quantiles take longer
    x = np.linspace(low, high, count)
    if low > 0:  # the axis may be logarithmic
        x = np.union1d(x, np.geomspace(low, high, count))
    cell = series.loc[series.agents.idxmax()].to_dict()  # whose start is rounded least
    points = [_point(cell | {along: value}, along, on_network) for value in x]
    shape = _SHAPES.get(name, lambda m: _unit_times(m)[name])
    units, m = np.array(points).T
    return x, m if name == "p_red" else units * np.array([shape(each) for each in m], float)


@lru_cache(maxsize=4096)
def _unit_times(m: float) -> dict[str, float]:
    return leading_order([(float(m), 1.0)])


def _point(cell: dict, along: str, on_network: bool) -> tuple[float, float]:
    """Return the cell's unit of time, which is τN/c or 2 t_meet, and its m.

    `cell` is a row of the table, in which the column `along` has been moved. So m is worked out
    again from the start and the rates, unless it is that column.
    """
    if on_network:
        return 2 * cell["theory_t_meet"], cell["m"]
    c, e, i = (cell[rate] for rate in "cei")
    m = cell["m"] if along == "m" else cell["external"]
    if along != "m" and cell["model"] != "bvm":
        m = (i * cell["external"] + e * cell["internal"]) / (e + i)
    return tau(cell["model"], c, e, i) * cell["agents"] / c, min(m, 1.0)
