"""A graph of networkx as one of ours, with the notes that its file would get."""

from collections import Counter
from dataclasses import replace
from typing import Any

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.options import (
    NO_TIE_OPTION,
    RELATION_OPTION,
    GraphReadOptions,
    NoValuesError,
)
from concealed_voter.inputs.graphs.relations import choose_relation, has_several_relations
from concealed_voter.inputs.graphs.ties import means_no_tie
from concealed_voter.model.agent_table import COLUMNS, label_text
from concealed_voter.model.graph import Graph, build_graph, look_alike_notes
from concealed_voter.support.errors import InputError, counted
from concealed_voter.support.user_warnings import warn_user

Edge = tuple[Any, Any, dict[Any, Any]]  # its two ends, and its attributes
_KEY = "key"  # what `relation_column` calls the keys of a MultiGraph


def from_networkx(source: Any, reading: GraphReadOptions) -> Graph:
    """Return the graph, labelled by text. As in networkx, an edge without a `weight` weighs 1."""
    if source.is_directed() and not (reading.undirected or reading.directed):
        raise InputError(
            "the graph is directed; pass directed='out' if an agent copies those whom her edges "
            "point to, directed='in' for the reverse, or undirected=True to ignore the directions"
        )
    labels = {node: label_text(node) for node in source}
    if len(set(labels.values())) < len(labels):
        [(label, _)] = Counter(labels.values()).most_common(1)
        raise InputError(f"several nodes are written {label!r}; give them distinct labels")
    chosen, notes = _edges_of_relation(source, reading)
    listed = [(tail, head, data.get("weight")) for tail, head, data in chosen]
    if reading.no_tie:
        listed = _without_no_ties(listed, reading.no_tie, notes)
    edges = [edge for edge in listed if edge[2] is None or _number(edge[2]) != 0]
    has_weights = reading.weighted is not False and any(edge[2] is not None for edge in edges)
    graph = build_graph(
        [labels[tail] for tail, _, _ in edges],
        [labels[head] for _, head, _ in edges],
        [_weight(*edge) for edge in edges] if has_weights else None,
        nodes=labels.values(),
        directed=reading.directed if source.is_directed() else None,
        largest_component=reading.largest_component,
    )
    if absent := len(listed) - len(edges):
        notes.append(f"{counted(absent, 'edge')} of weight 0 left out")
    notes += _notes_on_weights([weight for _, _, weight in edges], chosen, reading.weighted)
    if source.is_directed() and not reading.directed:
        notes.append("directions ignored")
        if has_weights and any(t != h and source.has_edge(h, t) for t, h, _ in edges):
            notes.append("a mutual tie has the sum of its two weights")
    names = {name for _, attributes in source.nodes(data=True) for name in attributes}
    return replace(
        graph,
        notes=(*graph.notes, *notes, *look_alike_notes(graph.labels)),
        listed=tuple(labels.values()),
        attributes=tuple(name for name in COLUMNS if name in names),
    )


def _without_no_ties(edges: list[Any], codes: tuple[str, ...], notes: list[str]) -> list[Any]:
    if all(weight is None for _, _, weight in edges):
        raise NoValuesError(f"{NO_TIE_OPTION} is set, but there are no weights")
    kept = [edge for edge in edges if not means_no_tie(str(edge[2]), codes)]
    if dropped := len(edges) - len(kept):
        notes.append(f"{counted(dropped, 'edge')} left out, whose weight is {' or '.join(codes)}")
    return kept


def _edges_of_relation(source: Any, reading: GraphReadOptions) -> tuple[list[Edge], list[str]]:
    """Return the edges of the wanted relation, and the notes on that choice.

    An attribute tells the relations apart, as in a file. Failing that, a MultiGraph's keys do if
    they are text. Other keys may just count parallel edges, so `relation_column` must ask for them.
    """
    listed: list[Edge] = list(source.edges(data=True))
    keys = [key for _, _, key in source.edges(keys=True)] if source.is_multigraph() else []
    names = list(dict.fromkeys(name for _, _, data in listed for name in data))
    edges = Edges("", reading, is_file=False)
    edges.left_out = [repr(name) for name in names if name != "weight"]
    if len(set(keys)) > 1:
        edges.left_out.append(f"{_KEY!r} for the MultiGraph's keys")
    titles = [str(name).casefold() for name in names]
    found = edges.find_relations([*titles, _KEY] if keys else titles)
    uses_keys = found == len(names)
    if uses_keys:
        edges.relations = list(map(label_text, keys))
    elif found is not None:
        edges.relations = [str(data.get(names[found], "")) for _, _, data in listed]
    texts = [key if isinstance(key, str) else "" for key in keys]
    is_settled = reading.relation_column or reading.relation in edges.relations
    if any(texts) and not (is_settled or has_several_relations(edges)):
        edges.relations, edges.relation_word, uses_keys = texts, "relation", True
    edges.lines.extend(range(len(listed)))
    choose_relation(edges)
    kept = [keys[number] for number in edges.lines] if keys else []
    if not uses_keys and reading.relation != "all" and _may_be_layers(source, kept):
        edges.notes.append(
            f"edges with {len(set(kept)):,} different keys all count as ties; if the keys are "
            f"relations, choose one with relation_column={_KEY!r} and {RELATION_OPTION}"
        )
        if any(texts) and not reading.relation:
            warn_user(f"{edges.notes[-1]}; relation='all' merges them without this warning")
    return [listed[number] for number in edges.lines], edges.notes


def _may_be_layers(source: Any, keys: list[Any]) -> bool:
    """Return whether keys differ, and are neither the edges' ids nor networkx's own 0, 1, 2, …."""
    if not 1 < len(set(keys)) < len(keys):
        return False
    bundles = (bundle for _, ends in source.adjacency() for bundle in ends.values())
    return any(set(bundle) != set(range(len(bundle))) for bundle in bundles)


def _notes_on_weights(weights: list[Any], edges: list[Edge], weighted: bool | None) -> list[str]:
    """Return notes on the weights that are missing or ignored, and on what might be weights."""
    missing = sum(weight is None for weight in weights)
    if missing == len(weights):
        numeric = {name for name, value in edges[0][2].items() if isinstance(value, int | float)}
        if not numeric or weighted is False:
            return []
        names = ", ".join(sorted(map(repr, numeric)))
        return [f"none of {names} is named weight, so the edges have no weights"]
    if weighted is not False:
        return [f"edges without a weight: {missing}, each counted as 1"] if missing else []
    if negative := sum((_number(weight) or 0) < 0 for weight in weights):
        return [
            "weights ignored",
            f"{counted(negative, 'negative tie')} counted like any other tie",
        ]
    return ["weights ignored"]


def _number(weight: Any) -> float | None:
    try:
        return float(weight)
    except (TypeError, ValueError, OverflowError):
        return None


def _weight(tail: object, head: object, weight: Any) -> float:
    if (number := 1.0 if weight is None else _number(weight)) is None:
        raise InputError(
            f"the edge between {str(tail)!r} and {str(head)!r} has the weight {weight!r}, "
            "which is not a number"
        )
    return number
