"""The theory beside a study's symbols. A doubtful prediction never looks like a good one.

A good prediction is a full line or a dash, and a doubtful one a dotted line or a question mark.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from concealed_voter.figures import scales, style
from concealed_voter.figures.arrangement import Arrangement
from concealed_voter.figures.parts import DOUBTFUL_LINE, DOUBTFUL_MARK
from concealed_voter.figures.style import key_entry
from concealed_voter.model.graph import Floats
from concealed_voter.support.errors import in_words
from concealed_voter.theory.formulas import entropy, leading_order, tau, unit_sd

_DASH = {"linestyle": "none", "markersize": 8, "markeredgewidth": 1}
# Each way to draw a prediction, by its name in the caption.
_GOOD: dict[str, dict[str, Any]] = {
    "lines": {"linestyle": "-", "linewidth": 0.8},
    "dashes": _DASH | {"marker": "_"},
    "upright dashes": _DASH | {"marker": "|"},
}
_DOUBTFUL = {"dotted lines": DOUBTFUL_LINE, "question marks": DOUBTFUL_MARK}

_POINTS = 200  # of a curve
_UNSEEN = 2e-3  # a relative gap that a line's width covers, as from rounding a start
_SHAPES = {"mean": entropy, "sd": unit_sd}
_PARAMETERS = ("agents", "c", "e", "i", "external", "internal", "both", "m")


class Predictions:
    """Draws the predictions of one figure, and remembers how, for its key and its caption."""

    def __init__(self, arranged: Arrangement) -> None:
        self.arranged = arranged
        self._used: set[str] = set()

    def along_axis(self, panel: Axes, series: pd.DataFrame, name: str, colour: Any) -> None:
        """Draw a series' prediction of the statistic `name`: as a curve, or else at each cell."""
        along = str(self.arranged.along)
        series = series.sort_values(along)
        values, is_doubtful = _predicted(series, name)
        if values.isna().all():
            return
        if curve := self._curve(series, name):
            x, y = curve
            # Between two cells, the curve is good only if the prediction is good at both.
            doubt = is_doubtful.groupby(series[along]).any()
            is_good = np.interp(x, doubt.index, doubt.to_numpy(float)) == 0
            is_dotted = np.convolve(~is_good, np.ones(3), "same") > 0  # so that the pieces meet
            self._plot(panel, x, np.where(is_good, y, np.nan), "lines", colour)
            self._plot(panel, x, np.where(is_dotted, y, np.nan), "dotted lines", colour)
            return
        good = values.mask(is_doubtful)
        self._plot(panel, series[along], good, "dashes", colour)
        self._plot(panel, series[along], values.where(is_doubtful), "question marks", colour)
        # A column of the user's may line up cells that have nothing else in common, and a line
        # would zigzag between cells that share a place.
        if along in self.arranged.words and len(series) > 2 and series[along].is_unique:
            panel.plot(series[along], good, color=colour, linewidth=0.4)

    def in_rows(self, panel: Axes, cells: pd.DataFrame, name: str, y: Any, colour: Any) -> None:
        values, is_doubtful = _predicted(cells, name)
        self._plot(panel, values.mask(is_doubtful), y, "upright dashes", colour)
        self._plot(panel, values.where(is_doubtful), y, "question marks", colour)

    def explained(self, names: Sequence[str]) -> tuple[list[Line2D], list[str]]:
        names = [name for name in names if f"theory_{name}" in self.arranged.cells]
        cells, times = self.arranged.cells, [name for name in names if name != "p_red"]
        # Only times are ever doubtful. If all of them are, what is drawn as good is P(red) alone.
        good_names = ["p_red"] if "p_red" in names and cells.is_doubtful.all() else names
        good_label, good_words = _source(cells, good_names)
        key, sentences = [], []
        if good := [way for way in _GOOD if way in self._used]:
            key.append(key_entry(good_label, **_GOOD[good[0]]))
            sentences.append(f"{in_words(good).capitalize()} are {good_words}.")
        if doubtful := [way for way in _DOUBTFUL if way in self._used]:
            label, words = _source(cells, times)
            key += [key_entry(f"{label}, doubtful", **_DOUBTFUL[way]) for way in doubtful]
            source = "the same" if good and words == good_words else words
            sentences.append(
                f"{in_words(doubtful).capitalize()} are {source}, where the table's column "
                "theory_caution gives a reason to doubt it."
            )
        return key, sentences

    def _plot(self, panel: Axes, x: Any, y: Any, way: str, colour: Any) -> None:
        if np.isfinite(x + y).any():
            look = (_GOOD | _DOUBTFUL)[way]
            if way == "question marks":  # beside the place, where it would cover a close symbol
                shift = Affine2D().translate(*(0.8, 0) if self.arranged.along else (0, 1))
                look = look | {"marker": MarkerStyle(look["marker"], transform=shift), "zorder": 1}
            panel.plot(x, y, color=colour, **look)
            self._used.add(way)

    def _curve(self, series: pd.DataFrame, name: str) -> Any:
        along = str(self.arranged.along)
        curve = _formula(series, along, name)
        # The steps of a curve that starts at 0 are too coarse for a logarithmic axis.
        if curve and scales.crowds_at_zero(series[along]):
            positive = series[series[along] > 0]
            pieces = (series[series[along] <= positive[along].min()], positive)
            return tuple(np.hstack([*filter(None, (_formula(p, along, name) for p in pieces))]))
        return curve


def _predicted(cells: pd.DataFrame, name: str) -> tuple[pd.Series, pd.Series]:
    """Return the cells' predictions of a statistic, and which are doubtful. P(red) never is."""
    values = cells.get(f"theory_{name}", pd.Series(np.nan, cells.index))
    return values, cells.is_doubtful & (name != "p_red")


def _source(cells: pd.DataFrame, names: Sequence[str]) -> tuple[str, str]:
    if "network" not in cells:
        if {*names} <= {"p_red", "tau", *style.MOMENTS}:
            return "the paper's formula", "the paper's formula"
        return "leading order in $N$", "the theory to leading order in *N*"
    if {*names} == {"p_red"}:
        return "exact, $m$", "*m*, the exact chance that red wins"
    label, words = r"prediction from $t_\mathrm{meet}$", "the prediction from the meeting time"
    if "p_red" in names:
        return f"{label}; for $P$(red), exact", f"{words}, but for P(red) the exact chance *m*"
    return label, words


def _formula(series: pd.DataFrame, along: str, name: str) -> tuple[Floats, Floats] | None:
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

    def at(x: Any) -> Floats:
        units, m = np.array([_point(cell | {along: each}, along, on_network) for each in x]).T
        return m if name == "p_red" else units * np.array([shape(each) for each in m], float)

    try:
        own = at(series[along])
    except (ArithmeticError, ValueError):  # the user has changed the parameters
        return None
    if not np.allclose(own, series[f"theory_{name}"], rtol=_UNSEEN, atol=0, equal_nan=True):
        return None
    count = _POINTS if name in _SHAPES else _POINTS // 5  # quantiles take longer
    x = np.linspace(low, high, count)
    if low > 0:  # the axis may be logarithmic
        x = np.union1d(x, np.geomspace(low, high, count))
    return x, at(x)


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
