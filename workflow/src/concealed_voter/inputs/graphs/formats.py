"""Open a graph file, tell its format and hand it to that format's reader."""

import re
from collections.abc import Callable
from pathlib import Path

from concealed_voter.inputs.archive import unzip
from concealed_voter.inputs.graphs.edge_list import read_edge_list, read_sheet
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.gml import read_gml
from concealed_voter.inputs.graphs.matrix_market import read_matrix_market
from concealed_voter.inputs.graphs.neighbour_lists import read_adjacency_list, read_sif
from concealed_voter.inputs.graphs.options import GraphReadOptions, format_option
from concealed_voter.inputs.graphs.pajek import read_pajek
from concealed_voter.inputs.graphs.xml_graph import Gexf, GraphML
from concealed_voter.inputs.text import decode, read_bytes
from concealed_voter.inputs.workbook import is_workbook, read_sheets
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import GRAPH_MB, MEGABYTE, TABLE_MB

_READERS: dict[str, Callable[[str, Edges], Edges]] = {
    "edgelist": read_edge_list,
    "matrix": read_edge_list,
    "gml": read_gml,
    "graphml": lambda text, edges: GraphML(edges).read(text),
    "gexf": lambda text, edges: Gexf(edges).read(text),
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "adjlist": read_adjacency_list,
    "sif": read_sif,
}
# What the first lines of each format look like. The last five are recognised only to give advice.
_SIGNATURES = {
    "gexf": r"(?s)\A\s*(<[?!].*)?<(\w+:)?gexf\b",
    "graphml": r"\A\s*<([?!]|(\w+:)?(graphml|html)\b)",
    "mtx": r"(?i)\A\s*%+ ?MatrixMarket",
    "gml": r'(?im)^[ \t]*(\w+[ \t]+("[^"\n]*"|[\d.]+|\[[^\]\n]*\])[ \t]+)*graph\s*\[',
    "pajek": r"(?im)^[ \t]*\*vertices\s",
    "JSON": r'\A\s*(\[\s*)?(\{\s*"|\[\s*["\d])',
    "DOT": r"(?m)^(strict )?(di)?graph\b(.{0,80}\s?\{\s*$|[^{]{0,80}\{[^}'\n]*-[->])",
    "UCINET": r"(?i)\A\s*dl[\s,]+(n[rcm]?|format)\s*=",
    "DIMACS": r"(?m)^p (edge|col|sp) \d+ \d+\s*$",
    "multinet": r"(?m)^#(ACTORS|LAYERS|\w+ ATTRIBUTES|TYPE\s+(?i:multiplex|multilayer))[\s,;]*$",
}
_SAVE = "graph.graph.clear(); networkx.write_graphml(graph, 'graph.graphml')"
_CONVERSIONS = {
    "JSON": "convert nodes and links with `data = json.load(open(FILE)); graph = "
    f"networkx.node_link_graph(data, edges='links' if 'links' in data else 'edges'); {_SAVE}`",
    "DOT": f"with pydot installed, run `graph = networkx.nx_pydot.read_dot(FILE); {_SAVE}`",
    "UCINET": "save the lines after DATA: as a file of their own (one matrix, if there are "
    "several), and read that with --format (format) set to matrix, or to edgelist if this file "
    "says edgelist1, or to adjlist if it says nodelist1",
    "DIMACS": "keep only the lines that begin with e or a, and use --columns 2,3 (columns: [2, 3])",
    "multinet": "save the lines after #EDGES as a file of their own, and read that with --columns "
    "1,2 (columns: [1, 2]) and --relation-column 3 (relation_column: 3); then choose a layer with "
    "--relation (relation), or all. If the #TYPE is multilayer, the ends are in columns 1,3 and "
    "the layer is in column 2",
}
_NETWORKX_ADJLIST = r"#.*\n# GMT \w{3} \w{3} .*\n#"


def read_edges(path: str | Path, options: GraphReadOptions) -> Edges:
    """Return all edges in a file, which may be packed. Without a `format`, the content decides."""
    limit = GRAPH_MB.value * MEGABYTE
    data, name = unzip(read_bytes(path, max_bytes=limit), str(path), max_bytes=limit)
    if data.startswith((b"\x05DATE:", b"\x05V6404")) or name.lower().endswith(("##h", "##d")):
        raise InputError(
            f"{name}: UCINET's binary files are not supported; in UCINET, export one matrix to "
            "Excel, and save it as xlsx or CSV"
        )
    if is_workbook(data, name):
        sheets = read_sheets(data, name, max_bytes=TABLE_MB.value * MEGABYTE)
        return read_sheet(sheets, name, options)
    declared = re.match(rb"""<\?xml[^>]{0,50}encoding=["']([\w-]+)""", data)
    text = decode(data, name, declared=declared[1].decode() if declared else None)
    del data
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    format = options.format or _guess_format(text[:20_000], name, has_columns=bool(options.columns))
    if format in _CONVERSIONS:
        raise InputError(f"{name}: {format} files are not supported; {_CONVERSIONS[format]}")
    edges, ends = Edges(name, options), [column.casefold() for column in options.columns[:2]]
    if ends and format not in ("edgelist", "gml", "graphml", "gexf"):
        raise edges.unfit("columns", f"does not apply to the format {format}")
    if ends and format != "edgelist" and ends != ["source", "target"]:
        raise edges.unfit("columns", "can only choose the weights here, as in source,target,count")
    return _READERS[format](text, edges)


def _guess_format(head: str, name: str, *, has_columns: bool) -> str:
    """Return the format of a file that begins with `head`. "edgelist" may yet be a matrix."""
    for format, pattern in _SIGNATURES.items():
        if re.search(pattern, head):
            return format
    suffix = Path(name.lower().removesuffix(".gz")).suffix[1:]
    if suffix in ("mtx", "gml", "graphml", "gexf"):
        raise InputError(
            f"{name}: does not begin as its suffix promises; "
            f"if it is a list of edges, use {format_option('edgelist')}"
        )
    if has_columns:
        return "edgelist"
    if suffix in ("sif", "adjlist"):  # no line gives these away
        return suffix
    return "adjlist" if re.match(_NETWORKX_ADJLIST, head) else "edgelist"
