"""The times at which to look at the opinions, and what it costs to follow a run to them."""

import math
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from concealed_voter.model.cell import Cell
from concealed_voter.study.cost import Cost, predicted_events
from concealed_voter.study.requests import Option, read_grid
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import is_collection, items_of, parse_number

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell

LONG_RUN, UNANIMOUS = "long-run", "unanimous"
Times = list[float] | str  # or one of these two words
SHARES = ("external", "internal", "hypocrites", "m")  # those that a study's table has

_SECONDS_PER_STEP, _SECONDS_PER_RUN, _SECONDS_PER_STATE = 4e-9, 3e-5, 2e-6


def parse_times(value: Any) -> Times:
    """Read one time, a list or a range, in the given order; or "long-run" or "unanimous".

    Like every number, a time counts as it prints, so a float32 of 0.1 is 0.1.
    """
    if isinstance(value, Mapping):
        return read_grid(Option("", _parse_time), value)
    if isinstance(value, str) and "," in value:
        raise InputError(  # the shell lists times this way, while other keys take it for 0.10
            f"{value!r} is ambiguous; write a list in brackets, as in [0, 10], and a decimal with "
            "a point"
        )
    items = items_of(value) if is_collection(value) else [value]
    if not items:
        raise InputError("expected a list of numbers, such as [0, 10, 100]")
    if len(items) == 1 and (word := str(items[0]).strip().lower()) in (LONG_RUN, UNANIMOUS):
        return word
    return [_parse_time(item) for item in items]


def parse_flag_times(value: Any) -> Times:
    """Read times as the shell lists them: 0,10,100."""
    return parse_times(value.split(",") if isinstance(value, str) else value)


def parse_study_times(value: Any) -> Times:
    """Read the times of a study, which ascend and are the same for all runs."""
    if (times := parse_times(value)) == UNANIMOUS:
        raise InputError("that moment differs from run to run; to look at it, use `trajectory`")
    return times if isinstance(times, str) else sorted(set(times))


def _parse_time(value: object) -> float:
    if isinstance(value, float) and 0 < value < math.inf:  # spares long arrays the parser
        return float(value)
    text = str(value).strip().lower()
    if isinstance(value, bool) or is_collection(value) or text in (LONG_RUN, UNANIMOUS):
        raise InputError(f"expected a list of numbers, or '{LONG_RUN}' by itself, not {value!r}")
    is_missing = text in ("nan", "none", "<na>", "--")  # the last is a masked value
    if is_missing or "inf" in text or not 0 <= (time := parse_number(value)) <= sys.float_info.max:
        advice = f"; for an infinite time, use '{LONG_RUN}' by itself" if "inf" in text else ""
        raise InputError(f"each must be finite and at least 0, not {value}{advice}")
    return float(time)


def even_times(first: float, last: float, points: int) -> list[float]:
    """Unlike linspace, this gives 0.3 and not 0.30000000000000004."""
    return [first + (last - first) * step / (points - 1) for step in range(points - 1)] + [last]


def path_cost(cell: "Cell | NetworkCell", times: Times) -> Cost:
    until, states = (math.inf, 1) if isinstance(times, str) else (max(times), len(times))
    if isinstance(cell, Cell):
        steps = min(predicted_events(cell), cell.agents * sum(cell.rates) * until)
        cost = Cost(steps, steps * _SECONDS_PER_STEP, lanes=4, kernel="counts")
        if times == LONG_RUN:  # only the winner is drawn
            cost = Cost(1, 0, kernel="winners")
    else:
        from concealed_voter.study.network_cost import network_path_cost  # slow to import

        cost = network_path_cost(cell, until, states, is_long_run=times == LONG_RUN)
    seconds = cost.seconds + _SECONDS_PER_RUN + states * _SECONDS_PER_STATE
    # Its power sums take some kilobytes for each time, and a few runs are held at once.
    return cost._replace(seconds=seconds, working_bytes=cost.working_bytes + 10**4 * states)
