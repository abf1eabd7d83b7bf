"""What became of our SLURM jobs, in words that Snakemake's SLURM plugin acts on.

By itself, the plugin (2.8) waits for ever for a job that is `CANCELLED by 1234`, pre-empted,
forgotten or unable to start, and for every job once `sacct` has failed.
"""

import os
import re
import subprocess
from collections.abc import Callable

_SECONDS_TO_ANSWER = 60
_ENDED = {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL"}
_ENDED |= {"OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}
# Reasons to be pending that do not pass. A retry, with twice the time, may well meet one.
_HOPELESS = re.compile(r"PartitionTimeLimit|Max\w+PerJob|BadConstraints|requeued.held")


def states(
    jobs: list[str], name: str, clusters: str, warn: Callable[[str], None]
) -> dict[str, str]:
    """By id, the state of each of `jobs`, which are all called `name`."""
    where = [f"--clusters={clusters}"] if clusters else []
    ours = ["--noheader", f"--name={name}", *where]
    queue = _table("squeue", *ours, "--all", "--array", "--states=all", "--format=%i|%T|%r")
    if queue is None:
        warn("SLURM's controller does not answer; the run goes on when it does.")
        return dict.fromkeys(jobs, "RUNNING")

    found = {}
    if gone := [job for job in jobs if job not in queue]:
        asked = ["--allocations", "--parsable2", "--format=JobID,State", f"--jobs={','.join(gone)}"]
        accounts = _table("sacct", *ours, *asked) or {}
        for job in gone:
            # The accounts may call a job running long after the controller has lost it.
            state = accounts.get(job, "").partition(" ")[0]
            # With UNKNOWN, Snakemake looks for the job's output, and retries if there is none.
            found[job] = state if state in _ENDED else "UNKNOWN"
    for job in set(jobs) & set(queue):
        found[job], _, reason = queue[job].partition("|")
        if found[job] == "PENDING" and _HOPELESS.search(reason):
            warn(f"SLURM job {job} can never start ({reason}), so it is cancelled.")
            cancel(job, clusters)
    for job in (job for job, state in found.items() if state == "PREEMPTED"):
        # One that SLURM will run again is PENDING or SUSPENDED instead.
        warn(f"SLURM job {job} was pre-empted.")
        found[job] = "CANCELLED"
    return found


def cancel(job: str, clusters: str) -> None:
    _table("scancel", *([f"--clusters={clusters}"] if clusters else []), job)


def _table(*command: str) -> dict[str, str] | None:
    """The rest of each line of the output by its first field, or None without an answer."""
    # A user's own defaults, such as SQUEUE_PARTITION, would hide jobs.
    env = {key: text for key, text in os.environ.items() if not key.startswith("SQUEUE_")}
    try:
        answer = subprocess.run(
            command, env=env, capture_output=True, check=True, timeout=_SECONDS_TO_ANSWER
        )
    except (OSError, subprocess.SubprocessError):
        return None
    lines = answer.stdout.decode(errors="replace").splitlines()
    return dict(line.split("|", 1) for line in lines if "|" in line)
