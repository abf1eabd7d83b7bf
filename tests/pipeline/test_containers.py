"""What a container may lack: a known user, a home, a cache, and a locale with all letters."""

import os
import pwd
import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import platformdirs
import pytest

import concealed_voter as cv
from concealed_voter.cli.launch import _stand_in_for_user_and_home
from concealed_voter.support.files import write_text
from concealed_voter.support.sources import cache_folder

UNKNOWN_USER = "import pwd\npwd.getpwuid = {}.__getitem__"


@pytest.fixture
def bare(tmp_path, monkeypatch):
    os.environ.clear()  # conftest.py restores it
    monkeypatch.setattr(pwd, "getpwuid", Mock(side_effect=KeyError))
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_snakemake_starts_for_an_unknown_user_without_a_home(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(UNKNOWN_USER)
    (tmp_path / "config.yaml").write_text("paper: no\nstudies: {mine: {agents: 4}}")
    command = [sys.executable, "-m", "concealed_voter", "run", ".", "--dry-run"]
    env = {"PYTHONPATH": str(tmp_path)}
    process = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert process.returncode == 0 and "To do: " in process.stderr, process.stderr


@pytest.mark.parametrize("older_platformdirs", [False, True])
def test_without_a_home_kernels_are_not_cached(bare, monkeypatch, older_platformdirs):
    if older_platformdirs:
        monkeypatch.setattr(platformdirs, "user_cache_dir", lambda: "~/.cache")
    assert cache_folder.__wrapped__("solver", "1") is None and not list(Path().iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
@pytest.mark.parametrize(
    ("blocked", "moved"),
    [
        (".cache", {"XDG_CACHE_HOME"}),
        (".cache/snakemake", {"XDG_CACHE_HOME"}),
        (".config", {"MPLCONFIGDIR"}),
        ("other", set()),
    ],
)
def test_only_a_folder_that_cannot_be_written_is_replaced(bare, tmp_path, blocked, moved):
    write_text(tmp_path / blocked, "")  # nobody can write below a plain file, not even root
    os.environ["HOME"] = str(tmp_path)
    _stand_in_for_user_and_home(spare := str(tmp_path / "spare"))
    assert {name for name in os.environ if os.environ[name] == spare} == moved


@pytest.mark.parametrize("use", [cv.make_network_cell, cv.load_runs, partial(write_text, text="")])
def test_a_name_that_the_locale_cannot_spell_gets_one_message(use, tmp_path):
    with pytest.raises(cv.InputError, match=r"\.csv: the locale's encoding, .*PYTHONUTF8=1"):
        use(str(tmp_path / "\ud800.csv"))  # no encoding has this character
