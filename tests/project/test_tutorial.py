"""The tutorial's commands work as printed, and print the numbers that it quotes."""

import os
import re
import sys
from pathlib import Path

from pipeline_runs import ROOT, run


def test_tutorial(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text("utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": tmp_path, "env": {"PATH": path, "MPLBACKEND": "agg"}}
    shell, python = (re.findall(rf"```{kind}\n(.*?)```", page, re.S) for kind in ("sh", "python"))

    printed = run(["bash", "-ec", "".join(shell)], **options).stdout
    shy, candid, exact, _ = (round(float(x)) for x in re.findall(r"mean time +([\d.]+)", printed))
    assert f"from {shy} to {candid}:" in page and f"the exact mean is {exact}," in page
    assert len((tmp_path / "shy.csv").read_text().splitlines()) == 10_001

    assert len(run([sys.executable, "-c", "".join(python)], **options).stdout.splitlines()) == 3
    for figure in ("candour/results/figures/study_candour.png", "candour.png"):
        assert (tmp_path / figure).read_bytes().startswith(b"\x89PNG")
