"""Rows of the agent table that name no node: they are put in order, left out, or taken in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from concealed_voter.model.agent_table import (
    AGENT_COLUMN_OPTION,
    NO_NAME,
    AgentTable,
    agents_are,
    as_in_graph,
    leave_out_option,
    match_agents,
    named_as_in,
    some_names,
    way_to_match,
)
from concealed_voter.model.graph import Graph
from concealed_voter.support.errors import InputError, counted, warn_user

_BY_ROW = "if row k is node k, use --agent-column in-order (agent_column: in-order)"
_UNFIT_COLUMN = "its column of ids or names does not fit the nodes, so its row numbers are taken"


def in_node_order(table: AgentTable, graph: Graph) -> tuple[AgentTable, Graph]:
    """Return the table in which row k is node k, and the graph with a note on that."""
    listed = graph.listed or graph.file_order or graph.array_order
    order = tuple(sorted(listed, key=int)) if graph.is_numbered else listed
    if not order:
        cause = f"the nodes have names and so no order; choose a column with {AGENT_COLUMN_OPTION}"
        raise InputError(f"{table.source}: {cause}")
    if len(table.labels) != len(order):
        rows = counted(len(table.labels), "row")
        raise InputError(f"{table.source}: {rows} cannot stand for {len(order):,} nodes in order")
    note = f"the rows of {table.source} are the nodes {some_names(list(order))}"
    doubts = () if order == listed else (f"{note}, although the graph lists them otherwise",)
    graph = replace(graph, notes=(*graph.notes, note), doubts=(*graph.doubts, *doubts))
    return replace(table, labels=order, other_labels=()), graph


def settle_agents(
    table: AgentTable, graph: Graph, *, may_drop: bool, may_stay: bool, is_recipe: bool
) -> tuple[AgentTable, Graph, frozenset[str]]:
    """Return the table and the graph with the same people, and those who were left out.

    Nobody counts as without ties unless the table lists every node: labels may else be misspelt.
    """
    if not any(table.labels):
        advice = way_to_match(table, graph) or [f"choose one with {AGENT_COLUMN_OPTION}", _BY_ROW]
        raise InputError(f"{table.source}: no column is called agent; {', or '.join(advice)}")
    candidates = [as_in_graph(each, graph) for each in table.other_labels]
    table, nodes = named_as_in(table, graph), {*graph.labels, *graph.dropped}
    goes_by_row = candidates and table.labels not in candidates and not graph.is_complete
    is_whole = not graph.is_complete and set(table.labels) >= set(graph.labels)
    loners = [label for label in table.labels if label not in nodes] if is_whole else []
    named = [label for label in loners if label not in NO_NAME]
    nameless = f"{counted(len(loners) - len(named), 'row')} with a blank or NA label"
    notes, way_out = [], f"to leave out those without ties, use {leave_out_option(graph)}"
    if loners and may_drop:
        if named:
            notes.append(f"{agents_are(named)} in {table.source} but without ties, and so left out")
        if len(named) < len(loners):
            notes.append(f"{nameless} in {table.source} left out")
        table = table.take([row for row, label in enumerate(table.labels) if label in nodes])
    elif "" in loners or len(loners) > len(named) + 1:  # one person may be called NA
        raise InputError(f"{table.source}: has {nameless}; {way_out}")
    elif loners and is_recipe:
        cause = f"{agents_are(loners)} in this table but not in the network"
        raise InputError(f"{table.source}: {cause}; give the recipe more agents, or {way_out}")
    elif loners and may_stay:
        graph, who = _with_isolated_nodes(graph, loners), agents_are(loners)
        notes.append(f"{who} in {table.source} and kept without public ties: {graph.size} in all")
    match_agents(table, graph)
    if goes_by_row:
        notes.append(f"{table.source}: {_UNFIT_COLUMN}; {_BY_ROW}")
        warn_user(notes[-1])
    graph = replace(graph, notes=(*graph.notes, *notes)) if notes else graph
    return table, graph, frozenset(loners if may_drop else ())


def _with_isolated_nodes(graph: Graph, new_labels: Sequence[str]) -> Graph:
    labels = sorted((*graph.labels, *new_labels))
    number = {label: index for index, label in enumerate(labels)}
    moved_to = np.array([number[label] for label in graph.labels])
    degrees = np.bincount(moved_to[graph.tails], minlength=len(labels))
    return replace(
        graph,
        size=len(labels),
        names=tuple(labels),
        offsets=np.concatenate([[0], degrees.cumsum()]),
        neighbours=moved_to[graph.neighbours],
        why_disconnected=f"node {new_labels[0]!r} is isolated, so it has nobody to copy",
        lattice=(),
        listed=(*graph.listed, *new_labels) if graph.listed else (),
    )
