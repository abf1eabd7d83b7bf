"""From a request to its cell, or to its study: the one way, whichever door it came in by."""

from typing import Any

from concealed_voter.model.cell import make_cell
from concealed_voter.study.axes import check_axes
from concealed_voter.study.grid import Grid
from concealed_voter.study.requests import Request
from concealed_voter.study.series import series_of
from concealed_voter.study.settings import settings_text
from concealed_voter.study.study import PAPER_PREFIX, Point, Study
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import check_cell_count, check_row_count


def cell_of(request: Request) -> Any:
    """Return the cell of a request without lists."""
    if "network" in request:
        from concealed_voter.study.networks import network_cell_of  # slow to import

        return network_cell_of(request)
    [(_, cell)] = Grid(request).cells(make_cell)
    return cell


def study_of(name: str, request: Request, *, seed: int, runs: int, exact: bool = False) -> Study:
    """Return the study with a point for each combination of the request's listed values.

    `runs` and `exact` serve unless the request has its own.
    """
    study = Study(name, request.get("label") or name, request.place())
    runs, study.times = request.get("runs") or runs, request.get("times")
    is_solvable = bool(study.times) or "network" not in request
    for key, is_idle, cause in (
        ("method", study.times, "it concerns the consensus time, and `times` the opinions"),
        ("exact", not is_solvable, "networks are solved only for the opinions at some `times`"),
    ):
        if is_idle and key in request.given and request[key] is not None:
            raise InputError(f"{request.place(key)}: would have no effect, because {cause}")
    study.exact = is_solvable and (exact if request.get("exact") is None else request["exact"])
    if "network" in request:
        from concealed_voter.study.networks import add_own_networks  # slow to import

        add_own_networks(study, request, seed=seed, runs=runs)
    else:
        for row in request.get("cells") or ():
            add_cells(study, Grid(request, row), runs=runs, label=row["label"] or "")
        if not request.get("cells"):
            add_cells(study, Grid(request), runs=runs, may_skip=True)
    if not study.points:
        raise InputError(f"{request.place('both')}: every start in the grid is impossible")
    if isinstance(study.times, list):
        draws = sum(len(point.draws) for point in study.points.values())
        check_row_count(request.place("times"), draws, len(study.times))
    check_axes(study, request)
    return study


def own_studies(config: Request, section: dict[str, Request]) -> list[Study]:
    count = 0  # count first, so that a slip is refused before any cell is built
    for name, request in section.items():
        if name.startswith(PAPER_PREFIX):
            raise InputError(f"{request.place()}: names that begin with '{PAPER_PREFIX}' are taken")
        count += sum(Grid(request, row).size for row in request.get("cells") or [request])
        check_cell_count(count, request.place)
    usual = {key: config[key] for key in ("seed", "runs", "exact")}
    return [study_of(name, request, **usual) for name, request in section.items()]


def add_cells(study: Study, grid: Grid, *, runs: int, label: str = "", **how: Any) -> None:
    for chosen, cell in grid.cells(make_cell, **how):
        with located(study.place):
            series = series_of(cell, times=study.times)
            study.add(Point((series,), runs, label, settings=settings_text(chosen)))
    study.skipped += grid.skipped
