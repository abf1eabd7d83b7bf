"""Rings and tori, built with NumPy: the same graphs as `build_graph` would give, but quickly."""

import math
from dataclasses import replace

import numpy as np

from concealed_voter.model.graph import Graph, Indices
from concealed_voter.support.errors import counted


def lattice_graph(*sides: int) -> Graph:
    """Return a ring, given one side of at least 3, or a torus, given two, labelled row by row."""
    size, degree = math.prod(sides), 2 * len(sides)
    sites = _in_text_order(size)  # of each node
    nodes = np.empty(size, np.int64)
    nodes[sites] = np.arange(size)
    grid = nodes.reshape(sides)
    shifts = [np.roll(grid, step, axis).ravel() for axis in range(len(sides)) for step in (1, -1)]
    return Graph(
        size=size,
        names=sites,
        offsets=np.arange(size + 1) * degree,
        neighbours=np.sort(np.column_stack(shifts)[sites]).ravel(),
        lattice=sides,
        notes=(f"{size} nodes, {counted(size * len(sides), 'edge')}",),
    )


def recognise_lattice(graph: Graph) -> Graph:
    """The graph with its `lattice`, if it is a recipe's ring or torus node for node."""
    for sides in ((graph.size,), (math.isqrt(graph.size),) * 2):
        fits = math.prod(sides) == graph.size and sides[0] >= 3
        fits = fits and len(graph.neighbours) == 2 * len(sides) * graph.size
        if fits and lattice_graph(*sides).digest == graph.digest:
            return replace(graph, lattice=sides)
    return graph


def _in_text_order(size: int) -> Indices:
    """The numbers below `size` as their digits sort: 0, 1, 10, 100, 11, 2, …"""
    padded, power = np.arange(size), 10
    while power < size:
        padded[:power] *= 10
        power *= 10
    return np.argsort(padded, kind="stable")
