"""Work out how an edge list is laid out: its separator, and its header if it has one."""

import csv
import re
from collections.abc import Sequence
from itertools import islice

from concealed_voter.inputs.delimited import SEPARATORS, lines_of
from concealed_voter.inputs.graphs.edge_table import any_named, is_header, names_ends
from concealed_voter.inputs.header import SEARCH_ROWS

# Lines whose commas separate no columns: `a b 0,5`, or networkx's `a b {'weight': 1, 'colour': 2}`.
_SPACED = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+(-?\d+(,\d+)?(\s.*)?|\{.*\})")
TUPLE = r"\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*+\))*+\))*+\)"
_NAME = rf'{TUPLE}|[^\s,;|"(]++'
# The groups are the first name, the separator, and the second name.
_TWO_NAMES = re.compile(rf"^({_NAME})([ \t,;|])({_NAME})(?=\2|[ \t]*$)", re.MULTILINE)


def first_lines(text: str) -> list[tuple[int, str]]:
    filled = ((n, line) for n, line in enumerate(lines_of(text), 1) if line.strip())
    return [(n, line[:20_000].strip()) for n, line in islice(filled, SEARCH_ROWS)]


def find_edge_header(
    lines: list[tuple[int, str]], columns: Sequence[str]
) -> tuple[int, str] | None:
    """Return the number and separator of the first line that names the `columns`, or the ends."""
    for number, line in lines:
        for separator in SEPARATORS:
            fields = filled_fields(line, separator)
            # A title may say "from Ann to Bob".
            is_title = separator == " " and not names_ends(fields[:2]) and not any_named(columns)
            if is_header(fields, columns) and not is_title:
                return number, separator
    return None


def find_separator(lines: list[tuple[int, str]]) -> str:
    texts = [line for _, line in lines]
    for separator in SEPARATORS:
        split = [text for text in texts if len(filled_fields(text, separator)) > 1]
        if 2 * len(split) < len(texts):
            continue
        if separator == "," and all(map(_SPACED.fullmatch, split)):
            continue
        if separator == "\t" and _mixes_tabs_and_spaces(texts, split):
            continue
        return separator
    return " "


def _mixes_tabs_and_spaces(texts: list[str], with_tabs: list[str]) -> bool:
    """Return whether tabs and spaces both separate columns, as in `1 2<tab>0.5`."""
    if len(with_tabs) < len(texts):
        return len({len(text.split()) for text in texts}) == 1
    # KONECT puts a space between the nodes, and sometimes a tab before the weight.
    return all(re.fullmatch(r"\d+ +\d+ *\t[-+.\deE\s]+", text) for text in texts)


def filled_fields(line: str, separator: str) -> list[str]:
    """Return the fields of a line that are not blank, or none if its quotes do not fit."""
    line = re.sub(f'" +(?=[{separator}])', '"', line) if separator != " " else line
    reader = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [field for field in next(reader) if field.strip()]
    except csv.Error:
        return []


def strip_line_ends(text: str) -> str:
    """Drop a `;` or `,` that closes each line, as in `a b;`, unless it separates values too."""
    lines = [line for _, line in first_lines(text)]
    for mark in ";,":
        closed = sum(line.endswith(mark) for line in lines)
        # The header and the last line may do without.
        is_usual = closed >= len(lines) - 2 and 2 * closed >= len(lines)
        if is_usual and not any(mark in line.rstrip(mark) for line in lines):
            return re.sub(rf"(?m)(?<!{mark}){mark}++[ \t]*+$", "", text)
    return text


def quote_tuples(text: str) -> tuple[str, str | None]:
    """Put quotes around names such as networkx's `(0, 1)`, and return their separator, if any."""
    found = [_TWO_NAMES.match(line) for _, line in first_lines(text)]
    matches = [match for match in found if match]
    if len(matches) < len(found) or not any("," in match[1] + match[3] for match in matches):
        return text, None
    return _TWO_NAMES.sub(lambda m: quoted(m[1]) + m[2] + quoted(m[3]), text), matches[-1][2]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if name.startswith("(") else name
