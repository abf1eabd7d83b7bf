"""Figure 4: one run of the CVM, which falls onto the slow curve and then wanders along it."""

from functools import partial
from typing import Any

from concealed_voter.paper.shared import trajectories
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, style
from concealed_voter.theory.formulas import slow_curve

KEYS = {
    "figure4": trajectories.section(
        "A CVM trajectory. The start is ours, the rest the paper's.",
        external="0.9",
        internal="0.3",
        both="0.2",
    )
}
trace = partial(trajectories.trace, "figure4", "cvm")


def draw(path: DataFrame) -> Figure:
    figure = Figure(figsize=(style.COLUMN, 4.1), layout="none")  # layout engines miss 3-D labels
    panel: Any = figure.add_axes((0.0, 0.21, 0.92, 0.78), projection="3d", computed_zorder=False)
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
        axis.set_label_text(style.SYMBOLS[layer], fontsize="large")
        axis.labelpad = -5
        axis.set_ticks([0.2, 0.4, 0.6, 0.8])  # at a corner, those of two axes would collide
        axis.set_tick_params(pad=-3)
        axis.pane.set(facecolor="white", edgecolor="0.5")
    panel.zaxis.labelpad = -1
    panel.zaxis.set_tick_params(pad=-1)
    panel.plot([0, 0], [0, 0], [0, 1], color="0.75", zorder=0)  # matplotlib leaves this edge out
    panel.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    panel.set_box_aspect((1, 1, 1))
    panel.view_init(elev=15, azim=-62)
    # A plumb line shows that the start floats above its own shadow.
    x, y, z = path.loc[0, layers]
    panel.plot([x, x], [y, y], [0, z], color="black", linestyle=":", linewidth=0.7, zorder=4)
    grey_start = trajectories.START | {"color": "0.6", "markerfacecolor": "0.82"}
    panel.plot([x], [y], [0], zorder=3, **grey_start)
    shadow = key_entry(r"shadow at $\rho_{Rr} = 0$", marker=".", color="0.75")
    trajectories.draw_run(figure, panel, path, layers, "slow curve", shadow)
    return figure
