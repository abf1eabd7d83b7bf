"""Edge lists without a header that names source and target: the data must say what they are."""

import sys
from collections.abc import Iterator
from itertools import chain

from concealed_voter.inputs.delimited import Record
from concealed_voter.inputs.graphs.edge_table import (
    columns_in,
    find_positions,
    note_left_out,
    read_header,
)
from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.graphs.ends import (
    NOT_SQUARE,
    better_ends,
    looks_like_layers,
    looks_like_matrix,
    looks_like_neighbours,
)
from concealed_voter.inputs.graphs.first_line import ROW_NAMES, drop_counts, take_header
from concealed_voter.inputs.graphs.grid import Grid
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, columns_option, format_option
from concealed_voter.inputs.graphs.pairs import are_words, is_gapless
from concealed_voter.inputs.graphs.ties import check_survey
from concealed_voter.inputs.text import clean_name
from concealed_voter.inputs.workbook import Unreadable
from concealed_voter.support.errors import InputError

_ADJLIST = f"for a node and then all its neighbours, use {format_option('adjlist')}"
_TIMES = {"t", "time", "timestamp", "date", "datetime", "day", "year", "wave", "onset", "start"}


def add_rows(
    edges: Edges,
    records: Iterator[Record],
    *,
    is_list: bool,
    is_declared: bool = False,
    splits_names: bool = False,
    splits_numbers: bool = False,
) -> None:
    """Add an edge for each row, after working out which columns hold its ends and its weight.

    With `is_list`, each row is known to be an edge, and with `is_declared` the ends come first.
    `splits_…` say that the separator may also occur in a name (`Ann Lee`) or a number (`0,5`).
    """
    first, columns = next(records), edges.options.columns
    further = [int(column[:10]) - 1 for column in columns] + _relation_positions(edges, first[1])
    grid = Grid(chain([first], records), further)
    drop_counts(edges, grid)
    chosen = find_positions(edges, first[0], [""] * max(grid.widths))
    header, ends = take_header(edges, grid, chosen, has_commas=splits_numbers)
    names = [field.casefold() for field in header]
    start = int(len(names) > 2 and names[0] in ROW_NAMES)  # 1 after a column of row names
    source, target = ends or (start, start + 1)
    for position in (source, target, *chosen[2:]):
        _check_filled(edges, grid, position, is_end=position in (source, target))
    is_ragged = min(grid.widths) < max(grid.widths)
    if not (chosen or is_declared):
        if is_ragged and not (start or ends):
            _check_unequal_rows(edges, grid, is_list, splits_names)
        if not (ends or grid.has_dicts):
            _check_ends(edges, grid, names, start, is_list)
    if start and not ends:
        edges.notes.append("the first column taken as row names")
    elif ends and not chosen:
        edges.notes.append(f"the edges lead from {header[source]!r} to {header[target]!r}")

    untitled = [""] * (max(grid.widths) - len(header))
    relation_at = read_header(edges, names + untitled, [source, target])
    is_between_ends = (source, target) == (0, 2) and not (header or edges.options.relation_column)
    if is_between_ends and are_words(set(grid.columns[1])):
        relation_at, edges.relation_word = 1, "interaction"  # a likes b
    if relation_at is not None:
        edges.relations = _as_names(grid.columns.get(relation_at, []))
    value_at = max(source, target) + 1
    layers = None if relation_at is None else grid.columns.get(relation_at)
    if edges.options.relation_column and layers and grid.columns.get(value_at) == layers:
        value_at += 1  # in a row of node, layer, node, layer, the second layer is no weight
    if len(chosen) > 2:
        value_at = chosen[2]
    elif "weight" in names and names.index("weight") in set(grid.columns) - {source, target}:
        value_at = names.index("weight")
    is_named_weight = names[value_at : value_at + 1] == ["weight"]
    edges.values_are_weights = len(chosen) > 2 or grid.has_dicts or is_named_weight
    if value_at < len(header):
        edges.values_name = f"the column {header[value_at]!r}"
    elif value_at != 2:
        edges.values_name = f"column {value_at + 1}"
    note_left_out(edges, header + untitled, {source, target, relation_at, value_at})
    edges.sources, edges.targets = (_as_names(grid.columns.pop(end)) for end in (source, target))
    edges.values = grid.columns.pop(value_at, []) or [""] * len(grid.lines)
    if splits_numbers and is_ragged and max(grid.widths) > value_at + 1 and len(chosen) < 3:
        # In 1,2,0,5 the weight may be a half.
        edges.values, edges.other_values = [""] * len(grid.lines), [f"column {value_at + 1}"]
    edges.lines, edges.mutual = grid.lines, bytearray(len(grid.lines))
    if grid.has_dicts:
        edges.fill_weights("1")
    elif not (chosen or is_declared or edges.values_are_weights):
        later = {str(n + 1): cells for n, cells in grid.columns.items() if n > value_at}
        check_survey(edges, later)


def _relation_positions(edges: Edges, first_row: list[str]) -> list[int]:
    """Return where the user's column of relations may be, so that the grid keeps it."""
    wanted = (edges.options.relation_column or "").casefold()
    if wanted.isdecimal():
        return [int(wanted[:10]) - 1]
    return [n for n, field in enumerate(first_row) if wanted and field.casefold() == wanted]


def _as_names(column: list[str]) -> list[str]:
    if set(map(type, column)) == {str} and all(map(str.isascii, column)):
        return column
    return [sys.intern(clean_name(cell)) for cell in column]


