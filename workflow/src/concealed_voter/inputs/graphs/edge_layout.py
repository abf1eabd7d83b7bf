"""Work out how an edge list is laid out: its separator, and its header if it has one."""

import csv
import re
from itertools import islice

from concealed_voter.inputs.delimited import SEPARATORS, lines_of
from concealed_voter.inputs.graphs.edge_table import COLUMNS, ENDS
from concealed_voter.inputs.header import SEARCH_ROWS, known_columns

# Here a comma is a decimal mark, or lies in networkx's `a b {'weight': 1, 'colour': 2}`.
_SPACED = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+(-?\d+(,\d+)?(\s.*)?|\{.*\})")


def first_lines(text: str) -> list[tuple[int, str]]:
    filled = (
        (n, line[:20_000].strip()) for n, line in enumerate(lines_of(text), 1) if line.strip()
    )
    return list(islice(filled, SEARCH_ROWS))


def find_edge_header(lines: list[tuple[int, str]]) -> tuple[int, str] | None:
    """The first line, and its separator, that names both a source and a target."""
    for number, line in lines:
        for separator in SEPARATORS:
            fields = _filled_fields(line, separator)
            # A title may say "from Ann to Bob".
            is_title = separator == " " and not names_ends(fields[:2])
            if names_ends(fields) and not is_title:
                return number, separator
    return None


def names_ends(fields: list[str]) -> bool:
    return known_columns(fields, COLUMNS).issuperset(ENDS)


def find_separator(lines: list[tuple[int, str]]) -> str:
    texts = [line for _, line in lines]
    for separator in SEPARATORS:
        split = [text for text in texts if len(_filled_fields(text, separator)) > 1]
        if 2 * len(split) < len(texts):
            continue
        if separator == "," and all(map(_SPACED.fullmatch, split)):
            continue
        if separator == "\t" and _mixes_tabs_and_spaces(texts, split):
            continue
        return separator
    return " "


def _mixes_tabs_and_spaces(texts: list[str], with_tabs: list[str]) -> bool:
    if len(with_tabs) < len(texts):
        return len({len(text.split()) for text in texts}) == 1
    # KONECT puts a space between the nodes, and sometimes a tab before the weight.
    return all(re.fullmatch(r"\d+ +\d+ *\t[-+.\deE\s]+", text) for text in texts)


def _filled_fields(line: str, separator: str) -> list[str]:
    line = re.sub(f'" +(?=[{separator}])', '"', line) if separator != " " else line
    reader = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [field for field in next(reader) if field.strip()]
    except csv.Error:
        return []
