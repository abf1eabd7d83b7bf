"""Read Pajek's format.

networkx's reader needs a line for every vertex, merges vertices of one label, skips the edges after
`*Arcs`, and takes the third vertex in a line of `*Edgeslist` for a weight.
"""

import re
from collections.abc import Iterator
from functools import cache

from concealed_voter.inputs.delimited import Record, lines_of
from concealed_voter.inputs.graphs.edges import Edges, is_number, is_zero, unescape
from concealed_voter.support.errors import InputError

_FIELD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')
_COUNT = re.compile(r"\d{1,18}")
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NO_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(text: str, edges: Edges) -> Edges:
    """Return the edges of the file's one network.

    A line that begins with `*` opens a section. `*Vertices 34` has lines such as `1 "Ann"`.
    `*Edges` and the directed `*Arcs` have lines such as `1 2 0.5`, with an optional weight.
    `*Edgeslist` and `*Arcslist` have a vertex and then its neighbours, and `*Matrix` has a row for
    each vertex.
    """
    edges.values_are_weights = True
    labels: dict[str, str] = {}
    section, section_line, size, size_line, row = "", 0, 0, 0, 0
    first_mode = rows = matrices = 0  # a matrix must have `rows` rows
    relation = ""

    @cache
    def node(field: str) -> str:
        return edges.numbered_node(line, field, size)

    for line, fields in _records(text):
        if (word := fields[0].lower()).startswith("*"):
            if section in _NO_NETWORK and word == "*vertices":
                continue
            if word not in (*_EDGE_SECTIONS, *_NO_NETWORK, "*network", "*vertices"):
                raise edges.error(line, f"the section {fields[0]} is not supported")
            if word == "*vertices":
                if size_line:
                    raise edges.error(line, "a second network; the file must hold just one")
                if not _COUNT.fullmatch("".join(fields[1:2])):
                    raise edges.error(line, "expected the number of vertices")
                size, size_line = int(fields[1]), line
                # `*Vertices 5 3`: the first three are of one kind, and the others of another.
                first_mode = int(fields[2]) if _COUNT.fullmatch("".join(fields[2:3])) else 0
            _check_matrix_rows(edges, section, section_line, row, rows)
            section, section_line, row, rows = word, line, 0, size
            matrices += word == "*matrix"
            relation = _relation(edges, fields, matrices if word == "*matrix" else 0)
        elif section == "*vertices":
            labels[node(fields[0])] = unescape("".join(fields[1:2]))
        elif section in _EDGE_SECTIONS:
            row += 1
            mutual, its_relation = section.startswith("*edges"), relation
            if fields[0][-1:] == ":" and _COUNT.fullmatch(fields[0][:-1]) and fields[1:]:
                its_relation = str(int(fields.pop(0)[:-1]))  # `2: 1 3` is an edge of relation 2
                edges.relation_names.setdefault(its_relation, "")
            if section == "*matrix":
                # A two-mode matrix has rows for the first kind and columns for the second.
                if row == 1 and first_mode and len(fields) != size:
                    rows = first_mode
                skipped, mutual = (0, False) if rows == size else (rows, True)
                if len(fields) != size - skipped:
                    raise edges.error(line, f"expected {size - skipped} values, not {len(fields)}")
                source, entries = node(str(row)), enumerate(fields, skipped + 1)
                links = [(str(n), value) for n, value in entries if not is_zero(value)]
            elif section.endswith("list"):
                source, links = node(fields[0]), [(node(field), "") for field in fields[1:]]
            elif len(fields) < 2:
                raise edges.error(line, "an edge needs two nodes")
            else:  # a word after the vertices begins the drawing options
                is_value = len(fields) > 2 and (is_number(fields[2]) or len(fields) == 3)
                value = fields[2] if is_value and fields[2][:1] != "[" else ""
                source, links = node(fields[0]), [(node(fields[1]), value)]
            for target, value in links:
                edges.add(line, source, target, value, mutual=mutual, relation=its_relation)
            if not mutual and not edges.directed_at:
                edges.directed_at = section_line
    _check_matrix_rows(edges, section, section_line, row, rows)
    if not size_line:
        raise InputError(f"{edges.name}: a Pajek file needs a line such as *Vertices 34")
    edges.is_matrix = bool(matrices)
    edges.number_nodes(size, size_line)
    edges.fill_weights("1")
    edges.rename(labels)
    return edges


def _relation(edges: Edges, heading: list[str], matrix: int) -> str:
    """Return the number of a section's relation, as in `*Arcs :2 "dislikes"`, and record its name.

    The file's second or later `matrix` is a relation even without a number.
    """
    found = re.fullmatch(r": ?(?P<n>\d{1,18})\b(?P<name>.*)", " ".join(heading[1:]))
    if not found and matrix < 2:
        return ""
    number, name = (str(int(found["n"])), unescape(found["name"])) if found else (str(matrix), "")
    edges.relation_names[number] = edges.relation_names.get(number) or name
    return number


def _records(text: str) -> Iterator[Record]:
    for number, line in enumerate(lines_of(text), 1):
        if '"' in line:
            fields = [quoted or plain for quoted, plain in _FIELD.findall(line)]
        else:
            fields = line.split()
        if fields and not fields[0].startswith(("%", "#")):
            yield number, fields


def _check_matrix_rows(edges: Edges, section: str, line: int, rows: int, size: int) -> None:
    if section == "*matrix" and rows != size:
        raise edges.error(line, f"the matrix has {rows} rows for {size} vertices")
