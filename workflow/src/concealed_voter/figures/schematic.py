"""Figure 1: a few agents in two layers, and what can happen to one of them."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Polygon

from concealed_voter.figures.style import BLUE, COLUMN, GREY, RED, YELLOW, key_entry

NODE = 0.125  # radius
GAP = 1.75  # between the layers
COPYING = "#606060"


def draw_schematic(*, states: list[str]) -> Figure:
    figure = Figure(figsize=(COLUMN, 4.15))
    panel = figure.add_subplot(aspect="equal", xlim=(-1.8, 1.8), ylim=(-GAP - 1.02, 1.02))
    panel.set_axis_off()
    # A ring seen at a slant, turned so that no link between the layers hides behind a node.
    angles = np.radians(-79) + 2 * np.pi * np.arange(len(states)) / len(states)
    outer = np.column_stack([1.15 * np.cos(angles), 0.52 * np.sin(angles)])
    inner = outer - [0, GAP]

    _layer(panel, 0, "external layer")
    _layer(panel, -GAP, "internal layer")
    for one, other in combinations(outer, 2):
        panel.plot(*zip(one, other, strict=True), color=GREY, linewidth=0.5, zorder=3)
    for state, top, bottom in zip(states, outer, inner, strict=True):
        if tuple(top) != tuple(outer[0]):
            panel.plot(*zip(top, bottom, strict=True), color="0.72", linewidth=0.5, zorder=1.5)
        outwards = top / np.hypot(*top)
        loop = Circle(top + 1.25 * NODE * outwards, 0.085, fill=False, color=GREY, lw=0.5, zorder=3)
        panel.add_patch(loop)
        _node(panel, top, state[0])
        _node(panel, bottom, state[1])
    _events(panel, outer[0], inner[0], outer[1])

    key = [
        key_entry("$c$  copying", color=COPYING, linewidth=1.6),
        key_entry("$e$  externalisation", linewidth=1.3),
        key_entry("$i$  internalisation", linewidth=1.3, linestyle=":"),
        key_entry("who may copy whom", color=GREY, linewidth=0.5),
        key_entry("$R$, $r$  red opinion", marker="o", color=RED, markersize=7),
        key_entry("$B$, $b$  blue opinion", marker="o", color=BLUE, markersize=7),
        key_entry(f"one agent, in state ${states[0]}$", marker="s", color=YELLOW, markersize=7),
        key_entry("the same agent", marker="|", color="0.72", markersize=8),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    return figure


def _layer(panel: Axes, height: float, name: str) -> None:
    corners = np.array([(-1.78, -0.8), (1.42, -0.8), (1.78, 0.8), (-1.42, 0.8)])
    sheet = Polygon(corners + np.array([0, height]), facecolor="0.96", edgecolor="0.7", lw=0.5)
    panel.add_patch(sheet)
    # Outside the sheet, on the side that no line reaches.
    x, y, align = (-1.42, height + 0.83, "bottom") if height == 0 else (-1.78, height - 0.85, "top")
    panel.text(x, y, name, va=align, style="italic")


def _node(panel: Axes, centre: Any, opinion: str) -> None:
    colour = RED if opinion in "Rr" else BLUE
    panel.add_patch(Circle(centre, NODE, facecolor=colour, edgecolor="white", lw=0.6, zorder=5))
    panel.text(
        *centre, f"$\\mathbfit{{{opinion}}}$", color="white", ha="center", va="center", zorder=6
    )


def _events(panel: Axes, top: Any, bottom: Any, neighbour: Any) -> None:
    box = FancyBboxPatch(bottom, 0, GAP - 0.05, boxstyle="round,pad=0.25", color=YELLOW, lw=0)
    box.set(alpha=0.75, zorder=2)
    panel.add_patch(box)
    # Each arrow points the way that the opinion travels.
    aside = np.array([0.085, 0])
    _arrow(panel, neighbour, top, color=COPYING, linewidth=1.6)
    _arrow(panel, bottom - aside, top - aside - [0, 0.14], color="black", linewidth=1.3)
    panel.plot(
        *zip(top + aside - [0, 0.28], bottom + aside + [0, 0.24], strict=True),
        "k:",
        lw=1.3,
        zorder=4,
    )
    _arrow(panel, bottom + aside + [0, 0.36], bottom + aside, color="black", linewidth=1.3)
    middle = (top + bottom) / 2 + [0, 0.33]
    places = {
        "c": (top + neighbour) / 2 + [0.08, -0.11],
        "e": middle - 2.1 * aside,
        "i": middle + 2.1 * aside,
    }
    for rate, place in places.items():
        panel.text(*place, f"${rate}$", fontsize="large", ha="center", va="center", zorder=6)


def _arrow(panel: Axes, start: Any, end: Any, **look: Any) -> None:
    ends = {"shrinkA": 8, "shrinkB": 7, "mutation_scale": 9}
    panel.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", zorder=4, **ends, **look))
