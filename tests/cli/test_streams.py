"""Standard streams that are closed, missing, broken or replaced."""

import io
import json
import os
import subprocess
import sys
import warnings

import pytest
import tqdm

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.support import terminal

COMMAND = [sys.executable, "-m", "concealed_voter"]


class Logger:
    text = ""

    def write(self, text):
        self.text += text


def closed():
    with io.StringIO() as stream:
        return stream


def in_a_shell(redirections, *arguments, **options):
    command = ["bash", "-c", f'exec "$@" {redirections}', "-", *COMMAND, *map(str, arguments)]
    return subprocess.run(command, **{"stdout": subprocess.PIPE, "text": True} | options)


@pytest.mark.parametrize("make", [lambda: None, closed, Logger], ids=["None", "closed", "logger"])
@pytest.mark.parametrize("progress", [None, True])
def test_the_library_works_with_any_standard_error(make, progress, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "SECONDS_OF_SILENCE", 0)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream := make())
        assert len(cv.sweep(agents=[4, 6], runs=4, progress=progress)) == 2
        terminal.say("a note")
    assert capsys.readouterr().out == ""
    if make is Logger:
        assert stream.text.endswith("a note\n") and ("%|" in stream.text) == bool(progress)


@pytest.mark.parametrize("make", [lambda: None, closed], ids=["None", "closed"])
def test_notes_and_errors_never_reach_the_output(make, tmp_path, capsys, monkeypatch):
    (graph := tmp_path / "ties.txt").write_text("a b\nb c\nc a\na a\n")
    arguments = ["theory", "--network", str(graph), "--json"]
    assert main(arguments) == 0 and "note:" in capsys.readouterr().err
    for words, status in ((arguments, 0), (["theory", "-i", "0"], 1)):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", make())
            assert main(words) == status
            sys.stderr.close()  # the null device, which main has put in its place
    assert "mean" in json.loads(capsys.readouterr().out)


@pytest.mark.slow
def test_a_run_and_its_jobs_need_no_stream_at_all(tmp_path):
    (tmp_path / "config.yaml").write_text("paper: no\nexact: no\nstudies: {mine: {agents: 4}}")
    assert in_a_shell("<&- >&- 2>&-", "run", tmp_path, "results/raw/mine.npz").returncode == 0
    assert (tmp_path / "results/raw/mine.npz").exists()


def test_snakemake_can_write_to_a_standard_error_that_takes_nothing(tmp_path):
    (tmp_path / "snakemake.py").write_text("import sys; sys.stderr.write('a\\n'); print('went on')")
    (tmp_path / "config.yaml").touch()
    os.environ["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
    process = in_a_shell("2</dev/null", "run", tmp_path)  # open, but only for reading
    assert (process.returncode, process.stdout) == (0, "went on\n")


@pytest.mark.parametrize(("number", "status"), [(1, 141), (2, 1)])
def test_a_pipe_whose_reader_has_left_gives_the_usual_status(number, status, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["init", tmp_path] + ["--preset=unknown"] * (number == 2)
    os.environ.pop("PYTHONUNBUFFERED", None)
    options = {"pass_fds": [writer], "stderr": subprocess.PIPE}
    process = in_a_shell(f"{number}>&{writer}", *arguments, **options)
    os.close(writer)
    assert (process.returncode, process.stdout, process.stderr) == (status, "", "")


@pytest.mark.parametrize("amounts", [[0.3, -0.1, -0.2], [0.1] * 11, [-1, 3]])
def test_a_bar_stays_between_its_ends(amounts, monkeypatch, capsys):
    update = tqdm.tqdm.update
    monkeypatch.setattr(tqdm.tqdm, "update", lambda bar, n: (update(bar, n), bar.refresh()))
    with warnings.catch_warnings(action="error"):  # noqa: SIM117
        with terminal.progress_bar("", 1, True, has_own_words=True) as advance:
            for amount in amounts:
                advance(amount)
    assert ("100% |" in capsys.readouterr().err) == (sum(amounts) > 1)


def test_a_warning_is_shown_once_without_python_source(monkeypatch):
    monkeypatch.setattr(warnings, "formatwarning", None)
    main(["manual"])
    shown = [warnings.formatwarning("odd", UserWarning, __file__, line) for line in (1, 2)]
    assert shown == ["warning: odd\n", ""]


def test_the_list_of_the_manuals_pages_has_two_columns(capsys):
    assert main(["manual"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "network-reference" in [line.split()[0] for line in lines]
    assert len({line.rindex(line.split(maxsplit=1)[1]) for line in lines}) == 1
