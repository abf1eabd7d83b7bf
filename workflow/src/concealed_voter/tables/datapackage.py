"""The key to a folder of tables, as a Frictionless Data Package with a Table Schema for each."""

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from concealed_voter.study.columns import Entry, describe, entries_for


def datapackage(folder: Path, tables: Iterable[Path], *, on_networks: bool) -> dict[str, Any]:
    """Return the content of `datapackage.json` for these CSV files, which lie within `folder`."""
    return {
        "profile": "tabular-data-package",
        "name": "concealed-voter-networks" if on_networks else "concealed-voter",
        "description": "Tables made by concealed-voter. A field is blank where it does not apply. "
        "The run is recorded in provenance.json, one folder up.",
        "resources": [_resource(folder, table, on_networks) for table in tables],
    }


def _resource(folder: Path, table: Path, on_networks: bool) -> dict[str, Any]:
    path = table.relative_to(folder).as_posix()
    name, header = path.removesuffix(".csv"), next(_rows(table))
    # A summary without rows has the column `method`, in either folder.
    entries = entries_for(name, header, on_networks=on_networks or "method" in header)
    return {
        "profile": "tabular-data-resource",
        "name": name,
        "path": path,
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        # Stated, so that no reader guesses it from a user's labels.
        "dialect": {
            "delimiter": ",",
            "doubleQuote": True,
            "lineTerminator": "\n",
            "skipInitialSpace": False,
        },
        "schema": {
            "fields": [_field(table, column, describe(column, entries)) for column in header],
            "missingValues": [""],
        },
    }


def _field(table: Path, column: str, entry: Entry | None) -> dict[str, str]:
    """Return a column's name, type and meaning. One that somebody has added may have no meaning."""
    field = {"name": column, "type": (entry and entry.type) or _type_of_values(table, column)}
    if entry:  # of a Markdown link, only the text is kept
        field["description"] = re.sub(r"\[(?P<text>.*?)\]\(.*?\)", r"\g<text>", entry.meaning)
    return field


def _type_of_values(table: Path, column: str) -> str:
    """Return the narrowest type that fits a column, such as a recipe's argument."""
    rows = _rows(table)
    position = next(rows).index(column)
    values = {row[position] for row in rows} - {""}
    patterns = {"integer": r"-?\d+", "number": r"-?[\d.]+(e[-+]\d+)?", "boolean": "true|false"}
    for name, pattern in patterns.items():
        if values and all(re.fullmatch(pattern, value) for value in values):
            return name
    return "string"


def _rows(table: Path) -> Iterator[list[str]]:
    with table.open(encoding="utf-8", newline="") as file:
        yield from csv.reader(file)
