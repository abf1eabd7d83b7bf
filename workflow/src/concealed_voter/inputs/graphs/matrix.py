"""Read adjacency matrices in text or a sheet, with names above, to the left, both or neither."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice

from concealed_voter.inputs.delimited import Record, filled_width
from concealed_voter.inputs.graphs.edges import Edges, is_number, is_yes, is_zero
from concealed_voter.inputs.graphs.ends import NOT_SQUARE
from concealed_voter.inputs.graphs.options import format_option
from concealed_voter.inputs.graphs.pairs import Pair, are_words, counts_up
from concealed_voter.inputs.graphs.ties import drop_no_ties, means_no_tie
from concealed_voter.inputs.text import clean_name
from concealed_voter.inputs.workbook import Unreadable
from concealed_voter.support.errors import InputError

Rows = Callable[[], Iterator[Record]]  # each call yields them anew

_WIDEST_LIST = 10  # columns; a wider square of numbers is hardly a list of edges
_MISSING = {"-", "–", "—", "x", "na", "n/a", "nan", "."}  # on the diagonal, these are 0


@dataclass
class _Shape:
    columns: list[str]  # the nodes
    rows: list[str]
    has_header: bool = False
    has_row_names: bool = False
    corner: str = ""  # the top left cell; if it is filled, the header may be a row of data


def read_matrix(blank: Edges, records: Rows) -> Edges | None:
    """Return the edges if the user, the names or the entries show a matrix, and else None."""
    is_asked = blank.options.format == "matrix"

    def rows() -> Iterator[Record]:  # without a title or a count above
        return dropwhile(lambda row: row[1][0] and not any(row[1][1:]), records())

    if not (shape := _find_shape(rows)):
        if is_asked:
            raise InputError(f"{blank.name}: {NOT_SQUARE}")
        return None
    edges = Edges(blank.name, blank.options, blank.line_word, decimal_mark=blank.decimal_mark)
    is_known = is_asked or _names_prove_it(shape)
    non_numbers = _add_entries(edges, shape, rows)
    words = [cell for _, _, cell in non_numbers if cell.casefold() not in _MISSING]
    # A few words may be slips in a matrix. More of them, or names of nodes, point to a list.
    is_list = len(words) > max(0, len(shape.rows) - 3) and bool(shape.corner or not is_known)
    if not is_asked and (is_list or not {shape.corner, *shape.rows}.isdisjoint(words)):
        return None
    drop_no_ties(edges)
    if not (is_known or _entries_prove_it(edges, shape, rows)):
        return None
    if non_numbers:
        line, place, cell = non_numbers[0]
        cause = cell if isinstance(cell, Unreadable) else f"{cell!r} is not a number"
        raise edges.error(line, f"the entry for {place}: {cause}")
    is_named = shape.has_header or shape.has_row_names
    names = f"named {shape.rows[0]!r} and so on" if is_named else "numbered from 1"
    edges.notes.insert(0, f"read as an adjacency matrix, with the nodes {names}")
    edges.nodes, edges.values_are_weights, edges.is_matrix = shape.rows, True, True
    edges.directed_at = next(rows())[0]
    return edges


def _add_entries(edges: Edges, shape: _Shape, rows: Rows) -> list[tuple[int, str, str]]:
    """Add the entries other than 0, and return the line, nodes and text of the first words."""
    non_numbers: list[tuple[int, str, str]] = []
    body = islice(rows(), shape.has_header, None)
    for node, (line, fields) in zip(shape.rows, body, strict=True):
        for other, cell in zip(shape.columns, fields[shape.has_row_names :], strict=False):
            if cell in ("0", "0.0", "") or is_zero(cell):
                continue
            if is_number(cell) or is_yes(cell) or means_no_tie(cell, edges.options.no_tie):
                edges.add(line, node, other, "1" if is_yes(cell) else cell)
            elif (node != other or cell.casefold() not in _MISSING) and len(non_numbers) < 10**4:
                non_numbers.append((line, f"{node!r} and {other!r}", cell))
    return non_numbers


def _find_shape(rows: Rows) -> _Shape | None:
    """Return the nodes of the rows and columns if the entries form a square, and else None.

    The names may stand above (`a b / 0 1 / 1 0`), to the left (`a 0 1 / b 1 0`), in both places or
    nowhere. Comparing the number of rows with their width tells these apart.
    """
    head = [fields for _, fields in islice(rows(), 2)]
    if len(head) < 2:
        return None
    most = max(map(len, head)) + 2
    starts = [(clean_name(row[0]), len(row), filled_width(row)) for _, row in islice(rows(), most)]
    left, lengths, filled = map(list, zip(*starts, strict=True))
    size, width = len(starts), max(filled)
    # Blanks at the end of a row may be entries, or just padding.
    if width < size <= min(lengths) and len(set(left)) < size:
        width = size
    if size == most or min(lengths[1:]) < width:
        return None
    top = [clean_name(name) for name in head[0][: filled[0]]]
    shape = None
    if width == size:  # names both above and to the left, or none
        above = top[1:] if len(top) == size else top  # R leaves out the corner
        is_numbered = size > 4 and counts_up(above) and set(head[1][1:]) <= {"0", "1"}
        if size > 2 and (is_numbered or not is_number(top[0]) or 2 < len(top) < size):
            shape = _shape_with_names(above, left[1:], corner="" if above == top else top[0])
        if not shape and lengths[0] >= size and not (len(set(top)) > 3 and are_words(top[1:])):
            numbers = [str(node) for node in range(1, size + 1)]
            shape = _Shape(numbers, numbers)
    elif width == size - 1 == len(top):
        shape = _Shape(top, top, has_header=True)
    elif width == size + 1 <= lengths[0]:
        shape = _Shape(left, left, has_row_names=True)
    return shape if shape and all(shape.rows) and len(set(shape.rows)) == len(shape.rows) else None


def _shape_with_names(above: list[str], left: list[str], corner: str) -> _Shape | None:
    # R puts V or X before a number in a header, and turns spaces into points.
    as_in_r = [re.sub(r"\W", ".", name).casefold() for name in left]
    if [re.sub(r"^[VX](?=\d)", "", name).casefold() for name in above] == as_in_r:
        above = left
    is_same = sorted(above) == sorted(set(left)) == sorted(left)
    return _Shape(above, left, True, True, corner) if is_same else None


def _names_prove_it(shape: _Shape) -> bool:
    """Return whether the names alone show a matrix, as in `,a,b / a,0,1 / b,1,0`.

    A few names that count up do not, since pandas and R also number the rows and columns of a list.
    """
    is_numbered = counts_up(shape.rows) and len(shape.rows) < 6
    return shape.has_header and shape.has_row_names and not is_numbered


def _is_whole(text: str) -> bool:
    """Return whether a text is a whole number, also as NumPy writes it: `1.2000e+01` is 12."""
    is_float = bool(re.fullmatch(r"\d+\.\d+(e\+\d\d)?", text))
    return text.isdigit() or (is_float and float(text) % 1 == 0)


def _entries_prove_it(edges: Edges, shape: _Shape, rows: Rows) -> bool:
    """Return whether a square of numbers is surely a matrix, and refuse it if that is in doubt.

    Three weighted edges make a square too: `1 2 5 / 2 3 1 / 3 1 4`. It is a matrix if it holds only
    0 and 1, or is symmetric with zeros on its diagonal, as `0 2 1 / 2 0 3 / 1 3 0` is. It is in
    doubt if it has only some marks of a matrix, or if its first two columns make poor ends of
    edges.
    """
    if (size := len(shape.rows)) < 3 or not edges.lines:
        return False
    entries = dict(zip(zip(edges.sources, edges.targets, strict=True), edges.values, strict=True))
    is_symmetric = all(entries.get(pair[::-1]) == value for pair, value in entries.items())
    has_no_loops = not any((node, node) in entries for node in shape.rows)
    is_binary = all(re.fullmatch(r"1([.,]0*)?(e\+0+)?", value) for value in set(edges.values))
    if (is_symmetric and has_no_loops) or is_binary:
        return True
    start = int(shape.has_row_names)
    cells = [[*row[start:], "", ""] for _, row in islice(rows(), shape.has_header, size + 1)]
    ends = Pair([row[0] for row in cells], [row[1] for row in cells])
    if size == 3 and shape.has_header != shape.has_row_names:
        is_named = not all(map(str.isdigit, shape.rows))
        is_doubtful = (is_symmetric and not ends.is_chain) or (has_no_loops and is_named)
    elif has_no_loops or (size > 5 and not ends.is_chain):
        is_doubtful = True
    elif not all(map(_is_whole, ends.names)):
        is_doubtful = is_symmetric or not (shape.has_row_names or ends.is_chain)
    elif ends.is_simple:
        has_gaps = sum(a != b for a, b in entries) < size * (size - 1)
        is_large = (size > 3 or shape.has_header) and not ends.is_chain
        is_doubtful = is_symmetric and (has_gaps or is_large)
    else:
        has_late_zero = sum(other in shape.columns[2:] for _, other in entries) < size * (size - 2)
        is_doubtful = is_symmetric or (has_late_zero and len(entries) <= size * (size - 1))
    if is_doubtful and size > _WIDEST_LIST:
        cause = f"these {size} rows of {size} numbers look like an adjacency matrix"
        raise InputError(f"{edges.name}: {cause}; if so, use {format_option('matrix')}")
    if is_doubtful:
        raise InputError(
            f"{edges.name}: these {size} rows may be an adjacency matrix or a list of edges; "
            f"use {format_option('matrix')} or {format_option('edgelist')}"
        )
    return False
