"""Recognise a first row that is no edge, because it holds counts or an unusual header."""

import re

from concealed_voter.inputs.delimited import Record
from concealed_voter.inputs.graphs.edge_table import ENDS, ROLES
from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.graphs.ends import NOT_SQUARE, looks_like_matrix
from concealed_voter.inputs.graphs.grid import Grid
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, columns_option, format_option
from concealed_voter.inputs.graphs.pairs import Pair, are_whole, are_words, counts_up
from concealed_voter.inputs.header import known_columns

# Titles such as `u v` are a header only if they stand in the first row and name no node.
_USUAL_ENDS = [("u", "v"), ("i", "j"), *ROLES]
_BY_NAME = f"give the names of the two ends with {COLUMNS_OPTION}"
_MARK_COUNTS = "put '# ' before counts"
ROW_NAMES = ("", "unnamed: 0")


def drop_counts(edges: Edges, grid: Grid) -> None:
    """Remove the counts of nodes and edges from the top: `5 7`, or each in a line of its own."""
    for _ in range(2):
        if len(grid.lines) > 1 and _holds_counts(edges, grid):
            place, ends = f"{edges.line_word} {grid.lines[0]}", grid.first[:2]
            may_be_edge = len(ends) > 1 and grid.widths[0] in grid.widths[1:]
            if may_be_edge and _says_list(edges):
                others = {*grid.columns[0][1:], *grid.columns[1][1:]}
                remarks = edges.notes if len(others.intersection(ends)) == 2 else edges.doubts
                remarks.append(f"{place} read as an edge, but may be counts; {_MARK_COUNTS}")
                return
            advice = f"; for an edge, use {format_option('edgelist')}" if may_be_edge else ""
            edges.doubts.append(f"{place} taken as counts, not as an edge; {_MARK_COUNTS}{advice}")
            grid.drop_first()
        if grid.widths[0] > 1:
            return


def _says_list(edges: Edges) -> bool:
    return bool(edges.options.format or edges.options.columns)


def _holds_counts(edges: Edges, grid: Grid) -> bool:
    """Return whether the first row counts the nodes and edges below it.

    Counts may fit by chance, so we ask for more evidence the more the row looks like an edge. If it
    could well be either, the file is refused.
    """
    first = grid.first
    if len(first) > 3 or not are_whole(first):
        return False
    start = 2 if list(grid.widths[:2]) == [1, 1] else 1  # each count may have a line to itself
    below = Pair(grid.columns[0][start:], grid.columns[1][start:])
    has_own_width = len(first) not in grid.widths[start:]
    if len(first) == 1:
        return has_own_width and _is_single_count(int(first[0]), below)
    if not (counts := _counts_that_fit(first, below)):
        return False
    nodes, links = counts
    if has_own_width or below.names.isdisjoint(first):
        return _is_beyond_chance(nodes, below, has_own_width)
    if Pair(grid.columns[0], grid.columns[1]).is_chain or not are_whole(below.names):
        return False  # as when `4 3` begins the ring `4 3 / 3 2 / 2 1 / 1 4`
    is_no_node = links > nodes and str(links) not in below.names  # as the 7 in `5 7`
    if nodes == len(below.names) and (is_no_node or _is_unlikely_edge(nodes, links, below)):
        return True
    may_be_counts = _numbers_all_nodes(nodes, below)
    is_repeated = not below.pairs.isdisjoint([(first[0], first[1]), (first[1], first[0])])
    if may_be_counts and not (is_no_node or _says_list(edges) or is_repeated):
        cause = "the counts of nodes and edges, or an edge? Put '# ' before counts"
        raise edges.error(grid.lines[0], f"{cause}; for an edge, use {format_option('edgelist')}")
    return may_be_counts and is_no_node


def _is_single_count(count: int, below: Pair) -> bool:
    """Return whether a lone number counts the rows or nodes, as `3` does above `a b / b c`."""
    return bool(below.left) and count in (len(below.left), len(below.names))


def _counts_that_fit(first: list[str], below: Pair) -> tuple[int, int] | None:
    """Return the numbers of nodes and edges if the first row states them rightly, and else None.

    Five nodes with seven edges may be announced as `5 7`, as `7 5`, or like a matrix as `5 5 7`.
    Each edge may be listed in both directions, and some nodes may have no edge.
    """
    nodes, links, rows = int(first[-2]), int(first[-1]), len(below.left)
    is_square = int(first[0]) == nodes
    if nodes == rows > links == len(below.names):
        nodes, links = links, nodes
    fits_rows = links == rows or links == rows / 2 == below.links
    return (nodes, links) if is_square and fits_rows and nodes >= len(below.names) else None


def _is_beyond_chance(nodes: int, below: Pair, has_own_width: bool) -> bool:
    """Return whether counts of an odd width or with new names convince: not `9 2 / 1 3 / 3 4`."""
    rows = len(below.left)
    return (has_own_width and rows > 1) or nodes == len(below.names) or rows > 4


def _is_unlikely_edge(nodes: int, links: int, below: Pair) -> bool:
    """Return whether an edge would hardly look like these counts by chance.

    That holds in a long file, and if all other rows name their smaller node first, as below the
    `4 3` in `4 3 / 1 2 / 1 3 / 2 4`.
    """
    is_ascending = len(below.left) > 2 and all(int(a) < int(b) for a, b in below.pairs)
    return len(below.left) >= 10 or (nodes >= links and is_ascending)


