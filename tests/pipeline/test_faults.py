"""Interrupts, kills, full disks and awkward folders."""

import json
import os
import pty
import re
import resource
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress
from unittest.mock import Mock

import numba
import psutil
import pytest

from concealed_voter import load_runs, make_cell, simulate
from concealed_voter.cli import launch
from concealed_voter.cli.main import main
from concealed_voter.pipeline.layout import QUIET_VARIABLE
from concealed_voter.simulation.lockstep.steps import is_running
from concealed_voter.support import jit
from concealed_voter.support.sources import cache_folder
from pipeline_runs import run, snakemake

pytestmark = pytest.mark.xdist_group("faults")

RAW = "results/raw/mine.npz"
CELL, RUNS = make_cell(agents=200), 7500
COMMAND = [sys.executable, "-m", "concealed_voter"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def running_job(process, folder):
    """A job whose batch is not written yet."""
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            words = child.cmdline()
            if "simulate_batch" in words and not (folder / words[-1]).exists():
                return child
    return None


def start(command, output=subprocess.DEVNULL):
    """In a process group of its own, as a shell starts a command in the foreground."""
    return subprocess.Popen(
        command,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stdout=output,
        stderr=output,
    )


def test_no_finished_batch_is_lost_to_ctrl_c_or_a_kill(tmp_path):
    config = {"paper": False, "exact": False, "runs": RUNS, "batch_runs": 1500}
    config["studies"] = {"mine": {"agents": CELL.agents}}
    (tmp_path / "config.yaml").write_text(json.dumps(config))

    def batches():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/batches/*/*.npz")}

    kept = {}
    for fault, status in {"ctrl-c": 130, "kill a job": 1, "kill the run": -9}.items():
        with (tmp_path / fault).open("w") as said:
            process = start([*COMMAND, "run", tmp_path, RAW, "--cores", "1"], said)
        try:
            wait_for(lambda: len(batches()) > len(kept))  # noqa: B023
            job = wait_for(lambda: running_job(process, tmp_path))  # noqa: B023
            done = batches()
            if fault == "kill a job":
                job.kill()
            else:
                os.killpg(process.pid, signal.SIGINT if fault == "ctrl-c" else signal.SIGKILL)
            assert process.wait(timeout=60) == status
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        assert kept.items() < done.items() <= batches().items()
        kept = batches()

    said = (tmp_path / "ctrl-c").read_text()
    assert re.search(r"Interrupted after [1-9] of \d jobs. Finished work is kept.*\n$", said)
    assert "failed" not in said and "1 job failed" in (tmp_path / "kill a job").read_text()

    os.environ[QUIET_VARIABLE] = "1"  # as `run` sets it
    locked = snakemake(tmp_path, RAW, check=False)
    assert locked.returncode == 1 and "Exception" not in locked.stdout
    assert re.search("error: .*another run is at work.*--unlock.*\n$", locked.stdout)
    snakemake(tmp_path, "--unlock")
    snakemake(tmp_path, RAW)
    assert kept.items() < batches().items()
    stored, undisturbed = load_runs(tmp_path / RAW)[CELL], simulate(CELL, runs=RUNS).sample
    assert all((vars(stored)[key] == array).all() for key, array in vars(undisturbed).items())


def test_ctrl_c_while_snakemake_loads_gives_no_traceback(tmp_path):
    (tmp_path / "snakemake.py").write_text("raise KeyboardInterrupt")
    env = {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    process = run([*COMMAND, "run", tmp_path], env=env, check=False)
    assert process.returncode == 130 and process.stdout.splitlines()[1:] == ["interrupted"]


def test_native_windows_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(launch, "sys", Mock(platform="win32"))
    assert main(["run", str(tmp_path)]) == 1 and list(tmp_path.iterdir()) == []
    assert re.fullmatch(r"error: [^.\n]*Windows[^.\n]*WSL\n", capsys.readouterr().err)


def test_touch_claims_no_result(tmp_path):
    (tmp_path / "config.yaml").write_text("paper: no\nstudies: {mine: {agents: 4}}")
    os.environ[QUIET_VARIABLE] = "1"
    said = snakemake(tmp_path, "--touch").stdout
    assert "Nothing was computed" in said and "Run again without --touch" in said
    assert not re.search("Done|To do|results/", said)


def test_ctrl_c_reaches_into_the_middle_of_a_long_run():
    simulate(CELL, runs=2)  # so that the command finds the kernel compiled
    process = start([*COMMAND, "simulate", "--agents", "20000", "--threads", "2"])
    try:
        wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 2)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=2) == 130
    finally:
        process.kill()


def test_a_disk_that_fills_up_leaves_a_message_and_no_partial_result(tmp_path):
    # A limit on file size fails a write half-way as a full disk does, and needs no root.
    config = {"paper": False, "exact": False, "runs": 20_000, "studies": {"mine": {"agents": 4}}}
    (tmp_path / "config.yaml").write_text(json.dumps(config))

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    process = run([*COMMAND, "run", tmp_path, RAW], check=False, preexec_fn=limit)
    assert process.returncode and "Traceback" not in process.stdout
    *before, message, log = process.stdout.splitlines()
    assert message.endswith("0-20000.npz: cannot write it: File too large") and len(before) < 8
    assert log.endswith("0-20000.log") and "in simulate_batch, log: " in log
    assert not [path for path in tmp_path.glob("results/batches/**/*") if path.is_file()]


def test_jobs_that_start_together_on_a_cold_cache_with_no_home(tmp_path):
    # Nobody can write below a plain file, not even root.
    (tmp_path / "home").touch()
    (tmp_path / ".snakemake").mkdir()
    env = {key: value for key, value in os.environ.items() if "CACHE" not in key}
    env["HOME"] = str(tmp_path / "home")
    # One takes the 32-bit kernel and one the 64-bit, of the same function.
    cells = [{"agents": 10, "e": 1}, {"agents": 10, "e": 1000}]
    commands = [[*COMMAND, "simulate", "--json", "--agents=10", f"-e{c['e']}"] for c in cells]
    options = {"cwd": tmp_path, "env": env, "stdout": subprocess.PIPE}
    for _ in ("cold", "warm"):
        processes = [subprocess.Popen(command, **options) for command in commands]
        means = [json.loads(process.communicate()[0])["mean"] for process in processes]
        assert means == [simulate(make_cell(**cell)).mean for cell in cells]
    assert len(list(tmp_path.glob(".snakemake/**/*lanes.advance*"))) == 2


def test_a_kernel_works_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    script = (
        "from concealed_voter.support import jit\n"
        "from concealed_voter.simulation.lockstep.steps import is_running\n"
        "print(jit.kernel(is_running.py_func)(3))"
    )
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "file")}
    assert run([sys.executable, "-c", script], env=env, cwd=tmp_path).stdout == "True\n"


