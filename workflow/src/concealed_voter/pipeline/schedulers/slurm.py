"""What became of our SLURM jobs, in words that Snakemake's SLURM plugin acts on.

By itself, the plugin (2.8) waits for ever for a job that is `CANCELLED by 1234`, pre-empted,
forgotten or unable to start, and for every job once `sacct` has failed.

profiles/cluster-generic judges a waiting job by the same rules, in its status command.
"""

import os
import re
import subprocess
import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

_SECONDS_TO_ANSWER = 60
_MINUTES_OF_A_LONG_WAIT = 15
_CLUSTER_RESOURCES = ("cluster", "clusters", "slurm_cluster")  # in the plugin's order

_ENDED = {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL"}
_ENDED |= {"OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}
# In these states, the reason that squeue gives for a job says why it does not start.
_QUEUED = {"PENDING", "REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"}
# Two ends that the plugin mishandles, each with the state that it is told instead, and our words.
# It would wait for a pre-empted job, although one that SLURM will run again is PENDING instead.
# It would look up a failed node on this cluster, whichever ran the job, and exclude it from every
# later job. Another cluster refuses that name, and SLURM itself gives a failed node no more jobs.
_RENAMED_ENDS = {
    "PREEMPTED": ("CANCELLED", "was pre-empted"),
    "NODE_FAIL": ("FAILED", "was on a node that failed"),
}

# Reasons to wait that usually pass. No list of those that never do would be complete.
_ORDINARY = re.compile(
    r"|None|Priority|Resources|Dependency|BeginTime|Prolog|Cleaning|Licenses|Reservation"
    r"|Nodes required.*|.*Grp(?!.*(Minutes|Wall)).*|.*MaxJobs.*|.*Per(User|Account).*"
    r"|(QOS|Association)(Job|Resource)Limit"
)
# The job asks too much of a partition or QOS. A retry, with twice the time, may well do so.
_TOO_MUCH = re.compile(r"PartitionTimeLimit|Max\w+PerJob|BadConstraints")
_LAUNCH_FAILED = re.compile(r"requeued.held")


def clusters_of(job: Any) -> str:
    """Return the clusters to which sbatch sends one of Snakemake's jobs, or "" for this one."""
    named = (job.resources.get(key) for key in _CLUSTER_RESOURCES)
    # Unlike sbatch, squeue and scancel do not read this variable.
    return str(next(filter(None, named), os.environ.get("SBATCH_CLUSTERS", "")))


def hides_its_cluster(job: Any) -> bool:
    """Return whether the job's `slurm_extra` names a cluster, which the plugin lets through."""
    extra = str(job.resources.get("slurm_extra") or "")
    return bool(re.search(r"""(^|[\s'"])(-[HOQsvW]*M|--clusters?(?![\w-]))""", extra))


class Queue:
    """The jobs called `name` on some clusters. `warn` gets each note about them once."""

    def __init__(self, name: str, clusters: str, warn: Callable[[str], None]) -> None:
        self.selection = [f"--name={name}", *([f"--clusters={clusters}"] if clusters else [])]
        self.warn = cache(warn)
        self.waiting_since: dict[str, float] = {}

    def states(self, jobs: list[str]) -> dict[str, str]:
        """Return each job's state by its id, and cancel those that can never start."""
        listed = self._listed()
        if listed is None:
            self.warn("SLURM's controller does not answer; the run goes on when it does.")
            return dict.fromkeys(jobs, "RUNNING")

        found = self._final_states([job for job in jobs if job not in listed])
        for job in set(jobs) & set(listed):
            found[job], places, reason = listed[job].split("|", 2)
            if found[job] == "RUNNING" or found[job] in _ENDED:
                self.waiting_since.pop(job, None)
            else:
                self._judge_waiting_job(job, found[job], places, reason)
        for job, state in found.items():
            if state in _RENAMED_ENDS:
                found[job], what_happened = _RENAMED_ENDS[state]
                self.warn(f"SLURM job {job} {what_happened}.")
        return found

    def cancel_all(self) -> bool:
        """Cancel all the jobs, and return whether squeue confirms that none is left."""
        for _attempt in range(3):
            has_answered = output_of(["scancel", *self.selection]) is not None
            if not has_answered or (listed := self._listed()) is None:
                return False
            if {line.partition("|")[0] for line in listed.values()} <= {*_ENDED, "COMPLETING"}:
                return True
            time.sleep(0.5)
        return False

    def _judge_waiting_job(self, job: str, state: str, places: str, reason: str) -> None:
        """Cancel the job if it can never start. Name its reason if that is unusual, or lasts.

        `places` are the job's partitions and QOS. An ordinary reason can last for ever too: a job
        that exceeds a user's limit all by itself looks like one that only waits its turn.
        """
        now, name = time.monotonic(), reason.partition(",")[0]
        minutes = (now - self.waiting_since.setdefault(job, now)) / 60
        # With several partitions, the reason may be that of one, while another is only busy.
        asks_too_much = _TOO_MUCH.search(reason) and "," not in places
        if state in _QUEUED and (asks_too_much or _LAUNCH_FAILED.search(reason)):
            self.warn(f"SLURM job {job} can never start ({reason}), so it is cancelled.")
            output_of(["scancel", *self.selection, job])
        elif state in _QUEUED and not _ORDINARY.fullmatch(reason):
            self.warn(
                f"SLURM keeps a job waiting for the reason {name}, which may not pass by itself. "
                "The run waits; look at squeue, or stop it with Ctrl-C."
            )
        elif minutes >= _MINUTES_OF_A_LONG_WAIT:
            self.warn(
                f"A job has waited for over {_MINUTES_OF_A_LONG_WAIT} minutes; SLURM says: "
                f"{state}, {name}. The run waits; look at squeue, or stop it with Ctrl-C."
            )

    def _listed(self) -> dict[str, str] | None:
        """Return "state|partitions and QOS|reason" by id from squeue, or None without an answer."""
        return self._table("squeue", "--all", "--array", "--states=all", "--format=%i|%T|%P %q|%r")

    def _final_states(self, jobs: list[str]) -> dict[str, str]:
        """Return the states of jobs that squeue has forgotten, from SLURM's accounts."""
        if not jobs:
            return {}
        asked = ["--allocations", "--parsable2", "--format=JobID,State", f"--jobs={','.join(jobs)}"]
        accounts = self._table("sacct", *asked) or {}
        states = {job: accounts.get(job, "").partition(" ")[0] for job in jobs}
        # The accounts may call a job running long after the controller has lost it.
        # With UNKNOWN, Snakemake looks for the job's output, and retries if there is none.
        return {job: state if state in _ENDED else "UNKNOWN" for job, state in states.items()}

    def _table(self, program: str, *options: str) -> dict[str, str] | None:
        """Return the rest of each line of output by its first field, or None without an answer."""
        output = output_of([program, "--noheader", *self.selection, *options])
        if output is None:
            return None
        return dict(line.split("|", 1) for line in output.splitlines() if "|" in line)


def output_of(command: list[str], env: Mapping[str, str] = os.environ) -> str | None:
    """Return what a scheduler's command prints, or None if it fails or takes too long."""
    # A user's own defaults, such as SQUEUE_PARTITION, would hide jobs.
    defaults = ("SQUEUE_", "SCANCEL_")
    try:
        answer = subprocess.run(
            command,
            env={key: text for key, text in env.items() if not key.startswith(defaults)},
            capture_output=True,
            check=True,
            timeout=_SECONDS_TO_ANSWER,
            start_new_session=True,  # so that Ctrl-C in the terminal does not reach it
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return answer.stdout.decode(errors="replace")
