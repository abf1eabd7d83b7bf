"""Network cells in files named after their content, so that jobs see no later edit to a graph."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.model.agent_table import COLUMNS
from concealed_voter.model.graph import Graph
from concealed_voter.model.lattice import recognise_lattice
from concealed_voter.model.network_cell import Influence, NetworkCell
from concealed_voter.model.read_only import read_only
from concealed_voter.support.records import Record, expect, read_records, write_records

_GRAPH_ARRAYS = ("offsets", "neighbours", "weights")


def keep_cell(folder: Path, name: str, build: Callable[[], NetworkCell]) -> None:
    """Save the network cell that `build` returns as `folder/NAME.npz`, unless that file exists.

    Its graphs get files of their own, which cells share. The agents' influence is saved too, since
    it may take longer to find than a job's runs.
    """
    if (folder / f"{name}.npz").exists():
        return
    cell = build()
    why = cell.graph.why_disconnected and "the graph is not connected"
    about = {"model": cell.model, "gap": why}  # stored files have this name for it
    for key, graph in (("graph", cell.graph), ("friends", cell.friends)):
        if graph:
            about[key] = graph.digest
            edges = {array: getattr(graph, array) for array in _GRAPH_ARRAYS}
            _keep(folder, graph.digest, {"size": graph.size}, edges)
    _keep(folder, name, about, cell.arrays._asdict() | cell.influence._asdict())


def load_cell(folder: Path, name: str) -> NetworkCell:
    """Return a saved cell. Files of release 2 lack the influence, and f, which is then 0."""
    about, arrays = _load(folder, name)[1:]
    fields: dict[str, Any] = {key: arrays.get(key, np.zeros_like(arrays["c"])) for key in COLUMNS}
    fields |= {key: _load_graph(folder, about[key]) for key in ("graph", "friends") if key in about}
    fields["graph"] = replace(fields["graph"], why_disconnected=about.get("gap", ""))
    cell = NetworkCell(model=about["model"], **fields)
    if "closed_set" in arrays:
        vars(cell)["influence"] = read_only(Influence(*map(arrays.__getitem__, Influence._fields)))
    return cell


def _load_graph(folder: Path, name: str) -> Graph:
    about, arrays = _load(folder, name)[1:]
    edges: dict[str, Any] = {key: arrays[key] for key in _GRAPH_ARRAYS if key in arrays}
    return recognise_lattice(Graph(size=about["size"], **edges))


def _keep(folder: Path, name: str, about: dict, arrays: dict[str, Any]) -> None:
    if not (path := folder / f"{name}.npz").exists():
        present = {key: array for key, array in arrays.items() if array is not None}
        write_records(path, [Record(name, about | {"name": name}, present)])


def _load(folder: Path, name: str) -> Record:
    path = folder / f"{name}.npz"
    return expect(path, next(read_records(path)), {"name": name})
