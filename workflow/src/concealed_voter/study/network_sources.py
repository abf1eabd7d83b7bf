"""Read the graph and the agent table of a request, and settle who is an agent."""

import os
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from concealed_voter.inputs.graphs.options import GraphReadOptions, UnfitOptionError, option_name
from concealed_voter.model.agent_table import IN_ORDER, OPINIONS, AgentTable
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import is_condition
from concealed_voter.populations.agent_data import load_table
from concealed_voter.populations.answers import table_of_nodes
from concealed_voter.populations.build import Population
from concealed_voter.populations.loners import in_node_order, settle_agents
from concealed_voter.populations.sources import is_file, is_generated, is_networkx, load_graph
from concealed_voter.study.grid import as_list
from concealed_voter.study.network_requests import (
    friends_reading,
    graph_sources,
    reject_unused_options,
    wanted_columns,
)
from concealed_voter.study.options import ZEALOTS
from concealed_voter.study.requests import Request
from concealed_voter.support.errors import InputError, located


def table_and_defaults(request: Request) -> AgentTable | None:
    """Return the agent table, if any, and refuse the options that would have no effect.

    If flags name no network, this also sets the request's network to the complete graph.
    """
    source, wanted = request["agent_table"], wanted_columns(request)
    with located(request.place("agent_table")):
        table = None if source is None else load_table(source, wanted)
    agents = request.pop("agents", None)
    if request["network"] is not None:
        if "agents" in request.given:
            raise InputError("--agents: would have no effect, because --network sets the size")
    elif agents is None:
        raise InputError(f"{request.place()}: 'network' is missing; give a file or a recipe")
    elif request["largest_component"]:
        raise InputError("--largest-component: would have no effect without --network")
    else:
        size = len(table.labels) if table and "agents" not in request.given else agents
        request["network"] = f"complete(agents={size})"
    reject_unused_options(request, table)
    return table


def population_of(
    request: Request, network: Any, table: AgentTable | None, seed: int, load: Callable[..., Graph]
) -> Population:
    """Return the graph that `load` reads with its agent table, and settle who is an agent."""
    reading = GraphReadOptions.from_mapping(request)
    with located(request.place("network" if "network" in request.given else "agents")):
        graph = _public_graph(request, partial(load, network, seed), reading, network)
    has_zealots = any(any(as_list(request[key])) for key in ZEALOTS)
    left_out: frozenset[str] = frozenset()
    if table:
        with located(request.place("agent_table")):
            if request["agent_column"] == IN_ORDER:
                table, graph = in_node_order(table, graph)
            table, graph, left_out = settle_agents(
                table,
                graph,
                may_drop=bool(reading.largest_component),
                may_stay=request["stubborn"] or has_zealots,
                is_recipe=is_generated(network),
            )
    elif titles := wanted_columns(request).answers:
        layer = next(key for key in OPINIONS if any(map(is_condition, as_list(request[key]))))
        with located(request.place(layer)):
            table = table_of_nodes(network, graph, titles)
    own = friends_reading(request)
    return Population(network, reading, graph, table, seed, own, left_out, has_zealots)


def _public_graph(
    request: Request, load: Callable[..., Graph], reading: GraphReadOptions, network: Any
) -> Graph:
    """Return the graph that `load` reads, or point out an option that the friends may need."""
    try:
        return load(reading)
    except UnfitOptionError as error:
        # A networkx graph without relations leaves that option to the request's files.
        has_files = any(map(is_file, graph_sources(request)))
        if error.key == "relation" and is_networkx(network) and has_files:
            return load(reading._replace(relation=None))
        if request["friends"] is None:
            raise
        option = option_name(f"friends_{error.key}")
        raise InputError(f"{error}; for the friends alone, use {option}") from None


def load_once(network: Any, seed: int, reading: GraphReadOptions) -> Graph:
    """Return the graph, which studies share unless its file has changed.

    A networkx graph is always read again, since a notebook may have edited it.
    """
    if not isinstance(network, str):
        return load_graph(network, seed, reading)
    status = os.stat(network) if os.path.isfile(network) else None  # noqa: PTH113, PTH116
    version = status and (status.st_ino, status.st_size, status.st_ctime_ns)
    return load_graph_once(network, seed, reading, version)


@lru_cache(maxsize=16)
def load_graph_once(network: str, seed: int, reading: GraphReadOptions, _version: object) -> Graph:
    return load_graph(network, seed, reading)
