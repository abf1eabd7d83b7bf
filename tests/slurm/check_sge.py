"""profiles/sge against a real Grid Engine. Only `run` collects this."""

import signal

from pipeline_runs import run as ask
from slurm.submitted_runs import (
    IMPATIENT,
    PATIENCE,
    assert_local_bytes,
    batches,
    edited,
    pipeline,
    wait_for,
)

SGE = ["--profile", "profiles/sge", *IMPATIENT]


def test_deleted_and_crashed_jobs_are_retried_and_give_the_local_bytes(tmp_path):
    study = batches(2)
    with pipeline(tmp_path / "on the cluster", *SGE, **study, orders=["hang", "crash"]) as run:
        ask(["qdel", *run.hanging(1)])
        results = run.finish()
    assert run.said.count("it is tried again") == 2 and "the disk is on fire" in run.said
    assert_local_bytes(results, tmp_path, study)


def test_a_job_in_the_error_state_is_deleted_and_reported(tmp_path):
    profile = edited("profiles/sge", tmp_path, "-o results/logs/cluster/", "-o /nowhere/at/all")
    with pipeline(tmp_path / "run", "--profile", profile, *IMPATIENT, **batches(1)) as run:
        assert run.process.wait(PATIENCE) == 1
    assert run.said.count("/nowhere/at/all") >= 3 and "1 job failed" in run.said
    wait_for(lambda: "Eqw" not in ask(["qstat"]).stdout)


def test_a_job_that_no_queue_can_take_is_refused(tmp_path):
    arguments = [*SGE, "--set-resources=simulate_batch:runtime=61"]
    with pipeline(tmp_path / "run", *arguments, **batches(1)) as run:
        assert run.process.wait(PATIENCE) == 1
    assert "no suitable queues" in run.said


def test_the_site_edit_takes_effect_and_ctrl_c_cancels(tmp_path):
    profile = edited("profiles/sge", tmp_path, '="" # EDIT HERE, as in "-P my-project ', '="')
    with pipeline(tmp_path / "run", "--profile", profile, **batches(1), orders=["hang"]) as run:
        [job] = run.hanging(1)
        about = ask(["qstat", "-j", job]).stdout
        run.process.send_signal(signal.SIGINT)
        wait_for(lambda: "do not exist" in ask(["qstat", "-j", job], check=False).stdout)
    assert "my-queue" in about.partition("hard_queue_list:")[2].splitlines()[0]
    assert "h_rt=360" in about and "mem_free=801M" in about
