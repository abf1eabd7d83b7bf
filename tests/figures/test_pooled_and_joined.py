"""Figures of tables that are averaged over realisations, selected, or joined."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.arrangement import arrange

pytestmark = pytest.mark.filterwarnings("error", "ignore:the predicted times may be far off")

KINDS = pytest.mark.parametrize("kind", [{}, {"times": [1]}], ids=["consensus", "times"])
OPPOSED = {"network": "karate_club()", "blue_zealots": 3, "times": "long-run", "runs": 4}


def on_axes(table, **options):
    panel = Figure().subplots()
    cv.plot(table, ax=panel, **options)
    return panel


def heights(panel):
    return [each.lines[0].get_ydata().tolist() for each in panel.containers]


@KINDS
def test_a_pooled_point_stands_at_the_mean_size_of_its_draws(kind):
    network = "erdos_renyi(agents=[20, 40], degree=1.5)"
    table = cv.sweep(network=network, largest_component=True, realisations=3, runs=2, **kind)
    sizes = table.agents.to_numpy().reshape(2, 3)
    assert np.ptp(sizes, axis=1).all()
    arranged = arrange(table, ["agents"])
    np.testing.assert_allclose(arranged.cells.agents, sizes.mean(axis=1))
    assert not arranged.series and "at the mean of its realisations" in arranged.warnings([])[0]
    assert f"$N$ ≈ {round(sizes[0].mean(), 1):g}," in arrange(table[:3]).constants()


@KINDS
def test_rates_and_starts_are_means_over_the_draws_too(kind):
    agents = {"c": [1] * 4 + [9] * 4, "external": [0] * 4 + [1] * 4, "red_zealots": 1}
    table = cv.sweep(
        network="complete(agents=8)", model="bvm", **agents, realisations=5, runs=2, **kind
    )
    c, red = table.c.mean() * 8 / 7, (table.external.mean() * 8 - 1) / 7
    title = arrange(table).constants()
    assert "$N$ = 8" in title and f"$c$ ≈ {c:.3g} ±" in title and f"$ ≈ {red:.4g}" in title


def test_shuffled_draws_of_points_with_equal_averages_are_not_mixed():
    table = cv.sweep(network="ring(agents=6)", e=[1, 2, 4], realisations=3, times=[0, 1], runs=2)
    table = table.assign(**dict.fromkeys(table.filter(like="pooled_"), 0.5))
    arranged = arrange(table.sample(frac=1, random_state=1), ["time"])
    assert sorted(arranged.cells.e) == [1, 1, 2, 2, 4, 4] and not arranged.advice


@KINDS
def test_a_selection_of_realisations_warns_and_its_advice_works(kind):
    table = cv.sweep(network="ring(agents=6)", c=[1, 2], realisations=3, runs=5, **kind)
    y, column = ("external", "external_mean") if kind else ("mean", "mean")
    first = table[table.realisation == 1]
    for part in (first, table[table.realisation < 3]):
        with pytest.warns(UserWarning, match="lacks some realisations") as caught:
            assert heights(on_axes(part, y=y)) == [first[f"pooled_{column}"].tolist()]
    assert caught[0].filename == __file__
    own = first.drop(columns=first.filter(like="pooled_").columns)
    assert heights(on_axes(own, x="c", y=y)) == [first[column].tolist()]
    assert "averaged" not in arrange(own).heading("")


def test_the_long_run_names_its_start():
    table = cv.sweep(**OPPOSED, i=0, internal=[0.1, 0.9], red_zealots=[1, 4])
    is_red = table.internal > 0.5
    assert r"$\rho_r(0)$ ≈ 0.1" in arrange(table[~is_red]).constants()
    assert r"$\rho_r(0)$ ≈ 0.9" in arrange(table[is_red]).constants()
    for part in (table, table[is_red == (table.red_zealots == 4)]):
        assert arrange(part, ["red_zealots"]).series == ["internal"]


def test_a_start_that_was_given_agent_by_agent_is_not_called_rounded():
    red = np.arange(34) % 2 == 0
    keys = OPPOSED | {"times": [0, 1], "placement": "first", "external": red, "internal": red}
    table = cv.sweep(**keys, red_zealots=[1, 2])
    line = arrange(table).warnings([])[-1]
    assert line == "red at the start, in whole agents: 15 of 29 and 15 of 30"
    other = cv.sweep(**keys | {"external": ~red}, red_zealots=[1, 2]).assign(label="opposite")
    assert "15 of" not in arrange(pd.concat([table, other])).warnings([])[-1]


@KINDS
def test_cells_that_look_alike_are_not_joined_and_a_label_parts_them(kind):
    graphs = nx.Graph(nx.cycle_graph(6).edges), nx.Graph(nx.complete_graph(6).edges)
    a, b = (cv.sweep(network=g, model="bvm", c=[1, 2, 3], runs=2, **kind) for g in graphs)
    with pytest.warns(UserWarning, match="no setting tells apart.* column label"):
        panel = on_axes(pd.concat([a, b]))
    assert all(line.get_linestyle() == "None" for line in panel.lines)
    assert "some cells differ" in panel.get_legend().get_title().get_text()
    assert not arrange(pd.concat([a, a])).advice
    for joined in ([a.assign(label="ring"), b], [a[:2].assign(label="ring"), b[2:]]):
        arranged = arrange(pd.concat(joined), ["c"])
        assert not arranged.advice and {*arranged.names(arranged.series)} == {"ring", "no label"}


def test_different_cells_are_not_joined_across_times():
    a, b = (
        cv.sweep(network=nx.Graph(graph.edges), times=times, runs=2)
        for graph, times in ((nx.cycle_graph(6), [0, 2]), (nx.path_graph(6), [1, 3]))
    )
    with pytest.warns(UserWarning, match="no setting tells apart"):
        assert all(line.get_linestyle() == "None" for line in on_axes(pd.concat([a, b])).lines)


def test_joined_long_runs_are_not_pooled_in_silence():
    cvm, bvm = (
        cv.trajectory(cv.make_cell(model=model, agents=6), times="long-run", runs=6)
        for model in ("cvm", "bvm")
    )
    with pytest.raises(cv.InputError, match=r"^table: it mixes models"):
        cv.plot(pd.concat([cvm, bvm]))
    with pytest.warns(UserWarning, match="it mixes models"):
        on_axes(pd.concat([cvm, bvm]).assign(time=1.0))
    for joined in (pd.concat([cvm, cvm]), pd.concat([cvm[:3], cvm[3:]], keys=[1, 2])):
        with pytest.warns(UserWarning, match="it joins several tables"):
            assert "pooled" in on_axes(joined).get_legend().get_title().get_text()
    assert on_axes(cvm.set_index(["run", "time"])).get_legend() is None
