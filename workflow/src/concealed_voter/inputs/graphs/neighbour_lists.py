"""Formats that give a node and then its neighbours: adjacency lists, and Cytoscape's SIF."""

import re

from concealed_voter.inputs.delimited import SEPARATORS, lines_of, split_records
from concealed_voter.inputs.graphs.edge_layout import TUPLE, quoted
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.graphs.options import format_option
from concealed_voter.inputs.text import clean_name


def read_adjacency_list(text: str, edges: Edges) -> Edges:
    """Return the edges in lines such as `a b c` or `a: b, c`, which tie a to b and to c."""
    edges.notes.append("read as an adjacency list: a node, then its neighbours")
    # networkx's first line is `#` and the command that wrote the file.
    text = re.sub(r"\A#.*(?=\n#)|^ *[#%]+(?:[^\S\n].*)?$", "", text, flags=re.MULTILINE)
    text = re.sub(rf'"[^"\n]*"|(?<![^\s,;|]){TUPLE}(?![^\s,;|])', lambda m: quoted(m[0]), text)
    unquoted = re.sub(r'"[^"\n]*"', "", text)
    separator = next((mark for mark in SEPARATORS if mark in unquoted), " ")
    if not re.search(r"(?m)^(?![^\s:]+ ?:(\s|$)).*\S", text):  # every line as in `1: 2, 3`
        text = re.sub(r"(?m)^([^\s:]+) ?:", rf"\1{separator}", text)
    for line, (node, *neighbours) in split_records(text, edges.name, separator, 1):
        if not node or node[0] in "#%":
            raise edges.error(line, "begin with a node's name, or a comment with '# '")
        if any(neighbour.startswith("{") for neighbour in neighbours):
            raise edges.error(line, "a multiline adjacency list is not read; write an edge list")
        edges.nodes.append(clean_name(node))
        for neighbour in filter(None, neighbours):
            edges.add(line, node, neighbour)
    return edges


def read_sif(text: str, edges: Edges) -> Edges:
    """Return the edges in lines such as `a likes b c`, which tie a to b and to c."""
    edges.relation_word = "interaction"
    # As in Cytoscape, names may hold spaces if tabs separate the columns.
    separator = "\t" if re.search(r"\t[^\s]", text) else None
    for line, row in enumerate(lines_of(text), 1):
        fields = [field.strip() for field in row.strip().split(separator)]
        if not any(fields) or re.match(r"#+\s", row):
            continue
        if len(fields) == 2:
            cause = "expected a node, a kind of interaction and at least one more node"
            raise edges.error(line, f"{cause}; for pairs of nodes, use {format_option('edgelist')}")
        edges.nodes.append(clean_name(fields[0]))
        for neighbour in filter(None, fields[2:]):
            edges.add(line, fields[0], neighbour, relation=fields[1])
    return edges
