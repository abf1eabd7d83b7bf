"""A series is the runs of one cell by one method.

The plan leaves each cell in a file that is named after its content, and jobs read that file. So a
job parses no graph, and cannot see an edit that was made after it was planned.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.networks.cell import NetworkCell
from concealed_voter.networks.graph import Graph
from concealed_voter.store import Record, read_expected, write_records

_CELL_ARRAYS = ("c", "e", "i", "external", "internal")
_GRAPH_ARRAYS = ("offsets", "neighbours", "weights")


@dataclass(frozen=True)
class Series:
    cell: str  # its name
    method: str  # forward, ancestry or meeting
    seconds_per_run: float = field(compare=False)
    working_bytes: int = field(compare=False)

    @property
    def name(self) -> str:
        return f"{self.cell}-{self.method}"

    def to_record(self) -> dict[str, Any]:
        return {"name": self.cell, "method": self.method}


def series_of(cell: NetworkCell, method: str) -> Series:
    from concealed_voter.networks import cost  # slow to import, and jobs have no use for it

    graph = cell.graph
    _keep(graph.digest, {"size": graph.size}, graph, _GRAPH_ARRAYS)
    _keep(cell.name, {"model": cell.model, "graph": graph.digest}, cell, _CELL_ARRAYS)
    seconds = cost.predicted_seconds(cell, method=method, runs=1)
    return Series(cell.name, method, seconds, cost.working_bytes(cell))


def meeting_series(cell: NetworkCell) -> Series | None:
    """The runs that estimate t_meet, for every start alike. None if it has a closed form."""
    if cell.graph.is_complete and cell.has_equal_rates:
        return None
    blue = np.zeros(cell.agents, np.bool_)
    return series_of(replace(cell, external=blue, internal=blue), "meeting")


def load_cell(name: str) -> NetworkCell:
    cell = _load(name)
    stored = _load(cell.about["graph"])
    edges: dict[str, Any] = stored.arrays
    agents: dict[str, Any] = cell.arrays
    graph = Graph(size=stored.about["size"], **edges)
    return NetworkCell(model=cell.about["model"], graph=graph, **agents)


def about_series(record: dict[str, Any], seed: int, first: int, stop: int) -> dict[str, Any]:
    return {"network_cell": record, "seed": seed, "first": first, "stop": stop}


def _path(name: str) -> Path:
    return Path(".snakemake", "networks", f"{name}.npz")


def _keep(name: str, about: dict[str, Any], owner: object, keys: tuple[str, ...]) -> None:
    if not _path(name).exists():
        arrays = {key: getattr(owner, key) for key in keys if getattr(owner, key) is not None}
        write_records(_path(name), [Record(name, about | {"name": name}, arrays)])


def _load(name: str) -> Record:
    [record] = read_expected(_path(name), [{"name": name}])
    return record
