"""Move aside what an earlier config made, so that it does not pass for a current result."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from concealed_voter.paper import FIGURES
from concealed_voter.pipeline.layout import PAPER_TABLES
from concealed_voter.support.errors import counted

_RECORD = "provenance.json"
# The files that a folder of results has or lacks, depending on the studies in the config.
_OF_STUDIES = (
    *(f"figures/{name}.*" for name in FIGURES),
    "figures/study_*",
    "raw/*.npz",
    "tables/studies/*.csv",
    "tables/figure[24]_trajectory.csv",
    *(f"tables/{name}.csv" for name in PAPER_TABLES),
    "claims.md",
)
# The files that it has as long as it has any study.
_OF_THE_FOLDER = ("tables/summary.csv", "tables/datapackage.json", "figures.tex", _RECORD)


def retire_others(folder: Path, current: Iterable[str | Path]) -> None:
    _retire(folder, _OF_STUDIES, current)


def retire_unrecorded(folder: Path, current: Iterable[str | Path], *, paper: bool) -> None:
    """Tidy a folder of results for which the default target writes no `provenance.json`.

    Without the `paper`, the config has no study for that folder, so its summary and record go too.
    With it, this is the folder of the target `networks`. If that target has left a record, the
    folder stays whole until the target runs again. Files that are `current` always stay.
    """
    if not paper:
        _retire(folder, (*_OF_STUDIES, *_OF_THE_FOLDER), current)
    elif not (folder / _RECORD).exists():
        _retire(folder, _OF_STUDIES, current)


def _retire(folder: Path, patterns: Iterable[str], current: Iterable[str | Path]) -> None:
    kept = set(map(Path, current))
    others = [path for pattern in patterns for path in folder.glob(pattern) if path not in kept]
    for path in others:
        retired = _unused_path(folder / "earlier" / path.relative_to(folder))
        retired.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):  # the job of another target has just moved it
            path.replace(retired)
    if others:
        files = counted(len(others), "file")
        print(f"notice: moved {files} of an earlier config to {folder}/earlier/")


def _unused_path(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}.{number}") for number in count(2))
    return next(each for each in numbered if not each.exists()) if path.exists() else path
