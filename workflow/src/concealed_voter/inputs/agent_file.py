"""A table of agents: a column that names them, and their rates, opinions or answers to a survey."""

from pathlib import Path

import numpy as np

from concealed_voter.inputs.table import Row, open_table
from concealed_voter.inputs.text import clean_name
from concealed_voter.model.agent_table import (
    AGENT_COLUMN_OPTION,
    IN_ORDER,
    NO_NAME,
    OPINIONS,
    AgentTable,
    WantedColumns,
    doubts_about_rates,
)
from concealed_voter.model.parameters import LABEL_COLUMNS, parse_opinion, parse_rate
from concealed_voter.support.errors import InputError, located


def read_agent_table(path: str | Path, wanted: WantedColumns) -> AgentTable:
    """Return the table in a file. A column that is blank throughout counts as absent."""
    is_in_order = wanted.agent == IN_ORDER
    table = open_table(
        path,
        wanted.values if wanted.agent else (*LABEL_COLUMNS, *wanted.values),
        wanted.chosen,
        is_foreign=bool(wanted.answers),
        keeps_blank_rows=is_in_order,
    )
    rows = table.rows

    def texts(column: str) -> tuple[str, ...]:
        return tuple(row.text(column) or "" for row in rows)

    # Of the columns that may name the agents, the first serves until the graph is known.
    titles = [title for title in LABEL_COLUMNS if any(texts(title))]
    titles = titles if titles and "agent" not in titles else ["agent"]
    candidates = tuple(map(texts, [repr(wanted.agent)] if wanted.agent else titles))
    places: dict[str, str] = {}
    for label, row in zip(candidates[0], rows, strict=True):
        if (first := places.setdefault(label, row.place)) != row.place and label not in NO_NAME:
            raise InputError(
                f"{row.place}: agent {label!r} is repeated from {first.rpartition(', ')[2]}; if "
                f"another column names the agents, choose it with {AGENT_COLUMN_OPTION}"
            )
    values: dict = {}
    for column in wanted.values:
        if any(texts(column)):
            values[column] = np.array([_rate_or_opinion(row, column) for row in rows])
    spelt = {column: table.header[position] for column, position in table.positions.items()}
    return AgentTable(
        labels=candidates[0],
        source=str(path),
        other_labels=candidates,
        all_columns={
            title or str(n + 1): [clean_name("".join(row.fields[n : n + 1])) for row in rows]
            for n, title in enumerate(table.header)
        },
        answers={title: np.array(texts(repr(title)), object) for title in wanted.answers},
        doubts=doubts_about_rates(values, spelt),
        look_alikes=table.look_alikes,
        **values,
    )


def _rate_or_opinion(row: Row, column: str) -> float | bool:
    if (text := row.text(column)) is None:
        raise InputError(f"{row.place}, column {column}: is blank, but every agent needs a value")
    number = None if column in OPINIONS else row.number(column)
    with located(f"{row.place}, column {column}"):
        return parse_opinion(text) if number is None else float(parse_rate(number))
