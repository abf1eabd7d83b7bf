"""YAML with every scalar left as text, and the line of every value.

The tree is built from the parser's events. PyYAML's own loaders would read `010` as 8, let a
repeated key win, and follow nesting and aliases without bound.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from concealed_voter.inputs.text import line_at, read_text
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import MEGABYTE, YAML_DEPTH, YAML_MB, YAML_NODES

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PARSER_DEPTH = 1000  # some builds of libyaml look ahead, and stop here before we see the nesting
_NULLS = {"", "~", "null", "Null", "NULL"}
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "seq", "map")
}
_BEFORE_COMMA = re.compile(r"[-+−]?\d+")
_AFTER_COMMA = re.compile(r"\d+([eE][-+]?\d+|\s*%)?|0\d\d\.\d+")
_RECIPE = re.compile(r"\b[\w-]{1,40}\(\s*\w+\s*=[^()]{0,1000}\)")


class Scalar(NamedTuple):
    """A value without quotes, and where it stands in the file."""

    text: str
    line: int
    column: int


class _Node(NamedTuple):
    """A value with its line. `depth` is the number of levels of lists and mappings in it."""

    value: "str | list[_Node] | dict[str, _Node] | None"
    line: int
    depth: int = 0


@dataclass(frozen=True)
class Document:
    """A YAML file that has been read. `data` holds dicts, lists, text and None."""

    name: str
    data: Any
    _root: _Node

    def place(self, keys: tuple[str | int, ...]) -> str:
        """Return the file and line of the value at `keys`, or else of the nearest one above."""
        node: Any = self._root
        for key in keys:
            if isinstance(node.value, str):
                break
            try:
                node = node.value[key]
            except (LookupError, TypeError):
                break
        return self.name if node is self._root else f"{self.name}, line {node.line}"


def load_yaml(path: str | Path, *, max_bytes: int | None = None) -> Document:
    return parse_yaml(read_text(path, max_bytes=max_bytes or YAML_MB.value * MEGABYTE), str(path))


def parse_yaml(text: str, name: str) -> Document:
    # Text copied from a web page is indented with no-break spaces, which YAML takes for letters.
    text = re.sub(r"(?<!\d)\u00a0|\u00a0(?!\d)", " ", text)
    if control := yaml.reader.Reader.NON_PRINTABLE.search(text):
        line = line_at(text, control.start())
        raise InputError(f"{name}, line {line}: remove the control character {control[0]!r}")
    try:
        root = _Builder(yaml.parse(text, _LOADER), name).document()
        return Document(name, {} if root.value is None else _plain(root), root)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, name) from None
    except RecursionError:
        raise InputError(f"{name}: nested more deeply than Python can follow") from None


class _Builder:
    """Builds the tree of nodes from the parser's events, within the limits on size and depth."""

    def __init__(self, events: Iterator[Any], name: str) -> None:
        self.events, self.name = events, name
        self.anchors: dict[str, tuple[_Node, int]] = {}  # each `&name`'s node, and its size
        self.size = 0  # the keys and values so far, with every alias written out
        self.max_depth, self.max_size = YAML_DEPTH.value, YAML_NODES.value

    def document(self) -> _Node:
        root = _Node(None, 1)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if node.value is not None and root.value is not None:
                    cause = "a second YAML document begins; remove the '---' above"
                    raise InputError(f"{self.place(event)}: {cause}")
                root = root if node.value is None else node
        return root

    def node(self, event: Any, level: int) -> _Node:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} needs a complete &{event.anchor} before it"
                raise InputError(f"{self.place(event)}: {cause}")
            node, size = self.anchors[event.anchor]
            self.count(event, size, level + node.depth)
            return node
        if event.tag not in _TAGS:
            cause = f"the tag {event.tag} is not supported; put text that begins with ! in quotes"
            raise InputError(f"{self.place(event)}: {cause}")
        size_before, line = self.size, event.start_mark.line + 1
        if isinstance(event, yaml.ScalarEvent):
            self.count(event, 1 + len(event.value) // 100, level)
            is_null = event.value in _NULLS and not event.style and not event.tag
            node = _Node(None if is_null else event.value, line)
        else:
            self.count(event, 1, level + 1)
            node = self.collection(event, level + 1)
        if event.anchor:
            self.anchors[event.anchor] = node, self.size - size_before
        return node

    def collection(self, start: Any, level: int) -> _Node:
        is_mapping = isinstance(start, yaml.MappingStartEvent)
        children: list[_Node] = []
        scalars: list[Scalar | None] = []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            children.append(self.node(event, level))
            if start.flow_style:
                is_plain = isinstance(event, yaml.ScalarEvent) and not event.style
                mark = event.start_mark
                scalars.append(Scalar(event.value, mark.line, mark.column) if is_plain else None)
        if pair := split_number(scalars, is_mapping=is_mapping):
            left, right = pair[0].text, pair[1].text
            raise InputError(
                f"{self.name}, line {pair[0].line + 1}: '{left},{right}' is ambiguous, because in "
                "brackets a comma separates values; write one number with a decimal point and no "
                "thousands separator, or put a space after the comma"
            )
        depth = 1 + max((child.depth for child in children), default=0)
        value = self.mapping(children) if is_mapping else children
        return _Node(value, start.start_mark.line + 1, depth)

    def mapping(self, children: list[_Node]) -> dict[str, _Node]:
        """Return the mapping of these alternating keys and values, with `<<` merged in."""
        entries: dict[str, _Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            place = f"{self.name}, line {key.line}"
            if not isinstance(key.value, str):
                raise InputError(f"{place}: a key must be a word, not a list, a mapping or null")
            if key.value in entries:
                first = entries[key.value].line
                raise InputError(f"{place}: the key {key.value!r} is repeated from line {first}")
            entries[key.value] = _Node(value.value, key.line, value.depth)
        if merge := entries.pop("<<", None):
            for source in merge.value if isinstance(merge.value, list) else [merge]:
                if not isinstance(source.value, dict):
                    raise InputError(f"{self.name}, line {merge.line}: << merges only mappings")
                for name, node in source.value.items():
                    entries.setdefault(name, node)
        return entries

    def count(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        if self.size > self.max_size:
            cause = f"more than {self.max_size} keys and values, with aliases written out"
            raise YAML_NODES.exceeded(self.place(event), cause)
        if depth > self.max_depth:
            cause = f"nested more than {self.max_depth} levels deep"
            raise YAML_DEPTH.exceeded(self.place(event), cause)

    def place(self, event: Any) -> str:
        return f"{self.name}, line {event.start_mark.line + 1}"


def _plain(node: _Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(child) for key, child in node.value.items()}
    if isinstance(node.value, list):
        return [_plain(child) for child in node.value]
    return node.value


def _syntax_error(error: yaml.MarkedYAMLError, text: str, name: str) -> InputError:
    lines = text.rstrip("\n").split("\n")
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "nesting depth" in str(error.problem) and YAML_DEPTH.value < _PARSER_DEPTH:
        cause = f"nested more than {YAML_DEPTH.value} levels deep"
        return YAML_DEPTH.exceeded(f"{name}, line {index + 1}", cause)
    if re.match(r" *\t", lines[index]):
        cause = "indented with a tab; YAML needs spaces"
    elif lines[index].startswith("```"):
        cause = "remove the ``` lines around the YAML"
    elif recipe := _recipe_at(error, text):
        cause = "inside [ ] or { }, a recipe with a comma or a list must stand in quotes"
        cause += f'; write "{recipe}"'
    else:
        cause = f"not valid YAML: {error.problem}"
        if error.context and error.context_mark and error.context_mark.line != index:
            cause += f" {error.context} from line {error.context_mark.line + 1}"
        elif "mapping values" in cause:
            cause += "; check the indentation, and put text that holds ': ' in quotes"
    return InputError(f"{name}, line {index + 1}: {cause}")


def _recipe_at(error: yaml.MarkedYAMLError, text: str) -> str | None:
    """Return the recipe inside which the parser stopped, as it does at a list in brackets."""
    if error.problem_mark is None or "flow" not in str(error.context):
        return None
    lines_before = text.split("\n")[: error.problem_mark.line]
    stop = sum(len(line) + 1 for line in lines_before) + error.problem_mark.column
    recipes = (each for each in _RECIPE.finditer(text) if each.start() < stop < each.end())
    return next((" ".join(each[0].split()) for each in recipes), None)


def split_number(
    items: Sequence[Scalar | None], *, is_mapping: bool
) -> tuple[Scalar, Scalar] | None:
    """Return two neighbours in brackets that may have been meant as one number, as in `[0,25]`.

    In `items`, None stands for anything but a value without quotes.
    """
    pairs = [(a, b) for a, b in pairwise(items) if a and b and a.line == b.line]
    unspaced = [(a, b) for a, b in pairs if b.column == a.column + len(a.text) + 1]
    for left, right in unspaced:
        if not (_BEFORE_COMMA.fullmatch(left.text) and _AFTER_COMMA.fullmatch(right.text)):
            continue
        whole = left.text.lstrip("-+−")
        if (
            is_mapping  # {e: 0,25}
            or len(unspaced) < len(pairs)  # [1,5, 2,5]
            or whole == "0"  # [0,25]
            or re.match(r"0\d|.*%", right.text)  # [1,000] and [12,5%]
            or (len(items) == 2 and (len(whole) == 1 or len(right.text) < len(whole)))  # [1,5]
        ):
            return left, right
    return None
