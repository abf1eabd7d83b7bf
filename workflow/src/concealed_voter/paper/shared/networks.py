"""What the figures on networks share: their words, and ratios with errors."""

from typing import Any

from concealed_voter.paper.shared.deferred import Axes, DataFrame, np, parts

MEETING = r"2\,t_\mathrm{meet}"
OVER_PREDICTION = rf"$\mu\,/\,[{MEETING}\,H(m)]$"
ANCESTRY = "ancestry method ± 1 standard error"


def name_and_size(network: str, agents: int) -> str:
    return f"{parts.network_name(network)}, $N$ = {agents}"


def quotient(top: Any, top_se: Any, bottom: Any, bottom_se: Any) -> tuple[Any, Any]:
    """Return the ratio of two independent estimates, and its standard error."""
    ratio = top / bottom
    return ratio, np.hypot(top_se, ratio * bottom_se) / bottom


def over_prediction(cells: DataFrame) -> tuple[Any, Any]:
    return quotient(cells["mean"], cells.mean_se, cells.theory_mean, cells.theory_mean_se)


def unit_line(panel: Axes) -> None:
    panel.axhline(1, color="black", linewidth=0.6, zorder=1)
