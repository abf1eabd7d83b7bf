"""Runs that go on from the rows of an earlier trajectory."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv

pytestmark = pytest.mark.xdist_group("simulators")

LIMIT = 4  # standard errors; some 20 are tested, so a sound simulator passes for 999 seeds in 1000
NAMED = nx.Graph([("Ann", "007"), ("007", "NA"), ("NA", "10"), ("10", "Ann"), ("Ann", "NA")])
KINDS = ["bvm", "tlvm", "cvm", "bvm network", "cvm network"]


def cell_of(kind, **keys):
    model, _, network = kind.partition(" ")
    if network:
        return cv.make_network_cell("ring(agents=12)", model=model, **keys)
    return cv.make_cell(model=model, agents=12, **keys)


def follow(cell, **keys):
    return cv.trajectory(cell, per_agent=isinstance(cell, cv.NetworkCell), **keys)


def assert_mean(values, expected):
    assert abs(values.mean() - expected) < LIMIT * values.sem()


def test_censorship_is_lifted():
    # The exact values are from the equations of the first two moments.
    censored = cv.make_cell(agents=100, e="1/100", external=0.9, internal=0.2, both=0.2)
    before = cv.trajectory(censored, times=[0, 10], runs=4000)
    after = cv.trajectory(cv.make_cell(agents=100, e=1), start=before, times=15)
    assert_mean(after.external, 0.5326991807)
    assert_mean((after.external - 0.5326991807) ** 2, 0.0905210883**2)


def test_a_chain_of_stretches_on_a_network_is_one_run():
    graph = nx.karate_club_graph()
    red = {agent: club == "Mr. Hi" for agent, club in graph.nodes(data="club")}
    cell = cv.make_network_cell(graph, weighted=False, external=red, internal=[0] * 34)
    rows = follow(cell, times=1, runs=400)
    for time in (2, 3, 4):
        rows = follow(cell, start=rows, times=time)
    last = cv.trajectory(cell, start=rows, times=5)
    assert_mean(last.hypocrites, 0.1795735485)
    assert_mean((last.external - 0.1922221326) ** 2, 0.1627401857**2)


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_keeps_its_number_clock_and_state(kind):
    first, second = cell_of(kind), cell_of(kind, c=2, external=1, internal=1)
    before = follow(first, times=[0, 2], runs=40).query("run >= 3")
    after = follow(second, start=before, times=[2, 3])
    at_the_joint = (rows[rows.time == 2].reset_index(drop=True) for rows in (before, after))
    pd.testing.assert_frame_equal(*at_the_joint)
    # Neither the cell's own start, the other runs nor the order of the rows changes a run.
    some = before.query("run in (7, 30)").sample(frac=1, random_state=1)
    again = follow(cell_of(kind, c=2), start=some, times=[2, 3], threads=2)
    assert again.equals(after.query("run in (7, 30)").reset_index(drop=True))
    assert not after.equals(follow(second, start=before, times=[2, 3], seed=2))
    assert follow(second, start=pd.concat([before, after]), times=4).equals(
        follow(second, start=after, times=4)
    )


@pytest.mark.parametrize("kind", ["cvm", "cvm network"])
def test_equal_states_get_new_random_numbers(kind):
    cell = cell_of(kind)
    rows = follow(cell, times=0, runs=20)
    ends = [cv.trajectory(cell, times="unanimous", runs=20).time]
    for time in (0, 1):
        ends.append(
            cv.trajectory(cell, start=rows.assign(time=time), times="unanimous").time - time
        )
    assert pd.concat(ends).round(9).nunique() == 60


@pytest.mark.parametrize("kind", ["cvm", "cvm network"])
def test_by_default_each_run_goes_from_its_own_time_to_consensus(kind):
    cell = cell_of(kind)
    rows = follow(cell, times="unanimous", runs=10)
    by_run = cv.trajectory(cell, start=rows).groupby("run")
    assert by_run.time.first().equals(rows.groupby("run").time.last())
    assert by_run.m.last().isin([0, 1]).all() and not by_run.m.first().isin([0, 1]).all()
    assert follow(cell, start=rows, times="unanimous").equals(rows)


@pytest.mark.parametrize("cliques", [False, True])
def test_the_long_run_depends_on_each_runs_own_state(cliques):
    cell = cell_of("cvm")
    if cliques:  # two closed sets, which are both blue in the cell
        graph = nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
        cell = cv.make_network_cell(graph, model="bvm", external=0, stubborn=True)
    rows = follow(cell, times=0, runs=1000)
    if cliques:
        rows["external"] = (rows.run % 2 == 1) & (rows.agent < 2)
    else:
        rows[["external", "internal", "both"]] = np.outer(rows.run % 2, [1 / 3] * 3)
    drawn = cv.trajectory(cell, start=rows, times="long-run")
    assert not drawn.external[::2].any()
    assert_mean(drawn.external[1::2], 1 / 3)
    some = cv.trajectory(cell, start=rows.query("run > 900"), times="long-run")
    assert some.external.tolist() == drawn.external[901:].tolist()
    if cliques:
        with pytest.raises(cv.InputError, match="consensus may never come"):
            cv.trajectory(cell, start=rows)


def test_agents_are_matched_by_label_on_another_graph():
    rows = follow(cv.make_network_cell(NAMED), times=1, runs=8)
    other = nx.path_graph(["10", "NA", "Ann", "007"])
    after = follow(cv.make_network_cell(other, friends=NAMED, f=1), start=rows, times=1)
    assert after.sort_values(["run", "agent"], ignore_index=True).equals(
        rows.sort_values(["run", "agent"], ignore_index=True)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_rows_may_come_from_a_file_or_be_indexed(kind):
    rows = follow(cell := cell_of(kind), times=[0, 1.5], runs=5)
    expected = follow(cell, start=rows, times=3)
    for other in (pd.read_csv(io.StringIO(rows.to_csv())), rows.set_index(["run", "time"])):
        assert follow(cell, start=other, times=3).equals(expected)


def test_named_tables_go_on_together_once_their_runs_are_numbered_apart():
    rows = follow(cell := cell_of("cvm"), times=[0, 1], runs=2)
    joined = pd.concat({"a": rows.assign(label="a"), "b": rows.assign(label="b", run=rows.run + 2)})
    assert cv.trajectory(cell, start=joined, times=2).run.tolist() == [0, 1, 2, 3]


def test_a_clock_that_is_put_back_twice_needs_another_seed():
    rows = follow(cell := cell_of("bvm"), times=1, runs=3)
    rows = follow(cell, start=rows.assign(time=0), times=1)
    follow(cell, start=rows, times=2)
    follow(cell, start=rows.assign(time=0), times=1, seed=2)
    with pytest.warns(UserWarning, match="the clock was put back"):
        follow(cell, start=rows.assign(time=0), times=1)


def test_a_short_float_in_the_rows_is_read_as_it_prints():
    rows = follow(cell := cell_of("cvm"), times=0.1, runs=3)
    short = follow(cell, start=rows.astype({"time": "float32"}), times=[0.1, 1])
    assert short.equals(follow(cell, start=rows, times=[0.1, 1]))


def test_a_table_is_no_list_of_times():
    with pytest.raises(cv.InputError, match=r"^times: expected a list of values, not a table"):
        cv.trajectory(cell_of("bvm"), times=pd.DataFrame({5: [1, 2]}))


def test_new_zealots_keep_the_opinions_of_the_rows():
    rows = follow(cell_of("cvm network", external=0, internal=0), times=0)
    cell = cell_of("cvm network", red_zealots=1, placement="first")
    with pytest.warns(UserWarning, match="^start: zealots keep .* for '0' are not"):
        assert cv.trajectory(cell, start=rows, times="long-run").external.item() == 0
    rows.loc[rows.agent == 0, ["external", "internal"]] = True
    assert cv.trajectory(cell, start=rows, times="long-run").external.item() == 1


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("cvm", lambda rows: rows.iloc[0], "expected a table"),
        ("cvm", lambda rows: rows.iloc[:0], "has no rows"),
        ("cvm", lambda rows: rows.assign(both=np.nan), "no values of both"),
        ("bvm", lambda rows: rows.assign(internal=0.5), "internal, which this BVM lacks"),
        ("cvm", lambda rows: rows.assign(agent=1), "need a network cell"),
        ("bvm", lambda rows: rows.assign(external=0.1), "12 agents has external = 0.1"),
        ("tlvm", lambda rows: rows.assign(internal=2), "no population"),
        ("cvm", lambda rows: rows.assign(both=0.75), "no population"),
        ("cvm", lambda rows: rows.assign(external=1, both=0), "no population"),
        ("cvm", lambda rows: rows.assign(time=np.inf), "set the clock"),
        ("cvm", lambda rows: rows.assign(run="a"), "column run must hold"),
        ("cvm", lambda rows: rows.assign(run=0.5), "column run must hold"),
        ("cvm", lambda rows: pd.concat([rows, rows.assign(both=0)]), "run 0 has two states"),
        ("cvm", lambda r: pd.concat([r, r.assign(both=0), r.assign(time=1)]), "two states"),
        ("cvm", lambda r: pd.concat([r.assign(label="a"), r.assign(label="b", time=1)]), "labels"),
        ("cvm network", lambda r: pd.concat({"a": r, "b": r.assign(time=1)}), "labels or keys"),
        ("cvm network", lambda rows: rows.drop(columns="agent"), "per_agent"),
        ("cvm network", lambda rows: rows.iloc[:-1], "agent '11' is missing .* run 1"),
        ("cvm network", lambda rows: rows.assign(agent=rows.agent + 1), "'12' is not in"),
        ("cvm network", lambda rows: rows.assign(external=0.5), "True .red. or False"),
    ],
)
def test_rows_that_do_not_fit(kind, change, message):
    rows = follow(cell := cell_of(kind), times=0, runs=2)
    with pytest.raises(cv.InputError, match=f"^start: .*{message}"):
        cv.trajectory(cell, start=change(rows), times=1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"times": [1, 3]}, "^times: .*already at t = 2"), ({"runs": 3}, "^runs: leave it out")],
)
def test_arguments_that_do_not_fit_the_rows(keys, message):
    rows = follow(cell := cell_of("cvm"), times=2, runs=2)
    with pytest.raises(cv.InputError, match=message):
        cv.trajectory(cell, start=rows, **keys)
