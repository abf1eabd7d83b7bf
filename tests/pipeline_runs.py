"""Run the real pipeline in a folder, as a user would."""

import atexit
import multiprocessing
import os
import re
import runpy
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
QUICK = ROOT / "workflow/presets/quick.yaml"
# Importing Snakemake takes longer than most runs here, so they are forked from a process that has.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    ["snakemake.cli", "snakemake.persistence", "snakemake_executor_plugin_slurm"]
)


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


def snakemake(folder, *arguments, root=ROOT, check=True, env=None):
    command = snakemake_command(folder, *arguments, root=root)
    if env:  # some variables count only when Python starts
        return run(command, check=check, env=env)
    with tempfile.NamedTemporaryFile("r") as output:
        fork = FORKS.Process(target=_be_snakemake, args=(command, dict(os.environ), output.name))
        fork.start()
        fork.join()
        process = subprocess.CompletedProcess(command, fork.exitcode, output.read())
    assert not check or process.returncode == 0, process.stdout[-4000:]
    return process


def _be_snakemake(command, env, output):
    os.environ.clear()
    os.environ.update(env)
    sys.argv = command[2:]
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    try:
        runpy.run_module("snakemake", run_name="__main__")
    finally:
        atexit._run_exitfuncs()  # a fork would skip them, and a run's closing lines are one


def jobs(process):
    """How many jobs of each rule a run, or a dry run, had."""
    return Counter(re.findall(r"^(?:local)?rule (\w+):$", process.stdout, re.MULTILINE))


def result_bytes(folder):
    """The raw results, tables and figures: all that must be the same everywhere."""
    results = Path(folder, "results")
    files = (path for part in ("raw", "tables", "figures") for path in (results / part).rglob("*"))
    return {str(path.relative_to(results)): path.read_bytes() for path in files if path.is_file()}
