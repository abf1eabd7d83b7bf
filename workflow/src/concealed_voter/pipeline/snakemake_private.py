"""The private parts of Snakemake that we use. After an upgrade of Snakemake, look here first.

The plan depends on `Invocation`, so if Snakemake lacks a part that it reads, the run stops with one
sentence. `listen` serves only our messages, so there a missing part stops nothing. What we use of
the plugins for clusters is in `executors.py` and `submitted.py`.
"""

import logging
import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple, Protocol

from concealed_voter.pipeline.record.receipts import version
from concealed_voter.support.errors import InputError
from concealed_voter.support.terminal import say

TESTED_VERSION = "9.27.1"
NO_OUTPUT = "the job has ended, and its output has not appeared"

# Snakemake's own words about a job that failed or was not touched, which add nothing to ours.
_ECHO = re.compile(
    r"returned non-zero exit status|Exiting because a job|At least one job did not complete"
    r"|Removing output files of failed job|Waiting at most|Shutting down, this might"
    r"|Output files not touched"
    # And its SLURM plugin's remarks on the site.
    r"|MinJobAge|trying to guess|Unable to guess|not able to get a SLURM account|jobstep reason"
)
# What Snakemake and that plugin add to a scheduler's verdict.
_PADDING = re.compile(r"For further error details.*|Detailed failure reason.*|Reasons?: .*")
_MISSING = re.compile(r"MissingOutputException.*?Job (?P<job>\d+) +completed success", re.DOTALL)


class Invocation:
    """How Snakemake was called. It chooses its executor only after it has read the Snakefile."""

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        self.is_main: bool = self._read("modifier.is_main_snakefile")()  # else we are a module
        self.is_on_node: bool = self._read("remote_exec")  # as a submitted job

    @property
    def has_executor(self) -> bool:
        """Whether jobs are run or planned, as they are not with --dag or --report."""
        return bool(self._read("executor_plugin"))

    @property
    def submits(self) -> bool:
        """Whether jobs go to a cluster, or would if this were not a dry run."""
        # A dry run hides its executor, but not that a remote one makes Snakemake use threads.
        would_submit = self._read("dryrun") and self._read("execution_settings.use_threads")
        return bool(self._read("non_local_exec") or would_submit)

    @property
    def uses_conda(self) -> bool:
        return "conda" in self._deployment_methods()

    @property
    def lacks_container(self) -> bool:
        """Whether --sdm asks for containers, though no host workflow gives our rules an image."""
        image = getattr(self._read("modifier"), "global_container_img", None)
        return not image and bool({"apptainer", "container"} & self._deployment_methods())

    @property
    def shares_files(self) -> bool:
        """Whether --shared-fs-usage lets jobs read and write the folder of results."""
        return "input_output" in _words(self._read("storage_settings.shared_fs_usage"))

    @property
    def uses_storage(self) -> bool:
        return bool(getattr(self._read("storage_settings"), "default_storage_provider", None))

    @property
    def targets(self) -> list[str]:
        return list(self._read("dag_settings.targets"))

    def forces(self, rule: str) -> bool:
        """Return whether --forceall or --forcerun asks to repeat the rule's jobs."""
        named = map(str, self._read("dag_settings.forcerun"))
        return self._read("dag_settings.forceall") or any(name.endswith(rule) for name in named)

    def moved(self, path: str) -> str:
        """Return the path with the prefix of a workflow that uses ours as a module."""
        return str(self._read("modifier.path_modifier.replace_prefix")(path))

    def config(self) -> tuple[list[Any], list[str], dict[str, Any], bool]:
        """Return the config files, `--config` as typed and as read, and if they stand alone."""
        names = ("configfiles", "config_args", "config", "replace_workflow_config")
        files, typed, values, replaces = (self._read(f"config_settings.{name}") for name in names)
        return list(files), list(typed or ()), dict(values), bool(replaces and (files or values))

    def _deployment_methods(self) -> set[str]:
        names = ("deployment_methods", "deployment_method")  # the latter up to 9.27
        return _words(self._read(*(f"deployment_settings.{name}" for name in names)))

    def _read(self, *names: str) -> Any:
        for name in names:
            try:
                return attrgetter(name)(self.workflow)
            except AttributeError:
                continue
        raise InputError(
            f"Snakemake {version('snakemake')} lacks a part that this workflow needs ({names[0]}); "
            f"install snakemake=={TESTED_VERSION}, or a later release of concealed-voter"
        )


def _words(choices: Any) -> set[str]:
    """Return the values of an option, which are members of an enum or, after 9.27, may be text."""
    return {getattr(each, "name", each).lower().replace("-", "_") for each in choices}


def host_shell_prefix(shell: Any) -> str | None:
    """Return what a workflow that uses ours as a module puts before each shell command."""
    return getattr(shell, "_process_prefix", None)


class Job(NamedTuple):
    """One of Snakemake's jobs, in plain values."""

    number: int
    rule: str
    settings: str | None  # the path of its settings file, if it has one
    outputs: list[str]
    log: str | None
    is_due: bool  # False if its outputs are up to date


class Failure(NamedTuple):
    """Why an attempt at a job failed, and what follows from that."""

    verdict: str  # Snakemake's, or the scheduler's
    submitted_as: str | None  # the scheduler's id of the job
    more_logs: list[str]
    is_retried: bool
    ends_the_run: bool


