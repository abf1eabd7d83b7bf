"""The studies behind Figures N1 to N5, and the figure of a study on networks."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import house_style
from concealed_voter.paper import figure_module
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.theory.formulas import tau_cvm
from in_memory import make_plan, summary_of
from pipeline_runs import QUICK


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@cache
def summary(name, *assignments):
    plan = make_plan(load_config([QUICK], assignments))
    return summary_of(plan.study(SimpleNamespace(results="results/networks", study=name)), Path())


def draw(figure, cells, **settings):
    drawing = draw_study if figure == "study" else figure_module(figure).draw
    with house_style():
        drawn = drawing(cells, **settings)
        drawn.draw_without_rendering()
    return drawn


def symbols(panel):
    """The (x, y) of each series of points with error bars."""
    return [container[0].get_xydata().astype(float) for container in panel.containers]


def test_topologies_are_rescaled_by_their_own_meeting_times():
    cells = summary("figure1")
    assert cells.network.nunique() == 3 and len(cells) == 6
    shown = np.concatenate(symbols(draw("figN1_topologies", cells).axes[1]))
    cells = cells.assign(rescaled=cells["mean"] / (2 * cells.theory_t_meet))
    assert np.allclose(sorted(shown.tolist()), sorted(cells[["m", "rescaled"]].values.tolist()))


def test_topologies_fill_the_symbols_of_cells_with_a_caution():
    cells = summary("figure1").assign(theory_caution=[None, "far off", "", None, None, "far off"])
    figure = draw("figN1_topologies", cells)
    filled = [line for line in figure.axes[0].lines if line.get_zorder() == 4]
    shown = np.concatenate([line.get_xydata() for line in filled])
    assert np.array_equal(shown, cells.loc[[1, 5], ["m", "mean"]])
    assert "doubtful, in 2 of 6 cells" in figure.legends[0].texts[-1].get_text()


def test_slowdown_sets_each_cvm_against_its_own_bvm():
    cells = summary("figure2")
    panel, by_degree = draw("figN2_slowdown", cells).axes
    bvm, cvm = (cells[cells.model == model].reset_index() for model in ("bvm", "cvm"))
    assert np.allclose(bvm.m, cvm.m)
    ratios = cvm["mean"] / bvm["mean"]
    assert np.allclose(symbols(panel)[0][:, 0], ratios[:3])
    of_means, of_meetings = symbols(by_degree)  # they stand on either side of their degree
    assert np.allclose((of_means + of_meetings)[:, 0] / 2, [3, 8])
    assert np.allclose(of_means[:, 1], ratios[3:])
    assert "(1, 1/4, 1/16)" in by_degree.get_title("left")
    assert panel.lines[0].get_xdata()[0] == tau_cvm(1, 1 / 4, 1 / 16)
    exact = cvm.theory_t_meet_spectrum / bvm.theory_t_meet_spectrum
    assert list(exact.notna()) == [True, False, True, False, False]  # complete graph and ring
    assert np.array_equal(panel.lines[2].get_xdata(), exact[:3], equal_nan=True)
    assert by_degree.lines[1].get_xydata()[0] == pytest.approx([3, 9.419], abs=5e-4)


def test_a_simulated_ratio_of_meeting_times_has_the_errors_of_both():
    cells = summary("figure2")
    is_cvm = cells.model == "cvm"
    cells = cells.assign(theory_t_meet=100 + 100 * is_cvm, theory_t_meet_se=3 + 5 * is_cvm)
    for along, panel in enumerate(draw("figN2_slowdown", cells).axes):
        ends = np.array(panel.containers[1][2][0].get_segments())[:, :, along]
        assert np.allclose(ends, [1.9, 2.1])  # 3 % and 4 % make 5 %


def test_a_random_regular_topology_serves_both_panels():
    rates = "[{e: 1, i: 1}, {e: 2, i: 1}, {e: 0, i: 1}]"
    own = f"figure2: {{agents: 12, degrees: [3, 4], rate_sets: {rates}, runs: 10}}"
    topologies = "topologies: 'random_regular(agents=12, degree=3)'"
    panels = draw("figN2_slowdown", summary("figure2", f"networks={{{topologies}, {own}}}")).axes
    assert [len(symbols(panel)[0]) for panel in panels] == [1, 1, 2, 2, 1, 2]


def test_spread_varies_one_rate_at_a_time():
    cells = summary("figure3")
    varied = (cells[["c_spread", "e_spread", "i_spread"]] > 0).sum(axis=1)
    assert sorted(varied) == [0, 0, 1, 1, 1, 1]
    equal, drawn = cells[cells.model == "bvm"].itertuples()
    effect, _, meeting = draw("figN3_rate_spread", cells).axes
    assert np.allclose(symbols(effect)[-1], [[1, drawn.mean / equal.mean]])
    assert equal.theory_t_meet_many_neighbours == pytest.approx(50 / 2)
    over_closed_form = drawn.theory_t_meet / drawn.theory_t_meet_many_neighbours
    assert np.allclose(symbols(meeting)[-1][:, 1], [49 / 50, over_closed_form])


def test_a_large_population_is_set_against_the_papers_formula():
    cells = summary("figure4")
    shown = symbols(draw("figN4_large_populations", cells).axes[1])[0]
    formula = tau_cvm(1, 1 / 4, 1 / 16) * cells.agents * np.log(2)
    assert np.allclose(shown[:, 1], cells["mean"] / formula)


def own(keys):
    return f"networks={{studies: {{mine: {{network: ring(agents=8), runs: 30, {keys}}}}}}}"


@pytest.mark.parametrize(
    ("keys", "count", "axis"),
    [
        ("model: [bvm, cvm]", 2, "mean consensus time"),
        ("model: [bvm, cvm], external: [0, 0.25, 0.5]", 6, "$m$"),
        ("e: [1, 2, 3]", 3, "$e$"),
        ("c: [1, 2, 3, 4], e: [1, 2, 3], i: [1, 2, 3]", 36, "$c$"),
    ],
)
def test_an_own_figure_shows_every_cell(keys, count, axis):
    figure = draw("study", summary("mine", "paper=false", own(keys)), title="$1 or $2_")
    assert axis in figure.axes[0].get_xlabel()
    assert sum(map(len, symbols(figure.axes[0]))) == count
    assert figure.get_suptitle().startswith(r"\$1 or \$2_")


def test_a_recipes_sizes_make_an_axis():
    rings = "[ring(agents=5), ring(agents=7), ring(agents=9)]"
    config = f"networks={{studies: {{mine: {{network: {rings}, model: [bvm, cvm], runs: 30}}}}}}"
    panel = draw("study", summary("mine", config), title="").axes[0]
    assert panel.get_xlabel() == "$N$"
    assert [series[:, 0].tolist() for series in symbols(panel)] == [[5, 7, 9]] * 2
