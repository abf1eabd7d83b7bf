"""Compare two folders of results, each a run or a published reference.

A run is also held to its own checksums. Between two releases, what the later one added, reworded
or corrected is reported, but is no fault.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from concealed_voter.pipeline.record.result_folder import (
    CLAIMS,
    FIRST_RELEASE,
    NETWORKS,
    SIZES,
    SUMMARY,
    Folder,
    Row,
    Table,
    published_name,
)
from concealed_voter.support.errors import counted
from concealed_voter.support.files import checksum

# Maths libraries differ in the last of 16 digits, and our formulas lose a few more.
TOLERANCE = 1e-9
# A network's allowance is found by iteration to 1 %, and rounded to three digits.
ALLOWANCE_TOLERANCE = 0.03


class Correction(NamedTuple):
    """Columns that a `release`, and those before it, got wrong. A later one may change them."""

    release: str
    columns: tuple[str, ...]  # as patterns
    # Whether the fault concerns a row, given its older and its newer version.
    applies: Callable[[Row, Row], bool] = lambda _older, _newer: True


def _became_exact(older: Row, newer: Row) -> bool:
    before, after = (row.get("theory_t_meet_se") == "0.0" for row in (older, newer))
    return after and not before


def _has_a_rare_winner(older: Row, _newer: Row) -> bool:
    try:
        share, runs = float(older["p_red"]), int(older["runs"])
    except (KeyError, ValueError):
        return False
    return min(share, 1 - share) * runs < 4.5  # fewer than five runs, whatever the rounding


def _has_tied_ancestries(older: Row, _newer: Row) -> bool:
    return older.get("method") == "ancestry" and "0.0" in (older.get("mean_se"), older.get("sd_se"))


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
    # On networks, the allowance was too narrow, and left out the error of t_meet.
    Correction("1.3.0", ("theory_allowance", "theory_caution"), lambda older, _: "method" in older),
    # Errors were too small, or even 0, for outcomes that are rare or have few values.
    Correction("1.3.0", ("p_red_se",), _has_a_rare_winner),
    Correction("1.3.0", ("pooled_p_red_se",)),
    Correction("1.3.0", ("*mean_se", "*sd_se", "pooled_sd", "pooled_spread"), _has_tied_ancestries),
    Correction("1.3.0", ("*_mean_se", "*_sd_se"), lambda older, _: "time" in older),
)

_BUILT_IN = re.compile(r"paper\.|figure[1-4],")  # the rows of our own studies


class Finding(NamedTuple):
    """One line of the report. If it is no fault, it is printed as a note."""

    text: str
    is_fault: bool = True


def verify(results: str, reference: str) -> int:
    """Print what was compared and all that was found. Return 1 if there is a fault, or else 0."""
    ours, theirs, faults = Folder(results), Folder(reference), 0
    # If a run is verified against itself, its checksums are checked only once.
    for folder in {each.path.resolve(): each for each in (ours, theirs) if each.is_run}.values():
        heading = (
            f"{folder.path}: {len(folder.checksums)} files must have their recorded checksums."
        )
        faults += _report(heading, list(_changed_files(folder.path, folder.checksums)))
    if ours.release != theirs.release:
        print(f"These are from releases {ours.release} and {theirs.release}; notes are no faults.")
    for table in dict.fromkeys([SUMMARY, SIZES, CLAIMS, NETWORKS, *ours.tables, *theirs.tables]):
        if table not in ours.tables and _may_be_left_out(table, ours, theirs):
            print(f"{table.path}: not compared, because this run did not make it.")
            continue
        rows = ours.tables.get(table, {})
        found = list(_differences(table, ours, theirs))
        failed = (name for name in rows if table is CLAIMS and rows[name]["verdict"] == "fails")
        found += [Finding(f"{name}: the claim fails") for name in failed]
        faults += _report(f"{table.path}: {len(rows)} rows. {_rule_in_words(table)}", found)

    verdict = f"FAILED, with {counted(faults, 'fault')}" if faults else "Verified"
    print(f"{verdict}: {ours.path} against {theirs.path}.")
    return int(faults > 0)


def _may_be_left_out(table: Table, run: Folder, reference: Folder) -> bool:
    """The target `networks` is optional, but a run that has made it must have all its tables."""
    is_optional = table is NETWORKS or (table.is_on_networks and _is_built_in(table))
    return table not in reference.tables or (is_optional and NETWORKS not in run.tables)


def _is_built_in(table: Table) -> bool:
    return "/studies/paper." in table.path


def _report(heading: str, findings: list[Finding]) -> int:
    lines = (text if is_fault else f"note: {text}" for text, is_fault in findings)
    print(heading, *lines, sep="\n  ")
    return sum(finding.is_fault for finding in findings)


def _rule_in_words(table: Table) -> str:
    if table.is_on_networks and table is not NETWORKS:
        return f"Text and whole numbers must be identical, and the rest within {TOLERANCE:g}."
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
    """Yield how the table differs between two folders: in columns, in rows, and in values.

    "extra" means that only the `run` has something, and "missing" that only the `reference` has it.
    """
    older, newer = sorted((run.release, reference.release), key=_version_numbers)
    # What the later release added shows as "extra" if the run is from it, and else as "missing".
    added = None if older == newer else "extra" if run.release == newer else "missing"
    if table not in reference.tables:
        lacking = table.path if reference.is_run else published_name(table.path)
        is_new_table = added == "extra" and _is_built_in(table)
        yield Finding(f"the reference has no {lacking}", not is_new_table)
        return
    if table not in run.tables:
        yield Finding("this run did not make it", not (added == "missing" and _is_built_in(table)))
        return
    ours, theirs = run.tables[table], reference.tables[table]
    # A summary without rows has no columns to speak of.
    first_rows = (next(iter(rows.values())) if ours and theirs else {} for rows in (ours, theirs))
    for side, name in _unmatched(*first_rows):
        yield Finding(f"column {name}: {side}", side != added)
    for side, name in _unmatched(ours, theirs):
        is_new = (added and table is CLAIMS) or (side == added and _BUILT_IN.match(name))
        yield Finding(f"{name}: {side}", not is_new)

    low, high = _version_numbers(older), _version_numbers(newer)
    # The corrections that were made between the two releases. Below, `c` is a column's name.
    since = [each for each in CORRECTIONS if low <= _version_numbers(each.release) < high]
    changed: Counter[str] = Counter()
    for name, row in ours.items():
        expected = theirs.get(name, {})
        differing = [c for c in row if not _agree(table, c, row[c], expected.get(c, row[c]))]
        old, new = (expected, row) if added == "extra" else (row, expected)
        patterns = [pattern for each in since if each.applies(old, new) for pattern in each.columns]
        corrected = {c for c in differing if any(fnmatchcase(c, pattern) for pattern in patterns)}
        # How a claim is judged may change, as long as it is judged.
        is_rejudged = added and table is CLAIMS and row["verdict"] != "not checked"
        changed.update(c for c in differing if is_rejudged or c in corrected)
        if differing := [c for c in differing if not (is_rejudged or c in corrected)]:
            first, *others = differing
            more = f"; also {', '.join(others)}" if others else ""
            yield Finding(f"{name}: {first} is {row[first]!r}, not {expected[first]!r}{more}")
    for column, count in changed.items():
        yield Finding(f"column {column}: reworded or corrected in {counted(count, 'row')}", False)


def _unmatched(ours: Collection[str], theirs: Collection[str]) -> Iterator[tuple[str, str]]:
    yield from (("missing", name) for name in theirs if name not in ours)
    yield from (("extra", name) for name in ours if name not in theirs)


def _version_numbers(release: str) -> list[int]:
    """Return the numbers in a version, so that 1.10.0 sorts after 1.9.0."""
    return [int(number) for number in re.findall(r"\d{1,9}", release)]


def _agree(table: Table, column: str, ours: str, theirs: str) -> bool:
    if ours == theirs:
        return True
    inexact = any(fnmatchcase(column, pattern) for pattern in table.inexact)
    if not inexact or re.fullmatch(r"-?\d+", theirs):  # such as a count or a seed
        return False
    # A z-score is a difference, and these shares are sums: near 0 they have no relative accuracy.
    is_sum = "time" in table.key and column.startswith(("exact_", "pooled_"))
    absolute = TOLERANCE if column.startswith("z_") or is_sum else 0.0
    is_rough = table is NETWORKS and column == "theory_allowance"
    relative = ALLOWANCE_TOLERANCE if is_rough else TOLERANCE
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=relative, abs_tol=absolute)
    except ValueError:
        return False
