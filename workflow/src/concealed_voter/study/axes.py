"""A figure's `x` and `y`: how they are read, and whether a study's table will have them."""

import math
import re
from typing import Any

from concealed_voter.study.columns import entries_for
from concealed_voter.study.requests import Request
from concealed_voter.study.study import Study
from concealed_voter.study.times import LONG_RUN, SHARES
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.limits import check_maps
from concealed_voter.support.number import is_collection, items_of

NOT_WITH_TIMES = f"a study with times has shares instead: {', '.join(SHARES)}"
# Patterns of the columns that are blank, or absent, in some studies.
_OF_TWO_LAYERS = r"[eif](_spread)?|(.*_)?(internal|both|hypocrites)(_.*)?"
_OF_PAIRED_LAYERS = r"(.*_)?(both|hypocrites)(_.*)?"
_OF_SINGLE_RUNS = r"(pooled_)?(median|q05|q95|mean_if_red|mean_if_blue)(_se)?"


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
    if not (names := _listed(value)) or not all(isinstance(name, str) for name in names):
        raise InputError("expected the name of a column, or a list of names")
    return list(dict.fromkeys(names))


def panel_column(name: str, *, has_times: bool) -> str:
    """Return the column that a panel shows. In a study with times, `external` is the start."""
    return f"{name}_mean" if has_times and name in SHARES else name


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
        if (column := panel_column(name, has_times=bool(study.times))) not in columns:
            why = _why_blank(study, column) or suggestion(name, columns)
            raise InputError(f"{request.place('y')}: {name!r} cannot be a panel; {why}")
    if isinstance(x, list) and study.times:
        raise InputError(
            f"{request.place('x')}: a study with times has no heat map; name one column"
        )
    if isinstance(x, list):
        places = math.prod(_most_values(study, request, name) for name in x)
        with located(request.place("x")):
            check_maps(-(-len(study.points) // places) * len(y or ("mean", "sd")))


def _most_values(study: Study, request: Request, column: str) -> int:
    """Return an upper bound on the number of different values in a column of the study's table."""
    points = study.points.values()
    if column in next(iter(points)).columns:
        return len({point.columns[column] for point in points})
    values = request.get(column)
    is_grid = isinstance(values, list) and not any(isinstance(each, str) for each in values)
    return len(values) if values and is_grid and not request.get("cells") else len(points)


def numeric_columns(study: Study) -> list[str]:
    points = list(study.points.values())
    on_networks, names = bool(points[0].network), []
    for entry in entries_for("", ["time"] if study.times else [], on_networks=on_networks):
        if entry.type in ("number", "integer") and entry.name != "X_zealots":
            names += entry.columns + [f"{name}_se" for name in entry.columns if entry.has_error]
    own = (item for point in points for item in point.columns.items())
    names += [name for name, value in own if isinstance(value, int | float)]
    absent = "n_" if on_networks else "pooled_"
    names = [name for name in dict.fromkeys(names) if not name.startswith(absent)]
    return [name for name in names if not _why_blank(study, name)]


def _why_blank(study: Study, column: str) -> str | None:
    firsts = [point.draws[0] for point in study.points.values()]
    models = {series.name.partition("-")[0] for series in firsts}
    reasons = [
        (_OF_TWO_LAYERS, models == {"bvm"}, "the study's models lack it; use model: cvm"),
        (_OF_PAIRED_LAYERS, "cvm" not in models, "the study's models lack it; use model: cvm"),
        (
            _OF_SINGLE_RUNS,
            all(series.method == "ancestry" for series in firsts),
            "ancestry does not give it; use method: forward",
        ),
        ("(pooled_)?exact_.*|z_.*", not study.exact, "the study solves nothing exactly"),
        (".*exact_hypocrites_sd", True, "the solver does not give it"),
        (
            "pooled_.*",
            all(len(point.draws) == 1 for point in study.points.values()),
            "the study has a single realisation",
        ),
        (f"mean|sd|p_red|{_OF_SINGLE_RUNS}", study.times, NOT_WITH_TIMES),
        ("time", study.times == LONG_RUN, "the long run has no time"),
    ]
    found = (why for pattern, is_so, why in reasons if is_so and re.fullmatch(pattern, column))
    return next(found, None)