def test_no_state_of_the_cache_breaks_a_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "cache_folder", cache_folder.__wrapped__)

    def answers():
        compiled = jit.kernel(is_running.py_func)
        return compiled(3), compiled(-0.5), sum(compiled.stats.cache_hits.values())

    assert [answers(), answers()] == [(True, False, 0), (True, False, 2)]
    for file in tmp_path.rglob("*.pickle"):
        file.write_bytes(file.read_bytes()[:100])
    assert answers() == (True, False, 0)

    # An upgrade, and then a full quota.
    monkeypatch.setattr(numba, "__version__", "99.0")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", Mock(side_effect=OSError(122, "Disk quota exceeded")))
        assert answers() == (True, False, 0)
    assert [answers(), answers()] == [(True, False, 0), (True, False, 2)]


def test_a_terminal_shows_one_bar_with_the_time_left(tmp_path):
    (tmp_path / "config.yaml").write_text("paper: no\nexact: no\nstudies: {mine: {agents: 20}}")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    shown = b""
    with subprocess.Popen([*COMMAND, "run", tmp_path, RAW], stderr=theirs), suppress(OSError):
        os.close(theirs)
        while chunk := os.read(ours, 1000):
            shown += chunk
    assert re.search(r"\r *\d+% \|.*\| \d of \d jobs, about 00:\d\d left", shown.decode())
    assert shown.count(b"\n") < 10 and b"1 raw result in" in shown