class Listener(Protocol):
    """What `listen` calls as a run goes on. Jobs are known by Snakemake's numbers."""

    def planned(self, jobs: list[Job], *, runs: bool, touches: bool, cores: int | None) -> None:
        """The jobs are known. `runs` is False in a dry run, and `touches` is True with --touch.

        `cores` is how many jobs can run at once, or None if Snakemake shows its own progress.
        """

    def started(self, number: int) -> None: ...
    def finished(self, number: int) -> None: ...
    def failed(self, number: int, failure: Failure) -> None: ...
    def warned(self, text: str) -> None: ...
    def locked_out(self) -> None: ...  # another run holds the folder's lock
    def lost_track(self) -> None: ...  # Snakemake's log is not as we know it; no more calls follow


def listen(invocation: Invocation, listener: Listener, *, quiet: bool) -> None:
    """Tell the `listener` what happens. If `quiet`, it speaks in place of Snakemake.

    A logger plugin could listen too, but would not know the plan, and so not what each job costs.
    """
    log = _Log(invocation.workflow, listener, quiet)
    log.attempt(log.attach)


class _Log(logging.Handler):
    """Turns the records of Snakemake's log into calls of a listener."""

    def __init__(self, workflow: Any, listener: Listener, wants_quiet: bool) -> None:
        super().__init__()
        self.workflow, self.listener, self.wants_quiet = workflow, listener, wants_quiet
        self.jobs: dict[int, Any] | None = None  # Snakemake's, by number, once it has planned them
        # Whether we have given up on following the log, and whether we speak in Snakemake's place.
        self.is_lost = self.is_quiet = False

    def attempt(self, action: Callable[..., None], *arguments: Any) -> None:
        """Do the action. If it fails, stop listening, and let Snakemake show its own output."""
        if self.is_lost:
            return
        try:
            action(*arguments)
        except Exception as error:
            self.is_lost = True
            self.listener.lost_track()
            say(
                f"note: cannot follow the jobs of Snakemake {version('snakemake')} ({error!r}); "
                "the run goes on with Snakemake's own output"
            )

    def attach(self) -> None:
        """Receive Snakemake's records, and keep them from the terminal while we speak for it."""
        from snakemake.logging import logger  # here, where its absence does no harm
        from snakemake_interface_logger_plugins.common import LogEvent

        self.events = LogEvent
        shown = self.workflow.output_settings
        self.wants_quiet &= not (shown.printshellcmds or shown.dryrun)
        streams = (each for each in logger.handlers if isinstance(each, logging.StreamHandler))
        terminals = [each for each in streams if not isinstance(each, logging.FileHandler)]
        if self.wants_quiet and not terminals:
            raise LookupError("its output to the terminal")
        for terminal in terminals:
            terminal.addFilter(self._may_snakemake_show)
        # We come first, so that Snakemake shows the very record at which we lose track.
        logger.handlers.insert(0, self)

    def emit(self, record: logging.LogRecord) -> None:
        self.attempt(self._pass_on, record)

    def _may_snakemake_show(self, _record: logging.LogRecord) -> bool:
        return self.is_lost or not self.is_quiet

    def _pass_on(self, record: Any) -> None:
        event, text = getattr(record, "event", None), record.getMessage()
        # Snakemake prints its banner just before `_is_running` can tell.
        is_banner = event == self.events.WORKFLOW_STARTED
        self.is_quiet = self.wants_quiet and (is_banner or self._is_running())
        if self.jobs is None and (event == self.events.RUN_INFO or _says_nothing_to_do(text)):
            self._announce_jobs()
        elif event == self.events.JOB_INFO:
            if self.jobs is None:
                raise LookupError("its list of jobs")
            self.listener.started(record.jobid)
        elif event == self.events.JOB_FINISHED:
            self.listener.finished(record.job_id)
        elif event == self.events.JOB_ERROR:
            verdict = _PADDING.sub("", record.rule_msg or "").strip()
            self._fail(record.jobid, verdict, record.aux.get("external_jobid"), record.log[1:])
        elif lost := _MISSING.search(text):
            self._fail(int(lost["job"]), NO_OUTPUT, None, [])
        elif self.is_quiet and getattr(record, "exception", None) == "LockException":
            self.listener.locked_out()
        elif self.is_quiet and record.levelno >= logging.WARNING and not _ECHO.search(text):
            self.listener.warned(text)

    def _is_running(self) -> bool:
        """Return whether jobs are really run, as they are not with --dry-run or --dag."""
        return bool(self.workflow.executor_plugin) and not self.workflow.dryrun

    def _announce_jobs(self) -> None:
        workflow, dag = self.workflow, self.workflow.dag
        self.jobs = {dag.jobid(job): job for job in dag.jobs}
        jobs = [
            Job(
                number,
                job.rule.name,
                job.input.get("settings") and str(job.input.settings),
                list(map(str, job.output)),
                next(map(str, job.log), None),
                dag.needrun(job),
            )
            for number, job in self.jobs.items()
        ]
        runs, cores = self._is_running(), None
        if self.is_quiet:  # only our progress bar needs them
            cores = workflow.nodes if workflow.non_local_exec else workflow.cores
        self.listener.planned(jobs, runs=runs, touches=workflow.touch, cores=cores)

    def _fail(self, number: int, verdict: str, submitted_as: str | None, logs: list[str]) -> None:
        if job := (self.jobs or {}).get(number):
            is_retried = job.attempt <= job.restart_times
            goes_on = is_retried or self.workflow.execution_settings.keep_going
            failure = Failure(verdict, submitted_as, logs, is_retried, not goes_on)
            self.listener.failed(number, failure)


def _says_nothing_to_do(text: str) -> bool:
    return text.lower().startswith("nothing to be done")
