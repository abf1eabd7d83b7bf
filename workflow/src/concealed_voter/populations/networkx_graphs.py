"""A graph of networkx as one of ours, with the notes that its file would get."""

from collections import Counter
from dataclasses import replace
from typing import Any

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.inputs.graphs.relations import choose_relation, has_several_relations
from concealed_voter.inputs.graphs.ties import choose_ties
from concealed_voter.model.agent_table import COLUMNS, label_text
from concealed_voter.model.graph import Graph, build_graph, look_alike_notes
from concealed_voter.support.errors import InputError, warn_user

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
    # Weights always count here, so `weighted` need not ask for them.
    edges = Edges("", reading._replace(weighted=reading.weighted and None), noun="graph")
    listed: list[Edge] = list(source.edges(data=True))
    edges.lines.extend(range(len(listed)))
    edges.sources, edges.targets = ([labels[edge[end]] for edge in listed] for end in (0, 1))
    edges.values = [_text(data.get("weight")) for _, _, data in listed]
    edges.values_are_weights = True
    _choose_relation(source, listed, edges)
    first = listed[edges.lines[0]][2] if edges.lines else {}
    numeric = sorted(str(key) for key in first if isinstance(first[key], int | float))
    edges.other_values = [] if reading.no_tie else numeric
    has_weights = choose_ties(edges) and any(edges.values)
    if has_weights:
        edges.fill_weights("1")
    kept, notes = [listed[number] for number in edges.lines], edges.notes
    graph = build_graph(
        edges.sources,
        edges.targets,
        list(map(_weight, kept)) if has_weights else None,
        nodes=labels.values(),
        directed=reading.directed if source.is_directed() else None,
        largest_component=reading.largest_component,
    )
    if source.is_directed() and not reading.directed:
        notes.append("directions ignored")
        if has_weights and any(t != h and source.has_edge(h, t) for t, h, _ in kept):
            notes.append("a mutual tie has the sum of its two weights")
    names = {name for _, attributes in source.nodes(data=True) for name in attributes}
    return replace(
        graph,
        notes=(*graph.notes, *notes, *look_alike_notes(graph.labels)),
        listed=tuple(labels.values()),
        attributes=tuple(name for name in COLUMNS if name in names),
    )


def _choose_relation(source: Any, listed: list[Edge], edges: Edges) -> None:
    """Keep the `edges` of the wanted relation.

    An attribute tells the relations apart, as in a file. Failing that, a MultiGraph's keys do if
    they are text. Other keys may just count parallel edges, so `relation_column` must ask for them.
    """
    reading = edges.options
    keys = [key for _, _, key in source.edges(keys=True)] if source.is_multigraph() else []
    names = list(dict.fromkeys(name for _, _, data in listed for name in data))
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
    choose_relation(edges)
    kept = [keys[number] for number in edges.lines] if keys else []
    if not uses_keys and reading.relation != "all" and _may_be_layers(source, kept):
        edges.notes.append(
            f"edges with {len(set(kept)):,} different keys all count as ties; if the keys are "
            f"relations, choose one with relation_column={_KEY!r} and --relation (relation)"
        )
        if any(texts) and not reading.relation:
            warn_user(f"{edges.notes[-1]}; relation='all' merges them without this warning")


def _may_be_layers(source: Any, keys: list[Any]) -> bool:
    """Return whether keys differ, and are neither the edges' ids nor networkx's own 0, 1, 2, …."""
    if not 1 < len(set(keys)) < len(keys):
        return False
    bundles = (bundle for _, ends in source.adjacency() for bundle in ends.values())
    return any(set(bundle) != set(range(len(bundle))) for bundle in bundles)


def _text(weight: Any) -> str:
    try:
        return repr(float(weight))
    except (TypeError, ValueError, OverflowError):
        return "" if weight is None else repr(weight)


def _weight(edge: Edge) -> float:
    tail, head, data = edge
    try:
        return 1.0 if data.get("weight") is None else float(data["weight"])
    except (TypeError, ValueError, OverflowError):
        between = f"the edge between {str(tail)!r} and {str(head)!r}"
        cause = f"has the weight {data['weight']!r}, which is not a number"
        raise InputError(f"{between} {cause}") from None
