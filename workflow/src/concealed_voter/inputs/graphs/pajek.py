"""Pajek. networkx's reader needs a line for every vertex, merges vertices of one label, skips the
edges after `*Arcs`, and takes the third vertex in a line of `*Edgeslist` for a weight."""

import re
from collections.abc import Iterator
from functools import cache

from concealed_voter.inputs.delimited import Record, lines_of
from concealed_voter.inputs.graphs.edges import Edges, is_number, is_zero
from concealed_voter.inputs.text import clean_name
from concealed_voter.support.errors import InputError

_FIELD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NO_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(text: str, name: str) -> Edges:
    edges = Edges(name, values_are_weights=True)
    labels: dict[str, str] = {}
    section, section_line, size, size_line, row = "", 0, 0, 0, 0

    @cache
    def node(field: str) -> str:
        if not (field.isdecimal() and len(field) < 20 and 1 <= int(field) <= size):
            raise edges.error(line, f"vertices are numbered from 1 to {size}, not {field!r}")
        return str(int(field))

    for line, fields in _records(text):
        if (word := fields[0].lower()).startswith("*"):
            if section in _NO_NETWORK and word == "*vertices":
                continue
            if word not in (*_LINKS, *_NO_NETWORK, "*network", "*vertices"):
                raise edges.error(line, f"the section {fields[0]} is not supported")
            if word == "*vertices":
                if size_line:
                    raise edges.error(line, "a second network; the file must hold just one")
                if not re.fullmatch(r"\d{1,18}", "".join(fields[1:2])):
                    raise edges.error(line, "expected the number of vertices")
                size, size_line = int(fields[1]), line
            _check_rows(edges, section, section_line, row, size)
            section, section_line, row = word, line, 0
        elif section == "*vertices":
            labels[node(fields[0])] = clean_name("".join(fields[1:2]).strip())
        elif section in _LINKS:
            row += 1
            if section == "*matrix":
                if len(fields) != size:
                    raise edges.error(line, f"expected {size} values, not {len(fields)}")
                source = node(str(row))
                links = [(str(n), value) for n, value in enumerate(fields, 1) if not is_zero(value)]
            elif section.endswith("list"):
                source, links = node(fields[0]), [(node(field), "") for field in fields[1:]]
            elif len(fields) < 2:
                raise edges.error(line, "an edge needs two nodes")
            else:  # a word after the vertices begins the drawing options
                is_value = len(fields) > 2 and (is_number(fields[2]) or len(fields) == 3)
                value = fields[2] if is_value and fields[2][:1] != "[" else ""
                source, links = node(fields[0]), [(node(fields[1]), value)]
            mutual = section.startswith("*edges")
            for target, value in links:
                edges.add(line, source, target, value, mutual=mutual)
            if not mutual and not edges.directed_at:
                edges.directed_at = section_line
                edges.directed_unless_mirrored = section == "*matrix"
    _check_rows(edges, section, section_line, row, size)
    if not size_line:
        raise InputError(f"{name}: a Pajek file needs a line such as *Vertices 34")
    edges.number_nodes(size, size_line)
    edges.fill_weights("1")
    edges.rename(labels)
    return edges


def _records(text: str) -> Iterator[Record]:
    for number, line in enumerate(lines_of(text), 1):
        if '"' in line:
            fields = [quoted or plain for quoted, plain in _FIELD.findall(line)]
        else:
            fields = line.split()
        if fields and not fields[0].startswith(("%", "#")):
            yield number, fields


def _check_rows(edges: Edges, section: str, line: int, rows: int, size: int) -> None:
    if section == "*matrix" and rows != size:
        raise edges.error(line, f"the matrix has {rows} rows for {size} vertices")
