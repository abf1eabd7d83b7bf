"""Two repairs to Snakemake's plugins for clusters. They hold with any profile, old copies too."""

import os
import re
import sys
from collections.abc import AsyncIterator
from functools import cache
from typing import Any

from concealed_voter.pipeline import slurm

_CLUSTER_RESOURCES = ("cluster", "clusters", "slurm_cluster")


@cache
def repair_executors() -> None:
    """Snakemake has imported every installed plugin by the time that it reads the Snakefile."""
    if plugin := sys.modules.get("snakemake_executor_plugin_slurm"):
        _use_our_states(plugin)
        _cancel_every_job(plugin.Executor)
    if plugin := sys.modules.get("snakemake_executor_plugin_cluster_generic"):
        _cancel_every_job(plugin.Executor)


def _use_our_states(plugin: Any) -> None:
    """Only the question is replaced: what follows from a state is still the plugin's business."""
    check = plugin.Executor.check_active_jobs

    def check_active_jobs(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        async def query_job_status(*_: Any) -> tuple[dict[str, str], float]:
            named = {job.job.resources.get(key) for job in jobs for key in _CLUSTER_RESOURCES}
            named = set(filter(None, named)) or {os.environ.get("SBATCH_CLUSTERS", "")}
            ids, clusters = [job.external_jobid for job in jobs], ",".join(map(str, named))
            return slurm.states(ids, executor.run_uuid, clusters, executor.logger.warning), 0.0

        plugin.query_job_status = query_job_status
        return check(executor, jobs)

    plugin.Executor.check_active_jobs = check_active_jobs


def _cancel_every_job(executor_class: Any) -> None:
    """Ctrl-C misses the jobs whose state is being asked for: of 100 jobs, that is nearly always."""
    check, cancel = executor_class.check_active_jobs, executor_class.cancel_jobs
    asked_for: list[Any] = []

    async def check_active_jobs(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        asked_for[:] = jobs
        asked_for[:] = running = [job async for job in check(executor, jobs)]
        for job in running:
            yield job

    def cancel_jobs(executor: Any, jobs: list[Any]) -> None:
        here = []
        for name, job in {job.external_jobid: job for job in (*asked_for, *jobs)}.items():
            # As sbatch prints it at a site with several clusters; scancel does not read that.
            if elsewhere := re.fullmatch(r"(\d+);(.+)", name or ""):
                slurm.cancel(*elsewhere.groups())
            else:
                here.append(job)
        if here:
            cancel(executor, here)

    executor_class.check_active_jobs, executor_class.cancel_jobs = check_active_jobs, cancel_jobs
