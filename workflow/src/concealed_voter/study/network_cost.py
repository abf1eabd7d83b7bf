"""The rough cost of a run on a network, from the cell alone.

These estimates size batches and jobs, and catch requests that would never end. No result depends on
them. A *follower* is a place outside all closed sets.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import dijkstra

from concealed_voter.model.graph import Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.study.cost import Cost
from concealed_voter.theory.formulas import entropy

SECONDS_PER_UPDATE = 4.5e-9
SECONDS_PER_JUMP = 2.7e-8


def network_path_cost(cell: NetworkCell, until: float, states: int, *, is_long_run: bool) -> Cost:
    """Return the cost of a run whose opinions are recorded `states` times, last at time `until`.

    If `is_long_run`, it is instead the cost of one draw from the long run.
    """
    places = len(cell.start)
    if is_long_run:
        jumps = places + (0 if cell.is_consensus_certain else _jumps_to_closed_sets(cell))
        return Cost(jumps, jumps * SECONDS_PER_JUMP, _table_bytes(cell), kernel="long-run")
    to_consensus = _events_per_run(cell, "forward") if cell.is_consensus_certain else math.inf
    # Each look at the opinions costs about as much as an update of every place.
    updates = min(to_consensus, cell.update_rate * until) + states * places
    return Cost(updates, 2.5 * updates * SECONDS_PER_UPDATE, _table_bytes(cell), kernel="places")


def network_cost(cell: NetworkCell, method: str) -> Cost:
    events, is_forward = _events_per_run(cell, method), method == "forward"
    seconds = events * (SECONDS_PER_UPDATE if is_forward else SECONDS_PER_JUMP)
    return Cost(events, seconds, _table_bytes(cell), kernel="forward" if is_forward else "lineages")


def _jumps_to_closed_sets(cell: NetworkCell) -> float:
    """Return roughly how many jumps the followers' lineages make, which thin out as they merge."""
    follows = cell.influence.closed_set < 0
    if not follows.any():
        return 0.0
    time, layers = _rough_following_time(cell), follows.reshape(-1, cell.agents)
    # Only an agent who has no place in a closed set needs to cross the graph, and she does copy.
    if (crosses := np.tile(layers.all(axis=0), len(layers))).any():
        time += _width(cell.graph) ** 2 / cell.copying_rates[crosses].mean() / 3 / cell.closed_sets
    return float(time * cell.leaving_rates[follows].mean() * math.log(len(follows)))


def _table_bytes(cell: NetworkCell) -> int:
    """Return the memory of the alias tables, from which a kernel draws its arrows."""
    return 150 * sum(len(graph.neighbours) + 3 * cell.agents for graph, _ in cell.copying)


def _events_per_run(cell: NetworkCell, method: str) -> float:
    """Return roughly how many updates a forward run takes, or how many jumps lineages make.

    A forward run lasts about 2 t_meet H(m) (docs/network-theory.md), plus the time that followers
    need. Each of two lineages jumps for t_meet. All lineages together make about as many jumps as
    those two, times the logarithm of the number of places.
    """
    if cell.starts_in_consensus and method != "meeting":
        return 0.0
    weights = cell.place_weights / cell.place_weights.sum()
    t_meet = _rough_meeting_time(cell, weights)
    following = _rough_following_time(cell)
    if method == "forward":
        return (2 * t_meet * entropy(cell.m) + following) * cell.update_rate + len(weights)
    # While L lineages are left, a merger takes about 2 t_meet / (L (L − 1)).
    jumps = 2 * t_meet * np.sum(weights * cell.leaving_rates)
    if method == "ancestry":
        jumps += following * cell.leaving_rates.mean()
        jumps = jumps * math.log(len(weights)) + len(weights)
    return max(float(jumps), 1.0)


def _rough_meeting_time(cell: NetworkCell, weights: np.ndarray) -> float:
    """Return a rough t_meet: its mean-field value, plus the time to diffuse across the graph.

    `weights` is the chance to find a lineage in each place. The mean-field value is one over the
    rate at which two independent lineages merge, as under "Many neighbours, any rates" in
    docs/meeting-time.md.
    """
    copying, layers = cell.copying_rates, weights.reshape(-1, cell.agents)
    if cell.closed_sets > 1 or not (weights * copying).any():
        return 0.0
    # A lineage that lands on the agent of one in the other layer meets it unless they part first.
    other = np.tile(layers.sum(axis=0), len(layers)) - weights
    exchange = np.tile(cell.arrays.e + cell.arrays.i, len(layers))
    parting = np.tile(copying.reshape(layers.shape).sum(axis=0), len(layers))
    caught = weights + other * exchange / np.maximum(parting + exchange, 1e-300)
    mean_field = 1 / (2 * np.sum(weights * copying * caught))
    return float(mean_field + _width(cell.graph) ** 2 / (3 * np.sum(weights * copying)))


def _rough_following_time(cell: NetworkCell) -> float:
    """Return roughly how long the lineages of followers take to reach a closed set.

    If they mix fast, that is the mean wait for a jump, over the chance that a jump lands in one.
    """
    if cell.has_simple_weights or not (follows := cell.influence.closed_set < 0).any():
        return 0.0
    takers, givers, rates = cell.arrows()
    # For each giver, and then for anybody in each layer: the chance that it is in a closed set.
    is_closed = np.concatenate([~follows, (~follows).reshape(-1, cell.agents).mean(axis=1)])
    waits = np.divide(1, cell.leaving_rates, out=np.zeros(len(follows)), where=follows)
    return float(waits.sum() / np.sum(waits[takers] * rates * is_closed[givers]))


@lru_cache(maxsize=1)  # a study's cells come graph by graph
def _width(graph: Graph) -> float:
    """Return the most steps that it takes to reach an agent from agent 0; 0 on a complete graph."""
    if graph.is_complete:
        return 0.0
    distances = dijkstra(graph.matrix(), indices=0, unweighted=True)
    return distances[np.isfinite(distances)].max()
