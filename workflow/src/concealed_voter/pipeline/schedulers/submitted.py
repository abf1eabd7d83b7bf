"""The jobs that a run has submitted, so that none stays in the queue unmentioned when it ends.

A run that is killed outright can neither cancel nor speak. So a file always holds the advice for
that case, and the next run in the folder passes it on.
"""

import os
import re
import shlex
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Any

from concealed_voter.pipeline.schedulers import interrupts, slurm
from concealed_voter.support.errors import InputError
from concealed_voter.support.files import write_text

_ADVICE = Path(".snakemake/submitted-jobs.txt")


def earlier_jobs(*, forget: bool) -> str:
    """Return a warning about the jobs that an earlier run did not cancel, or else empty text."""
    advice = ""
    with suppress(OSError):
        advice = _ADVICE.read_text("utf-8")
        if forget:
            _ADVICE.unlink()
    return f"The last run may have left jobs in the queue. {advice}" if advice else ""


class SubmittedJobs(ABC):
    """The jobs of one of Snakemake's executors that have not been seen to end."""

    def __init__(self, executor: Any) -> None:
        self.executor = executor
        self.ids: dict[Any, str | None] = {}  # the scheduler's, or None while a job is submitted
        self.is_ending = self.is_closed = self.has_failed_to_submit = False

    def add(self, jobs: list[Any]) -> None:
        interrupts.catch_termination()
        self.ids |= dict.fromkeys(jobs)
        self.save_advice()

    def save_advice(self) -> None:
        with suppress(InputError):  # a full disk is reported by the job that meets it
            write_text(_ADVICE, self._advice())

    def close(self, *, cancel: bool) -> None:
        """Cancel what is left, unless it is meant to stay, and say which jobs may have escaped."""
        if self.is_closed:
            return
        self.is_closed, is_clear = True, False
        warn = self.executor.logger.warning
        with interrupts.postponed():
            try:
                if cancel:
                    self._begin_to_cancel()
                is_clear = not cancel or self._cancel()
            finally:  # also if the user insists on Ctrl-C
                if is_clear:
                    _ADVICE.unlink(missing_ok=True)
                else:
                    self.save_advice()
                    warn(f"Jobs of this run may still be in the queue. {self._advice()}")
                if self.has_failed_to_submit:
                    warn(
                        "A submission failed. If it timed out, it may have made a job all the "
                        "same: look at the queue."
                    )

    def _begin_to_cancel(self) -> None:
        if self.ids and not self.is_ending:
            self.executor.logger.warning("Cancelling the submitted jobs.")
        self.is_ending = True

    @abstractmethod
    def _cancel(self) -> bool:
        """Cancel the jobs, and return whether none is left."""

    @abstractmethod
    def _advice(self) -> str:
        """Return a sentence that tells the user how to cancel the jobs."""


class SlurmJobs(SubmittedJobs):
    """Jobs of Snakemake's SLURM plugin.

    The plugin would cancel them by id, which on another cluster may be another job's. We cancel by
    the name that all jobs of a run share, which also reaches one whose `sbatch` gave no answer.
    """

    def __init__(self, executor: Any) -> None:
        super().__init__(executor)
        self.queues: dict[str, slurm.Queue] = {}  # by the value of `--clusters`

    def add(self, jobs: list[Any]) -> None:
        name, warn = self.executor.run_uuid, self.executor.logger.warning
        for clusters in map(slurm.clusters_of, jobs):
            self.queues.setdefault(clusters, slurm.Queue(name, clusters, warn))
        super().add(jobs)

    def _cancel(self) -> bool:
        # Calls of sbatch wait in a pool of threads, which would otherwise go on submitting.
        threads = self.executor._job_submission_executor
        threads.shutdown(wait=False, cancel_futures=True)
        if None in self.ids.values():  # one is under way, which on a full queue lasts for minutes
            for queue in self.queues.values():
                queue.cancel_all()
        try:
            threads.shutdown()
        finally:
            left = {key: queue for key, queue in self.queues.items() if not queue.cancel_all()}
        self.queues = left
        return not left

    def _advice(self) -> str:
        commands = (shlex.join(["scancel", *queue.selection]) for queue in self.queues.values())
        return f"Cancel them with: {'; '.join(commands)}"


class GenericJobs(SubmittedJobs):
    """Jobs of Snakemake's plugin for any scheduler.

    The plugin would miss the jobs whose state it is just asking for, and would give the cancel
    command two seconds and pass over its failure.
    """

    def cancel_known(self) -> None:
        """Cancel the jobs whose ids are known, while a submission is still under way."""
        self._begin_to_cancel()
        self._cancel()

    def _cancel(self) -> bool:
        env = dict(os.environ)
        if self.executor.sidecar_vars:
            env["SNAKEMAKE_CLUSTER_SIDECAR_VARS"] = self.executor.sidecar_vars
        for command, jobs in self._commands():
            if slurm.output_of(command, env) is not None:
                for job in jobs:
                    self.ids.pop(job, None)
        return not self.ids

    def _advice(self) -> str:
        ids = list(self.ids.values())
        sentences = []
        if None in ids:
            sentences.append("One was just being submitted, and its id is unknown.")
        if commands := [shlex.join(command) for command, _ in self._commands()]:
            sentences.append(f"Cancel them with: {'; '.join(commands)}")
        elif any(ids):
            sentences.append(
                f"The profile has no cancel command for: {' '.join(filter(None, ids))}"
            )
        return " ".join(sentences)

    def _commands(self) -> list[tuple[list[str], list[Any]]]:
        """Return the commands that cancel all jobs with a known id, each with its jobs."""
        settings = self.executor.workflow.executor_settings
        programs: dict[tuple[str, ...], list[tuple[Any, str]]] = {}
        for job, its_id in self.ids.copy().items():
            # With several clusters, sbatch prints "id;cluster", which scancel cannot read.
            if elsewhere := re.fullmatch(r"(?P<id>\d+);(?P<cluster>.+)", its_id or ""):
                scancel = ("scancel", f"--clusters={elsewhere['cluster']}")
                programs.setdefault(scancel, []).append((job, elsewhere["id"]))
            elif its_id and settings.cancel_cmd:
                programs.setdefault((settings.cancel_cmd,), []).append((job, its_id))
        commands = []
        for program, pairs in programs.items():
            size = settings.cancel_nargs or len(pairs)
            for start in range(0, len(pairs), size):
                jobs, ids = zip(*pairs[start : start + size], strict=True)
                commands.append(([*program, *ids], list(jobs)))
        return commands
