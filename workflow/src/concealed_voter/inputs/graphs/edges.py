"""What every graph format is read into: edges as text, each with its line."""

import html
import re
import sys
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.options import GraphReadOptions, UnfitOptionError, option_name
from concealed_voter.inputs.text import clean_name
from concealed_voter.inputs.workbook import StoredNumber, Unreadable
from concealed_voter.model.parameters import MIXED_LABELS
from concealed_voter.support.errors import InputError, counted, located
from concealed_voter.support.number import DecimalMark, parse_number, shown_decimal_mark

# Nodes without edges cost memory but no bytes in some formats, so the size does not bound them.
_MAX_ISOLATED_NODES = 10**6
# What a column or attribute that tells relations apart is called, the clearest name first.
RELATION_WORDS = ("relation", "kind", "relationship", "interaction", "type")
SEVERAL_VALUES = Unreadable("has several values")
is_zero = re.compile(r"(?i)[-+]?(0++[.,]?0*+|[.,]0+)(e[-+]?\d+| ?%|/\d+)?|false|no").fullmatch
is_yes = re.compile(r"(?i)true|yes").fullmatch
is_number = re.compile(r"[-+]?(\d++[.,]?\d*+|[.,]\d+)([eE][-+]?\d+| ?%|/\d+)?").fullmatch


def is_value(text: str) -> bool:
    return bool(is_number(text) or is_yes(text) or is_zero(text))


