"""The options that say how to read a graph file. `--help` loads this, so it imports little."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from concealed_voter.support.errors import InputError

FORMATS = ("edgelist", "matrix", "adjlist", "sif", "mtx", "graphml", "gexf", "gml", "pajek")
# How messages name the options: on the command line, and in Python or a config.
COLUMNS_OPTION = "--columns (columns)"
WEIGHTED_OPTION = "--weighted (weighted)"
RELATION_OPTION = "--relation (relation)"
RELATION_COLUMN_OPTION = "--relation-column (relation_column)"
# Ends the note on a header that `columns` found below another one.
SECOND_HEADER = "although a source and a target are named above it"
OTHER_ENDS = "the ends are not the columns that the header calls source and target"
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
    largest_component: bool = False
    directed: str | None = None
    columns: tuple[str, ...] | None = None
    format: str | None = None
    relation: str | None = None
    relation_column: str | None = None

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

    key: str


class NoColumnsError(UnfitOptionError):
    key = "columns"


class NoRelationsError(UnfitOptionError):
    key = "relation"


class NoRelationColumnError(UnfitOptionError):
    key = "relation_column"


class NoWeightsError(UnfitOptionError):
    key = "weighted"


def format_option(name: str) -> str:
    """Return how a message tells the user to choose this format."""
    return f"--format {name} (format: {name})"


def parse_format(value: object) -> str:
    """Return our name for a format, which may be spelt as in `Matrix Market` or `.net`."""
    key = re.sub(r"[\s._-]", "", str(value).casefold())
    if (name := _ALIASES.get(key, key)) not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {value!r}")
    return name


def parse_column(value: object) -> str:
    """Return one column: a name in the header, or a position from 1."""
    if not (column := str(value).strip()) or isinstance(value, bool):
        raise InputError(f"expected a column's name, or its position from 1, not {value!r}")
    if re.fullmatch(r"0+|-\d+", column):
        raise InputError(f"columns are counted from 1, so {column} names none")
    return column


def parse_columns(value: object) -> list[str]:
    """Return source, target and perhaps weight, each as a title or as a position from 1."""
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
