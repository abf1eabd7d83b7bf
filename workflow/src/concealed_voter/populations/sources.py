"""A graph from wherever it comes: a recipe, a file or networkx."""

import os
from typing import Any

from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.model.graph import Graph
from concealed_voter.model.lattice import recognise_lattice
from concealed_voter.populations.topologies import GENERATORS, generate_graph
from concealed_voter.support.errors import InputError
from concealed_voter.support.recipes import names_recipe

# How a graph of another library, by the name of its package, becomes one of networkx.
_CONVERSIONS = {
    "igraph": "graph.to_networkx()",
    "graph_tool": "networkx.Graph(graph.get_edges().tolist())",
    "networkit": "networkit.nxadapter.nk2nx(graph)",
    "rustworkx": "networkx.Graph(list(graph.edge_list()))",
    "torch_geometric": "torch_geometric.utils.to_networkx(graph)",
    "scipy": "networkx.from_scipy_sparse_array(matrix)",
    "numpy": "networkx.from_numpy_array(matrix)",
    "pandas": "networkx.from_pandas_edgelist(table) or networkx.from_pandas_adjacency(table)",
}


def is_networkx(source: object) -> bool:
    return all(hasattr(source, name) for name in ("is_directed", "edges", "adj"))


def is_generated(source: object) -> bool:
    return isinstance(source, str) and names_recipe(source)


def is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and not is_generated(source)


def load_graph(source: Any, seed: int, reading: GraphReadOptions) -> Graph:
    if isinstance(source, Graph):
        return source
    if is_generated(source):
        return generate_graph(source, seed=seed, largest_component=bool(reading.largest_component))
    if is_networkx(source):
        from concealed_voter.populations.networkx_graphs import from_networkx  # slow to import

        return recognise_lattice(from_networkx(source, reading))
    if not is_file(source):
        conversion = _CONVERSIONS.get(type(source).__module__.partition(".")[0])
        advice = f"; convert it with {conversion}" if conversion else ""
        raise InputError(
            "expected a networkx graph, a file, or a recipe such as 'ring(agents=100)', "
            f"not a value of type {type(source).__name__}{advice}"
        )
    from concealed_voter.inputs.graphs.graph_file import read_graph  # slow to import

    if (path := os.fspath(source)) in GENERATORS and names_recipe(path, f"{path}()"):
        raise InputError(f"{path}: no such file; the recipe needs its brackets: {path}(...)")
    return recognise_lattice(read_graph(path, reading))  # whose theory has exact formulas
