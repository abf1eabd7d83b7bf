"""Figures 2 and 4: one run in state space."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures.style import BROWN, COLUMN, SKY, SYMBOLS, key_entry, rates_text
from concealed_voter.theory.formulas import slow_curve

# The initial phase lasts this many relaxation times 1/(e + i); 5 % of the gap is then left.
INITIAL_PHASE = 3
_TICKS = [0, 0.5, 1]
_START: dict[str, Any] = {
    "marker": "*",
    "markersize": 8,
    "color": "black",
    "markerfacecolor": "white",
}
_END: dict[str, Any] = {"marker": "s", "markersize": 4.5, "color": "black"}


def draw_tlvm_trajectory(path: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(COLUMN, 3.95))
    panel = figure.add_subplot(aspect="equal", xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    panel.plot([0, 1], [0, 1], color="black", zorder=3)
    panel.set(xlabel=f"red in public, {SYMBOLS['external']}")
    panel.set(ylabel=f"red in private, {SYMBOLS['internal']}")
    panel.spines[:].set_visible(True)
    _draw_run(figure, panel, path, ["external", "internal"], r"diagonal $\rho_R = \rho_r$")
    return figure


def draw_cvm_trajectory(path: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(COLUMN, 3.95), layout="none")  # layout engines miss 3-D labels
    panel: Any = figure.add_axes((0.0, 0.17, 0.92, 0.81), projection="3d", computed_zorder=False)
    m = np.linspace(0, 1, 101)
    panel.plot(m, m, slow_curve(m, *path.loc[0, ["c", "e", "i"]]), color="black", zorder=3)
    layers = ["external", "internal", "both"]
    # The shadow on the floor lets the eye judge depth.
    floor = path.drop_duplicates(layers[:2])
    panel.plot(
        floor.external, floor.internal, 0, ".", color="0.82", ms=1.5, zorder=1, rasterized=True
    )
    for axis, layer in zip((panel.xaxis, panel.yaxis, panel.zaxis), layers, strict=True):
        axis.set_rotate_label(False)
        axis.set_label_text(SYMBOLS[layer], fontsize="large")
        axis.labelpad = -5
        axis.set_ticks(_TICKS, ["0", "0.5", "1"])
        axis.set_tick_params(pad=-2)
        axis.pane.set(facecolor="white", edgecolor="0.5")
    panel.zaxis.labelpad = -1
    panel.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    panel.set_box_aspect((1, 1, 1))
    panel.view_init(elev=12, azim=-68)
    # A plumb line shows that the start floats above its own shadow.
    x, y, z = path.loc[0, layers]
    panel.plot([x, x], [y, y], [0, z], color="black", linestyle=":", linewidth=0.7, zorder=4)
    panel.plot([x], [y], [0], zorder=3, **_START | {"color": "0.6", "markerfacecolor": "0.82"})
    shadow = key_entry(r"shadow at $\rho_{Rr} = 0$", marker=".", color="0.75")
    _draw_run(figure, panel, path, layers, "slow curve", shadow)
    return figure


def _draw_run(
    figure: Figure, panel: Any, path: pd.DataFrame, layers: list[str], curve: str, *more: Any
) -> None:
    first = path.iloc[0]
    early = path.time <= INITIAL_PHASE / (first.e + first.i)
    later = path.loc[~early, layers].drop_duplicates()
    panel.plot(*later.T.to_numpy(), ".", color=SKY, markersize=1.8, zorder=2, rasterized=True)
    panel.plot(*path.loc[early, layers].T.to_numpy(), ".", color=BROWN, markersize=2.8, zorder=4)
    panel.plot(*path[layers].head(1).T.to_numpy(), zorder=5, clip_on=False, **_START)
    panel.plot(*path[layers].tail(1).T.to_numpy(), zorder=5, clip_on=False, **_END)
    key = [
        key_entry(f"initial phase, $t \\leq {INITIAL_PHASE}/(e + i)$", marker=".", color=BROWN),
        key_entry("later", marker=".", color=SKY),
        *more,
        key_entry(curve),
        key_entry("start", **_START),
        key_entry("consensus", **_END),
    ]
    place: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
    figure.legend(handles=key, loc=place, ncols=2)
    title = f"{first.model.upper()}, $N$ = {first.agents}, {rates_text(first.c, first.e, first.i)}"
    figure.suptitle(title)
