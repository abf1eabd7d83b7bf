"""From a graph file to a graph: read its edges, then settle relation, weights and direction."""

from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.formats import read_edges
from concealed_voter.inputs.graphs.options import (
    COLUMNS_OPTION,
    MAY_BE_HEADER,
    GraphReadOptions,
    format_option,
)
from concealed_voter.inputs.graphs.relations import choose_relation
from concealed_voter.inputs.graphs.ties import choose_ties
from concealed_voter.model.graph import Graph, build_graph, look_alike_notes
from concealed_voter.support.errors import InputError, counted

Weights = NDArray[np.float64] | None


def read_graph(path: str | Path, options: GraphReadOptions) -> Graph:
    edges = read_edges(path, options)
    declared = tuple(edges.nodes)
    are_weights = options.weighted or edges.values_are_weights
    if any(edges.values) and not (are_weights or edges.values == edges.relations):
        edges.left_out.append(edges.values_name)
    choose_relation(edges)
    weights = edges.weights() if choose_ties(edges) else None
    if edges.is_table and edges.left_out and edges.lines:
        edges.notes.insert(0, _first_edge(edges, weights))
    if not options.directed:
        weights = _ignore_directions(edges, weights)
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
            largest_component=options.largest_component,
            directed=options.directed,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}{edges.if_disconnected}") from None
    why = graph.why_disconnected and f"{path}: {graph.why_disconnected}{edges.if_disconnected}"
    if edges.may_be_header and why and not options.largest_component:
        edges.doubts.append(
            f"the first edge {MAY_BE_HEADER}; if it is a header, give the names of the two ends "
            f"with {COLUMNS_OPTION}, and if not, use {format_option('edgelist')}"
        )
    lists_all_nodes = sorted(declared) == sorted((*graph.labels, *graph.dropped))
    return replace(
        graph,
        why_disconnected=why,
        notes=(*graph.notes, *edges.notes, *edges.doubts, *look_alike_notes(graph.labels)),
        doubts=tuple(edges.doubts),
        node_attributes=edges.node_attributes,
        file_order=declared if lists_all_nodes else (),
    )


def _first_edge(edges: Edges, weights: Weights) -> str:
    """Return a note that shows the first edge, so that a wrong choice of columns can be seen."""
    ends = f"{edges.sources[0]!r} to {edges.targets[0]!r}"
    note = f"{edges.line_word} {edges.lines[0]} read as the edge {ends}"
    return note if weights is None else f"{note}, of weight {weights[0]:g}"


def _ignore_directions(edges: Edges, weights: Weights) -> Weights:
    both_ways, one_way = _count_pairs(edges)
    listed, is_asked = len(edges.lines), edges.options.undirected
    weights = _merge_mirrored(edges, weights)
    directions_add_up = bool(both_ways) and weights is not None and len(edges.lines) == listed
    if not (one_way or directions_add_up):  # every direction gives the same graph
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
        edges.notes.append("directions ignored" if is_asked else f"directions ignored{doubt}")
    if weights is not None and directions_add_up and one_way and weights.min() == weights.max():
        edges.notes.append("mutual ties weigh double")
        if edges.values_are_weights:  # otherwise, following this advice would make a tie of each 0
            edges.notes[-1] += "; for equal weights, use --no-weighted (weighted: false)"
    return weights


def _count_pairs(edges: Edges) -> tuple[int, int]:
    """Return how many pairs have directed edges both ways, and how many one way only."""
    is_arc = [not mutual for mutual in edges.mutual]
    ends = [list(compress(side, is_arc)) for side in (edges.sources, edges.targets)]
    number = {label: index for index, label in enumerate({*ends[0], *ends[1]})}
    tails, heads = (np.fromiter(map(number.__getitem__, side), np.int64) for side in ends)
    pair = np.minimum(tails, heads) * len(number) + np.maximum(tails, heads)
    # The two directions of a pair get the codes 2k and 2k + 1, which are neighbours once sorted.
    arcs = np.sort((2 * pair + (tails < heads))[tails != heads])
    steps = np.diff(arcs, prepend=-2)
    both_ways = int(np.count_nonzero((steps == 1) & (arcs % 2 == 1)))
    return both_ways, int(np.count_nonzero(steps)) - 2 * both_ways


def _add_reverses(edges: Edges, weights: Weights) -> Weights:
    """Add the reverse of each undirected edge for a directed graph, and return all weights."""
    sources, targets = edges.sources, edges.targets
    doubled = [n for n, mutual in enumerate(edges.mutual) if mutual and sources[n] != targets[n]]
    edges.sources = sources + [targets[n] for n in doubled]
    edges.targets = targets + [sources[n] for n in doubled]
    if doubled:
        edges.notes.append("the edges that the file calls undirected go both ways")
    return None if weights is None else np.concatenate([weights, weights[doubled]])


def _merge_mirrored(edges: Edges, weights: Weights) -> Weights:
    """Keep one direction if every edge is listed in both, and return the remaining weights.

    Adding up the two directions would double every weight except those of the self-loops.
    """
    if weights is None and not edges.directed_at:
        return None
    if not _is_mirrored(edges.sources, edges.targets, weights):
        return weights
    one_way = list(map(str.__le__, edges.sources, edges.targets))
    edges.keep(one_way)
    edges.notes.append("every edge is listed in both directions, and counted once")
    return None if weights is None else weights[one_way]


def _is_mirrored(sources: list[str], targets: list[str], weights: Weights) -> bool:
    """Return whether every edge comes with its reverse, at the same weight."""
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
