"""A table with named columns, from CSV, TSV or xlsx. Values stay text until they are asked for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from concealed_voter.inputs.delimited import Record, aligned, find_header, split_records
from concealed_voter.inputs.header import (
    AGENT_COLUMN_OPTION,
    SEARCH_ROWS,
    find_chosen,
    known_columns,
    match_header,
)
from concealed_voter.inputs.text import clean_name, decode, read_bytes
from concealed_voter.inputs.workbook import StoredNumber, Unreadable, is_workbook, read_sheets
from concealed_voter.model.parameters import LABEL_COLUMNS
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import MEGABYTE, TABLE_MB
from concealed_voter.support.number import DecimalMark, parse_number, shown_decimal_mark

# These hold names, and a name such as 1,5 says nothing about the file's decimal mark.
_NAME_COLUMNS = {*LABEL_COLUMNS, "source", "target"}


class TooManyRows(InputError):
    """A table has more than `max_rows`. The caller set that limit, and can say how to raise it."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table. `place` names its file and line, for messages."""

    place: str
    _values: dict[str, str]
    _decimal_mark: DecimalMark
    titles: dict[str, str]  # how the header spells each column

    def text(self, column: str) -> str | None:
        """Return a column's text, or None if it is blank or the table lacks the column."""
        value = self._values.get(column)
        return clean_name(value) if value else None

    def number(self, column: str) -> Fraction | None:
        """Return a column's exact number, or None if it is blank or the table lacks the column."""
        if not (value := self._values.get(column)):
            return None
        mark: DecimalMark = "." if isinstance(value, StoredNumber) else self._decimal_mark
        with located(f"{self.place}, column {column}"):
            return parse_number(value, decimal_mark=mark)


def read_table(
    path: str | Path,
    *,
    columns: Sequence[str],
    required: Sequence[str] = (),
    max_rows: int | None = None,
    chosen: Mapping[str, str] | None = None,
    unless_chosen: Sequence[str] = (),
) -> list[Row]:
    """Return the rows below the header, at least one. The content decides the format.

    `chosen` holds further columns of text that the user named by title or position, each under the
    key by which a row is asked for it. Such a column does not also count as one of the columns
    in `unless_chosen`.

    `columns` are the titles to look for, of which those in `required` must be there.
    """
    chosen = chosen or {}
    titles = list(chosen.values())
    name, max_bytes = str(path), TABLE_MB.value * MEGABYTE
    data = read_bytes(path, max_bytes=max_bytes)
    usual_mark: DecimalMark = "."
    if is_workbook(data, name):
        cut = None if max_rows is None else max_rows + SEARCH_ROWS + 1
        sheets = read_sheets(data, name, max_bytes=max_bytes, cut=cut)
        title, records = find_sheet(sheets, name, [*columns, *titles])
        if len(sheets[title]) == cut:
            raise TooManyRows(f"{name}: more than {max_rows} rows")
        prefix = f"{name}, sheet {title!r}, row"
    else:
        text = decode(data, name)
        if not text.strip():
            raise InputError(f"{name}: the file is empty")
        if not (found := find_header(text, columns, titles)):
            raise _no_header(name, [*titles, *columns])
        line, separator = found
        records = aligned(split_records(text, name, separator, line), name, separator)
        prefix = f"{name}, line"
        if separator == ";":
            usual_mark = "unknown"

    line, header = next(records)
    with located(f"{prefix} {line}"):
        header = ["" if isinstance(field, Unreadable) else field for field in header]
        positions = find_chosen(header, chosen)
        for position in positions.values():
            if known_columns([header[position]], unless_chosen):
                header[position] = ""
        positions |= match_header(header, columns, required, taken=set(positions.values()))
    rows: dict[str, dict[str, str]] = {}
    for line, fields in records:
        place = f"{prefix} {line}"
        if values := known_values(fields, positions, place):
            rows[place] = values
            is_total = next(filter(None, fields)).casefold() in ("total", "total:", "sum")
        if max_rows is not None and len(rows) > max_rows:
            raise TooManyRows(f"{name}: more than {max_rows} rows")
    if not rows:
        raise InputError(f"{name}: there are no rows below the header")
    if is_total and len(rows) > 1:
        raise InputError(f"{list(rows)[-1]}: this looks like a row of totals; remove or rename it")
    # The numbers that were typed as text show whether this file writes 0.25 or 0,25.
    numeric = positions.keys() - _NAME_COLUMNS - chosen.keys()
    numbers = (row[column] for row in rows.values() for column in numeric if column in row)
    typed = {number for number in numbers if not isinstance(number, StoredNumber)}
    mark = shown_decimal_mark(typed, default=usual_mark)
    spelt = {column: header[position] for column, position in positions.items()}
    return [Row(place, values, mark, spelt) for place, values in rows.items()]


def find_sheet(
    sheets: dict[str, list[Record]], name: str, columns: Sequence[str]
) -> tuple[str, Iterator[Record]]:
    """Return the title of the one sheet with such columns, and its rows from the header on.

    A row is its number and its fields, and `name` is the file's name in messages. `known` counts,
    for the first rows of each sheet, how many of the `columns` they name.
    """
    known = {
        title: [len(known_columns(fields, columns)) for _, fields in records[:SEARCH_ROWS]]
        for title, records in sheets.items()
    }
    most = max((count for counts in known.values() for count in counts), default=0)
    if not most:
        raise _no_header(name, columns)
    # A sheet of notes may happen to name one column in a row. A second table would name more.
    titles = [title for title in sheets if max(known[title], default=0) >= min(most, 2)]
    title = only_sheet(titles, name)
    return title, iter(sheets[title][known[title].index(most) :])


def only_sheet(titles: list[str], name: str) -> str:
    """Return the title of the one sheet that holds the table, and refuse if several do."""
    if len(titles) > 1:
        cause = f"the sheets {titles[0]!r} and {titles[1]!r} both hold such a table"
        raise InputError(f"{name}: {cause}; hide or remove all but one")
    return titles[0]


def known_values(fields: list[str], positions: dict[str, int], place: str) -> dict[str, str]:
    """Return a row's values by column, without the blank ones. Refuse an unreadable cell."""
    values = {}
    for column, position in positions.items():
        if position < len(fields) and (value := fields[position]):
            if isinstance(value, Unreadable):
                raise InputError(f"{place}, column {column}: {value}")
            values[column] = value
    return values


def _no_header(name: str, columns: Sequence[str]) -> InputError:
    advice = ""
    if "agent" in columns:
        advice = f"; call the column that names the nodes 'agent', or use {AGENT_COLUMN_OPTION}"
    return InputError(f"{name}: found no header row naming any of {', '.join(columns)}{advice}")
