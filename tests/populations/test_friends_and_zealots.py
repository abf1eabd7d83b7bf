"""How friends are matched to agents, and what is said of stubborn ones, at all three doors."""

import json

import networkx as nx
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.tables.csv_file import read_table
from pipeline_runs import jobs, snakemake

pytestmark = pytest.mark.xdist_group("simulators")

PATH = nx.path_graph("abcd")
ZEALOTS = {"c": [0, 1, 1, 0], "stubborn": True}
OPPOSED = ZEALOTS | {"external": [1, 0, 0, 0], "internal": [1, 0, 0, 0]}
UNITED = ZEALOTS | {"external": [1, 0, 0, 1], "internal": [1, 0, 0, 1]}


def test_friends_go_by_label_and_are_the_neighbours_by_default(tmp_path):
    (tmp_path / "friends.csv").write_text("source,target\nd,a\n")
    cell = cv.make_network_cell(PATH, f=1, friends=nx.Graph([("a", "d")]))
    assert cv.make_network_cell(PATH, f=[1, 9, 9, 1], friends=tmp_path / "friends.csv") == cell
    assert "friends: nobody to copy in private for 2 agents" in cell.notes
    assert cv.make_network_cell(PATH, f=1) == cv.make_network_cell(PATH, f=1, friends=PATH) != cell
    assert (
        cv.make_network_cell(PATH, friends=tmp_path / "friends.csv", agent_table=cell.to_frame())
        == cell
    )


def test_without_f_the_cell_is_the_released_one():
    cell = cv.make_network_cell(PATH, f=0, friends=nx.Graph([("a", "d")]))
    assert (
        cell == cv.make_network_cell(PATH) and "friends have no effect, because f = 0" in cell.notes
    )


def test_friends_can_join_what_the_network_leaves_apart():
    halves = nx.Graph([("a", "b"), ("c", "d")])
    assert cv.make_network_cell(halves, f=1, friends=PATH).closed_sets == 1
    cell = cv.make_network_cell(
        nx.Graph([*PATH.edges, "xy"]), largest_component=True, f=1, friends=nx.Graph(["ab", "ax"])
    )
    assert cell == cv.make_network_cell(PATH, f=1, friends=nx.Graph(["ab"]))


def test_circles_and_random_friends():
    cell = cv.make_network_cell("ring(agents=7)", f=1, friends="circles(size=3)")
    assert cell == cv.make_network_cell(
        "ring(agents=7)", f=1, friends=nx.Graph(["01", "02", "12", "34", "35", "45"])
    )
    recipe = "erdos_renyi(agents=12, degree=4)"
    cell = cv.make_network_cell(recipe, f=1, friends=recipe)
    assert cell.friends.digest != cell.graph.digest and cell.drawn == ("graph", "friends", "start")
    table = cv.sweep(
        network="ring(agents=12)", friends=recipe, f=1, placement="first", realisations=3, runs=2
    )
    assert table.cell.nunique() == 3 and set(table.drawn) == {"friends"}


