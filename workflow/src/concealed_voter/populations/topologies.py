"""The graphs that recipes name, such as `ring(agents=100)`.

Each is made by a function in `GENERATORS`. It gets a source of random numbers, and the recipe's
arguments as text. It returns a `Graph`, or a graph of networkx that may be disconnected.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain, combinations, pairwise, product
from random import Random
from typing import Any

from concealed_voter.model.graph import Graph, build_graph, complete_graph
from concealed_voter.model.lattice import lattice_graph
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import AGENTS
from concealed_voter.support.number import parse_number, parse_switch, parse_whole
from concealed_voter.support.recipes import read_recipe

MOST_DRAWS = 100


def generate_graph(
    recipe: str, *, seed: int, largest_component: bool = False, of_friends: bool = False
) -> Graph:
    """Return the graph of a recipe such as "ring(agents=100)", drawn again until it is connected.

    If none of MOST_DRAWS is, the first is returned with a note. With `largest_component`, that part
    of the first draw is returned instead. With `of_friends`, the graph is for copying in private:
    it has random numbers of its own, and need not be connected.
    """
    with located(recipe):
        generator = read_recipe(recipe, GENERATORS)
        chance = Random(f"{seed} {'friends' if of_friends else 'graph'}")
        first_state = chance.getstate()
        first = drawn = generator(chance)
        if isinstance(drawn, Graph):
            return drawn
        number = 1
        while not (largest_component or of_friends or _networkx().is_connected(drawn)):
            if number == MOST_DRAWS:
                return _disconnected_draw(first, recipe)
            drawn, number = generator(chance), number + 1
        graph = _graph_of(drawn.edges(), len(drawn), largest_component)
        notes = [f"draw number {number} was the first connected one"] if number > 1 else []
        is_random = chance.getstate() != first_state
        return replace(graph, notes=(*graph.notes, *notes), is_random=is_random)


def _disconnected_draw(first_draw: Any, recipe: str) -> Graph:
    graph = _graph_of(first_draw.edges(), len(first_draw))
    cause = f"none of {MOST_DRAWS} draws was connected"
    why = f"{recipe}: {cause}; raise the degree, or use --largest-component (largest_component)"
    notes = (*graph.notes, f"{cause}, so this is the first")
    return replace(graph, why_disconnected=why, notes=notes, is_random=True)


def _networkx() -> Any:
    import networkx  # slow to import, and several recipes do without it

    return networkx


def _graph_of(edges: Iterable[tuple[int, int]], size: int, may_drop: bool = False) -> Graph:
    labels = list(map(str, range(size)))
    ends = [labels[node] for edge in edges for node in edge]
    return build_graph(ends[::2], ends[1::2], nodes=labels, largest_component=may_drop)


def _probability(key: str, value: str) -> float:
    with located(key):
        if not 0 <= (probability := parse_number(value)) <= 1:
            raise InputError(f"must lie between 0 and 1, not {value}")
    return float(probability)


def _check_edges(edges: float) -> None:
    if edges > AGENTS.value:
        raise AGENTS.exceeded("agents", f"a network of more than {AGENTS.value:,} edges")


def _two_groups(agents: str, first: str | None) -> tuple[range, range]:
    size = _count("agents", agents, 2)
    border = size // 2 if first is None else _count("first", first, 1, below=size)
    return range(border), range(border, size)


def _count(key: str, value: str, minimum: int, below: float = math.inf) -> int:
    with located(key):
        number = parse_whole(value, minimum=minimum)
        if number >= below:
            raise InputError(f"must be less than the number of agents, not {value}")
    if number > AGENTS.value:
        raise AGENTS.exceeded(key, f"a network of more than {AGENTS.value:,} agents")
    return number


def _complete(_: Random, *, agents: str) -> Graph:
    return complete_graph(_count("agents", agents, 2))


def _erdos_renyi(chance: Random, *, agents: str, degree: str) -> Any:
    size = _count("agents", agents, 2)
    with located("degree"):
        if not 0 < (mean_degree := parse_number(degree)) <= size - 1:
            raise InputError(f"must be above 0 and at most {size - 1}, not {degree}")
    return _networkx().fast_gnp_random_graph(size, float(mean_degree / (size - 1)), seed=chance)


def _random_regular(chance: Random, *, agents: str, degree: str) -> Any:
    size = _count("agents", agents, 3)
    neighbours = _count("degree", degree, 2, below=size)
    if size * neighbours % 2:
        raise InputError("agents and degree cannot both be odd, since an edge has two ends")
    return _networkx().random_regular_graph(neighbours, size, seed=chance)


def _barabasi_albert(chance: Random, *, agents: str, links: str) -> Any:
    size = _count("agents", agents, 2)
    count = _count("links", links, 1, below=size)
    return _networkx().barabasi_albert_graph(size, count, seed=chance)


def _watts_strogatz(chance: Random, *, agents: str, degree: str, rewiring: str) -> Any:
    size = _count("agents", agents, 3)
    neighbours = _count("degree", degree, 2, below=size)
    if neighbours % 2:
        raise InputError(f"degree: must be even, not {degree}")
    probability = _probability("rewiring", rewiring)
    return _networkx().watts_strogatz_graph(size, neighbours, probability, seed=chance)


def _stochastic_block_model(
    chance: Random, *, agents: str, blocks: str, within: str, between: str
) -> Any:
    """Return nearly equal blocks, with one chance of an edge `within` and another `between`."""
    size = _count("agents", agents, 2)
    count = _count("blocks", blocks, 2, below=size)
    inside, across = _probability("within", within), _probability("between", between)
    _check_edges(size * size / 2 * (across + inside / count))
    # networkx's own block model visits every pair within a block.
    networkx = _networkx()
    graph = networkx.fast_gnp_random_graph(size, across, seed=chance)
    for first, stop in pairwise(size * block // count for block in range(count + 1)):
        members = range(first, stop)
        graph.remove_edges_from([edge for edge in graph.edges(members) if edge[1] in members])
        block = networkx.fast_gnp_random_graph(len(members), inside, seed=chance)
        graph.add_edges_from((first + one, first + other) for one, other in block.edges)
    return graph


def _two_cliques(
    chance: Random, *, agents: str, links: str, first: str | None = None, random: str = "false"
) -> Graph:
    one, other = _two_groups(agents, first)
    _check_edges(math.comb(len(one), 2) + math.comb(len(other), 2))
    with located("links"):
        if (count := parse_whole(links, minimum=1)) > len(one) * len(other):
            raise InputError(
                f"at most {len(one) * len(other)} fit between the cliques, not {links}"
            )
    with located("random"):
        is_random = parse_switch(random)
    if is_random:
        pairs = (divmod(n, len(other)) for n in _sample(chance, count, len(one) * len(other)))
    else:  # links go round both cliques in step, and slip by one agent when a pair would repeat
        period = math.lcm(len(one), len(other))
        pairs = ((n % len(one), (n + n // period) % len(other)) for n in range(count))
    bridges = ((one[here], other[there]) for here, there in pairs)
    graph = _graph_of(chain(combinations(one, 2), combinations(other, 2), bridges), other.stop)
    return replace(graph, is_random=is_random)


def _sample(chance: Random, count: int, below: int) -> set[int]:
    """Return `count` distinct random numbers less than `below`, by Floyd's algorithm.

    It calls only `random()`, the one method whose stream Python promises never to change.
    """
    chosen: set[int] = set()
    for last in range(below - count, below):
        number = int(chance.random() * (last + 1))
        chosen.add(last if number in chosen else number)
    return chosen


def _circles(_: Random, *, agents: str, size: str) -> Graph:
    """Return cliques of `size` consecutive nodes. The last may be smaller."""
    count = _count("agents", agents, 2)
    members = _count("size", size, 2, below=count + 1)
    _check_edges(count * (members - 1) / 2)
    circles = (range(count)[first : first + members] for first in range(0, count, members))
    return _graph_of(chain.from_iterable(combinations(each, 2) for each in circles), count)


def _complete_bipartite(_: Random, *, agents: str, first: str | None = None) -> Graph:
    one, other = _two_groups(agents, first)
    _check_edges(len(one) * len(other))
    return _graph_of(product(one, other), other.stop)


def _star(chance: Random, *, agents: str) -> Graph:
    return _complete_bipartite(chance, agents=agents, first="1")


def _ring(_: Random, *, agents: str) -> Graph:
    return lattice_graph(_count("agents", agents, 3))


def _torus(_: Random, *, agents: str) -> Graph:
    size = _count("agents", agents, 9)
    side = math.isqrt(size)
    if side * side != size:
        raise InputError(f"agents: must be a square, such as {side**2} or {(side + 1) ** 2}")
    return lattice_graph(side, side)


def _karate_club(_: Random) -> Any:
    return _networkx().karate_club_graph()


GENERATORS: dict[str, Callable[..., Any]] = {
    "complete": _complete,
    "erdos_renyi": _erdos_renyi,
    "random_regular": _random_regular,
    "barabasi_albert": _barabasi_albert,
    "watts_strogatz": _watts_strogatz,
    "stochastic_block_model": _stochastic_block_model,
    "two_cliques": _two_cliques,
    "circles": _circles,
    "complete_bipartite": _complete_bipartite,
    "star": _star,
    "ring": _ring,
    "torus": _torus,
    "karate_club": _karate_club,
}
