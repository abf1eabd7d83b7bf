"""Read the Matrix Market format.

SciPy 1.17's reader silently stops at the first character that does not fit a value: it reads `0,5`
as 0, and `1.5` in an integer matrix as 1. Stray text after the last entry crashes it.
"""

import re
from collections.abc import Iterator

from concealed_voter.inputs.delimited import Record, lines_of
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import parse_number, parse_whole


def read_matrix_market(text: str, edges: Edges) -> Edges:
    """Return the edges below a banner such as `%%MatrixMarket matrix array real symmetric`."""
    edges.values_are_weights = True
    text = re.sub(r"[dD](?<=[\d.].)(?=[-+]?\d)", "e", text)  # Fortran writes 1.0D+00
    records = ((n, fields) for n, line in enumerate(lines_of(text), 1) if (fields := line.split()))
    banner_line, banner = next(records)
    match [word.lower() for word in banner[-3:]]:
        case [
            "coordinate" | "array" as layout,
            "pattern" | "integer" | "unsigned-integer" | "real" | "double" as kind,
            "general" | "symmetric" as symmetry,
        ]:
            pass
        case _:
            cause = "expected a pattern, integer or real matrix that is general or symmetric"
            raise edges.error(banner_line, cause)
    records = (record for record in records if not record[1][0].startswith(("%", "#")))
    line, sizes = next(records, (banner_line, []))
    with located(edges.place(line)):
        if len(sizes) != (3 if layout == "coordinate" else 2):
            raise InputError("expected the numbers of rows, columns and (unless dense) entries")
        size, columns, *stated = map(parse_whole, sizes)
        if size != columns:
            raise InputError(f"a graph's matrix is square, but this is {size} by {columns}")

    if layout == "coordinate":
        expected, found = stated[0], _add_sparse(edges, records, size, 2 + (kind != "pattern"))
    else:
        expected = size * (size + 1) // 2 if symmetry == "symmetric" else size**2
        found = _add_dense(edges, records, size, lower_only=symmetry == "symmetric")
    if found != expected:
        raise edges.error(line, f"announces {expected} entries, but the file has {found}")
    edges.number_nodes(size, line)
    if symmetry == "general":
        edges.directed_at = banner_line
    else:
        edges.declare_undirected()
    return edges


def _add_sparse(edges: Edges, records: Iterator[Record], size: int, width: int) -> int:
    """Add an edge for each line of row, column and perhaps value, and return their number."""
    labels: dict[str, str] = {}
    for line, fields in records:
        if len(fields) != width:
            raise edges.error(line, f"expected {width} values, not {len(fields)}")
        for index in fields[:2]:
            if index not in labels:
                labels[index] = edges.numbered_node(line, index, size)
        edges.add(line, labels[fields[0]], labels[fields[1]], *fields[2:])
    return len(edges.lines)


def _add_dense(edges: Edges, records: Iterator[Record], size: int, *, lower_only: bool) -> int:
    """Add the entries other than 0, which run down the columns, and return the number of all."""
    is_edge: dict[str, bool] = {}
    row = column = 1
    found = 0
    for line, fields in records:
        for value in fields:
            if value not in is_edge:
                with located(edges.place(line)):
                    is_edge[value] = parse_number(value) != 0
            if is_edge[value]:
                edges.add(line, str(row), str(column), value)
            found, row = found + 1, row + 1
            if row > size:
                column += 1
                row = column if lower_only else 1
    return found
