"""Repairs to Snakemake's plugins for clusters. They hold with any profile, old copies too.

A plugin's class `Executor` submits jobs, asks for their states and cancels them. Each inner
function here with an argument `original` replaces the method of its name, and gets that method.
`submitted_by(executor)` is our record of an executor's jobs.
"""

import asyncio
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Callable
from functools import cache, partialmethod
from itertools import takewhile
from types import SimpleNamespace
from typing import Any

from concealed_voter.pipeline.schedulers import interrupts, slurm
from concealed_voter.pipeline.schedulers.submitted import GenericJobs, SlurmJobs, SubmittedJobs
from concealed_voter.support.terminal import say


@cache
def repair_executors() -> None:
    """Repair the installed plugins, all of which Snakemake imports before the Snakefile."""
    if plugin := sys.modules.get("snakemake_executor_plugin_slurm"):
        _repair_slurm(plugin)
    if plugin := sys.modules.get("snakemake_executor_plugin_cluster_generic"):
        _repair_generic(plugin)


def _repair_slurm(plugin: Any) -> None:
    """Give the plugin the states of its jobs from our queries. It still decides what follows."""
    submitted_by = cache(SlurmJobs)
    default_partition = plugin.get_default_partition

    def run_jobs(executor: Any, original: Any, jobs: list[Any]) -> None:
        if any(map(slurm.hides_its_cluster, jobs)):
            say(
                "error: slurm_extra: jobs that -M or --cluster sends elsewhere could be neither "
                "followed nor cancelled; set the resource slurm_cluster instead"
            )
            sys.exit(1)  # Snakemake would add a traceback to an exception, and drop a message here
        submitted_by(executor).add(jobs)
        original(executor, jobs)

    def check_active_jobs(executor: Any, original: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        async def query_job_status(*_: Any) -> tuple[dict[str, str], float]:
            found: dict[str, str] = {}
            for clusters, queue in submitted_by(executor).queues.copy().items():
                there = [each for each in jobs if slurm.clusters_of(each.job) == clusters]
                if there:
                    found |= queue.states([each.external_jobid for each in there])
            return found, 0.0

        plugin.query_job_status = query_job_status
        return original(executor, jobs)

    def get_default_partition(job: Any, logger: Any) -> str:
        # The plugin would name this cluster's default, which another cluster may not have.
        return "" if slurm.clusters_of(job) else str(default_partition(job, logger))

    plugin.get_default_partition = get_default_partition
    _replace_methods(plugin.Executor, run_jobs, check_active_jobs)
    _cancel_at_the_end(plugin, submitted_by)


def _repair_generic(plugin: Any) -> None:
    """Make Ctrl-C wait until a job's id is known, so that the job can be cancelled."""
    submitted_by = cache(GenericJobs)

    def run_job(executor: Any, original: Any, job: Any) -> None:
        # A submission may stall for minutes, and the other jobs need not wait for it.
        with interrupts.postponed(meanwhile=submitted_by(executor).cancel_known):
            submitted_by(executor).add([job])
            original(executor, job)
            submitted_by(executor).save_advice()

    def check_active_jobs(executor: Any, original: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        # A round of questions may take a minute, for which the end of the run need not wait.
        return original(executor, takewhile(lambda _: not submitted_by(executor).is_ending, jobs))

    _replace_methods(plugin.Executor, run_job, check_active_jobs)
    _cancel_at_the_end(plugin, submitted_by)


def _cancel_at_the_end(plugin: Any, submitted_by: Callable[[Any], SubmittedJobs]) -> None:
    """Keep track of a plugin's jobs, and cancel those that are left, however the run ends."""

    def report_job_submission(executor: Any, original: Any, about: Any, **options: Any) -> None:
        submitted_by(executor).ids[about.job] = about.external_jobid
        original(executor, about, **options)

    def report_job_success(executor: Any, original: Any, about: Any) -> None:
        submitted_by(executor).ids.pop(about.job, None)
        original(executor, about)

    def report_job_error(executor: Any, original: Any, about: Any, *rest: Any, **more: Any) -> None:
        submitted_by(executor).has_failed_to_submit |= not about.external_jobid
        submitted_by(executor).ids.pop(about.job, None)
        original(executor, about, *rest, **more)

    def cancel_jobs(executor: Any, _original: Any, _jobs: list[Any]) -> None:
        submitted_by(executor).close(cancel=True)

    def shutdown(executor: Any, original: Any) -> None:
        # After an error of its own, such as a status command that fails, Snakemake cancels nothing.
        are_meant_to_stay = executor.workflow.remote_execution_settings.immediate_submit
        submitted_by(executor).close(cancel=not are_meant_to_stay)
        original(executor)

    async def sleep(executor: Any, _original: Any) -> None:
        # The end of the run waits for this pause between checks, which may last three minutes.
        until = time.monotonic() + executor.next_seconds_between_status_checks
        while executor.wait and (left := until - time.monotonic()) > 0:
            await asyncio.sleep(min(left, 0.5))

    reports = (report_job_submission, report_job_success, report_job_error)
    _replace_methods(plugin.Executor, *reports, cancel_jobs, shutdown, sleep)
    # A terminal sends Ctrl-C to our commands too. One that submits could then die between making a
    # job and telling us of it.
    shielded = {"Popen": interrupts.Shielded, "check_output": _check_output}
    plugin.subprocess = SimpleNamespace(**vars(subprocess) | shielded)


def _check_output(command: Any, **options: Any) -> Any:
    with interrupts.Shielded(command, stdout=subprocess.PIPE, **options) as process:
        output, errors = process.communicate()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command, output, errors)
    return output


def _replace_methods(executor_class: Any, *replacements: Callable[..., Any]) -> None:
    for replacement in replacements:
        name = replacement.__name__
        setattr(executor_class, name, partialmethod(replacement, getattr(executor_class, name)))
