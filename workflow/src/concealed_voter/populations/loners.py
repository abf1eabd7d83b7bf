"""Rows of the agent table that name no node: they are put in order, left out, or taken in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from concealed_voter.model.agent_table import (
    AGENT_COLUMN_OPTION,
    IN_ORDER,
    NO_NAME,
    AgentTable,
    agents_are,
    leave_out_option,
    named_as_in,
    some_names,
    way_to_match,
)
from concealed_voter.model.graph import Graph
from concealed_voter.support.errors import InputError, counted


def in_node_order(table: AgentTable, graph: Graph) -> tuple[AgentTable, Graph]:
    """Return the table in which row k is node k, and the graph with a note on that."""
    order = tuple(sorted(graph.array_order, key=int)) if graph.is_numbered else graph.listed
    if not order:
        cause = f"the nodes have names and so no order; choose a column with {AGENT_COLUMN_OPTION}"
        raise InputError(f"{table.source}: {cause}")
    if len(table.labels) != len(order):
        rows = counted(len(table.labels), "row")
        raise InputError(f"{table.source}: {rows} cannot stand for {len(order):,} nodes in order")
    note = f"the rows of {table.source} are the nodes {some_names(list(order))}"
    doubts = () if order == graph.array_order else (f"{note}, although list(graph) differs",)
    graph = replace(graph, notes=(*graph.notes, note), doubts=(*graph.doubts, *doubts))
    return replace(table, labels=order, other_labels=()), graph


def without_nameless(table: AgentTable, graph: Graph, may_drop: bool) -> tuple[AgentTable, Graph]:
    """Return the table without rows whose label is blank or NA, and the graph with a note."""
    if not any(table.labels):
        in_order = f"if row k is node k, use --agent-column {IN_ORDER} (agent_column: {IN_ORDER})"
        advice = way_to_match(table, graph) or [f"choose one with {AGENT_COLUMN_OPTION}", in_order]
        raise InputError(f"{table.source}: no column is called agent; {', or '.join(advice)}")
    table, no_node = named_as_in(table, graph), NO_NAME - {*graph.labels, *graph.dropped}
    nameless = [label for label in table.labels if label in no_node]
    if not nameless or (len(nameless) == 1 and nameless[0] and (graph.is_complete or not may_drop)):
        return table, graph  # somebody may be called NA
    rows = f"{counted(len(nameless), 'row')} with a blank or NA label"
    if not may_drop:
        advice = f"to leave them out, use {leave_out_option(graph)}"
        raise InputError(f"{table.source}: has {rows}; {advice}")
    kept = [row for row, label in enumerate(table.labels) if label not in no_node]
    note = f"{rows} in {table.source} left out"
    return table.take(kept), replace(graph, notes=(*graph.notes, note))


def people_without_ties(table: AgentTable, graph: Graph) -> list[str]:
    """Return those in the table who are no nodes of the graph.

    There are none unless the table lists every node, since its labels may else be misspelt.
    """
    labels, nodes = table.labels, {*graph.labels, *graph.dropped}
    if graph.is_complete or not set(labels) >= set(graph.labels):
        return []
    return [label for label in labels if label not in nodes]


def leave_out(people: list[str], table: AgentTable, graph: Graph) -> tuple[AgentTable, Graph]:
    """Return the table without these people, and the graph with a note that names them."""
    gone = set(people)
    rows = [row for row, label in enumerate(table.labels) if label not in gone]
    note = f"{agents_are(people)} in {table.source} but without ties, and so left out"
    return table.take(rows), replace(graph, notes=(*graph.notes, note))


def take_in(people: list[str], table: AgentTable, graph: Graph) -> Graph:
    """Return the graph with these people as isolated nodes."""
    graph, who = _with_isolated_nodes(graph, people), agents_are(people)
    note = f"{who} in {table.source} and kept without public ties: {graph.size} in all"
    return replace(graph, notes=(*graph.notes, note))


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
