"""The plan for the simulation jobs: which batches there are, and what each is to do."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.model import Cell, digest
from concealed_voter.pipeline import resources
from concealed_voter.pipeline.specs import spec_file, spec_text
from concealed_voter.sources import stage_digest
from concealed_voter.study import cost
from concealed_voter.study.batches import Span, batch_path, finished_spans, plan_spans
from concealed_voter.study.cells import Study
from concealed_voter.study.schema import Settings

Wildcards = Any


class Simulations:
    def __init__(self, config: Settings, studies: Iterable[Study]) -> None:
        self.config = config
        self.most_runs: dict[Cell, int] = {}
        for study in studies:
            for cell in study.cells:
                self.most_runs[cell] = max(study.runs, self.most_runs.get(cell, 0))
        self._spans: dict[Cell, list[Span]] = {}

    def series(self, cell: Cell) -> str:
        """The name of a cell's folder. It covers all that decides the runs in it."""
        origin = f"{self.config['seed']} {stage_digest('simulation')}"
        return f"{cell.name}-{digest(origin)}"

    def folder(self, cell: Cell) -> str:
        return f"results/batches/{self.series(cell)}"

    def size(self, cell: Cell) -> int:
        seconds = float(self.config["batch_seconds"])
        return self.config["batch_runs"] or cost.batch_size(cell, seconds)

    def spans(self, cell: Cell, runs: int) -> list[Span]:
        """The batches that hold the first `runs` runs. Studies that share a cell share them."""
        if cell not in self._spans:
            finished = finished_spans(self.folder(cell))
            self._spans[cell] = plan_spans(self.most_runs[cell], self.size(cell), finished)
        return [span for span in self._spans[cell] if span[0] < runs]

    def unfinished(self, cell: Cell, runs: int) -> list[Span]:
        finished = finished_spans(self.folder(cell))
        return [span for span in self.spans(cell, runs) if span not in finished]

    def gather_inputs(self, study: Study) -> dict[str, Any]:
        cells = [
            {
                "cell": cell.to_record(),
                "folder": self.folder(cell),
                "spans": self.spans(cell, study.runs),
            }
            for cell in study.cells
        ]
        spec = spec_file(
            "gather_runs",
            "tables",
            cells=cells,
            seed=self.config["seed"],
            runs=study.runs,
            kernel=stage_digest("simulation"),
        )
        batches = [
            batch_path(self.folder(cell), span)
            for cell in study.cells
            for span in self.spans(cell, study.runs)
        ]
        return {"spec": spec, "batches": batches}

    # What follows is called by the rule simulate_batch.

    def spec(self, wildcards: Wildcards) -> str:
        return spec_text(
            "simulate_batch",
            "simulation",
            cell=self._cell(wildcards).to_record(),
            seed=self.config["seed"],
            first=int(wildcards.first),
            stop=int(wildcards.stop),
        )

    def minutes(self, wildcards: Wildcards, attempt: int) -> int:
        runs = int(wildcards.stop) - int(wildcards.first)
        return resources.minutes(cost.batch_seconds(self._cell(wildcards), runs), attempt)

    def megabytes(self, wildcards: Wildcards, attempt: int) -> int:
        runs = int(wildcards.stop) - int(wildcards.first)
        return resources.megabytes(runs * cost.BYTES_PER_RUN, attempt)

    @cached_property
    def _cells_by_series(self) -> dict[str, Cell]:
        return {self.series(cell): cell for cell in self.most_runs}

    def _cell(self, wildcards: Wildcards) -> Cell:
        if wildcards.series not in self._cells_by_series:
            raise InputError(f"{wildcards.series} is not a cell of this config and kernel")
        return self._cells_by_series[wildcards.series]
