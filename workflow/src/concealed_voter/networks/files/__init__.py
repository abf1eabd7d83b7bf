"""Graphs and agent tables from the files that people have."""

from concealed_voter.networks.files.agent_file import read_agent_table
from concealed_voter.networks.files.graph_file import read_graph

__all__ = ["read_agent_table", "read_graph"]
