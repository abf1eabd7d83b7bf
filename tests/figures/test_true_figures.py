"""A user's figure says what is true of its table, and hides none of it."""

import io
import json
import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.artist import getp
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.style import GREY

pytestmark = pytest.mark.xdist_group("simulators")

QUICK = {"runs": 10, "exact": False}


@pytest.fixture(scope="module")
def grid():
    return cv.sweep(agents=8, e=[0, 0.01, 0.1, 1, 10], i=[0.1, 1], **QUICK)


def key_of(figure):
    key = figure.legends[0] if figure.legends else figure.axes[0].get_legend()
    return " | ".join(text.get_text() for text in (key.get_title(), *key.texts)).replace("\n", " ")


def bare(table, **options):
    """The panel of a plot on our own axes, which spares the time to lay out a whole figure."""
    return cv.plot(table, ax=Figure().subplots(), **options).axes[0]


def from_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def across(panel, x):
    """How far from the left edge of the panel these values stand, as a share of its width."""
    x = np.asarray(x, float)
    places = panel.transData.transform(np.c_[x, np.full_like(x, panel.get_ylim()[1])])
    return (places[:, 0] - panel.bbox.x0) / panel.bbox.width


def test_m_is_a_chance_only_where_the_trajectory_says_so():
    def paths(last):
        start = [1, 0, 0, 0, last]
        keys = {"c": [0, 1, 1, 1, 0], "external": start, "internal": start, "stubborn": True}
        return cv.trajectory(cv.make_network_cell("ring(agents=5)", **keys), times=[0, 1, 9])

    allied, opposed = paths(1), paths(0)
    assert json.loads(json.dumps(opposed.attrs)) == {
        "times": "given",
        "consensus_is_certain": False,
    }
    assert "chance that red wins" in key_of(bare(allied).figure)
    for table in (opposed, from_csv(opposed), pd.concat([allied, opposed.assign(run=1)])):
        key = key_of(bare(table).figure)
        assert "chance" not in key and "influence of the red opinions" in key


def test_rows_are_first_unanimity_only_where_the_trajectory_says_so():
    cell = cv.make_network_cell("ring(agents=5)")
    first = cv.trajectory(cell, times="unanimous", runs=9)
    singles = [cv.trajectory(cell, times="unanimous", seed=n, per_agent=True) for n in range(3)]
    for table in (first, pd.concat(each.assign(run=n) for n, each in enumerate(singles))):
        assert "first agrees" in bare(table).get_xlabel()
    last = cv.trajectory(cell, runs=9).groupby("run").tail(1)
    for table in (last, from_csv(first), pd.concat([first, last], keys=["first", "last"])):
        assert bare(table).get_xlabel() == "time $T$ of the table's rows"


def test_red_opinions_are_drawn_in_shades_of_red():
    key = bare(cv.trajectory(cv.make_cell(agents=5), times=[0, 1])).get_legend().legend_handles
    colours = [to_rgb(line.get_color()) for line in key if line.get_label().startswith("red in")]
    assert len(set(colours)) == 2 and all(red == max(red, *rest) for red, *rest in colours)


@pytest.mark.parametrize("values", [[0, 0.01, 0.1, 1, 10], [1, 1.01, 2, 3, 500], [-9, 0, 1, 2, 3]])
def test_a_map_has_a_visible_column_and_a_tick_for_each_value(grid, values):
    panel = bare(grid.assign(mine=np.array(values)[pd.factorize(grid.e)[0]]), x=["mine", "i"])
    panel = pickle.loads(pickle.dumps(panel))
    edges = across(panel, panel.collections[0].get_coordinates()[0, :, 0])
    assert edges[[0, -1]] == pytest.approx([0, 1]) and np.diff(edges).min() > 0.1
    assert panel.get_xticks().tolist() == values
    assert [float(text.get_text()) for text in panel.get_xticklabels()] == values


def test_a_series_keeps_0_apart_from_small_values(grid):
    places = across(bare(grid, x="e"), grid.e.unique())
    assert np.diff(places).min() > 0.1 and 0 < places[0] < 0.1 and places[-1] < 1


