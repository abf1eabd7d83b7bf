"""The agents' own rates and first opinions, and how they are matched with a graph's nodes."""

import re
from collections import Counter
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
_ZERO_DECIMAL = re.compile(r"(?<=\d)\.0(?![\w.])")  # the .0 in 7.0, but not in 7.05


class WantedColumns(NamedTuple):
    """Which columns of an agent table are read."""

    agent: str | None = None  # the one with the labels, if the user chose it
    values: tuple[str, ...] = COLUMNS  # the rates and opinions, as far as the table has them
    answers: tuple[str, ...] = ()  # those from which opinions are made, such as a party


@dataclass(frozen=True, kw_only=True, eq=False)
class AgentTable:
    """The agents' labels, with whichever of their rates and opinions are given.

    Each column has one entry for each agent. In the opinions, True is red.
    """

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
    # Columns of text from which opinions are made, by their titles. A blank is empty text.
    answers: dict[str, NDArray] = field(default_factory=dict, repr=False)
    # Notes on the columns of rates that may mean something else, by the rate's name.
    doubts: dict[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        with located(self.source):
            if len(set(self.labels)) < len(self.labels):
                [(label, times)] = Counter(self.labels).most_common(1)
                raise InputError(f"agent {label!r} is listed {times} times")
            for name, column in self.columns.items():
                if len(column) != len(self.labels):
                    raise InputError(f"{name}: {len(column)} values for {len(self.labels)} agents")

    @property
    def columns(self) -> dict[str, NDArray]:
        """The columns that are given, by name."""
        given = (name for name in COLUMNS if getattr(self, name) is not None)
        return {name: np.asarray(getattr(self, name)) for name in given}

    def take(self, rows: list[int]) -> "AgentTable":
        """Return the table with only these rows, in this order."""
        taken: dict = {name: column[rows] for name, column in self.columns.items()}
        taken["answers"] = {title: column[rows] for title, column in self.answers.items()}
        labels = tuple(self.labels[row] for row in rows)
        return replace(self, labels=labels, other_labels=(), **taken)


def doubts_about_rates(columns: dict[str, Any], titles: dict[str, str]) -> dict[str, str]:
    """Return a note on each rate whose column looks like a survey's yes or no, as F for female.

    That is a column of 0s and 1s whose title is a capital letter. `columns` holds the values under
    the names c, e, i and f, and `titles` says how the user's table spells these names.
    """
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
    """Return the value with Python's numbers in place of NumPy's, also inside tuples."""
    if type(part) is tuple:
        return tuple(map(_python_value, part))
    if isinstance(part, np.floating):
        return float(str(part))
    return part.item() if isinstance(part, np.generic) else part


def as_in_graph(labels: tuple[str, ...], graph: Graph) -> tuple[str, ...]:
    """Return the labels as the graph spells them. pandas often turns the node 7 into 7.0.

    The labels come from the user's table. One that matches no node, even with ".0" ignored, is
    returned as it is.
    """
    nodes = {*graph.labels, *graph.dropped}
    if nodes.issuperset(labels):
        return labels
    spelt = {_ZERO_DECIMAL.sub("", node): node for node in sorted(nodes)}
    return tuple(
        label if label in nodes else spelt.get(_ZERO_DECIMAL.sub("", label), label)
        for label in labels
    )


def named_as_in(table: AgentTable, graph: Graph) -> AgentTable:
    """Return the table, labelled by the one of its columns that names all of the graph's nodes.

    If no column does, the labels stay, and `match_agents` will say who is missing. The candidates
    are the table's `labels` and its `other_labels`, such as the columns id and name. Two of the
    latter that fit but disagree are an error.
    """
    choices = [as_in_graph(each, graph) for each in (*table.other_labels, table.labels)]
    fitting = [
        each for each in choices if len(set(each)) == len(each) and set(each) >= set(graph.labels)
    ]
    if len(set(fitting[: len(table.other_labels)])) > 1 and not graph.is_complete:
        raise InputError(
            f"{table.source}: two columns name the nodes; call the right one 'agent', or choose it "
            "with --agent-column (agent_column)"
        )
    labels = fitting[0] if fitting and not graph.is_complete else choices[-1]
    return table if labels is table.labels else replace(table, labels=labels, other_labels=())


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
                    "to leave out those without ties, use --largest-component (largest_component), "
                    "and to keep them, --stubborn (stubborn)"
                )
        if problems:
            problems += [f"in the network's file, {n}" for n in graph.notes if MIXED_LABELS in n]
            raise InputError("; ".join(problems))
    return table.take([row_of[label] for label in labels])


def some_names(labels: list[str]) -> str:
    """Return the first few labels, as in "'a', 'b', 'c' and 2 more"."""
    more = f" and {len(labels) - 3} more" if len(labels) > 3 else ""
    return ", ".join(map(repr, labels[:3])) + more


def agents_are(labels: list[str]) -> str:
    """Return the beginning of a sentence, as in "agent 'a' is" or "agents 'a', 'b' are"."""
    return f"agent {labels[0]!r} is" if len(labels) == 1 else f"agents {some_names(labels)} are"
