"""People in the agent table who have no public tie. They are left out, or become agents."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from concealed_voter.model.agent_table import AgentTable, agents_are, named_as_in
from concealed_voter.model.graph import Graph


def people_without_ties(table: AgentTable, graph: Graph) -> list[str]:
    """Return those in the table who are no nodes of the graph.

    There are none unless the table lists every node, since its labels may else be misspelt.
    """
    labels, nodes = named_as_in(table, graph).labels, {*graph.labels, *graph.dropped}
    if graph.is_complete or not set(labels) >= set(graph.labels):
        return []
    return [label for label in labels if label not in nodes]


def leave_out(people: list[str], table: AgentTable, graph: Graph) -> tuple[AgentTable, Graph]:
    """Return the table without these people, and the graph with a note that names them."""
    table, gone = named_as_in(table, graph), set(people)
    rows = [row for row, label in enumerate(table.labels) if label not in gone]
    note = f"{agents_are(people)} in {table.source} but without ties, and so left out"
    return table.take(rows), replace(graph, notes=(*graph.notes, note))


def take_in(people: list[str], table: AgentTable, graph: Graph) -> tuple[AgentTable, Graph]:
    """Return the table, and the graph with these people as isolated nodes."""
    table, graph = named_as_in(table, graph), _with_isolated_nodes(graph, people)
    who = agents_are(people)
    note = f"{who} in {table.source} and kept without public ties: {graph.size} in all"
    return table, replace(graph, notes=(*graph.notes, note))


def _with_isolated_nodes(graph: Graph, new_labels: Sequence[str]) -> Graph:
    """Return the graph with further nodes, which have no edges.

    Nodes are numbered in the order of their labels, so `moved_to` gives each old node's new number.
    """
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
