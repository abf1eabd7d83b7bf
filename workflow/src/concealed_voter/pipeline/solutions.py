"""The plan for the exact solver: one sweep for all cells that differ only in their start."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from concealed_voter.model import Cell, digest
from concealed_voter.pipeline import resources
from concealed_voter.pipeline.specs import spec_file, spec_text
from concealed_voter.solver import limits
from concealed_voter.sources import stage_digest

Wildcards = Any


class Solutions:
    def __init__(self, cells: Iterable[Cell]) -> None:
        by_system: dict[str, list[Cell]] = defaultdict(list)
        self.refused: dict[Cell, str] = {}
        for cell in sorted(set(cells), key=lambda cell: cell.identity):
            if reason := limits.refusal(cell):
                self.refused[cell] = reason.removeprefix("agents: ")
            else:
                by_system[cell.system].append(cell)
        self.sweeps = {_sweep_name(group): group for group in by_system.values()}
        self._sweep_of = {cell: name for name, group in self.sweeps.items() for cell in group}

    def files(self, cells: Iterable[Cell]) -> dict[str, Cell]:
        """The results that cover `cells`, each with one of its cells."""
        solved = (cell for cell in cells if cell in self._sweep_of)
        return {f"results/exact/{self._sweep_of[cell]}.npz": cell for cell in solved}

    # What follows is called by the rule solve_exactly.

    def spec(self, wildcards: Wildcards) -> str:
        cells = [cell.to_record() for cell in self.sweeps[wildcards.sweep]]
        # Many starts would not fit on a command line.
        write = spec_text if len(cells) <= 100 else spec_file
        return write("solve_exactly", "solver", cells=cells)

    def minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.minutes(limits.predicted_seconds(self.sweeps[wildcards.sweep][0]), attempt)

    def megabytes(self, wildcards: Wildcards, attempt: int) -> int:
        predicted = limits.predicted_megabytes(self.sweeps[wildcards.sweep][0])
        return resources.megabytes(predicted * 1e6, attempt)


def _sweep_name(cells: list[Cell]) -> str:
    content = " ".join([stage_digest("solver"), *(cell.identity for cell in cells)])
    return f"{cells[0].model}-n{cells[0].agents}-{digest(content)}"
