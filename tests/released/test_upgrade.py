"""A folder that an earlier release made is taken up as it is."""

import base64
import json
import shutil

import pytest

from concealed_voter.cli.main import main
from concealed_voter.support.sources import stream_version
from pipeline_runs import ROOT, jobs, snakemake

FOLDERS = sorted(ROOT.glob("tests/stored/release-*-folder"))


def test_the_kernels_are_sealed():
    versions = [stream_version(stream) for stream in ("simulation", "networks", "solver")]
    advice = "a kernel's code has changed; if its results have not, run `make seal`"
    assert stream_version("trajectories") == "b91d7b384a3b", advice
    assert versions == ["1fe8bc53cac5", "24694c93e3c7", "65d01d5ea532"], advice


@pytest.mark.parametrize("stored", FOLDERS, ids=lambda folder: folder.name)
def test_an_upgrade_simulates_and_solves_nothing(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "study")
    # Snakemake's own records of the old commands would be its reason to repeat every job.
    (folder / ".snakemake/metadata").mkdir(parents=True)
    for path, record in json.loads((folder / "snakemake-metadata.json").read_text()).items():
        name = base64.urlsafe_b64encode(path.encode()).decode()
        (folder / ".snakemake/metadata" / name).write_text(json.dumps(record))

    done = jobs(snakemake(folder, "--forcerun", "summarise_study"))
    assert done["summarise_study"] == 2 and not {"simulate_batch", "solve_exactly"} & set(done)
    assert main(["verify", str(folder / "results"), str(stored / "results")]) == 0
