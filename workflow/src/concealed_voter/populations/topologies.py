"""Graphs from networkx: its objects, and its generators behind recipes."""

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from concealed_voter.model.graph import Graph, build_graph, complete_graph
from concealed_voter.model.lattice import lattice_graph
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import Limit
from concealed_voter.support.number import parse_number, parse_whole
from concealed_voter.support.recipes import read_recipe

MOST_DRAWS = 100
# A slip of the finger would otherwise fill the memory before any other limit is looked at.
AGENTS = Limit("CONCEALED_VOTER_MAX_AGENTS", 10**7)


def from_networkx(
    graph: Any, *, weighted: bool = True, undirected: bool = False, largest_component: bool = False
) -> Graph:
    """Nodes are labelled by their text. As in networkx, an edge without a `weight` weighs 1."""
    if graph.is_directed() and not undirected:
        raise InputError("the graph is directed; to ignore the directions, pass undirected=True")
    labels = {node: str(node) for node in graph}
    if len(set(labels.values())) < len(labels):
        [(label, _)] = Counter(labels.values()).most_common(1)
        raise InputError(f"several nodes are written {label!r}; give them distinct labels")
    edges = list(graph.edges(data="weight"))
    has_weights = weighted and any(weight is not None for _, _, weight in edges)
    return build_graph(
        [labels[source] for source, _, _ in edges],
        [labels[target] for _, target, _ in edges],
        [_weight(*edge) for edge in edges] if has_weights else None,
        nodes=labels.values(),
        largest_component=largest_component,
    )


def generate_graph(recipe: str, *, seed: int, largest_component: bool = False) -> Graph:
    """Draw until the graph is connected, or keep the first draw's largest component."""
    with located(recipe):
        generator = read_recipe(recipe, GENERATORS)
        chance = random.Random(f"{seed} graph")
        for rejected in range(MOST_DRAWS):
            drawn = generator(chance)
            if isinstance(drawn, Graph):
                return drawn
            if largest_component or _networkx().is_connected(drawn):
                graph = from_networkx(drawn, weighted=False, largest_component=largest_component)
                note = f"draw number {rejected + 1} was the first connected one"
                return replace(graph, notes=(*graph.notes, note)) if rejected else graph
        raise InputError(
            f"none of {MOST_DRAWS} draws was connected; raise the degree, or use "
            "--largest-component (largest_component)"
        )


def _networkx() -> Any:
    import networkx  # slow to import, and several recipes do without it

    return networkx


def _weight(source: object, target: object, weight: Any) -> float:
    try:
        return 1.0 if weight is None else float(weight)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"the edge between {str(source)!r} and {str(target)!r} has the weight {weight!r}, "
            "which is not a number"
        ) from None


def _whole(key: str, value: str, minimum: int, below: float = math.inf) -> int:
    with located(key):
        number = parse_whole(value, minimum=minimum)
        if number >= below:
            raise InputError(f"must be less than the number of agents, not {value}")
    if number > AGENTS.value:
        raise AGENTS.exceeded(key, f"a network of more than {AGENTS.value:,} agents")
    return number


def _complete(_: random.Random, *, agents: str) -> Graph:
    return complete_graph(_whole("agents", agents, 2))


def _erdos_renyi(chance: random.Random, *, agents: str, degree: str) -> Any:
    size = _whole("agents", agents, 2)
    with located("degree"):
        if not 0 < (mean_degree := parse_number(degree)) <= size - 1:
            raise InputError(f"must be above 0 and at most {size - 1}, not {degree}")
    return _networkx().fast_gnp_random_graph(size, float(mean_degree / (size - 1)), seed=chance)


def _random_regular(chance: random.Random, *, agents: str, degree: str) -> Any:
    size = _whole("agents", agents, 3)
    neighbours = _whole("degree", degree, 2, below=size)
    if size * neighbours % 2:
        raise InputError("agents and degree cannot both be odd, since an edge has two ends")
    return _networkx().random_regular_graph(neighbours, size, seed=chance)


def _barabasi_albert(chance: random.Random, *, agents: str, links: str) -> Any:
    size = _whole("agents", agents, 2)
    return _networkx().barabasi_albert_graph(
        size, _whole("links", links, 1, below=size), seed=chance
    )


def _watts_strogatz(chance: random.Random, *, agents: str, degree: str, rewiring: str) -> Any:
    size = _whole("agents", agents, 3)
    neighbours = _whole("degree", degree, 2, below=size)
    if neighbours % 2:
        raise InputError(f"degree: must be even, not {degree}")
    with located("rewiring"):
        if not 0 <= (probability := parse_number(rewiring)) <= 1:
            raise InputError(f"must lie between 0 and 1, not {rewiring}")
    return _networkx().watts_strogatz_graph(size, neighbours, float(probability), seed=chance)


def _ring(_: random.Random, *, agents: str) -> Graph:
    return lattice_graph(_whole("agents", agents, 3))


def _torus(_: random.Random, *, agents: str) -> Graph:
    size = _whole("agents", agents, 9)
    side = math.isqrt(size)
    if side * side != size:
        raise InputError(f"agents: must be a square, such as {side**2} or {(side + 1) ** 2}")
    return lattice_graph(side, side)


def _karate_club(_: random.Random) -> Any:
    return _networkx().karate_club_graph()


GENERATORS: dict[str, Callable[..., Any]] = {
    "complete": _complete,
    "erdos_renyi": _erdos_renyi,
    "random_regular": _random_regular,
    "barabasi_albert": _barabasi_albert,
    "watts_strogatz": _watts_strogatz,
    "ring": _ring,
    "torus": _torus,
    "karate_club": _karate_club,
}
