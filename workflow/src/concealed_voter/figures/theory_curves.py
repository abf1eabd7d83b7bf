"""The theory between a study's cells, as a curve of the formula itself."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from concealed_voter.theory.formulas import entropy, tau, unit_sd

Floats = NDArray[np.float64]

_POINTS = 200
_SHAPES = {"mean": entropy, "sd": unit_sd}


def theory_curve(series: pd.DataFrame, along: str, name: str) -> tuple[Floats, Floats] | None:
    """For cells that differ only in `along`. None if the theory is known at the cells alone."""
    low, high = series[along].min(), series[along].max()
    on_network = "network" in series
    if low == high or (on_network and (along != "m" or series.theory_t_meet.nunique() != 1)):
        return None
    x = np.linspace(low, high, _POINTS)
    if low > 0:  # the axis may be logarithmic
        x = np.union1d(x, np.geomspace(low, high, _POINTS))
    cell = series.loc[series.agents.idxmax()]  # whose start is rounded least
    points = [_point(cell.to_dict() | {along: value}, along, on_network) for value in x]
    return x, np.array([m if name == "p_red" else unit * _SHAPES[name](m) for unit, m in points])


def _point(cell: dict, along: str, on_network: bool) -> tuple[float, float]:
    """The unit of time, and m."""
    if on_network:
        return 2 * cell["theory_t_meet"], cell["m"]
    c, e, i = (cell[rate] for rate in "cei")
    m = cell["m"] if along == "m" else cell["external"]
    if along != "m" and cell["model"] != "bvm":
        m = (i * cell["external"] + e * cell["internal"]) / (e + i)
    return tau(cell["model"], c, e, i) * cell["agents"] / c, min(m, 1.0)
