"""A table of agents, with their own rates and first opinions, and its match with a graph."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.graph import Graph
from concealed_voter.support.errors import InputError, located

COLUMNS = ("c", "e", "i", "external", "internal")


@dataclass(frozen=True, kw_only=True, eq=False)
class AgentTable:
    """One entry per agent in each column that is given. In the opinions, True is red."""

    labels: tuple[str, ...] = field(repr=False)
    c: NDArray[np.float64] | None = None
    e: NDArray[np.float64] | None = None
    i: NDArray[np.float64] | None = None
    external: NDArray[np.bool_] | None = None
    internal: NDArray[np.bool_] | None = None
    # What messages call the table: usually its file's name.
    source: str = "agent table"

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


def match_agents(table: AgentTable, graph: Graph) -> AgentTable:
    """The table's rows in the order of the graph's nodes.

    Agents outside the largest component may be listed or not. The complete graph has no labels
    of its own, so any table of the right length fits it.
    """
    with located(table.source):
        if graph.is_complete and len(table.labels) != graph.size:
            raise InputError(f"lists {len(table.labels)} agents, but the graph has {graph.size}")
        labels = tuple(sorted(table.labels)) if graph.is_complete else graph.labels
        row_of = {label: row for row, label in enumerate(table.labels)}
        problems = []
        if unlisted := [label for label in labels if label not in row_of]:
            problems.append(f"{_name(unlisted)} in the network but not in this table")
        if strangers := sorted(row_of.keys() - labels - graph.dropped):
            problems.append(f"{_name(strangers)} in this table but not in the network")
        if problems:
            raise InputError("; ".join(problems))
    rows = [row_of[label] for label in labels]
    ordered: dict = {name: column[rows] for name, column in table.columns.items()}
    return replace(table, labels=labels, **ordered)


def _name(labels: list[str]) -> str:
    if len(labels) == 1:
        return f"agent {labels[0]!r} is"
    more = f" and {len(labels) - 3} more" if len(labels) > 3 else ""
    return f"agents {', '.join(map(repr, labels[:3]))}{more} are"
