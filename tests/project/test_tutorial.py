"""The tutorial's commands work as printed, and give the numbers and figures that it shows."""

import os
import re
import sys
from pathlib import Path

import concealed_voter as cv
from pipeline_runs import ROOT, run

PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")


def test_tutorial(tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": tmp_path, "env": {"PATH": path}}
    shell, python = (re.findall(rf"```{kind}\n(.*?)```", PAGE, re.S) for kind in ("sh", "python"))

    printed = run(["bash", "-ec", "".join(shell)], **options).stdout
    means = re.findall(r"^ +mean time +([\d.]+)", printed, re.M)
    shy, candid, exact, _ = (round(float(mean)) for mean in means)
    assert f"from {shy} to {candid}," in PAGE and f"the exact mean is {exact}," in PAGE
    assert f"takes {cv.theory(cv.make_cell(model='bvm', agents=40)).mean:.0f}." in PAGE
    assert len((tmp_path / "shy.csv").read_text().splitlines()) == 10_001
    assert "\n0,100.0," in printed and (tmp_path / "shy.pdf").read_bytes().startswith(b"%PDF")
    for name in re.findall(r"`(candour/\S+)`", PAGE):
        assert (tmp_path / name).is_file()

    strict = ["-W", "error::UserWarning", "-W", "ignore:the predicted times may be far off"]
    printed = run([sys.executable, *strict, "-c", "".join(python)], **options)
    assert "Empty DataFrame" not in printed.stdout
    shown = set(re.findall(r"!\[.*\]\((.*)\)", PAGE))
    assert shown and shown == {figure.name for figure in tmp_path.glob("*.png")}
    assert all((ROOT / "docs" / name).is_file() for name in shown)


def test_the_manual_lists_the_public_interface():
    table = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in cv.__all__ if not re.search(rf"`{name}[(`]", table)] == []
