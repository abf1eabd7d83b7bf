"""From a graph file to a graph: read its edges, then settle relation, weights and direction."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.formats import read_edges
from concealed_voter.inputs.graphs.options import parse_columns, parse_format
from concealed_voter.inputs.graphs.relations import choose_relation
from concealed_voter.inputs.graphs.ties import choose_weights
from concealed_voter.model.graph import Graph, build_graph, look_alike_notes
from concealed_voter.support.errors import InputError, counted, located

Weights = NDArray[np.float64] | None


def read_graph(
    path: str | Path,
    *,
    weighted: bool | None = None,
    undirected: bool = False,
    largest_component: bool = False,
    columns: Sequence[str | int] | None = None,
    format: str | None = None,
    directed: str | None = None,
    relation: str | None = None,
    relation_column: str | None = None,
) -> Graph:
    """With `weighted` left as None, only what the file or `columns` calls a weight is one."""
    with located("columns"):
        chosen = [] if columns is None else parse_columns(columns)
    if directed and undirected:
        raise InputError("use either --directed (directed) or --undirected (undirected), not both")
    edges = read_edges(
        path, None if format is None else parse_format(format), chosen, relation_column
    )
    if any(edges.values) and not (weighted or edges.values_are_weights):
        edges.left_out += [] if edges.values == edges.relations else [edges.values_name]
    choose_relation(edges, relation)
    weights = choose_weights(edges, weighted, has_columns=bool(chosen))
    if edges.is_table and edges.left_out and edges.lines:
        edges.notes.insert(0, _first_edge(edges, weights))
    if not directed:
        weights = _ignore_directions(edges, weights, is_asked=undirected)
    elif all(edges.mutual):
        weights = _add_reverses(edges, _merge_mirrored(edges, weights))
    else:
        weights = _add_reverses(edges, weights)
    try:
        graph = build_graph(
            edges.sources,
            edges.targets,
            weights,
            nodes=edges.nodes,
            largest_component=largest_component,
            directed=directed,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}{edges.if_disconnected}") from None
    why = graph.why_disconnected and f"{path}: {graph.why_disconnected}{edges.if_disconnected}"
    notes = (*graph.notes, *edges.notes, *look_alike_notes(graph.labels))
    return replace(graph, why_disconnected=why, notes=notes)


def _first_edge(edges: Edges, weights: Weights) -> str:
    """Return a note that shows the first edge, so that a wrong choice of columns can be seen."""
    note = f"{edges.line_word} {edges.lines[0]} read as the edge {edges.sources[0]!r} to "
    return f"{note}{edges.targets[0]!r}" + (
        "" if weights is None else f", of weight {weights[0]:g}"
    )


def _ignore_directions(edges: Edges, weights: Weights, *, is_asked: bool) -> Weights:
    """Refuses a file that calls itself directed, and points out one that only looks so."""
    both_ways, one_way = _count_pairs(edges)
    listed = len(edges.lines)
    weights = _merge_mirrored(edges, weights)
    are_added = bool(both_ways) and weights is not None and len(edges.lines) == listed
    if not (one_way or are_added):  # every direction gives the same graph
        return weights
    how = "--directed out or in (directed)"
    if edges.directed_at and not is_asked:
        raise edges.error(
            edges.directed_at,
            "the graph is directed; to ignore the directions, use --undirected (undirected), "
            f"and to follow them, {how}",
        )
    if edges.directed_at or both_ways or edges.has_roles:
        counts = f"{counted(both_ways, 'pair')} listed both ways, {one_way:,} one way"
        doubt = f", although the ties look directed ({counts}); to follow them, use {how}"
        edges.notes.append("directions ignored" + doubt * (not is_asked))
    if weights is not None and are_added and one_way and weights.min() == weights.max():
        # Unless the values are weights anyway, ignoring them would make a tie of each 0.
        advice = "; for equal weights, use --no-weighted (weighted: false)"
        edges.notes.append("mutual ties weigh double" + advice * edges.values_are_weights)
    return weights


def _count_pairs(edges: Edges) -> tuple[int, int]:
    """How many are listed both ways and one way, of the pairs not declared undirected."""
    is_arc = [not mutual for mutual in edges.mutual]
    ends = [list(compress(side, is_arc)) for side in (edges.sources, edges.targets)]
    number = {label: index for index, label in enumerate({*ends[0], *ends[1]})}
    tails, heads = (np.fromiter(map(number.__getitem__, side), np.int64) for side in ends)
    pair = np.minimum(tails, heads) * len(number) + np.maximum(tails, heads)
    arcs = np.sort((2 * pair + (tails < heads))[tails != heads])
    steps = np.diff(arcs, prepend=-2)
    both_ways = int(np.count_nonzero((steps == 1) & (arcs % 2 == 1)))
    return both_ways, int(np.count_nonzero(steps)) - 2 * both_ways


def _add_reverses(edges: Edges, weights: Weights) -> Weights:
    """Among arcs, an edge without a direction is two of them."""
    sources, targets = edges.sources, edges.targets
    doubled = [n for n, mutual in enumerate(edges.mutual) if mutual and sources[n] != targets[n]]
    edges.sources = sources + [targets[n] for n in doubled]
    edges.targets = targets + [sources[n] for n in doubled]
    if doubled:
        edges.notes.append("the edges that the file calls undirected go both ways")
    return None if weights is None else np.concatenate([weights, weights[doubled]])


def _merge_mirrored(edges: Edges, weights: Weights) -> Weights:
    """Adding the two directions of each edge would halve the share of the self-loops."""
    if weights is None and not edges.directed_at:
        return None
    if not _is_mirrored(edges.sources, edges.targets, weights):
        return weights
    one_way = list(map(str.__le__, edges.sources, edges.targets))
    edges.keep(one_way)
    edges.notes.append("every edge is listed in both directions, and counted once")
    return None if weights is None else weights[one_way]


def _is_mirrored(sources: list[str], targets: list[str], weights: Weights) -> bool:
    """Whether every edge comes with its reverse at the same weight."""
    if not sources or (targets[0], sources[0]) not in zip(sources, targets, strict=True):
        return False
    number = {label: index for index, label in enumerate(set(sources))}
    tails = np.array([number[label] for label in sources])
    heads = np.array([number.get(label, -1) for label in targets])
    if (tails < heads).sum() != (tails > heads).sum() or (heads < 0).any():
        return False
    values = np.ones(len(tails)) if weights is None else weights
    forth, back = np.lexsort((values, heads, tails)), np.lexsort((values, tails, heads))
    pairs = (tails, heads), (heads, tails), (values, values)
    return all(np.array_equal(one[forth], other[back]) for one, other in pairs)
