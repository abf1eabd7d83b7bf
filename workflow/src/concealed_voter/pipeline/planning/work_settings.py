"""The inputs of the rules that simulate, solve and compile."""

from pathlib import Path

from concealed_voter.pipeline.jobs.kernels import KERNELS, needs_compiling
from concealed_voter.pipeline.layout import RESULTS
from concealed_voter.pipeline.planning.plan import Plan, Wildcards
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.work import EXACT, Task, span_of
from concealed_voter.pipeline.snakemake_private import Invocation
from concealed_voter.support.errors import InputError, exit_on_error


class WorkSettings:
    """The input functions of those rules. A method named after a rule returns its settings file."""

    def __init__(self, plan: Plan, files: SettingsFiles, invocation: Invocation) -> None:
        self.plan, self.files, self.invocation = plan, files, invocation

    def simulate_batch(self, wildcards: Wildcards) -> str:
        return self._settings_file("simulate_batch", _output(wildcards))

    def solve_exactly(self, wildcards: Wildcards) -> str:
        return self._settings_file("solve_exactly", _output(wildcards))

    def compile_kernel(self, wildcards: Wildcards) -> str:
        kernel, output = wildcards.kernel, _compiled(wildcards.kernel)
        seconds = KERNELS[kernel].seconds
        return self.files.for_work("compile_kernel", output, {"kernel": kernel}, seconds, 0)

    @exit_on_error()
    def kernels(self, wildcards: Wildcards) -> list[str]:
        """Return the compilations that a local job waits for, so that no two cores do the same."""
        work = self.plan.work()
        if work.on_cluster or self.invocation.is_on_node or not self.invocation.has_executor:
            return []
        needed = sorted({task.kernel for task in work.jobs.get(_output(wildcards), ())})
        return [_compiled(kernel) for kernel in needed if needs_compiling(kernel)]

    @exit_on_error()
    def _settings_file(self, step: str, output: str) -> str:
        """Return the settings file of the job that makes `output`, and write it if that is needed.

        An output without tasks is finished, or else one that the user has asked for by name.
        """
        path = self.files.work_path(output)
        if self.invocation.is_on_node:  # planned where Snakemake runs
            return path
        if not (tasks := self.plan.work().jobs.get(output)):
            self.files.mend_future_dates(output, path)
        if not tasks and self.files.exists(output) and not self._is_asked_for(output):
            # With an input that cannot be made, Snakemake takes a finished file as it is. Else
            # it would repeat the job whenever a release changes the command or the environment.
            is_drawn = not self.invocation.has_executor  # as for --dag or --report
            return path if is_drawn and self.files.exists(path) else f"{path}.finished"
        if not tasks and self.files.exists(path):
            return path
        tasks = tasks or [self._task_named(output)]
        self.files.keep_cells(task.series for task in tasks if task.series)
        seconds, memory = sum(t.seconds for t in tasks), max(t.memory for t in tasks)
        settings = {"tasks": [task.settings for task in tasks]}
        return self.files.for_work(step, output, settings, seconds, memory)

    def _is_asked_for(self, output: str) -> bool:
        asked = self.invocation.targets
        return Path(self.files.locate(output)).absolute() in {Path(t).absolute() for t in asked}

    def _task_named(self, output: str) -> Task:
        """Return the task for a file that the user names, and that the plan would not make."""
        results, span = output.partition("/batches/")[0], span_of(output)
        for part in self.plan.parts(results if span else RESULTS):
            work = self.plan.prepare(part)
            tasks = list(self.plan.solves(part).values())
            if span:
                needed = (series for study in self.plan.studies(part) for series in study.needs())
                tasks = [work.batch_task(series, span) for series in needed]
            for task in tasks:
                if output.endswith(f"/{task.name}.npz"):
                    return task
        raise InputError(f"{output}: no cell of this config and kernel has that name")


def _output(wildcards: Wildcards) -> str:
    if solve := wildcards.get("solve"):
        return f"{EXACT}/{solve}.npz"
    return f"{wildcards.results}/batches/{wildcards.batch}.npz"


def _compiled(kernel: str) -> str:
    return f"{RESULTS}/plan/kernels/{kernel}.compiled"
