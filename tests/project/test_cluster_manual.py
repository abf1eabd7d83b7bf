"""What docs/cluster.md says of submissions. A dry run plans them without a scheduler."""

import json
import re
import shlex
import sys

from pipeline_runs import ROOT, run

MANUAL = (ROOT / "docs/cluster.md").read_text("utf-8")
SUBMITTED = r"simulate_batch|solve_exactly|trace_\w+"  # tests/slurm sees that the rest are local


def plan(folder, *arguments):
    (folder / "profiles").symlink_to(ROOT / "profiles")
    command = [sys.executable, "-m", "concealed_voter", *arguments]
    return run(command, cwd=folder, env={"PYTHONPATH": str(ROOT / "workflow/src")}).stdout


def assert_jobs_are_filled(study, batch_seconds):
    files = study.glob("results/plan/batches/**/settings.json")
    lengths = [json.loads(file.read_bytes())["seconds"] for file in files]
    # The runs of a batch are rounded to one digit, which may add a third; idle lanes add a little.
    assert batch_seconds / 2 < sum(lengths) / len(lengths) <= max(lengths) < 1.5 * batch_seconds


def test_the_dry_run_of_the_large_preset_is_as_described(tmp_path):
    [line] = re.findall(r"^\.venv/bin/concealed-voter (.*--dry-run.*)$", MANUAL, re.MULTILINE)
    said = plan(tmp_path, *shlex.split(line))
    quoted = "\n".join(re.findall(r"^> (.*)$", MANUAL, re.MULTILINE))
    assert quoted and quoted in said
    assert 500 < int(re.search(r"about ([\d,]+) hours", said)[1].replace(",", "")) < 2000
    assert_jobs_are_filled(tmp_path / "my-study", 3600)


def test_the_paper_needs_at_most_12_submissions(tmp_path):
    said = plan(tmp_path, "run", ".", "--dry-run", "--profile=profiles/cluster-generic")
    assert 4 < len(re.findall(rf"^rule ({SUBMITTED}):$", said, re.MULTILINE)) <= 12
    assert_jobs_are_filled(tmp_path, 60)
