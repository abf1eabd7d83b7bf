"""Time and peak memory of loading a large graph, for each file format.

Run `python benchmarks/graph_loading.py [--edges 1000000] [FILE NAME ...]`. Each file is loaded in
a fresh process, whose start-up and imports count, and again by release 1 if that read the format.
"""

import argparse
import gzip
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from machine import processor
from releases import ROOT, unpack_release_1

NEW_FORMATS = ("graph.gexf", "pajek.net")
LOAD = """
import resource, sys
from concealed_voter.{module} import read_graph
graph = read_graph(sys.argv[1])
unit = 1 if sys.platform == "darwin" else 1024
print(len(graph.neighbours) // 2, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


class Layout(NamedTuple):
    head: str
    edge: str
    node: str = ""
    tail: str = ""
    between: str = ""  # the nodes and the edges


LAYOUTS = {
    "snap.txt.gz": Layout("# Undirected graph\n# FromNodeId\tToNodeId\n", "{0}\t{1}\n"),
    "konect.tsv": Layout("% sym posweighted\n", "{0} {1} {2}\n"),
    "times.txt": Layout("", "{0} {1} 1 {2}\n"),
    "gephi.csv": Layout("Source,Target,Type,Weight\n", "{0},{1},Undirected,{2}\n"),
    "matrix.mtx": Layout(
        "%%MatrixMarket matrix coordinate real symmetric\n{nodes} {nodes} {edges}\n",
        "{0} {1} {2}\n",
    ),
    "graph.graphml": Layout(
        '<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="undirected">\n',
        '<edge source="{0}" target="{1}">\n  <data key="w">{2}</data>\n</edge>\n',
        '<node id="{0}"/>\n',
        "</graph></graphml>\n",
    ),
    "graph.gexf": Layout(
        "<gexf><graph><nodes>\n",
        '<edge source="{0}" target="{1}" weight="{2}"/>\n',
        '<node id="{0}" label="n{0}"/>\n',
        "</edges></graph></gexf>\n",
        between="</nodes><edges>\n",
    ),
    "pajek.net": Layout("*Vertices {nodes}\n", "{0} {1} {2}\n", '{0} "n{0}"\n', between="*Edges\n"),
    "graph.gml": Layout(
        "graph [\n",
        "  edge [\n    source {0}\n    target {1}\n    weight {2}\n  ]\n",
        '  node [\n    id {0}\n    label "n{0}"\n  ]\n',
        "]\n",
    ),
}


def random_edges(nodes: int, edges: int) -> np.ndarray:
    """Rows of two node numbers, the larger first: a path through all nodes, and random links."""
    generator = np.random.default_rng(1)
    path = np.column_stack([np.arange(1, nodes), np.arange(2, nodes + 1)])
    links = np.sort(generator.integers(1, nodes + 1, (2 * edges, 2)))
    links = generator.permutation(np.unique(links[links[:, 1] - links[:, 0] > 1], axis=0))
    return generator.permutation(np.concatenate([path, links])[:edges, ::-1])


def write(path: Path, layout: Layout, nodes: int, ends: np.ndarray) -> None:
    weights = np.random.default_rng(2).uniform(0.1, 10, len(ends)).round(6)
    is_gzip = path.suffix == ".gz"
    with gzip.open(path, "wt", compresslevel=1) if is_gzip else path.open("w") as file:
        file.write(layout.head.format(nodes=nodes, edges=len(ends)))
        file.writelines(map(layout.node.format, range(1, nodes + 1)))
        file.write(layout.between)
        file.writelines(map(layout.edge.format, *ends.T.tolist(), weights.tolist()))
        file.write(layout.tail)


def load(root: Path, module: str, path: Path, edges: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    command, start = [sys.executable, "-c", LOAD.format(module=module), path], time.perf_counter()
    loaded, peak = map(int, subprocess.check_output(command, cwd=root / "workflow/src").split())
    if loaded != edges:
        sys.exit(f"{path.name}: loaded {loaded} edges, not {edges}")
    return time.perf_counter() - start, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10**6)
    parser.add_argument("files", nargs="*", default=list(LAYOUTS), help=", ".join(LAYOUTS))
    options = parser.parse_args()
    nodes = options.edges // 5
    ends = random_edges(nodes, options.edges)
    print(f"{nodes} nodes, {len(ends)} edges; Python {platform.python_version()}, ", end="")
    print(f"NumPy {np.__version__}, {processor()}, {os.cpu_count()} cores\n")
    print("| File | Size (MB) | Time (s) | Peak memory (MB) | Time over release 1's |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        old = unpack_release_1(Path(folder))
        for name in options.files:
            path, ratio = Path(folder, name), ""
            write(path, LAYOUTS[name], nodes, ends)
            seconds, peak = load(ROOT, "inputs.graphs.graph_file", path, len(ends))
            if name not in NEW_FORMATS:
                ratio = f"{seconds / load(old, 'networks.files', path, len(ends))[0]:.2f}"
            size = path.stat().st_size / 1e6
            print(f"| {name} | {size:.0f} | {seconds:.1f} | {peak:.0f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
