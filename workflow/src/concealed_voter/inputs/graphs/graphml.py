"""GraphML, streamed. networkx holds the whole XML tree in memory, and reports no lines."""

from xml.parsers import expat

from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.text import clean_name
from concealed_voter.support.errors import InputError

_MAX_DEPTH = 100


def read_graphml(text: str, name: str) -> Edges:
    reader = _Reader(name)
    body = text.lstrip()  # XML allows nothing before its declaration
    reader.skipped_lines = text.count("\n", 0, len(text) - len(body))
    try:
        reader.parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise reader.edges.error(reader.line, cause) from None
    finally:
        del reader.parser  # it refers back to the reader, which would keep the edges in memory
    edges = reader.edges
    edges.check_declared()
    edges.fill_weights(reader.default_weight or "1")
    return edges


class _Reader:
    def __init__(self, name: str) -> None:
        self.edges = Edges(name, values_are_weights=True)
        self.skipped_lines = 0
        self.open_tags: list[str] = []
        self.graph_line = 0
        self.directed_by_default = False
        self.weight_keys: set[str] = set()  # networkx declares one for each type of number
        self.in_weight_key = False
        self.default_weight = ""
        self.characters: list[str] | None = None
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.refuse_entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, tags = tag.rpartition(":")[2], self.open_tags
        parent = tags[-1] if tags else None
        tags.append(tag)
        if parent == "graph":
            self.start_in_graph(tag, attributes)
        elif parent == "edge" and tag == "data":
            if attributes.get("key") in self.weight_keys and tags[-3] == "graph":
                self.collect_text()
        elif tag == "graph":
            if self.graph_line:
                raise self.error("a second or nested graph; the file must hold just one")
            self.graph_line = self.line
            self.directed_by_default = attributes.get("edgedefault", "").lower() == "directed"
        elif tag == "key":
            title = attributes.get("attr.name", attributes.get("id", ""))
            for_edges = attributes.get("for", "all") in ("edge", "all")
            self.in_weight_key = for_edges and title.strip().casefold() == "weight"
            if self.in_weight_key:
                self.weight_keys.add(attributes.get("id", ""))
        elif tag == "default" and parent == "key" and self.in_weight_key:
            self.collect_text()
        elif parent is None and tag != "graphml":
            raise self.error(f"this XML is <{tag}>, not GraphML; export the graph as GraphML")
        if len(tags) > _MAX_DEPTH:
            raise self.error(f"nested more than {_MAX_DEPTH} levels deep, which no graph needs")

    def start_in_graph(self, tag: str, attributes: dict[str, str]) -> None:
        edges = self.edges
        if tag == "edge":
            source, target = _label(attributes, "source"), _label(attributes, "target")
            edges.add(self.line, source, target, self.default_weight)
            if "directed" in attributes:
                if attributes["directed"].lower() in ("true", "1"):
                    edges.directed_at = edges.directed_at or self.line
            elif self.directed_by_default:
                edges.directed_at = edges.directed_at or self.graph_line
        elif tag == "node":
            if not (label := _label(attributes, "id")):
                raise self.error("a node needs an id")
            edges.nodes.append(label)
        elif tag in ("hyperedge", "graph"):
            raise self.error(f"<{tag}> inside a graph is not supported")

    def collect_text(self) -> None:
        self.characters = []
        self.parser.CharacterDataHandler = self.characters.append

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        if self.characters is None or tag not in ("data", "default"):
            return
        text = "".join(self.characters).strip()
        self.characters = self.parser.CharacterDataHandler = None
        if tag == "default":
            self.default_weight = text
        elif text and self.edges.values:
            self.edges.values[-1] = text

    def refuse_entity(self, *_: object) -> None:
        raise self.error("declares an XML entity, which could expand without bound; remove it")

    def error(self, cause: str) -> InputError:
        return self.edges.error(self.line, cause)


def _label(attributes: dict[str, str], key: str) -> str:
    return clean_name(attributes.get(key, "").strip())
