"""Compare two folders of results, each a run or a published reference.

A run is also held to its own checksums. Between two releases, what the later one added, reworded
or corrected is reported, but is no fault.
"""

import csv
import io
import json
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from concealed_voter.inputs.text import read_text
from concealed_voter.support.errors import InputError, counted
from concealed_voter.support.files import checksum
from concealed_voter.support.limits import MEGABYTE, TABLE_MB

# Maths libraries differ in the last of 16 digits, and our formulas lose a few more.
TOLERANCE = 1e-9
# A network's allowance is found by iteration to 1 %, and rounded to three digits.
ALLOWANCE_TOLERANCE = 0.03

RELEASE_FILE = "release.json"  # in a reference; the first release wrote none
FIRST_RELEASE = "1.0.0"
Row = dict[str, str]
Rows = dict[str, Row]


class Correction(NamedTuple):
    """Values that a release got wrong."""

    release: str
    columns: tuple[str, ...]  # as patterns
    applies: Callable[[Row, Row], bool] = lambda _older, _newer: True


def _became_exact(older: Row, newer: Row) -> bool:
    before, after = (row.get("theory_t_meet_se") == "0.0" for row in (older, newer))
    return after and not before


CORRECTIONS = (
    Correction(FIRST_RELEASE, ("theory_allowance",)),
    # Studies simulated t_meet on graphs where it is known exactly.
    Correction(
        "1.1.0",
        (
            "*theory_mean*",
            "*theory_sd*",
            "theory_t_meet",
            "theory_t_meet_se",
            "theory_t_meet_method",
        ),
        _became_exact,
    ),
    # A start in consensus had no allowance, though its prediction is exact.
    Correction("1.2.0", ("theory_allowance",), lambda older, _: not older.get("theory_allowance")),
)


@dataclass(frozen=True)
class Table:
    path: str  # within the results
    key: tuple[str, ...]
    inexact: tuple[str, ...]  # the columns that may pass through the platform's maths library


_RECORD = "provenance.json"
_BUILT_IN = re.compile(r"paper\.|figure[1-4],")  # the rows of our own studies
_COMPUTED = ("theory_*", "exact_*")
SUMMARY = Table("tables/summary.csv", ("study", "cell"), (*_COMPUTED, "tau*", "z_*"))
CLAIMS = Table("tables/claims.csv", ("model", "claim"), ("smallest_p",))
SIZES = Table("tables/finite_size.csv", ("cell",), _COMPUTED)
NETWORKS = Table("networks/tables/summary.csv", ("study", "cell", "method"), ("*",))


class Finding(NamedTuple):
    text: str
    is_fault: bool = True


class Folder:
    """Everything is read at once, so that bad input gives its message and nothing else."""

    def __init__(self, path: str) -> None:
        self.path, self.release = Path(path), FIRST_RELEASE
        self.checksums: dict[str, str] = {}
        self.is_run = any((self.path / name).exists() for name in ("tables", "networks", _RECORD))
        has_networks = (self.path / NETWORKS.path).exists()
        has_summary = not has_networks or (self.path / "tables").exists()
        if self.is_run and has_summary:
            self._read_record(self.path / _RECORD, SUMMARY)
        if has_networks:
            self._read_record(self.path / "networks" / _RECORD, NETWORKS)
        if not self.is_run and (self.path / RELEASE_FILE).exists():
            self._read_record(self.path / RELEASE_FILE, None)
        self.tables: dict[Table, Rows] = {}
        for table in (SUMMARY, SIZES, CLAIMS, NETWORKS):
            file = self.path / (table.path if self.is_run else published_name(table.path))
            is_there = file.exists() or (table is SUMMARY and has_summary)
            self.tables[table] = _read(file, table) if is_there else {}

    def _read_record(self, path: Path, covering: Table | None) -> None:
        text = _text(path)
        try:
            record = json.loads(text)
            release = str(record.get("concealed_voter", FIRST_RELEASE))
            checksums = dict(record["sha256"].items()) if covering else {}
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            release, checksums = "", {}
        if not release or (covering and covering.path not in checksums):
            raise InputError(f"{path}: this is not the record of a finished run")
        self.release = release if covering is not NETWORKS or not self.checksums else self.release
        self.checksums |= checksums


def published_name(name: str) -> str:
    """A result's name in a reference, which has no subfolders."""
    return "network_summary.csv" if name == NETWORKS.path else Path(name).name


def verify(results: str, reference: str) -> int:
    """Print what was compared and all that was found. The exit status is 1 if there is a fault."""
    ours, theirs, faults = Folder(results), Folder(reference), 0
    for folder in {each.path.resolve(): each for each in (ours, theirs) if each.is_run}.values():
        heading = (
            f"{folder.path}: {len(folder.checksums)} files must have their recorded checksums."
        )
        faults += _report(heading, list(_changed_files(folder.path, folder.checksums)))
    if ours.release != theirs.release:
        print(f"These are from releases {ours.release} and {theirs.release}; notes are no faults.")
    for table, rows in ours.tables.items():
        if not rows and (table is NETWORKS or not theirs.tables[table]):
            print(f"{table.path}: not compared, because this run did not make it.")
            continue
        found = list(_differences(table, ours, theirs))
        failed = (name for name in rows if table is CLAIMS and rows[name]["verdict"] == "fails")
        found += [Finding(f"{name}: the claim fails") for name in failed]
        faults += _report(f"{table.path}: {len(rows)} rows. {_rule(table)}", found)

    verdict = f"FAILED, with {counted(faults, 'fault')}" if faults else "Verified"
    print(f"{verdict}: {ours.path} against {theirs.path}.")
    return int(faults > 0)


