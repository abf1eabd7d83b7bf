"""The options that describe a network. `--help` loads this, so it imports nothing heavy."""

import argparse
from typing import Any

NETWORK_OPTIONS = (
    "network",
    "agent_table",
    "method",
    "weighted",
    "undirected",
    "largest_component",
)


def add_network(parser: argparse.ArgumentParser) -> None:
    about = "A rate may be drawn per agent, as in -c 'lognormal(mean=1, spread=1/2)'."
    add = parser.add_argument_group("networks", about).add_argument
    text = "a graph file, or a recipe such as 'ring(agents=100)' (default: the complete graph)"
    add("--network", metavar="GRAPH", help=text)
    add("--agent-table", metavar="FILE", help="columns agent, c, e, i, external, internal")
    add("--method", help="forward (the default) or ancestry, which is far quicker")
    text = "read a third column as weights, or ignore all weights (default: declared ones only)"
    add("--weighted", action=argparse.BooleanOptionalAction, help=text)
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add("--undirected", help="ignore the directions of edges", **switch)
    add("--largest-component", help="keep the largest component only", **switch)
