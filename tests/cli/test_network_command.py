"""`concealed-voter simulate` on networks."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from concealed_voter import make_network_cell, simulate_network
from concealed_voter.cli.main import main
from concealed_voter.simulation.estimates import WITH_ERRORS
from known_values import KNOWN
from pipeline_runs import ROOT, run

EDGES = "source,target\nA,B\nA,C\nA,D\nB,C\nD,E\nE,F\n"
AGENTS = """\
agent,c,e,i,external,internal
A,1,0.25,0.0625,red,blue
B,2,0.5,0.5,blue,red
C,0.5,1,0.25,blue,blue
D,1,0.1,1,blue,blue
E,3,0.25,0.2,red,red
F,1,2,0.4,blue,red
"""
# From the master equation, with its 4⁶ states.
EXACT = {"p_red": 0.2248394004, "mean": 28.56925776, "sd": 26.83176469}
SIX = "--network edges.csv --agent-table agents.csv"


@pytest.fixture
def simulate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text(EDGES)
    Path("agents.csv").write_text(AGENTS)
    Path("split.txt").write_text("a b\nb c\nx y\n")
    Path("three.txt").write_text("a b 1\nb c 5\n")
    Path("declared.csv").write_text("source,target,weight\na,b,1\nb,c,5\n")
    Path("directed.txt").write_text("% asym unweighted\n1 2\n2 3\n")

    def call(arguments):
        code = main(["simulate", *arguments.split()])
        return code, *capsys.readouterr()

    return call


def test_a_file_is_read_as_the_options_say(simulate):
    Path("log.txt").write_text("7 0 1\n7 1 2\n8 2 3\n8 3 0\n9 0 2\n9 1 0\n")
    Path("start.csv").write_text("agent,external,internal\n0,r,r\n1,b,b\n2,b,b\n3,b,r\n")
    options = "--network log.txt --columns 2,3 --format edgelist --agent-table start.csv"
    for directed, p_red in {"out": 8 / 15, "in": 28 / 55}.items():
        _, out, err = simulate(f"{options} --directed {directed} --method ancestry --json")
        assert json.loads(out)["p_red"] == pytest.approx(p_red, rel=1e-15)
        assert "single random draw" not in err
    assert "single random draw of the start" in simulate("--network edges.csv")[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--network edges.csv --directed up", "--directed: write out if"),
        ("--network edges.csv --directed in --undirected", "--directed: would have no effect"),
        ("--network edges.csv --columns 1", "--columns: name the columns"),
        ("--format matrix", "--format: would have no effect"),
        ("--realisations 0", "--realisations: must be a whole number of at least 1"),
        ("--realisations 1e9", "--realisations: 1,000,000,000 cells are more than"),
    ],
)
def test_bad_ways_to_read_and_draw_are_refused(simulate, arguments, message):
    code, _, err = simulate(arguments)
    assert code == 1
    assert message in err


@pytest.mark.parametrize("method", ["forward", "ancestry"])
def test_six_agents_match_the_master_equation(simulate, method):
    code, out, err = simulate(f"{SIX} --method {method} --runs 20000 --json")
    result = json.loads(out)
    assert (code, result["method"], result["runs"]) == (0, method, 20000)
    assert set(result) == {*WITH_ERRORS, "runs", "events", "method"}
    for key, exact in EXACT.items():
        assert abs(result[key] - exact) <= 4 * result[f"{key}_se"] + 1e-9
    assert "6 nodes, 6 edges" in err


def test_ancestry_alone_means_the_complete_graph(simulate):
    known = next(each for each in KNOWN if each.cell.model == "cvm" and each.cell.agents == 200)
    result = json.loads(simulate("--method ancestry --agents 200 --runs 4000 --json")[1])
    assert abs(result["mean"] - known.mean) <= 4 * result["mean_se"]


def test_a_table_alone_sets_the_size_of_the_complete_graph(simulate):
    _, out, err = simulate("--agent-table agents.csv")
    assert "N = 6, c = 0.5 to 3" in out and "(forward;" in out
    assert "6 nodes, each joined to all" in err


def test_recipes_and_seed_mean_what_they_do_in_python(simulate):
    graph, c = "erdos_renyi(agents=20,degree=5)", "gamma(mean=1,spread=1/2)"
    result = json.loads(simulate(f"--network {graph} -c {c} --seed 7 --runs 50 --json")[1])
    expected = simulate_network(make_network_cell(graph, c=c, seed=7), runs=50, seed=7)
    assert result["mean"] == expected.mean


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ("split.txt --largest-component", "2 nodes outside the largest component"),
        ("directed.txt --undirected", "directions ignored"),
        ("three.txt --weighted", "2 weighted edges"),
        ("three.txt", "if it holds weights, use --weighted"),
        ("declared.csv --no-weighted", "weights ignored"),
    ],
)
def test_what_was_done_to_a_graph_is_said(simulate, arguments, note):
    code, _, err = simulate(f"--runs 2 --network {arguments}")
    assert code == 0 and note in err


def test_saved_runs_are_those_of_the_summary(simulate):
    mean = json.loads(simulate(f"{SIX} --json --output runs.csv")[1])["mean"]
    assert pd.read_csv("runs.csv").time.mean() == pytest.approx(mean)
    mean = json.loads(simulate(f"{SIX} --method ancestry --json --output runs.npz")[1])["mean"]
    with np.load("runs.npz") as saved:
        [key] = [key for key in saved if key.endswith("-ancestry/first_moment")]
        assert saved[key].mean() == pytest.approx(mean)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--network nowhere.csv", "nowhere.csv"),
        ("--network karate_club", "needs its brackets"),
        ("--network rign(agents=5)", "did you mean 'ring'"),
        ("--network split.txt", "--largest-component"),
        ("--network directed.txt", "--undirected"),
        ("--network three.txt --agent-table agents.csv", "not in this table"),
        ("--network edges.csv --model tlvm", "choose bvm or cvm"),
        ("--method backward", "--method: unknown method"),
        ("-c gamma(mean=1)", "spread is missing"),
        ("--method ancestry --agents 1e9", "CONCEALED_VOTER_MAX_AGENTS"),
        ("--network edges.csv -i 1e-20", "CONCEALED_VOTER_MAX_EVENTS"),
        ("--network edges.csv --output .", "--output"),
        ("--network edges.csv --agents 6", "--agents: would have no effect"),
        (f"{SIX} -c 2", "-c: would have no effect, because agents.csv has the column c"),
        (f"{SIX} --both 0.1", "--both: would have no effect"),
        ("--network edges.csv --model bvm -e 1", "-e: would have no effect"),
        ("--network ring(agents=5) --weighted", "--weighted: would have no effect"),
        ("--undirected", "--undirected: would have no effect"),
        ("--largest-component", "--largest-component: would have no effect"),
    ],
)
def test_bad_input_gets_one_message(simulate, arguments, message):
    code, out, err = simulate(arguments)
    [error] = [line for line in err.splitlines() if not line.startswith("note: ")]
    assert (code, out) == (1, "")
    assert error.startswith("error: ") and message in error


def test_help_lists_the_options_without_loading_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "concealed_voter", "simulate", "--help"]
    shown = run(command, env={"PYTHONPATH": str(ROOT / "workflow/src")}).stdout
    assert "--network" in shown and "argparse" in shown and "numpy" not in shown


def test_the_heading_counts_zealots_apart_from_the_others_rates(capsys):
    assert main(["simulate", "--agents", "12", "--red-zealots", "2", "--runs", "2"]) == 0
    assert capsys.readouterr().out.startswith("CVM, N = 12, 2 zealots, c = 1, e = 0.25,")
