"""The agents' own rates and first opinions, and how they are matched with a graph's nodes."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.agent_array import AgentArray  # noqa: F401 (old pickles look here)
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import MIXED_LABELS
from concealed_voter.support.errors import InputError, located

RATES = ("c", "e", "i", "f")
OPINIONS = ("external", "internal")
COLUMNS = (*RATES, *OPINIONS)
IN_ORDER = "in-order"  # as `agent_column`: row k is node k
AGENT_COLUMN_OPTION = "--agent-column (agent_column)"
BLANKS = ("", "NA", "NaN", "nan", "NAN", "<NA>", "#N/A")  # as R, Python and spreadsheets write one
NO_NAME = frozenset({*BLANKS, "None"})  # unless a node is called so
_ZERO_DECIMAL = re.compile(r"(?<=\d)\.0(?![\w.])")  # the .0 in 7.0, but not in 7.05


class WantedColumns(NamedTuple):
    agent: str | None = None  # the one with the labels, if the user chose it
    values: tuple[str, ...] = COLUMNS  # the rates and opinions, as far as the table has them
    answers: tuple[str, ...] = ()  # those from which opinions are made, such as a party

    @property
    def chosen(self) -> tuple[str, ...]:
        """The titles that the user typed. None of these columns is a rate."""
        return self.answers if self.agent in (None, IN_ORDER) else (str(self.agent), *self.answers)


@dataclass(frozen=True, kw_only=True, eq=False)
class AgentTable:
    """The agents' labels, with whichever of their rates and opinions are given. True is red."""

    labels: tuple[str, ...] = field(repr=False)
    c: NDArray[np.float64] | None = None
    e: NDArray[np.float64] | None = None
    i: NDArray[np.float64] | None = None
    f: NDArray[np.float64] | None = None
    external: NDArray[np.bool_] | None = None
    internal: NDArray[np.bool_] | None = None
    # What messages call the table: usually its file's name.
    source: str = "agent table"
    # Other columns that may name the nodes: a node table often has both an id and a name.
    other_labels: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    # Every column by its title, so that a message can name the one that fits the graph.
    all_columns: dict[str, Any] = field(default_factory=dict, repr=False)
    # Columns of text from which opinions are made, by their titles. A blank is empty text.
    answers: dict[str, NDArray] = field(default_factory=dict, repr=False)
    # Notes on the columns of rates that may mean something else, by the rate's name.
    doubts: dict[str, str] = field(default_factory=dict, repr=False)
    # For a rate or opinion that is absent, the title of an ignored column that resembles it.
    look_alikes: dict[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        with located(self.source):
            _check_distinct([label for label in self.labels if label not in NO_NAME])
            for name, column in self.columns.items():
                if len(column) != len(self.labels):
                    raise InputError(f"{name}: {len(column)} values for {len(self.labels)} agents")

    @property
    def columns(self) -> dict[str, NDArray]:
        given = (name for name in COLUMNS if getattr(self, name) is not None)
        return {name: np.asarray(getattr(self, name)) for name in given}

    def take(self, rows: list[int]) -> "AgentTable":
        taken: dict = {name: column[rows] for name, column in self.columns.items()}
        taken["answers"] = {title: column[rows] for title, column in self.answers.items()}
        labels = tuple(self.labels[row] for row in rows)
        return replace(self, labels=labels, other_labels=(), **taken)


def _check_distinct(labels: Sequence[str]) -> None:
    if len(set(labels)) < len(labels):
        [(label, times)] = Counter(labels).most_common(1)
        raise InputError(f"agent {label!r} is listed {times} times")


def doubts_about_rates(columns: dict[str, Any], titles: dict[str, str]) -> dict[str, str]:
    """Return a note on each rate whose column looks like a survey's yes or no, as F for female."""
    return {
        name: f"the column {titles[name]} holds only 0 and 1, but is read as the rate {name}; "
        f"if it is that rate, call it {name}, and if not, give it a longer name"
        for name in RATES
        if name in columns and titles[name].isupper() and np.isin(columns[name], (0, 1)).all()
    }


def label_text(node: object) -> str:
    """Return a node's label as text, which is the same for Python's and NumPy's numbers."""
    if type(node) is tuple:
        return str(tuple(map(_python_value, node)))
    return str(node)


def _python_value(part: object) -> object:
    if type(part) is tuple:
        return tuple(map(_python_value, part))
    if isinstance(part, np.floating):
        return float(str(part))
    return part.item() if isinstance(part, np.generic) else part


def as_in_graph(labels: tuple[str, ...], graph: Graph) -> tuple[str, ...]:
    """Return the labels as the graph spells them. pandas often turns the node 7 into 7.0."""
    nodes = {*graph.labels, *graph.dropped}
    if nodes.issuperset(labels):
        return labels
    spelt = {_ZERO_DECIMAL.sub("", node): node for node in sorted(nodes)}
    return tuple(
        label if label in nodes else spelt.get(_ZERO_DECIMAL.sub("", label), label)
        for label in labels
    )


def named_as_in(table: AgentTable, graph: Graph) -> AgentTable:
    """Return the table, labelled by the candidate column that names all nodes, if one does."""
    choices = [as_in_graph(each, graph) for each in (*table.other_labels, table.labels)]
    fitting = [each for each in choices if _names_all_nodes(each, graph)]
    if len(set(fitting[: len(table.other_labels)])) > 1 and not graph.is_complete:
        raise InputError(
            f"{table.source}: two columns name the nodes; call the right one 'agent', or choose it "
            f"with {AGENT_COLUMN_OPTION}"
        )
    labels = fitting[0] if fitting and not graph.is_complete else choices[-1]
    return table if labels is table.labels else replace(table, labels=labels, other_labels=())


def _names_all_nodes(labels: Sequence[str], graph: Graph) -> bool:
    names = [label for label in labels if label not in NO_NAME]
    return len(set(names)) == len(names) and set(labels) >= set(graph.labels)


def way_to_match(table: AgentTable, graph: Graph) -> list[str]:
    for title, column in table.all_columns.items():
        if _names_all_nodes(as_in_graph(tuple(map(label_text, column)), graph), graph):
            option = f"--agent-column {shlex.quote(title)} (agent_column: {title})"
            return [f"the column {title!r} names all nodes, so use {option}"]
    return []


def match_agents(table: AgentTable, graph: Graph) -> AgentTable:
    """Return the table with its rows in the order of the graph's nodes.

    Agents outside the largest component may be listed or not. The complete graph has no labels of
    its own, so any table of the right length fits it.
    """
    table = named_as_in(table, graph)
    with located(table.source):
        if graph.is_complete and len(table.labels) != graph.size:
            raise InputError(f"lists {len(table.labels)} agents, but the graph has {graph.size}")
        labels = tuple(sorted(table.labels)) if graph.is_complete else graph.labels
        row_of = {label: row for row, label in enumerate(table.labels)}
        problems = []
        if unlisted := [label for label in labels if label not in row_of]:
            problems.append(f"{agents_are(unlisted)} in the network but not in this table")
        if strangers := sorted(row_of.keys() - labels - graph.dropped):
            problems.append(f"{agents_are(strangers)} in this table but not in the network")
            if not unlisted:
                problems.append(
                    f"to leave out those without ties, use {leave_out_option(graph)}, and to keep "
                    "them, --stubborn (stubborn)"
                )
        if problems:
            mixed = [note for note in graph.notes if MIXED_LABELS in note]
            problems += [f"in the network's file, {note}" for note in (*mixed, *graph.doubts)]
            problems += way_to_match(table, graph) if unlisted else []
            raise InputError("; ".join(problems))
        _check_distinct(table.labels)
        if graph.is_complete and "" in row_of:
            raise InputError("a label is blank, but every agent needs one")
    return table.take([row_of[label] for label in labels])


def leave_out_option(graph: Graph) -> str:
    """Return the option that leaves out people without ties, and no followers."""
    if graph.directed:
        return "--largest-component weak (largest_component: weak)"
    return "--largest-component (largest_component)"


def some_names(labels: list[str]) -> str:
    """Return the first few labels, as in "'a', 'b', 'c' and 2 more"."""
    more = f" and {len(labels) - 3} more" if len(labels) > 3 else ""
    return ", ".join(map(repr, labels[:3])) + more


def agents_are(labels: list[str]) -> str:
    """Return the beginning of a sentence, as in "agent 'a' is" or "agents 'a', 'b' are"."""
    return f"agent {labels[0]!r} is" if len(labels) == 1 else f"agents {some_names(labels)} are"
