"""Rows and columns, in text or a workbook: a list of edges or an adjacency matrix."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from concealed_voter.inputs.delimited import Record, aligned, filled_width, split_records
from concealed_voter.inputs.graphs.edge_layout import (
    filled_fields,
    find_edge_header,
    find_separator,
    first_lines,
    quote_tuples,
    strip_line_ends,
)
from concealed_voter.inputs.graphs.edge_rows import add_rows
from concealed_voter.inputs.graphs.edge_table import (
    COLUMNS,
    add_table,
    any_named,
    columns_in,
    is_header,
    names_ends,
)
from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.graphs.first_line import add_corner
from concealed_voter.inputs.graphs.matrix import read_matrix
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, SECOND_HEADER, GraphReadOptions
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


def read_edge_list(text: str, edges: Edges) -> Edges:
    """Return the edges in a text of rows and columns, which may turn out to be a matrix."""
    name, format, columns = edges.name, edges.options.format, edges.options.columns
    edges.is_table = True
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
    may_be_matrix = format == "matrix" or not (format or columns or has_header or is_konect)
    if may_be_matrix and (matrix := read_matrix(edges, rows)):
        return matrix
    is_quoted = all(line.startswith('"') for _, line in lines)
    if add_corner(head, separator, is_quoted=is_quoted) and header:
        edges.notes.append("the first column taken as row names")

    if has_header and _header_fits(edges, head, separator):
        add_table(edges, aligned(chain(head, records), name, separator, ("# ",)))
        if header:
            above = [filled_fields(line, separator) for n, line in lines if n < first_line]
            _check_header(edges, head[0], above)
    elif any_named(columns):
        cause = f"no header names {', '.join(columns)}"
        raise edges.unfit("columns", f"{cause}; line {lines[0][0]} reads {lines[0][1][:80]!r}")
    else:
        add_rows(
            edges,
            chain(head[has_header:], records),
            is_list=format == "edgelist" or has_header,
            is_declared=is_konect,
            splits_names=separator == " " or (separator == "," and bool(_NAME_COMMA.search(body))),
            splits_numbers=separator == ",",
        )
    _check_comment_marks(edges, text, has_header=header is not None)
    _apply_declarations(edges, "\n".join(comments))
    return edges


def _header_fits(edges: Edges, head: list[Record], separator: str) -> bool:
    """Return whether the first rows can be read by the titles in the header, `head[0]`.

    Wider rows may have further values at their end, or a row name at their start. Below `source
    target`, rows that all read like `a b 5` could be either, and are refused.
    """
    header, columns = head[0][1], edges.options.columns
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
    """Return `body` with those comments of `text` put back that may be edges, as `##ing walk` is.

    Such a line is as wide as the other rows, and stands below a header or shares a name with them.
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


def _check_header(edges: Edges, header: Record, above: list[list[str]]) -> None:
    """Refuse a header such as `from to` that may be an edge, and point out edges above it."""
    (line, fields), nodes = header, {*edges.sources, *edges.targets}
    place = f"{edges.line_word} {line}"
    if any_named(edges.options.columns):
        if any(map(names_ends, above)):
            edges.notes.append(f"{place} taken as the header, {SECOND_HEADER}")
    elif {"from", "to"} & set(fields) & nodes:
        advice = "Call the columns source and target, in a header at the top"
        raise edges.error(line, f"a header or an edge? {advice}")
    elif any(len(row) == filled_width(fields) and nodes.intersection(row[:2]) for row in above):
        edges.doubts.append(f"the rows above the header in {place} are left out, but name nodes")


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
    """Record what the opening comments say, in the style of two collections of networks.

    SNAP writes `# Directed graph`. KONECT writes `% asym positive`, for the kind of graph and the
    meaning of its third column.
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


def read_sheet(sheets: dict[str, list[Record]], name: str, options: GraphReadOptions) -> Edges:
    format, columns = options.format, options.columns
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
    example = "" if headed or columns or format == "matrix" else columns_in(sheets[titles[0]][:2])
    title = only_sheet(titles, name, example and f", or name the ends, as in {example}")
    records, place = sheets[title], f"{name}, sheet {title!r}"
    edges = Edges(place, options, line_word="row", is_table=True)
    if headed:
        top = next(n for n, (_, row) in enumerate(records) if is_header(row, columns))
        add_table(edges, iter(records[top:]))
        _check_header(edges, records[top], [row for _, row in records[:top]])
        return edges
    if any_named(columns):
        raise edges.unfit("columns", f"no header names {', '.join(columns)}")
    if not columns:
        margin = min(next(n for n, field in enumerate(row) if field) for _, row in records)
        records = [(line, row[margin:]) for line, row in records]
        width = max(len(row) for _, row in records)

        def padded() -> Iterator[Record]:
            return ((line, row + [""] * (width - len(row))) for line, row in records)

        if format != "edgelist" and (matrix := read_matrix(edges, padded)):
            return matrix
    add_rows(edges, iter(records), is_list=format == "edgelist")
    return edges
