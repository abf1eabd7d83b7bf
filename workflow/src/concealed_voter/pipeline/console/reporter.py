"""What a run says: the forecast, its progress, what jobs print, and at the end what it made."""

import atexit
import os
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from concealed_voter.pipeline.console.forecast import forecast, seconds_of
from concealed_voter.pipeline.console.progress import Progress
from concealed_voter.pipeline.layout import QUIET_VARIABLE, RESULTS
from concealed_voter.pipeline.planning.plan import Plan
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.record.page import verdict_lines
from concealed_voter.pipeline.schedulers import interrupts
from concealed_voter.pipeline.schedulers.submitted import earlier_jobs
from concealed_voter.pipeline.snakemake_private import NO_OUTPUT, Failure, Invocation, Job, listen
from concealed_voter.support.errors import counted
from concealed_voter.support.terminal import say

_MOST_FAILURES = 3
_PLAN = f"{RESULTS}/plan"  # its files are no results, and some are temporary


def exit_if_interrupted() -> None:
    """Exit with the status that a shell expects, such as 130 for Ctrl-C. Snakemake's would be 1."""
    if interrupts.signal_number():
        sys.exit(128 + interrupts.signal_number())


class Reporter:
    """Tells the user about a run. It is a `Listener`, which describes its public methods."""

    def __init__(self, invocation: Invocation, plan: Plan, files: SettingsFiles) -> None:
        self.invocation, self.plan, self.files = invocation, plan, files
        self.folder, self.began = Path.cwd(), time.monotonic()
        self.due: dict[int, Job] = {}  # our jobs that have to run, by their numbers
        self.unfinished: set[int] = set()  # the numbers of those that have not succeeded yet
        self.outputs: list[Path] = []  # the files of all our jobs, up to date or not
        self.failures: dict[int, str] = {}  # the message about each job that has failed
        self.is_running = self.only_touches = False  # not a dry run; a run with --touch
        self.said: set[str] = set()  # messages that are not to be repeated
        self.progress: Progress | None = None

    def listen(self) -> None:
        is_main = self.invocation.is_main
        listen(self.invocation, self, quiet=is_main and bool(os.environ.get(QUIET_VARIABLE)))
        atexit.register(self._close)
        interrupts.catch_ctrl_c()

    def planned(self, jobs: list[Job], *, runs: bool, touches: bool, cores: int | None) -> None:
        written = self.files.written  # a job is ours if we wrote its settings file
        ours = [(job, written[path]) for job in jobs if (path := job.settings or "") in written]
        self.outputs = [self.folder / path for job, _ in ours for path in job.outputs]
        self.due = {job.number: job for job, _ in ours if job.is_due}
        self.unfinished, self.is_running, self.only_touches = set(self.due), runs, touches
        work = {job.number: settings for job, settings in ours if job.is_due and not touches}
        if runs:
            self._say_once(earlier_jobs(forget=True))
        for line in forecast(self.plan, list(work.values())):
            say(line)
        if work and cores:
            seconds = {number: seconds_of(settings) for number, settings in work.items()}
            self.progress = Progress(seconds, min(cores, len(work)))

    def started(self, number: int) -> None:
        if self.progress:
            self.progress.start(number)

    def finished(self, number: int) -> None:
        if number not in self.unfinished:
            return
        self.unfinished.remove(number)
        self.failures.pop(number, None)
        if not self.only_touches:  # the log would be an earlier run's
            self._say_once(self._end_of_log(self.due[number]))
        if self.progress:
            self.progress.finish(number)

    def failed(self, number: int, failure: Failure) -> None:
        if number not in self.unfinished or interrupts.signal_number():
            return  # Ctrl-C reaches the jobs too, and that is no failure
        job, verdict = self.due[number], failure.verdict
        if failure.submitted_as:
            job_there = f"the scheduler's job {failure.submitted_as}"
            verdict = verdict or f"{job_there} failed, or was stopped"
        elif self._end_of_log(job) and verdict != NO_OUTPUT:
            verdict = ""  # locally, the job's own words need no addition
        else:
            verdict = verdict or "it was stopped, or its output is missing"
        cause = f"{self._end_of_log(job)}\n{verdict}".strip()
        logs = (self._shown(self.folder / log) for log in (job.log, *failure.more_logs) if log)
        self.failures[number] = f"{cause}\n  in {job.rule}, log: {', '.join(map(str, logs))}"
        if not failure.ends_the_run:  # else the closing lines are about to say it
            outlook = "\n  it is tried again" if failure.is_retried else ""
            self._say_once(self.failures[number] + outlook)

    def warned(self, text: str) -> None:
        self._say_once(text)

    def locked_out(self) -> None:
        say(
            f"error: {self.folder}: another run is at work in this folder; wait for it to end. "
            "If there is none, the last one was killed: run once with --unlock, and then again. "
            f"{earlier_jobs(forget=False)}".strip()
        )

    def lost_track(self) -> None:
        self.is_running = False  # we could say nothing true about its end
        if self.progress:
            self.progress.close()

    def _close(self) -> None:
        if self.progress:
            self.progress.close()
        for line in self._closing_lines() if self.is_running else ():
            say(line)

    def _closing_lines(self) -> Iterator[str]:
        failures = list(self.failures.values())
        if self.unfinished and interrupts.signal_number():
            done = f"{len(self.due) - len(self.unfinished):,} of {counted(len(self.due), 'job')}"
            yield f"Interrupted after {done}. Finished work is kept: run again to go on from there."
        elif self.unfinished:
            failed = f"{counted(len(failures), 'job')} failed" if failures else "stopped"
            yield f"The run is not complete: {failed}. Finished work is kept for the next."
        elif self.invocation.is_main:
            yield from self._lines_after_success()
        yield from failures[:_MOST_FAILURES]

    def _lines_after_success(self) -> Iterator[str]:
        # Snakemake also calls a job finished that it has only touched, or only submitted.
        promised = [self.folder / path for job in self.due.values() for path in job.outputs]
        promised = [path for path in promised if not path.is_relative_to(self.folder / _PLAN)]
        missing = sum(not path.exists() for path in promised)
        lacking = f"Still missing: {counted(missing, 'file')}."
        if self.only_touches and self.due:
            dated = counted(len(promised) - missing, "file")
            yield f"Nothing was computed: --touch only renewed the dates of {dated}."
            if missing:
                yield f"{lacking} Run again without --touch."
        elif missing:
            yield f"The run is not complete. {lacking}"
        else:
            took = tqdm.format_interval(time.monotonic() - self.began)
            yield f"Done in {took}." if self.due else "Everything is up to date."
            yield from self._list_results([path for path in self.outputs if path.exists()])

    def _list_results(self, outputs: list[Path]) -> Iterator[str]:
        results = self.folder / RESULTS
        for kind, suffix in (("figure", ".png"), ("table", ".csv"), ("raw result", ".npz")):
            folders = Counter(
                path.parent.parent if path.parent.name == "studies" else path.parent
                for path in outputs
                if path.suffix == suffix and (suffix != ".npz" or path.parent.name == "raw")
            )
            if folders:
                places = (f"{counted(n, kind)} in {self._shown(at)}/" for at, n in folders.items())
                yield f"  {', '.join(places)}"
        if results / "README.md" in outputs:
            yield f"  all on one page: {self._shown(results / 'README.md')}"
        if results / "claims.md" in outputs:
            *failed, count = verdict_lines(results)
            yield f"{count} See {self._shown(results / 'claims.md')}."
            yield from (f"{'!' * 79}\n{line.strip('> *')}\n{'!' * 79}" for line in failed)

    def _end_of_log(self, job: Job) -> str:
        log = self.folder / (job.log or "")
        lines = log.read_text("utf-8", "replace").splitlines() if log.is_file() else []
        return "\n".join(lines[-20:])

    def _say_once(self, text: str) -> None:
        if text and text not in self.said:
            self.said.add(text)
            say(text)

    def _shown(self, path: Path) -> Path:
        """Return the path relative to the user's folder, which Snakemake has left, if within it."""
        here = Path(os.environ.get("PWD", "/")).resolve()
        return path.relative_to(here) if path.is_relative_to(here) and here.name else path
