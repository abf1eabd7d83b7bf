"""What runs again after a change, what does not, and that the bytes stay the same."""

import json
import os
import re
import shlex
import shutil
import sys
import time
from importlib.metadata import version

import pytest
from matplotlib.image import imread

from concealed_voter.support.records import read_abouts
from concealed_voter.tables.csv_file import read_table
from pipeline_runs import ROOT, jobs, result_bytes, run, snakemake

pytestmark = pytest.mark.xdist_group("reruns")

SUMMARY = "results/tables/summary.csv"
AFTER_SIMULATING = {"gather_runs", "summarise_study", "join_summaries", "draw_study", "write_page"}
ALWAYS = {"record_provenance", "all"}
COSTLY = {"simulate_batch", "solve_exactly"}


def configure(folder, *, name="mine", cells=({"e": 1, "i": 2}, {"e": 3}), **keys):
    config = {"paper": False, "exact": False, "runs": 40, "seed": 2**64 + 7} | keys
    config["studies"] = {name: {"agents": 12, "cells": cells}}
    (folder / "config.yaml").write_text(json.dumps(config))
    return folder


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = configure(tmp_path_factory.mktemp("finished"))
    snakemake(folder, env={"PYTHONHASHSEED": "1"})
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def edited_checkout(tmp_path, addition, *source_files):
    root = tmp_path / "a chéckout"
    for part in ("workflow", "profiles", "envs"):
        shutil.copytree(ROOT / part, root / part)
    shutil.copy(ROOT / "Snakefile", root)
    for name in source_files:
        with (root / "workflow/src/concealed_voter" / name).open("a") as file:
            file.write(addition)
    return root


def batches(folder):
    """The cell and the runs of every stored batch, and when it was written."""
    return {
        (about["cell"]["e"], about["first"], about["stop"]): path.stat().st_mtime_ns
        for path in folder.glob("results/batches/*/*.npz")
        for about in read_abouts(path).values()
    }


def test_nothing_runs_when_only_spelling_and_batch_size_change(folder):
    configure(folder, cells=[{"e": "1.0", "i": "4/2"}, {"e": "300%"}], batch_runs=7)
    assert set(jobs(snakemake(folder, "--dry-run"))) == ALWAYS


def test_swapping_two_rates_of_one_cell_simulates_that_cell_alone(folder):
    configure(folder, cells=[{"e": 2, "i": 1}, {"e": 3}])
    before = batches(folder)
    assert len(set(before.values())) == 1  # the two cells shared a job
    assert set(jobs(snakemake(folder))) > AFTER_SIMULATING
    assert [key for key, _ in batches(folder).items() - before.items()] == [("2", 0, 40)]


def test_more_runs_reuse_the_batches_and_going_back_simulates_nothing(folder, finished):
    snakemake(configure(folder, runs=100), SUMMARY)
    assert set(batches(folder)) == {(e, *span) for e in "13" for span in ((0, 40), (40, 100))}
    assert set(read_table(folder / SUMMARY).runs) == {100}
    assert "simulate_batch" not in jobs(snakemake(configure(folder), SUMMARY))
    assert result_bytes(folder) == result_bytes(finished)


def test_restyling_simulates_nothing(folder, tmp_path):
    root = edited_checkout(tmp_path, "# an edit\n", "figures/style.py")
    assert set(jobs(snakemake(folder, "--dry-run", root=root))) == {
        "draw_study",
        "write_page",
        *ALWAYS,
    }


def test_a_style_only_redraws(folder):
    (folder / "journal.mplstyle").write_text(
        "font.family: DejaVu Serif  # ours\nsavefig.dpi: 100\n"
    )
    style = {"width": "88.9 mm", "matplotlib": "journal.mplstyle"}
    assert set(jobs(snakemake(configure(folder, style=style)))) == {
        "draw_study",
        "write_page",
        *ALWAYS,
    }
    assert imread(folder / "results/figures/study_mine.png").shape[1] == 350
    assert b"DejaVuSerif" in (folder / "results/figures/study_mine.pdf").read_bytes()


def test_editing_the_kernel_simulates_everything(folder, tmp_path):
    root = edited_checkout(tmp_path, "AN_EDIT = 1\n", "simulation/lockstep/steps.py")
    assert "simulate_batch" in jobs(snakemake(folder, "--dry-run", root=root))


def test_comments_and_docstrings_in_the_kernel_simulate_nothing(folder, tmp_path):
    files = ("model/transitions.py", "simulation/lockstep/steps.py", "support/jit.py")
    root = edited_checkout(tmp_path, '# an edit\n"""and another"""\n', *files)
    assert not COSTLY & set(jobs(snakemake(folder, "--dry-run", root=root)))


@pytest.mark.parametrize("flags", ["--rerun-triggers mtime", "--drop-metadata"])
def test_no_flag_leaves_a_stale_result(folder, finished, flags):
    for runs in (30, 40):
        snakemake(configure(folder, runs=runs), SUMMARY, *flags.split())
        assert set(read_table(folder / SUMMARY).runs) == {runs}
    assert result_bytes(folder) == result_bytes(finished)


def test_a_dry_run_of_another_config_changes_nothing(folder):
    assert set(jobs(snakemake(configure(folder, runs=30), "--dry-run"))) > AFTER_SIMULATING
    assert not jobs(snakemake(configure(folder), "--dry-run"))


