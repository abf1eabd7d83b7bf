"""Tables of equally long rows in which a row is a node, not an edge."""

from concealed_voter.inputs.graphs.edges import is_number, is_zero
from concealed_voter.inputs.graphs.pairs import are_words

NOT_SQUARE = (
    "this looks like a matrix, but --format matrix (format: matrix) needs a square one, with the "
    "same names for rows and columns; list the edges of a two-mode network instead"
)


def looks_like_matrix(columns: list[list[str]]) -> bool:
    """Rows of a matrix that is not square, with or without a name before each."""
    if len(columns) < 3 or len(columns[0]) < 3:
        return False
    entries = columns[1:]
    if len(set(columns[1])) < 2 or not all(any(map(is_zero, set(cells))) for cells in entries[:2]):
        return False
    if not all(is_number(value) for column in entries for value in set(column) - {""}):
        return False
    if len(set(columns[0])) == len(columns[0]):
        is_binary = all(len(set(column)) <= 2 for column in entries)
        return are_words(columns[0]) or (is_binary and len(columns) > 3)
    both_zero = sum(bool(is_zero(a) and is_zero(b)) for a, b in zip(*columns[:2], strict=True))
    is_binary = len(set().union(*columns) - {""}) <= 2
    return is_binary or both_zero >= max(3, len(columns[0]) / 5)


def looks_like_neighbours(columns: list[list[str]]) -> bool:
    """An adjacency list in which all nodes have equally many neighbours."""
    nodes, size = set(columns[0]), len(columns[0])
    if len(columns) < 3 or size < 4 or len(nodes) < size:
        return False
    rows = list(zip(*columns, strict=True))
    if not all(nodes.issuperset(row) and len(set(row)) == len(row) for row in rows):
        return False
    arcs = {(row[0], neighbour) for row in rows for neighbour in row[1:]}
    if are_words(nodes) or all(arc[::-1] in arcs for arc in arcs):
        return True
    return size >= 10 and all(len(set(column)) > size / 3 for column in columns[1:])
