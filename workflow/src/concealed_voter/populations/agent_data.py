"""The agents' rates and first opinions as Python holds them: arrays, mappings and DataFrames."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.header import find_chosen
from concealed_voter.model.agent_array import AgentArray
from concealed_voter.model.agent_table import (
    COLUMNS,
    IN_ORDER,
    RATES,
    AgentTable,
    WantedColumns,
    as_in_graph,
    doubts_about_rates,
    label_text,
    match_agents,
)
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import LABEL_COLUMNS, parse_opinion, parse_rate
from concealed_voter.populations.answers import answer_text
from concealed_voter.support.errors import InputError, located, warn_user
from concealed_voter.support.number import items_of

FRAME = "the agents' DataFrame"


def load_table(table: Any, wanted: WantedColumns) -> AgentTable:
    if isinstance(table, AgentTable):
        return table
    if hasattr(table, "columns") and hasattr(table, "index"):
        with located(FRAME):
            fields = _read_frame(table, wanted)
        return AgentTable(source=FRAME, **fields)
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"expected a file or a pandas DataFrame, not a {type(table).__name__}")
    from concealed_voter.inputs.agent_file import read_agent_table  # slow to import

    return read_agent_table(os.fspath(table), wanted)


def belongs_to_agents(name: str, values: Any, graph: Graph) -> bool:
    """Return whether a study's values are no grid: labelled, or one per agent with repeats."""
    if isinstance(values, Mapping) or _labels_from_cell(values, graph):
        return True
    if hasattr(values, "to_numpy") and hasattr(values, "index"):  # a Series
        labels = set(as_in_graph(_labels(values.index), graph)) - graph.dropped
        is_named = any(isinstance(label, str | tuple) for label in values.index)
        if labels == set(graph.labels) or (is_named and not labels.isdisjoint(graph.labels)):
            return True
        if is_named and graph.is_complete and len(labels) == graph.size:
            return True
    if not has_one_per_agent(values, graph):
        return False
    try:
        return len(np.unique(_read_column(name, values, [""] * len(values)))) < len(values)
    except InputError:  # the values are shares or recipes, which make a grid
        return False


def has_one_per_agent(values: Any, graph: Graph) -> bool:
    return len(values) in (graph.size, graph.size + len(graph.dropped))


def tables_of(given: Mapping[str, Any], graph: Graph, table: AgentTable | None) -> list[AgentTable]:
    """Return the agent table, and one for each array or mapping in `given`, in the nodes' order."""
    tables = [table] if table else []
    for name, values in given.items():
        with located(name):
            if table and name in table.columns:
                raise InputError(f"would have no effect, because {table.source} has this column")
            if getattr(values, "ndim", 1) > 1 or isinstance(values, set | frozenset):
                raise InputError("expected one value for each agent, in a list, array or dict")
            if isinstance(values, Mapping):
                labels, values = _labels(values), list(values.values())
            elif hasattr(values, "items"):  # a Series
                labels = _labels(values.index)
            else:
                labels = _labels_from_cell(values, graph) or graph.array_order
            if not labels:
                raise InputError(
                    "the nodes have names, not numbers, so an array has no order to follow; "
                    "give a dict or a Series by name"
                )
            if len(values) != len(labels):
                raise InputError(f"{len(values)} values for {len(labels)} agents")
            column: dict = {name: _read_column(name, values, labels)}
        # Equal values are handed out without a warning, and a copy may have been edited since.
        if _labels_from_cell(values, graph) and (warning := values.due_warning(name)):
            warn_user(warning)
        tables.append(AgentTable(labels=labels, source=name, **column))
    tables = [match_agents(each, graph) for each in tables]
    for other in tables[1:]:
        if other.labels != tables[0].labels:  # the complete graph has no labels to hold them to
            raise InputError(f"{other.source}: its agents are not those of {tables[0].source}")
    return tables


