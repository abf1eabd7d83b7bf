"""The shipped profiles against real SLURM clusters. Only `run` collects this.

The profiles are as shipped, but where a test says `edited`.
"""

import os
import shutil
import signal

from slurm.slurm_cluster import Cluster
from slurm.submitted_runs import (
    IMPATIENT,
    OFTEN,
    PATIENCE,
    assert_local_bytes,
    batches,
    edited,
    pipeline,
    wait_for,
)

SLURM, GENERIC = ["--profile", "profiles/slurm"], ["--profile", "profiles/cluster-generic"]
SOON = ["--slurm-init-seconds-before-status-checks=1", *OFTEN]
# Every kind of job that is submitted: a share of six cells, one of solves, a network, and traces.
MIXED = {
    "config": """
studies: {small: {agents: [10, 12, 14], model: [bvm, cvm], runs: 50}}
networks: {studies: {club: {network: karate_club(), model: [bvm, cvm], runs: 50}}}
figure2: {agents: 20}
""",
    "targets": [
        "studies",
        "results/networks/raw/club.npz",
        "results/tables/figure2_trajectory.csv",
    ],
}


def survive_three_mishaps(folder, cluster, *arguments):
    """Gives what the run said."""
    study = batches(3)
    with pipeline(folder / "run", *arguments, **study, orders=["hang"] * 3, env=cluster.env) as run:
        cluster.stop_three(run.hanging(3))
        results = run.finish()
    assert cluster.states() == ["CANCELLED", *["COMPLETED"] * 3, "PREEMPTED", "TIMEOUT"]
    [first] = (job for job in cluster.ended() if job.state == "CANCELLED")
    for retry in cluster.ended()[3:]:
        assert (retry.minutes, retry.megabytes) == (2 * first.minutes, 2 * first.megabytes)
    assert run.said.count("it is tried again") == 3
    assert "Exception" not in run.said and len(run.said.splitlines()) < 40
    assert_local_bytes(results, folder, study)
    return run.said


def test_slurm_profile_with_accounting_and_no_option_at_all(tmp_path):
    # The controller forgets at once, so that the accounts have to tell: `CANCELLED by 0`.
    said = survive_three_mishaps(tmp_path, Cluster(accounting=True, memory=2), *SLURM)
    assert "'CANCELLED'" in said and "'TIMEOUT'" in said and "pre-empted" in said


def test_slurm_profile_without_accounting(tmp_path):
    said = survive_three_mishaps(tmp_path, Cluster(accounting=False), *SLURM, *SOON)
    assert "'CANCELLED'" in said and "'TIMEOUT'" in said and "pre-empted" in said


def test_generic_profile_on_another_cluster_of_the_site(tmp_path):
    here, there = (Cluster(accounting=True) for _ in range(2))
    env = here.env | {"SBATCH_CLUSTERS": there.name, "SQUEUE_PARTITION": "urgent"}
    with pipeline(
        tmp_path / "run", *GENERIC, *IMPATIENT, **batches(3), orders=["hang"] * 3, env=env
    ) as run:
        there.stop_three(run.hanging(3))
        results = run.finish()
    assert there.states() == ["CANCELLED", *["COMPLETED"] * 3, "PREEMPTED", "TIMEOUT"]
    assert all(f": {state}" in run.said for state in ("CANCELLED", "PREEMPTED", "TIMEOUT"))
    assert f";{there.name} failed" in run.said and here.ended() == []
    assert_local_bytes(results, tmp_path, batches(3))


def test_a_forgotten_job_is_retried(tmp_path):
    cluster = Cluster(accounting=False, memory=2)
    for name, arguments in {"slurm": [*SLURM, *SOON], "generic": GENERIC}.items():
        with pipeline(
            tmp_path / name, *arguments, *IMPATIENT, **batches(1), orders=["hang"], env=cluster.env
        ) as run:
            [job] = run.hanging(1)
            run.process.send_signal(signal.SIGSTOP)  # so that it cannot see the job's end
            cluster.ask("scancel", job)
            wait_for(lambda: not cluster.ask("squeue", "--noheader", "--states=all"))
            run.process.send_signal(signal.SIGCONT)
            assert "raw/small.npz" in run.finish()
        assert "its output has not appeared" in run.said and "Exception" not in run.said
    assert cluster.states() == ["CANCELLED", "CANCELLED", "COMPLETED", "COMPLETED"]


def test_short_tasks_share_submissions_and_give_the_local_bytes(tmp_path):
    here, there = (Cluster(accounting=True) for _ in range(2))
    arguments = [*SLURM, *SOON, f"--default-resources=slurm_cluster={there.name}"]
    with pipeline(tmp_path / "on the cluster", *arguments, **MIXED, env=here.env) as run:
        results = run.finish()
    assert (there.states(), here.states()) == (["COMPLETED"] * 4, [])
    assert {name.split("/")[0] for name in results} == {"raw", "tables", "figures", "networks"}
    assert_local_bytes(results, tmp_path, MIXED)


def test_a_job_that_fails_or_cannot_start_ends_the_run_with_the_reason(tmp_path):
    cluster = Cluster(accounting=False)
    short = cluster.env | {"SBATCH_PARTITION": "short"}
    for name, arguments, env, reason in [
        ("crash", [*SLURM, *SOON], cluster.env, "error: the disk is on fire"),
        ("slurm", [*SLURM, *SOON, "--default-resources=slurm_partition=short"], short, "TimeLimit"),
        ("generic", [*GENERIC, *OFTEN], short, "TimeLimit"),
    ]:
        with pipeline(
            tmp_path / name, *arguments, "--retries=0", **batches(1), orders=["crash"], env=env
        ) as run:
            assert run.process.wait(PATIENCE) == 1
        assert reason in run.said and "The run is not complete: 1 job failed" in run.said
    assert cluster.states() == ["CANCELLED", "CANCELLED", "FAILED"]


