"""The rules' input functions: what each job takes from the config, with a method for each step."""

from pathlib import Path
from typing import Any

from concealed_voter.paper import NETWORK_FIGURES
from concealed_voter.paper.contents import NETWORK_STUDIES, options_of
from concealed_voter.pipeline import layout
from concealed_voter.pipeline.jobs.kernels import KERNELS, needs_compiling
from concealed_voter.pipeline.layout import NETWORKS, RESULTS, figure_paths, raw_path, table_path
from concealed_voter.pipeline.planning.plan import OWN, OWN_NETWORKS, Part, Plan, Wildcards
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.work import EXACT, Task, span_of
from concealed_voter.pipeline.record import page
from concealed_voter.pipeline.record.captions import captioned_figures
from concealed_voter.pipeline.snakemake_private import Invocation
from concealed_voter.study.keys import FIGURE_KEYS, as_json
from concealed_voter.support.errors import InputError, exit_on_error
from concealed_voter.support.files import checksum
from concealed_voter.support.sources import stream_version


class StepSettings:
    """The input functions that give each rule its settings file.

    Each public method is named after a step in `jobs/steps.py`. It collects that step's keyword
    arguments, and returns the path of the file that holds them. A job runs again when they change,
    so some are there for that purpose alone, such as the list of `solves`.
    """

    def __init__(self, plan: Plan, files: SettingsFiles) -> None:
        self.plan, self.config, self.files = plan, plan.config, files

    def gather_runs(self, wildcards: Wildcards) -> str:
        needs = self.plan.study(wildcards).needs()
        return self._file(
            "gather_runs",
            raw_path(wildcards.results, wildcards.study),
            needs=[(series.subject, runs) for series, runs in needs.items()],
            seed=self.config["seed"],
            kernel=stream_version(next(iter(needs)).stream),
        )

    def summarise_study(self, wildcards: Wildcards) -> str:
        study = self.plan.study(wildcards)
        self.files.keep_cells(study.runs())
        settings = {"study": study.to_record(), "seed": self.config["seed"]}
        settings["solves"] = self.plan.exact_files(wildcards)
        table = table_path(wildcards.results, f"studies/{wildcards.study}")
        # This job finds t_meet where that is exact, and the exact opinions at given times.
        seconds = sum(study.pair_solves.values()) + sum(study.solving_seconds.values())
        return self.files.for_result("summarise_study", [table], settings, seconds)

    def join_summaries(self, results: str, _: Wildcards) -> str:
        studies = self.plan.study_tables(results)
        return self._file("join_summaries", table_path(results, "summary"), studies=studies)

    def trace_trajectory(self, wildcards: Wildcards) -> str:
        table = f"{wildcards.key}_trajectory"
        trace, outputs = self.plan.trace(table), [table_path(RESULTS, table)]
        memory = 3e6 * trace.seconds  # a trace keeps some megabytes for each second of computing
        return self.files.for_result(
            "trace_trajectory", outputs, trace.settings, trace.seconds, memory
        )

    def tabulate_finite_size(self, wildcards: Wildcards) -> str:
        return self._file(
            "tabulate_finite_size",
            table_path(RESULTS, "finite_size"),
            cells=[cell.to_record() for cell in self.plan.paper.solved],
            solves=self.plan.finite_size_files(wildcards),
        )

    def tabulate_runs(self, figure: str, table: str, _: Wildcards) -> str:
        options = options_of(figure, "table_options", self.config)
        return self._file(
            "tabulate_runs", table_path(RESULTS, table), figure=figure, options=options
        )

    def judge_claims(self, _: Wildcards) -> str:
        return self._file("judge_claims", table_path(RESULTS, "claims"), f"{RESULTS}/claims.md")

    def draw_figure(self, figure: str, _: Wildcards) -> str:
        results = NETWORKS if figure in NETWORK_FIGURES else RESULTS
        options = as_json(options_of(figure, "drawing_options", self.config))
        return self._drawing(figure_paths(results, figure), figure, options)

    def draw_study(self, wildcards: Wildcards) -> str:
        paths = figure_paths(wildcards.results, f"study_{wildcards.study}")
        study = self.plan.study(wildcards)
        section = self.config["networks"] if wildcards.results == NETWORKS else self.config
        given = section["studies"].get(study.name, {})
        options = {key: given[key] for key in FIGURE_KEYS if key in given}
        return self._drawing(paths, "study", {"title": study.title} | options)

    def write_page(self, _: Wildcards) -> str:
        files, latex = self.plan.shown_results(), layout.latex_path(RESULTS)
        folders = self.plan.recorded_folders()
        summarised = {table for results in folders for table in self.plan.study_tables(results)}
        unsummarised = {
            table: study.name
            for part in (OWN, OWN_NETWORKS)
            for study in self.plan.studies(part)
            if (table := table_path(part.results, f"studies/{study.slug}")) not in summarised
        }
        empty = [table_path(at, "summary") for at in folders if not self.plan.study_tables(at)]
        files = [path for path in files if path not in empty]
        files += [*map(layout.datapackage_path, folders), latex]
        contents = page.contents(files, self._titles_by_png(OWN, OWN_NETWORKS), unsummarised)
        return self._file("write_page", layout.PAGE, latex, **contents, **self._to_tidy())

    def _to_tidy(self) -> dict[str, Any]:
        """Return the folders that the default target does not record, and what they are to keep.

        With the paper, they keep Figures N1 to N6, and the tables and runs behind those.
        """
        recorded, kept = self.plan.recorded_folders(), []
        if self.config["paper"]:
            kept += [path for name in NETWORK_FIGURES for path in figure_paths(NETWORKS, name)]
            for name in sorted(NETWORK_STUDIES):
                kept += [raw_path(NETWORKS, name), table_path(NETWORKS, f"studies/{name}")]
        unrecorded = [folder for folder in (RESULTS, NETWORKS) if folder not in recorded]
        return {
            "unrecorded": [str(Path(folder).relative_to(RESULTS)) for folder in unrecorded],
            "kept": [path.removeprefix(f"{RESULTS}/") for path in kept],
            "paper": self.config["paper"],
        }

    def record_provenance(self, results: str, _: Wildcards) -> str:
        outputs, figures = [f"{results}/provenance.json", layout.datapackage_path(results)], []
        if results == NETWORKS:  # no page is written there, so this job writes figures.tex
            outputs.append(layout.latex_path(results))
            files, titles = self.plan.results_in(results), self._titles_by_png(OWN_NETWORKS)
            figures = captioned_figures(results, files, titles)
        on_networks = self.plan.parts(NETWORKS) if results == NETWORKS else [OWN_NETWORKS]
        studies = self.plan.studies(*on_networks)
        read = sorted({file for study in studies for file in study.files})
        return self._file(
            "record_provenance",
            *outputs,
            figures=figures,
            config=as_json(self.config),
            inputs={file: checksum(Path(file)) for file in read},
            notes={study.name: list(study.notes) for study in studies},
        )

    def _titles_by_png(self, *parts: Part) -> dict[str, str]:
        return {
            figure_paths(part.results, f"study_{study.slug}")[-1]: study.title
            for part in parts
            for study in self.plan.studies(part)
        }

    def _drawing(self, paths: list[str], figure: str, options: dict[str, Any]) -> str:
        style = as_json(self.config["style"])
        return self._file("draw_figure", *paths, figure=figure, options=options, style=style)

    def _file(self, step: str, *outputs: str, **settings: Any) -> str:
        return self.files.for_result(step, list(outputs), settings)


class WorkSettings:
    """Inputs of the rules that simulate, solve and compile. A rule's method names its settings."""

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
