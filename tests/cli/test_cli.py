import json
import os
import pty
import subprocess
import sys
import termios

import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.pipeline.manual import default_config
from concealed_voter.pipeline.planning.config import load_config
from pipeline_runs import ROOT, run

CELL = ["--model", "tlvm", "--agents", "2e1", "-e", "25%", "-i", "1/16", "--external", "1"]
SAME_CELL = cv.make_cell(model="tlvm", agents=20, external=1)


def test_the_public_names():
    assert all(callable(getattr(cv, name)) for name in cv.__all__)
    with pytest.raises(AttributeError):
        cv.simulat  # noqa: B018


@pytest.mark.parametrize("command", ["theory", "exact", "simulate"])
def test_json_and_table_give_the_librarys_answer(command, capsys):
    expected = getattr(cv, command)(SAME_CELL)
    assert main([command, *CELL, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    more = {"p_red_se", "mean_se", "sd_se", "runs", "events"} if command == "simulate" else set()
    assert {"p_red", "mean", "sd", *more} <= set(printed)
    assert printed == {key: getattr(expected, key) for key in printed}

    assert main([command, *CELL]) == 0
    table, errors = capsys.readouterr()
    shown = float(table.partition("mean time")[2].split()[0])
    assert shown == pytest.approx(expected.mean, rel=1e-5, abs=printed.get("mean_se", 0) / 20)
    assert not errors


def test_runs_are_saved(tmp_path):
    expected = cv.simulate(SAME_CELL, runs=30, seed=7).sample
    for name in ("runs.npz", "runs.csv"):
        main(["simulate", *CELL, "--runs=30", "--seed=7", "--output", str(tmp_path / name)])
    table = pd.read_csv(tmp_path / "runs.csv")
    for saved in (cv.load_runs(tmp_path / "runs.npz")[SAME_CELL], table):
        assert all((getattr(saved, key) == array).all() for key, array in vars(expected).items())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("theory -i 0", "i: with i = 0"),
        ("theory -e -1/4", "e: a rate cannot be negative"),
        ("theory --both 0.9", "both: 0.9 is impossible"),
        ("theory --agents 1,000", "is ambiguous"),
        ("theory --agents 1e300", "agents: "),
        ("exact --agents 1e6", "use `simulate`"),
        ("simulate --runs 1", "--runs: must be a whole number of at least 2"),
        ("simulate --runs 1e12", "CONCEALED_VOTER_MAX_RUNS"),
        ("simulate --agents 1e8", "CONCEALED_VOTER_MAX_EVENTS"),
        ("simulate --output .", "is not a regular file"),
        ("job nonsense out", "not a step"),
        ("job draw_figure --output out", "--settings and --output are needed"),
        ("init folder --preset sise", "did you mean 'size'?"),
        ("run folder --config runs=5 figure2.e=1", "must set a top-level key"),
        ("run folder --preset quik", "did you mean 'quick'?"),
        ("run folder --configfile absent.yaml", "absent.yaml"),
    ],
)
def test_bad_input_gets_one_line(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 1
    out, errors = capsys.readouterr()
    assert message in errors and errors.count("\n") == 1
    assert not out and not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["", "theory", "exact", "simulate", "init", "run", "manual", "verify", "job"]
)
def test_help_has_an_example_and_loads_nothing_heavy(command):
    arguments = ["-X", "importtime", "-m", "concealed_voter", *command.split(), "--help"]
    output = run([sys.executable, *arguments]).stdout
    assert f"example:\n  concealed-voter {command}" in output
    assert not any(f" {name}\n" in output for name in ("numpy", "numba", "snakemake"))


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"concealed-voter {cv.__version__}\n"


@pytest.mark.slow
def test_long_work_shows_progress_on_a_terminal():
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "concealed_voter", "simulate", "--runs", "1e6"]
    with subprocess.Popen(command, stderr=theirs) as process:
        os.close(theirs)
        while b"%|" not in (shown := os.read(ours, 1000)):
            pass  # a note on compiling may come first
        process.kill()
    assert b"simulate:   0%|" in shown


def test_run_writes_a_config_once_and_forwards_the_rest(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(os, "execv", lambda _, command: started.append(command))
    config = tmp_path / "new/config.yaml"
    main(["run", str(config.parent), "studies", "-n", "--config", "runs=5"])
    assert config.read_text("utf-8") == default_config()
    assert started[0][-4:] == ["studies", "-n", "--config", "runs=5"] and "all" in started[0]

    config.write_text("runs: 5\n")
    main(["run", str(config.parent), "--configfile", str(config), "-c1", "--preset", "size"])
    assert config.read_text() == "runs: 5\n"
    files = started[1][started[1].index("--configfile") + 1 :][:2]
    assert files[0].endswith("size.yaml") and files[1] == str(config) and "all" not in started[1]


@pytest.mark.parametrize("preset", ["size", "quick", "landscape", "large"])
def test_init_writes_the_presets_values_and_never_overwrites(preset, tmp_path, capsys):
    command, config = ["init", str(tmp_path), "--preset", preset], tmp_path / "config.yaml"
    assert main(command) == 0 and "concealed-voter run" in capsys.readouterr().out
    assert load_config([config]) == load_config([ROOT / f"workflow/presets/{preset}.yaml"])
    config.write_text("runs: 5")
    assert main(command) == 1 and config.read_text() == "runs: 5"


def test_init_without_a_preset_starts_a_small_study(tmp_path):
    main(["init", str(tmp_path)])
    assert list(load_config([tmp_path / "config.yaml"])["studies"]) == ["first"]


def test_a_preset_names_the_edits_that_it_overrides(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "execv", lambda *_: None)
    config, command = tmp_path / "config.yaml", ["run", str(tmp_path), "--preset", "quick"]
    main(command)
    assert "overrides" not in capsys.readouterr().err
    main(command)  # by now, the folder may hold results of the defaults
    assert "overrides runs, figure2, figure3, " in capsys.readouterr().err
    config.write_text("seed: 5\nruns: 7\nfigure2: {agents: 30, e: 1}\nfigure4: {agents: 1e2}")
    main(command)
    assert "overrides runs, figure2.agents in" in capsys.readouterr().err

    config.write_text("studies: {size: {e: 0.25, i: 1}}")
    main([*command[:-1], "size"])
    assert "overrides paper, studies.size.i in" in capsys.readouterr().err

    config.write_text("figure2: {agents: 1000, e: 1}")
    main(command)
    assert "overrides runs, figure2.agents in" in capsys.readouterr().err


def test_the_quick_preset_draws_the_paper_after_init_and_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "execv", lambda *_: None)
    main(["init", str(tmp_path)]), main(["run", str(tmp_path), "--preset", "quick"])
    assert "overrides runs, paper in" in capsys.readouterr().err
    assert load_config([tmp_path / "config.yaml", ROOT / "workflow/presets/quick.yaml"])["paper"]


def test_without_compilation_the_variable_is_named():
    command = [sys.executable, "-m", "concealed_voter", "simulate", "--agents", "4"]
    process = run(command, env={"NUMBA_DISABLE_JIT": "1"}, check=False)
    assert process.returncode == 1 and process.stdout.count("\n") == 1
    assert "NUMBA_DISABLE_JIT" in process.stdout