def test_a_job_that_may_yet_start_is_awaited_and_its_reason_named_once(tmp_path):
    cluster = Cluster(accounting=False)
    # One fills the node. The other heads the queue, where the reason is always `Resources`.
    others = [cluster.occupy("--exclusive") for _ in range(2)]
    env = cluster.env | {"SBATCH_PARTITION": "usual,short"}
    both = "--default-resources=slurm_partition='usual,short'"
    options = {**batches(1), "orders": ["hang"], "env": env}
    with (
        pipeline(tmp_path / "slurm", *SLURM, *SOON, both, **options) as one,
        pipeline(tmp_path / "generic", *GENERIC, *OFTEN, **options) as other,
    ):

        def both_name(reason):
            assert one.process.poll() is None and other.process.poll() is None
            return reason in one.said and reason in other.said

        wait_for(lambda: both_name("PartitionTimeLimit"))
        jobs = cluster.ask("squeue", "--noheader", "--partition=short", "--format=%i").split()
        cluster.ask("scontrol", "update", f"JobId={','.join(jobs)}", "Partition=usual")
        cluster.ask("scontrol", "update", "PartitionName=usual", "MaxMemPerNode=1")
        wait_for(lambda: both_name("MaxMemPerLimit"))
        cluster.ask("scontrol", "update", "PartitionName=usual", "MaxMemPerNode=0")
        cluster.ask("scancel", *others)
        assert sorted(one.hanging(1) + other.hanging(1)) == sorted(jobs)
        cluster.ask("scontrol", "requeuehold", ",".join(jobs))
        wait_for(lambda: both_name("requeued in held state"))
        for run in (one, other):
            run.process.send_signal(signal.SIGINT)
            assert run.process.wait(PATIENCE) == 130
            assert run.said.count("PartitionTimeLimit") == run.said.count("MaxMemPerLimit") == 1
            assert run.said.splitlines()[-1].startswith("Interrupted after 0 of 2 jobs")
        assert cluster.queued() == set()


def test_the_site_edit_takes_effect_and_ctrl_c_cancels_on_the_right_cluster(tmp_path):
    here, there = (Cluster(accounting=True) for _ in range(2))
    env = here.env | {"SBATCH_CLUSTERS": there.name}
    for name, old, new in [
        ("slurm", "# slurm_", "slurm_"),
        ("cluster-generic", '="" # EDIT HERE, as in ', "="),
    ]:
        (folder := tmp_path / name).mkdir()
        arguments = ["--profile", edited(f"profiles/{name}", folder, old, new), *SOON]
        namesake = here.occupy()
        with pipeline(folder, *arguments, **batches(1), orders=["hang"], env=env) as run:
            assert run.hanging(1) == [namesake]
            run.process.send_signal(signal.SIGINT)
            assert run.process.wait(PATIENCE) != 0
        assert here.ask("squeue", "--noheader", "--format=%T", f"--jobs={namesake}") == "RUNNING"
        [job] = wait_for(lambda: [job for job in there.ended() if job.id == int(namesake)])  # noqa: B023
        assert job.state == "CANCELLED"
        assert (job.account, job.partition) == ("my-account", "my-partition")


def test_an_interruption_amid_submissions_leaves_no_job(tmp_path):
    cluster = Cluster(accounting=False)
    others = {cluster.occupy("--exclusive")}
    # As at a busy site, the job is in the queue well before sbatch says so.
    (slow := tmp_path / "sbatch").write_text(
        f'#!/bin/sh\nid=$({shutil.which("sbatch")} "$@") && sleep 2 && echo "$id"'
    )
    slow.chmod(0o755)
    env = cluster.env | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    for name, profile, number in [
        ("slurm", SLURM, signal.SIGINT),
        ("generic", GENERIC, signal.SIGTERM),
    ]:
        with pipeline(tmp_path / name, *profile, **batches(40), env=env) as run:
            wait_for(lambda: len(cluster.queued() - others) >= 3)
            os.killpg(run.process.pid, number)
            status = run.process.wait(PATIENCE)
        assert cluster.queued() == others
        assert status == 128 + number and "may still be" not in run.said


def test_a_job_is_retried_after_its_node_has_failed_on_another_cluster(tmp_path):
    here, there = (Cluster(accounting=True) for _ in range(2))
    # What this cluster says of a job with the same id, or of partitions, must not count there.
    namesakes = {here.occupy() for _ in range(2)}
    here.ask("scontrol", "create", "PartitionName=only-here", "Nodes=ALL", "Default=YES")
    options = {**batches(1), "orders": ["hang"], "env": here.env | {"SBATCH_CLUSTERS": there.name}}
    with (
        pipeline(tmp_path / "slurm", *SLURM, *SOON, **options) as one,
        pipeline(tmp_path / "generic", *GENERIC, *OFTEN, **options) as other,
    ):
        assert {*one.hanging(1), *other.hanging(1)} == namesakes
        there.ask("scontrol", "update", f"JobId={','.join(namesakes)}", "Requeue=0")
        there.ask("scontrol", "update", f"NodeName={there.node}", "State=DOWN", "Reason=test")

        def both_are_retried():
            assert one.process.poll() is None and other.process.poll() is None
            return len(there.queued() - namesakes) == 2

        wait_for(both_are_retried)
    assert there.states() == ["NODE_FAIL"] * 2
    assert "a node that failed" in one.said and "NODE_FAIL" in other.said
