"""Expand lists, ranges and rows into the cells of a study."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from concealed_voter.errors import InputError, located
from concealed_voter.model import PARSERS, Cell, ImpossibleStartError, digest, make_cell
from concealed_voter.simulation.arithmetic import choose_arithmetic
from concealed_voter.study.limits import CELLS
from concealed_voter.study.schema import Settings

PAPER_PREFIX = "paper."


@dataclass
class Study:
    name: str
    title: str
    place: str
    runs: int
    exact: bool
    cells: dict[Cell, str] = field(default_factory=dict)  # each with its label
    skipped: int = 0  # impossible starts in a grid
    repeated: int = 0  # rows or grid points that came to a cell that was there already

    @property
    def slug(self) -> str:
        return slug_of(self.name)

    def add(self, *layers: Settings, skip_impossible: bool = False, **fixed: Any) -> None:
        """Add every combination of the parameters, which later layers override."""
        label = (layers[-1].get("label") or "") if len(layers) > 1 else ""
        for cell in expand(*layers, skip_impossible=skip_impossible, **fixed):
            if cell is None:
                self.skipped += 1
            elif cell in self.cells:
                self.repeated += 1
                if label not in self.cells[cell].split("; "):
                    self.cells[cell] = "; ".join(filter(None, (self.cells[cell], label)))
            else:
                with located(self.place):
                    choose_arithmetic(cell)
                self.cells[cell] = label


def slug_of(name: str) -> str:
    """A name as part of a file name: itself if that is safe, else its gist and a digest."""
    if name.startswith(PAPER_PREFIX) or re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    gist = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:40]
    return f"{gist or 'study'}-{digest(name)[:8]}"


def has_several_starts(grid: dict[str, list[Any]]) -> bool:
    return any(len(grid.get(key, ())) > 1 for key in ("external", "internal", "both"))


def parameters(*layers: Settings, **fixed: Any) -> dict[str, list[Any]]:
    given = {k: v for layer in (*layers, fixed) for k, v in layer.items() if v is not None}
    return {
        key: given[key] if isinstance(given[key], list) else [given[key]]
        for key in PARSERS
        if key in given
    }


def expand(*layers: Settings, skip_impossible: bool = False, **fixed: Any) -> Iterator[Cell | None]:
    """The cell of each combination, or None for one that is skipped."""
    grid = parameters(*layers, **fixed)
    check_cell_count(layers[-1].place, math.prod(map(len, grid.values())))
    for values in product(*grid.values()):
        try:
            yield make_cell(**dict(zip(grid, values, strict=True)))
        except InputError as error:
            if skip_impossible and isinstance(error, ImpossibleStartError):
                yield None
                continue
            key, cause = str(error).split(": ", 1)
            layer = next(
                (each for each in reversed(layers) if each.get(key) is not None), layers[-1]
            )
            where = layer.place(key)
            if layer is not layers[-1] and isinstance(error, ImpossibleStartError):
                where = layers[-1].place()
            raise InputError(f"{where}: {cause}") from None


def check_cell_count(place: Any, count: int) -> None:
    if count > CELLS.value:
        raise CELLS.exceeded(place(), f"{count:,} cells are more than {CELLS.value:,}")


def own_studies(config: Settings) -> list[Study]:
    # Count first, so that a slip is refused before any cell is built.
    count = 0
    for settings in config["studies"].values():
        for row in settings["cells"] or [settings]:
            count += math.prod(map(len, parameters(settings, row).values()))
        check_cell_count(settings.place, count)
    return [_own_study(config, name, settings) for name, settings in config["studies"].items()]


def _own_study(config: Settings, name: str, settings: Settings) -> Study:
    if name.startswith(PAPER_PREFIX):
        raise InputError(f"{settings.place()}: names that begin with '{PAPER_PREFIX}' are taken")
    exact = config["exact"] if settings["exact"] is None else settings["exact"]
    runs = settings["runs"] or config["runs"]
    study = Study(name, settings["label"] or name, settings.place(), runs, exact)
    for row in settings["cells"] or ():
        study.add(settings, row)
    if not settings["cells"]:
        # A single start is as explicit as a row, and `both` is then its error.
        study.add(settings, skip_impossible=has_several_starts(parameters(settings)))
    if not study.cells:
        raise InputError(f"{settings.place('both')}: every start in the grid is impossible")
    return study
