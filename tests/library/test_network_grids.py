"""What a study on networks makes of lists: a grid, or the agents' own values."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.study.cells import own_studies
from concealed_voter.study.keys import as_json
from pipeline_runs import snakemake

pytestmark = [
    pytest.mark.xdist_group("simulators"),
    pytest.mark.filterwarnings("error", "ignore:the predicted times may be far off"),
]

PATH = nx.path_graph("dabc")
RING = "ring(agents=4)"


@pytest.mark.parametrize(
    ("graph", "keys"),
    [
        (RING, {"external": [1, 1, 0, 0]}),
        (RING, {"external": np.array([True, False, False, False])}),
        (RING, {"external": ["red", "blue", "blue", "red"], "c": (1, 1, 2, 3)}),
        (RING, {"c": pd.Series([4, 3, 2, 1])}),
        (RING, {"c": cv.make_network_cell(RING, c=[4, 3, 2, 1]).c}),
        (PATH, {"c": pd.Series([1, 2, 3, 4], list("abcd"))}),
        (PATH, {"c": {"a": 1, "b": 2, "c": 3, "d": 4}, "external": [1, 0, 0, 0]}),
    ],
)
def test_values_that_belong_to_the_agents(graph, keys):
    table = cv.sweep(network=graph, model="bvm", **keys, runs=2)
    assert table.cell.tolist() == [cv.make_network_cell(graph, model="bvm", **keys).name]


def test_a_config_gives_the_agents_their_values_too():
    keys = {"model": "bvm", "c": {"0": 1, "1": 2, "2": 3, "3": 4}, "external": ["red", 0, 0, 1]}
    config = load_config(given={"networks": {"studies": {"a": keys | {"network": RING}}}})
    for each in (config, load_config(given=as_json(config))):
        [study] = own_studies(each, each["networks"]["studies"])
        assert [series.build() for series in study.runs()] == [cv.make_network_cell(RING, **keys)]


def test_values_that_stay_a_grid():
    with pytest.warns(UserWarning, match="c: its 4 values make a grid"):
        assert cv.sweep(network=RING, c=[1, 2, 3, 4], runs=2).c.tolist() == [1, 2, 3, 4]
    with pytest.warns(UserWarning, match="merged 1 repeated cell"):
        assert cv.sweep(network=RING, c=pd.Series([1, 2, 2]), runs=2).c.tolist() == [1, 2]
    assert cv.sweep(network=RING, external=[0, 1], runs=2).external.tolist() == [0, 1]
    with pytest.raises(cv.InputError, match=r"^c: agent 'd' is in the network but not"):
        cv.sweep(network=PATH, c=pd.Series([1, 2, 3], list("abc")))


def test_lists_in_recipes_get_columns_and_axes():
    graphs = ["two_cliques(agents=[6, 8], links=[1, 3, 9])", "two_cliques(agents=10, links=2)"]
    table = cv.sweep(network=graphs, model="bvm", placement="first", runs=2)
    assert table.links.tolist() == [1, 3, 9, 1, 3, 9, 2] and set(table.placement) == {"first"}
    cell = cv.make_network_cell(table.network[4], model="bvm", placement="first")
    assert (table.network[4], table.cell[4]) == ("two_cliques(agents=8, links=3)", cell.name)
    figure = cv.plot(table)
    assert figure.axes[0].get_xlabel() == "links"
    assert [text.get_text() for text in figure.legends[0].texts[:2]] == ["$N$ = 6", "$N$ = 8"]


def test_lists_in_the_recipes_of_rates():
    table = cv.sweep(
        network=RING, c="gamma(mean=[1, 2], spread=[0, 1/4, 1/2])", x="mean_of_c", runs=2
    )
    assert (table.mean_of_c.tolist(), table.spread.tolist()) == (
        [1] * 3 + [2] * 3,
        [0, 0.25, 0.5] * 2,
    )
    assert cv.plot(table).axes[0].get_xlabel() == "mean of c"
    assert cv.plot(table, x="spread").axes[0].get_xlabel() == "spread"
    both = cv.sweep(network=RING, **dict.fromkeys("ei", "gamma(mean=1, spread=[0.1])"), runs=2)
    assert list(both)[-3:] == ["spread_of_e", "spread_of_i", "settings"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cv.make_network_cell("ring(agents=[4, 5])"), "agents: a list .* needs a study"),
        (lambda: cv.sweep(network="ring(agents=[])"), "^network: .*a list is empty"),
        (lambda: cv.sweep(network="ring(agents=[4, 2])"), r"^network: ring\(agents=2\): agents"),
        (lambda: cv.sweep(network="ring(agents=[4, 5])", x="links"), "^x: 'links' cannot be"),
    ],
)
def test_bad_lists(call, message):
    with pytest.raises(cv.InputError, match=message):
        call()


@pytest.mark.slow
def test_random_links_are_uniform_and_count_as_drawn():
    recipe, draws = "two_cliques(agents=5, first=2, links=2, random=true)", 600
    cells = [cv.make_network_cell(recipe, placement="first", seed=seed) for seed in range(draws)]
    counts = pd.Series([cell.name for cell in cells]).value_counts()
    assert cells[0].drawn == ("graph",) and len(counts) == 15  # two of six pairs
    assert (abs(counts - draws / 15) < 4 * np.sqrt(draws / 15 * 14 / 15)).all()


@pytest.mark.slow
def test_points_that_share_a_cell_have_rows_that_verify_tells_apart(tmp_path, capsys):
    (tmp_path / "config.yaml").write_text(
        "paper: false\nruns: 5\nnetworks:\n  studies:\n    plain: {network: ring(agents=4)}\n"
        "    star:\n      network: star(agents=4)\n      placement: [first, hubs]\n"
    )
    snakemake(tmp_path, "results/networks/tables/summary.csv")
    table = pd.read_csv(tmp_path / "results/networks/tables/summary.csv")
    assert (
        table.placement.fillna("").tolist() == ["", "first", "hubs"] and table.cell.nunique() == 2
    )
    for name, last in (("same", 1.0), ("other", 2.0)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "summary.csv").write_text("study,cell\na,b\n")
        table.assign(sd=[1, 1, last]).to_csv(tmp_path / name / "network_summary.csv", index=False)
    assert main(["verify", str(tmp_path / "same"), str(tmp_path / "same")]) == 0
    assert main(["verify", str(tmp_path / "same"), str(tmp_path / "other")]) == 1
    assert "forward, point 2: sd is '1.0', not '2.0'" in capsys.readouterr().out
