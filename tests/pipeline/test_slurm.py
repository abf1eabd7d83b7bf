"""SLURM's rarer answers, from stand-ins. tests/slurm has the others, from real clusters."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from concealed_voter.pipeline.schedulers import slurm
from pipeline_runs import ROOT, run

DOWN = "echo 'Unable to contact slurm controller' >&2; exit 1"
PROFILE = yaml.safe_load((ROOT / "profiles/cluster-generic/config.yaml").read_text())
STATUS = PROFILE["cluster-generic-status-cmd"]


@pytest.fixture
def programs(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def install(**scripts):
        for name, script in {"scancel": f'echo "$@" >>{tmp_path}/cancelled', **scripts}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("squeue", "sacct", "state", "warning"),
    [
        (DOWN, "echo '7|COMPLETED'", "RUNNING", "does not answer"),
        ("echo '7|PENDING|a normal|BeginTime'", "echo '7|PREEMPTED'", "PENDING", ""),  # requeued
        ("echo 'CLUSTER: far'; echo '7|RUNNING|a normal|None'", DOWN, "RUNNING", ""),
        ("[ $SQUEUE_PARTITION ] || echo '7|RUNNING|a normal|None'", DOWN, "RUNNING", ""),
        ("true", "echo '7|CANCELLED by 1234'", "CANCELLED", ""),
        ("true", "echo '7|PREEMPTED'", "CANCELLED", "pre-empted"),
        # Told NODE_FAIL, the plugin would exclude a node that the job's cluster may not have.
        ("true", "echo '7|NODE_FAIL'", "FAILED", "node that failed"),
        ("echo '7|NODE_FAIL|a normal|NodeDown'", DOWN, "FAILED", "node that failed"),
        ("true", "echo '7|RUNNING'", "UNKNOWN", ""),  # lost by the controller
        ("true", DOWN, "UNKNOWN", ""),
    ],
)
def test_the_state_of_a_job(programs, monkeypatch, tmp_path, squeue, sacct, state, warning):
    programs(squeue=squeue, sacct=sacct)
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    said = []
    assert slurm.Queue("run", "", said.append).states(["7"]) == {"7": state}
    assert [warning in text for text in said] == [True] * bool(warning)
    assert not (tmp_path / "cancelled").exists()


@pytest.mark.parametrize(
    ("squeue", "verdict"),
    [
        (DOWN, "running"),
        ("[ $SQUEUE_PARTITION ] || echo 'RUNNING a normal|None'", "running"),
        ("echo 'NODE_FAIL a normal|NodeDown'", "failed"),
        ("echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", "success"),
    ],
)
def test_the_generic_profiles_status_command(programs, tmp_path, squeue, verdict):
    programs(squeue=squeue)
    env = {"SQUEUE_PARTITION": "another"}
    assert run(["sh", "-c", f"{STATUS} 7"], cwd=tmp_path, env=env).stdout.split()[-1] == verdict


ORDINARY = """None Priority Resources QOSMaxJobsPerUserLimit QOSMaxCpuPerUserLimit AssocGrpCpuLimit
AssocMaxJobsLimit QOSJobLimit""".split()  # noqa: SIM905
UNUSUAL = """MaxMemPerLimit QOSMaxMemoryPerNode AssocMaxMemPerNode QOSMinCpuNotSatisfied QOSMinGRES
PartitionConfig InvalidAccount InvalidQOS JobHeldUser AssocGrpCPUMinutesLimit
NotYetInvented""".split()  # noqa: SIM905
TOO_MUCH = ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "BadConstraints"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("places", "reason", "answer"),
    [
        *(("long normal", reason, "wait") for reason in ORDINARY),
        ("long normal", "Nodes required for job are DOWN, DRAINED or reserved for jobs", "wait"),
        *(("long normal", reason, "warn") for reason in UNUSUAL),
        ("long normal", "ReqNodeNotAvail, UnavailableNodes:a,b", "warn"),
        *(("short normal", reason, "cancel") for reason in TOO_MUCH),
        *(("long,short normal", reason, "warn") for reason in TOO_MUCH),
        ("long normal,debug", "QOSMaxWallDurationPerJobLimit", "warn"),
        ("long,short normal", "launch failed requeued held", "cancel"),
        ("long normal", "launch failure limit exceeded requeued held", "cancel"),
        ("long normal", "job requeued in held state", "warn"),
    ],
)
def test_both_profiles_judge_a_waiting_job_alike(programs, tmp_path, places, reason, answer):
    cancelled, name = tmp_path / "cancelled", reason.partition(",")[0]
    state = "REQUEUE_HOLD" if reason.startswith(("launch failure", "job requeued")) else "PENDING"
    programs(squeue=f"echo '7|{state}|{places}|{reason}'")
    said = []
    slurm.Queue("run", "", said.append).states(["7"])
    assert [name in text for text in said] == [True] * (answer != "wait")
    assert cancelled.exists() == (answer == "cancel")

    cancelled.unlink(missing_ok=True)
    (tmp_path / "results/logs/cluster").mkdir(parents=True)  # as the submit command does
    programs(squeue=f"echo '{state} {places}|{reason}'")
    first, second = (run(["sh", "-c", f"{STATUS} {job}"], cwd=tmp_path).stdout for job in "78")
    assert first.split()[-1] == ("failed" if answer == "cancel" else "running")
    assert (name in first, name in second) == (answer != "wait", answer == "cancel")
    assert cancelled.exists() == (answer == "cancel")


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        ("PENDING", "QOSMaxMemoryPerUser"),  # for ever, if the job exceeds that all by itself
        ("PENDING", "Priority"),
        ("SUSPENDED", "None"),
        ("COMPLETING", "NonZeroExitCode"),
        ("NOT_YET_INVENTED", "None"),
    ],
)
def test_both_profiles_name_any_long_wait_once(programs, tmp_path, monkeypatch, state, reason):
    said = []
    queue = slurm.Queue("run", "", said.append)
    (logs := tmp_path / "results/logs/cluster").mkdir(parents=True)
    now = 0
    monkeypatch.setattr(slurm, "time", SimpleNamespace(monotonic=lambda: now))

    def notes_after(minutes, state):
        nonlocal now
        now += 60 * minutes
        for marker in logs.glob("*.waiting"):
            os.utime(marker, (marker.stat().st_mtime - 60 * minutes,) * 2)
        said.clear()
        programs(squeue=f"echo '7|{state}|a normal|{reason}'")
        assert queue.states(["7"]) == {"7": state}
        programs(squeue=f"echo '{state} a normal|{reason}'")
        *notes, verdict = run(["sh", "-c", f"{STATUS} 7"], cwd=tmp_path).stdout.splitlines()
        assert verdict == "running" and notes == said
        return notes

    # A wait that follows a run, as after a requeue, counts from its own beginning.
    assert notes_after(0, state) == notes_after(14, "RUNNING") == notes_after(60, "RUNNING") == []
    assert notes_after(0, state) == notes_after(14, state) == []
    [note] = notes_after(3, state)
    assert f"15 minutes; SLURM says: {state}, {reason}." in note
    assert notes_after(60, state) == []


def test_the_generic_profile_names_a_long_silence(programs, tmp_path):
    (logs := tmp_path / "results/logs/cluster").mkdir(parents=True)
    (logs / "7.waiting").touch()
    os.utime(logs / "7.waiting", (0, 0))
    programs(squeue=DOWN)
    said = run(["sh", "-c", f"{STATUS} 7"], cwd=tmp_path).stdout
    assert "SLURM says: Unable to contact" in said and said.endswith("\nrunning\n")


def test_the_generic_profile_keeps_a_job_that_it_could_not_cancel(programs, tmp_path):
    (tmp_path / "results/logs/cluster").mkdir(parents=True)
    programs(squeue="echo 'PENDING short normal|PartitionTimeLimit'", scancel=DOWN)
    assert run(["sh", "-c", f"{STATUS} 7"], cwd=tmp_path).stdout.endswith("\nrunning\n")


def test_snakemake_can_try_the_status_command_as_a_path():
    assert not Path(STATUS).exists()  # which raises an error if the text is too long for one
