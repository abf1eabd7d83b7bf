"""Read GML, in which an edge is written `edge [ source 1 target 2 ]`.

networkx's reader would refuse repeated edges, nodes without labels and text beyond ASCII.
"""

import re
from collections.abc import Iterator

from concealed_voter.inputs.graphs.edges import Edges, unescape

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


def read_gml(text: str, name: str, weight: str | None, relation_column: str | None) -> Edges:
    """Return the edges in the text of a GML file, which messages call `name`.

    `weight` names the attribute with the weights, and `relation_column` the one that tells kinds of
    tie apart. If they are None, these are the attributes weight and relation.
    """
    edges = Edges(name, values_name="the attribute 'value'", relation_column=relation_column)
    relation = (relation_column or "relation").lower()
    weight = (weight or "weight").lower()
    labels: dict[str, str] = {}
    names: dict[str, str] = {}  # igraph writes a node's name under `name`, not `label`
    weights: list[str] = []
    for kind, line, fields in _blocks(text, edges, _KEYS | {weight, relation}):
        if kind == "edge":
            source, target = fields.get("source", ""), fields.get("target", "")
            value = fields.get("value", "")
            edges.add(line, source, target, value, relation=fields.get(relation, ""))
            weights.append(fields.get(weight, ""))
        elif kind == "node":
            if not (node := fields.get("id")) or node in labels:
                raise edges.error(line, "a node needs an id of its own")
            labels[node], names[node] = fields.get("label", ""), fields.get("name", "")
    if any(weights) or weight != "weight":
        edges.values, edges.values_are_weights = weights, True
    edges.has_relation_column = any(edges.relations)
    edges.fill_weights("1")
    edges.nodes = list(labels)
    edges.check_declared()
    if any(labels.values()):
        edges.rename(labels)
    else:
        edges.rename(names, "the nodes are named by the attribute 'name'")
    if not edges.directed_at:
        edges.declare_undirected()
    return edges


def _blocks(text: str, edges: Edges, keys: set[str]) -> Iterator[tuple[str, int, dict[str, str]]]:
    """Yield the kind, the line and the fields of each block directly inside the graph.

    `node [ id 1 label "Ann" ]` is a block of the kind "node". Only fields with one of the `keys`
    are kept. On the way, `edges` learns whether the graph is directed, and which attributes are
    left out.

    `depth` counts the open brackets, so it is 1 inside the graph and 2 inside a node or an edge.
    `line` is the number of the line at the character `position`.
    """
    depth = graphs = position = 0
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
                if key not in keys:
                    continue
            if value[0] == '"':
                value = unescape(value[1:-1])
            if key == "directed":
                if value.lower() not in ("0", "false"):
                    edges.directed_at = edges.directed_at or line_of(item)
            elif depth == 2:
                if key in fields and key not in ("name", "relation"):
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
