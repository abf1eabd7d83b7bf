"""A figure's `x` and `y`: how they are read, and whether a study's table will have them."""

import math
from typing import Any

from concealed_voter.study.requests import Request
from concealed_voter.study.study import Study
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.limits import check_maps
from concealed_voter.support.number import is_collection, items_of

# The numeric columns beside the statistics. A test holds them to the tables.
_OF_ANY_CELL = "agents c e i external internal both hypocrites m seed runs events theory_allowance"
_OF_COUNTED_CELLS = (
    "n_external n_internal n_both moment3 moment4 tau tau_se rate_error theory_tau "
    "theory_mean_next_order"
)
_OF_SOLVED_CELLS = (
    "exact_p_red exact_mean exact_sd exact_moment3 exact_moment4 exact_lost_mass "
    "z_p_red z_mean z_sd"
)
_OF_NETWORKS = (
    "f c_spread e_spread i_spread f_spread realisation realisations theory_t_meet theory_t_meet_se "
    "theory_t_meet_spectrum theory_t_meet_many_neighbours"
)
_NOT_IN_THE_BVM = "e i f e_spread i_spread f_spread internal both hypocrites n_internal n_both"


def parse_x(value: Any) -> str | list[str]:
    """One column, or a list of two. Whether there is such a column shows later."""
    names = _listed(value)
    if not all(isinstance(name, str) for name in names) or not 1 <= len(names) <= 2:
        raise InputError("expected the name of a column, or two names for a heat map")
    if len(set(names)) < len(names):
        raise InputError("a heat map needs two different columns")
    return list(names) if len(names) == 2 else names[0]


def parse_study_x(value: Any) -> str | list[str]:
    def spelt(name: Any) -> Any:
        return "agents" if str(name).strip() in ("N", "n") else str(name).strip()

    return parse_x([spelt(name) for name in _listed(value)])


def parse_y(value: Any) -> list[str]:
    from concealed_voter.simulation.estimates import STATISTICS  # NumPy is slow to import

    names = _listed(value)
    for name in names or [""]:
        if not (isinstance(name, str) and name in STATISTICS):
            raise InputError(f"{name!r} is not a statistic; {suggestion(str(name), STATISTICS)}")
    return list(dict.fromkeys(names))


def _listed(value: Any) -> list[Any]:
    return items_of(value) if is_collection(value) else [value]


def check_axes(study: Study, request: Request) -> None:
    """Refuse what the figure could not show, before anything is simulated."""
    x, y = request.get("x"), request.get("y")
    if not (x or y):
        return
    columns = numeric_columns(study)
    for name in [x] if isinstance(x, str) else x or ():
        if name not in columns:
            hint = suggestion(name, columns)
            raise InputError(f"{request.place('x')}: {name!r} cannot be the axis; {hint}")
    for name in y or ():
        if name not in columns:
            raise InputError(f"{request.place('y')}: ancestry gives no {name}; use method: forward")
    if isinstance(x, list):
        places = math.prod(_most_values(study, request, name) for name in x)
        with located(request.place("x")):
            check_maps(-(-len(study.points) // places) * len(y or ("mean", "sd")))


def _most_values(study: Study, request: Request, column: str) -> int:
    points = study.points.values()
    if column in next(iter(points)).columns:
        return len({point.columns[column] for point in points})
    values = request.get(column)
    is_grid = isinstance(values, list) and not any(isinstance(each, str) for each in values)
    return len(values) if values and is_grid and not request.get("cells") else len(points)


def numeric_columns(study: Study) -> list[str]:
    """Those of the study's table, without the ones that its settings leave blank."""
    from concealed_voter.simulation.estimates import STATISTICS  # NumPy is slow to import

    points = list(study.points.values())
    series = [point.draws[0] for point in points]
    has_runs = any(each.method == "forward" for each in series)
    simulated = [name for name, each in STATISTICS.items() if has_runs or not each.needs_runs]
    simulated += [f"{name}_se" for name in simulated]
    theory = [f"theory_{name}" for name in STATISTICS]
    names = [*_OF_ANY_CELL.split(), *simulated, *theory]
    if points[0].network:
        own = (item for point in points for item in point.columns.items())
        names += dict.fromkeys(name for name, value in own if isinstance(value, int | float))
        names += _OF_NETWORKS.split()
        names += [f"{name}_se" for name in theory if name != "theory_p_red"]
        if len(points[0].draws) > 1:
            names += [f"pooled_{name}" for name in (*simulated, *theory, "spread", "m")]
    else:
        names += _OF_COUNTED_CELLS.split() + _OF_SOLVED_CELLS.split() * study.exact
    if all(each.name.startswith("bvm") for each in series):
        return [name for name in names if name not in _NOT_IN_THE_BVM.split()]
    return names