def test_forcing_a_rule_repeats_finished_work(folder):
    assert "simulate_batch" in jobs(snakemake(folder, "--dry-run", "--forcerun", "simulate_batch"))


def test_another_matplotlib_redraws_and_is_recorded_for_the_figure_alone(folder, tmp_path):
    (tmp_path / "site/matplotlib-99.0.dist-info").mkdir(parents=True)
    (tmp_path / "site/matplotlib-99.0.dist-info/METADATA").write_text(
        "Metadata-Version: 2.1\nName: matplotlib\nVersion: 99.0\n"
    )
    path = os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))
    process = snakemake(folder, env={"PYTHONPATH": path})
    assert set(jobs(process)) == {"draw_study", "write_page", *ALWAYS}
    made_with = json.loads((folder / "results/provenance.json").read_text())["made_with"]
    assert made_with["figures/study_mine.pdf"]["matplotlib"] == "99.0"
    assert made_with["raw/mine.npz"]["numpy"] == version("numpy")
    assert [each["numba"] for name, each in made_with.items() if "batches" in name] == [
        version("numba")
    ]


def test_an_edited_table_is_named_and_never_adopted(folder, finished):
    table = folder / "results/tables/studies/mine.csv"
    edited = "".join(table.read_text().splitlines(keepends=True)[:-1])
    table.write_text(edited)
    process = snakemake(folder, check=False)
    assert process.returncode and table.read_text() == edited
    assert "error: results/tables/studies/mine.csv: it was changed after" in process.stdout
    table.unlink()
    snakemake(folder)
    assert result_bytes(folder) == result_bytes(finished)


def test_files_from_a_fast_clock_block_nothing(folder):
    for path in folder.glob("results/**/*"):
        os.utime(path, (time.time() + 600,) * 2)
    snakemake(configure(folder, runs=30), SUMMARY, "--rerun-triggers", "mtime")
    assert set(read_table(folder / SUMMARY).runs) == {30}


def test_a_printed_command_repeats_its_job_by_hand(folder, finished):
    printed = snakemake(folder, "--dry-run", "--printshellcmds", "--forcerun", "summarise_study")
    [command] = re.findall(r"concealed-voter (job summarise_study .*)", printed.stdout)
    (folder / "results/tables/studies/mine.csv").unlink()
    run(["bash", "-c", f"{shlex.quote(sys.executable)} -m concealed_voter {command}"], cwd=folder)
    assert result_bytes(folder) == result_bytes(finished)


def test_a_copied_folder_with_a_changed_config_has_nothing_stale(folder):
    shutil.rmtree(folder / ".snakemake")
    snakemake(configure(folder, runs=30), SUMMARY)
    assert set(read_table(folder / SUMMARY).runs) == {30}

    shutil.rmtree(folder / ".snakemake")
    assert "simulate_batch" not in jobs(snakemake(configure(folder, name="new", cells=[{"e": 3}])))
    assert read_table(folder / SUMMARY)[["study", "e"]].to_numpy().tolist() == [["new", 3]]
    assert not [name for name in result_bytes(folder) if "mine" in name]
    assert (folder / "results/earlier/figures/study_mine.pdf").exists()


def test_the_provenance_alone_regenerates_the_same_bytes_in_other_batches(finished, tmp_path):
    config = json.loads((finished / "results/provenance.json").read_text())["config"]
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    arguments = ["--config", "batch_runs=25", "--cores", "1"]
    assert jobs(snakemake(tmp_path, *arguments, env={"PYTHONHASHSEED": "2"}))["simulate_batch"] == 4
    assert result_bytes(tmp_path) == result_bytes(finished)


def test_the_order_of_cells_changes_no_result(folder, finished):
    configure(folder, cells=[{"e": 3}, {"e": 1, "i": 2}])
    assert "simulate_batch" not in jobs(snakemake(folder, SUMMARY))
    ours, theirs = ((each / SUMMARY).read_text().splitlines() for each in (folder, finished))
    assert ours[1:] == theirs[:0:-1]


def test_a_damaged_batch_stops_the_run_and_is_named(folder):
    batch = next(folder.glob("results/batches/*/*.npz"))
    batch.write_bytes(batch.read_bytes()[:500])
    process = snakemake(folder, check=False)
    assert process.returncode and "Traceback" not in process.stdout
    assert f"error: {batch.relative_to(folder)}: the file is cut short" in process.stdout


def test_a_bad_config_stops_the_run_before_any_job(folder, finished):
    process = snakemake(folder, "--config", "rusn=5", check=False)
    assert process.returncode and not jobs(process)
    assert process.stdout.endswith(
        "error: --config, line 1: rusn: unknown key; did you mean 'runs'?\n"
    )
    assert result_bytes(folder) == result_bytes(finished)


def test_own_studies_run_without_the_papers(tmp_path):
    process = snakemake(configure(tmp_path, paper=True), "studies", "--dry-run")
    assert jobs(process)["simulate_batch"] == 1 and "The paper" not in process.stdout
    assert "Your studies: 2 cells, 80 runs.\nTo do: 1 simulation job, 1 figure" in process.stdout