def test_ratios_that_differ_in_the_last_bit_are_one_column():
    rows = [(c, c * e, c * i) for c, i in ((0.1, 1), (0.3, 2), (0.7, 4)) for e in (0.1, 0.7, 3)]
    table = cv.sweep(cells=pd.DataFrame(rows, columns=[*"cei"]), agents=6, **QUICK)
    assert (table.e / table.c).nunique() > 3
    for panel in (bare(table), bare(table.assign(ratio=table.e / table.c), x=["ratio", "c"])):
        assert panel.collections[0].get_array().shape == (3, 3)
        assert [text.get_text() for text in panel.get_xticklabels()] == ["0.1", "0.7", "3"]


def _paths(both):
    return cv.trajectory(cv.make_cell(agents=20, both=both), times=[0, 0.01 + both])


def _runs(runs):
    return cv.simulate(cv.make_cell(model="bvm", agents=10, external=0.1 * runs), runs=40 // runs)


def _rows(agents):
    return cv.sweep(agents=agents, model=["tlvm", "cvm"], **QUICK)


def _with_zero(least):
    return cv.sweep(agents=6, e=[least, 1, 10], **QUICK)


SHARED = {"paths": (_paths, 0.5, 0), "runs": (_runs, 1, 5), "rows": (_rows, 4, 40)}


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("kind", [*SHARED, "zero"])
def test_plots_on_shared_axes_do_not_cut_each_other_off(kind, order):
    make, *arguments = SHARED.get(kind, (_with_zero, 0.1, 0))
    panels = Figure().subplots(2 if kind == "paths" else 1, 2, sharex="row", sharey="row")
    for column, argument in zip(panels.T, arguments[::order], strict=True):
        cv.plot(make(argument), ax=column)
    for panel in panels.flat:
        assert panel.get_autoscalex_on() and panel.get_autoscaley_on()
        x, y = np.concatenate([line.get_xydata() for line in panel.lines]).T
        for values, ends in ((x, panel.get_xlim()), (y, panel.get_ylim())):
            assert min(ends) - 1e-12 <= np.nanmin(values) and np.nanmax(values) <= max(ends)


def test_shared_axes_keep_the_rows_and_the_columns_of_both_plots(grid):
    panels = Figure().subplots(1, 2, sharey=True)
    for panel, models in zip(panels, (["bvm", "cvm"], ["tlvm", "cvm"]), strict=True):
        cv.plot(cv.sweep(agents=4, model=models, **QUICK), ax=panel)
    names = [text.get_text() for text in panels[0].get_yticklabels()]
    heights = [bars.lines[0].get_ydata()[0] for panel in panels for bars in panel.containers]
    assert [names[round(y) - 1] for y in heights] == ["BVM", "CVM", "TLVM", "CVM"]

    panels = Figure().subplots(2, sharex=True)
    for panel, part in zip(panels, (grid[grid.e < 0.1], grid[grid.e >= 0.1]), strict=True):
        cv.plot(part, x=["e", "i"], ax=panel)
    places = across(panels[0], panels[0].get_xticks())
    assert len(places) == 5 and np.diff([0, *places, 1]).min() > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("x", ["e", ["e", "i"]], ids=str)
def test_large_type_overprints_nothing_and_stays_in_the_figure(grid, x):
    figure = cv.plot(grid, x=x, style={"font.size": 20})
    figure.draw_without_rendering()
    texts = [*figure.texts, *figure.legends]
    for panel in figure.axes:
        texts += [panel._left_title, panel.xaxis.label, panel.yaxis.label]
        for axis in (panel.xaxis, panel.yaxis):
            texts += [tick.label1 for tick in axis._update_ticks()]
    boxes = [each.get_window_extent() for each in texts if each.get_visible()]
    boxes = [box for box in boxes if box.width > 1]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.padded(1).count_contains(box.corners()) == 4 for box in boxes)


@pytest.mark.slow
def test_symbols_grow_with_the_type_unless_their_size_is_set(grid):
    def size(style):
        [panel] = cv.plot(grid[:2], y="mean", style=style).axes
        return panel.containers[0].lines[0].get_markersize()

    assert size({"font.size": 18}) == 2 * size(None)
    assert size({"font.size": 18, "lines.markersize": 5}) == 5


def test_a_rounded_start_is_named():
    table = from_csv(cv.sweep(agents=[25, 50], e=[0.1, 0.3, 1], **QUICK))
    figure, said = cv.plot(table, y="p_red"), "rounded to whole agents: 12 of 25 and 25 of 50"
    assert said in key_of(figure) and said in figure.caption
    assert "whole agents: 12 of 25" in key_of(bare(table[table.agents == 25], y="p_red").figure)