def test_a_sweep_over_f_and_the_size_of_circles():
    table = cv.sweep(network="complete(agents=6)", f=[0, 1], friends="circles(size=[2, 3])", runs=2)
    assert table[["f", "size"]].to_numpy().tolist() == [[0, 2], [0, 3], [1, 2], [1, 3]]
    assert table.cell.nunique() == 3 and table.friends[1] == "circles(size=3)"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: cv.make_network_cell(PATH, f=1, friends=nx.Graph(["az"])),
            "^friends: 'z' is a friend, but not an agent",
        ),
        (
            lambda: cv.make_network_cell(PATH, f=1, friends="complete(agents=5)"),
            "^friends: .* 5 nodes",
        ),
        (lambda: cv.make_network_cell(PATH, f=1, model="bvm"), "^f: .*the BVM has one layer"),
        (lambda: cv.sweep(network=PATH, friends=PATH), "^friends: would have no effect"),
        (lambda: cv.make_network_cell(PATH, c=ZEALOTS["c"]), "^c: agent 'a' has c = 0.*--stubborn"),
        (lambda: cv.make_network_cell(PATH, i=0), "^i: every agent has i = 0.*--stubborn"),
        (lambda: cv.make_network_cell("circles(agents=4, size=2)"), "disconnected.*--stubborn"),
        (lambda: cv.make_network_cell("erdos_renyi(agents=40, degree=1)"), "100 draws.*--stubborn"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(cv.InputError, match=message):
        call()


def test_what_could_run_for_ever_is_refused():
    opposed, united = (cv.make_network_cell(PATH, **keys) for keys in (OPPOSED, UNITED))
    assert "2 closed sets of opinions copy nothing from outside: 1 red and 1 blue" in opposed.notes
    for call in (
        cv.simulate,
        cv.theory,
        cv.trajectory,
        lambda _: cv.sweep(network=PATH, **OPPOSED),
    ):
        with pytest.raises(cv.InputError, match=r"may never come.*m = 0\.5 .*`trajectory`"):
            call(opposed)
    with pytest.raises(cv.InputError, match="MAX_EVENTS"):
        cv.trajectory(opposed, times=[1e30])
    for call in (cv.theory, lambda cell: cv.simulate(cell, method="ancestry")):
        with pytest.raises(cv.InputError, match=r"may never meet.*forward"):
            call(united)
    assert cv.simulate(united, runs=5).p_red == cv.trajectory(united).external.iloc[-1] == 1
    table = cv.sweep(network=PATH, **UNITED, runs=5, realisations=2)
    assert set(table.theory_p_red) == {1} and table.theory_mean.isna().all()


def test_a_population_in_which_nothing_happens():
    cell = cv.make_network_cell(PATH, model="bvm", c=0, stubborn=True)
    assert cv.trajectory(cell, times=[0, 1e6]).external.tolist() == [0.5, 0.5]


@pytest.mark.slow
def test_the_pipeline_and_the_shell(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "names.csv").write_text("source,target\na,b\nb,a\nc,a\nd,c\n")
    (tmp_path / "friends.csv").write_text("source,target\na,b\n")
    head = "paper: false\nruns: 9\nnetworks:\n  studies:\n    a:\n      network: names.csv\n"
    (tmp_path / "config.yaml").write_text(
        head + "      directed: in\n      i: 0\n      stubborn: true\n"
    )
    refused = snakemake(tmp_path, check=False)
    assert (
        refused.returncode == 1
        and not jobs(refused)
        and "line 5: networks.studies.a: " in refused.stdout
    )

    (tmp_path / "config.yaml").write_text(
        head + "      directed: out\n      f: 1/2\n      friends: friends.csv\n"
    )
    snakemake(tmp_path, "results/networks/tables/studies/a.csv")
    [row] = read_table(tmp_path / "results/networks/tables/studies/a.csv").itertuples()
    flags = "--network names.csv --directed out -f 1/2 --friends friends.csv --json"
    for command, value in (("simulate --runs 9", row.mean), ("theory", row.theory_mean)):
        assert main([*command.split(), *flags.split()]) == 0
        printed = capsys.readouterr()
        assert json.loads(printed.out)["mean"] == pytest.approx(value, rel=1e-14)
        assert "no influence for 4 of the 8 opinions" in printed.err


@pytest.mark.parametrize("title", ["id", "Name", "node", "label", "Id,Label", "label,id"])
def test_a_node_table_names_its_column_of_labels_in_its_own_way(title, tmp_path):
    rows = "".join(f"{f'{n},' * (',' in title)}{name},{n},x\n" for n, name in enumerate("dcba", 1))
    (tmp_path / "nodes.csv").write_text(f"{title},c,school name (m/f)\n{rows}")
    frame = pd.read_csv(tmp_path / "nodes.csv")
    for table in (tmp_path / "nodes.csv", frame):
        assert cv.make_network_cell(PATH, agent_table=table).c.tolist() == [4, 3, 2, 1]


def test_two_columns_that_both_name_the_nodes_are_refused():
    table = pd.DataFrame({"id": [1, 2, 3], "label": [3, 2, 1], "c": [1, 2, 3]})
    with pytest.raises(cv.InputError, match="two columns name the nodes"):
        cv.make_network_cell(nx.path_graph([1, 2, 3]), agent_table=table)


def test_a_roster_may_list_people_without_ties():
    roster = pd.DataFrame({"agent": list("abxcd"), "c": [1, 2, 9, 3, 4]})
    with pytest.raises(cv.InputError, match=r"'x' is in this table.*--largest-component"):
        cv.make_network_cell(PATH, agent_table=roster)
    cell = cv.make_network_cell(PATH, agent_table=roster, largest_component=True)
    assert cell.c.tolist() == [1, 2, 3, 4] and any("'x'" in note for note in cell.notes)


def test_a_table_of_ids_is_told_that_some_nodes_go_by_label(tmp_path):
    (tmp_path / "a.net").write_text('*Vertices 3\n1 "leader"\n*Edges\n1 2\n2 3')
    with pytest.raises(
        cv.InputError, match=r"'leader' is in the network.*labels and ids are mixed"
    ):
        cv.make_network_cell(tmp_path / "a.net", agent_table=pd.DataFrame({"c": 1}, [1, 2, 3]))
