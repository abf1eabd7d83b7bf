"""A figure's `x` and `y`: how they are read, and whether a study's table will have them."""

import math
from typing import Any

from concealed_voter.study.requests import Request
from concealed_voter.study.study import Study
from concealed_voter.study.times import LONG_RUN, SHARES
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.limits import check_maps
from concealed_voter.support.number import is_collection, items_of

# The numeric columns that describe a cell and its runs. A test holds these lists to the tables.
_OF_ANY_CELL = "agents c e i external internal both hypocrites m seed runs"
_OF_COUNTED_CELLS = "n_external n_internal n_both"
_OF_NETWORKS = "f c_spread e_spread i_spread f_spread realisation realisations"
# Those about the consensus time, beside the statistics.
_TIME_OF_COUNTED_CELLS = "moment3 moment4 tau tau_se rate_error theory_tau theory_mean_next_order"
_TIME_OF_SOLVED_CELLS = (
    "exact_p_red exact_mean exact_sd exact_moment3 exact_moment4 exact_lost_mass "
    "z_p_red z_mean z_sd"
)
_TIME_ON_NETWORKS = (
    "theory_t_meet theory_t_meet_se theory_t_meet_spectrum theory_t_meet_many_neighbours"
)
_NOT_IN_THE_BVM = "e i f e_spread i_spread f_spread internal both hypocrites n_internal n_both"
# What `y` may be in a study with times: a share's mean, or its σ.
SHARE_PANELS = (*SHARES, *(f"{name}_sd" for name in SHARES))


def parse_x(value: Any) -> str | list[str]:
    """Read the name of one column, or a list of two. Whether there is such a column shows later."""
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
    """Read the names of a figure's panels. Whether they suit the table shows later."""
    from concealed_voter.simulation.estimates import STATISTICS  # NumPy is slow to import

    names = _listed(value)
    for name in names or [""]:
        if not (isinstance(name, str) and name in (*STATISTICS, *SHARE_PANELS, "both")):
            hint = suggestion(str(name), [*STATISTICS, *SHARE_PANELS])
            raise InputError(f"{name!r} is not a statistic or a share; {hint}")
    return list(dict.fromkeys(names))


def _listed(value: Any) -> list[Any]:
    return items_of(value) if is_collection(value) else [value]


def check_axes(study: Study, request: Request) -> None:
    """Refuse what the figure could not show, before anything is simulated.

    The `request` has the study's keys. Its `x` names the column on the axis, or two columns for
    heat maps, and its `y` names the panels.
    """
    x, y = request.get("x"), request.get("y")
    if not (x or y):
        return
    columns = numeric_columns(study)
    for name in [x] if isinstance(x, str) else x or ():
        if name not in columns:
            hint = suggestion(name, columns)
            raise InputError(f"{request.place('x')}: {name!r} cannot be the axis; {hint}")
    for name in y or ():
        if why := _why_no_panel(study, name, columns):
            raise InputError(f"{request.place('y')}: {why}")
    if isinstance(x, list) and study.times:
        raise InputError(
            f"{request.place('x')}: a study with times has no heat map; name one column"
        )
    if isinstance(x, list):
        places = math.prod(_most_values(study, request, name) for name in x)
        with located(request.place("x")):
            check_maps(-(-len(study.points) // places) * len(y or ("mean", "sd")))


def _why_no_panel(study: Study, name: str, columns: list[str]) -> str | None:
    """Return why the study's figure cannot have this panel, or None if it can.

    `name` is a statistic or a share, and `columns` are those that the study's table will fill.
    """
    if not study.times:
        if name in (*SHARE_PANELS, "both"):
            return f"{name} is a share of the agents; to follow it, give the study `times`"
        return None if name in columns else f"ancestry gives no {name}; use method: forward"
    if name not in SHARE_PANELS:
        return f"a study with times has no {name}; choose from {', '.join(SHARE_PANELS)}"
    is_there = f"{name.removesuffix('_sd')}_mean" in columns
    return None if is_there else f"the study's models have no {name}; use model: cvm"


def _most_values(study: Study, request: Request, column: str) -> int:
    """Return an upper bound on the number of different values in a column of the study's table."""
    points = study.points.values()
    if column in next(iter(points)).columns:
        return len({point.columns[column] for point in points})
    values = request.get(column)
    is_grid = isinstance(values, list) and not any(isinstance(each, str) for each in values)
    return len(values) if values and is_grid and not request.get("cells") else len(points)


def numeric_columns(study: Study) -> list[str]:
    """Return the numeric columns of the study's table, except those that it leaves blank.

    A point is one combination of the study's options. The name of its cell begins with the model.
    """
    points = list(study.points.values())
    models = {point.draws[0].name.partition("-")[0] for point in points}
    names = _OF_ANY_CELL.split()
    if points[0].network:
        own = (item for point in points for item in point.columns.items())
        names += dict.fromkeys(name for name, value in own if isinstance(value, int | float))
        names += _OF_NETWORKS.split()
    else:
        names += _OF_COUNTED_CELLS.split()
    if models == {"bvm"}:
        names = [name for name in names if name not in _NOT_IN_THE_BVM.split()]
    return names + (_share_columns(study, models) if study.times else _consensus_columns(study))


def _share_columns(study: Study, models: set[str]) -> list[str]:
    """Return the numeric columns that `times` adds to the table of a study of these `models`."""
    is_had = {"internal": models != {"bvm"}, "hypocrites": "cvm" in models}
    shares = [name for name in SHARES if is_had.get(name, True)]
    names = [f"{name}_{part}" for name in shares for part in ("mean", "mean_se", "sd", "sd_se")]
    if len(next(iter(study.points.values())).draws) > 1:
        names += [f"pooled_{name}" for name in names]
    return names if study.times == LONG_RUN else ["time", *names]


def _consensus_columns(study: Study) -> list[str]:
    """Return the columns of simulated, predicted and exact statistics that are not blank.

    A point is one combination of the study's options, with a draw for each realisation. A statistic
    that `needs_runs`, such as the median, comes only from the method "forward".
    """
    from concealed_voter.simulation.estimates import STATISTICS  # NumPy is slow to import

    points = list(study.points.values())
    has_runs = any(point.draws[0].method == "forward" for point in points)
    simulated = [name for name, each in STATISTICS.items() if has_runs or not each.needs_runs]
    simulated += [f"{name}_se" for name in simulated]
    theory = [f"theory_{name}" for name in STATISTICS]
    names = ["events", *simulated, *theory, "theory_allowance"]
    if not points[0].network:
        solved = _TIME_OF_SOLVED_CELLS.split() if study.exact else []
        return [*names, *_TIME_OF_COUNTED_CELLS.split(), *solved]
    names += _TIME_ON_NETWORKS.split()
    names += [f"{name}_se" for name in theory if name != "theory_p_red"]
    if len(points[0].draws) > 1:
        names += [f"pooled_{name}" for name in (*simulated, *theory, "spread", "m")]
    return names
