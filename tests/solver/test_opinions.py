"""`exact` at times, against master equations that know nothing of lineages, and closed forms."""

import io
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.solver.opinions import answers, equations, evolution, long_run
from concealed_voter.solver.opinions.groups import groups_of
from master_equation import count_chances
from place_equations import generator_of

ZEALOTS = {"red_zealots": 2, "blue_zealots": 1}


def check(row, chances, **shares):
    """Hold a row of `exact` to the shares' values in each state, given the states' chances."""
    expected = dict.fromkeys(row.index.drop("time"), math.nan)
    for name, values in shares.items():
        expected[f"{name}_mean"] = mean = chances @ values
        if name != "hypocrites":
            expected[f"{name}_sd"] = chances @ (values - mean) ** 2
    found = {name: row[name] ** (2 if name.endswith("sd") else 1) for name in expected}
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("model", ["bvm", "tlvm", "cvm"])
@pytest.mark.parametrize("agents", [2, 7])
def test_the_complete_graph_obeys_the_master_equation(model, agents):
    cell = cv.make_cell(model=model, agents=agents, c=1.5, e=0.7, i=0.2, external=0.7, internal=0.3)
    table = pd.concat([cv.exact(cell, times=[3, 0, 0.4, 3]), cv.exact(cell, times="long-run")])
    assert table.time.tolist() == [3, 0, 0.4, 3, math.inf]
    for _, row in table.iterrows():
        states, chances = count_chances(cell, min(row.time, 2000))
        red, *others = states.T / agents
        shares = {"external": red, "m": red}
        if others:
            shares |= {"internal": others[0], "m": (0.2 * red + 0.7 * others[0]) / 0.9}
        if model == "cvm":
            shares["hypocrites"] = red + others[0] - 2 * others[1]
        check(row, chances, **shares)


def population(seed):
    """A cell of 6 places, with many rates at 0, and the rate at which each place copies each."""
    chance, model = np.random.default_rng(seed), "bvm" if seed % 4 == 0 else "cvm"
    n = 6 if model == "bvm" else 3
    c, e, i, f = rates = chance.choice([0, 0, 0.3, 1, 2.5], (4, n))
    if seed % 4 == 1:  # two partisans, and perhaps friends who listen to them
        i[:2] = f[:2] = 0
    ties = chance.choice([0, 1, 3], (2, n, n)) * (1 - np.eye(n))
    ties[:, 0, 1] = 1
    graphs = [nx.DiGraph(each) for each in ties]
    for layer in np.flatnonzero([seed % 3 == 0, seed % 3 == 0 or seed % 5 == 0]):
        graphs[layer], ties[layer], rates[:, 1] = f"complete(agents={n})", 1, rates[:, 0]
    start = chance.permutation(6) < 3
    keys = {"c": c, "e": e, "i": i, "f": f if model == "cvm" else 0, "friends": graphs[1]}
    keys |= {"external": start[:n], "internal": start[-n:], "stubborn": True}
    directed = "out" if seed % 3 else None
    cell = cv.make_network_cell(graphs[0], model=model, directed=directed, **keys)
    public, private = ties / np.maximum(ties.sum(axis=2, keepdims=True), 1)
    moves = np.block([[c[:, None] * public, np.diag(e)], [np.diag(i), f[:, None] * private]])
    return cell, moves[:6, :6], start


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("order", [1, -1], ids=["steps and solves", "squaring"])
def test_any_population_obeys_the_master_equation_by_every_method(seed, order, monkeypatch):
    def solve(_, methods, seconds, report):
        return methods[::order][-1 if is_long_run else 0].run(report)

    monkeypatch.setattr(answers, "_solve", solve)
    cell, rates, start = population(seed)
    generator, n = generator_of(rates).toarray(), cell.agents
    is_red = np.arange(64)[:, None] >> np.arange(6) & 1
    influence = expm(4000 * (rates - np.diag(rates.sum(axis=1))))[:n].mean(axis=0)
    shares = {"external": is_red[:, :n].mean(axis=1), "m": is_red @ influence}
    if cell.model == "cvm":
        shares["internal"] = is_red[:, n:].mean(axis=1)
        shares["hypocrites"] = (is_red[:, :n] != is_red[:, n:]).mean(axis=1)
    for times, time in (([1.7], 1.7), ("long-run", 4000)):
        is_long_run = times == "long-run"
        chances = expm(time * generator)[start @ 2 ** np.arange(6)]
        check(cv.exact(cell, times=times).iloc[0], chances / chances.sum(), **shares)
        agents = cv.exact(cell, times=times, per_agent=True).sort_values("agent")
        found = np.append(agents.external, agents.internal.dropna())
        assert found == pytest.approx(chances @ is_red, abs=1e-10)


