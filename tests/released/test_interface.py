"""Programs written against release 1. They may be added to, but never changed."""

import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.pipeline.manual import key_table
from pipeline_runs import QUICK, snakemake

ESTIMATE = ["p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se", "runs", "events"]
CELL = "--model cvm --agents 10 -c 1 -e 1/2 -i 25% --external 0.6 --internal 0.4 --both 0.3"
FIGURES = """
    fig1_schematic fig2_tlvm_trajectory fig3_tlvm_consensus_time fig4_cvm_trajectory
    fig5_cvm_consensus_time fig6_tau_landscape figS1_bvm_consensus_time figS2_red_wins
    figS3_residuals figS4_finite_size figS5_distributions figS6_transients
"""
NETWORK_FIGURES = "figN1_topologies figN2_slowdown figN3_rate_spread figN4_large_populations"
RULES = """
    all studies networks join_summaries join_network_summaries judge_claims record_provenance
    record_network_provenance tabulate_distributions tabulate_finite_size trace_transients
"""
FILES = """
    claims.md provenance.json raw/mine.npz raw/paper.bvm.npz raw/paper.figure3.npz
    raw/paper.figure5.npz raw/paper.slowdown.npz tables/summary.csv tables/claims.csv
    tables/finite_size.csv tables/distributions.csv tables/transients.csv tables/studies/mine.csv
    tables/studies/paper.figure5.csv tables/figure2_trajectory.csv tables/figure4_trajectory.csv
    figures/study_mine.pdf networks/provenance.json networks/raw/ring.npz networks/raw/figure1.npz
    networks/tables/summary.csv networks/tables/studies/ring.csv networks/figures/study_ring.svg
    networks/tables/studies/figure4.csv
    batches/cvm-n12-7fbb8dc3e421-1e068eae18e9/0-20.npz exact/cvm-n12-8019d87e8a30.npz
"""


def the_cell():
    start = {"external": 0.6, "internal": Fraction(2, 5), "both": "0.3"}
    return cv.make_cell(model="cvm", agents=10, c=1, e="1/2", i=0.25, **start)


def test_a_program_on_the_complete_graph():
    cell, reported, levels = the_cell(), [], []
    assert isinstance(cell, cv.Cell) and {cell: 1}[the_cell()] and cv.__version__
    assert (cell.model, cell.agents, cell.c, cell.e, cell.i) == ("cvm", 10, 1, 0.5, 0.25)
    assert (cell.n_external, cell.n_internal, cell.n_both, cell.m) == (6, 4, 3, Fraction(7, 15))

    theory = cv.theory(cell=cell)
    exact = cv.exact(cell=cell, progress=lambda done, of: levels.append((done, of)))
    result = cv.simulate(cell=cell, runs=50, seed=2, threads=2, progress=reported.append)
    assert theory.p_red == pytest.approx(exact.p_red) and theory.tau == pytest.approx(63 / 13)
    assert theory.sd < theory.mean < exact.mean == exact.moments[0] and exact.sd > exact.lost_mass
    assert levels[-1] == (19, 19) and sum(reported) == result.runs == len(result.sample) == 50
    assert all(getattr(result, name) > 0 for name in ESTIMATE)
    assert result.sample.time.mean() == pytest.approx(result.mean)
    assert result.sample.red_won.mean() == result.p_red
    assert result.sample.events.sum() == result.events
    with pytest.raises(ValueError, match="i = 0") as refusal:
        cv.make_cell(i=0)
    assert isinstance(refusal.value, cv.InputError)


def test_a_program_on_a_network(tmp_path):
    (tmp_path / "agents.csv").write_text("agent,c\n0,1\n1,2\n2,4\n")
    graph = nx.DiGraph([(0, 1, {"weight": 3}), (1, 2), (7, 8)])
    cell = cv.make_network_cell(
        graph=graph,
        **{"model": "cvm", "c": 1, "e": "gamma(mean=1, spread=1/2)", "i": "1/2"},
        **{"external": "1/3", "internal": "1/3", "both": 0, "seed": 4},
        **{"weighted": False, "undirected": True, "largest_component": True},
        agent_table=tmp_path / "agents.csv",
    )
    assert (cell.model, cell.agents, cell.c.tolist()) == ("cvm", 3, [1, 2, 4])
    assert cell.external.sum() == cell.internal.sum() == 1 and "3 nodes" in cell.notes[0]

    reported = []
    options = {"runs": 50, "seed": 2, "threads": 2, "progress": reported.append}
    forward = cv.simulate_network(cell=cell, **options)
    ancestry = cv.simulate_network(cell, method="ancestry", **options)
    assert (forward.method, ancestry.method, sum(reported)) == ("forward", "ancestry", 100)
    assert all(getattr(forward, name) > 0 for name in ESTIMATE) and ancestry.p_red == cell.m
    assert list(vars(forward.sample)) == ["time", "red_won", "events"]
    assert list(vars(ancestry.sample)) == ["first_moment", "second_moment", "events"]


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("theory", ["p_red", "mean", "sd", "tau"]),
        ("exact", ["p_red", "mean", "sd", "lost_mass"]),
        ("simulate --runs 1000 --seed 1 --threads 2 --output runs.npz", ESTIMATE),
    ],
)
def test_the_commands_for_one_cell(command, keys, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*command.split(), *CELL.split(), "--json"]) == 0
    printed, expected = json.loads(capsys.readouterr().out), getattr(cv, command.split()[0])
    assert [printed[key] for key in keys] == [getattr(expected(the_cell()), key) for key in keys]
    assert "--output" not in command or len(cv.load_runs(path="runs.npz")[the_cell()]) == 1000


@pytest.mark.parametrize("weights", ["--weighted", "--no-weighted"])
def test_the_command_on_a_network(weights, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("edges.txt").write_text("a b 1\nb c 5\nx y 1\n")
    Path("agents.csv").write_text("agent,external\na,red\nb,blue\nc,blue\n")
    flags = "--network edges.txt --agent-table agents.csv --undirected --largest-component"
    more = "--model bvm --method ancestry --runs 2 --output runs.csv --json"
    assert main(["simulate", weights, *flags.split(), *more.split()]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert set(printed) >= {*ESTIMATE, "method"}
    assert printed["p_red"] == (1 / 12 if weights == "--weighted" else 1 / 4)
    assert Path("runs.csv").read_text().startswith("run,first_moment,second_moment,events\n")


def test_every_config_key_is_still_there():
    keys = Path(__file__).with_name("keys.txt").read_text().split()
    assert [key for key in keys if f"| `{key}` |" not in key_table()] == []


def test_every_target_and_result_can_still_be_asked_for(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "seed: 7\nstudies: {mine: {agents: 12}}\n"
        "networks: {studies: {ring: {network: ring(agents=5)}}}"
    )
    targets = [*RULES.split(), *(f"results/{name}" for name in FILES.split())]
    for folder, names in (("results", FIGURES), ("results/networks", NETWORK_FIGURES)):
        for name in names.split():
            targets += [f"draw_{name}", f"{folder}/figures/{name}.png"]
    planned = snakemake(tmp_path, *targets, "--dry-run", "--configfile", QUICK).stdout
    assert [target for target in targets if target not in planned] == []
