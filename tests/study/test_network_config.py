"""The `networks` section of the config, as far as the plan."""

import sys
from pathlib import Path
from textwrap import indent

import pytest

from concealed_voter.pipeline.console.forecast import forecast
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import OWN_NETWORKS
from concealed_voter.study import network_requests
from concealed_voter.support.errors import InputError
from in_memory import make_plan


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Plans one study, whose keys start on line 5 of a config outside the working directory."""
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    Path("own/edges.txt").write_text("a b\nb c\nc d\n")
    Path("own/split.txt").write_text("a b\nb c\nx y\n")
    Path("own/loop.txt").write_text("a b\nb\n")
    Path("own/agents.csv").write_text("agent,c\na,1\nb,2\nc,3\nd,4\n")
    Path("own/zero.csv").write_text("agent,c\na,1\nb,0\nc,0\nd,4\n")

    def make(keys, name="mine"):
        network_requests.load_graph_once.cache_clear()
        head = f"paper: false\nnetworks:\n  studies:\n    {name}:\n"
        Path("own/study.yaml").write_text(head + indent(keys, " " * 6))
        planned = make_plan(load_config(["own/study.yaml"]))
        planned.prepare(OWN_NETWORKS)
        print(*forecast(planned, []), sep="\n", file=sys.stderr)
        return planned.load(OWN_NETWORKS)

    return make


def test_lists_multiply_and_starts_share_their_meetings(plan, capsys):
    keys = "network: star(agents=60)\nmodel: [bvm, cvm]\ne: [1, 2]\nexternal: [1/4, 1/2]\nruns: 7"
    study = plan(keys + "\nmethod: [forward, ancestry]")["mine"]
    assert len(study.points) == (1 + 2) * 2 * 2  # the BVM has no e
    assert [runs for each, runs in study.needs().items() if each.method == "meeting"] == [70] * 3
    said = capsys.readouterr().err
    assert "star(agents=60): 60 nodes, 59 edges" in said and "merged 4 repeated cells" in said
    assert "Your network studies: 12 cells, 84 runs." in said


def test_a_cell_is_named_by_content(plan):
    def names(keys):
        return [series.name for series in plan(keys)["mine"].runs()]

    before = names("network: edges.txt\nagent_table: agents.csv")
    Path("own/other.csv").write_text("source,target\nd,c\nb,a\nb,c\n")
    assert names("network: other.csv\nagent_table: agents.csv\ne: 0.25") == before
    Path("own/agents.csv").write_text("agent,c\na,1\nb,2\nc,3\nd,5\n")
    assert names("network: edges.txt\nagent_table: agents.csv") != before


def test_a_study_takes_opinions_from_the_nodes_and_the_options_of_published_files(plan, capsys):
    nodes = [f'node [ id {n} party "{party}" ]' for n, party in enumerate("lrlrl")]
    arcs = (0, 1, 1), (1, 0, 1), (2, 0, 1), (3, 2, 1), (4, 0, 9)
    edges = [f"edge [ source {a} target {b} weight {w} ]" for a, b, w in arcs]
    Path("own/club.gml").write_text(f"graph [ directed 1 {' '.join(nodes + edges)} ]")
    keys = "network: club.gml\ndirected: out\nno_tie: [9, 10]\nlargest_component: weak\n"
    keys += "model: bvm\n"
    assert len(plan(keys + "external: [party=l, party=r]")["mine"].points) == 2
    assert "4 nodes, 4 weighted edges" in capsys.readouterr().err
    Path("own/smoke.txt").write_text("smoke\n1\n0\n1\n1\n1")
    plan(keys + "agent_table: smoke.txt\nagent_column: in-order\nexternal: smoke=1")
    assert "3 agents red, whose smoke" in capsys.readouterr().err


def test_impossible_starts_in_a_grid_are_skipped(plan, capsys):
    assert len(plan("network: edges.txt\nboth: [0, 1/2, 1]")["mine"].runs()) == 2
    assert "skipped 1 impossible start" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "line", "cause"),
    [
        ("runs: 5", 4, "'network' is missing"),
        ("netwrok: edges.txt", 5, "did you mean 'network'"),
        ("network: nowhere.txt", 5, "own/nowhere.txt"),
        ("network: split.txt", 5, "largest_component"),
        ("network: loop.txt", 5, "own/loop.txt, line 2"),
        ("network: [erdos_renyi(agents=9, degree=3)]", 5, "must stand in quotes"),
        ("network: ring(agents=2)", 5, "at least 3"),
        ("network: ring(agents=5)\nweighted: true", 6, "no effect"),
        ("network: edges.txt\nmethod: backward", 6, "unknown method"),
        ("network: edges.txt\nmodel: tlvm", 6, "choose bvm or cvm"),
        ("network: edges.txt\nc: gamma(mean=1)", 6, "spread is missing"),
        ("network: edges.txt\ni: 0", 6, "block consensus"),
        ("network: edges.txt\nboth: 1", 6, "impossible"),
        ("network: edges.txt\ni: 1e-20", 4, "CONCEALED_VOTER_MAX_EVENTS"),
        ("network: edges.txt\nagent_table: zero.csv", 6, "agent 'b' has c = 0"),
        ("network: ring(agents=4)\nagent_table: agents.csv", 6, "not in this table"),
        ("network: edges.txt\nagent_table: agents.csv\nc: 2", 7, "no effect"),
    ],
)
def test_bad_input_names_file_line_and_cause(plan, keys, line, cause):
    with pytest.raises((InputError, SystemExit)) as refusal:
        plan(keys)
    assert f"own/study.yaml, line {line}" in str(refusal.value)
    assert cause in str(refusal.value)


def test_built_in_names_are_taken(plan):
    with pytest.raises(SystemExit, match="taken"):
        plan("network: edges.txt", name="figure1")
