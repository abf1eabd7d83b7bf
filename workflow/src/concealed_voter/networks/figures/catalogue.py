"""The function that draws each network figure."""

from collections.abc import Callable

from matplotlib.figure import Figure

from concealed_voter.networks.figures.populations import draw_large_populations, draw_rate_spread
from concealed_voter.networks.figures.study import draw_study
from concealed_voter.networks.figures.topologies import draw_slowdown, draw_topologies

DRAW: dict[str, Callable[..., Figure]] = {
    "figN1_topologies": draw_topologies,
    "figN2_slowdown": draw_slowdown,
    "figN3_rate_spread": draw_rate_spread,
    "figN4_large_populations": draw_large_populations,
    "study": draw_study,
}
