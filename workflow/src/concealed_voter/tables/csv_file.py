"""Our own CSV files: every digit kept, and users' text harmless in a spreadsheet."""

import re
from pathlib import Path

import pandas as pd

from concealed_voter.files import write_text

USER_TEXT = ("study", "label")
# A spreadsheet would take these for the start of a formula; an apostrophe in front prevents it.
_ACTIVE_START = re.compile(r"^(?=\s*[=+\-@]|['\t\r])")


def write_table(path: str | Path, table: pd.DataFrame) -> None:
    guarded = {
        column: [_ACTIVE_START.sub("'", _one_line(text)) for text in table[column]]
        for column in USER_TEXT
        if column in table
    }
    write_text(path, table.assign(**guarded).to_csv(index=False, lineterminator="\n"))


def read_table(path: str | Path) -> pd.DataFrame:
    as_text = dict.fromkeys((*USER_TEXT, "seed"), str)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""])
    texts = (column for column in USER_TEXT if column in table)
    return table.assign(**{c: table[c].fillna("").str.removeprefix("'") for c in texts})


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())
