"""The shipped profiles against a real SLURM. `run` starts one, and only `run` collects this."""

import os
import signal
import subprocess
import sys
import time
from collections import namedtuple
from contextlib import contextmanager, suppress

import psutil
import pytest

from pipeline_runs import ROOT, result_bytes, run

SLURM, GENERIC = ROOT / "profiles/slurm", ROOT / "profiles/cluster-generic"
# Our SLURM has no accounting database, and does not mind being asked every second.
OFTEN = ["--seconds-between-status-checks=1"]
SQUEUE = [*OFTEN, "--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=1"]
SMALL = """
paper: false
exact: false
studies: {small: {agents: [100, 200]}}
networks: {studies: {club: {network: karate_club(), model: [bvm, cvm], runs: 100}}}
"""
ENDLESS = "paper: false\nexact: false\nstudies: {endless: {agents: 1e6, runs: 2}}\n"
PATIENCE = 600  # seconds

Job = namedtuple("Job", "id state memory time account partition name comment")


def queue(folder):
    """Every job that was submitted from `folder`, oldest first."""
    command = ["squeue", "-h", "--states=all", "--sort=i", "--format=%Z|%i|%T|%m|%l|%a|%P|%j|%k"]
    rows = (line.split("|") for line in run(command).stdout.splitlines())
    return [Job(*row[1:]) for row in rows if row[0] == str(folder)]


def minutes(job):
    return int(job.time.removesuffix(":00"))


def wait_for(find):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


@contextmanager
def pipeline(folder, *arguments, config=""):
    """`concealed-voter run` in the background. Its output is shown if the test fails."""
    folder.mkdir()
    if config:
        (folder / "config.yaml").write_text(config)
    process = subprocess.Popen(
        [sys.executable, "-m", "concealed_voter", "run", folder, *arguments],
        env=os.environ | {"PYTHONPATH": str(ROOT / "workflow/src")},
        # A shell's background jobs, such as this one, ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        run(["scancel", "--me"])


def everything(folder):
    results = folder / "results"
    parts = (results / "networks" / part for part in ("raw", "tables", "figures"))
    files = (path for part in parts for path in part.rglob("*.*"))
    return result_bytes(folder) | {str(f.relative_to(results)): f.read_bytes() for f in files}


def finish(folder, *arguments, config=""):
    with pipeline(folder, *arguments, config=config) as process:
        assert process.wait(PATIENCE) == 0
    return everything(folder)


def freeze_a_simulation(snakemake):
    """Halt a batch that is under way, so that it cannot finish, and give its SLURM job id."""
    assert snakemake.poll() is None, "Snakemake has ended"
    for process in psutil.process_iter():  # those of our namespace
        with suppress(psutil.NoSuchProcess):
            words = process.cmdline()
            if "simulate_batch" in words and words[-1].startswith("results/batches/"):
                process.suspend()
                if job := process.environ().get("SLURM_JOB_ID"):
                    return job
    return None


def finish_despite_a_cancelled_job(folder, *arguments, config=""):
    with pipeline(folder, *arguments, config=config) as process:
        victim = wait_for(lambda: freeze_a_simulation(process))
        run(["scancel", victim])
        assert process.wait(PATIENCE) == 0

    jobs = queue(folder)
    [cancelled] = [job for job in jobs if job.state != "COMPLETED"]
    assert (cancelled.id, cancelled.state) == (victim, "CANCELLED")
    _, retry = (job for job in jobs if (job.name, job.comment) == cancelled[-2:])
    assert int(retry.memory.removesuffix("M")) == 2 * int(cancelled.memory.removesuffix("M"))
    assert minutes(retry) == 2 * minutes(cancelled)
    return everything(folder)


def assert_same(results, expected):
    assert {name.split("/")[0] for name in expected} >= {"raw", "tables", "figures"}
    assert [name for name in results | expected if results.get(name) != expected.get(name)] == []


@pytest.fixture(scope="module")
def small_results(tmp_path_factory):
    return finish(tmp_path_factory.mktemp("small") / "local", "all", "networks", config=SMALL)


def test_slurm_profile_retries_and_gives_the_local_bytes(tmp_path):
    local = finish(tmp_path / "local", "--preset=quick")
    folder = tmp_path / "on the cluster"
    results = finish_despite_a_cancelled_job(folder, "--preset=quick", "--profile", SLURM, *SQUEUE)
    assert_same(results, local)

    submitted = {job.comment.removeprefix("rule_").split("_wildcards")[0] for job in queue(folder)}
    assert submitted == {"simulate_batch", "solve_exactly", "trace_trajectory", "trace_transients"}


def test_generic_profile_retries_and_gives_the_local_bytes(tmp_path, small_results):
    folder = tmp_path / "on the cluster"
    arguments = ["all", "networks", "--profile", GENERIC, *OFTEN]
    results = finish_despite_a_cancelled_job(folder, *arguments, config=SMALL)
    assert_same(results, small_results)
    assert "networks/raw/club.npz" in results


def test_generic_profile_retries_a_job_that_the_scheduler_forgot(tmp_path, small_results, capfd):
    # Leaving out `-t all` hides a job as soon as it ends, which is all that SGE offers.
    profile = edited(GENERIC, tmp_path, " -t all", "")
    arguments = ["results/raw/small.npz", "--profile", profile, "--latency-wait=1", *OFTEN]
    results = finish_despite_a_cancelled_job(tmp_path / "run", *arguments, config=SMALL)
    assert results["raw/small.npz"] == small_results["raw/small.npz"]
    assert "MissingOutputException" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("profile", "old", "new"),
    [
        (SLURM, "# slurm_", "slurm_"),
        (GENERIC, '="" # EDIT HERE, as in ', "="),
    ],
    ids=["slurm", "generic"],
)
def test_the_site_edit_takes_effect_and_ctrl_c_cancels(tmp_path, profile, old, new):
    folder, profile = tmp_path / "run", edited(profile, tmp_path, old, new)
    with pipeline(folder, "--profile", profile, config=ENDLESS) as process:
        wait_for(lambda: freeze_a_simulation(process))
        process.send_signal(signal.SIGINT)
        wait_for(lambda: [job.state for job in queue(folder)] == ["CANCELLED"])
    [job] = queue(folder)
    assert (job.account, job.partition) == ("my-account", "my-partition")


def edited(profile, folder, old, new):
    text = (profile / "config.yaml").read_text()
    assert old in text
    (folder / "config.yaml").write_text(text.replace(old, new))
    return folder
