"""Joined tables: what was set makes the series and the title, and the table gives the numbers."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.arrangement import arrange

pytestmark = [
    pytest.mark.xdist_group("simulators"),
    pytest.mark.filterwarnings("error", "ignore:the predicted times may be far off"),
]

STAR = {"network": "star(agents=6)", "f": 1, "e": [1, 2], "runs": 2}
QUICK = {"runs": 5, "exact": False}


def on_axes(table, **options):
    return cv.plot(table, ax=Figure().subplots(), **options).axes[0]


def key_of(panel):
    return [text.get_text() for text in panel.get_legend().get_texts()]


def symbols(panel):
    return [each.lines[0].get_xydata().tolist() for each in panel.containers]


def series_of(arranged):
    return list(arranged.names(arranged.series).unique())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("one", "names"),
    [
        ({"placement": "hubs"}, ["placement hubs", "placement random"]),
        ({"friends": "circles(size=3)"}, ["friends: circles, size 3", "friends not set"]),
        ({"both": 0}, [r"$\rho_{Rr}$ = 0", r"$\rho_{Rr}$ not set"]),
        ({"red_zealots": 1}, ["1 red zealot", "0 red zealots"]),
    ],
)
def test_an_option_that_only_one_table_sets_makes_two_series(one, names):
    arranged = arrange(pd.concat([cv.sweep(**STAR | one), cv.sweep(**STAR)]))
    assert arranged.along == "e" and series_of(arranged) == names
    assert not any(name in arranged.constants() for name in names)


def test_values_that_differ_late_in_their_text_are_told_apart():
    recipe = "stochastic_block_model(agents=12, blocks=2, within=0.900000000000, between={})"
    tables = (cv.sweep(**STAR | {"network": recipe.format(p)}) for p in (0.5, 0.6))
    assert series_of(arrange(pd.concat(tables), ["e"])) == ["between 0.5", "between 0.6"]
    table = cv.sweep(agents=6, e=[1, 1.0001], **QUICK)
    assert arrange(table).along == "e" and "$e$" not in arrange(table).constants()
    assert "$e$ = 1.0001," in arrange(table[1:]).constants()
    long = pd.concat(table.assign(label="x" * 200 + end) for end in "ab")
    assert len(series_of(arrange(long))) == 2


def test_graphs_go_by_their_number_unless_only_their_content_differs():
    graphs = [nx.cycle_graph(6), nx.path_graph(6)]
    together = arrange(cv.sweep(**STAR | {"network": graphs}))
    apart = arrange(pd.concat(cv.sweep(**STAR | {"network": each}) for each in graphs))
    assert series_of(together) == ["graph 1", "graph 2"] and len(series_of(apart)) == 2


def test_a_label_leaves_the_axis_of_a_recipe():
    table = cv.sweep(network="ring(agents=6)", c="gamma(mean=1, spread=[0.1, 0.5])", runs=2)
    for held in (table, table.assign(label="work")):
        assert arrange(held).along == "spread" and "gamma(mean=1)" in arrange(held).constants()


@pytest.mark.parametrize("kind", [{}, {"times": [0, 1]}], ids=["consensus", "times"])
def test_a_table_without_settings_gets_plain_but_true_words(kind):
    keys = {"network": "ring(agents=8)", "red_zealots": 2, "realisations": 2, "runs": 4}
    table = cv.sweep(**keys, e=[1, 2], **kind).drop(columns="settings")
    arranged = arrange(table, ["e"])
    assert "$c$: 0.75 on average" in arranged.constants() and not arranged.notes
    column = "external_mean" if kind else "mean"
    drawn = arranged.cells.groupby("e")[column].mean()
    assert drawn.tolist() == pytest.approx(table.groupby("e")[column].mean().tolist())


@pytest.fixture(scope="module")
def sizes():
    return cv.sweep(model="bvm", agents=[20, 40, 80], runs=5)


def test_a_smooth_curve_is_drawn_only_through_the_tables_own_values(sizes):
    def longest_line(table):
        return max((line.get_ydata() for line in on_axes(table).lines), key=len)

    assert len(longest_line(sizes)) > 100
    times = sizes.filter(["mean", "mean_se", "theory_mean", "exact_mean"])
    scaled = sizes.assign(**times.div(sizes.agents, axis=0))
    assert longest_line(scaled).tolist() == scaled.theory_mean.tolist()


def test_without_theory_only_the_simulation_is_drawn(sizes):
    panel = on_axes(sizes, theory=False)
    assert key_of(panel) == ["simulation"] and len(panel.lines) == 1
    assert len(on_axes(cv.sweep(agents=6, theory=False, runs=2)).lines) == 1
    runs = cv.simulate(cv.make_cell(model="bvm", agents=20), runs=20)
    assert len(key_of(on_axes(runs))) == 3 and len(key_of(on_axes(runs, theory=False))) == 2


def test_any_numeric_column_is_a_panel(sizes):
    table = sizes.assign(mine=[3.0, 1, 2])
    plain = on_axes(table, y="mine")
    assert symbols(plain) == [[[20, 3], [40, 1], [80, 2]]] and not plain.containers[0].has_yerr
    assert key_of(plain) == ["the table's values"]
    bars = on_axes(table.assign(mine_se=0.5), y="mine").containers[0].lines[2][0]
    assert bars.get_segments()[0][:, 1].tolist() == [2.5, 3.5]


def test_draws_stay_apart_in_a_column_that_has_no_average():
    table = cv.sweep(network="ring(agents=6)", e=[1, 2], realisations=2, runs=3)
    drawn = [y for series in symbols(on_axes(table, y="events")) for _, y in series]
    assert sorted(drawn) == sorted(table.events)


@pytest.mark.parametrize(
    ("values", "scale"), [([20, 40, 80], "log"), (range(1, 13), "linear"), ([1, 50], "log")]
)
def test_the_axis_spreads_the_values_evenly(sizes, values, scale):
    table = sizes.iloc[[0] * len(values)].assign(mine=values)
    assert on_axes(table, x="mine", theory=False).get_xscale() == scale


def test_close_times_get_different_titles():
    panels = Figure().subplots(2)
    cv.draw(cv.make_network_cell("ring(agents=4)"), times=[10000, 10002], ax=panels)
    assert [panel.get_title() for panel in panels] == ["$t$ = 10000", "$t$ = 10002"]


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


NAMED = {
    "label": lambda a, b: through_csv(pd.concat([a.assign(label="A"), b.assign(label="B")])),
    "model": lambda a, b: pd.concat([a.assign(model="A"), b.assign(model="B")]),
    "keys": lambda a, b: pd.concat([a, b], keys=["A", "B"]),
}
JOINS = pytest.mark.parametrize("join", NAMED.values(), ids=NAMED)


@pytest.mark.slow
@JOINS
@pytest.mark.parametrize("per_agent", [False, True])
def test_named_trajectories_get_a_mean_each(join, per_agent):
    start, looks = {"external": 1, "internal": 0}, {"times": [0, 3], "runs": 8}
    cells = (cv.make_network_cell("ring(agents=10)", e=e, **start) for e in (0.01, 1))
    a, b = (cv.trajectory(cell, **looks, per_agent=per_agent) for cell in cells)
    panel = on_axes(join(a, b))
    means = [line.get_ydata()[-1] for line in panel.lines if line.get_linewidth() > 1]
    assert means == pytest.approx([each[each.time == 3].external.mean() for each in (a, b)])
    assert key_of(panel) == ["A", "B"]
    with pytest.warns(UserWarning, match="it joins several tables"):
        on_axes(pd.concat([a, b]))


@JOINS
def test_named_runs_get_a_distribution_each(join):
    cells = [cv.make_cell(model=model, agents=10) for model in ("bvm", "cvm")]
    a, b = (cv.simulate(cell, runs=40).to_frame() for cell in cells)
    for series, own in zip(symbols(on_axes(join(a, b))), (a, b), strict=True):
        time, density = np.array(series).T
        assert np.average(np.log(time), weights=density) == pytest.approx(
            np.log(own.time).mean(), abs=np.diff(np.log(time)).min() / 2
        )
    with pytest.warns(UserWarning, match="it joins several tables"):
        on_axes(pd.concat([a, b]))
    a, b = (cv.trajectory(cell, times="long-run", runs=9) for cell in cells)
    assert key_of(on_axes(join(a, b))) == ["A (9 runs)", "B (9 runs)"]


@pytest.mark.parametrize(("first", "second"), [([0, 1], [1, 3]), ([0, 1], [2, 3]), ([1], [1, 3])])
def test_stretches_that_follow_each_other_are_one_run(first, second):
    before = cv.trajectory(cv.make_cell(agents=20, external=1), times=first, runs=3)
    after = cv.trajectory(cv.make_cell(agents=20, e=1), times=second, start=before)
    joined = pd.concat([before, after])
    mean = on_axes(joined, y="external").lines[3].get_ydata()
    assert mean.tolist() == pytest.approx(joined.groupby("time").external.mean().tolist())


def test_the_line_of_m_has_a_gap_where_the_rates_change():
    before = cv.trajectory(cv.make_cell(agents=4, e=0), times=[0, 1], runs=40)
    after = cv.trajectory(cv.make_cell(agents=4, e=9), times=[1, 2], start=before)
    stays = before.m[1::2].to_numpy() == after.m[::2].to_numpy()
    assert 0 < stays.sum() < 40  # the mean of these alone would be wrong too
    mean = on_axes(pd.concat([before, after]), y="m").lines[-1]
    assert np.isnan(mean.get_ydata()).tolist() == [False, True, False]


def test_survival_is_the_share_of_runs_that_outlast_a_time():
    cell = cv.make_cell(model="bvm", agents=40)
    result = cv.simulate(cell, runs=50)
    simulated, predicted = on_axes(result, y="survival").lines
    for time, left in simulated.get_xydata()[:-1]:
        assert left == pytest.approx(np.mean(result.sample.time > time))
    half = np.interp(cv.theory(cell).median, *predicted.get_xydata().T)
    assert half == pytest.approx(0.5, abs=1e-3)


def test_exact_alone_is_drawn_as_lines_and_called_exact():
    a, b = (cv.exact(cv.make_cell(agents=9, e=e, external=1), times=[0, 1, 2]) for e in (1, 2))
    panel = on_axes(a)
    assert key_of(panel) == ["exact"] and panel.lines[0].get_ydata().tolist() == [*a.external_mean]
    assert key_of(on_axes(through_csv(a))) == ["the table's values"]
    assert key_of(on_axes(pd.concat([a, b], keys=["A", "B"]))) == ["A", "B"]
    with pytest.warns(UserWarning, match="no setting tells apart"):
        on_axes(pd.concat([a, b]))
