"""What a default run moves to `earlier/` when the last study of one kind has left the config."""

from pathlib import Path

import pytest

from concealed_voter.pipeline.jobs import steps
from concealed_voter.pipeline.jobs.steps import Job, write_page
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.step_settings import StepSettings
from in_memory import make_plan

STUDY = {"figures/study_mine.png", "raw/mine.npz", "tables/studies/mine.csv"}
JOINT = {"tables/summary.csv", "tables/datapackage.json", "provenance.json"}
BUILT_IN = {"figures/figN5_friends.pdf", "raw/paper.n5.npz", "tables/studies/figure1.csv"}
NEVER_MOVED = {"batches/a/b.npz", "tables/notes.txt"}
COMPLETE = "studies={mine: {agents: 4}}"
ON_RING = "networks={studies: {mine: {network: ring(agents=4)}}}"


@pytest.fixture(autouse=True)
def without_a_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(steps, "page", lambda *_, **__: "")
    monkeypatch.setattr(steps, "figures_tex", lambda *_: "")


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def moved_from(folder, present, *config):
    """What is in `earlier/` after the page's job has run in a folder with these files."""
    for path in (folder / name for name in present):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    plan, files = make_plan(load_config([], list(config))), SettingsFiles(str)
    given = files.written[StepSettings(plan, files).write_page(None)]["given"]
    outputs = ["results/README.md", "results/figures.tex"]
    write_page(Job(outputs, {"results": plan.shown_results()}, "results"), **given)
    moved = files_in(folder / "earlier")
    assert present - files_in(folder) <= moved
    return moved


def test_the_last_network_study_takes_its_summary_and_record_along(capsys):
    ours = STUDY | JOINT | {"figures.tex"}
    assert moved_from(Path("results/networks"), ours | NEVER_MOVED, "paper=false", COMPLETE) == ours
    assert "moved 7 files of an earlier config to results/networks/" in capsys.readouterr().out


def test_so_does_the_last_other_study_and_nothing_is_overwritten():
    present = STUDY | JOINT | NEVER_MOVED | {"figures.tex", "networks/provenance.json"}
    assert moved_from(Path("results"), present, "paper=false", ON_RING) == STUDY | JOINT
    again = moved_from(Path("results"), {"raw/mine.npz"}, "paper=false", ON_RING)
    assert again == STUDY | JOINT | {"raw/mine.2.npz"}


@pytest.mark.parametrize(
    ("present", "config", "moved"),
    [(STUDY, [], STUDY), (STUDY, [ON_RING], set()), (STUDY | JOINT, [], set())],
)
def test_with_the_paper_the_results_of_the_target_networks_stay(present, config, moved):
    assert moved_from(Path("results/networks"), present | BUILT_IN, *config) == moved
