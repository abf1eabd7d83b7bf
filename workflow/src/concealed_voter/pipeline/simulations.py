"""The plan for the simulation jobs: which batches there are, and what each is to do."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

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


class Simulated(Protocol):
    """A cell, on the complete graph or on a network."""

    @property
    def name(self) -> str: ...

    def to_record(self) -> dict[str, Any]: ...


AnyCell = TypeVar("AnyCell", bound=Simulated)


class Batches(ABC, Generic[AnyCell]):
    """A subclass says where its batches go, which job makes them, and what they cost."""

    root: str
    job: str
    stage: str

    def __init__(self, config: Settings, wanted: Iterable[tuple[AnyCell, int]]) -> None:
        self.config = config
        self.most_runs: dict[AnyCell, int] = {}
        for cell, runs in wanted:
            self.most_runs[cell] = max(runs, self.most_runs.get(cell, 0))
        self._spans: dict[AnyCell, list[Span]] = {}

    @abstractmethod
    def runs_within(self, cell: AnyCell, seconds: float) -> int: ...

    @abstractmethod
    def seconds(self, cell: AnyCell, runs: int) -> float: ...

    @abstractmethod
    def memory(self, cell: AnyCell, runs: int) -> float: ...

    def series(self, cell: AnyCell) -> str:
        """The name of a cell's folder. It covers all that decides the runs in it."""
        origin = f"{self.config['seed']} {stage_digest(self.stage)}"
        return f"{cell.name}-{digest(origin)}"

    def folder(self, cell: AnyCell) -> str:
        return f"{self.root}/{self.series(cell)}"

    def size(self, cell: AnyCell) -> int:
        seconds = float(self.config["batch_seconds"])
        return self.config["batch_runs"] or self.runs_within(cell, seconds)

    def spans(self, cell: AnyCell, runs: int) -> list[Span]:
        """The batches that hold the first `runs` runs. Studies that share a cell share them."""
        if cell not in self._spans:
            finished = finished_spans(self.folder(cell))
            self._spans[cell] = plan_spans(self.most_runs[cell], self.size(cell), finished)
        return [span for span in self._spans[cell] if span[0] < runs]

    def unfinished(self, cell: AnyCell, runs: int) -> list[Span]:
        finished = finished_spans(self.folder(cell))
        return [span for span in self.spans(cell, runs) if span not in finished]

    # What follows is called by the rule that simulates a batch.

    def batch(self, wildcards: Wildcards) -> tuple[AnyCell, int]:
        """A job's cell, and its number of runs."""
        if wildcards.series not in self._cells_by_series:
            raise InputError(f"{wildcards.series} is not a cell of this config and kernel")
        return self._cells_by_series[wildcards.series], int(wildcards.stop) - int(wildcards.first)

    def spec(self, wildcards: Wildcards) -> str:
        return spec_text(
            self.job,
            self.stage,
            cell=self.batch(wildcards)[0].to_record(),
            seed=self.config["seed"],
            first=int(wildcards.first),
            stop=int(wildcards.stop),
        )

    def minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.minutes(self.seconds(*self.batch(wildcards)), attempt)

    def megabytes(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.megabytes(self.memory(*self.batch(wildcards)), attempt)

    @cached_property
    def _cells_by_series(self) -> dict[str, AnyCell]:
        return {self.series(cell): cell for cell in self.most_runs}


class Simulations(Batches[Cell]):
    """The batches on the complete graph."""

    root, job, stage = "results/batches", "simulate_batch", "simulation"

    def __init__(self, config: Settings, studies: Iterable[Study]) -> None:
        super().__init__(config, ((cell, study.runs) for study in studies for cell in study.cells))

    def runs_within(self, cell: Cell, seconds: float) -> int:
        return cost.batch_size(seconds, cost.seconds_per_run(cell), smallest=cost.SMALLEST_BATCH)

    def seconds(self, cell: Cell, runs: int) -> float:
        return cost.batch_seconds(cell, runs)

    def memory(self, cell: Cell, runs: int) -> float:
        return runs * cost.BYTES_PER_RUN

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
