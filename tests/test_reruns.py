"""What runs again after a change, what does not, and that the bytes stay the same."""

import json
import shutil

import pytest

from concealed_voter.tables.csv_file import read_table
from pipeline_runs import ROOT, jobs, result_bytes, snakemake

pytestmark = pytest.mark.xdist_group("reruns")

SUMMARY = "results/tables/summary.csv"
AFTER_SIMULATING = {"gather_runs", "summarise_study", "join_summaries", "draw_study"}
ALWAYS = {"record_provenance", "all"}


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


def edited_checkout(tmp_path, source_file):
    root = tmp_path / "a chéckout"
    for part in ("workflow", "profiles", "envs"):
        shutil.copytree(ROOT / part, root / part)
    shutil.copy(ROOT / "Snakefile", root)
    with (root / "workflow/src/concealed_voter" / source_file).open("a") as file:
        file.write("# an edit\n")
    return root


def test_nothing_runs_when_only_spelling_and_batch_size_change(folder):
    configure(folder, cells=[{"e": "1.0", "i": "4/2"}, {"e": "300%"}], batch_runs=7)
    assert set(jobs(snakemake(folder, "--dry-run"))) == ALWAYS


def test_swapping_two_rates_of_one_cell_simulates_that_cell_alone(folder):
    configure(folder, cells=[{"e": 2, "i": 1}, {"e": 3}])
    planned = jobs(snakemake(folder, "--dry-run"))
    assert planned["simulate_batch"] == 1 and set(planned) > AFTER_SIMULATING


def test_more_runs_reuse_the_batches_and_going_back_simulates_nothing(folder, finished):
    snakemake(configure(folder, runs=100), SUMMARY)
    assert sorted(path.name for path in folder.glob("results/batches/*/*")) == [
        *["0-40.npz"] * 2,
        *["40-100.npz"] * 2,
    ]
    assert set(read_table(folder / SUMMARY).runs) == {100}
    assert "simulate_batch" not in jobs(snakemake(configure(folder), SUMMARY))
    assert result_bytes(folder) == result_bytes(finished)


def test_restyling_simulates_nothing(folder, tmp_path):
    root = edited_checkout(tmp_path, "figures/style.py")
    assert set(jobs(snakemake(folder, root=root))) == {"draw_study", *ALWAYS}


def test_editing_the_kernel_simulates_everything(folder, tmp_path):
    root = edited_checkout(tmp_path, "simulation/steps.py")
    assert jobs(snakemake(folder, "--dry-run", root=root))["simulate_batch"] == 2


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
    batch = next(folder.glob("results/batches/*/0-40.npz"))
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
    assert jobs(process)["simulate_batch"] == 2
    assert "Your studies: 2 cells, 80 runs. To do: 2 simulation jobs" in process.stdout
