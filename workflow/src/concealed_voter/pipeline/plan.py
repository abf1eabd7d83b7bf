"""The plan of a whole run: every output, and the inputs and spec of the job that makes it."""

from collections.abc import Sequence
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.formulas import predicted_events
from concealed_voter.model import Cell
from concealed_voter.pipeline import resources
from concealed_voter.pipeline.simulations import Simulations
from concealed_voter.pipeline.solutions import Solutions
from concealed_voter.pipeline.specs import spec_file
from concealed_voter.study import cost
from concealed_voter.study.cells import PAPER_PREFIX, Study, own_studies
from concealed_voter.study.config import as_json
from concealed_voter.study.paper import paper_cells
from concealed_voter.study.schema import Settings

Wildcards = Any
Inputs = dict[str, Any]

FORMATS = ("pdf", "svg", "png")
_MOMENTS = [f"studies/{PAPER_PREFIX}{key}" for key in ("bvm", "figure3", "figure5")]
# Each figure of the paper and the supplement: the config key that it takes, and its tables.
FIGURES: dict[str, tuple[str | None, list[str]]] = {
    "fig1_schematic": ("figure1", []),
    "fig2_tlvm_trajectory": (None, ["figure2_trajectory"]),
    "fig3_tlvm_consensus_time": (None, _MOMENTS[1:2]),
    "fig4_cvm_trajectory": (None, ["figure4_trajectory"]),
    "fig5_cvm_consensus_time": (None, _MOMENTS[2:]),
    "fig6_tau_landscape": ("figure6", []),
    "figS1_bvm_consensus_time": (None, _MOMENTS[:1]),
    "figS2_red_wins": (None, _MOMENTS),
    "figS3_residuals": (None, _MOMENTS[1:]),
    "figS4_finite_size": (None, ["finite_size"]),
    "figS5_distributions": (None, ["distributions"]),
    "figS6_transients": (None, ["transients"]),
}
_EVIDENCE = ["finite_size", "distributions", "transients"]


def table_path(name: str) -> str:
    return f"results/tables/{name}.csv"


def raw_path(study: Study) -> str:
    return f"results/raw/{study.slug}.npz"


def figure_paths(name: str) -> list[str]:
    return [f"results/figures/{name}.{suffix}" for suffix in FORMATS]