def _report(heading: str, findings: list[Finding]) -> int:
    print(
        heading, *(text if is_fault else f"note: {text}" for text, is_fault in findings), sep="\n  "
    )
    return sum(finding.is_fault for finding in findings)


def _rule(table: Table) -> str:
    if table is NETWORKS:
        return (
            f"Text and whole numbers must be identical, theory_allowance within "
            f"{ALLOWANCE_TOLERANCE:g}, and the rest within {TOLERANCE:g}."
        )
    columns = ", ".join(table.inexact)
    return f"All columns must be identical, except {columns} (within {TOLERANCE:g})."


def _changed_files(run: Path, checksums: dict[str, str]) -> Iterator[Finding]:
    for name, recorded in checksums.items():
        if not (run / name).is_file():
            yield Finding(f"{name}: missing")
        elif checksum(run / name) != recorded:
            yield Finding(f"{name}: changed since the run")


def _differences(table: Table, run: Folder, reference: Folder) -> Iterator[Finding]:
    ours, theirs = run.tables[table], reference.tables[table]
    if not ours or not theirs:
        lacking = f"the reference has no {published_name(table.path)}"
        yield Finding(lacking if ours else "this run did not make it")
        return
    older, newer = sorted((run.release, reference.release), key=_ordinal)
    # The side on which additions show: they are extra in a newer run, and missing in an older.
    added = None if older == newer else "extra" if run.release == newer else "missing"
    our_columns, their_columns = (next(iter(rows.values())) for rows in (ours, theirs))
    for side, name in _unmatched(our_columns, their_columns):
        yield Finding(f"column {name}: {side}", side != added)
    for side, name in _unmatched(ours, theirs):
        is_new = (added and table is CLAIMS) or (side == added and _BUILT_IN.match(name))
        yield Finding(f"{name}: {side}", not is_new)

    since = [c for c in CORRECTIONS if _ordinal(older) <= _ordinal(c.release) < _ordinal(newer)]
    changed: Counter[str] = Counter()
    for name, row in ours.items():
        expected = theirs.get(name, {})
        off = [c for c in row if c in expected and not _agree(table, c, row[c], expected[c])]
        old, new = (expected, row) if added == "extra" else (row, expected)
        patterns = [pattern for each in since if each.applies(old, new) for pattern in each.columns]
        corrected = {c for c in off if any(fnmatchcase(c, pattern) for pattern in patterns)}
        # How a claim is judged may change, as long as it is judged.
        is_rejudged = added and table is CLAIMS and row["verdict"] != "not checked"
        changed.update(c for c in off if is_rejudged or c in corrected)
        if off := [c for c in off if not (is_rejudged or c in corrected)]:
            first, *others = off
            more = f"; also {', '.join(others)}" if others else ""
            yield Finding(f"{name}: {first} is {row[first]!r}, not {expected[first]!r}{more}")
    for column, count in changed.items():
        yield Finding(f"column {column}: reworded or corrected in {counted(count, 'row')}", False)


def _unmatched(ours: Collection[str], theirs: Collection[str]) -> Iterator[tuple[str, str]]:
    yield from (("missing", name) for name in theirs if name not in ours)
    yield from (("extra", name) for name in ours if name not in theirs)


def _ordinal(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", release)]


def _agree(table: Table, column: str, ours: str, theirs: str) -> bool:
    if ours == theirs:
        return True
    inexact = any(fnmatchcase(column, pattern) for pattern in table.inexact)
    if not inexact or re.fullmatch(r"-?\d+", theirs):
        return False
    # A z-score is a difference, so near 0 it has no relative accuracy.
    absolute = TOLERANCE if column.startswith("z_") else 0.0
    is_rough = table is NETWORKS and column == "theory_allowance"
    relative = ALLOWANCE_TOLERANCE if is_rough else TOLERANCE
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=relative, abs_tol=absolute)
    except ValueError:
        return False


def _text(path: Path) -> str:
    return read_text(path, max_bytes=TABLE_MB.value * MEGABYTE)


def _read(path: Path, table: Table) -> Rows:
    """The rows by name, as text: parsing would hide a change in a long integer."""
    lines = csv.reader(io.StringIO(_text(path)))
    rows: Rows = {}
    namesakes: dict[str, list[Row]] = defaultdict(list)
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
            if row.get("realisation", "1") != "1":  # draws may coincide
                name += f", realisation {row['realisation']}"
            # Points of a grid on networks may share a cell, and then differ in other columns.
            if row in namesakes[name] or (namesakes[name] and table is not NETWORKS):
                raise csv.Error(f"a second row for {name}")
            namesakes[name].append(row)
            rows[name + f", point {len(namesakes[name])}" * (name in rows)] = row
    except csv.Error as error:
        raise InputError(f"{path}, line {lines.line_num}: {error}") from None
    if not rows:
        raise InputError(f"{path}: the table has no rows")
    return rows
