"""The rough cost of a run on a network, from the cell alone."""

import math
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from concealed_voter.model.graph import Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.study.cost import Cost
from concealed_voter.theory.formulas import entropy

SECONDS_PER_UPDATE = 4.5e-9
SECONDS_PER_JUMP = 2.7e-8


def network_cost(cell: NetworkCell, method: str) -> Cost:
    events, is_forward = _events(cell, method), method == "forward"
    seconds = events * (SECONDS_PER_UPDATE if is_forward else SECONDS_PER_JUMP)
    alias_tables = 150 * (len(cell.graph.neighbours) + 3 * cell.agents)
    return Cost(events, seconds, alias_tables, kernel="forward" if is_forward else "lineages")


def _events(cell: NetworkCell, method: str) -> float:
    """Updates or jumps in one run."""
    if cell.starts_in_consensus and method != "meeting":
        return 0.0
    weights = cell.place_weights / cell.place_weights.sum()
    t_meet = _rough_meeting_time(cell, weights)
    if method == "forward":
        updates = 2 * t_meet * entropy(cell.m) * cell.update_rate
        return updates + len(weights)
    # While L lineages are left, a merger takes about 2 t_meet / (L (L − 1)).
    jumps = 2 * t_meet * np.sum(weights * cell.by_place(cell.c + cell.e, cell.i))
    if method == "ancestry":
        jumps = jumps * math.log(len(weights)) + len(weights)
    return float(jumps)


def _rough_meeting_time(cell: NetworkCell, weights: np.ndarray) -> float:
    """The mean-field value, plus the time to diffuse across the graph."""
    outer = weights[: cell.agents]
    whole = weights.reshape(-1, cell.agents).sum(axis=0)
    # A lineage that lands on the agent of an internal one meets it unless it copies again first.
    caught = outer + (whole - outer) * (cell.e + cell.i) / (cell.c + cell.e + cell.i)
    mean_field = 1 / (2 * np.sum(outer * cell.c * caught))
    return float(mean_field + _width(cell.graph) ** 2 / (3 * np.sum(outer * cell.c)))


@lru_cache(maxsize=1)  # a study's cells come graph by graph
def _width(graph: Graph) -> float:
    if graph.is_complete:
        return 0.0
    edges = csr_array((np.ones(len(graph.neighbours)), graph.neighbours, graph.offsets))
    return dijkstra(edges, indices=0, unweighted=True).max()
