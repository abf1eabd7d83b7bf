"""The commands and programs that the docs show work as printed, and their links lead somewhere.

The tutorial, the examples and the page on clusters have tests of their own.
"""

import os
import re
import shlex
import shutil
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

from concealed_voter.cli.main import main
from pipeline_runs import ROOT, run, snakemake

pytestmark = pytest.mark.xdist_group("manual")

ALL_PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / ".github/CONTRIBUTING.md"]
PAGES = [page for page in ALL_PAGES if page.stem not in ("tutorial", "cluster", "examples")]
# Targets of make are only planned, since this runs inside one, and nothing is installed.
HERE = shlex.quote(str(ROOT))
STAND_INS = f"""
snakemake() {{ command snakemake --snakefile {HERE}/Snakefile "$@" --cores 1; }}
make() {{ command make --dry-run --directory {HERE} "$@" >/dev/null; }}
pip() {{ :; }}
actionlint() {{ :; }}
"""
# These need no shell and no process of their own.
PLAIN = r"concealed-voter (theory|exact|simulate|trajectory) [^|<>&;$*\\\n]*"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def commands():
    """Each once: the blocks, and those in the text that are whole and have no PLACEHOLDER."""
    found = []
    for page in PAGES:
        found += blocks(page, "sh")
        quoted = re.findall(
            r"`((?:concealed-voter|snakemake|make) [^`]+)`", page.read_text("utf-8")
        )
        whole = (" ".join(each.split()) for each in quoted)
        found += [
            each for each in whole if not re.search(r" [A-Z]{3,}( |$)|…|conda|^c\S+ \w+$", each)
        ]
    return list(dict.fromkeys(found))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A finished run whose config is small, so that the commands for the whole paper can run."""
    folder = tmp_path_factory.mktemp("manual")
    (folder / "config.yaml").write_text(
        "{paper: no, runs: 20, studies: {a: {agents: 8}},"
        " networks: {studies: {b: {network: ring(agents=5)}}}}"
    )
    snakemake(folder)
    shutil.copytree(folder / "results", folder / "copy").rename(folder / "results/reference")
    (folder / "edges.csv").write_text("source,target\nA,B\nA,C\nA,D\nB,C\nD,E\nE,F\n")
    (folder / "agents.csv").write_text("agent,c\n" + "".join(f"{name},1\n" for name in "ABCDEF"))
    return folder


def transcripts():
    """Each command of a `console` block, with the output that is shown below it."""
    texts = (block for page in ALL_PAGES for block in blocks(page, "console"))
    return [tuple(each.split("\n", 1)) for t in texts for each in re.split(r"(?m)^\$ ", t)[1:]]


def output_of(script, folder):
    """What a terminal would show. The script must succeed."""
    if not all(re.fullmatch(PLAIN, line) for line in script.splitlines()):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        done = run(["bash", "-ec", STAND_INS + script], cwd=folder, env={"PATH": path}, check=False)
        assert done.returncode == 0, done.stdout[-2000:]
        return done.stdout
    with chdir(folder), redirect_stdout(StringIO()) as shown, redirect_stderr(shown):
        for line in script.splitlines():
            assert main(shlex.split(line, comments=True)[1:]) == 0, shown.getvalue()[-2000:]
    return shown.getvalue()


@pytest.mark.parametrize("command", commands(), ids=lambda command: command[:50])
def test_a_command(command, folder):
    assert "Traceback" not in output_of(command, folder)


@pytest.mark.slow
@pytest.mark.parametrize("transcript", transcripts(), ids=lambda transcript: transcript[0][:50])
def test_a_transcript(transcript, tmp_path):
    command, shown = transcript
    assert output_of(command, tmp_path) == shown


def test_every_transcript_is_in_a_block_that_is_run():
    prompts = sum(len(re.findall(r"(?m)^\$ ", page.read_text("utf-8"))) for page in ALL_PAGES)
    assert prompts == len(transcripts()) > 0


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.stem)
def test_a_pages_programs_run_and_print_what_it_shows(page, folder, monkeypatch, capsys):
    """A program whose output the page does not show is only checked to run."""
    monkeypatch.chdir(folder)
    names, text = {}, page.read_text("utf-8")
    for program, shown in re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.S):
        exec(program, names)
        printed = capsys.readouterr().out
        assert not shown or printed == shown


@pytest.mark.parametrize("page", ALL_PAGES, ids=lambda page: page.stem)
def test_a_pages_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
