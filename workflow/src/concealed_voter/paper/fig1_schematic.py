"""Figure 1: a few agents in two layers, and what can happen to one of them."""

from itertools import combinations
from operator import itemgetter
from typing import Any

from concealed_voter.paper.shared.deferred import Axes, Figure, key_entry, np, patches, style
from concealed_voter.study.requests import Option
from concealed_voter.study.schema import Section
from concealed_voter.support.errors import InputError

_STATES = ("Rr", "Rb", "Br", "Bb")
NODE = 0.125  # radius
GAP = 1.75  # between the layers
COPYING = "#606060"
AGENT = "#EFE3B0"  # the band that joins an agent's two opinions


def _parse_states(value: Any) -> list[str]:
    if not (isinstance(value, list) and 2 <= len(value) <= 8 and all(s in _STATES for s in value)):
        raise InputError(f"expected a list of 2 to 8 states, each one of {', '.join(_STATES)}")
    return value


KEYS = {
    "figure1": Section(
        "The schematic. N = 6 and the highlighted Rb agent are the paper's.",
        states=Option(
            "one per agent; the first is highlighted",
            _parse_states,
            "[Rb, Bb, Rr, Br, Rr, Bb]",
            compound=True,
        ),
    )
}
drawing_options = itemgetter("figure1")


def draw(*, states: list[str]) -> Figure:
    """Draw each agent as two nodes. One in the state "Rb" says red and thinks blue."""
    figure = Figure(figsize=(style.COLUMN, 4.15))
    panel = figure.add_subplot(aspect="equal", xlim=(-1.8, 1.8), ylim=(-GAP - 1.02, 1.02))
    panel.set_axis_off()
    # A ring seen at a slant, turned so that no link between the layers hides behind a node.
    angles = np.radians(-79) + 2 * np.pi * np.arange(len(states)) / len(states)
    outer = np.column_stack([1.15 * np.cos(angles), 0.52 * np.sin(angles)])
    inner = outer - [0, GAP]

    _draw_layer(panel, 0, "external layer")
    _draw_layer(panel, -GAP, "internal layer")
    for one, other in combinations(outer, 2):
        panel.plot(*zip(one, other, strict=True), color=style.GREY, linewidth=0.5, zorder=3)
    outwards = outer / np.hypot(*outer.T)[:, None]
    outwards[0] = -0.94, -0.34  # this loop makes way for the arrows
    for state, top, bottom, side in zip(states, outer, inner, outwards, strict=True):
        panel.plot(*zip(top, bottom, strict=True), color=AGENT, linewidth=6, zorder=1.5)
        loop = patches.Circle(
            top + 1.25 * NODE * side, 0.085, fill=False, color=style.GREY, lw=0.5, zorder=3
        )
        panel.add_patch(loop)
        _draw_node(panel, top, state[0])
        _draw_node(panel, bottom, state[1])
    _draw_events(panel, outer[0], inner[0], outer[1])

    key = [
        key_entry("$c$  copying", color=COPYING, linewidth=1.6),
        key_entry("$e$  externalisation", linewidth=1.3),
        key_entry("$i$  internalisation", linewidth=1.3, linestyle=":"),
        key_entry("who may copy whom", color=style.GREY, linewidth=0.5),
        key_entry("$R$, $r$  red opinion", marker="o", color=style.RED, markersize=7),
        key_entry("$B$, $b$  blue opinion", marker="o", color=style.BLUE, markersize=7),
        key_entry("one agent", color=AGENT, linewidth=6, solid_capstyle="butt"),
        patches.Patch(label=f"an agent in state ${states[0]}$", color=style.YELLOW, linewidth=0),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    return figure


def _draw_layer(panel: Axes, height: float, name: str) -> None:
    corners = np.array([(-1.78, -0.8), (1.42, -0.8), (1.78, 0.8), (-1.42, 0.8)])
    sheet = patches.Polygon(
        corners + np.array([0, height]), facecolor="0.96", edgecolor="0.7", lw=0.5
    )
    panel.add_patch(sheet)
    # Outside the sheet, on the side that no line reaches.
    x, y, align = (-1.42, height + 0.83, "bottom") if height == 0 else (-1.78, height - 0.85, "top")
    panel.text(x, y, name, va=align, style="italic")


def _draw_node(panel: Axes, centre: Any, opinion: str) -> None:
    colour = style.RED if opinion in "Rr" else style.BLUE
    disc = patches.Circle(centre, NODE, facecolor=colour, edgecolor="white", lw=0.6, zorder=5)
    panel.add_patch(disc)
    letter = f"$\\mathbfit{{{opinion}}}$"
    panel.text(*centre, letter, color="white", ha="center", va="center", zorder=6)


def _draw_events(panel: Axes, top: Any, bottom: Any, neighbour: Any) -> None:
    """Highlight an agent, with an arrow for each way in which an opinion travels to her nodes."""
    box = patches.FancyBboxPatch(bottom, 0, GAP, boxstyle="round,pad=0.27", color=style.YELLOW)
    box.set(linewidth=0, zorder=2)
    panel.add_patch(box)
    aside, rim = np.array([0.06, 0]), np.array([0, 0.85 * NODE])
    towards = NODE * (top - neighbour) / np.hypot(*(top - neighbour))
    _draw_arrow(panel, neighbour, top - towards, COPYING, 1.6, "-")
    _draw_arrow(panel, bottom - aside, top - aside - rim, "black", 1.3, "-")
    _draw_arrow(panel, top + aside, bottom + aside + rim, "black", 1.3, ":")
    middle = (top + bottom) / 2
    places = {
        "c": (top + neighbour) / 2 + [-towards[1], towards[0]],
        "e": middle - 2.7 * aside,
        "i": middle + 2.7 * aside,
    }
    for rate, place in places.items():
        panel.text(*place, f"${rate}$", fontsize="large", ha="center", va="center", zorder=6)


def _draw_arrow(panel: Axes, start: Any, tip: Any, colour: str, width: float, dash: str) -> None:
    # The head is drawn apart from the shaft, or it would be dotted too.
    neck = tip + 0.1 * (start - tip) / np.hypot(*(start - tip))
    panel.plot(*zip(start, neck, strict=True), color=colour, lw=width, linestyle=dash, zorder=4)
    head = {"head_width": 0.09, "head_length": 0.11, "length_includes_head": True}
    panel.arrow(*neck, *(tip - neck), color=colour, linewidth=0, zorder=4, **head)
