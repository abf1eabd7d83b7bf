"""Rows and columns, in text or a workbook: a list of edges or an adjacency matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from concealed_voter.inputs.delimited import Record, aligned, filled_width, split_records
from concealed_voter.inputs.graphs.edge_layout import (
    find_edge_header,
    find_separator,
    first_lines,
    quote_tuples,
    strip_line_ends,
)
from concealed_voter.inputs.graphs.edge_rows import add_rows
from concealed_voter.inputs.graphs.edge_table import COLUMNS, add_table, any_named, is_header
from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.graphs.first_line import add_corner
from concealed_voter.inputs.graphs.matrix import read_matrix
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, SECOND_HEADER, NoColumnsError
from concealed_voter.inputs.header import SEARCH_ROWS, known_columns
from concealed_voter.inputs.table import only_sheet
from concealed_voter.inputs.text import line_at
from concealed_voter.support.errors import InputError

_COMMENT = re.compile(r"^ *(?:[#%](?:[ \t#%].*)?|sep=.|[#%](?:a?sym|bip)\b.*)$", re.MULTILINE)
_DOUBLE_MARK = re.compile(r"^[#%]{2,}+(?=\S).*\w", re.MULTILINE)
_NAME_COMMA = re.compile(r"\w, \w[^,\n]{0,99},\S|\S,\w[^,\n]{0,99}, \w")  # Lee, Ann,Bob
_KONECT = re.compile(r"(?im)^% ?(?P<kind>sym|asym|bip)[ \t]+(?P<values>\w+)")
_SNAP_DIRECTED = re.compile(r"^#\s*directed\b(?!\W*(false|no|0)\b)", re.MULTILINE | re.IGNORECASE)
_SNAP_UNDIRECTED = re.compile(r"^#\s*undirected graph\b", re.MULTILINE | re.IGNORECASE)


def read_edge_list(
    text: str, name: str, format: str | None, columns: list[str], relation_column: str | None
) -> Edges:
    """Return the edges in a text of rows and columns, which may turn out to be a matrix.

    `name` is the file's name in messages. The other arguments are the user's choices, if any: the
    `format` "edgelist" or "matrix", the `columns` of source, target and weight, and the column that
    tells kinds of tie apart. `head` has the first rows, each as its line number and its fields.
    SNAP and KONECT are collections of networks, whose files begin with comments of their own kind.
    """
    if format == "matrix" and columns:
        raise NoColumnsError(f"{name}: {COLUMNS_OPTION} does not apply to a matrix")
    edges = Edges(name, is_table=True, relation_column=relation_column)
    body, between_tuples = quote_tuples(strip_line_ends(_COMMENT.sub("", text)))
    if not (lines := first_lines(body)):
        raise InputError(f"{name}: the file has no edges")
    header = None if format == "matrix" else find_edge_header(lines, columns)
    first_line, separator = header or (1, between_tuples or find_separator(lines))
    if _DOUBLE_MARK.search(text):
        body = _restore_marked_names(body, text, separator, first_line if header else 0)
    comments = text[:20_000].split("\n")[: first_lines(body)[0][0] - 1]
    if separator == " ":
        # A comment may follow an edge, as in `a b  # met at school`.
        body = re.sub(r'(?m)(?<=[ \t])#[ \t][^"#\n]*$', "", body)
    edges.decimal_mark = "unknown" if separator == ";" else "."

    rows = partial(split_records, body, name, separator, first_line)
    records = rows()
    if not (head := list(islice(records, SEARCH_ROWS))):
        raise InputError(f"{name}: the file has no edges")
    # The last comment may be the header, as in SNAP's `# FromNodeId ToNodeId`.
    commented = comments[-1].lstrip("#% ").replace(separator, " ").split() if comments else []
    if not header and is_header(commented, columns) and len(commented) == len(head[0][1]):
        head.insert(0, (len(comments), commented))
    has_header = bool(header) or head[0][1] is commented
    is_konect = bool(_KONECT.search("\n".join(comments)))
    is_asked = format == "matrix"
    may_be_matrix = is_asked or not (format or columns or has_header or is_konect)
    if may_be_matrix and (matrix := read_matrix(edges, rows, is_asked=is_asked)):
        return replace(matrix, relation_column=relation_column)
    is_quoted = all(line.startswith('"') for _, line in lines)
    if add_corner(head, separator, is_quoted=is_quoted) and header:
        edges.notes.append("the first column taken as row names")

    if has_header and _header_fits(edges, head, separator, columns):
        add_table(edges, aligned(chain(head, records), name, separator, ("# ",)), columns)
        if header and not columns:
            _check_header(edges, head[0])
        if any_named(columns) and find_edge_header(
            [row for row in lines if row[0] < first_line], []
        ):
            edges.notes.append(f"line {first_line} taken as the header, {SECOND_HEADER}")
    elif any_named(columns):
        raise NoColumnsError(
            f"{name}: no header names {', '.join(columns)}, as {COLUMNS_OPTION} does; "
            f"line {lines[0][0]} reads {lines[0][1][:80]!r}"
        )
    else:
        add_rows(
            edges,
            chain(head[has_header:], records),
            columns,
            is_list=format == "edgelist" or has_header,
            is_declared=is_konect,
            splits_names=separator == " " or (separator == "," and bool(_NAME_COMMA.search(body))),
            splits_numbers=separator == ",",
        )
    _check_comment_marks(edges, text, has_header=header is not None)
    _apply_declarations(edges, "\n".join(comments))
    return edges


def _header_fits(edges: Edges, head: list[Record], separator: str, columns: list[str]) -> bool:
    """Return whether the first rows can be read by the titles in the header, `head[0]`.

    Rows that are wider than the header may have further values at their end, or a row name at their
    start. If this returns False, the caller reads them as if there were no header. Below
    `source target`, rows that all read like `a b 5` could be either, and are refused.

    Each row of `head` is a line number and its fields. `columns` has the user's choice of source,
    target and weight, if any.
    """
    header = head[0][1]
    widths = [filled_width(row) for _, row in head[1:] if not row[0].startswith("#")]
    if not widths or max(widths) <= len(header) or (columns and not any_named(columns)):
        return not widths or max(widths) <= len(header)
    if len(set(widths)) == 1 and separator != ",":
        raise edges.error(
            head[1][0],
            f"the header names {len(header)} columns but this row has {widths[0]}; "
            f"after a column of row names, give the ends' positions with {COLUMNS_OPTION}",
        )
    known = [known_columns([field], (*COLUMNS, "type")) for field in header]
    names_just_the_ends = known[:2] == [{"source"}, {"target"}] and not any(known[2:])
    return bool(columns) or len(set(widths)) == 1 or not names_just_the_ends


def _restore_marked_names(body: str, text: str, separator: str, header_line: int) -> str:
    """Return `body` with those lines of `text` put back that may be edges and not comments.

    In a network of word pieces, `##ing walk` is an edge. Such a line is put back if it is as wide
    as the other rows, and either stands below a header or shares a name with them.
    `_check_comment_marks` later refuses it if it is still in doubt.

    `text` is the whole file, and `body` is the same with its comments blanked. `header_line` is the
    number of the header's line, or 0 if there is none.
    """
    lines = body.split("\n")

    def split(line: str) -> list[str]:
        return [field.strip() for field in line.split(separator.strip(" ") or None)]

    width = len(split(lines[header_line - 1] if header_line else first_lines(body)[0][1]))
    names = {field for line in lines for field in split(line)}
    for number, line in enumerate(text.split("\n")):
        if number < header_line or not _DOUBLE_MARK.match(line):
            continue
        fields = split(line)
        start = fields[0].lstrip("#%")
        if len(fields) != width or (start.isdecimal() and start in names):
            continue
        if header_line or names.intersection(fields[:2]):
            lines[number] = line
    return "\n".join(lines)


def _check_header(edges: Edges, header: Record) -> None:
    """Refuse a header such as `from to` if its words are also nodes: it may then be an edge."""
    line, fields = header
    if {"from", "to"} & set(fields) & {*edges.sources, *edges.targets}:
        advice = "Call the columns source and target, in a header at the top"
        raise edges.error(line, f"a header or an edge? {advice}")


def _check_comment_marks(edges: Edges, text: str, *, has_header: bool) -> None:
    """Refuse a row such as `#a b`, which may be a hashtag's edge or one that was commented out.

    It is surely an edge if `#a` is also a target or stands in quotes. It also counts as one if no
    node is called `a`, and the file has a header or other such targets.
    """
    marked = {label for label in set(edges.sources) if label[0] in "#%"}
    if not marked:
        return
    targets = set(edges.targets)
    marks_are_usual = has_header or any(label[0] in "#%" for label in targets)
    labels = targets.union(edges.sources)
    doubtful = marked - targets - set(re.findall(r'"([#%][^"\n]*)"', text))
    for line, label in zip(edges.lines, edges.sources, strict=True):
        if label in doubtful and (label.lstrip("#%") in labels or not marks_are_usual):
            cause = f"a comment or an edge? Put a space after {label[0]}, or {label} in quotes"
            raise edges.error(line, cause)


def _apply_declarations(edges: Edges, comments: str) -> None:
    """Record in `edges` what the opening comments say about directions, weights and sides.

    SNAP's files begin with a line such as `# Directed graph`. KONECT's begin with one such as
    `% asym positive`, whose words give the kind of graph and the meaning of its third column.

    SNAP and KONECT are collections of networks. The sides are a bipartite graph's two kinds of
    nodes.
    """
    if directed := _SNAP_DIRECTED.search(comments):
        edges.directed_at = line_at(comments, directed.start())
    elif _SNAP_UNDIRECTED.search(comments):
        edges.declare_undirected()
    if not (konect := _KONECT.search(comments)):
        return
    line, (kind, values) = line_at(comments, konect.start()), map(str.lower, konect.groups())
    if values == "dynamic":
        raise edges.error(line, "this lists additions and removals of edges, not one graph")
    # KONECT's "weighted" and "signed" are ratings, which may be negative.
    edges.values_are_weights |= values in ("positive", "posweighted", "multiposweighted")
    if kind == "asym":
        edges.directed_at = line
    else:
        edges.declare_undirected()
    if kind == "bip":  # each side is numbered from 1
        edges.sources = [f"left:{label}" for label in edges.sources]
        edges.targets = [f"right:{label}" for label in edges.targets]
        edges.notes.append("bipartite: the nodes are named left:1, right:1 and so on")


def read_sheet(
    sheets: dict[str, list[Record]],
    name: str,
    format: str | None,
    columns: list[str],
    relation_column: str | None,
) -> Edges:
    """Return the edges in the one sheet of a workbook that holds a list of them, or a matrix.

    `sheets` has each sheet's rows, as their numbers and fields, and `name` is the file's name in
    messages. The other arguments are the user's choices, if any: the `format`, the `columns` of
    source, target and weight, and the column that tells kinds of tie apart.
    """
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
    title = only_sheet(titles, name)
    records, place = sheets[title], f"{name}, sheet {title!r}"
    edges = Edges(place, line_word="row", is_table=True, relation_column=relation_column)
    if headed:
        top = next(n for n, (_, row) in enumerate(records) if is_header(row, columns))
        add_table(edges, iter(records[top:]), columns)
        if any(is_header(row, []) for _, row in records[:top]):
            edges.notes.append(f"row {records[top][0]} taken as the header, {SECOND_HEADER}")
        return edges
    if any_named(columns):
        cause = f"no header names {', '.join(columns)}, as {COLUMNS_OPTION} does"
        raise NoColumnsError(f"{name}: {cause}")
    if not columns:
        margin = min(next(n for n, field in enumerate(row) if field) for _, row in records)
        records = [(line, row[margin:]) for line, row in records]
        width = max(len(row) for _, row in records)

        def padded() -> Iterator[Record]:
            return ((line, row + [""] * (width - len(row))) for line, row in records)

        is_asked = format == "matrix"
        if format != "edgelist" and (matrix := read_matrix(edges, padded, is_asked=is_asked)):
            return replace(matrix, relation_column=relation_column)
    add_rows(edges, iter(records), columns, is_list=format == "edgelist")
    return edges
