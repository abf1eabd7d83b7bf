"""Figures of tables that are averaged over realisations, selected, or joined."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.arrangement import ADVICE, arrange

pytestmark = pytest.mark.filterwarnings("error", "ignore:the predicted times may be far off")

KINDS = pytest.mark.parametrize("kind", [{}, {"times": [1]}], ids=["consensus", "times"])
OPPOSED = {"network": "karate_club()", "blue_zealots": 3, "times": "long-run", "runs": 4}


def on_axes(table, **options):
    panel = Figure().subplots()
    cv.plot(table, ax=panel, **options)
    return panel


def advice(arranged):
    return ADVICE.keys() & {*arranged.notes}


def heights(panel):
    return [each.lines[0].get_ydata().tolist() for each in panel.containers]


@pytest.mark.slow
@KINDS
def test_a_pooled_point_stands_at_the_mean_size_of_its_draws(kind):
    network = "erdos_renyi(agents=[20, 40], degree=1.5)"
    table = cv.sweep(network=network, largest_component=True, realisations=3, runs=2, **kind)
    sizes = table.agents.to_numpy().reshape(2, 3)
    assert np.ptp(sizes, axis=1).all()
    arranged = arrange(table, ["agents"])
    np.testing.assert_allclose(arranged.cells.agents, sizes.mean(axis=1))
    assert not arranged.series and "at the mean of its realisations" in arranged.notes[-1]
    assert f"$N$ ≈ {round(sizes[0].mean(), 1):g}," in arrange(table[:3]).constants()


@KINDS
def test_values_of_single_agents_are_not_titled_as_one_number(kind):
    agents = {"c": [1] * 4 + [9] * 4, "external": [0] * 4 + [1] * 4, "red_zealots": 1}
    table = cv.sweep(
        network="complete(agents=8)", model="bvm", **agents, realisations=5, runs=2, **kind
    )
    title = arrange(table).constants()
    assert "$N$ = 8, $c$ given agent by agent" in title and title.count("agent by agent") == 2
    arranged = arrange(table, ["c"])
    assert arranged.cells.c.tolist() == pytest.approx([table.c.mean()])
    assert any(note.endswith("not zealots, except on the axis") for note in arranged.notes)


def test_shuffled_draws_of_points_with_equal_averages_are_not_mixed():
    table = cv.sweep(network="ring(agents=6)", e=[1, 2, 4], realisations=3, times=[0, 1], runs=2)
    table = table.assign(**dict.fromkeys(table.filter(like="pooled_"), 0.5))
    arranged = arrange(table.sample(frac=1, random_state=1), ["time"])
    assert sorted(arranged.cells.e) == [1, 1, 2, 2, 4, 4] and not advice(arranged)


@pytest.mark.slow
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
    assert r"$\rho_r(0)$ = 0.1" in arrange(table[~is_red]).constants()
    assert r"$\rho_r(0)$ = 0.9" in arrange(table[is_red]).constants()
    for part in (table, table[is_red == (table.red_zealots == 4)]):
        assert arrange(part, ["red_zealots"]).series == ["internal"]


def test_a_start_that_was_given_agent_by_agent_is_not_called_rounded():
    red = np.arange(34) % 2 == 0
    keys = OPPOSED | {"times": [0, 1], "placement": "first", "external": red, "internal": red}
    table = cv.sweep(**keys, red_zealots=[1, 2])
    arranged = arrange(table, ["time"])
    assert arranged.series == ["red_zealots"] and not any("round" in n for n in arranged.notes)


@pytest.fixture
def namesakes(tmp_path):
    """Two files that differ in nothing but their content."""
    for name, graph in (("ring", nx.cycle_graph(6)), ("line", nx.path_graph(6))):
        (tmp_path / name).mkdir()
        nx.write_edgelist(graph, tmp_path / name / "ties.txt", data=False)
    return tmp_path / "ring/ties.txt", tmp_path / "line/ties.txt"


@pytest.mark.slow
@KINDS
def test_cells_that_look_alike_are_not_joined_and_a_label_parts_them(kind, namesakes):
    a, b = (cv.sweep(network=g, model="bvm", c=[1, 2, 3], runs=2, **kind) for g in namesakes)
    arranged = arrange(pd.concat([a[:2], b[2:]]), ["c"])
    assert arranged.names(arranged.series).nunique() == 2 and not advice(arranged)
    a, b = (each.drop(columns="settings") for each in (a, b))
    with pytest.warns(UserWarning, match="no setting tells apart.* column label"):
        panel = on_axes(pd.concat([a, b]))
    assert all(line.get_linestyle() == "None" for line in panel.lines)
    assert "some cells differ" in panel.get_legend().get_title().get_text()
    assert not advice(arrange(pd.concat([a, a])))
    for joined in ([a.assign(label="ring"), b], [a[:2].assign(label="ring"), b[2:]]):
        arranged = arrange(pd.concat(joined), ["c"])
        assert not advice(arranged) and {*arranged.names(arranged.series)} == {"ring", "no label"}


def test_different_cells_are_not_joined_across_times(namesakes):
    a, b = (
        cv.sweep(network=graph, times=times, runs=2, exact=False).drop(columns="settings")
        for graph, times in zip(namesakes, ([0, 2], [1, 3]), strict=True)
    )
    with pytest.warns(UserWarning, match="no setting tells apart"):
        assert all(line.get_linestyle() == "None" for line in on_axes(pd.concat([a, b])).lines)


def test_joined_long_runs_are_not_pooled_in_silence():
    cvm, bvm = (
        cv.trajectory(cv.make_cell(model=model, agents=6), times="long-run", runs=6)
        for model in ("cvm", "bvm")
    )
    mixed = pd.concat([cvm, bvm])
    for joined in (mixed, mixed.assign(time=1.0), pd.concat([cvm, cvm])):
        with pytest.warns(UserWarning, match="it joins several tables"):
            assert "pooled" in on_axes(joined).get_legend().get_title().get_text()
    assert on_axes(cvm.set_index(["run", "time"])).get_legend() is None


@pytest.mark.parametrize("key", ["network", "friends", "agent_table"])
def test_files_of_one_name_are_told_apart_by_what_they_hold(key, tmp_path):
    texts = ["agent,c\n0,1\n1,1\n2,2\n", "agent,c\n2,2\n0,1\n1,1\n", "agent,c\n0,1\n1,2\n2,2\n"]
    texts = texts if key == "agent_table" else ["0,1\n1,2\n", "1,2\n1,0\n", "0,1\n0,2\n"]
    tables = []
    for number, text in enumerate(texts):
        (folder := tmp_path / str(number)).mkdir()
        (folder / "wave.csv").write_text(text)
        keys = {"network": "ring(agents=3)", key: folder / "wave.csv"}
        tables.append(cv.sweep(**keys, f=1, e=number + 1, times=[1], runs=2, exact=False))
    arranged = arrange(pd.concat(tables), ["e"])
    one, reordered, other = arranged.names(arranged.series)
    assert one == reordered != other
