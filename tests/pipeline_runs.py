"""Run the real pipeline in a folder, as a user would."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
QUICK = ROOT / "workflow/presets/quick.yaml"


def snakemake_command(folder, *arguments, root=ROOT):
    start = [sys.executable, "-m", "snakemake", *map(str, arguments)]
    cores = [] if "--cores" in arguments else ["--cores", "2"]
    return [*start, *cores, "--snakefile", str(root / "Snakefile"), "--directory", str(folder)]


def run(command, *, check=True, env=None, **options):
    """The finished process, with both of its output streams in `stdout`."""
    process = subprocess.run(
        list(map(str, command)),
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert not check or process.returncode == 0, process.stdout[-4000:]
    return process


def snakemake(folder, *arguments, root=ROOT, **options):
    return run(snakemake_command(folder, *arguments, root=root), **options)


def jobs(process):
    """How many jobs of each rule a run, or a dry run, had."""
    return Counter(re.findall(r"^(?:local)?rule (\w+):$", process.stdout, re.MULTILINE))


def result_bytes(folder):
    """The raw results, tables and figures: all that must be the same everywhere."""
    results = Path(folder, "results")
    files = (path for part in ("raw", "tables", "figures") for path in (results / part).rglob("*"))
    return {str(path.relative_to(results)): path.read_bytes() for path in files if path.is_file()}
