"""The function that draws each figure, from its tables and settings."""

from collections.abc import Callable

from matplotlib.figure import Figure

from concealed_voter.figures.distributions import draw_distributions
from concealed_voter.figures.errors import draw_finite_size, draw_red_wins, draw_residuals
from concealed_voter.figures.landscape import draw_landscape
from concealed_voter.figures.moments import draw_bvm_moments, draw_layered_moments
from concealed_voter.figures.schematic import draw_schematic
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.trajectories import draw_cvm_trajectory, draw_tlvm_trajectory
from concealed_voter.figures.transients import draw_transients

DRAW: dict[str, Callable[..., Figure]] = {
    "fig1_schematic": draw_schematic,
    "fig2_tlvm_trajectory": draw_tlvm_trajectory,
    "fig3_tlvm_consensus_time": draw_layered_moments,
    "fig4_cvm_trajectory": draw_cvm_trajectory,
    "fig5_cvm_consensus_time": draw_layered_moments,
    "fig6_tau_landscape": draw_landscape,
    "figS1_bvm_consensus_time": draw_bvm_moments,
    "figS2_red_wins": draw_red_wins,
    "figS3_residuals": draw_residuals,
    "figS4_finite_size": draw_finite_size,
    "figS5_distributions": draw_distributions,
    "figS6_transients": draw_transients,
    "study": draw_study,
}