def test_the_populations_are_of_every_kind():
    cells = [population(seed)[0] for seed in range(20)]
    assert sum("mixed" in cell.closed_colours and cell.closed_sets > 1 for cell in cells) >= 2
    assert sum(cell.closed_sets == 1 for cell in cells) >= 2
    assert sum(bool(cell.friends) and not cell.is_consensus_certain for cell in cells) >= 2
    assert sum(groups_of(cell).sizes.max() > 1 for cell in cells) >= 5


def club(**keys):
    graph = nx.karate_club_graph()
    red = {member: side == "Mr. Hi" for member, side in graph.nodes(data="club")}
    return cv.make_network_cell(nx.Graph(graph.edges), external=red, internal=[0] * 34, **keys)


@pytest.mark.parametrize(
    ("build", "keys", "time", "values"),
    [
        (cv.make_cell, {"agents": 200, "external": 1, "internal": 0}, 20,
         [0.2015443633, 0.0818355958, 0.0531518836, 0.2397409324]),
        (cv.make_cell, {}, 1000, [0.5, 0.1924929663, 0.1897402211, 0.3259737349]),
        (cv.make_cell, {"model": "tlvm", "agents": 200, "external": 0.8, "internal": 0.3}, 20,
         [0.4007721817, 0.0990236262, 0.0626421054]),
        (club, {}, 50, [0.1043831847, 0.1896370049, 0.1541915104, 0.0918785956]),
        (club, {"model": "bvm"}, 5, [0.5237050711, 0.2304748238]),
    ],
)  # fmt: skip
def test_values_that_were_computed_apart_from_this_code(build, keys, time, values):
    table = cv.exact(build(**keys), times=time)
    found = table[["external_mean", "external_sd", "internal_sd", "hypocrites_mean"]].iloc[0]
    assert found.dropna().tolist() == pytest.approx(values, abs=6e-11)


@pytest.mark.parametrize("agents", [10, 10**9])
def test_small_spreads_keep_their_digits_at_any_size_and_time(agents):
    times = np.geomspace(1e-12, 1e15, 28)
    table = cv.exact(cv.make_cell(model="bvm", agents=agents, external=1 - 1 / agents), times=times)
    variance = (1 - 1 / agents) / agents * -np.expm1(-2 * times / agents)
    assert table.external_sd.to_numpy() == pytest.approx(np.sqrt(variance), rel=1e-11, abs=0)


def test_rates_far_apart_cost_no_digits_on_the_complete_graph():
    # The two layers act as one, which copies half of the time.
    [row] = cv.exact(cv.make_cell(agents=1000, e=1e15, i=1e15, both=0.5), times=700).itertuples()
    assert row.external_sd == pytest.approx(math.sqrt(-math.expm1(-0.7) / 4), rel=1e-11)


@pytest.mark.parametrize("rate", [1e-30, 1e30])
def test_the_latest_time_is_the_long_run(rate):
    cell = cv.make_cell(agents=50, c=rate, e=rate, i=rate, external=0.2, internal=0.2)
    [row] = cv.exact(cell, times=1e308).itertuples()
    assert (row.external_sd, row.hypocrites_mean) == pytest.approx((0.4, 0), abs=1e-12)


def test_a_spread_that_dies_out_keeps_its_digits():
    cell = cv.make_network_cell(nx.path_graph(2), model="bvm", c=[0, 1], external=[1, 0])
    times = np.array([1.0, 40, 200])
    expected = np.sqrt(np.exp(-times) * -np.expm1(-times)) / 2
    for method in evolution.methods_for(equations.pairs(groups_of(cell)), times):
        assert np.sqrt(method.run(str)[:, 0]) / 2 == pytest.approx(expected, rel=1e-11, abs=0)


def test_zealots_among_many_agents_follow_the_beta_binomial_law():
    n, free = 2003, 2000
    cell = cv.make_network_cell(f"complete(agents={n})", model="bvm", **ZEALOTS)
    sd = math.sqrt(free * 2 * (3 + free) / (9 * 4)) / n
    for times in ("long-run", 1e9):
        [row] = cv.exact(cell, times=times).itertuples()
        assert (row.external_mean, row.external_sd) == pytest.approx((2 / 3, sd), rel=1e-11)


@pytest.mark.parametrize("weight", [1e-7, 5])
def test_so_do_the_pairs_on_a_graph_however_weak_the_ties_to_the_zealots(weight):
    graph = nx.Graph(np.pad(np.ones((40, 40)), 1, constant_values=weight))
    cell = cv.make_network_cell(
        graph, model="bvm", red_zealots=1, blue_zealots=1, placement="first"
    )
    sd = math.sqrt(40 * (2 * weight + 40) / (4 * (2 * weight + 1))) / 42
    assert cv.exact(cell, times="long-run").external_sd[0] == pytest.approx(sd, rel=1e-11)


