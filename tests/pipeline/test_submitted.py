"""No job stays in the queue unmentioned. The scheduler is a stand-in, whose jobs never start."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from concealed_voter.pipeline.schedulers import interrupts, slurm
from concealed_voter.pipeline.schedulers.submitted import GenericJobs, SlurmJobs, earlier_jobs
from pipeline_runs import ROOT, snakemake

# Each job is a file in $QUEUE. From the third on, sbatch answers only once the test lets it.
SCHEDULER = {
    "sbatch": """id=1; until mkdir "$QUEUE/../id-$id" 2>/dev/null; do id=$((id + 1)); done
        echo "$@" >"$QUEUE/$id"
        until [ $id -lt 3 ] || [ -e "$QUEUE/../answer" ]; do sleep 0.05; done; echo $id""",
    "scancel": """cd "$QUEUE"; echo "$@" >>../cancelled
        case $1 in --name=*) rm -f *;; *) rm -f -- "$@";; esac""",
    "squeue": """cd "$QUEUE"; case $* in
        *--name=*) ls | sed 's/$/|PENDING|usual normal|Priority/';;
        *) echo 'PENDING usual normal|Priority';; esac""",
    "sinfo": "echo 'usual*'",
    **dict.fromkeys(["sacct", "sacctmgr", "scontrol"], "true"),
}
CONFIG = "paper: no\nexact: no\nbatch_runs: 10\nstudies: {small: {agents: 10, runs: 100}}"
TARGET = "results/raw/small.npz"


@pytest.fixture
def queue(tmp_path, monkeypatch):
    for folder in ("bin", "queue"):
        (tmp_path / folder).mkdir()
    for name, script in SCHEDULER.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    (tmp_path / "config.yaml").write_text(CONFIG)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("QUEUE", str(tmp_path / "queue"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "queue"


def as_in_a_terminal():
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def stalled_run(queue, profile):
    """A run that has submitted two jobs, and waits for the answer to its third submission."""
    command = [sys.executable, "-m", "concealed_voter", "run", ".", TARGET]
    process = subprocess.Popen(
        [*command, "--profile", ROOT / "profiles" / profile],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=as_in_a_terminal,
    )
    try:
        wait_until((queue / "3").exists, process)
        yield process
    finally:
        (queue.parent / "answer").touch()
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def wait_until(is_done, process):
    deadline = time.monotonic() + 120
    while not is_done():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("profile", "number"), [("slurm", signal.SIGINT), ("cluster-generic", signal.SIGHUP)]
)
def test_two_signals_while_jobs_are_submitted_leave_none(queue, tmp_path, profile, number):
    with stalled_run(queue, profile) as process:
        assert "scancel " in earlier_jobs(forget=False)  # in case it is killed outright
        for _ in range(2):
            os.killpg(process.pid, number)
            time.sleep(0.3)
        wait_until(lambda: not (queue / "1").exists() and not (queue / "2").exists(), process)
        (tmp_path / "answer").touch()
        said = process.communicate(timeout=120)[1]
    assert list(queue.iterdir()) == [] and earlier_jobs(forget=False) == ""
    assert process.returncode == 128 + number
    cancelling, interrupted = said.splitlines()[-2:]
    assert cancelling == "Cancelling the submitted jobs." and interrupted.startswith("Interrupted")


@pytest.mark.slow
def test_a_user_who_insists_ends_a_stalled_submission_too(queue, tmp_path):
    with stalled_run(queue, "slurm") as process:
        os.killpg(process.pid, signal.SIGINT)
        wait_until((tmp_path / "cancelled").exists, process)
        time.sleep(interrupts._SECONDS_TO_CLEAN_UP + 0.1)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=120)[1]  # it would wait for any sbatch that lived on
    assert list(queue.iterdir()) == [] and process.returncode == 130
    assert "may still be in the queue" in said and "Traceback" not in said


@pytest.mark.slow
def test_a_cluster_in_slurm_extra_is_refused_before_any_submission(queue, tmp_path):
    options = ["--profile", ROOT / "profiles/slurm", "--default-resources", "slurm_extra='-M far'"]
    process = snakemake(tmp_path, TARGET, *options, check=False)
    assert process.returncode == 1 and not (tmp_path / "id-1").exists()
    assert process.stdout.count("error: slurm_extra: ") == 1 and "Traceback" not in process.stdout


@pytest.mark.parametrize(
    ("extra", "is_refused"),
    [
        *(
            (text, True)
            for text in ("-M a", "'-Ma'", "-vM a", "--nice --cluster=a", "--clusters a")
        ),
        *((text, False) for text in (None, "--cluster-constraint=a", "--tmp=5M", "-wgpu-M1")),
    ],
)
def test_each_spelling_of_a_cluster_is_seen(extra, is_refused):
    assert slurm.hides_its_cluster(Mock(resources={"slurm_extra": extra})) == is_refused


@pytest.mark.slow
def test_a_submission_that_timed_out_is_named_at_the_end(queue, tmp_path):
    (tmp_path / "bin/sbatch").write_text('#!/bin/sh\necho "Socket timed out" >&2; exit 1')
    options = ["--profile", ROOT / "profiles/cluster-generic", "--retries=0"]
    process = snakemake(tmp_path, TARGET, *options, "--config", "batch_runs=100", check=False)
    assert process.returncode == 1 and process.stdout.count("it may have made a job") == 1


@pytest.mark.slow
def test_an_error_of_snakemakes_leaves_none_and_a_killed_runs_jobs_are_named(queue, tmp_path):
    (tmp_path / "answer").touch()
    (tmp_path / ".snakemake").mkdir()
    (tmp_path / ".snakemake/submitted-jobs.txt").write_text("Cancel them with: scancel 77")
    options = ["--cluster-generic-status-cmd=false", "--seconds-between-status-checks=1"]
    profile = ["--profile", ROOT / "profiles/cluster-generic", "--jobs=2"]
    process = snakemake(tmp_path, TARGET, *profile, *options, check=False)
    assert process.returncode == 1 and "Failed to obtain job status" in process.stdout
    assert "may have left jobs in the queue. Cancel them with: scancel 77" in process.stdout
    assert (tmp_path / "cancelled").read_text() == "1 2\n" and list(queue.iterdir()) == []
    assert "A submission failed" not in process.stdout


@pytest.fixture
def executor(queue, monkeypatch):
    monkeypatch.setattr(interrupts, "catch_termination", Mock())
    executor = Mock(run_uuid="ours", sidecar_vars=None)
    executor.workflow.executor_settings = SimpleNamespace(cancel_cmd="scancel", cancel_nargs=2)
    return executor


def last_words(jobs):
    jobs.close(cancel=True)
    return jobs.executor.logger.warning.call_args[0][0]


@pytest.mark.parametrize("scancel", ["exit 1", "exit 0"])
def test_slurm_jobs_that_stay_are_named(executor, queue, tmp_path, monkeypatch, scancel):
    script = f'#!/bin/sh\necho "$@" >>cancelled\ncase $* in *far) {scancel};; esac\nrm "$QUEUE/1"'
    (tmp_path / "bin/scancel").write_text(script)
    (queue / "1").touch()
    monkeypatch.setenv("SBATCH_CLUSTERS", "far")
    monkeypatch.setattr(slurm, "time", Mock())
    jobs = SlurmJobs(executor)
    jobs.add([Mock(resources={}), Mock(resources={"slurm_cluster": "other"})])
    jobs.ids = {"one": "1", "another": "2"}
    advice = "Cancel them with: scancel --name=ours --clusters=far"
    assert last_words(jobs) == f"Jobs of this run may still be in the queue. {advice}"
    assert (tmp_path / "cancelled").read_text().endswith("--name=ours --clusters=other\n")
    assert earlier_jobs(forget=True).endswith(advice) and earlier_jobs(forget=True) == ""


def test_generic_jobs_that_stay_are_named(executor, tmp_path):
    (tmp_path / "bin/scancel").write_text('#!/bin/sh\necho "$@" >>cancelled\n[ "$1" != 4 ]')
    jobs = GenericJobs(executor)
    jobs.ids = dict(enumerate(["1", "2;far", "3", "4", None]))
    assert last_words(jobs).endswith("its id is unknown. Cancel them with: scancel 4")
    assert (tmp_path / "cancelled").read_text() == "1 3\n4\n--clusters=far 2\n"

    executor.workflow.executor_settings.cancel_cmd = None
    jobs = GenericJobs(executor)
    jobs.ids = dict(enumerate(["5", "6"]))
    assert last_words(jobs).endswith("no cancel command for: 5 6")


def test_a_user_who_insists_gets_out_and_is_told_of_the_jobs(executor, monkeypatch):
    clock = Mock(**{"monotonic.side_effect": [0, 1, 6]})
    monkeypatch.setattr(interrupts, "time", clock)
    monkeypatch.setattr(interrupts, "_first", interrupts._Interruption())

    def hanging_command(*_):
        for _ in range(3):
            interrupts._handle(signal.SIGINT, None)

    monkeypatch.setattr(slurm, "output_of", hanging_command)
    jobs = GenericJobs(executor)
    jobs.ids = {"job": "1"}
    with pytest.raises(KeyboardInterrupt):
        jobs.close(cancel=True)
    assert clock.monotonic.call_count == 3 and last_words(jobs).endswith("scancel 1")
