"""Read GraphML and GEXF, one tag at a time.

networkx's readers would hold the whole tree in memory, expand entities and report no lines.
"""

from collections.abc import Callable
from functools import partial
from operator import setitem
from xml.parsers import expat

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.text import clean_name
from concealed_voter.support.errors import InputError

Attributes = dict[str, str]

_MAX_DEPTH = 100
_NUMERIC = {"int", "integer", "long", "short", "byte", "float", "double", "bigdecimal"}


class XmlGraph:
    title: str

    def __init__(self, edges: Edges) -> None:
        self.edges, edges.values_are_weights = edges, True
        self.weight = "".join(edges.options.columns[2:])  # the attribute that the user chose
        self.key = ""  # the id of the attribute that was declared last
        self.node_keys: dict[str, str] = {}  # the names of the nodes' attributes, by id
        self.declared: dict[str, tuple[str, bool]] = {}  # id: name, and whether it is a number
        self.defaults: dict[str, str] = {}  # each attribute's default value, by its id
        # The ids of the attributes with the weights. networkx declares one for each type of number.
        self.value_keys: set[str] = set()
        self.relation_key: str | None = None  # the id of the attribute with the kind of tie
        self.default = ""  # the value of an edge that states none
        self.groups: set[str] = set()  # the nodes that contain other nodes
        self.open_nodes: list[str] = []  # the latest node, after those that contain it
        self.open_tags: list[str] = []  # the tags that are not closed yet, outermost first
        self.skipped_lines = 0  # blank lines at the top, which the parser does not see
        self.store_text: Callable[[str], None] | None = None  # when the present tag closes
        self.characters: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def read(self, text: str) -> Edges:
        edges = self.edges
        body = text.lstrip()  # XML allows nothing before its declaration
        self.skipped_lines = text.count("\n", 0, len(text) - len(body))
        try:
            self.parser.Parse(body, True)
        except expat.ExpatError as error:
            raise self.error(f"not valid XML: {expat.ErrorString(error.code)}") from None
        finally:
            del self.parser  # it refers back to the reader, which would keep the edges in memory
        edges.check_declared()
        edges.values = [value.strip('"') for value in edges.values]  # pydot keeps DOT's quotes
        edges.fill_weights(self.default or "1")
        if boxes := self.groups.difference(edges.sources, edges.targets):
            edges.nodes = [node for node in edges.nodes if node not in boxes]
            edges.notes.append(f"groups that only hold other nodes: {len(boxes)}, left out")
        for key in self.node_keys.keys() & self.defaults.keys():
            values = dict.fromkeys(edges.nodes, self.defaults[key])
            name = self.node_keys[key]
            edges.node_attributes[name] = values | edges.node_attributes.get(name, {})
        self.name_nodes()
        return edges

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def name_nodes(self) -> None:
        raise NotImplementedError

    def add_node(self, attributes: Attributes) -> None:
        if not (node := label(attributes, "id")):
            raise self.error("a node needs an id")
        del self.open_nodes[self.open_tags.count("node") - 1 :]
        self.groups.update(self.open_nodes)
        self.open_nodes.append(node)
        self.edges.nodes.append(node)

    def describe_node(self, key: str, value: str) -> None:
        node = self.open_nodes[self.open_tags.count("node") - 1]
        self.edges.describe(node, self.node_keys[key], clean_name(value))

    def add_edge(self, attributes: Attributes, value: str, directed_at: int | None) -> None:
        source, target = attributes.get("source", "").strip(), attributes.get("target", "").strip()
        self.edges.add(self.line, source, target, value, mutual=not directed_at)
        self.edges.directed_at = self.edges.directed_at or directed_at

    def declare_for_edges(self, key: str, name: str, kind: str) -> None:
        self.declared[key] = name.strip(), kind.lower() in _NUMERIC

    def choose_values(self) -> None:
        """Decide which of the declared attributes hold the edges' values and their relations.

        The values come from the attribute that the user chose, or else from the one called weight.
        Failing that, the only numeric attribute is kept in case the user asks for weights.
        """
        wanted = (self.weight or "weight").casefold()
        relations = (self.edges.options.relation_column or "").casefold() or None
        keys = {key for key, (name, _) in self.declared.items() if name.casefold() == wanted}
        numeric = {
            key: name
            for key, (name, is_number) in self.declared.items()
            if is_number and name.casefold() != relations
        }
        names = sorted(set(numeric.values()))
        if not keys and not self.weight and len(names) == 1:
            keys = set(numeric)
            self.edges.values_are_weights = False
            self.edges.values_name = f"the attribute {names[0]!r}"
        elif not keys:
            self.edges.other_values = names
        self.value_keys = keys
        self.edges.left_out = [
            repr(name) for key, (name, _) in self.declared.items() if key not in keys
        ]
        found = self.edges.find_relations([name.casefold() for name, _ in self.declared.values()])
        self.relation_key = None if found is None else list(self.declared)[found]
        self.default = next((text for key, text in self.defaults.items() if key in keys), "")

    def collect_text(self, store: Callable[..., None], *key: object) -> None:
        """Call `store(*key, text)` with the text inside the present tag, once that closes."""
        self.store_text, self.characters = partial(store, *key), []
        self.parser.CharacterDataHandler = self.characters.append

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def error(self, cause: str) -> InputError:
        return self.edges.error(self.line, cause)

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag, tags = tag.rpartition(":")[2], self.open_tags
        tags.append(tag)
        if len(tags) > _MAX_DEPTH:
            raise self.error(f"nested more than {_MAX_DEPTH} levels deep, which no graph needs")
        if len(tags) > 1:
            self.start(tag, tags[-2], attributes)
        elif tag != self.title.lower():
            raise self.error(f"this XML is <{tag}>, not {self.title}; export it as {self.title}")

    def _end(self, _: str) -> None:
        if self.open_tags[-1] in ("data", "default") and self.store_text:
            if text := "".join(self.characters).strip():
                self.store_text(text)
            self.store_text = self.parser.CharacterDataHandler = None
        self.open_tags.pop()

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("declares an XML entity, which could expand without bound; remove it")


