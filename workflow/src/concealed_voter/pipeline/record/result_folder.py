"""Read a folder of results for `verify`: a run, or a reference, which is a flat copy of one."""

import csv
import io
import json
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from concealed_voter.inputs.text import read_text
from concealed_voter.pipeline.layout import BARE_HEADER, RESULTS
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import MEGABYTE, TABLE_MB
from concealed_voter.tables.csv_file import has_times

RELEASE_FILE = "release.json"  # in a reference; the first release wrote none
FIRST_RELEASE = "1.0.0"
Row = dict[str, str]
Rows = dict[str, Row]


@dataclass(frozen=True)
class Table:
    path: str  # within the results
    key: tuple[str, ...]  # the columns that together name a row
    inexact: tuple[str, ...]  # the columns that may pass through the platform's maths library

    @property
    def is_on_networks(self) -> bool:
        return self.path.startswith("networks/")


_RECORD = "provenance.json"
_COMPUTED = ("theory_*", "exact_*")
SUMMARY = Table("tables/summary.csv", ("study", "cell"), (*_COMPUTED, "tau*", "z_*"))
CLAIMS = Table("tables/claims.csv", ("model", "claim"), ("smallest_p",))
SIZES = Table("tables/finite_size.csv", ("cell",), _COMPUTED)
NETWORKS = Table("networks/tables/summary.csv", ("study", "cell", "method"), ("*",))


class Folder:
    """The release, the recorded checksums and the tables of a run or a reference.

    Everything is read at once, so that bad input gives its message and nothing else.
    """

    def __init__(self, path: str) -> None:
        self.path, self.release = Path(path), FIRST_RELEASE
        self.checksums: dict[str, str] = {}
        self.is_run = any((self.path / name).exists() for name in ("tables", "networks", _RECORD))
        has_networks = (self.path / NETWORKS.path).exists()
        has_main = any((self.path / name).exists() for name in (SUMMARY.path, _RECORD))
        has_summary = has_main or not has_networks
        has_results = has_main or has_networks or self._file(SUMMARY.path).exists()
        if not has_results and (inner := self.path / RESULTS).is_dir():
            raise InputError(f"{self.path}: this is not a folder of results; did you mean {inner}?")
        if self.is_run and has_summary:
            self._read_record(self.path / _RECORD, SUMMARY)
        if has_networks:
            self._read_record(self.path / "networks" / _RECORD, NETWORKS)
        if not self.is_run and (self.path / RELEASE_FILE).exists():
            self._read_record(self.path / RELEASE_FILE, None)
        self.tables: dict[Table, Rows] = {
            table: _read_rows(self._file(table.path), table)
            for table in (SUMMARY, SIZES, CLAIMS, NETWORKS, *self._tables_with_times())
            if self._file(table.path).exists() or (table is SUMMARY and has_summary)
        }

    def _file(self, name: str) -> Path:
        return self.path / (name if self.is_run else published_name(name))

    def _tables_with_times(self) -> list[Table]:
        """Return the tables of studies that record opinions at given times. No summary has them."""
        names = [name for name in self.checksums if re.search(r"tables/studies/.*\.csv$", name)]
        if not self.is_run:
            published = (file.name for file in sorted(self.path.glob("network_paper.*.csv")))
            names = [name.replace("network_", "networks/tables/studies/", 1) for name in published]
        key, solved = ("study", "cell", "time"), ("exact_*", "pooled_exact_*")
        return [
            Table(name, key, ("*",) if name.startswith("networks/") else solved)
            for name in names
            if self._file(name).is_file() and has_times(self._file(name))
        ]

    def _read_record(self, path: Path, covering: Table | None) -> None:
        """Take the release from a record, and its checksums, if it must be `covering` a table."""
        text = _text(path)
        try:
            record = json.loads(text)
            release = str(record.get("concealed_voter", FIRST_RELEASE))
            checksums = dict(record["sha256"].items()) if covering else {}
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            release, checksums = "", {}
        if not release or (covering and covering.path not in checksums):
            raise InputError(f"{path}: this is not the record of a finished run")
        if not self.checksums:  # of a run's two records, the first names the release
            self.release = release
        self.checksums |= checksums


def published_name(name: str) -> str:
    """Return a result's name in a reference, which has no subfolders."""
    return ("network_" if name.startswith("networks/tables/") else "") + Path(name).name


def _text(path: Path) -> str:
    return read_text(path, max_bytes=TABLE_MB.value * MEGABYTE)


def _read_rows(path: Path, table: Table) -> Rows:
    """Return the rows by their names, as text: parsing could hide the last digits of a seed."""
    lines = csv.reader(io.StringIO(_text(path)))
    rows: Rows = {}
    namesakes: dict[str, list[Row]] = defaultdict(list)
    try:
        header = next(lines, [])
        for column in (*table.key, "verdict") if table is CLAIMS else table.key:
            if column not in header:
                raise InputError(f"{path}: there is no column '{column}'")
        for fields in filter(None, lines):
            if len(fields) != len(header):
                raise csv.Error(f"{len(fields)} fields, but the header has {len(header)}")
            row = dict(zip(header, fields, strict=True))
            name = ", ".join(row[column] for column in table.key)
            if row.get("realisation", "1") != "1":  # draws may coincide
                name += f", realisation {row['realisation']}"
            # Points of a grid on networks may share a cell, and then differ in other columns.
            if row in namesakes[name] or (namesakes[name] and not table.is_on_networks):
                raise csv.Error(f"a second row for {name}")
            namesakes[name].append(row)
            rows[f"{name}, point {len(namesakes[name])}" if name in rows else name] = row
    except csv.Error as error:
        raise InputError(f"{path}, line {lines.line_num}: {error}") from None
    if not rows and header != BARE_HEADER:
        raise InputError(f"{path}: the table has no rows")
    return rows
