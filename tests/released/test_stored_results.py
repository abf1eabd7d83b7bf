"""What a released version stored must open, whole, in every later one. Never regenerate these."""

import json
from pathlib import Path

import pytest

from concealed_voter import load_runs
from concealed_voter.cli.main import main
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import OWN
from concealed_voter.simulation.estimates import estimate
from concealed_voter.tables.csv_file import read_table
from in_memory import make_plan

STORED = sorted((Path(__file__).parents[1] / "stored").glob("format-*"))
pytestmark = pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)


def test_the_runs_give_the_stored_summary(folder):
    runs = load_runs(folder / "raw/sample.npz")
    summary = read_table(folder / "tables/summary.csv")
    assert [cell.name for cell in runs] == summary.cell.tolist()
    for sample, row in zip(runs.values(), summary.itertuples(), strict=True):
        result = estimate(sample)
        assert all(getattr(result, key) == getattr(row, key) for key in ("mean", "p_red", "events"))


def test_the_typed_and_the_recorded_config_give_the_stored_cells(folder, tmp_path):
    recorded = tmp_path / "recorded.yaml"
    recorded.write_text(json.dumps(json.loads((folder / "provenance.json").read_text())["config"]))
    for config in (folder / "config.yaml", recorded):
        (study,) = make_plan(load_config([config])).studies(OWN)
        assert [series.build() for series in study.runs()] == list(
            load_runs(folder / "raw/sample.npz")
        )


def test_the_stored_checksums_hold(folder):
    assert main(["verify", str(folder), str(folder / "tables")]) == 0