def test_the_long_run_on_a_long_line_rises_evenly_and_has_no_pairs():
    n = 2000
    c, red = np.r_[0, np.ones(n - 2), 0], np.arange(n) == n - 1
    cell = cv.make_network_cell(nx.path_graph(n), c=c, external=red, internal=red, stubborn=True)
    agents = cv.exact(cell, times="long-run", per_agent=True)
    assert agents.internal.to_numpy() == pytest.approx(agents.agent / (n - 1), rel=1e-11, abs=0)
    with pytest.warns(UserWarning, match="σ and the hypocrites are blank: .* up to 300 agents"):
        table = cv.exact(cell, times=[1])
    assert list(table.dropna(axis=1)) == ["time", "external_mean", "internal_mean", "m_mean"]


def test_named_agents_keep_their_own_chances():
    graph = nx.DiGraph([("zoe", "amy"), ("amy", "max")])
    red = {"zoe": 0, "amy": 0, "max": 1}
    cell = cv.make_network_cell(graph, model="bvm", external=red, directed="out", stubborn=True)
    table = cv.exact(cell, times=[0, 1], per_agent=True).set_index(["time", "agent"]).external
    assert table[0].to_dict() == red
    assert table[1].to_dict() == pytest.approx(
        {"zoe": 1 - 2 / math.e, "amy": 1 - 1 / math.e, "max": 1}
    )


def test_a_solve_that_does_not_settle_leaves_blanks(monkeypatch):
    monkeypatch.setattr(long_run, "bicgstab", lambda _, drift, **__: (0 * drift, 0))
    with pytest.warns(UserWarning, match="the pairs cannot be had to eight digits"):
        assert cv.exact(
            cv.make_network_cell("karate_club()", **ZEALOTS), times="long-run"
        ).m_sd.hasnans


def test_work_past_the_limit_is_refused_before_any_step(monkeypatch):
    stiff = cv.make_network_cell("ring(agents=5000)", e=1e9)
    with pytest.raises(cv.InputError, match=r"^times: the means would take .*MAX_EXACT_SECONDS"):
        cv.exact(stiff, times=[1], progress=lambda *_: pytest.fail("it ran"))
    monkeypatch.setenv("CONCEALED_VOTER_MAX_EXACT_SECONDS", "1")
    with pytest.warns(UserWarning, match="the pairs would take"):
        assert cv.exact(club(), times=[1e5]).external_mean[0] == pytest.approx(club().m)


def test_progress_rises_to_its_total():
    calls = []
    assert cv.exact(club(), times=50, progress=lambda *call: calls.append(call)).attrs["exact"]
    assert calls == sorted(calls) and len(set(calls)) > 2 and calls[-1] == (1000, 1000)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"times": "unanimous"}, "^times: that moment differs"),
        ({"times": [-1]}, "^times: each must be finite"),
        ({"per_agent": True}, "^per_agent: would have no effect"),
        ({"times": 1, "per_agent": True}, "^per_agent: a cell from make_cell only counts"),
    ],
)
def test_bad_arguments(keys, message):
    with pytest.raises(cv.InputError, match=message):
        cv.exact(cv.make_cell(), **keys)


@pytest.mark.parametrize(
    ("flags", "keys"),
    [
        ("--until 3 --points 4", {"times": [0, 1, 2, 3]}),
        ("--times long-run --per-agent", {"times": "long-run", "per_agent": True}),
    ],
)
def test_the_shell_gives_the_same_table(flags, keys, capsys):
    ring = "--network ring(agents=6) --red-zealots 2 --blue-zealots 1 --seed 4"
    assert main(f"exact {ring} {flags}".split()) == 0
    expected = cv.exact(cv.make_network_cell("ring(agents=6)", seed=4, **ZEALOTS), **keys)
    found = pd.read_csv(io.StringIO(capsys.readouterr().out))
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-9)


@pytest.mark.parametrize(
    "flags",
    ["--points 3", "--output a.csv", "--until 1 --times 1", "--json --times 1"],
)
def test_the_shell_refuses_a_flag_without_effect(flags, capsys):
    assert main(["exact", *flags.split()]) == 1
    assert capsys.readouterr().err.startswith(f"error: {flags.split()[0]}: ")


@pytest.mark.parametrize("flag", ["--network=ring(agents=4)", "--per-agent"])
def test_the_shell_has_no_consensus_time_on_a_network(flag, capsys):
    assert main(["exact", flag]) == 1
    assert "opinions at some --times" in capsys.readouterr().err
