"""A table of agents: a column that names them, and their rates, opinions or answers to a survey."""

from functools import partial
from pathlib import Path

import numpy as np

from concealed_voter.inputs.table import Row, read_table
from concealed_voter.model.agent_table import RATES, AgentTable, WantedColumns, doubts_about_rates
from concealed_voter.model.parameters import LABEL_COLUMNS, parse_opinion, parse_rate
from concealed_voter.support.errors import InputError, located


def read_agent_table(path: str | Path, wanted: WantedColumns | None = None) -> AgentTable:
    """Return the table in a file.

    A column of rates or opinions that is blank throughout counts as absent, and one that is partly
    blank is refused. A column that the user chose, for labels or answers, is no rate.

    `wanted` says which column names the agents, which hold rates and opinions (`values`), and which
    hold `answers` to be kept as text, such as a party.
    """
    wanted = wanted or WantedColumns()
    chosen = {f"answer {title}": title for title in wanted.answers}
    read_rows = partial(read_table, path, unless_chosen=RATES)
    if wanted.agent:
        rows = read_rows(columns=wanted.values, chosen=chosen | {"agent": wanted.agent})
    else:
        columns = (*LABEL_COLUMNS, *wanted.values)
        rows = read_rows(columns=columns, required=["agent"], chosen=chosen)
    # Of the columns that may name the agents, the first serves until the graph is known.
    titles = [title for title in LABEL_COLUMNS if any(row.text(title) for row in rows)]
    titles = titles if titles and "agent" not in titles else ["agent"]
    others = tuple(tuple(row.text(title) or "" for row in rows) for title in titles)
    places: dict[str, str] = {}
    for row in rows:
        if (label := _required_text(row, titles[0])) in places:
            first = places[label].rpartition(", ")[2]
            raise InputError(f"{row.place}: agent {label!r} is repeated from {first}")
        places[label] = row.place
    values: dict = {}
    for column in wanted.values:
        if any(row.text(column) for row in rows):
            read = _is_red if column in ("external", "internal") else _rate
            values[column] = np.array([read(row, column) for row in rows])
    values["doubts"] = doubts_about_rates(values, rows[0].titles)
    values["answers"] = {
        title: np.array([row.text(key) or "" for row in rows], object)
        for key, title in chosen.items()
    }
    return AgentTable(labels=tuple(places), source=str(path), other_labels=others, **values)


def _required_text(row: Row, column: str) -> str:
    if (text := row.text(column)) is None:
        raise InputError(f"{row.place}, column {column}: is blank, but every agent needs a value")
    return text


def _rate(row: Row, column: str) -> float:
    _required_text(row, column)
    number = row.number(column)
    with located(f"{row.place}, column {column}"):
        return float(parse_rate(number))


def _is_red(row: Row, column: str) -> bool:
    text = _required_text(row, column)
    with located(f"{row.place}, column {column}"):
        return parse_opinion(text)