def _numbers_all_nodes(nodes: int, below: Pair) -> bool:
    """Return whether the nodes below can be numbered up to this count, from 0 or from 1.

    `5 7` cannot announce a graph with the edge `2 9`. In a file of under five rows, every one of
    the announced nodes must also occur.
    """
    numbers = [int(name) for name in below.names]
    highest = nodes - 1 if 0 in numbers else nodes
    return max(numbers) <= highest and (nodes == len(numbers) or len(below.left) >= 5)


def add_corner(head: list[Record], separator: str, *, is_quoted: bool) -> bool:
    """Give a column of row names its missing title, a blank, and return whether there was one.

    R's write.table writes such files: `"from" "to" / "1" "a" "b" / "2" "b" "c"`.
    """
    header, *rows = (fields for _, fields in head)
    if not rows or {len(row) for row in rows} != {len(header) + 1} or len(header) < 2:
        return False
    if any(map(is_number, header)) or not all(row[-1] for row in rows):
        return False
    pair = Pair([row[0] for row in rows], [row[1] for row in rows])
    is_distinct = len(set(pair.left)) == len(rows) and all(map(str.isdecimal, pair.left))
    # With commas, the extra value may be the decimals of a weight.
    is_numbered = separator != "," and counts_up(pair.left)
    is_numbered &= header[0] == "V1" or not pair.is_chain
    if not (is_numbered or (is_quoted and is_distinct)):
        return False
    header.insert(0, "")
    return True


def take_header(
    edges: Edges, grid: Grid, chosen: list[int], *, has_commas: bool
) -> tuple[list[str], list[int]]:
    """Remove the first row if it is a header. Return its titles, and where the ends are if known.

    A header's titles name no node, and there must be a further sign: usual titles such as `u v`,
    words above numbers as in `who whom / 1 2`, or the titles that pandas and R make up.
    """
    first, place = grid.first, f"{edges.line_word} {grid.lines[0]}"
    names = [field.casefold() for field in first]
    usual = [[names.index(a), names.index(b)] for a, b in _USUAL_ENDS if {a, b} <= set(names)]
    if {"tail", "follower", "following"} & set(names):  # either one may be the source
        usual = list(map(sorted, usual))
    ends = chosen[:2] or next((ends for ends in usual if set(ends) <= set(grid.columns)), [])
    start = int(len(first) > 2 and names[0] in ROW_NAMES and all(grid.columns[0][1:]))
    one, other = ends or (start, start + 1)
    first_ends = [grid.columns[one][0], grid.columns[other][0]]
    later_ends = {*grid.columns[one][1:], *grid.columns[other][1:]}
    if not ends and (named := known_columns(list(set(first) - later_ends), ENDS)):
        cause = f"a header must name both source and target, but this has only {min(named)}"
        raise edges.error(grid.lines[0], f"{cause}; {_BY_NAME}")

    # Without titles, pandas calls its columns `0,1,2`, and R calls them `V1,V2,V3`.
    is_from_pandas = names[start] == "0" and counts_up(names[start:])
    is_from_r = any(counts_up([n.removeprefix(x) for n in names[start:]]) for x in "vx")
    is_generic = is_from_pandas or (is_from_r and are_words(names[start:]))
    titled = {  # the columns that have a word above nothing but numbers
        position
        for position, column in grid.columns.items()
        if column[0] and not is_number(column[0]) and all(map(is_number, column[1:]))
    }
    is_header = bool(later_ends) and all(first_ends) and later_ends.isdisjoint(first_ends)
    if start:
        is_header |= is_generic
    elif is_from_pandas:
        is_header &= are_words(later_ends)
    else:
        has_titles = {one, other} <= titled or (bool(titled) and are_words(filter(None, first)))
        is_known = bool(usual or known_columns(first_ends, ENDS))
        is_header &= is_known or is_generic or has_titles or "weight" in names
    if not is_header:
        if is_from_pandas and (has_commas or "0" not in later_ends) and len(later_ends) > 3:
            edges.notes.append(f"{place} read as an edge, not as pandas' header")
        if later_ends.isdisjoint(first_ends):
            advice = _BY_NAME if are_words(first_ends) else "remove it"
            edges.if_disconnected = f"; or if {place} is a header, {advice}"
            edges.may_be_header = are_words(first_ends) and not _says_list(edges)
        return [], chosen[:2]

    line, is_short = grid.lines[0], len(first) < grid.width
    grid.drop_first()
    # Titles such as `user1,user2` name the ends clearly, whereas `day,who,whom` does not.
    is_pair = len({re.sub(r"(?<=..)[12ab]$", "", name.casefold()) for name in first_ends}) == 1
    is_clear = ends or is_generic or is_pair or names[other + 1 : other + 2] == ["weight"]
    is_doubtful = {one, other} <= titled and grid.width > 2 + start and not is_clear
    if not chosen and (is_short or is_doubtful):
        cause = f"if this is a header, name the ends source and target, or use {COLUMNS_OPTION}"
        if looks_like_matrix(grid.filled_columns()):
            cause = f"this looks like a matrix, but {NOT_SQUARE}"
        raise edges.error(line, cause)
    if usual or is_generic or start or "weight" in names:
        edges.notes.append(f"{place} taken as a header")
    else:
        edges.doubts.append(f"{place} taken as a header; {columns_option(*first_ends)} confirms it")
    return [] if is_short else first, ends
