"""Recognise a table's header, however its names are spelt."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from concealed_voter.model.parameters import LABEL_COLUMNS
from concealed_voter.support.errors import InputError

# How far down a header is looked for, in rows that are not empty.
SEARCH_ROWS = 100
AGENT_COLUMN_OPTION = "--agent-column (agent_column)"

_ALIASES = {
    "n": "agents",
    **dict.fromkeys(["from", "src", "node1", "fromnodeid", "sourceid"], "source"),
    **dict.fromkeys(["to", "dst", "destination", "node2", "tonodeid", "targetid"], "target"),
}
# Titles that probably mean a column, although they are spelt too differently for difflib to notice.
_SYNONYMS = {
    "agents": r"size|population|nodes|voters",
    "agent": r"\w*(id|node|name|label|vertex)s?",
    "c": r"copy\w*|c\d|ratec|crate",
    "e": r"externali[sz]ation\w*|e\d|ratee|erate",
    "i": r"internali[sz]ation\w*|i\d|ratei|irate",
    "external": r"ext|(rho|ρ)r0?|m0?",
    "internal": r"int|(rho|ρ)r0?",
    "both": r"(rho|ρ)rr0?",
}


def known_columns(fields: Sequence[str], columns: Sequence[str]) -> set[str]:
    """Return those of the `columns` that the fields of a row name."""
    return {column for field in fields if (column := _column_called(field, columns))}


def match_header(
    fields: Sequence[str],
    columns: Sequence[str],
    required: Sequence[str],
    taken: Collection[int] = (),
) -> dict[str, int]:
    """Return the position of each known column. Others are ignored, unless they look misspelt.

    `taken` holds the positions of columns that the user has named, which cannot be misspelt.

    `fields` are the header's titles, and `columns` the names that we know. Those in `required` must
    be there.
    """
    positions: dict[str, int] = {}
    for position, field in enumerate(fields):
        if column := _column_called(field, columns):
            if column in positions:
                raise InputError(
                    f"the column '{column}' is repeated, "
                    f"as columns {positions[column] + 1} and {position + 1}"
                )
            positions[column] = position
    absent = [column for column in columns if column not in positions]
    if "agent" in columns:  # a node table may have another name for that column
        is_named = any(column in positions for column in LABEL_COLUMNS)
        absent = [column for column in absent if column not in LABEL_COLUMNS]
        if not is_named:
            absent.insert(0, "agent")
    # Surveys are full of names with a lone f, such as "sex (m/f)".
    missed = [column for column in absent if column != "f"]
    for field in (field for position, field in enumerate(fields) if position not in taken):
        if not _column_called(field, columns) and (meant := _look_alike(field, missed)):
            if meant == "agent":
                raise InputError(
                    f"unknown column {field!r}; did you mean 'agent'? Choose the column that names "
                    f"the agents with {AGENT_COLUMN_OPTION}"
                )
            raise InputError(
                f"unknown column {field!r}; did you mean '{meant}'? "
                "If not, give it a name that is less alike, and it will be ignored"
            )
    for column in required:
        if column in absent:
            advice = f", which names each row's node; choose another with {AGENT_COLUMN_OPTION}"
            cause = f"the column '{column}' is missing"
            raise InputError(cause + advice if column == "agent" else cause)
    return positions


def find_chosen(fields: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    """Return the position of each column that the user chose, by its title or its position from 1.

    A title that is spelt exactly as typed wins over one that differs in case or spaces.

    `fields` are the header's titles. `chosen` has what the user typed, under the keys of the
    result, whose positions count from 0.
    """
    positions = {}
    for key, title in chosen.items():
        found = [n for n, field in enumerate(fields) if field == title]
        found = found or [n for n, field in enumerate(fields) if _folded(field) == _folded(title)]
        found = found or [n for n in range(len(fields)) if str(n + 1) == title]
        if len(found) != 1:
            cause = "is repeated" if found else "is missing"
            titles = ", ".join(repr(field) for field in fields[:30])
            raise InputError(f"the column {title!r} {cause}; the header has {titles}")
        positions[key] = found[0]
    return positions


@lru_cache(maxsize=1000)
def _folded(field: str) -> str:
    """Return a title in lower case and without spaces or marks: `From_Node` gives `fromnode`."""
    return re.sub(r"[\s_#:\u200b-]", "", unicodedata.normalize("NFKC", field[:100]).casefold())


def _column_called(field: str, columns: Sequence[str]) -> str | None:
    """Return the one of the `columns` that a title names, perhaps by an alias, or else None."""
    key = _folded(field)
    for name in key, _ALIASES.get(key):
        for column in columns:
            if _folded(column) == name:
                return column
    return None


def _look_alike(field: str, absent: Sequence[str]) -> str | None:
    """Return the absent column that an unknown title may have meant, or else None.

    The title may be a synonym (`population` for `agents`), be misspelt (`agnets`), or have the
    column's name as one of its words (`e (%)`).
    """
    key = _folded(field)
    words = [_column_called(word, absent) for word in re.split(r"[\W_]+", field[:100])]
    candidates = [
        *(column for column in absent if key and re.fullmatch(_SYNONYMS.get(column, ""), key)),
        *difflib.get_close_matches(key, absent, n=1, cutoff=0.75),
        *filter(None, words),
    ]
    return candidates[0] if candidates else None
