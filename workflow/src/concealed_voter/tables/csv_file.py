"""Our own CSV files: every digit kept, and users' text harmless in a spreadsheet.

Writing needs no pandas, which takes longer to import than most tables take to make.
"""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from concealed_voter.support.files import write_text

if TYPE_CHECKING:
    import pandas as pd

USER_TEXT = ("study", "label")
# A spreadsheet would take these for the start of a formula; an apostrophe in front prevents it.
_ACTIVE_START = re.compile(r"^(?=\s*[=+\-@]|['\t\r])")


def rows_of(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """Rows from arrays of one length, and single values that all rows share."""
    arrays = {name: each.tolist() for name, each in columns.items() if getattr(each, "ndim", 0)}
    rows = zip(*arrays.values(), strict=True)
    return [columns | dict(zip(arrays, row, strict=True)) for row in rows]


def write_table(path: str | Path, rows: list[dict[str, Any]], header: Sequence[str] = ()) -> None:
    """`header` serves a table without rows."""
    text = io.StringIO()
    names = list(rows[0]) if rows else header
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names)
    writer.writerows([_field(name, row[name]) for name in names] for row in rows)
    write_text(path, text.getvalue())


def read_table(path: str | Path) -> "pd.DataFrame":
    import pandas as pd

    as_text = dict.fromkeys((*USER_TEXT, "seed"), str)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""])
    texts = (column for column in USER_TEXT if column in table)
    # A copy joins the columns, of which pandas would else warn that they are many.
    return table.assign(**{c: table[c].fillna("").str.removeprefix("'") for c in texts}).copy()


def has_times(path: str | Path) -> bool:
    """Return whether a study's table follows the opinions over time, as its header shows."""
    with Path(path).open("rb") as file:
        return b"time" in file.readline().rstrip().split(b",")


def _field(name: str, value: Any) -> str:
    if name in USER_TEXT:
        return _ACTIVE_START.sub("'", " ".join(value.splitlines()))
    return "" if value is None or value != value else str(value)  # NaN differs from itself
