"""Whatever networkx and pandas write comes back as the same graph, or is refused."""

import random

import networkx as nx
import pandas as pd
import pytest

from concealed_voter.support.errors import InputError
from inputs.graphs.edge_sets import edges_of, read_graph

NAMES = {
    "from 0": lambda n: n,
    "from 1": lambda n: n + 1,
    "scattered": lambda n: 1000 + 37 * n % 101,
    "words": lambda n: f"p{n}",
    "tuples": lambda n: divmod(n, 3),
    "spaces": lambda n: f"Room {n}",
}


def frame(graph):
    return pd.DataFrame(list(graph.edges(data="weight")))


def contacts(graph, path):
    rows = [(20 * (row // 3), *ends) for row, ends in enumerate(list(graph.edges) * 3)]
    pd.DataFrame(rows).to_csv(path, sep="\t", index=False, header=False)


# Each writer, and whether its file calls the weights so.
WRITERS = {
    "plain.txt": (lambda g, p: nx.write_edgelist(g, p, data=False), False),
    "dicts.txt": (nx.write_edgelist, True),
    "commas.csv.gz": (lambda g, p: nx.write_weighted_edgelist(g, p, delimiter=","), False),
    "neighbours.txt": (lambda g, p: nx.write_adjlist(g, p, delimiter="\t"), False),
    "g.graphml": (nx.write_graphml, True),
    "g.gexf": (nx.write_gexf, True),
    "g.gml": (lambda g, p: nx.write_gml(nx.relabel_nodes(g, str), p), True),
    "g.net": (nx.write_pajek, True),
    "named.csv.zip": (lambda g, p: nx.to_pandas_edgelist(g).to_csv(p), True),
    "numbered.csv": (lambda g, p: frame(g).to_csv(p, sep=";"), False),
    "bare.tsv": (lambda g, p: frame(g).to_csv(p, sep="\t", index=False, header=False), False),
    "matrix.csv": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), True),
    "header.csv": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, index=False), True),
    "contacts.tsv": (contacts, False),
}


def random_graph(generator):
    size = generator.randint(6, 16)
    graph = generator.choice([nx.star_graph, nx.path_graph, nx.cycle_graph])(size)
    for _ in range(generator.choice([0, size, 2 * size])):
        graph.add_edge(*generator.sample(range(size), 2))
    for ends in graph.edges:
        graph.edges[ends]["weight"] = generator.randint(1, 5)
    return graph


@pytest.mark.slow
@pytest.mark.parametrize("file", WRITERS)
def test_the_same_graph_or_a_refusal(tmp_path, file):
    generator = random.Random(1)
    write, has_weights = WRITERS[file]
    for style, name in list(NAMES.items()) * 4:
        graph = nx.relabel_nodes(random_graph(generator), name)
        if style == "tuples" and not file.endswith(".txt"):
            graph = nx.relabel_nodes(graph, str)
        write(graph, tmp_path / file)
        expected = {
            tuple(sorted(map(str, ends))): weight if has_weights else 1
            for *ends, weight in graph.edges(data="weight")
        }
        if file == "contacts.tsv" or (style == "spaces" and file in ("plain.txt", "dicts.txt")):
            with pytest.raises(InputError, match=r"--columns|in quotes"):
                read_graph(tmp_path / file)
        else:
            assert edges_of(read_graph(tmp_path / file)) == expected, style
