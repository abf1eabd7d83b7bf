"""Runs in a user's own file: what `simulate --output` writes and `load_runs` reads."""

import csv
import io
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.methods import Arrays
from concealed_voter.simulation.samples import Ancestries, Meetings, Runs
from concealed_voter.study.series import open_series
from concealed_voter.study.study import Point
from concealed_voter.study.times import UNANIMOUS
from concealed_voter.support.errors import InputError
from concealed_voter.support.files import atomic_write, spelled_path
from concealed_voter.support.records import Record, read_records, write_records

# The class that holds each kind of run, by the names of its arrays.
_KINDS = {tuple(each.name for each in fields(kind)): kind for kind in (Runs, Ancestries, Meetings)}
# How to read the columns of a CSV file that do not hold floats.
_TYPES: dict[str, Any] = {
    "red_won": {"True": True, "False": False}.__getitem__,
    "events": int,
    "realisation": int,
}


class SavedRuns(dict[Any, Any]):
    """What `load_runs` returns. A network cell, or its name, finds its only `CELL-METHOD`."""

    def __missing__(self, cell: Any) -> Any:
        names = (f"{getattr(cell, 'name', cell)}-{method}" for method in ("forward", "ancestry"))
        if len(found := [name for name in names if name in self]) != 1:
            raise KeyError(cell)
        return self[found[0]]


def load_runs(path: str | Path) -> dict[Any, Any]:
    """Open a raw result, a batch, or a file from `simulate --output`.

    Parameters
    ----------
    path : str or Path
        An `.npz` file of ours, or a CSV file from `simulate --output`.

    Returns
    -------
    dict
        The runs of each cell, as in the `sample` of `simulate`. A cell on the complete graph is
        its own key. A network cell cannot be rebuilt from its runs, so its key is `CELL-METHOD`,
        with the `cell` and `method` of the summary; the method `meeting` holds the pairs behind a
        simulated t_meet. A CSV file names no cell, so its key is the file's name without `.csv`,
        followed by the number of the draw if there are several.

    Raises
    ------
    InputError
        If the file is of another kind, damaged or edited, or from a study with `times`.

    Examples
    --------
    After `concealed-voter simulate --agents 20 --runs 50 --output runs.npz`:

    >>> runs = cv.load_runs("runs.npz")[cv.make_cell(agents=20)]
    >>> len(runs.time), len(runs.red_won)
    (50, 50)
    """
    saved = SavedRuns()
    for record in _read_csv(spelled_path(path)) or read_records(path):
        if "times" in record.about:
            raise InputError(f"{path}: {_instead_of_runs(record)}")
        for key, arrays in _by_cell(record):
            if tuple(arrays) not in _KINDS:
                raise InputError(f"{path}: it holds no runs; use numpy.load")
            saved[key] = _KINDS[tuple(arrays)](**arrays)
    return saved


def save_runs(path: str, point: Point, draws: list[Arrays], *, seed: int) -> None:
    """Write the runs of each of a point's draws to one file, CSV or `.npz` by its suffix."""
    arrays = {key: np.concatenate([draw[key] for draw in draws]) for key in draws[0]}
    about = point.draws[0].about(seed, 0, point.runs)
    if len(draws) > 1:
        arrays["realisation"] = np.arange(1, len(draws) + 1).repeat(point.runs)
        about = {"seed": seed, "realisations": [series.subject for series in point.draws]}
    if not path.lower().endswith(".csv"):
        write_records(path, [Record(point.draws[0].name, about, arrays)])
        return
    with atomic_write(path) as file:
        text = io.TextIOWrapper(file, newline="\n")
        text.write(",".join(["run", *arrays]) + "\n")
        for run, values in enumerate(zip(*arrays.values(), strict=True)):
            text.write(",".join([str(run), *map(str, values)]) + "\n")
        text.detach()


def _instead_of_runs(record: Record) -> str:
    if record.about["times"] == UNANIMOUS:
        return (
            "it holds when the public first agreed in each run; open it with numpy.load, "
            "and see `concealed-voter manual formats` for its arrays"
        )
    return (
        "it is from a study with times, which keeps only sums over its runs; their means and "
        "standard deviations are in that study's table, and `trajectory` gives the single runs"
    )


def _by_cell(record: Record) -> Iterator[tuple[Cell | str, Arrays]]:
    """Yield each cell, or its name if it is on a network, with the runs of all its draws."""
    arrays = dict(record.arrays)
    if (realisation := arrays.pop("realisation", None)) is None:
        cell = record.about.get("cell")
        yield Cell.from_record(cell) if cell else record.name, arrays
        return
    names = [open_series(each, Path()).name for each in record.about.get("realisations", ())]
    names = names or [f"{record.name}-{number}" for number in range(1, realisation.max() + 1)]
    owners = np.array(names)[realisation - 1]
    for name in dict.fromkeys(names):
        yield name, {key: array[owners == name] for key, array in arrays.items()}


def _read_csv(path: Path) -> list[Record]:
    """Return the runs in a CSV file as one record, or no record if `save_runs` did not write it."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header = file.readline(200).strip().split(",")
            if tuple(name for name in header[1:] if name != "realisation") not in _KINDS:
                return []
            rows = list(filter(None, csv.reader(file)))
    except (OSError, UnicodeDecodeError):
        return []
    try:
        columns = list(zip(header, zip(*rows, strict=True), strict=True))[1:]
        arrays = {key: np.array(list(map(_TYPES.get(key, float), texts))) for key, texts in columns}
    except (ValueError, KeyError):
        raise InputError(
            f"{path}: it was changed after it was saved; use pandas.read_csv"
        ) from None
    return [Record(path.stem, {}, arrays)]
