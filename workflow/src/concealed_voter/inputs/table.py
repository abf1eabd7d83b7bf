"""A table with named columns, from CSV, TSV or xlsx. Values stay text until they are asked for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from pathlib import Path

from concealed_voter.inputs.delimited import SEPARATORS, Record, aligned, find_header, split_records
from concealed_voter.inputs.header import (
    SEARCH_ROWS,
    find_chosen,
    known_columns,
    look_alike,
    match_header,
)
from concealed_voter.inputs.text import clean_name, decode, read_bytes
from concealed_voter.inputs.workbook import StoredNumber, Unreadable, is_workbook, read_sheets
from concealed_voter.model.parameters import LABEL_COLUMNS
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import MEGABYTE, TABLE_MB
from concealed_voter.support.number import DecimalMark, parse_number, shown_decimal_mark


class TooManyRows(InputError):
    """A table has more than `max_rows`. The caller set that limit, and can say how to raise it."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table. `place` names its file and line, for messages."""

    place: str
    _values: dict[str, str]
    _decimal_mark: DecimalMark
    fields: list[str]

    def text(self, column: str) -> str | None:
        """Return a column's text. Like `number`, it is None if the column is blank or absent."""
        value = self._values.get(column)
        return clean_name(value) if value else None

    def number(self, column: str) -> Fraction | None:
        if not (value := self._values.get(column)):
            return None
        mark: DecimalMark = "." if isinstance(value, StoredNumber) else self._decimal_mark
        with located(f"{self.place}, column {column}"):
            return parse_number(value, decimal_mark=mark)


@dataclass(frozen=True)
class Table:
    header: list[str]
    positions: dict[str, int]  # of the known columns, and of the chosen ones by their `repr`
    rows: list[Row]
    look_alikes: dict[str, str]  # for a known column that is absent, the title that resembles it


def read_table(
    path: str | Path, *, columns: Sequence[str], max_rows: int | None = None
) -> list[Row]:
    """Return the rows that have a value in any of the `columns`, at least one."""
    return open_table(path, columns, max_rows=max_rows).rows


def open_table(
    path: str | Path,
    columns: Sequence[str],
    chosen: Sequence[str] = (),
    *,
    max_rows: int | None = None,
    is_foreign: bool = False,
    keeps_blank_rows: bool = False,
) -> Table:
    """Return a table with the known `columns`, and those of text that the user has `chosen`.

    A title that resembles a known one is refused, unless the table `is_foreign`: made for another
    purpose than ours.
    """
    prefix, records, usual_mark = _find_records(path, columns, chosen, max_rows)
    line, header = next(records)
    with located(f"{prefix} {line}"):
        header = ["" if isinstance(field, Unreadable) else field for field in header]
        positions = {repr(title): find_chosen(header, title) for title in chosen}
        no_rates = {n for n in positions.values() if known_columns([header[n]], "ceif")}
        known = match_header(["" if n in no_rates else t for n, t in enumerate(header)], columns)
        positions |= known
        # Surveys are full of names with a lone f, such as "sex (m/f)".
        absent = [column for column in columns if column not in (*known, "f")]
        if "agent" in columns:  # only the graph can tell which column names the agents
            absent = [column for column in absent if column not in LABEL_COLUMNS]
        unread = [title for n, title in enumerate(header) if n not in positions.values()]
        alike = {meant: title for title in unread if (meant := look_alike(title, absent))}
        if alike and not is_foreign:
            meant, title = next(iter(alike.items()))
            raise InputError(
                f"unknown column {title!r}; did you mean '{meant}'? "
                "If not, give it a name that is less alike, and it will be ignored"
            )
    rows = []
    for line, fields in records:
        place = f"{prefix} {line}"
        if (values := known_values(fields, positions, place)) or keeps_blank_rows:
            rows.append((place, values, fields))
        if max_rows is not None and len(rows) > max_rows:
            raise TooManyRows(f"{path}: more than {max_rows} rows")
    if not rows:
        raise InputError(f"{path}: there are no rows below the header")
    place, _, fields = rows[-1]
    if len(rows) > 1 and next(filter(None, fields)).casefold() in ("total", "total:", "sum"):
        raise InputError(f"{place}: this looks like a row of totals; remove or rename it")
    # The typed numbers show whether this file writes 0.25 or 0,25. A name such as 1,5 does not.
    numeric = known.keys() - LABEL_COLUMNS
    numbers = (values[column] for _, values, _ in rows for column in numeric if column in values)
    typed = {number for number in numbers if not isinstance(number, StoredNumber)}
    mark = shown_decimal_mark(typed, default=usual_mark)
    read = [Row(place, values, mark, fields) for place, values, fields in rows]
    return Table(header, positions, read, alike)


def _find_records(
    path: str | Path, columns: Sequence[str], chosen: Sequence[str], max_rows: int | None
) -> tuple[str, Iterator[Record], DecimalMark]:
    """Return how messages name a row, the rows from the header on, and the usual decimal mark."""
    name, max_bytes = str(path), TABLE_MB.value * MEGABYTE
    data = read_bytes(path, max_bytes=max_bytes)
    if is_workbook(data, name):
        cut = None if max_rows is None else max_rows + SEARCH_ROWS + 1
        sheets = read_sheets(data, name, max_bytes=max_bytes, cut=cut)
        title, records = _find_sheet(sheets, name, [*columns, *chosen])
        if len(sheets[title]) == cut:
            raise TooManyRows(f"{name}: more than {max_rows} rows")
        return f"{name}, sheet {title!r}, row", records, "."
    if not (text := decode(data, name)).strip():
        raise InputError(f"{name}: the file is empty")
    if _lacks_header(text, columns, chosen):
        first_line = text.strip().partition("\n")[0]
        separator = next((mark for mark in SEPARATORS if mark in first_line), "\t")
        records = split_records(text, name, separator, 1)
        line, first = next(records)
        records = chain([(line, [str(n + 1) for n in range(len(first))]), (line, first)], records)
    elif found := find_header(text, columns, chosen):
        line, separator = found
        records = split_records(text, name, separator, line)
    else:
        raise _no_header(name, [*chosen, *columns])
    mark: DecimalMark = "unknown" if separator == ";" else "."
    return f"{name}, line", aligned(records, name, separator), mark


def _lacks_header(text: str, columns: Sequence[str], chosen: Sequence[str]) -> bool:
    """Return whether the user counts all columns, and the table begins with a number."""
    words = set(re.findall(r"\w+", text[:1000])) - {"f"}  # which may stand for female
    is_counted = bool(chosen) and all(map(str.isdecimal, chosen)) and words.isdisjoint(columns)
    return is_counted and bool(re.match(r'\s*"?-?\d', text))


def _find_sheet(
    sheets: dict[str, list[Record]], name: str, columns: Sequence[str]
) -> tuple[str, Iterator[Record]]:
    """Return the title of the one sheet with such columns, and its rows from the header on."""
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


def only_sheet(titles: list[str], name: str, more_advice: str = "") -> str:
    if len(titles) > 1:
        cause = f"the sheets {titles[0]!r} and {titles[1]!r} both hold such a table"
        raise InputError(f"{name}: {cause}; hide or remove all but one{more_advice}")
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
    advice = "; call the column that names the nodes 'agent', or use --agent-column (agent_column)"
    advice = advice if "agent" in columns else ""
    return InputError(f"{name}: found no header row naming any of {', '.join(columns)}{advice}")