def _labels_from_cell(values: Any, graph: Graph) -> tuple[str, ...]:
    """Return the labels of a cell's array, if that cell has the same agents. Else return ()."""
    if not (isinstance(values, AgentArray) and values.graph):
        return ()
    labels = values.graph.labels
    is_same = len(labels) == graph.size if graph.is_complete else labels == graph.labels
    return labels if is_same else ()


def _labels(nodes: Iterable[Any]) -> tuple[str, ...]:
    return tuple(map(label_text, items_of(nodes)))


def _frame_labels(column: Any) -> tuple[str, ...]:
    """Return a DataFrame's labels, with a missing one blank, as it is in a file."""
    from pandas import isna  # slow to import

    pairs = zip(_labels(column), isna(column.to_numpy()), strict=True)
    return tuple("" if is_missing else label for label, is_missing in pairs)


def _read_frame(frame: Any, wanted: WantedColumns) -> dict[str, Any]:
    """Return the fields of an `AgentTable`. Without a column for them, the index has the labels."""
    found, titles = {}, {}
    chosen = [_chosen_column(frame, title).name for title in wanted.chosen]
    for title, column in frame.items():
        if (name := _title(title)) in RATES and title in chosen:
            continue
        if name in found:
            raise InputError(f"the column {name} is there twice")
        if name in ("agent", *wanted.values) and column.notna().any():
            found[name], titles[name] = column, str(title)
    if wanted.agent == IN_ORDER:
        found["agent"] = frame.reset_index(drop=True).index
    elif wanted.agent:
        found["agent"] = _chosen_column(frame, wanted.agent)
    is_labelled = wanted.agent or "agent" in map(_title, frame)
    labels = _frame_labels(found.pop("agent", frame.index))
    if not (found or wanted.answers):
        raise InputError(f"it has none of the columns {', '.join(COLUMNS)}")
    columns: dict[str, Any] = {}
    for name, column in found.items():
        with located(f"column {name}"):
            columns[name] = _read_column(name, column, labels)
    columns["doubts"] = doubts_about_rates(columns, titles)
    columns["answers"] = {title: _answers(_chosen_column(frame, title)) for title in wanted.answers}
    columns["all_columns"] = {str(title): column for title, column in frame.items()}
    # A mere row number gives way to a node table's own column of labels, if that fits the graph.
    if not is_labelled and list(frame.index) == list(range(len(frame))):
        others = (column for title, column in frame.items() if _title(title) in LABEL_COLUMNS)
        columns["other_labels"] = tuple(map(_frame_labels, others))
    return columns | {"labels": labels}


def _chosen_column(frame: Any, title: str) -> Any:
    if title == frame.index.name and title not in frame:
        return frame.index
    return frame.iloc[:, find_chosen(list(map(str, frame.columns)), title)]


def _answers(column: Any) -> NDArray:
    texts = np.array(list(map(answer_text, items_of(column))), object)
    texts[np.asarray(column.isna())] = ""
    return texts


def _title(title: object) -> str:
    return str(title).strip().lower()


def _read_column(name: str, values: Any, labels: Sequence[str]) -> NDArray:
    """Return a rate as floats, or an opinion as True for red. A bad value is refused by label."""
    is_opinion = name in ("external", "internal")
    if isinstance(getattr(values, "dtype", None), np.dtype) and not np.ma.isMaskedArray(values):
        values = np.asarray(values)  # a plain array of valid values need not be read one by one
        if is_opinion and values.dtype.kind in "biuf" and np.isin(values, (0, 1)).all():
            return values.astype(np.bool_)
        if not is_opinion and values.dtype in (np.int64, np.float64) and (values >= 0).all():
            return values + 0.0  # a copy, and without −0
    column = []
    for label, value in zip(labels, items_of(values), strict=True):
        with located(f"agent {label!r}"):
            column.append(parse_opinion(value) if is_opinion else float(parse_rate(value)))
    return np.array(column)
