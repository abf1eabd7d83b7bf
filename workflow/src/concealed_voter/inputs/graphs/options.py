"""The options that say how to read a graph file. `--help` loads this, so it imports little."""

import re
from collections.abc import Iterable

from concealed_voter.support.errors import InputError

FORMATS = ("edgelist", "matrix", "adjlist", "sif", "mtx", "graphml", "gexf", "gml", "pajek")
# How messages name the options: on the command line, and in Python or a config.
COLUMNS_OPTION = "--columns (columns)"
WEIGHTED_OPTION = "--weighted (weighted)"
_ALIASES = {
    **dict.fromkeys(["edges", "csv", "tsv"], "edgelist"),
    "adjacencymatrix": "matrix",
    "adjacencylist": "adjlist",
    "matrixmarket": "mtx",
    "net": "pajek",
}


def format_option(name: str) -> str:
    return f"--format {name} (format: {name})"


def parse_format(value: object) -> str:
    key = re.sub(r"[\s._-]", "", str(value).casefold())
    if (name := _ALIASES.get(key, key)) not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {value!r}")
    return name


def parse_columns(value: object) -> list[str]:
    """Source, target and perhaps weight, each a name in the header or a position from 1."""
    parts = value.split(",") if isinstance(value, str) else value
    columns = []
    if isinstance(parts, Iterable) and not isinstance(parts, set | dict | bytes):
        columns = [str(part).strip() for part in parts]
    if len(columns) not in (2, 3) or not all(columns):
        raise InputError(
            f"name the columns of source, target and perhaps weight, as in 2,3 or from,to,count, "
            f"not {value!r}"
        )
    if any(re.fullmatch(r"0+|-\d+", column) for column in columns):
        raise InputError(f"columns are counted from 1, so {','.join(columns)} names none")
    if len(set(columns)) < len(columns):
        raise InputError(f"{','.join(columns)} names a column twice")
    return columns
