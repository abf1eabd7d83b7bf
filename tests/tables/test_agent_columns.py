"""In a trajectory that lists each agent, every opinion stands beside its owner."""

import networkx as nx
import pytest

import concealed_voter as cv

# Neither order is that of the labels as text, in which a cell keeps its agents.
GRAPHS = {"numbers": nx.cycle_graph(12), "names": nx.cycle_graph("lkjabcihgdef")}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_each_agent_starts_with_her_own_two_opinions(graph):
    external = {agent: place in (0, 2, 3, 7) for place, agent in enumerate(graph)}
    internal = {agent: place in (1, 2, 5, 6, 10) for place, agent in enumerate(graph)}
    cell = cv.make_network_cell(graph, external=external, internal=internal)
    rows = cv.trajectory(cell, times=[0], runs=2, per_agent=True)
    expected = [[agent, external[agent], internal[agent]] for agent in graph]
    assert rows[["agent", "external", "internal"]].to_numpy().tolist() == expected * 2
