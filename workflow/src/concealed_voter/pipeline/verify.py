"""Hold a regenerated run against its own checksums, its claims and a published reference."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from concealed_voter.claims.verdicts import FAILS
from concealed_voter.errors import InputError
from concealed_voter.inputs.limits import MEGABYTE, TABLE_MB
from concealed_voter.inputs.text import read_text
from concealed_voter.pipeline.provenance import checksum

# Maths libraries differ in the last of 16 digits, and our formulas lose a few more.
TOLERANCE = 1e-9

Row = dict[str, str]
Rows = dict[str, Row]


@dataclass(frozen=True)
class Table:
    path: str  # within the results
    published: str  # within the reference
    key: tuple[str, ...]
    inexact: tuple[str, ...]  # the columns that may pass through the platform's maths library


_COMPUTED = ("theory_*", "exact_*")
SUMMARY = Table("tables/summary.csv", "summary.csv", ("study", "cell"), (*_COMPUTED, "tau*", "z_*"))
CLAIMS = Table("tables/claims.csv", "claims.csv", ("model", "claim"), ("smallest_p",))
SIZES = Table("tables/finite_size.csv", "finite_size.csv", ("cell",), _COMPUTED)
NETWORKS = Table(
    "networks/tables/summary.csv", "network_summary.csv", ("study", "cell", "method"), ("*",)
)


def verify(results: str, reference: str) -> int:
    """Print what was compared and every fault found. The exit status is 1 if there is one."""
    run, published = Path(results), Path(reference)
    # Read everything first, so that bad input gives its message and nothing else.
    checksums = _read_checksums(run / "provenance.json", SUMMARY)
    if (run / NETWORKS.path).exists():
        checksums |= _read_checksums(run / "networks/provenance.json", NETWORKS)
    pairs = {
        table: (_read(run / table.path, table), _read(published / table.published, table))
        for table in (SUMMARY, SIZES, CLAIMS, NETWORKS)
    }

    faults = _report(
        f"provenance.json: {len(checksums)} files must have their recorded checksums.",
        list(_changed_files(run, checksums)),
    )
    for table, (ours, theirs) in pairs.items():
        if not ours and (table is NETWORKS or not theirs):
            print(f"{table.path}: not compared, because this run did not make it.")
            continue
        found = list(_differences(table, ours, theirs))
        if table is CLAIMS:
            found += [f"{name}: the claim fails" for name in ours if ours[name]["verdict"] == FAILS]
        faults += _report(f"{table.path}: {len(ours)} rows. {_rule(table)}", found)

    verdict = f"FAILED, with {faults} fault{'s' * (faults != 1)}" if faults else "Verified"
    print(f"{verdict}: {run} against {published}.")
    return int(faults > 0)


def _report(heading: str, faults: list[str]) -> int:
    print(heading, *faults, sep="\n  ")
    return len(faults)


def _rule(table: Table) -> str:
    if table is NETWORKS:
        return f"Text and whole numbers must be identical, the rest within {TOLERANCE:g}."
    columns = ", ".join(table.inexact)
    return f"All columns must be identical, except {columns} (within {TOLERANCE:g})."


def _changed_files(run: Path, checksums: dict[str, str]) -> Iterator[str]:
    for name, recorded in checksums.items():
        if not (run / name).is_file():
            yield f"{name}: missing"
        elif checksum(run / name) != recorded:
            yield f"{name}: changed since the run"


def _differences(table: Table, ours: Rows, theirs: Rows) -> Iterator[str]:
    if not ours or not theirs:
        yield f"the reference has no {table.published}" if ours else "this run did not make it"
        return
    our_columns, their_columns = (next(iter(rows.values())) for rows in (ours, theirs))
    yield from (f"column {name}: missing" for name in their_columns if name not in our_columns)
    yield from (f"column {name}: extra" for name in our_columns if name not in their_columns)
    yield from (f"{name}: missing" for name in theirs if name not in ours)
    for name, row in ours.items():
        if name not in theirs:
            yield f"{name}: extra"
            continue
        expected = theirs[name]
        shared = (column for column in row if column in expected)
        if off := [c for c in shared if not _agree(table, c, row[c], expected[c])]:
            first, *others = off
            more = f"; also {', '.join(others)}" if others else ""
            yield f"{name}: {first} is {row[first]!r}, not {expected[first]!r}{more}"


def _agree(table: Table, column: str, ours: str, theirs: str) -> bool:
    if ours == theirs:
        return True
    inexact = any(fnmatchcase(column, pattern) for pattern in table.inexact)
    if not inexact or re.fullmatch(r"-?\d+", theirs):
        return False
    # A z-score is a difference, so near 0 it has no relative accuracy.
    absolute = TOLERANCE if column.startswith("z_") else 0.0
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=TOLERANCE, abs_tol=absolute)
    except ValueError:
        return False


def _text(path: Path) -> str:
    return read_text(path, max_bytes=TABLE_MB.value * MEGABYTE)


def _read_checksums(path: Path, covering: Table) -> dict[str, str]:
    text = _text(path)
    try:
        checksums = dict(json.loads(text)["sha256"].items())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        checksums = {}
    if covering.path not in checksums:
        raise InputError(f"{path}: this is not the record of a finished run")
    return checksums


def _read(path: Path, table: Table) -> Rows:
    """The rows by name, as text: parsing would hide a change in a long integer."""
    if table is not SUMMARY and not path.exists():
        return {}
    lines = csv.reader(io.StringIO(_text(path)))
    rows: Rows = {}
    try:
        header = next(lines, [])
        for column in (*table.key, *["verdict"] * (table is CLAIMS)):
            if column not in header:
                raise InputError(f"{path}: there is no column '{column}'")
        for fields in filter(None, lines):
            if len(fields) != len(header):
                raise csv.Error(f"{len(fields)} fields, but the header has {len(header)}")
            row = dict(zip(header, fields, strict=True))
            name = ", ".join(row[column] for column in table.key)
            if rows.setdefault(name, row) is not row:
                raise csv.Error(f"a second row for {name}")
    except csv.Error as error:
        raise InputError(f"{path}, line {lines.line_num}: {error}") from None
    if not rows:
        raise InputError(f"{path}: the table has no rows")
    return rows
