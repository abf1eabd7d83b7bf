"""The first columns of a list of edges, held while it is still open which of them are the ends."""

import re
import sys
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from concealed_voter.inputs.delimited import Record, filled_width
from concealed_voter.inputs.header import SEARCH_ROWS

KEPT_COLUMNS = 6


class Grid:
    """A table's first columns and those at the `further` positions, as text."""

    def __init__(self, records: Iterator[Record], further: Iterable[int] = ()) -> None:
        self.lines, self.widths = array("q"), array("q")  # of each row
        self.has_dicts = False  # whether rows end in networkx's {'weight': 1}
        self.head = list(islice(records, SEARCH_ROWS))  # the first rows in full
        widths = Counter(_width(row) for _, row in self.head if not row[0].startswith(("#", "%")))
        self.width = max(widths or [_width(self.head[0][1])], key=lambda n: (widths[n], n))  # usual
        count = min(max([3, *widths, self.width]), KEPT_COLUMNS)
        self.columns: dict[int, list[str]] = {n: [] for n in sorted({*range(count), *further})}
        rows = self._rows(chain(self.head, records))
        while batch := list(islice(rows, 500)):
            for n, column in self.columns.items():
                cells = [row[n] if n < len(row) else "" for row in batch]
                # A name comes up many times, and is stored once. A sheet's cells keep their types.
                is_name = n < 2 and set(map(type, cells)) == {str}
                column += map(sys.intern, cells) if is_name else cells
        self.head = [row for row in self.head if row[0] in self.lines[:SEARCH_ROWS]]

    def _rows(self, records: Iterator[Record]) -> Iterator[list[str]]:
        """Yield the fields of each row that is no comment, and record its line and width."""
        for line, fields in records:
            width = len(fields)
            if not fields[-1] or (width > 3 and fields[2].startswith("{")):
                width = _width(fields)
            if width != self.width and fields[0].startswith(("#", "%")):
                continue
            if width == 3 and fields[2].startswith("{"):
                found = re.search(r"'weight': (?:np\.\w+\()?([^,)}]+)", " ".join(fields[2:]))
                fields, self.has_dicts = [*fields[:2], found[1] if found else ""], True
            self.lines.append(line)
            self.widths.append(width)
            yield fields

    @property
    def first(self) -> list[str]:
        return self.head[0][1][: self.widths[0]]

    def drop_first(self) -> None:
        del self.head[0], self.lines[0], self.widths[0]
        for values in self.columns.values():
            del values[0]

    def filled_columns(self, start: int = 0) -> list[list[str]]:
        """Return the kept columns from `start` on that a row of the usual width fills."""
        return [self.columns[n] for n in range(start, min(self.width, KEPT_COLUMNS))]


def _width(fields: list[str]) -> int:
    """Return the number of values in a row, counting networkx's `{'weight': 1}` as one."""
    if len(fields) > 2 and fields[2].startswith("{"):
        return 3
    return filled_width(fields)