@dataclass
class Edges:
    """The edges of a file as it lists them, and what else it says about its graph."""

    name: str  # of the file, for messages
    options: GraphReadOptions
    line_word: str = "line"
    is_table: bool = False  # a table may also have rows for pairs without a tie
    is_matrix: bool = False
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    lines: array = field(default_factory=lambda: array("q"))
    nodes: list[str] = field(default_factory=list)  # at least those without an edge
    node_attributes: dict[str, dict[str, str]] = field(default_factory=dict)  # by name and node
    # One per edge, or "". They are weights if the file says so, or else if the user does.
    values: list[str] = field(default_factory=list)
    values_are_weights: bool = False
    values_name: str = "the third column"
    # The names of further values that could be weights, where none stands out.
    other_values: list[str] = field(default_factory=list)
    decimal_mark: DecimalMark = "."
    directed_at: int | None = None  # the first line that calls the graph or an edge directed
    has_roles: bool = False  # its header has words such as sender and receiver
    # One per edge: whether the file says that it has no direction.
    mutual: bytearray = field(default_factory=bytearray)
    # One per edge, or none: its relation, as a name or the file's own number, or "".
    relations: list[str] = field(default_factory=list)
    relation_names: dict[str, str] = field(default_factory=dict)  # by the file's own numbers
    relation_word: str = "relation"  # what the file calls them
    has_relation_column: bool = False  # whether a column or attribute holds them
    is_one_relation: bool = False  # whether the edges of the other relations were dropped
    # The columns or attributes that are not read, as messages name them.
    left_out: list[str] = field(default_factory=list)
    noun: str = "file"  # or "graph", for one of networkx
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # notes that are warnings too
    may_be_header: bool = False  # the first edge joins two words that occur nowhere else
    if_disconnected: str = ""  # a likely cause, for the message if the graph is disconnected

    def add(
        self,
        line: int,
        source: str,
        target: str,
        value: str = "",
        *,
        mutual: bool = False,
        relation: str = "",
    ) -> None:
        if not (source and target):
            raise self.error(line, "an edge needs two nodes")
        # A name comes up many times, and is stored once.
        self.sources.append(sys.intern(clean_name(source)))
        self.targets.append(sys.intern(clean_name(target)))
        self.values.append(value)
        self.lines.append(line)
        self.mutual.append(mutual)
        self.relations.append(relation and sys.intern(clean_name(relation)))

    def describe(self, node: str, attribute: str, value: str) -> None:
        values = self.node_attributes.setdefault(attribute, {})
        if values.setdefault(node, value) != value:
            values[node] = SEVERAL_VALUES

    def keep(self, kept: Sequence[bool]) -> None:
        self.sources = list(compress(self.sources, kept))
        self.targets = list(compress(self.targets, kept))
        self.values = list(compress(self.values, kept))
        self.lines = array("q", compress(self.lines, kept))
        self.mutual = bytearray(compress(self.mutual, kept))
        self.relations = list(compress(self.relations, kept))

    def keep_with_all_nodes(self, kept: Sequence[bool]) -> None:
        self.nodes = list({*self.nodes, *self.sources, *self.targets})
        self.keep(kept)

    def find_relations(self, names: Sequence[str]) -> int | None:
        """Return which of these lower-case names of columns or attributes holds the relations."""
        chosen = self.options.relation_column
        for word in [chosen.casefold()] if chosen else RELATION_WORDS:
            if word in names:
                self.relation_word, self.has_relation_column = word, True
                return names.index(word)
        return None

    def declare_undirected(self) -> None:
        self.mutual = bytearray([True]) * len(self.lines)

    def numbered_node(self, line: int, number: str, size: int) -> str:
        if not (number.isdecimal() and len(number) < 20 and 1 <= int(number) <= size):
            raise self.error(line, f"nodes are numbered from 1 to {size}, not {number!r}")
        return str(int(number))

    def number_nodes(self, size: int, line: int) -> None:
        if size > 2 * len(self.lines) + _MAX_ISOLATED_NODES:
            cause = f"nearly all {size} nodes are isolated; use an edge list instead"
            raise self.error(line, cause)
        self.nodes = [str(node) for node in range(1, size + 1)]

    def rename(self, labels: dict[str, str], note: str = "") -> None:
        """Name the nodes by their `labels`, not their ids, unless two would become one."""
        names = {node: labels.get(node) or node for node in self.nodes}
        if len(set(names.values())) < len(names):
            self.notes.append("some nodes share a label, so all are named by their ids")
        elif any(node != name for node, name in names.items()):
            bare = sum(not labels.get(node) for node in names)
            if note:
                self.notes.append(note)
            if bare:
                self.notes.append(f"{MIXED_LABELS}: {counted(bare, 'node')} unlabelled")
            self.nodes = list(names.values())
            self.sources = [names[node] for node in self.sources]
            self.targets = [names[node] for node in self.targets]
            for attribute, values in self.node_attributes.items():
                self.node_attributes[attribute] = {
                    names[n]: values[n] for n in names if n in values
                }

    def place(self, line: int) -> str:
        return f"{self.name}, {self.line_word} {line}"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def unfit(self, key: str, cause: str) -> UnfitOptionError:
        message = f"{self.name}: {option_name(key)} is set, but {cause}"
        return UnfitOptionError(message.removeprefix(": "), key)

    def check_declared(self) -> None:
        """Refuse an edge to a node that the file does not list, in formats that list them all."""
        if strangers := {*self.sources, *self.targets}.difference(self.nodes):
            for line, *ends in zip(self.lines, self.sources, self.targets, strict=True):
                if unknown := strangers.intersection(ends):
                    raise self.error(line, f"the edge names {min(unknown)!r}, which is no node")

    def fill_weights(self, default: str) -> None:
        if 0 < (missing := self.values.count("")) < len(self.values):
            self.values = [value or default for value in self.values]
            if self.values_are_weights:
                self.notes.append(f"edges without a weight: {missing}, each counted as {default}")

    def weights(self) -> NDArray[np.float64]:
        mark = self.decimal_mark
        if mark != "." or any("," in text for text in self.values):
            typed = {text for text in self.values if not isinstance(text, StoredNumber)}
            mark = shown_decimal_mark(typed, default=mark)
        weights = np.array([_plain_float(text, mark) for text in self.values])
        parsed: dict[str, float] = {}  # what the quick pass left, read with care
        for edge in np.flatnonzero(~((weights >= 1e-100) & (weights <= 1e100))).tolist():
            if (text := self.values[edge]) not in parsed:
                ends = f"{self.sources[edge]!r} and {self.targets[edge]!r}"
                with located(f"{self.place(self.lines[edge])}, weight between {ends}"):
                    parsed[text] = _weight(text, mark)
            weights[edge] = parsed[text]
        return weights


def unescape(label: str) -> str:
    """Return a label with its codes replaced: GML and Pajek write a quotation mark as `&#34;`."""
    # html.unescape alone would also read the &not in "this&nothing".
    return clean_name(re.sub(r"&#?\w{1,30};", lambda code: html.unescape(code[0]), label)).strip()


def _plain_float(text: str, mark: DecimalMark) -> float:
    """Return a plain number quickly, or 0 for `1/4`, or for `1.125` among decimal commas."""
    if mark != "." and not isinstance(text, StoredNumber):
        if text[-4:-3] == ".":
            return 0.0
        text = text.replace(",", ".") if mark == "," else text
    try:
        return float(text)
    except ValueError:
        return 0.0


def _weight(text: str, mark: DecimalMark) -> float:
    weight = 1 if is_yes(text) else parse_number(text, decimal_mark=mark)
    if weight < 0:
        raise InputError(
            f"must be positive or 0, not {text}; the model has no hostile ties, so replace each "
            "negative weight by 0, which means no tie"
        )
    if not 1e-100 <= weight <= 1e100:
        raise InputError(f"must be between 1e-100 and 1e100, not {text}")
    return float(weight)
