"""A figure's section of the config: its usual keys, and the way from them to its cells."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.study.grid import Grid
from concealed_voter.study.options import CELL, parse_runs
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Entry
from concealed_voter.study.series import series_of
from concealed_voter.study.settings import settings_text
from concealed_voter.study.study import PAPER_PREFIX, Point, Study
from concealed_voter.study.times import Times

RATE_SETS = """
  - {c: 1, e: 1/4, i: 1/16}
  - {c: 1, e: 1, i: 1/2}"""


class Trace(NamedTuple):
    """A job that follows one run through time, and writes a table for one figure."""

    table: str  # its name in results/tables/
    place: str  # where its section of the config was typed
    settings: dict[str, Any]  # the arguments of its step in pipeline/jobs/steps.py
    seconds: float  # the predicted CPU time


def paper_study(name: str, section: Request, config: Request) -> Study:
    return Study(name, name.removeprefix(PAPER_PREFIX), section.place(), config["exact"])


def network_study(
    name: str, section: Request, config: Request, **fields: Any
) -> tuple[Study, Callable[..., None]]:
    """Return a study that has no cells yet, and `add_networks` with its seed and runs filled in."""
    from concealed_voter.study.networks import add_networks  # slow to import

    study = Study(name, name, section.place(), **fields)
    return study, partial(add_networks, study, seed=config["seed"], runs=section.get("runs", 0))


def study_over_time(
    name: str, section: Request, times: Times, grids: list[Grid], runs: int
) -> Study:
    study = Study(name, place=section.place(), times=times)
    settings = {cell: settings_text(each) for grid in grids for each, cell in grid.cells(make_cell)}
    for cell, text in settings.items():
        study.add(Point((series_of(cell, times=times),), runs, settings=text))
    return study


def cells_of(*sections: Request, **fixed: Any) -> list[Cell]:
    return list(dict.fromkeys(cell for _, cell in Grid(*sections, **fixed).cells(make_cell)))


def equal_layers(rates: Request, red: Fraction = Fraction(1, 2), /, **others: Any) -> Grid:
    """Return a grid in which a share `red` starts red in both layers, and the rest blue in both.

    With equal rates, the BVM and the CVM then start from the same m. The model is the CVM,
    unless `others` names another.
    """
    return Grid(rates, external=red, internal=red, both=red, **{"model": "cvm"} | others)


def single(*usual: str, **defaults: str) -> dict[str, Entry]:
    """Return keys that take one value each: the `usual` ones, and those with other `defaults`."""
    options = {key: CELL[key]._replace(default=text) for key, text in defaults.items()}
    options = {key: CELL[key] for key in usual} | options
    return {key: options[key]._replace(varies=False) for key in CELL if key in options}


def varied(**defaults: str) -> dict[str, Entry]:
    """Return keys for parameters of a cell that take a value, a list or a range."""
    return {key: CELL[key]._replace(default=text) for key, text in defaults.items()}


def runs_key(default: str) -> Option:
    return Option("runs per cell", parse_runs, default)
