"""The ranges, scales and ticks of a panel's axes.

A user's axes may be shared, or may hold an earlier plot. So nothing here fixes the limits, which
would switch matplotlib's autoscaling off, and what an earlier plot has put on an axis is kept.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, Formatter, Locator, LogLocator, NullFormatter

from concealed_voter.model.graph import Floats

# For a logarithmic axis that spans at least this factor, the labelled ticks of each decade.
_TICKS = ((300, (1,)), (40, (1, 3)), (6, (1, 2, 5)), (0, (1, 1.5, 2, 3, 5, 7)))
# On a map, no column may be narrower than this share of the average one.
_NARROWEST = 0.4


def include(axis: Axis, *values: float, margin: bool = True) -> None:
    """Widen an axis so that it shows these values. Without a `margin`, it may end right there."""
    panel, is_x = axis.axes, axis.axis_name == "x"
    panel.update_datalim([(value, value) for value in values], updatex=is_x, updatey=not is_x)
    if not margin:
        getattr(panel.lines[-1].sticky_edges, axis.axis_name).extend(values)
    panel.autoscale_view()


def set_scale(axis: Axis, scale: str, **options: Any) -> None:
    getattr(axis.axes, f"set_{axis.axis_name}scale")(scale, **options)
    axis.axes.autoscale_view()


def choose_scale(axis: Axis, values: Any, *, wants_log: bool) -> None:
    """Make an axis logarithmic if that is wanted, but never if it would hide a value.

    It has no place for 0, so an earlier plot's 0 on this axis counts too.
    """
    ticker = axis.major  # which shared axes have in common
    has_zero = getattr(ticker, "has_zero", False) or bool((np.asarray(values, float) <= 0).any())
    ticker.has_zero = has_zero
    if wants_log and not has_zero:
        set_scale(axis, "log")
    elif has_zero and isinstance(axis.get_major_locator(), _LogTicks):
        set_scale(axis, "linear")


def suits_log(values: pd.Series) -> bool:
    """Whether the values that were run stand more evenly on a logarithmic axis: 20, 40, 80."""
    distinct = np.unique(values)
    if distinct[0] <= 0 or distinct[-1] < (3 if len(distinct) > 2 else 10) * distinct[0]:
        return False
    linear, logarithmic = (np.diff(x).max() / np.ptp(x) for x in (distinct, np.log(distinct)))
    return bool(logarithmic <= linear)


def crowds_at_zero(values: pd.Series) -> bool:
    """Whether the values are 0 and several decades above it, such as 0, 0.01, 0.1, 1 and 10."""
    distinct = np.unique(values)
    return bool(distinct[0] == 0 and np.median(distinct) < distinct[-1] / 12)


def use_log_scale_with_zero(axis: Axis, values: pd.Series) -> None:
    """Make an axis linear from 0 to the smallest other value's decade, and logarithmic beyond."""
    set_scale(axis, "symlog", linthresh=10 ** np.floor(np.log10(values[values > 0].min())))
    axis.set_major_formatter("{x:g}")


def merge_close_values(values: pd.Series) -> pd.Series:
    """Return the values with those that differ by rounding alone, as 0.3/0.1 and 3 do, made one."""
    distinct = np.unique(values)
    is_close = np.isclose(distinct[1:], distinct[:-1], 1e-12, 1e-15 * np.abs(distinct).max())
    groups = np.split(distinct, 1 + np.flatnonzero(~is_close))
    shortest = {
        value: min(group, key=lambda each: len(str(each))) for group in groups for value in group
    }
    return values.map(shortest)


class _LogTicks(LogLocator):
    """matplotlib's ticks for a logarithmic axis, thinned out where their labels would touch."""

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        ticks = np.array([tick for tick in super().__call__() if low <= tick <= high])
        return _thinned(self.axis, ticks, [f"{tick:g}" for tick in ticks])


def label_log_axes(panels: Sequence[Axes]) -> None:
    """Label all logarithmic axes alike: with plain numbers, or powers of ten if any needs them.

    An axis with a tick at each value that was run is left as it is.
    """
    axes: list[Axis] = [axis for panel in panels for axis in (panel.xaxis, panel.yaxis)]
    axes = [axis for axis in axes if not isinstance(axis.get_major_locator(), _ValueTicks)]
    ends = {axis: sorted(axis.get_view_interval()) for axis in axes if axis.get_scale() == "log"}
    is_plain = all(low > 1e-4 and high < 1e6 for low, high in ends.values())
    for axis, (low, high) in ends.items():
        # Neighbours with similar ranges get the same ticks.
        spans = (b / a for other, (a, b) in ends.items() if other.axis_name == axis.axis_name)
        span = max(each for each in spans if each <= 3 * high / low)
        axis.set_major_locator(_LogTicks(subs=next(t for least, t in _TICKS if span >= least)))
        axis.set_major_formatter("{x:g}" if is_plain else as_power)
        axis.set_minor_formatter(NullFormatter())


def as_power(value: float, _position: int) -> str:
    factor, exponent = f"{value:.1e}".split("e")
    times = "" if float(factor) == 1 else rf"{float(factor):g}{{\times}}"
    return f"${times}10^{{{int(exponent)}}}$"


