"""Recognise a table's header, however its names are spelt."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from concealed_voter.support.errors import InputError

# How far down a header is looked for, in rows that are not empty.
SEARCH_ROWS = 100

_ALIASES = {
    "n": "agents",
    **dict.fromkeys(["from", "src", "node1", "fromnodeid", "sourceid"], "source"),
    **dict.fromkeys(["to", "dst", "destination", "node2", "tonodeid", "targetid"], "target"),
}
# Titles that probably mean a column, although they are spelt too differently for difflib to notice.
_SYNONYMS = {
    "agents": r"size|population|nodes|voters",
    "c": r"copy\w*|c\d|ratec|crate",
    "e": r"externali[sz]ation\w*|e\d|ratee|erate",
    "i": r"internali[sz]ation\w*|i\d|ratei|irate",
    "external": r"ext|(rho|ρ)r0?|m0?",
    "internal": r"int|(rho|ρ)r0?",
    "both": r"(rho|ρ)rr0?",
}


def known_columns(fields: Sequence[str], columns: Sequence[str]) -> set[str]:
    return {column for field in fields if (column := _column_called(field, columns))}


def match_header(fields: Sequence[str], columns: Sequence[str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, field in enumerate(fields):
        if column := _column_called(field, columns):
            if column in positions:
                raise InputError(
                    f"the column '{column}' is repeated, "
                    f"as columns {positions[column] + 1} and {position + 1}"
                )
            positions[column] = position
    return positions


def find_chosen(fields: Sequence[str], title: str) -> int:
    """Return where a column is that the user chose, by its title or its position from 1."""
    found = [n for n, field in enumerate(fields) if field == title]
    found = found or [n for n, field in enumerate(fields) if _folded(field) == _folded(title)]
    found = found or [n for n in range(len(fields)) if str(n + 1) == title]
    if len(found) != 1:
        cause = "is repeated" if found else "is missing"
        titles = ", ".join(repr(field) for field in fields[:30])
        raise InputError(f"the column {title!r} {cause}; there are {titles}")
    return found[0]


@lru_cache(maxsize=1000)
def _folded(field: str) -> str:
    """Return a title in lower case and without spaces or marks: `From_Node` gives `fromnode`."""
    return re.sub(r"[\s_#:\u200b-]", "", unicodedata.normalize("NFKC", field[:100]).casefold())


def _column_called(field: str, columns: Sequence[str]) -> str | None:
    key = _folded(field)
    for name in key, _ALIASES.get(key):
        for column in columns:
            if _folded(column) == name:
                return column
    return None


def look_alike(field: str, absent: Sequence[str]) -> str | None:
    """Return the absent column that a title such as `population`, `agnets` or `e (%)` may mean."""
    key = _folded(field)
    words = [_column_called(word, absent) for word in re.split(r"[\W_]+", field[:100])]
    candidates = [
        *(column for column in absent if key and re.fullmatch(_SYNONYMS.get(column, ""), key)),
        *difflib.get_close_matches(key, absent, n=1, cutoff=0.75),
        *filter(None, words),
    ]
    return candidates[0] if candidates else None
