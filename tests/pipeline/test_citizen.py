"""The workflow among Snakemake's own features: modules, configs, storage and targets."""

import json
import shutil
import sys

import pytest

from concealed_voter.tables.csv_file import read_table
from pipeline_runs import QUICK, ROOT, jobs, run, snakemake

pytestmark = pytest.mark.xdist_group("citizen")

BOTH = {
    "runs": 20,
    "studies": {"mine": {"agents": 8, "e": 0.5, "exact": False}},
    "networks": {"studies": {"ring": {"network": "ring(agents=5)"}}},
}
HOST = """
configfile: "config.yaml"
shell.prefix("set -euo pipefail; export FROM_HOST=1; ")

rule all:
    input: "counted.txt"

module voter:
    snakefile: {snakefile!r}
    config: config["voter"]
    {moved}

use rule * from voter as voter_*

rule count:
    input: rules.voter_all.input
    output: "counted.txt"
    shell: "echo $FROM_HOST > {{output}}"
"""


def host(folder, moved, root=ROOT):
    folder.mkdir(exist_ok=True)
    config = {"samples": ["a", "b"], "voter": BOTH | {"paper": False}}
    (folder / "config.yaml").write_text(json.dumps(config))
    (folder / "Snakefile").write_text(HOST.format(snakefile=str(root / "Snakefile"), moved=moved))
    return folder


def test_a_module_runs_the_given_config_under_a_prefix_from_its_own_source(tmp_path):
    root = tmp_path / "not installed"
    for part in ("workflow", "envs"):
        shutil.copytree(ROOT / part, root / part)
    shutil.copy(ROOT / "Snakefile", root)
    with (root / "workflow/src/concealed_voter/__main__.py").open("r+") as file:
        text = file.read()
        file.seek(0), file.write("print('the copy')\n" + text)

    folder = host(tmp_path / "host", 'prefix: "voting/first"', root)
    process = snakemake(folder, "--config", "samples=c", root=folder)
    results = folder / "voting/first/results"
    assert "the copy" in process.stdout and (folder / "counted.txt").read_text() == "1\n"
    assert read_table(results / "tables/summary.csv")[["e", "runs"]].values.tolist() == [[0.5, 20]]
    assert (results / "networks/figures/study_ring.png").exists()
    assert not (folder / "results").exists() and not list(results.glob("figures/fig*"))
    assert (
        "Verified"
        in run([sys.executable, "-m", "concealed_voter", "verify", *[results] * 2]).stdout
    )
    assert not jobs(snakemake(folder, "--dry-run", root=folder))


def test_a_module_without_a_prefix_plans_the_given_config(tmp_path):
    planned = jobs(snakemake(host(tmp_path, ""), "--dry-run", root=tmp_path))
    assert planned["voter_draw_study"] == 2 and "voter_judge_claims" not in planned


def test_a_config_can_replace_the_folders(tmp_path):
    (tmp_path / "config.yaml").write_text("studies: {old: {agents: 6}}")
    (tmp_path / "new.yaml").write_text("studies: {new: {agents: 8}}")
    arguments = [
        "studies",
        "-n",
        "--replace-workflow-config",
        "--configfile",
        tmp_path / "new.yaml",
    ]
    planned = snakemake(tmp_path, *arguments).stdout
    assert "study_new" in planned and "study_old" not in planned


def test_the_default_target_makes_all_own_studies_but_not_the_network_figures(tmp_path):
    (tmp_path / "config.yaml").write_text(json.dumps(BOTH))
    planned = snakemake(tmp_path, "--dry-run", "--configfile", QUICK).stdout
    assert all(name in planned for name in ("study_mine.png", "study_ring.png", "draw_fig5"))
    assert "figN" not in planned and "Networks:" not in planned and "--sdm" not in planned


def test_a_run_says_that_apptainer_puts_no_job_into_a_container(tmp_path):
    (tmp_path / "config.yaml").write_text("paper: no\nstudies: {mine: {agents: 8}}")
    said = snakemake(tmp_path, "results/raw/mine.npz", "--dry-run", "--sdm", "apptainer").stdout
    assert said.count("its jobs run outside one") == 1


def test_one_of_the_papers_figures_can_be_asked_for_with_paper_false(tmp_path):
    (tmp_path / "config.yaml").write_text(json.dumps(BOTH | {"paper": False}))
    figure = "results/figures/fig5_cvm_consensus_time.pdf"
    arguments = ["--dry-run", "--configfile", QUICK, "--config", "paper=false"]
    planned = jobs(snakemake(tmp_path, figure, *arguments))
    assert {"simulate_batch", "draw_fig5_cvm_consensus_time"} < set(planned)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--default-storage-provider fs --default-storage-prefix far", "storage plugins are not"),
        ("--profile PROFILE --shared-fs-usage none", "--shared-fs-usage must include"),
        ("results/figures/study_other.png", "the config has no study 'other'"),
        ("results/batches/cvm-n2-0/0-5.npz", "no cell of this config"),
    ],
)
def test_what_cannot_be_done_gets_one_sentence(tmp_path, arguments, message):
    words = [ROOT / "profiles/slurm" if word == "PROFILE" else word for word in arguments.split()]
    process = snakemake(tmp_path, *words, check=False)
    assert process.returncode and "Traceback" not in process.stdout
    assert message in process.stdout.splitlines()[-1]
