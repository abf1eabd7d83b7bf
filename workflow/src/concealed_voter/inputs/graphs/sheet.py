"""A graph in an xlsx workbook: a list of edges or an adjacency matrix."""

from collections.abc import Iterator
from itertools import dropwhile

from concealed_voter.inputs.delimited import Record
from concealed_voter.inputs.graphs.edge_rows import add_rows
from concealed_voter.inputs.graphs.edge_table import add_table, any_named, is_header
from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.graphs.matrix import read_matrix
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION
from concealed_voter.inputs.header import SEARCH_ROWS
from concealed_voter.support.errors import InputError


def read_sheet(
    sheets: dict[str, list[Record]], name: str, format: str | None, columns: list[str]
) -> Edges:
    if format not in (None, "edgelist", "matrix"):
        raise InputError(f"{name}: a workbook holds an edgelist or a matrix, not {format}")
    headed = [
        title
        for title, records in sheets.items()
        if format != "matrix" and any(is_header(row, columns) for _, row in records[:SEARCH_ROWS])
    ]
    # A sheet of notes has one column, or no numbers.
    wide = [title for title in sheets if any(sum(map(bool, row)) > 1 for _, row in sheets[title])]
    numeric = [title for title in wide if any(any(map(is_number, row)) for _, row in sheets[title])]
    if not (titles := headed or (wide if format != "matrix" else numeric or wide)):
        raise InputError(f"{name}: no visible sheet holds a table")
    if len(titles) > 1:
        raise InputError(
            f"{name}: the sheets {titles[0]!r} and {titles[1]!r} both hold such a table; "
            "hide or remove all but one"
        )
    records = sheets[titles[0]]
    edges = Edges(f"{name}, sheet {titles[0]!r}", line_word="row", is_table=True)
    if headed:
        add_table(edges, dropwhile(lambda row: not is_header(row[1], columns), records), columns)
        return edges
    if any_named(columns):
        raise InputError(f"{name}: no header names {', '.join(columns)}, as {COLUMNS_OPTION} does")
    if not columns:
        margin = min(next(n for n, field in enumerate(row) if field) for _, row in records)
        records = [(line, row[margin:]) for line, row in records]
        width = max(len(row) for _, row in records)

        def padded() -> Iterator[Record]:
            return ((line, row + [""] * (width - len(row))) for line, row in records)

        is_asked = format == "matrix"
        if format != "edgelist" and (matrix := read_matrix(edges, padded, is_asked=is_asked)):
            return matrix
    add_rows(edges, iter(records), columns, is_list=format == "edgelist")
    return edges
