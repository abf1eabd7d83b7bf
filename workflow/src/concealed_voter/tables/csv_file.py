"""Write and read our own CSV files, which keep every digit, and are safe in a spreadsheet.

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
_START_OF_FORMULA = re.compile(r"^(?=\s*[=+\-@]|['\t\r])")


def rows_of(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a row for each entry of the arrays in `columns`. Other values go into every row."""
    arrays = {name: each.tolist() for name, each in columns.items() if getattr(each, "ndim", 0)}
    rows = zip(*arrays.values(), strict=True)
    return [columns | dict(zip(arrays, row, strict=True)) for row in rows]


def write_table(path: str | Path, rows: list[dict[str, Any]], header: Sequence[str] = ()) -> None:
    """Write the rows as a CSV file. The `header` is used only if there are no rows."""
    text = io.StringIO()
    names = list(rows[0]) if rows else header
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names)
    writer.writerows([_field(name, row[name]) for name in names] for row in rows)
    write_text(path, text.getvalue())


def read_table(path: str | Path) -> "pd.DataFrame":
    """Return one of our tables as a DataFrame, with the user's text as it was typed.

    Only a blank field counts as missing, so a label such as NA stays. The seed is read as text,
    since it may be too long for an integer column.
    """
    import pandas as pd

    as_text = dict.fromkeys((*USER_TEXT, "seed"), str)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""])
    texts = (column for column in USER_TEXT if column in table)
    # Copying stores the columns together. Without it, pandas warns that the frame is fragmented.
    return table.assign(**{c: table[c].fillna("").str.removeprefix("'") for c in texts}).copy()


def has_times(path: str | Path) -> bool:
    """Return whether a study's table follows the opinions over time, as its header shows."""
    with Path(path).open("rb") as file:
        return b"time" in file.readline().rstrip().split(b",")


def _field(name: str, value: Any) -> str:
    """Return a value as the text of a field, which is blank for None and NaN."""
    if name in USER_TEXT:
        return _START_OF_FORMULA.sub("'", " ".join(value.splitlines()))
    return "" if value is None or value != value else str(value)  # NaN differs from itself
