"""The CVM's slow-down τ over e/c and i/c, and its contours for a map of those rates."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from concealed_voter.model.graph import Floats
from concealed_voter.theory.formulas import tau_cvm

TAU = r"$\tau_\mathrm{CVM}$"
# As fractions of the map: how far from its centre a label may stand, and how far from a mark.
LABELS_WITHIN, _LABEL_REACH = 0.43, (0.085, 0.06)
Interval = tuple[float, float]


def draw_contours(
    panel: Axes, e_range: Interval, i_range: Interval, marks: Floats | None = None
) -> None:
    """Draw τ's contours in white, with labels that avoid the `marks`, rows of e/c and i/c."""
    e, i, tau = tau_grid(e_range, i_range, 161)
    candidates = [1.01, 1.1, 1.5, 3, *(10.0**power for power in range(1, 13))]
    # A level just under the peak would leave no room for its label.
    levels = [level for level in candidates if tau.min() < level < tau.max() / 5]
    if len(levels) < 3:
        levels = list(MaxNLocator(5).tick_values(tau.min(), tau.max())[1:-1])
    lines = panel.contour(e, i, tau, levels, colors="white", linewidths=0.6)
    for level, path in zip(levels, lines.get_paths(), strict=True):
        places = path.vertices
        if marks is not None and len(marks):
            places = places[_has_room(places, marks, e_range, i_range)]
        if len(places):
            x, y = _label_place(places, e_range, i_range)
            box = {"boxstyle": "round,pad=0.15", "color": "white"}
            panel.text(
                x, y, f"{level:g}", size="small", ha="center", va="center", bbox=box, zorder=4
            )


def _label_place(contour: Any, e_range: Interval, i_range: Interval) -> Floats:
    """Return the contour's point nearest the map's falling diagonal, which crosses every level."""
    return contour[np.abs(_on_map(contour, e_range, i_range).sum(axis=1) - 1).argmin()]


def _has_room(places: Any, marks: Floats, e_range: Interval, i_range: Interval) -> Any:
    """Return for each place whether a label there keeps clear of the marks and the map's edges."""
    places, marks = _on_map(places, e_range, i_range), _on_map(marks, e_range, i_range)
    is_clear = (np.abs(places[:, None] - marks) > _LABEL_REACH).any(axis=2).all(axis=1)
    return is_clear & (np.abs(places - 0.5).max(axis=1) < LABELS_WITHIN)


def _on_map(points: Any, e_range: Interval, i_range: Interval) -> Floats:
    """Return the points as fractions of the map's width and height."""
    lowest, highest = np.log([e_range, i_range]).T
    return (np.log(points) - lowest) / (highest - lowest)


def tau_grid(e_range: Interval, i_range: Interval, points: int) -> tuple[Floats, Floats, Floats]:
    e, i = np.meshgrid(np.geomspace(*e_range, points), np.geomspace(*i_range, points))
    return e, i, tau_cvm(1.0, e, i)
