"""From a figure's section of the config to its cells."""

from fractions import Fraction
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.study.grid import Grid
from concealed_voter.study.requests import Request
from concealed_voter.study.series import series_of
from concealed_voter.study.settings import settings_text
from concealed_voter.study.study import PAPER_PREFIX, Point, Study
from concealed_voter.study.times import Times


class Trace(NamedTuple):
    """A job that follows one run through time, and writes a table for one figure."""

    table: str  # its name in results/tables/
    place: str  # where its section of the config was typed
    settings: dict[str, Any]  # the arguments of its step in pipeline/jobs/steps.py
    seconds: float  # the predicted CPU time


def paper_study(name: str, section: Request, config: Request) -> Study:
    """Return a study on the complete graph that has no cells yet."""
    return Study(name, name.removeprefix(PAPER_PREFIX), section.place(), config["exact"])


def study_over_time(
    name: str, section: Request, times: Times, grids: list[Grid], runs: int
) -> Study:
    study = Study(name, place=section.place(), times=times)
    settings = {cell: settings_text(each) for grid in grids for each, cell in grid.cells(make_cell)}
    for cell, text in settings.items():
        study.add(Point((series_of(cell, times=times),), runs, settings=text))
    return study


def cells_of(*sections: Request, **fixed: Any) -> list[Cell]:
    """Return a cell for each combination of the parameters, without repeats."""
    return list(dict.fromkeys(cell for _, cell in Grid(*sections, **fixed).cells(make_cell)))


def equal_layers(rates: Request, red: Fraction = Fraction(1, 2), /, **others: Any) -> Grid:
    """Return a grid in which a share `red` starts red in both layers, and the rest blue in both.

    With equal rates, the BVM and the CVM then start from the same m. The model is the CVM,
    unless `others` names another.
    """
    return Grid(rates, external=red, internal=red, both=red, **{"model": "cvm"} | others)
