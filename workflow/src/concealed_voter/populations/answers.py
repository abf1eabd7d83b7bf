"""First opinions from the answers to a survey, as in `external="party=left"`."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from concealed_voter.model.agent_table import OPINIONS, AgentTable, match_agents, some_names
from concealed_voter.model.graph import Graph
from concealed_voter.model.parameters import is_condition, split_condition
from concealed_voter.support.errors import InputError, counted, located

_MOST_LISTED = 12
_NO_ANSWER = ("", "NA", "NaN", "#N/A")  # as R, MATLAB and spreadsheets write a blank


def with_opinions(
    table: AgentTable, graph: Graph, given: Mapping[str, Any]
) -> tuple[AgentTable, list[str]]:
    """Return the table with a column for each opinion that is given as COLUMN=VALUE, and notes.

    Only the graph's agents count, so somebody who was left out need not have answered. `given` maps
    "external" and "internal" to what the user typed. With "party=left", the agents whose party is
    left start red in that layer, and all others blue. The notes tell the user how many these are.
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
            is_blank = np.isin(answers, _NO_ANSWER) & ~is_red
            if silent := [table.labels[row] for row in np.flatnonzero(is_blank)]:
                noun = "agents" if len(silent) > 1 else "agent"
                blank = answers[is_blank][0] or "blank"
                raise InputError(f"is {blank} for {noun} {some_names(silent)}; each needs a value")
            if not is_red.any():
                raise InputError(f"no agent has the value {value!r}; there are {_tally(answers)}")
        note = f"{layer}: {counted(int(is_red.sum()), 'agent')} red, whose {column} is {value!r}"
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
