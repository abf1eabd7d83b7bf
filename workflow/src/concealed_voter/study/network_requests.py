"""A request on networks: its graphs and agent table, and the options that depend on them."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from concealed_voter.inputs.graphs.options import GraphReadOptions, UnfitOptionError, option_name
from concealed_voter.model.agent_table import COLUMNS, IN_ORDER, OPINIONS, AgentTable, WantedColumns
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import is_condition, split_condition
from concealed_voter.populations.agent_data import belongs_to_agents, has_one_per_agent, load_table
from concealed_voter.populations.answers import table_of_nodes
from concealed_voter.populations.build import Population
from concealed_voter.populations.loners import in_node_order, settle_agents
from concealed_voter.populations.sources import is_file, is_generated, is_networkx, load_graph
from concealed_voter.study.grid import as_list
from concealed_voter.study.options import FRIENDS_READING, NETWORK_CELL, ZEALOTS
from concealed_voter.study.requests import Request, read_grid
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import is_collection, parse_number
from concealed_voter.support.recipes import expand_recipe, listed_arguments, recipe_arguments


def graph_sources(request: Request) -> list[Any]:
    sources = (each for key in ("network", "friends") for each in as_list(request[key]))
    return [each for each in sources if each is not None]


def friends_reading(request: Request) -> dict[str, Any]:
    """Return the options that say how to read the friends alone, without their prefix."""
    given = (key for key in FRIENDS_READING if request[key] is not None)
    return {key.removeprefix("friends_"): request[key] for key in given}


def wanted_columns(request: Request) -> WantedColumns:
    """Return which columns to read. "party=left" replaces the table's own opinions by party."""
    answers, values = [], list(COLUMNS)
    for layer in OPINIONS:
        if conditions := list(filter(is_condition, as_list(request[layer]))):
            answers += [split_condition(condition)[0] for condition in conditions]
            values.remove(layer)
    return WantedColumns(request["agent_column"], tuple(values), tuple(dict.fromkeys(answers)))


def reject_unused_options(request: Request, table: AgentTable | None) -> None:
    """Refuse an option that was given and would have no effect, since it is likely a mistake."""
    reasons: dict[str, str] = {}
    friends_keys = ("friends", *FRIENDS_READING)
    has_f = "f" in request.given or (table and table.f is not None)
    if not (has_f or request.may_have_idle_friends):
        reasons |= dict.fromkeys(friends_keys, "f is 0, so nobody copies in private")
    if not table:
        reasons["agent_column"] = "there is no agent table"
    else:
        reasons |= {name: f"{table.source} has the column {name}" for name in table.columns}
        if table.external is not None or table.answers:
            reasons["both"] = f"{table.source} gives the first opinions"
    if set(as_list(request["model"])) == {"bvm"}:
        private = ("f", "e", "i", "internal", "both", *friends_keys)
        reasons |= dict.fromkeys(private, "the BVM has one layer")
    reasons |= _unused_in_reading(request, graph_sources(request), prefix="")
    friends = as_list(request["network" if request["friends"] is None else "friends"])
    reasons |= _unused_in_reading(request, friends, prefix="friends_")
    for key, reason in reasons.items():
        if key in request.given:
            raise InputError(f"{request.place(key)}: would have no effect, because {reason}")


def _unused_in_reading(request: Request, sources: list[Any], *, prefix: str) -> dict[str, str]:
    """Return the options for reading that concern none of these sources, each with the reason."""
    unused = [] if any(map(is_file, sources)) else ["columns", "format"]
    if all(is_generated(each) or isinstance(each, Graph) for each in sources):
        unused += ["relation", "relation_column", "no_tie"]
    if are_recipes := all(map(is_generated, sources)):
        unused += [key for key in ("weighted", "undirected") if request[prefix + key]]
    reasons = dict.fromkeys(unused, "the graph is not read from a file")
    if are_recipes:
        reasons["directed"] = "a recipe's edges have no direction"
    elif request[prefix + "undirected"]:
        reasons["directed"] = f"{prefix}undirected ignores the directions"
    return {prefix + key: reason for key, reason in reasons.items()}


def grid_or_agents(
    request: Request, graphs: Sequence[Graph], warn: Callable[[str], None]
) -> dict[str, Any]:
    """Return a study's rates and opinions. Only a grid stays a list, not the agents' own."""
    settled = {}
    for key, option in NETWORK_CELL.items():
        if not (option.per_agent and is_collection(values := request[key])):
            continue
        if any(belongs_to_agents(key, values, graph) for graph in graphs):
            settled[key] = tuple(values) if isinstance(values, list) else values
            continue
        with located(request.place(key)):
            settled[key] = read_grid(option, values)
        if any(has_one_per_agent(values, graph) for graph in graphs):
            warn(
                f"{key}: its {len(values):,} values make a grid, though there are as many agents; "
                "to give each agent her own, label them by node"
            )
    return settled


def expanded(request: Request, key: str, values: Any) -> Any:
    """Return an option's values, in which `ring(agents=[10, 20])` has become two recipes."""
    if not isinstance(values, list):
        return values
    with located(request.place(key)):
        return [
            one
            for each in values
            for one in (expand_recipe(each) if is_generated(each) else [each])
        ]


def varied_arguments(options: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """Return a column for each argument that has a list: `links`, or `mean_of_c` if ambiguous."""
    listed = dict.fromkeys(
        (key, name)
        for key, values in options.items()
        if isinstance(values, list)
        for recipe in filter(is_generated, values)
        for name in listed_arguments(recipe)
        if (key, name) != ("network", "agents")  # every table has that column
    )
    uses = Counter(["mean", "agents", *(name for _, name in listed)])
    return {name if uses[name] == 1 else f"{name}_of_{key}": (key, name) for key, name in listed}


def argument_value(recipe: Any, name: str) -> float | str | None:
    """Return a recipe's argument for the table: a number if it is one, or None if it is absent."""
    if (text := recipe_arguments(recipe).get(name) if is_generated(recipe) else None) is None:
        return None
    try:
        number = parse_number(text)
    except InputError:
        return text.lower()
    return int(number) if number.denominator == 1 else float(number)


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
