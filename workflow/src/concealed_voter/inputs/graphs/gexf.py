"""GEXF, as Gephi and networkx write it."""

from concealed_voter.inputs.graphs.xml_graph import Attributes, XmlGraph, label


class Gexf(XmlGraph):
    title = "GEXF"

    def __init__(self, name: str, weight: str | None) -> None:
        super().__init__(name, weight)
        self.key = self.owner = self.edge_type = ""
        self.graph_line = 0
        self.valued_edge = -1

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        match parent, tag:
            case "edges", "edge":
                self.start_edge(attributes)
            case "nodes", "node":
                self.add_node(attributes)
                self.labels[self.edges.nodes[-1]] = label(attributes, "label")
                if "pid" in attributes:
                    self.groups.add(label(attributes, "pid"))
            case "attvalues", "attvalue" if self.open_tags[-4:-2] == ["edges", "edge"]:
                if attributes.get("for", attributes.get("id")) in self.value_keys:
                    if self.valued_edge == len(self.edges.lines):
                        raise self.error("the weight changes with time; export a static graph")
                    self.valued_edge = len(self.edges.lines)
                    self.edges.values[-1] = label(attributes, "value")
            case "graph", "edges":
                self.choose_values()
            case "graph", "attributes":
                self.owner = attributes.get("class", "")
            case "attributes", "attribute":
                self.key = attributes.get("id", "") if self.owner == "edge" else ""
                if self.key and (name := attributes.get("title", self.key)) != "networkx_key":
                    self.declare(self.key, name, attributes.get("type", ""))
            case "attribute", "default":
                self.collect_text(self.defaults, self.key)
            case "gexf", "graph":
                if self.graph_line:
                    raise self.error("a second graph; the file must hold just one")
                self.graph_line, self.edge_type = self.line, attributes.get("defaultedgetype", "")
                if attributes.get("mode") == "dynamic":
                    self.edges.notes.append("times ignored: every edge that ever exists counts")

    def start_edge(self, attributes: Attributes) -> None:
        edges, value = self.edges, self.default
        if "weight" in attributes and (self.weight or "weight").casefold() == "weight":
            value = attributes["weight"].strip()
            if not edges.values_are_weights:  # the format's own weights outrank another attribute
                edges.values, edges.values_are_weights = [""] * len(edges.values), True
                self.value_keys, self.default = set(), ""
        line = self.line if "type" in attributes else self.graph_line
        is_directed = attributes.get("type", self.edge_type).lower() == "directed"
        self.add_edge(attributes, value, line if is_directed else None)

    def name_nodes(self) -> None:
        self.edges.rename(self.labels, "the nodes are named by their labels, not their ids")
