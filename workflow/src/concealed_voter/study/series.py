"""A series is the runs of one cell by one method. From here on, both kinds of cell are alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from concealed_voter.model.cell import Cell
from concealed_voter.study.cost import Cost, cost_of

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell

Json = dict[str, Any]


@dataclass(frozen=True)
class Series:
    name: str
    method: str = field(compare=False)  # forward, ancestry, or meeting for pairs of lineages
    subject: Json = field(compare=False)  # what stored runs say about their cell
    # A network cell may be large, so it is built again when needed, not kept.
    build: Callable[[], Any] = field(compare=False)
    cost: Cost = field(compare=False, default_factory=Cost)

    @property
    def stream(self) -> str:
        return "simulation" if "cell" in self.subject else "networks"

    def about(self, seed: int, first: int, stop: int) -> Json:
        """What a record of these runs says of itself."""
        return self.subject | {"seed": seed, "first": first, "stop": stop}


def series_of(
    cell: "Cell | NetworkCell", method: str = "forward", build: Callable[[], Any] | None = None
) -> Series:
    if isinstance(cell, Cell):
        subject, cost = {"cell": cell.to_record()}, cost_of(cell)
    else:
        from concealed_voter.study.network_cost import network_cost  # slow to import

        subject = {"network_cell": {"name": cell.name, "method": method}}
        cost = network_cost(cell, method)
    return Series(_name(cell.name, subject), method, subject, build or (lambda: cell), cost)


def open_series(subject: Json, cells: Path) -> Series:
    """The series again, in a job. `cells` is the folder in which the plan left network cells."""
    if "cell" in subject:
        cell = Cell.from_record(subject["cell"])
        return Series(cell.name, "forward", subject, lambda: cell)
    from concealed_voter.study.cell_files import load_cell

    name, method = subject["network_cell"]["name"], subject["network_cell"]["method"]
    return Series(_name(name, subject), method, subject, lambda: load_cell(cells, name))


def _name(cell: str, subject: Json) -> str:
    return cell if "cell" in subject else f"{cell}-{subject['network_cell']['method']}"
