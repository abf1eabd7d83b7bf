"""Read what the jobs stored, and refuse what is not theirs."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.model import Cell
from concealed_voter.store import Record, about_runs, read_expected
from concealed_voter.study.batches import Span, batch_path


def gather(cell: Cell, folder: str, spans: list[Span], seed: int, runs: int, kernel: str) -> Record:
    """A cell's first `runs` runs in one record, which bears no trace of the batches."""
    batches = [
        record.arrays
        for span in spans
        for record in read_expected(
            batch_path(folder, span), [about_runs(cell, seed, *span) | {"kernel": kernel}]
        )
    ]
    arrays = {key: np.concatenate([batch[key] for batch in batches])[:runs] for key in batches[0]}
    return Record(cell.name, about_runs(cell, seed, 0, runs), arrays)


def read_exact(paths: Iterable[str]) -> dict[str, dict[str, Any] | None]:
    """The exact solver's results by cell name: None where it could not vouch for one."""
    return {
        name: result
        for path in paths
        for record in read_expected(path, [{"sweep": Path(path).stem}])
        for name, result in record.about["exact"].items()
    }
