"""Text tables: find the separator and the header, and keep every value under its column."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise

from concealed_voter.inputs.header import SEARCH_ROWS, known_columns
from concealed_voter.inputs.text import line_at
from concealed_voter.support.errors import InputError

Record = tuple[int, list[str]]  # a line number and its fields

# A table of one column gets the first separator, the tab, which leaves `0,25` in one piece.
SEPARATORS = "\t;,| "
_MAX_LINE = 10**6


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines with their ends. `str.splitlines` would also break at form feeds."""
    return (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text))


def find_header(
    text: str, columns: Sequence[str], chosen: Sequence[str] = ()
) -> tuple[int, str] | None:
    """Return the line number and the separator of the header, or None if there is none.

    The header is the line that names the most of the `columns` and of those that the user has
    `chosen`. So `agents;c;e` wins over a title above it, such as `Runs with 100 agents`.
    """
    filled = ((n, line) for n, line in enumerate(lines_of(text), 1) if line.strip(",; \t\n"))
    best, best_score = None, (0, False, False, False)
    for (number, line), (_, below) in pairwise([*islice(filled, SEARCH_ROWS), (0, "")]):
        is_comment = line.startswith(("#", "%"))
        for separator in SEPARATORS:
            fields, next_fields = (
                next(csv.reader([each[:20_000]], delimiter=separator, skipinitialspace=True))
                for each in (line.rstrip("\n"), below.strip())
            )
            known, width = len(known_columns(fields, [*columns, *chosen])), sum(map(bool, fields))
            # A title may well mention some columns. A header is as wide as the row below it.
            may_be_title = separator == " " and known < width
            if may_be_title and not (chosen and width == len(next_fields)):
                continue
            score = known, not may_be_title, not is_comment, len(fields) > 1
            if known and score > best_score:
                best, best_score = (number, separator), score
    return best


def split_records(text: str, name: str, separator: str, first_line: int) -> Iterator[Record]:
    """Yield the rows from `first_line` on that are not empty, with their fields trimmed."""
    if long := re.search(f"(?m)^.{{{_MAX_LINE}}}", text):
        line = line_at(text, long.start())
        raise InputError(f"{name}, line {line}: over {_MAX_LINE} characters; is this a table?")
    if separator != " ":
        text = re.sub(f'" +(?=[{separator}\n]|\\Z)', '"', text)
    lines: Iterator[str] = islice(lines_of(text), first_line - 1, None)
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for fields in reader:
            if any(fields := [field.strip() for field in fields]):
                yield line, fields
            line = first_line + reader.line_num
    except csv.Error as error:
        cause = f"a quotation mark is misplaced or never closed, or a value is too long ({error})"
        raise InputError(f"{name}, line {line}: {cause}") from None


def filled_width(fields: list[str]) -> int:
    if fields[-1]:
        return len(fields)
    return max((n for n, field in enumerate(fields, 1) if field), default=0)


def aligned(
    records: Iterator[Record], name: str, separator: str, comments: tuple[str, ...] = ("# ", "##")
) -> Iterator[Record]:
    """Yield the header and the rows below it, leaving out comments.

    A row with more or fewer values than the header is refused, because its values may stand under
    the wrong titles. Below `agents,e`, the row `100,0,25` is such a one.
    """
    first = next(records)
    header = first[1]
    named = filled_width(header)
    for line, fields in chain([first], records):
        fits = len(fields) >= named and not any(fields[named:])
        if fits and len(fields) > len(header) and separator == ",":
            # Blank last columns would hide a number that its own comma has split.
            fits = not any(
                re.fullmatch(r"0,\d+|\d+,0\d+", f"{left},{right}")
                for left, right in pairwise(fields)
            )
        if fields is not header and (fields[0] + " ").startswith(comments):
            if fits and any(fields[1:]) and known_columns(header[:1], ["agent", "label"]):
                cause = f"{fields[0]!r} may be a comment or a name; remove the row or rename it"
                raise InputError(f"{name}, line {line}: {cause}")
            continue
        if fits:
            yield line, fields
        elif not fields[0].startswith("#"):
            cause = _why_row_does_not_fit(len(fields), named, separator)
            raise InputError(f"{name}, line {line}: {cause}")


def _why_row_does_not_fit(found: int, named: int, separator: str) -> str:
    cause = f"the header names {named} columns but this row has {found}"
    if found < named:
        return f"{cause}; keep the separator where a value is left blank"
    if separator == ",":
        return f"{cause}; write decimals with a point, and put text with a comma in quotes"
    return cause
