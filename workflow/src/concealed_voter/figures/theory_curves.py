"""The theory between a study's cells, as a curve of the formula itself."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from concealed_voter.theory.formulas import entropy, leading_order, tau, unit_sd

Floats = NDArray[np.float64]

_POINTS = 200
_UNSEEN = 2e-3  # a relative gap that a line's width covers, as from rounding a start
_SHAPES = {"mean": entropy, "sd": unit_sd}
_PARAMETERS = ("agents", "c", "e", "i", "external", "internal", "both", "m")


def theory_curve(series: pd.DataFrame, along: str, name: str) -> tuple[Floats, Floats] | None:
    """Return the x and y of the formula for `name`, if it passes through the table's own values.

    Each time is a unit, τN/c or twice the meeting time, multiplied by a shape that depends on m.
    """
    low, high = series[along].min(), series[along].max()
    on_network = "network" in series
    if low == high or along not in _PARAMETERS or name not in ("p_red", *_unit_times(0.5)):
        return None
    needed = ["theory_t_meet", "m"] if on_network else ["model", *_PARAMETERS]
    if (on_network and along != "m") or not {"agents", *needed} <= {*series}:
        return None
    cell = series.loc[series.agents.idxmax()].to_dict()  # whose start is rounded least
    shape = _SHAPES.get(name, lambda m: _unit_times(m)[name])

    def formula(x: Any) -> Floats:
        units, m = np.array([_point(cell | {along: each}, along, on_network) for each in x]).T
        return m if name == "p_red" else units * np.array([shape(each) for each in m], float)

    try:
        own = formula(series[along])
    except (ArithmeticError, ValueError):  # the user has changed the parameters
        return None
    if not np.allclose(own, series[f"theory_{name}"], rtol=_UNSEEN, atol=0, equal_nan=True):
        return None
    count = _POINTS if name in _SHAPES else _POINTS // 5  # quantiles take longer
    x = np.linspace(low, high, count)
    if low > 0:  # the axis may be logarithmic
        x = np.union1d(x, np.geomspace(low, high, count))
    return x, formula(x)


@lru_cache(maxsize=4096)
def _unit_times(m: float) -> dict[str, float]:
    return leading_order([(float(m), 1.0)])


def _point(cell: dict, along: str, on_network: bool) -> tuple[float, float]:
    """Return the unit of time and the m of a row in which the column `along` has been moved."""
    if on_network:
        return 2 * cell["theory_t_meet"], cell["m"]
    c, e, i = (cell[rate] for rate in "cei")
    m = cell["m"] if along == "m" else cell["external"]
    if along != "m" and cell["model"] != "bvm":
        m = (i * cell["external"] + e * cell["internal"]) / (e + i)
    return tau(cell["model"], c, e, i) * cell["agents"] / c, min(m, 1.0)