def label(attributes: Attributes, key: str) -> str:
    return clean_name(attributes.get(key, "").strip())


class GraphML(XmlGraph):
    """Reads GraphML, including yEd's groups and igraph's names."""

    title = "GraphML"

    def __init__(self, edges: Edges) -> None:
        super().__init__(edges)
        # For the graph at each depth, its line if its edges are directed by default.
        self.directed_at: dict[int, int | None] = {}

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        """Handle an opening tag of GraphML.

        `<key id="d0" for="edge" attr.name="weight">` declares an attribute, and `<data key="d0">`
        inside an edge holds its value. A `<graph>` inside a node is a group.
        """
        if parent == "graph":
            self.start_in_graph(tag, attributes)
        elif tag == "data":
            if self.open_tags[-3:-2] != ["graph"]:
                return
            if parent == "edge" and attributes.get("key") in self.value_keys:
                self.collect_text(setitem, self.edges.values, -1)
            elif parent == "edge" and attributes.get("key", "") == self.relation_key:
                self.collect_text(setitem, self.edges.relations, -1)
            elif parent == "node" and attributes.get("key") in self.node_keys:
                self.collect_text(self.describe_node, attributes["key"])
        elif tag == "graph":
            if not self.directed_at:
                self.choose_values()
            elif parent != "node":
                raise self.error("a second graph; the file must hold just one")
            is_directed = attributes.get("edgedefault", "").lower() == "directed"
            self.directed_at[len(self.open_tags)] = self.line if is_directed else None
        elif tag == "key":
            self.key, owner = attributes.get("id", ""), attributes.get("for", "all")
            name = attributes.get("attr.name", self.key)
            if owner in ("edge", "all"):
                self.declare_for_edges(self.key, name, attributes.get("attr.type", ""))
            if owner in ("node", "all"):
                self.node_keys[self.key] = name
        elif tag == "default" and parent == "key":
            self.collect_text(setitem, self.defaults, self.key)

    def start_in_graph(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            directed_at = self.directed_at[len(self.open_tags) - 1]
            if "directed" in attributes:
                directed_at = self.line if attributes["directed"].lower() in ("true", "1") else None
            self.add_edge(attributes, self.default, directed_at)
        elif tag == "node":
            self.add_node(attributes)
        elif tag in ("hyperedge", "graph"):
            raise self.error(f"<{tag}> inside a graph is not supported")

    def name_nodes(self) -> None:
        """Use the attribute `name` if the ids are n0, n1, …, which igraph makes up."""
        names = self.edges.node_attributes.get("name")
        if names and all(node == f"n{n}" for n, node in enumerate(self.edges.nodes)):
            self.edges.rename(names, "the nodes are named by the attribute 'name'")
        elif names:
            self.edges.notes.append("the nodes are named by their ids, not by the attribute 'name'")


class Gexf(XmlGraph):
    """Reads GEXF, as Gephi and networkx write it."""

    title = "GEXF"

    def __init__(self, edges: Edges) -> None:
        super().__init__(edges)
        self.labels: dict[str, str] = {}  # by the node's id
        self.owner = ""  # of the attributes that are being declared: "node" or "edge"
        self.edge_type = ""  # of an edge that states none, such as "directed"
        self.graph_line = 0  # where <graph> opens, or 0 before that
        self.valued_edge = -1  # the last edge that got a weight from an attribute, counted from 1

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        """Handle an opening tag of GEXF.

        `<attribute id="0" title="count">` declares an attribute, and `<attvalue for="0" value="3">`
        inside an edge holds its value. A node's `pid` names the group that it belongs to.
        """
        match parent, tag:
            case "edges", "edge":
                self.start_edge(attributes)
            case "nodes", "node":
                self.add_node(attributes)
                self.labels[self.edges.nodes[-1]] = label(attributes, "label")
                if "pid" in attributes:
                    self.groups.add(label(attributes, "pid"))
            case "attvalues", "attvalue" if self.open_tags[-4:-2] == ["edges", "edge"]:
                key = attributes.get("for", attributes.get("id", ""))
                if key == self.relation_key and not self.edges.relations[-1]:
                    self.edges.relations[-1] = label(attributes, "value")
                if key in self.value_keys:
                    if self.valued_edge == len(self.edges.lines):
                        raise self.error("the weight changes with time; export a static graph")
                    self.valued_edge = len(self.edges.lines)
                    self.edges.values[-1] = label(attributes, "value")
            case "attvalues", "attvalue" if self.open_tags[-4:-2] == ["nodes", "node"]:
                if (key := f"node {attributes.get('for', attributes.get('id'))}") in self.node_keys:
                    self.describe_node(key, label(attributes, "value"))
            case "graph", "edges":
                self.choose_values()
            case "graph", "attributes":
                self.owner = attributes.get("class", "")
            case "attributes", "attribute" if self.owner == "node":
                self.key = f"node {attributes.get('id')}"  # an edge's attribute may have that id
                self.node_keys[self.key] = label(attributes, "title") or label(attributes, "id")
            case "attributes", "attribute":
                self.key = attributes.get("id", "") if self.owner == "edge" else ""
                if self.key and (name := attributes.get("title", self.key)) != "networkx_key":
                    self.declare_for_edges(self.key, name, attributes.get("type", ""))
            case "attribute", "default":
                self.collect_text(setitem, self.defaults, self.key)
            case "gexf", "graph":
                if self.graph_line:
                    raise self.error("a second graph; the file must hold just one")
                self.graph_line, self.edge_type = self.line, attributes.get("defaultedgetype", "")
                if attributes.get("mode") == "dynamic":
                    self.edges.notes.append("times ignored: every edge that ever exists counts")

    def start_edge(self, attributes: Attributes) -> None:
        """Add the edge of a tag such as `<edge source="a" target="b" weight="2" kind="work">`."""
        edges, value = self.edges, self.default
        if "weight" in attributes and (self.weight or "weight").casefold() == "weight":
            value = attributes["weight"].strip()
            if not edges.values_are_weights:  # the format's own weights outrank another attribute
                edges.values, edges.values_are_weights = [""] * len(edges.values), True
                self.value_keys, self.default = set(), ""
        line = self.line if "type" in attributes else self.graph_line
        is_directed = attributes.get("type", self.edge_type).lower() == "directed"
        self.add_edge(attributes, value, line if is_directed else None)
        # The format's own word outranks an attribute, unless the user chose that.
        kind = label(attributes, "kind")
        if kind and (edges.options.relation_column or "kind") == "kind":
            edges.relations[-1], edges.relation_word, self.relation_key = kind, "kind", None
            edges.has_relation_column = True

    def name_nodes(self) -> None:
        self.edges.rename(self.labels, "the nodes are named by their labels, not their ids")
