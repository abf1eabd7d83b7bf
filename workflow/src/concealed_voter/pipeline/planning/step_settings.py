"""What each table, figure and record takes from the config: one method for each step."""

from pathlib import Path
from typing import Any

from concealed_voter.paper import NETWORK_FIGURES
from concealed_voter.paper.contents import NETWORK_STUDIES, options_of
from concealed_voter.pipeline import layout
from concealed_voter.pipeline.layout import NETWORKS, RESULTS, figure_paths, raw_path, table_path
from concealed_voter.pipeline.planning.plan import OWN, OWN_NETWORKS, Part, Plan, Wildcards
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.record import page
from concealed_voter.pipeline.record.captions import captioned_figures
from concealed_voter.study.config import as_json
from concealed_voter.study.keys import FIGURE_KEYS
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
