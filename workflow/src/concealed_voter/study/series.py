"""A series is the runs of one cell by one method. From here on, both kinds of cell are alike."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from concealed_voter.model.cell import Cell
from concealed_voter.study.batches import Span
from concealed_voter.study.cost import Cost, cost_of
from concealed_voter.study.times import UNANIMOUS, Times, path_cost
from concealed_voter.support.sources import digest

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell

Json = dict[str, Any]


@dataclass(frozen=True)
class Series:
    """Runs that differ only in their number. Two series are the same if their names are.

    The method is "forward", "ancestry", "meeting" for pairs of lineages, or "times" for the runs of
    `trajectory`. The last has two more entries in its `subject`: the `times`, and how many runs to
    `skip`.
    """

    name: str
    method: str = field(compare=False)
    subject: Json = field(compare=False)  # what stored runs say about their cell
    # A network cell may be large, so it is built again when needed, not kept.
    build: Callable[[], Any] = field(compare=False)
    cost: Cost = field(compare=False, default_factory=Cost)

    @property
    def is_on_network(self) -> bool:
        return "network_cell" in self.subject

    @property
    def stream(self) -> str:
        """The code that decides its runs, as `support/sources.py` names it."""
        if self.method == "times":
            return "trajectories"
        return "networks" if self.is_on_network else "simulation"

    @property
    def is_summed(self) -> bool:
        """Whether a batch keeps only sums over its runs, and not an entry for each run."""
        return self.method == "times" and self.subject["times"] != UNANIMOUS

    def run(self, **batch: Any) -> dict[str, Any]:
        """Simulate some of its runs. The arguments and the result are those of `run_batch`."""
        from concealed_voter.simulation.methods import run_batch  # NumPy is slow to import

        looks = {key: self.subject[key] for key in ("times", "skip") if key in self.subject}
        return run_batch(self.build(), self.method, **looks, **batch)

    def usable(self, batches: Iterable[Span], runs: int) -> list[Span]:
        """Return the batches that can serve for the first `runs` runs. A sum cannot be cut."""
        return [span for span in batches if span[1] <= runs or not self.is_summed]

    def skipping(self, runs: int) -> "Series":
        """Return the series of trajectories that begins so many runs later."""
        subject = self.subject | {"skip": self.subject["skip"] + runs}
        return _named(subject, self.build, self.cost)

    def about(self, seed: int, first: int, stop: int) -> Json:
        return self.subject | {"seed": seed, "first": first, "stop": stop}


def series_of(
    cell: "Cell | NetworkCell",
    method: str = "forward",
    build: Callable[[], Any] | None = None,
    times: Times | None = None,
) -> Series:
    """Return the cell's runs by a method or, given `times`, its trajectories.

    `build` makes the cell again when it is needed, so that a large one need not be kept.
    """
    if isinstance(cell, Cell):
        subject: Json = {"cell": cell.to_record()}
    else:
        subject = {"network_cell": {"name": cell.name, "method": "times" if times else method}}
    if times:
        subject, cost = subject | {"times": times, "skip": 0}, path_cost(cell, times)
    elif isinstance(cell, Cell):
        cost = cost_of(cell)
    else:
        from concealed_voter.study.network_cost import network_cost  # slow to import

        cost = network_cost(cell, method)
    return _named(subject, build or (lambda: cell), cost)


def open_series(subject: Json, cells: Path) -> Series:
    """Return a series again, in a job. The plan left network cells in the folder `cells`."""

    def build() -> Any:
        if "cell" in subject:
            return Cell.from_record(subject["cell"])
        from concealed_voter.study.cell_files import load_cell  # slow to import

        return load_cell(cells, subject["network_cell"]["name"])

    return _named(subject, build, Cost())


def _named(subject: Json, build: Callable[[], Any], cost: Cost) -> Series:
    if network := subject.get("network_cell"):
        name, method = network["name"], network["method"]
    else:
        name, method = Cell.from_record(subject["cell"]).name, "forward"
    if "times" in subject:
        method = "times"
        name += f"-times-{digest(str([subject['times'], subject['skip']]))}"
    elif network:
        name += f"-{method}"
    return Series(name, method, subject, build, cost)
