"""SLURM's rarer answers, from stand-ins. tests/slurm has the others, from real clusters."""

import asyncio
import os
from types import SimpleNamespace

import pytest
import yaml

from concealed_voter.pipeline import executors, slurm
from pipeline_runs import ROOT, run

DOWN = "echo 'Unable to contact slurm controller' >&2; exit 1"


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
        ("echo '7|PENDING|BeginTime'", "echo '7|PREEMPTED'", "PENDING", ""),  # requeued
        ("echo '7|PENDING|JobHeldUser'", DOWN, "PENDING", ""),
        ("echo '7|PENDING|QOSMaxWallDurationPerJobLimit'", DOWN, "PENDING", "never start"),
        ("echo '7|PENDING|QOSMaxJobsPerUserLimit'", DOWN, "PENDING", ""),
        ("echo 'CLUSTER: far'; echo '7|RUNNING|None'", DOWN, "RUNNING", ""),
        ("[ $SQUEUE_PARTITION ] || echo '7|RUNNING|None'", DOWN, "RUNNING", ""),
        ("true", "echo '7|CANCELLED by 1234'", "CANCELLED", ""),
        ("true", "echo '7|PREEMPTED'", "CANCELLED", "pre-empted"),
        ("true", "echo '7|RUNNING'", "UNKNOWN", ""),  # lost by the controller
        ("true", DOWN, "UNKNOWN", ""),
    ],
)
def test_the_state_of_a_job(programs, monkeypatch, tmp_path, squeue, sacct, state, warning):
    programs(squeue=squeue, sacct=sacct)
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    said = []
    assert slurm.states(["7"], "run", "", said.append) == {"7": state}
    assert [warning in text for text in said] == [True] * bool(warning)
    assert (tmp_path / "cancelled").exists() == (warning == "never start")


@pytest.mark.parametrize(
    ("squeue", "verdict"),
    [
        (DOWN, "running"),
        ("echo 'PENDING QOSMaxJobsPerUserLimit'", "running"),
        ("echo 'PENDING launch failed requeued held'", "failed"),
        ("echo 'NODE_FAIL NodeDown'", "failed"),
        ("echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", "success"),
    ],
)
def test_the_generic_profiles_status_command(programs, squeue, verdict):
    programs(squeue=squeue)
    profile = yaml.safe_load((ROOT / "profiles/cluster-generic/config.yaml").read_text())
    assert (
        run(["sh", "-c", f"{profile['cluster-generic-status-cmd']} 7"]).stdout.split()[-1]
        == verdict
    )


def test_ctrl_c_reaches_the_jobs_that_are_being_asked_for(programs, tmp_path):
    programs()
    cancelled = []
    first, far, new = (SimpleNamespace(external_jobid=name) for name in ("1", "2;far", "3"))

    class Executor:
        async def check_active_jobs(self, jobs):
            self.cancel_jobs([new])  # Snakemake's own list lacks `jobs` at this moment
            yield first

        def cancel_jobs(self, jobs):
            cancelled.append([job.external_jobid for job in jobs])

    async def check():
        return [job async for job in Executor().check_active_jobs([first, far])]

    executors._cancel_every_job(Executor)
    assert asyncio.run(check()) == [first]
    Executor().cancel_jobs([first])  # once each, and not the job that has ended
    assert cancelled == [["1", "3"], ["1"]]
    assert (tmp_path / "cancelled").read_text() == "--clusters=far 2\n"
