"""What the figures on the complete graph show, from the reference's tables where they need one."""

import numpy as np
import pytest
from mpl_toolkits.mplot3d.proj3d import proj_transform

from concealed_voter import make_cell
from concealed_voter.paper import figure_module
from concealed_voter.paper.shared.trajectories_table import trajectory_table
from concealed_voter.tables.csv_file import read_table
from in_memory import as_stored
from pipeline_runs import ROOT

REFERENCE = ROOT / "results/reference"


@pytest.mark.parametrize(("every", "words"), [(1, "every update"), (7, "every 7 updates")])
def test_a_trajectory_says_which_updates_it_shows(every, words, tmp_path):
    rows = trajectory_table(make_cell(model="tlvm", agents=20), seed=1, every=every)
    figure = figure_module("fig2_tlvm_trajectory").draw(as_stored(rows, tmp_path))
    assert figure.legends[0].get_title().get_text().endswith(words)


def test_starts_with_one_m_stand_side_by_side_in_the_order_of_their_overlap():
    cells = read_table(REFERENCE / "summary.csv").query("study == 'paper.figure5' and e == 1")
    figure = figure_module("fig5_cvm_consensus_time").draw(cells[::-1].assign(runs=123))
    levels, _, symbols = figure.axes[0].collections
    x, y = symbols.get_offsets()[symbols.get_offsets()[:, 0].argsort()].T
    cells = cells.sort_values(["m", "external", "both"]).assign(x=x)
    assert np.array_equal(y, cells["mean"]) and np.diff(x).min() > 0.02
    assert np.allclose(cells.groupby("m").x.transform("mean"), cells.m)
    heights = [segment[0, 1] for segment in levels.get_segments()]
    assert np.allclose(sorted(heights), sorted(cells.theory_mean))
    assert "123 runs" in figure.legends[0].get_title().get_text()


def test_the_peak_of_tau_is_in_the_front_left_corner():
    ends = ["1/100", "100"]
    view = figure_module("fig6_tau_landscape").draw(e_over_c=ends, i_over_c=ends).axes[0].get_proj()
    peak, *others = (proj_transform(e, i, 0, view) for e in (2, -2) for i in (-2, 2))
    assert peak[0] < min(other[0] for other in others)
    assert peak[1] < proj_transform(0, 0, 0, view)[1]  # nearer than the middle of the floor


def test_the_next_orders_error_is_a_line_in_ln_n_that_reaches_zero():
    """The caption of Figure S4 explains the plunge by this."""
    cells = read_table(REFERENCE / "finite_size.csv").query("model == 'cvm'")
    signed = figure_module("figS4_finite_size").draw(cells).axes[2]
    agents, error = signed.lines[0].get_xydata()[-3:].T
    slopes = np.diff(error) / np.diff(np.log(agents))
    assert slopes[0] == pytest.approx(slopes[1], rel=0.1)
    assert 1000 < agents[-1] * np.exp(-error[-1] / slopes[-1]) < 1100
