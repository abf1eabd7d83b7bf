"""The options that describe a network. `--help` loads this, so it imports nothing heavy."""

import argparse
from typing import Any

from concealed_voter.inputs.graphs.options import FORMATS

NETWORK_OPTIONS = (
    "network",
    "agent_table",
    "method",
    "weighted",
    "undirected",
    "largest_component",
    "directed",
    "columns",
    "format",
    "realisations",
)


def add_network(parser: argparse.ArgumentParser, *, to_simulate: bool = False) -> None:
    about = "A rate may be drawn per agent, as in -c 'lognormal(mean=1, spread=1/2)'."
    add = parser.add_argument_group("networks", about).add_argument
    text = "a graph file, or a recipe such as 'ring(agents=100)' (default: the complete graph)"
    add("--network", metavar="GRAPH", help=text)
    add("--agent-table", metavar="FILE", help="columns agent, c, e, i, external, internal")
    if to_simulate:
        add("--method", help="forward (the default) or ancestry, which is far quicker")
        text = "average over K draws of graph, rates and start, with --runs for each (default: 1)"
        add("--realisations", metavar="K", help=text)
    add("--format", metavar="NAME", help=f"{', '.join(FORMATS)} (default: told from the file)")
    text = "source, target and perhaps weight, by header or by position from 1, as in 2,3"
    add("--columns", metavar="LIST", help=text)
    text = "an agent copies those whom her edges point to (out), or the reverse (in)"
    add("--directed", metavar="out|in", help=text)
    text = "read a third column as weights, or ignore all weights (default: declared ones only)"
    add("--weighted", action=argparse.BooleanOptionalAction, help=text)
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add("--undirected", help="ignore the directions of edges", **switch)
    add("--largest-component", help="keep the largest component only", **switch)
