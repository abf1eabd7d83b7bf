"""Read what the jobs stored, and refuse what is not theirs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.simulation.methods import Arrays
from concealed_voter.simulation.power_sums import add_sums
from concealed_voter.study.batches import Span, batch_name, is_packed, plan_spans
from concealed_voter.study.series import Series
from concealed_voter.support.errors import InputError
from concealed_voter.support.records import Record, bad_result, expect, read_abouts, read_records


def gather(
    needs: dict[Series, int], batches: Iterable[str], *, seed: int, kernel: str
) -> Iterator[Record]:
    """Yield one record with the first runs of each series. It bears no trace of the batches.

    `needs` says how many runs are wanted, and `kernel` is the version of their stream.
    """
    stored: dict[str, dict[Span, str]] = defaultdict(dict)
    for path in batches:
        for name, about in read_abouts(path).items():
            span = about.get("first", 0), about.get("stop", 0)
            proper = batch_name(name, about.get("seed"), about.get("kernel"), span)
            if not (is_packed(path) or Path(path).as_posix().endswith(f"{proper}.npz")):
                raise bad_result(path, f"it belongs elsewhere, in {proper}.npz")
            stored[name][span] = path

    unused: dict[str, dict[str, Record]] = {}  # a file that series share is read once

    def batch(series: Series, span: Span) -> Arrays:
        if not (path := stored[series.name].get(span, "")):
            raise InputError(f"no batch holds runs {span[0]} to {span[1]} of {series.name}")
        if path not in unused:
            unused[path] = {record.name: record for record in read_records(path)}
        about = series.about(seed, *span) | {"kernel": kernel}
        return expect(path, unused[path].pop(series.name), about).arrays

    for series, runs in needs.items():
        spans = plan_spans(runs, runs, series.usable(stored[series.name], runs))
        parts = (batch(series, span) for span in spans)
        if series.is_summed:  # a running total takes no more room than one batch
            arrays = reduce(lambda a, b: {key: add_sums(a[key], b[key]) for key in a}, parts)
        else:
            read = list(parts)
            arrays = {key: np.concatenate([part[key] for part in read])[:runs] for key in read[0]}
        yield Record(series.name, series.about(seed, 0, runs), arrays)


def read_raw(path: str, needs: dict[Series, int], *, seed: int) -> Callable[[Series], Arrays]:
    """Return a function that reads a series' runs, and must be asked in the order of `needs`.

    Only the pairs of lineages behind t_meet stay in memory, since several rows share them.
    """
    meetings = {series.name for series in needs if series.method == "meeting"}
    candidates = read_records(path) if meetings else ()
    kept = {each.name: each for each in candidates if each.name in meetings}
    in_order = read_records(path)

    def runs_of(series: Series) -> Arrays:
        record = kept.get(series.name) or next(in_order, Record("", {}, {}))
        return expect(path, record, series.about(seed, 0, needs[series])).arrays

    return runs_of


def read_exact(paths: Iterable[str]) -> dict[str, dict[str, Any] | None]:
    """Return the exact solver's results by cell name, or None where it vouches for none."""
    solved: dict[str, Any] = {}
    for path in paths:
        for record in read_records(path):
            solve = record.name if is_packed(path) else Path(path).stem
            solved |= expect(path, record, {"sweep": solve}).about["exact"]
    return solved