class _ValueTicks(Locator):
    """A tick at each value that was run, or at every second, third, … if not all labels fit."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        for self.digits in range(3, 17):  # as few as tell the values apart
            if len(set(map(self.label, values))) == len(values):
                break

    def label(self, value: float, _position: int = 0) -> str:
        if value % 1 == 0 and abs(value) < 1e6:
            return f"{value:.0f}"
        return f"{value:.{self.digits}g}"

    def __call__(self) -> Any:
        return _thinned(self.axis, self.values, [*map(self.label, self.values)])


def _thinned(axis: Any, ticks: Floats, labels: list[str]) -> Floats:
    """Return every k-th tick, with the smallest k at which the labels keep clear of each other."""
    if len(ticks) < 2:
        return ticks
    is_x, panel = axis.axis_name == "x", axis.axes
    ends = axis.get_transform().transform(np.array(axis.get_view_interval()))
    points = (panel.bbox.width if is_x else panel.bbox.height) * 72 / panel.figure.dpi
    places = axis.get_transform().transform(ticks) * points / abs(ends[1] - ends[0])
    # A digit is a little over half as wide as the type is high.
    sizes = np.array([0.55 * len(label) + 0.5 if is_x else 1.2 for label in labels])
    sizes *= axis.majorTicks[0].label1.get_size()
    for step in range(1, len(ticks)):
        if (np.diff(places[::step]) >= (sizes[::step][1:] + sizes[::step][:-1]) / 2).all():
            break
    return ticks[::step]


def with_earlier_ticks(axis: Axis, values: Any) -> Floats:
    earlier = getattr(axis.get_major_locator(), "values", [])
    return np.unique(merge_close_values(pd.Series([*earlier, *values], dtype=float)))


def tick_at(axis: Axis, ticks: Floats) -> None:
    axis.set(major_locator=(locator := _ValueTicks(ticks)), major_formatter=locator.label)
    axis.set_minor_locator(FixedLocator([]))


def lay_out_map_axis(axis: Axis, values: Floats, *, prefers_log: bool) -> Floats:
    """Give each of the ascending `values` a visible column and a tick, and return their edges.

    The axis is linear or logarithmic if the columns are then of about equal width. Otherwise, as
    for 0, 0.01, 0.1, 1 and 10, it is stretched so that the values stand at equal distances.

    `prefers_log` chooses logarithmic steps whenever all values are positive. The values of an
    earlier map on this axis keep their ticks.
    """
    ticks = with_earlier_ticks(axis, values)
    linear = _evenness(ticks)
    logarithmic = _evenness(np.log(ticks)) if ticks[0] > 0 else 0
    is_log = logarithmic > 0 and (prefers_log or logarithmic > linear + 1e-6)
    if (logarithmic if is_log else linear) >= _NARROWEST:
        set_scale(axis, "log" if is_log else "linear")
    else:
        outer = np.exp(_edges(np.log(ticks))) if is_log else _edges(ticks)
        knots = np.sort([*ticks, *outer])
        steps = np.arange(len(knots)) / 2
        stretch = partial(_interpolate, knots, steps), partial(_interpolate, steps, knots)
        set_scale(axis, "function", functions=stretch)
    tick_at(axis, ticks)
    to_places = axis.get_transform()
    return to_places.inverted().transform(_edges(to_places.transform(values)))


def _evenness(values: Floats) -> float:
    """Return the smallest gap between neighbours over the average gap, so 1 for even steps."""
    return float(np.diff(values).min() / np.diff(values).mean()) if len(values) > 1 else 1.0


def _edges(centres: Floats) -> Floats:
    """Return the points halfway between neighbours, and one as far beyond each end."""
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    middles = (centres[:-1] + centres[1:]) / 2
    return np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]]


def _interpolate(xs: Floats, ys: Floats, x: Floats) -> Floats:
    """Return the broken line through the points (xs, ys) at x, continued beyond both ends."""
    piece = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    return ys[piece] + (x - xs[piece]) * (np.diff(ys) / np.diff(xs))[piece]


class _RowNames(Formatter):
    def __init__(self, names: list[str]) -> None:
        self.names = names

    def __call__(self, height: float, _position: int | None = None) -> str:
        return self.names[round(height) - 1] if 1 <= round(height) <= len(self.names) else ""


def name_rows(panel: Axes, names: Sequence[str]) -> Floats:
    """Label the vertical axis with these names, and return the height of each.

    If an earlier plot has named rows on this axis, equal names share a row and new ones follow.
    """
    rows = list(getattr(panel.yaxis.get_major_formatter(), "names", []))
    heights: list[int] = []
    for name in names:
        free = [n for n, row in enumerate(rows, 1) if row == name and n not in heights]
        if not free:
            rows.append(name)
        heights.append(free[0] if free else len(rows))
    panel.yaxis.set_major_locator(FixedLocator(range(1, len(rows) + 1)))
    panel.yaxis.set_major_formatter(_RowNames(rows))
    return np.array(heights, float)
