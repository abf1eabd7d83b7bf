"""The command writes what the function returns."""

import io

import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main

pytestmark = pytest.mark.xdist_group("simulators")


def read(source):
    return pd.read_csv(source, dtype=str).astype(float).astype({"run": int})  # to the last bit


def test_to_consensus_on_standard_output(capsys):
    assert (
        main(["trajectory", "--model", "tlvm", "--agents", "20", "-e", "1/2", "--seed", "3"]) == 0
    )
    expected = cv.trajectory(cv.make_cell(model="tlvm", agents=20, e=0.5), seed=3)
    assert read(io.StringIO(capsys.readouterr().out)).equals(expected)


def test_a_network_until_a_time_into_a_file(tmp_path):
    command = "trajectory --network ring(agents=9) --until 1 --points 11 --runs 3 --seed 2 --output"
    assert main([*command.split(), str(tmp_path / "runs.csv")]) == 0
    cell, times = cv.make_network_cell("ring(agents=9)", seed=2), [n / 10 for n in range(11)]
    assert read(tmp_path / "runs.csv").equals(cv.trajectory(cell, times=times, runs=3, seed=2))


def test_a_figure(tmp_path):
    assert main(["trajectory", "--agents", "20", "--output", str(tmp_path / "run.svg")]) == 0
    assert "fraction of hypocrites" in (tmp_path / "run.svg").read_text()


@pytest.mark.parametrize(
    "options",
    ["--until 0", "--points 1", "--runs 0", "--runs 1e7", "--output ."],
)
def test_a_refusal_names_the_option(options, capsys):
    assert main(["trajectory", *options.split()]) == 1
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.startswith(f"error: {options.split()[0]}")


def test_going_on_names_what_the_file_does_not_hold(tmp_path, capsys):
    first, drawn = str(tmp_path / "first.csv"), "barabasi_albert(agents=9, links=1)"
    assert main(["trajectory", "--agents=10", "--times=1", "--output", first]) == 0
    assert main(["trajectory", "--start", first, "--times=2"]) == 1
    assert "give their --agents again" in capsys.readouterr().err
    assert (
        main(["trajectory", "--network", drawn, "--per-agent", "--times=1", "--output", first]) == 0
    )
    assert main(["trajectory", "--network", drawn, "--start", first, "--times=2"]) == 0
    assert "another --seed than before also draws the graph anew" in capsys.readouterr().err


def test_runs_go_on_from_a_file(tmp_path, capsys):
    (edges := tmp_path / "edges.csv").write_text("source,target\n007,NA\nNA,Ann\nAnn,007\nAnn,7\n")
    first, network = str(tmp_path / "first.csv"), ["trajectory", "--network", str(edges)]
    assert main([*network, "--per-agent", "--times=unanimous", "--runs=9", "--output", first]) == 0
    assert main([*network, "-e", "2", "--start", first, "--until", "99", "--points", "3"]) == 0
    rows = cv.trajectory(cv.make_network_cell(edges), times="unanimous", runs=9, per_agent=True)
    after = read(io.StringIO(capsys.readouterr().out))
    assert after.time[[0, 2]].tolist() == [rows.time.max(), 99]
    cell = cv.make_network_cell(edges, e=2)
    assert after.equals(cv.trajectory(cell, start=rows, times=after.time[:3]))
    assert main([*network, "--start", str(edges)]) == 1
    assert "edges.csv: expected a CSV file as `trajectory` writes it" in capsys.readouterr().err
