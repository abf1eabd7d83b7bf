"""What docs/cluster.md says of submissions. A dry run plans them without a scheduler."""

import json
import re
import shlex
import sys

import pytest

from pipeline_runs import ROOT, run

MANUAL = (ROOT / "docs/cluster.md").read_text("utf-8")
SUBMITTED = r"simulate_batch|solve_exactly|trace_\w+"  # tests/slurm sees that the rest are local


def plan(folder, *arguments):
    """The output, and the names of the rules of all jobs that would be submitted."""
    (folder / "profiles").symlink_to(ROOT / "profiles")
    command = [sys.executable, "-m", "concealed_voter", *arguments]
    said = run(command, cwd=folder, env={"PYTHONPATH": str(ROOT / "workflow/src")}).stdout
    return said, re.findall(rf"^rule ({SUBMITTED}):$", said, re.MULTILINE)


def test_the_dry_run_gives_the_quoted_forecast(tmp_path):
    [line] = re.findall(r"^\.venv/bin/concealed-voter (.*--dry-run.*)$", MANUAL, re.MULTILINE)
    said, _ = plan(tmp_path, *shlex.split(line))
    quoted = "\n".join(re.findall(r"^> (.*)$", MANUAL, re.MULTILINE))
    assert quoted and quoted in said
    hours = re.search(r"about ([\d,]+) hours", said)[1]
    assert 500 < int(hours.replace(",", "")) < 2000


@pytest.mark.parametrize(
    ("profile", "seconds"), [("slurm", None), ("cluster-generic", 10)], ids=["default", "short"]
)
def test_batch_seconds_sets_the_length_of_submissions(tmp_path, profile, seconds):
    config = ["--config", f"batch_seconds={seconds}"] if seconds else []
    _, rules = plan(tmp_path, "run", ".", "--dry-run", f"--profile=profiles/{profile}", *config)
    assert seconds or len(rules) <= 12

    jobs = [
        json.loads(f.read_bytes()) for f in tmp_path.glob("results/plan/batches/**/settings.json")
    ]
    lengths, most = [job["seconds"] for job in jobs], seconds or 60
    assert len(lengths) == rules.count("simulate_batch")
    assert most / 2 < sum(lengths) / len(lengths) <= max(lengths) <= most
