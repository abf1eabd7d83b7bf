"""Time the pipeline beside a plain loop, and beside release 1. Prints Markdown.

Each case is a fresh process in an empty folder, on two cores. Run nothing else meanwhile. Name
`grid`, `quick` or `default` to run only those.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from machine import processor

ROOT = Path(__file__).resolve().parents[1]
RELEASE_1 = "f71327d"
LOOP = """
import json, concealed_voter as cv
for cell in json.load(open("cells.json")):
    cell = cv.make_cell(**cell)
    cv.simulate(cell, runs=1000, threads=2), cv.exact(cell)
"""


def seconds(command, *, cache=None, files=None):
    """Wall time. Without a `cache` of kernels, it starts from an empty one."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (files or {}).items():
            Path(folder, name).write_text(json.dumps(content))
        env = os.environ | {"NUMBA_CACHE_DIR": cache or f"{folder}/cache"}
        began = time.perf_counter()
        process = subprocess.run(
            [sys.executable, *command], cwd=folder, env=env, capture_output=True
        )
        if process.returncode:
            sys.exit(process.stderr.decode()[-2000:])
        return time.perf_counter() - began


def snakemake(root, *arguments):
    return ["-m", "snakemake", "--snakefile", str(root / "Snakefile"), "--cores", "2", *arguments]


def grid(steps):
    """A config, and its cells for the loop: e and i from 0.1 to 10, at N = 50."""
    rates = [float(f"{10 ** (2 * n / (steps - 1) - 1):.3g}") for n in range(steps)]
    return {
        "config.yaml": {"paper": False, "studies": {"a": {"agents": 50, "e": rates, "i": rates}}},
        "cells.json": [{"agents": 50, "e": e, "i": i} for e in rates for i in rates],
    }


def row(case, ours, other, theirs):
    print(f"| {case} | {ours:.1f} | {other} | {theirs:.1f} | {ours / theirs:.2f} |", flush=True)


def grids(cache):
    seconds(snakemake(ROOT), cache=cache, files=grid(12))  # fills the cache
    plans = []
    for steps in (12, 38):
        setting = {"cache": cache, "files": grid(steps)}
        loop, ours = seconds(["-c", LOOP], **setting), seconds(snakemake(ROOT), **setting)
        row(f"{steps} × {steps} grid, warm cache", ours, "a Python loop", loop)
    for steps in (38, 120):
        plans.append(seconds(snakemake(ROOT, "--dry-run"), cache=cache, files=grid(steps)))
    row("planning 14,400 cells", plans[1], "planning 1444 cells", plans[0])


def beside_release_1(case, old, *preset):
    def command(root):
        return snakemake(root, *(f"--configfile={root}/workflow/presets/{n}.yaml" for n in preset))

    row(f"{case}, cold cache", seconds(command(ROOT)), "release 1", seconds(command(old)))


def main(wanted, scratch):
    print(f"{processor()}, {os.cpu_count()} cores\n")
    print("| Case | Seconds | Beside | Seconds | Ratio |\n|---|--:|---|--:|--:|")
    if "grid" in wanted:
        grids(str(scratch / "cache"))
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1], capture_output=True)
    if archive.returncode:
        sys.exit(f"Release 1 is commit {RELEASE_1}, which this clone lacks.")
    subprocess.run(["tar", "-xC", scratch], input=archive.stdout, check=True)
    if "quick" in wanted:
        beside_release_1("quick preset", scratch, "quick")
    if "default" in wanted:
        beside_release_1("default run", scratch)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1:] or ["grid", "quick", "default"], Path(folder))
