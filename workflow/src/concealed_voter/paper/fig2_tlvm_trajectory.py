"""Figure 2: one run of the TLVM, which falls onto the diagonal and then wanders along it."""

from functools import partial

from concealed_voter.paper.shared import trajectories
from concealed_voter.paper.shared.deferred import DataFrame, Figure, style

KEYS = {
    "figure2": trajectories.section(
        "A TLVM trajectory. The start is ours, the rest the paper's.",
        external="0.9",
        internal="0.3",
    )
}
trace = partial(trajectories.trace, "figure2", "tlvm")


def draw(path: DataFrame) -> Figure:
    figure = Figure(figsize=(style.COLUMN, 4.1))
    panel = figure.add_subplot(aspect="equal", xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    panel.plot([0, 1], [0, 1], color="black", zorder=3)
    panel.set(xlabel=f"red in public, {style.SYMBOLS['external']}")
    panel.set(ylabel=f"red in private, {style.SYMBOLS['internal']}")
    panel.spines[:].set_visible(True)
    diagonal = r"diagonal $\rho_R = \rho_r$"
    trajectories.draw_run(figure, panel, path, ["external", "internal"], diagonal)
    return figure
