"""Edge lists in text: SNAP, KONECT, networkx and CSV, with or without a header."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from concealed_voter.inputs.delimited import Record, aligned, split_records
from concealed_voter.inputs.graphs.edge_layout import (
    find_edge_header,
    find_separator,
    first_lines,
    names_ends,
)
from concealed_voter.inputs.graphs.edge_table import ENDS, add_table
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.header import SEARCH_ROWS, known_columns
from concealed_voter.inputs.text import line_at
from concealed_voter.support.errors import InputError

_COMMENT = re.compile(r"^ *(?:[#%](?:[ \t#%].*)?|sep=.|[#%](?:a?sym|bip)\b.*)$", re.MULTILINE)
_KONECT = re.compile(r"^% ?(sym|asym|bip)[ \t]+(\w+)", re.MULTILINE | re.IGNORECASE)
_SNAP_DIRECTED = re.compile(r"^#\s*directed\b(?!\W*(false|no|0)\b)", re.MULTILINE | re.IGNORECASE)
# These are a header only if they come first and name no node.
_MAYBE_HEADERS = {("u", "v"), ("i", "j"), ("head", "tail"), ("ego", "alter"), ("v1", "v2")}


def read_edge_list(text: str, name: str) -> Edges:
    edges = Edges(name)
    body = _COMMENT.sub("", text)
    if not (lines := first_lines(body)):
        raise InputError(f"{name}: the file has no edges")
    comments = text[:20_000].split("\n")[: lines[0][0] - 1]
    header = find_edge_header(lines)
    first_line, separator = header or (1, find_separator(lines))
    if separator == " ":
        body = re.sub(r'(?m)(?<=[ \t])#[ \t][^"#\n]*$', "", body)
    edges.decimal_mark = "unknown" if separator == ";" else "."
    records = split_records(body, name, separator, first_line)
    if not (first := next(records, None)):
        raise InputError(f"{name}: the file has no edges")
    records = chain([first], records)

    commented = comments[-1].lstrip("#% ").replace(separator, " ").split() if comments else []
    if header:
        add_table(edges, aligned(records, name, separator))
        _check_header(edges, first)
    elif names_ends(commented) and len(commented) == len(first[1]):
        add_table(edges, aligned(chain([(len(comments), commented)], records), name, separator))
    else:
        _add_rows(edges, records)
        _drop_unknown_header(edges, first[1])
    _check_comment_marks(edges, text, has_header=header is not None)
    _apply_declarations(edges, "\n".join(comments))
    return edges


def _add_rows(edges: Edges, records: Iterator[Record]) -> None:
    sample = list(islice(records, SEARCH_ROWS))
    first_line, first = next((row for row in sample if row[1][0][:1] not in "#%"), sample[0])
    width = _width(first)
    zero_diagonal = True
    for line, fields in chain(sample, records):
        count = _width(fields)
        if count != width and fields[0].startswith(("#", "%")):
            continue
        value = fields[2] if count > 2 else ""
        if value.startswith("{"):
            found = re.search(r"'weight': (?:np\.\w+\()?([^,)}]+)", " ".join(fields[2:]))
            value, edges.values_are_weights = found[1] if found else "", True
        if count != width and count > 1:
            raise edges.error(
                line,
                f"{count} values, but line {first_line} has {width}; "
                "put a name with spaces or commas in quotes, and '# ' before a title",
            )
        if zero_diagonal:
            zero_diagonal = len(edges.lines) < count and not fields[len(edges.lines)].strip("0.e+")
        edges.add(line, fields[0], fields[1] if count > 1 else "", value)
    if zero_diagonal and len(edges.lines) == width > 2:
        raise InputError(f"{edges.name}: this looks like an adjacency matrix; list the edges")
    if edges.values_are_weights:
        edges.fill_weights("1")


def _width(fields: list[str]) -> int:
    """Without blanks at the end, and with networkx's `{'weight': 1}` as one value."""
    if len(fields) > 2 and fields[2].startswith("{"):
        return 3
    return len(fields) if fields[-1] else max(n for n, field in enumerate(fields, 1) if field)


def _drop_unknown_header(edges: Edges, first: list[str]) -> None:
    """An unrecognised header that stays is a component of its own, so it cannot pass unseen."""
    ends = first[:2]
    others = {*edges.sources[1:], *edges.targets[1:]}
    if named := known_columns(list(set(first) - others), ENDS):
        cause = f"a header must name both source and target, but this has only {min(named)}"
        raise edges.error(edges.lines[0], cause)
    if not others or others.intersection(ends) or ends != edges.sources[:1] + edges.targets[:1]:
        return
    names_weight = edges.values[0].casefold() == "weight"
    are_words = all(map(str.isdigit, others)) and not any(map(str.isdigit, ends))
    is_usual = tuple(map(str.casefold, ends)) in _MAYBE_HEADERS
    if names_weight or is_usual or (are_words and not any(first[2:])):
        edges.notes.append(f"line {edges.lines[0]} taken as a header")
        edges.values_are_weights = names_weight
        del edges.sources[0], edges.targets[0], edges.values[0], edges.lines[0]
    elif are_words:
        raise edges.error(edges.lines[0], "if this is a header, name the ends source and target")


def _check_header(edges: Edges, header: Record) -> None:
    """In a network of words, `from to` may be an edge."""
    line, fields = header
    if {"from", "to"} & set(fields) & {*edges.sources, *edges.targets}:
        raise edges.error(line, "a header or an edge? Begin the file with the header source,target")


def _check_comment_marks(edges: Edges, text: str, *, has_header: bool) -> None:
    """`#a b` is an edge from a hashtag, or one that was commented out."""
    marked = {label for label in set(edges.sources) if label[0] in "#%"}
    if not marked:
        return
    targets = set(edges.targets)
    marks_are_usual = has_header or any(label[0] in "#%" for label in targets)
    labels = targets.union(edges.sources)
    doubtful = marked - targets - set(re.findall(r'"([#%][^"\n]*)"', text))
    for line, label in zip(edges.lines, edges.sources, strict=True):
        if label in doubtful and (label[1:] in labels or not marks_are_usual):
            cause = f"a comment or an edge? Put a space after {label[0]}, or {label} in quotes"
            raise edges.error(line, cause)


def _apply_declarations(edges: Edges, comments: str) -> None:
    if directed := _SNAP_DIRECTED.search(comments):
        edges.directed_at = line_at(comments, directed.start())
    if not (konect := _KONECT.search(comments)):
        return
    line, kind, values = line_at(comments, konect.start()), konect[1].lower(), konect[2].lower()
    if values == "dynamic":
        raise edges.error(line, "this lists additions and removals of edges, not one graph")
    # KONECT's "weighted" and "signed" are ratings, which may be negative.
    edges.values_are_weights = values in ("positive", "posweighted", "multiposweighted")
    if kind == "asym":
        edges.directed_at = line
    elif kind == "bip":  # each side is numbered from 1
        edges.sources = [f"left:{label}" for label in edges.sources]
        edges.targets = [f"right:{label}" for label in edges.targets]
        edges.notes.append("bipartite: the nodes are named left:1, right:1 and so on")
