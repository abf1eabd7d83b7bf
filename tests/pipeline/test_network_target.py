"""The target `networks`, end to end, on a user's own files."""

import json
import sys

from concealed_voter import make_network_cell, simulate_network
from concealed_voter.support.files import checksum
from concealed_voter.tables.csv_file import read_table
from pipeline_runs import QUICK, jobs, run, snakemake, snakemake_command

CONFIG = """\
paper: false
networks:
  studies:
    mine:
      network: =my edges.csv
      c: gamma(mean=1, spread=1/2)
      runs: 60
"""
EDGES = ["A,B", "A,C", "A,D", "B,C", "D,E", "E,F"]


def write_edges(folder, edges):
    (folder / "=my edges.csv").write_text("\n".join(["source,target", *edges]))


def test_own_study_runs_and_reruns_by_content(tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    write_edges(tmp_path, EDGES)
    first = snakemake(tmp_path, "networks")
    assert "Your network studies: 1 cell, 60 runs." in first.stdout

    results = tmp_path / "results/networks"
    [row] = read_table(results / "tables/summary.csv").itertuples()
    cell = make_network_cell(tmp_path / "=my edges.csv", c="gamma(mean=1, spread=1/2)")
    assert (row.study, row.cell, row.method) == ("mine", cell.name, "forward")
    assert (row.mean, row.theory_p_red) == (simulate_network(cell, runs=60).mean, cell.m)
    assert row.network == "file =my edges.csv"
    figures = {path.name for path in (results / "figures").iterdir()}
    assert figures == {"study_mine.pdf", "study_mine.svg", "study_mine.png"}
    provenance = json.loads((results / "provenance.json").read_text())
    assert provenance["inputs"] == {"=my edges.csv": checksum(tmp_path / "=my edges.csv")}

    write_edges(tmp_path, [edge[::-1] for edge in reversed(EDGES)])
    reordered = snakemake(tmp_path, "networks", "--dry-run")
    assert set(jobs(reordered)) == {"record_network_provenance", "networks"}
    write_edges(tmp_path, [*EDGES, "A,F"])
    # No target is named: the default one has all that there is on networks.
    assert {"simulate_batch", "record_network_provenance"} < set(jobs(snakemake(tmp_path, "-n")))


def test_a_bad_graph_stops_the_target_with_one_message(tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    write_edges(tmp_path, ["A,B", "C,D"])
    refused = snakemake(tmp_path, "networks", check=False)
    assert refused.returncode == 1 and not jobs(refused) and "Traceback" not in refused.stdout
    assert "error: config.yaml, line 5" in refused.stdout and "disconnected" in refused.stdout


def test_the_default_target_loads_no_graph_code(tmp_path):
    command = snakemake_command(tmp_path, "--dry-run", "--configfile", QUICK)
    imported = run([sys.executable, "-X", "importtime", *command[1:]]).stdout
    assert "concealed_voter.pipeline.planning.plan" in imported
    assert "concealed_voter.model.graph" not in imported and "networkx" not in imported
