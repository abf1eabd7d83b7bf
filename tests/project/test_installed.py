"""The package, installed away from the checkout."""

import json
import os
import re
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from pipeline_runs import ROOT, run

pytestmark = pytest.mark.xdist_group("installed")

OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]
CONDA = """#!/bin/bash
case $1 in
  info) echo '{"conda_prefix": "BASE", "platform": "linux-64"}';;
  --version) echo conda 99.0.0;;
  config) echo '{"get": {"channel_priority": "strict"}}';;
  env) mkdir -p "${@: -1}";;
esac
"""


def source_tree(tmp_path):
    tree = tmp_path / "source"
    ignored = (".git", ".venv*", ".snakemake", "results", "__pycache__", ".*_cache")
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(*ignored))
    return tree


def wheel_from_sdist(tmp_path):
    run([sys.executable, "-m", "build", "--no-isolation", source_tree(tmp_path), "-o", tmp_path])
    return next(tmp_path.glob("*.whl"))


def git_url(tmp_path):
    tree = source_tree(tmp_path)
    git = ["git", "-C", tree, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--message=test", "--no-gpg-sign"]):
        run([*git, *arguments])
    return f"git+{tree.as_uri()}"


def environment(folder):
    """Make a virtual environment with our dependencies, and give its site-packages."""
    venv.create(folder)
    site = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    # Borrow the locked dependencies, to stay offline. The checkout is not among them: it is
    # named in a .pth file there, and Python reads those only in its own site folder.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return site


def assert_conda_jobs_use_their_own_libraries(command, home, site):
    """With a stand-in for conda, whose environment is another virtual one."""
    environment(home / "conda/env")
    (base := home.parent / "base/bin").mkdir(parents=True)
    (base / "activate").write_text(f'PATH="{home}/conda/env/bin:$PATH"')
    (base / "conda").write_text(CONDA.replace("BASE", str(base.parent)))
    (base / "conda").chmod(0o755)
    (site / "numba.py").write_text("raise ImportError('this is the numba of the host')")
    (home / "ma question/config.yaml").write_text(
        "paper: no\nexact: no\nstudies: {other: {agents: 12}}"
    )
    env = {"PYTHONPATH": "", "PATH": f"{base}{os.pathsep}{os.environ['PATH']}"}
    run([*command, "results/raw/other.npz", "--sdm", "conda"], cwd=home, env=env)
    assert (home / "ma question/results/raw/other.npz").exists()


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize("route", [wheel_from_sdist, git_url])
def test_a_study_runs_from_an_installed_package(route, tmp_path):
    home = tmp_path / "mon étude"
    python, site = home / "env/bin/python", environment(home / "env")
    env = {"PYTHONPATH": ""}
    run([python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, route(tmp_path)], env=env)
    package = site / "concealed_voter"
    before = contents(package)

    # The commands that copy a profile, as the manual prints them.
    manual = (ROOT / "docs/cluster.md").read_text("utf-8")
    script = manual[manual.index("package=$(") :].partition("concealed-voter run")[0]
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    run(["bash", "-ec", script], cwd=home, env=env | {"PATH": path})

    command = [home / "env/bin/concealed-voter", "run", "ma question"]
    options = ["--dry-run", "--preset", "quick", "--profile", "my-profile"]
    planned = run([*command, *options], cwd=home, env=env).stdout
    assert "draw_fig6_tau_landscape" in planned and str(ROOT / "workflow") not in planned
    config = home / "ma question/config.yaml"
    pointers = re.findall(r"concealed-voter (manual \w+)", config.read_text("utf-8"))
    pages = [run([command[0], *each.split()], cwd=home, env=env).stdout for each in pointers]
    assert "| `batch_seconds` |" in pages[0] and pages[1].startswith("# Networks")

    config.write_text(
        json.dumps({"paper": False, "studies": {"mine": {"agents": 10, "exact": False}}})
    )
    run(command, cwd=home, env=env)
    assert (home / "ma question/results/figures/study_mine.pdf").stat().st_size > 0
    if route is wheel_from_sdist:
        assert_conda_jobs_use_their_own_libraries(command, home, site)
    assert contents(package) == before