def _check_filled(edges: Edges, grid: Grid, position: int, *, is_end: bool) -> None:
    column = grid.columns[position]
    if Unreadable in map(type, column):
        row = next(n for n, cell in enumerate(column) if isinstance(cell, Unreadable))
        raise edges.error(grid.lines[row], f"column {position + 1}: {column[row]}")
    if is_end and "" in column:
        row, advice = column.index(""), ""
        if grid.widths[row] == 1:
            advice = ("" if row else "; if this is a title, put '# ' before it") + f"; {_ADJLIST}"
        elif not row:
            advice = f"; if this heads an adjacency matrix, use {format_option('matrix')}"
            if titles := columns_in(grid.head[1:2]):  # NodeXL has headings above its header
                advice += f", and if the header is below it, {titles}"
        raise edges.error(grid.lines[row], f"an edge needs two nodes{advice}")


def _check_unequal_rows(edges: Edges, grid: Grid, is_list: bool, splits_names: bool) -> None:
    """Refuse rows of unequal length, unless the further values can safely be ignored.

    They can in `1 2 / 2 3 note`. But `1 2 3 / 2 3` may list each node's neighbours, `Ann Bob / Ann
    Cy Lee` may have a name with a space, and an odd first row may be a title or counts.
    """
    sources, targets, *rest = grid.columns.values()
    names, extras = {*sources, *targets}, [cell for column in rest for cell in column if cell]
    are_numbers = all(map(is_number, names))
    words = {extra for extra in extras if not is_number(extra)}
    are_neighbours = len(set(sources)) == len(sources)
    if are_numbers:
        is_alike = not names.isdisjoint(extras) or is_gapless(names.union(extras))
        are_neighbours &= is_alike and all(map(str.isdecimal, extras))
    else:
        are_neighbours = (are_neighbours and len(words) == len(extras)) or bool(words & names)
    # A target is a whole name, and not the `Lee` of `Bob Lee Ann`, if it also begins or ends a row.
    whole = {*sources, *(name for name, n in zip(targets, grid.widths, strict=True) if n == 2)}
    is_split = splits_names and not are_numbers and not whole.issuperset(targets)
    has_title = len(set(map(str.isdecimal, sources))) > 1
    is_alone = len(grid.widths) > 3 and grid.widths[0] not in grid.widths[1:]
    may_be_counts = is_alone and len(set(grid.widths)) == 2 and all(map(is_number, grid.first))
    if is_split or has_title or ((are_neighbours or may_be_counts) and not is_list):
        row = next(n for n, width in enumerate(grid.widths) if width != grid.widths[0])
        raise edges.error(
            grid.lines[row],
            f"{grid.widths[row]} values, but {edges.line_word} {grid.lines[0]} has "
            f"{grid.widths[0]}; put a name with spaces or commas in quotes, and '# ' before a "
            f"title; to ignore further values, use --columns 1,2 (columns); {_ADJLIST}",
        )


def _check_ends(edges: Edges, grid: Grid, names: list[str], start: int, is_list: bool) -> None:
    """Refuse the file if the two columns from `start` on may not be the ends, by `ends.py`."""
    columns = grid.filled_columns(start)
    quote = "if names hold spaces, put them in quotes or separate the columns by tabs"
    for line, fields in grid.head:
        dicts = [n for n, field in enumerate(fields) if field == "{}" or field.startswith("{'")]
        if dicts and not all(map(is_number, fields[: dicts[0]])):
            raise edges.error(line, f"more than two names before networkx's {{…}}; {quote}")
        if dicts == [1]:
            raise edges.error(line, "a multiline adjacency list is not read; write an edge list")
    has_row_names = bool(start) and are_words(grid.columns[0])
    is_matrix = looks_like_matrix(columns)
    is_matrix |= has_row_names and looks_like_matrix(grid.filled_columns())
    # Whatever the user says, a table of zeros and ones lists no edges between the nodes 0 and 1.
    if is_matrix and (not is_list or {*columns[0], *columns[1]} <= {"0", "1"}):
        raise InputError(
            f"{edges.name}: this looks like a matrix, but {NOT_SQUARE}; a list of edges needs a "
            "header with source and target"
        )
    if not is_list and looks_like_neighbours(columns):
        advice = f"{_ADJLIST}, or else name the ends with {COLUMNS_OPTION}"
        raise InputError(f"{edges.name}: every column holds nodes; {advice}")
    if looks_like_layers(columns):
        one, layer, other = start + 1, start + 2, start + 3
        raise InputError(
            f"{edges.name}: each row seems to hold node, layer, node, layer; name the ends, as in "
            f"{columns_option(one, other)}, and to choose a layer, add --relation-column {layer} "
            f"(relation_column: {layer}) and --relation (relation)"
        )
    doubt = better_ends(columns)
    if len(columns) > 2 and not doubt and _TIMES.intersection(names[start : start + 1]):
        doubt = "column {0} seems to hold times", (1, 2)
    if not doubt:
        if len(columns) > 2:
            advice = f"if other columns hold the ends, use {COLUMNS_OPTION}"
            edges.if_disconnected = edges.if_disconnected or f"; or {advice}"
            if set(columns[0]).isdisjoint(columns[1]):
                edges.notes.append(f"no source is also a target; {advice}")
        return
    cause, places = doubt
    one, other = (start + position + 1 for position in places)
    advice = f"name the ends, as in {columns_option(one, other)}"
    if places in ((0, 2), (1, 3)) and len(columns) > 3:
        advice = f"{quote}; or else {advice}"
    elif places == (0, 2):
        advice += f", or for Cytoscape's SIF use {format_option('sif')}"
    raise InputError(f"{edges.name}: {cause.format(start + 1, start + 2, one, other)}; {advice}")
