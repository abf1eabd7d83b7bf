"""GraphML, with yEd's groups and igraph's names."""

from concealed_voter.inputs.graphs.xml_graph import Attributes, XmlGraph
from concealed_voter.inputs.text import clean_name


class GraphML(XmlGraph):
    title = "GraphML"

    def __init__(self, name: str, weight: str | None) -> None:
        super().__init__(name, weight)
        self.key = ""
        self.name_keys: set[str] = set()
        # For the graph at each depth, its line if its edges are directed by default.
        self.directed_at: dict[int, int | None] = {}

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        if parent == "graph":
            self.start_in_graph(tag, attributes)
        elif tag == "data":
            if self.open_tags[-3:-2] != ["graph"]:
                return
            if parent == "edge" and attributes.get("key") in self.value_keys:
                self.collect_text(self.edges.values, -1)
            elif parent == "node" and attributes.get("key") in self.name_keys:
                self.collect_text(self.labels, self.open_nodes[self.open_tags.count("node") - 1])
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
                self.declare(self.key, name, attributes.get("attr.type", ""))
            if owner in ("node", "all") and name == "name":
                self.name_keys.add(self.key)
        elif tag == "default" and parent == "key":
            self.collect_text(self.defaults, self.key)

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
        """igraph makes up the ids n0, n1, …; any other ids were somebody's choice."""
        if self.labels and all(node == f"n{n}" for n, node in enumerate(self.edges.nodes)):
            names = {node: clean_name(name) for node, name in self.labels.items()}
            self.edges.rename(names, "the nodes are named by the attribute 'name'")
        elif self.labels:
            self.edges.notes.append("the nodes are named by their ids, not by the attribute 'name'")
