"""A graph as a dict from pairs of names to weights, to compare with what a test expects."""

import numpy as np

from concealed_voter.inputs.graphs import graph_file
from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.study.options import NETWORK, read_arguments


def read_graph(path, **options):
    return graph_file.read_graph(
        path, GraphReadOptions.from_mapping(read_arguments(NETWORK, **options))
    )


def arcs_of(graph):
    tails = np.repeat(np.arange(graph.size), np.diff(graph.offsets))
    weights = np.ones(len(tails)) if graph.weights is None else graph.weights
    return {
        (graph.labels[tail], graph.labels[head]): weight
        for tail, head, weight in zip(tails, graph.neighbours, weights, strict=True)
    }


def edges_of(graph):
    return {(tail, head): weight for (tail, head), weight in arcs_of(graph).items() if tail <= head}


def pairs(text):
    """From "1-2 2-3:0.5"."""
    items = (item.partition(":") for item in text.split())
    return {tuple(ends.split("-")): float(weight or 1) for ends, _, weight in items}
