"""Read GML, in which an edge is written `edge [ source 1 target 2 ]`.

networkx's reader would refuse repeated edges, nodes without labels and text beyond ASCII.
"""

import re
from collections.abc import Iterator

from concealed_voter.inputs.graphs.edges import SEVERAL_VALUES, Edges, unescape

_ITEM = re.compile(
    r"""\s*+(?:
      edge\s*+\[\s*+source\s++(\d++)\s++target\s++(\d++)
        \s*+(?:weight\s++([-+.\w]++)\s*+)?\]             # the usual edge at once, for speed
    | (\w++)\s*+(\[|"[^"]*+"|(?<=\s)[^\s\[\]"]++)       # a key, and its value or a bracket
    | (\])
    | \#.*+
    | (\S)
    )""",
    re.VERBOSE,
)
_KEYS = {"id", "label", "name", "source", "target", "weight", "value", "directed", "relation"}
_MAX_DEPTH = 100
_MOST_NAMED = 20  # of the attributes of edges that are not read


def read_gml(text: str, edges: Edges) -> Edges:
    edges.values_name = "the attribute 'value'"
    relation = (edges.options.relation_column or "relation").lower()
    weight = ("".join(edges.options.columns[2:]) or "weight").lower()
    nodes: set[str] = set()
    weights: list[str] = []
    for kind, line, fields in _blocks(text, edges, _KEYS | {weight, relation}):
        if kind == "edge":
            source, target = fields.get("source", ""), fields.get("target", "")
            value = fields.get("value", "")
            edges.add(line, source, target, value, relation=fields.get(relation, ""))
            weights.append(fields.get(weight, ""))
        elif kind == "node":
            if not (node := fields.get("id")) or node in nodes:
                raise edges.error(line, "a node needs an id of its own")
            nodes.add(node)
            edges.nodes.append(node)
            for attribute, value in fields.items():
                edges.describe(node, attribute, value)
    if any(weights) or weight != "weight":
        edges.values, edges.values_are_weights = weights, True
    edges.has_relation_column = any(edges.relations)
    edges.fill_weights("1")
    edges.check_declared()
    labels, names = (edges.node_attributes.get(key, {}) for key in ("label", "name"))
    if any(labels.values()):
        edges.rename(labels)
    else:  # igraph writes a node's name under `name`
        edges.rename(names, "the nodes are named by the attribute 'name'")
    if not edges.directed_at:
        edges.declare_undirected()
    return edges


def _blocks(text: str, edges: Edges, keys: set[str]) -> Iterator[tuple[str, int, dict[str, str]]]:
    """Yield the kind, line and fields of each block in the graph, such as `node [ id 1 ]`.

    An edge keeps only the fields with one of the `keys`. On the way, `edges` learns which are left
    out, and whether the graph is directed.
    """
    depth = graphs = position = 0  # the depth is 1 in the graph, and 2 in a node or an edge
    line, kind, is_aside = 1, "", False  # a block beside the graph describes the file
    fields: dict[str, str] = {}

    def line_of(item: re.Match[str]) -> int:
        return line + text.count("\n", position, item.end())

    for item in _ITEM.finditer(text.rstrip()):
        source, target, weight, key, value, closing, stray = item.groups("")
        if source:
            if depth == 1 and not is_aside:
                line, position = line + text.count("\n", position, item.start(1)), item.start(1)
                yield "edge", line, {"source": source, "target": target, "weight": weight}
        elif value == "[":
            depth += 1
            is_aside = not key.lower().endswith("graph") if depth == 1 else is_aside
            if depth == 2:
                line, position, kind, fields = line_of(item), item.end(), key.lower(), {}
            elif depth == 1 and not is_aside and (graphs := graphs + 1) > 1:
                raise edges.error(line_of(item), "a second graph; the file must hold just one")
            elif depth > _MAX_DEPTH:
                raise edges.error(line_of(item), f"nested more than {_MAX_DEPTH} levels deep")
        elif key:
            if depth > 2 or (depth and is_aside):
                continue
            if (key := key.lower()) not in keys or key in ("label", "name"):
                if (depth, kind) == (2, "edge") and repr(key) not in edges.left_out[:_MOST_NAMED]:
                    edges.left_out[_MOST_NAMED:] = [repr(key)]
                if key not in keys and (depth, kind) != (2, "node"):
                    continue
            if value[0] == '"':
                value = unescape(value[1:-1])
            if key == "directed" and (depth, kind) != (2, "node"):
                if value.lower() not in ("0", "false"):
                    edges.directed_at = edges.directed_at or line_of(item)
            elif depth == 2:
                if key in fields and key not in keys:  # networkx writes a list in this way
                    value = SEVERAL_VALUES
                elif key in fields and key not in ("name", "relation"):
                    raise edges.error(line_of(item), f"the key {key!r} is repeated")
                fields[key] = value
        elif closing and depth:
            depth -= 1
            if depth == 1 and not is_aside:
                yield kind, line, fields
        elif closing or stray:
            raise edges.error(line_of(item), f"not valid GML: unexpected {closing or stray!r}")
    if depth:
        raise edges.error(line, "a bracket is never closed; is the file cut short?")
