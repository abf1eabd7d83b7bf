"""Read what the jobs stored, and refuse what is not theirs."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.model import Cell
from concealed_voter.store import Record, about_runs, read_expected
from concealed_voter.study.batches import Span, batch_path


def gather(cell: Cell, folder: str, spans: list[Span], seed: int, runs: int, kernel: str) -> Record:
    return join_batches(partial(about_runs, cell, seed), folder, spans, runs, kernel)


def join_batches(
    about: Callable[[int, int], dict[str, Any]],
    folder: str,
    spans: list[Span],
    runs: int,
    kernel: str,
) -> Record:
    """The first `runs` runs in one record, which bears no trace of the batches.

    `about(first, stop)` is what a record of those runs must say of itself.
    """
    parts: list[Record] = []
    for span in spans:
        parts += read_expected(batch_path(folder, span), [about(*span) | {"kernel": kernel}])
    name, _, keys = parts[0]
    arrays = {key: np.concatenate([part.arrays[key] for part in parts])[:runs] for key in keys}
    return Record(name, about(0, runs), arrays)


def read_exact(paths: Iterable[str]) -> dict[str, dict[str, Any] | None]:
    """The exact solver's results by cell name: None where it could not vouch for one."""
    return {
        name: result
        for path in paths
        for record in read_expected(path, [{"sweep": Path(path).stem}])
        for name, result in record.about["exact"].items()
    }