def test_different_starts_are_not_taken_for_one_rounded_start():
    starts = {10: 0.2, 20: 0.2, 30: 0.9, 40: 0.9}
    tables = [cv.sweep(model="bvm", agents=n, external=x, **QUICK) for n, x in starts.items()]
    panel = bare(pd.concat(tables), y="p_red")
    curves = [line.get_ydata() for line in panel.lines if len(line.get_ydata()) > 20]
    assert [set(curve) for curve in curves] == [{0.2}, {0.9}]
    assert "= 0.2" in key_of(panel.figure) and "rounded" not in key_of(panel.figure)


def test_points_with_equal_averages_are_not_taken_for_draws_of_one():
    keys = {"external": 0, "internal": 0, "realisations": 2, "runs": 2}
    panel = bare(cv.sweep(network="ring(agents=5)", e=[1, 2, 3], **keys))
    assert panel.containers[0].lines[0].get_xdata().tolist() == [1, 2, 3]


def drawn_as(panel, **look):
    """The points of all the panel's lines that have this look."""
    lines = [line for line in panel.lines if all(getp(line, k) == v for k, v in look.items())]
    points = np.concatenate([np.empty((0, 2)), *(line.get_xydata() for line in lines)])
    return points[np.isfinite(points).all(axis=1)]


def test_a_curve_is_dotted_wherever_a_cell_beside_it_has_a_caution():
    table = from_csv(cv.sweep(agents=[4, 8, 100, 200], e=0.1, i=0.02, **QUICK))
    assert table.theory_caution.notna().tolist() == [True, True, False, False]
    for held in (table, table.drop(columns="theory_caution")):  # as earlier releases stored it
        panel = bare(held)
        assert drawn_as(panel, ls="-")[:, 0].min() == pytest.approx(100, abs=1)
        assert drawn_as(panel, ls=":")[[0, -1], 0] == pytest.approx([4, 100], abs=1)
    assert "doubtful for 2 of 4 cells" in key_of(panel.figure)
    for sure in (bare(table, y="p_red"), bare(table[2:])):
        assert not len(drawn_as(sure, ls=":")) and "doubt" not in key_of(sure.figure)


def test_one_doubtful_draw_makes_a_question_mark_of_its_point():
    table = cv.sweep(network="complete(agents=30)", model="bvm", c=[1, 2], realisations=2, runs=2)
    assert table.theory_caution.isna().all()
    table["theory_caution"] = ["", None, np.nan, "it may be far off"]
    good, doubtful = table.pooled_theory_mean[[0, 2]]
    figure = cv.plot(table, y="mean")
    assert drawn_as(figure.axes[0], marker="_").tolist() == [[1, good]]
    assert drawn_as(figure.axes[0], marker="$?$").tolist() == [[2, doubtful]]
    assert "Question marks" in figure.caption and "1 of 2 cells" in figure.caption
    assert drawn_as(bare(table[2:]), marker="$?$").tolist() == [[doubtful, 1]]


def test_a_zealots_prediction_of_0_is_not_drawn():
    red = np.arange(12) < 1
    table = cv.sweep(network="complete(agents=12)", model="bvm", c=1.0 * ~red, external=red, runs=5)
    panel = bare(table)
    assert len(panel.lines) == 1 and "no time is predicted for any cell" in key_of(panel.figure)


def test_the_map_of_the_slow_down_marks_its_doubtful_cells():
    table = cv.sweep(agents=20, e=[0.01, 0.1, 1], i=[0.01, 0.1, 1], **QUICK)
    doubtful = table[table.theory_caution.notna()]
    on_map, against = Figure().subplots(2)
    cv.plot(table, ax=[on_map, against])
    assert 0 < len(doubtful) < 9
    assert drawn_as(on_map, marker="$?$").tolist() == doubtful[["e", "i"]].to_numpy().tolist()
    assert drawn_as(against, color=GREY)[:, 1].tolist() == doubtful.tau.tolist()


@pytest.mark.filterwarnings("error")
def test_a_histogram_has_dotted_curves_if_its_cell_has_a_caution():
    panel = bare(cv.simulate(cv.make_cell(agents=6, e=0.1, i=0.01), runs=20))
    assert len(drawn_as(panel, ls=":")) and not len(drawn_as(panel, ls="-"))
    assert "leading order in $N$, doubtful" in key_of(panel.figure)
