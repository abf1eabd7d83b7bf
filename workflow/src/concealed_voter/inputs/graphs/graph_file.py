"""From a graph file to a graph: tell the format, then settle weights and direction."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.edge_list import read_edge_list
from concealed_voter.inputs.graphs.edge_table import read_edge_sheet
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.gml import read_gml
from concealed_voter.inputs.graphs.graphml import read_graphml
from concealed_voter.inputs.graphs.matrix_market import read_matrix_market
from concealed_voter.inputs.limits import GRAPH_MB, MEGABYTE, TABLE_MB
from concealed_voter.inputs.text import decode, read_bytes
from concealed_voter.inputs.workbook import is_workbook, read_sheets
from concealed_voter.model.graph import Graph, build_graph
from concealed_voter.support.errors import InputError, located

_FORMATS = "an edge list, CSV, Matrix Market, GraphML or GML"
_UNSUPPORTED = {
    "Pajek": r"(?im)^\*vertices\s",
    "JSON": r'\A\s*(\[\s*)?(\{\s*"|\[\s*["\d])',
    "DOT": r"(?m)^(strict )?(di)?graph\b.{0,80}\{\s*$",
}


def read_graph(
    path: str | Path,
    *,
    weighted: bool | None = None,
    undirected: bool = False,
    largest_component: bool = False,
    columns: Sequence[str | int] | None = None,
    format: str | None = None,
    directed: str | None = None,
) -> Graph:
    """With `weighted` left as None, only what the file itself calls a weight is one."""
    if columns or format or directed:
        raise InputError(f"{path}: columns, format and directed cannot be applied yet")
    edges = _read_edges(path)
    weights = _choose_weights(edges, weighted)
    sources, targets = edges.sources, edges.targets
    is_mirrored = False
    if weights is not None or edges.directed_unless_mirrored:
        one_way = _one_way_if_mirrored(sources, targets, weights)
        if one_way is not None:
            # Adding the two directions would halve the share of the self-loops.
            is_mirrored = True
            sources, targets = list(compress(sources, one_way)), list(compress(targets, one_way))
            weights = None if weights is None else weights[one_way]
            edges.notes.append("every edge is listed in both directions, and counted once")
    if edges.directed_at and not (is_mirrored and edges.directed_unless_mirrored):
        if not undirected:
            raise edges.error(
                edges.directed_at,
                "the graph is directed, but the model needs an undirected one; "
                "to ignore the directions, use --undirected (undirected)",
            )
        edges.notes.append("directions ignored")
    with located(path):
        graph = build_graph(
            sources, targets, weights, nodes=edges.nodes, largest_component=largest_component
        )
    return replace(graph, notes=(*graph.notes, *edges.notes, *_look_alikes(graph.labels)))


def _look_alikes(labels: tuple[str, ...]) -> list[str]:
    """Names stay as typed, so a slip makes a new node. Point out the first likely one."""
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0").strip(".")
        if (twin := seen.setdefault(key, label)) != label:
            return [f"{twin!r} and {label!r} look alike, but count as different nodes"]
    return []


def _read_edges(path: str | Path) -> Edges:
    """The content decides the format, not the suffix."""
    name = str(path)
    data = read_bytes(path, max_bytes=GRAPH_MB.value * MEGABYTE)
    if is_workbook(data, name):
        return read_edge_sheet(read_sheets(data, name, max_bytes=TABLE_MB.value * MEGABYTE), name)
    declared = re.match(rb"""<\?xml[^>]{0,50}encoding=["']([\w-]+)""", data)
    text = decode(data, name, declared=declared[1].decode() if declared else None)
    del data
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    head = text[:20_000]
    if re.match(r"\s*<([?!]|(\w+:)?(graphml|gexf|html)\b)", head):
        return read_graphml(text, name)
    if re.match(r"(?i)\s*%+ ?MatrixMarket", head):
        return read_matrix_market(text, name)
    if re.search(r"(?im)^[ \t]*graph\s*\[", head):
        return read_gml(text, name)
    for kind, pattern in _UNSUPPORTED.items():
        if re.search(pattern, head):
            raise InputError(f"{name}: {kind} files are not supported; save it as {_FORMATS}")
    if re.search(r"(?i)\.(mtx|gml|graphml)(\.gz)?$", name):
        raise InputError(
            f"{name}: does not begin as its suffix promises; rename it if it is a list"
        )
    return read_edge_list(text, name)


def _choose_weights(edges: Edges, weighted: bool | None) -> NDArray[np.float64] | None:
    if not any(edges.values):
        if weighted:
            raise InputError(
                f"{edges.name}: --weighted (weighted) is set, but there are no weights"
            )
        return None
    if weighted or (weighted is None and edges.values_are_weights):
        return edges.weights()
    if weighted is None:
        edges.notes.append(f"{edges.values_name} ignored; if it holds weights, use --weighted")
    elif edges.values_are_weights:
        edges.notes.append("weights ignored")
    return None


def _one_way_if_mirrored(
    sources: list[str], targets: list[str], weights: NDArray[np.float64] | None
) -> NDArray[np.bool_] | None:
    """Marks one of each pair, if every edge comes with its reverse at the same weight."""
    number = {label: index for index, label in enumerate(set(sources))}
    tails = np.array([number[label] for label in sources])
    heads = np.array([number.get(label, -1) for label in targets])
    if (tails < heads).sum() != (tails > heads).sum() or (heads < 0).any():
        return None
    values = np.ones(len(tails)) if weights is None else weights
    forth, back = np.lexsort((values, heads, tails)), np.lexsort((values, tails, heads))
    pairs = (tails, heads), (heads, tails), (values, values)
    if not all(np.array_equal(one[forth], other[back]) for one, other in pairs):
        return None
    return np.array([source <= target for source, target in zip(sources, targets, strict=True)])