class Plan:
    def __init__(self, config: Settings) -> None:
        self.config = config
        self.paper = paper_cells(config)  # checked even when it is switched off
        self.own = own_studies(config)
        papers = list(self.paper.studies.values()) if config["paper"] else []
        self.studies = {study.slug: study for study in papers + self.own}
        if not self.studies:
            raise InputError(f"{config.place('paper')}: false, and there are no studies to run")
        self.simulations = Simulations(config, self.studies.values())
        solved = [cell for study in self.studies.values() if study.exact for cell in study.cells]
        self.solutions = Solutions(solved + (self.paper.finite_size if config["paper"] else []))

    def study_outputs(self) -> list[str]:
        """What the target `studies` makes."""
        figures = [path for study in self.own for path in figure_paths(f"study_{study.slug}")]
        return figures + _data_of(self.own)

    def outputs(self) -> list[str]:
        """What the default target makes, apart from the record of it all."""
        outputs = [table_path("summary"), *self.study_outputs()]
        if self.config["paper"]:
            tables = ["claims", *_EVIDENCE, *(f"{k}_trajectory" for k in self.paper.trajectories)]
            outputs += [*map(table_path, tables), "results/claims.md"]
            outputs += _data_of(list(self.paper.studies.values()))
            outputs += [path for figure in FIGURES for path in figure_paths(figure)]
        return outputs

    def reference_seconds(self, key: str) -> float:
        """The cost of a job of the reference simulator: a trajectory, or the transients."""
        if key in self.paper.trajectories:
            return predicted_events(self.paper.trajectories[key]) * cost.SECONDS_PER_PLAIN_EVENT
        runs, duration = self.config["runs"], self.config["supplement"]["transients"]["duration"]
        events = (cost.transient_events(cell, runs, duration) for cell in self.paper.transients)
        return sum(events) * cost.SECONDS_PER_SNAPSHOT_EVENT

    # What follows is called by the rules, each of which has a method of its name.

    def gather_runs(self, wildcards: Wildcards) -> Inputs:
        return self.simulations.gather_inputs(self._study(wildcards.study))

    def summarise_study(self, wildcards: Wildcards) -> Inputs:
        study = self._study(wildcards.study)
        exact = list(self.solutions.files(study.cells)) if study.exact else []
        return _job(
            "summarise_study",
            {"raw": raw_path(study), "exact": exact},
            study=study.name,
            cells=_records(list(study.cells)),
            labels=list(study.cells.values()),
            seed=self.config["seed"],
            runs=study.runs,
        )

    def join_summaries(self, _: Wildcards) -> Inputs:
        parts = [table_path(f"studies/{slug}") for slug in self.studies]
        return _job("join_summaries", {"parts": parts})

    def trace_trajectory(self, wildcards: Wildcards) -> Inputs:
        cell, every = self.paper.trajectories[wildcards.key], self.config[wildcards.key]["every"]
        seed = self.config["seed"]
        return _job("trace_trajectory", {}, cell=cell.to_record(), seed=seed, every=every)

    def trace_transients(self, _: Wildcards) -> Inputs:
        return _job(
            "trace_transients",
            {},
            cells=[(start, cell.to_record()) for cell, start in self.paper.transients.items()],
            seed=self.config["seed"],
            runs=self.config["runs"],
            duration=float(self.config["supplement"]["transients"]["duration"]),
        )

    def reference_minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.minutes(self.reference_seconds(wildcards.get("key", "")), attempt)

    def reference_megabytes(self, wildcards: Wildcards, attempt: int) -> int:
        # Both jobs keep some megabytes for each second that they compute.
        return resources.megabytes(3e6 * self.reference_seconds(wildcards.get("key", "")), attempt)

    def tabulate_finite_size(self, _: Wildcards) -> Inputs:
        cells = self.paper.finite_size
        exact = list(self.solutions.files(cells))
        return _job("tabulate_finite_size", {"exact": exact}, cells=_records(cells))

    def tabulate_distributions(self, _: Wildcards) -> Inputs:
        raw = [raw_path(self.paper.studies[key]) for key in ("bvm", "figure3", "figure5")]
        near = [float(m) for m in self.config["supplement"]["distributions"]["m"]]
        return _job("tabulate_distributions", {"raw": raw}, near=near)

    def judge_claims(self, _: Wildcards) -> Inputs:
        studies = [table_path(f"studies/{study.slug}") for study in self.paper.studies.values()]
        tables = {name: table_path(name) for name in _EVIDENCE}
        return _job("judge_claims", {"studies": studies, **tables}, stage="claims")

    def draw_figure(self, figure: str, _: Wildcards) -> Inputs:
        key, tables = FIGURES[figure]
        files = {"tables": [table_path(table) for table in tables]}
        settings = as_json(self.config[key]) if key else {}
        return _job("draw_figure", files, stage="figures", figure=figure, settings=settings)

    def draw_study(self, wildcards: Wildcards) -> Inputs:
        study = self._study(wildcards.study)
        files = {"tables": [table_path(f"studies/{study.slug}")]}
        settings = {"title": study.title}
        return _job("draw_figure", files, stage="figures", figure="study", settings=settings)

    def record_provenance(self, _: Wildcards) -> Inputs:
        config = as_json(self.config)
        return _job("record_provenance", {"results": self.outputs()}, stage="all", config=config)

    def _study(self, slug: str) -> Study:
        if slug not in self.studies:
            raise InputError(f"the config has no study '{slug}'")
        return self.studies[slug]


def _job(job: str, files: Inputs, *, stage: str = "tables", **arguments: Any) -> Inputs:
    """A rule's inputs: the files that its job reads, and a spec that names them."""
    return {"spec": spec_file(job, stage, **files, **arguments), **files}


def _records(cells: Sequence[Cell]) -> list[dict[str, Any]]:
    return [cell.to_record() for cell in cells]


def _data_of(studies: Sequence[Study]) -> list[str]:
    return [p for study in studies for p in (raw_path(study), table_path(f"studies/{study.slug}"))]
