"""First opinions from the answers to a survey, as in `external="party=left"`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from concealed_voter.inputs.header import find_chosen
from concealed_voter.inputs.text import clean_name
from concealed_voter.inputs.workbook import Unreadable
from concealed_voter.model.agent_table import (
    BLANKS,
    OPINIONS,
    AgentTable,
    label_text,
    match_agents,
    some_names,
)
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import is_condition, split_condition
from concealed_voter.populations.sources import is_networkx
from concealed_voter.support.errors import InputError, counted, located

_MOST_LISTED = 12
_ATTRIBUTES = "the nodes' attributes"


def table_of_nodes(network: Any, graph: Graph, titles: Sequence[str]) -> AgentTable:
    """Return the nodes' attributes with these titles as a table of answers, never of rates."""
    attributes: dict[str, dict[str, Any]] = graph.node_attributes or {}
    if is_networkx(network):
        for node, data in network.nodes(data=True):
            for name, value in data.items():
                attributes.setdefault(str(name), {})[label_text(node)] = value
    if not attributes:
        raise InputError(
            f"{titles[0]} names a column, but the nodes have no attributes, and there is no "
            "--agent-table (agent_table)"
        )
    answers, names = {}, list(attributes)
    with located(_ATTRIBUTES):
        for title in titles:
            values = list(map(attributes[names[find_chosen(names, title)]].get, graph.labels))
            for label, value in zip(graph.labels, values, strict=True):
                if isinstance(value, Unreadable):
                    raise InputError(f"{title} {value} for agent {label!r}")
            answers[title] = np.array(list(map(answer_text, values)), object)
    return AgentTable(labels=graph.labels, source=_ATTRIBUTES, answers=answers)


def answer_text(value: object) -> str:
    return "" if value is None else clean_name(str(value).strip())


def with_opinions(
    table: AgentTable, graph: Graph, given: Mapping[str, Any]
) -> tuple[AgentTable, list[str]]:
    """Return the table with a column for each opinion that is `given` as COLUMN=VALUE, and notes.

    Only the graph's agents count, so somebody who was left out need not have answered.
    """
    notes = []
    for layer in OPINIONS:
        if not is_condition(given.get(layer)):
            continue
        table = match_agents(table, graph)
        column, value = split_condition(given[layer])
        answers = table.answers[column]
        is_red = np.array([_spelling(answer) == _spelling(value) for answer in answers])
        with located(f"{layer}: {table.source}, column {column}"):
            is_blank = np.isin(answers, BLANKS) & ~is_red
            if silent := [table.labels[row] for row in np.flatnonzero(is_blank)]:
                noun = "agents" if len(silent) > 1 else "agent"
                blank = answers[is_blank][0] or "blank"
                raise InputError(f"is {blank} for {noun} {some_names(silent)}; each needs a value")
            if not is_red.any():
                raise InputError(f"no agent has the value {value!r}; there are {_tally(answers)}")
        title = f"column {column}" if column.isdecimal() else column
        note = f"{layer}: {counted(int(is_red.sum()), 'agent')} red, whose {title} is {value!r}"
        notes.append(note if is_red.all() else f"{note}; blue are {_tally(answers[~is_red])}")
        opinions: dict = {layer: is_red}
        table = replace(table, **opinions)
    return table, notes


def _spelling(answer: str) -> str:
    """Return one spelling for answers that differ only in case, or as 1 and pandas' 1.0."""
    return re.sub(r"^(?P<whole>-?\d+)[.,]0{1,2}$", r"\g<whole>", answer.casefold())


def _tally(answers: Any) -> str:
    """Return the commonest answers with their counts, as in "'right' (5), 'centre' (2)"."""
    counts = Counter(answers).most_common()
    listed = ", ".join(f"{answer!r} ({count:,})" for answer, count in counts[:_MOST_LISTED])
    return f"{listed}, …" if len(counts) > _MOST_LISTED else listed
