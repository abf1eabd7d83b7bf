"""The agents' rates and first opinions as Python holds them: arrays, mappings and DataFrames."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.agent_table import COLUMNS, AgentTable, match_agents
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import parse_rate
from concealed_voter.populations.sources import is_networkx
from concealed_voter.support.errors import InputError, located

FRAME = "the agents' DataFrame"
_IS_RED = dict.fromkeys(("red", "r", "1", "1.0", "true"), True)
_IS_RED |= dict.fromkeys(("blue", "b", "0", "0.0", "false"), False)


def load_table(table: Any) -> AgentTable:
    if isinstance(table, AgentTable):
        return table
    if hasattr(table, "columns") and hasattr(table, "index"):
        with located(FRAME):
            labels, columns = _read_frame(table)
        return AgentTable(labels=labels, source=FRAME, **columns)
    if not isinstance(table, str | os.PathLike):
        kind = type(table).__name__
        raise InputError(f"agent_table: expected a file or a DataFrame, not a {kind}")
    from concealed_voter.inputs.agent_file import read_agent_table

    return read_agent_table(os.fspath(table))


def is_per_agent(value: object) -> bool:
    is_collection = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return is_collection and getattr(value, "ndim", 1) > 0


def tables_of(
    given: Mapping[str, Any], source: Any, graph: Graph, table: AgentTable | None
) -> list[AgentTable]:
    """The agent table, and one for each array or mapping in `given`, in the order of the nodes."""
    tables = [table] if table else []
    for name, values in given.items():
        with located(name):
            if table and name in table.columns:
                raise InputError(f"would have no effect, because {table.source} has this column")
            if getattr(values, "ndim", 1) > 1 or isinstance(values, set | frozenset):
                raise InputError("expected one value for each agent, in a list, array or dict")
            if hasattr(values, "items"):  # a dict or a Series
                labels = tuple(str(label) for label, _ in values.items())
                values = [value for _, value in values.items()]
            else:
                labels = _array_order(source, graph)
                values = values if isinstance(values, np.ndarray) else list(values)
            if len(values) != len(labels):
                raise InputError(f"{len(values)} values for {len(labels)} agents")
            column: dict = {name: _column(name, values, labels)}
        tables.append(AgentTable(labels=labels, source=name, **column))
    tables = [match_agents(each, graph) for each in tables]
    for other in tables[1:]:
        if other.labels != tables[0].labels:  # the complete graph has no labels to hold them to
            raise InputError(f"{other.source}: its agents are not those of {tables[0].source}")
    return tables


def _array_order(source: Any, graph: Graph) -> tuple[str, ...]:
    """Whom an array's entries belong to, those outside the largest component included."""
    if is_networkx(source):
        return tuple(map(str, source))
    labels = [*graph.labels, *graph.dropped] or list(map(str, range(graph.size)))
    if not all(map(re.compile(r"0|[1-9][0-9]{0,17}").fullmatch, labels)):
        raise InputError(
            "the nodes have names, not numbers, so an array has no order to follow; "
            "give a dict or a Series by name"
        )
    return tuple(sorted(labels, key=int))


def _read_frame(frame: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    """Agents are named in the column `agent`, or else in the index. Blank columns are absent."""
    found = {}
    for title, column in frame.items():
        if (name := str(title).strip().lower()) in found:
            raise InputError(f"the column {name} is there twice")
        if name in ("agent", *COLUMNS) and column.notna().any():
            found[name] = column
    labels = tuple(map(str, found.pop("agent", frame.index)))
    if not found:
        raise InputError(f"it has none of the columns {', '.join(COLUMNS)}")
    columns = {}
    for name, column in found.items():
        with located(f"column {name}"):
            columns[name] = _column(name, column.to_numpy(), labels)
    return labels, columns


def _column(name: str, values: Any, labels: Sequence[str]) -> NDArray:
    is_opinion = name in ("external", "internal")
    if isinstance(values, np.ndarray) and not np.ma.isMaskedArray(values):  # the quick way
        if is_opinion and values.dtype.kind in "biuf" and np.isin(values, (0, 1)).all():
            return values.astype(np.bool_)
        if not is_opinion and values.dtype in (np.int64, np.float64) and (values >= 0).all():
            return values + 0.0  # a copy, and without −0
    column = []
    for label, value in zip(labels, values, strict=True):
        with located(f"agent {label!r}"):
            column.append(_is_red(value) if is_opinion else float(parse_rate(value)))
    return np.array(column)


def _is_red(value: object) -> bool:
    if (text := str(value).strip().casefold()) not in _IS_RED:
        raise InputError(f"an opinion must be red or 1, or blue or 0, not {str(value)[:60]!r}")
    return _IS_RED[text]
