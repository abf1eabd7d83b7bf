"""The times at which a study looks at the opinions, and what it costs to follow a run to them."""

import math
from typing import TYPE_CHECKING, Any

from concealed_voter.model.cell import Cell
from concealed_voter.study.cost import Cost, predicted_events
from concealed_voter.study.requests import Option, read_grid
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import parse_number

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell

LONG_RUN, UNANIMOUS = "long-run", "unanimous"
Times = list[float] | str  # ascending times, or one of these two words
SHARES = ("external", "internal", "hypocrites", "m")  # those that a study's table has

_SECONDS_PER_STEP, _SECONDS_PER_RUN, _SECONDS_PER_STATE = 1.5e-8, 5e-5, 2e-6


def parse_study_times(value: Any) -> Times:
    """Read a study's `times`: one time, a list, a range, or "long-run"."""
    word = value.strip().lower() if isinstance(value, str) else ""
    if word == UNANIMOUS:
        raise InputError("that moment differs from run to run; to look at it, use `trajectory`")
    is_only_item = isinstance(value, list | tuple) and list(map(str, value)) == [LONG_RUN]
    if word == LONG_RUN or is_only_item:
        return LONG_RUN
    if "," in word:  # the shell lists times this way, while a config's other keys take it for 0.10
        raise InputError(
            f"{value!r} is ambiguous; write a list in brackets, as in [0, 10], and a decimal with "
            "a point"
        )
    return sorted(set(read_grid(Option("", _parse_time), value)))


def _parse_time(value: object) -> float:
    if any(letter in str(value).lower() for letter in "ilu"):  # as in inf, or a misspelt word
        raise InputError(f"expected finite times, or '{LONG_RUN}' by itself, not {str(value)!r}")
    if not 0 <= (time := parse_number(value)) <= 10**300:
        raise InputError(f"each must be finite and at least 0, not {value}")
    return float(time)


def path_cost(cell: "Cell | NetworkCell", times: Times) -> Cost:
    """Return the rough cost of following one run to the last of the `times`.

    They may also be the word "long-run" or "unanimous". `states` counts the looks at the opinions.
    """
    until, states = (math.inf, 1) if isinstance(times, str) else (max(times), len(times))
    if isinstance(cell, Cell):
        steps = min(predicted_events(cell), cell.agents * sum(cell.rates) * until)
        cost = Cost(steps, steps * _SECONDS_PER_STEP, kernel="counts")
        if times == LONG_RUN:  # only the winner is drawn
            cost = Cost(1, 0, kernel="winners")
    else:
        from concealed_voter.study.network_cost import network_path_cost  # slow to import

        cost = network_path_cost(cell, until, states, is_long_run=times == LONG_RUN)
    seconds = cost.seconds + _SECONDS_PER_RUN + states * _SECONDS_PER_STATE
    # Its power sums take some kilobytes for each time, and a few runs are held at once.
    return cost._replace(seconds=seconds, working_bytes=cost.working_bytes + 10**4 * states)
