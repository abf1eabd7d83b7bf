"""The options that say how to read a graph file. `--help` loads this, so it imports little."""

import re
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

from concealed_voter.support.errors import InputError
from concealed_voter.support.number import is_collection

FORMATS = ("edgelist", "matrix", "adjlist", "sif", "mtx", "graphml", "gexf", "gml", "pajek")
COLUMNS_OPTION = "--columns (columns)"
# Parts of notes on the first line, by which the reading of friends recognises them.
SECOND_HEADER = "although a source and a target are named above it"
OTHER_ENDS = "the ends are not the columns that the header calls source and target"
MAY_BE_HEADER = "joins two nodes that occur nowhere else"
_ALIASES = {
    **dict.fromkeys(["edges", "csv", "tsv"], "edgelist"),
    "adjacencymatrix": "matrix",
    "adjacencylist": "adjlist",
    "matrixmarket": "mtx",
    "net": "pajek",
}


class GraphReadOptions(NamedTuple):
    """How a graph is read. A file, a recipe or a networkx graph uses those that concern it."""

    weighted: bool | None = None
    undirected: bool = False
    largest_component: bool | str = False  # or "weak"
    directed: str | None = None
    columns: tuple[str, ...] = ()
    format: str | None = None
    relation: str | None = None
    relation_column: str | None = None
    no_tie: tuple[str, ...] = ()

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "GraphReadOptions":
        """Return the reading options among a request's. One that is None keeps its default."""
        return cls(**{key: given[key] for key in cls._fields if given.get(key) is not None})


# The options that the friends may have of their own. Their graph is always read whole.
READING_KEYS = tuple(key for key in GraphReadOptions._fields if key != "largest_component")


class UnfitOptionError(InputError):
    """The source lacks what the option `key` is about.

    If the friends only inherited that option from the public graph, they are read without it.
    """

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


def option_name(key: str) -> str:
    """Return how messages name an option: for the command line, and for Python or a config."""
    return f"--{key.replace('_', '-')} ({key})"


def format_option(name: str) -> str:
    return f"--format {name} (format: {name})"


def columns_option(*columns: object) -> str:
    texts = list(map(str, columns))
    flag = shlex.quote(",".join(texts))
    if re.fullmatch(r"'[\w ,]+'", flag):  # Windows' shell knows double quotes only
        flag = flag.replace("'", '"')
    return f"--columns {flag} (columns: [{', '.join(texts)}])"


def parse_format(value: object) -> str:
    """Return our name for a format, which may be spelt as in `Matrix Market` or `.net`."""
    key = re.sub(r"[\s._-]", "", str(value).casefold())
    if (name := _ALIASES.get(key, key)) not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {value!r}")
    return name


def parse_column(value: object) -> str:
    if not (column := str(value).strip()) or isinstance(value, bool):
        raise InputError(f"expected a column's name, or its position from 1, not {value!r}")
    if re.fullmatch(r"0+|-\d+", column):
        raise InputError(f"columns are counted from 1, so {column} names none")
    return column


def parse_columns(value: object) -> tuple[str, ...]:
    columns = _texts(value)
    if len(columns) not in (2, 3) or not all(columns) or isinstance(value, set):
        raise InputError(
            f"name the columns of source, target and perhaps weight, as in 2,3 or from,to,count, "
            f"not {value!r}"
        )
    if len(set(columns)) < len(columns):
        raise InputError(f"{','.join(columns)} names a column twice")
    return tuple(map(parse_column, columns))


def parse_no_tie(value: object) -> tuple[str, ...]:
    if not all(codes := _texts(value)) or isinstance(value, bool | dict | bytes):
        raise InputError(f"list the values that mean no tie, as in 9,10, not {value!r}")
    return tuple(sorted(set(codes)))


def _texts(value: Any) -> list[str]:
    is_list = is_collection(value) and not isinstance(value, dict)
    return [str(part).strip() for part in (value if is_list else str(value).split(","))]
