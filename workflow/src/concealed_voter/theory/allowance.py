"""How far the predicted times may be off, and the caution for cells in which that is too far."""

import math
from typing import TYPE_CHECKING, NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import is_consensus
from concealed_voter.theory.formulas import entropy, time_unit
from concealed_voter.theory.next_order import finite_size_allowance

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell

_ANCESTRY = "`simulate` with the method ancestry"
_ERRORS = 3  # the standard errors of a simulated prediction that the allowance includes
_LOPSIDED = "one colour has so little influence that it may be gone before the opinions have mixed"


class Limits(NamedTuple):
    allowance: float | None  # None if it cannot be had
    caution: str | None

    def remarks(self) -> list[str]:
        lines = []
        if self.allowance:
            rounded = float(f"{self.allowance:.3g}")
            lines.append(f"The true mean may differ from the predicted one by up to {rounded:g}.")
        return [*lines, f"caution: {self.caution}"] if self.caution else lines


def limits_on_complete_graph(cell: Cell, *, is_solvable: bool) -> Limits:
    """The caution recommends `exact` if the cell `is_solvable`, and else a simulation."""
    if is_consensus(cell.start, cell.agents):
        return Limits(0.0, None)
    allowance, mean = finite_size_allowance(cell), time_unit(cell) * entropy(cell.m)
    if allowance is None:
        cause = "they leave out the time in which the private opinions follow the public ones"
    elif allowance > mean / 2:
        cause = "N is too small for the formulas, at these rates and from this start"
    else:
        return Limits(allowance, None)
    simulation = "`simulate`" if cell.model == "tlvm" else _ANCESTRY
    return Limits(allowance, _caution(cause, "`exact`" if is_solvable else simulation))


def limits_on_network(cell: "NetworkCell", t_meet: float, t_meet_se: float) -> Limits:
    """The allowance is t_rel ln N + t_follow (see `mixing.py`), plus the prediction's noise."""
    from concealed_voter.theory.mixing import mixing_times  # SciPy is slow to import

    if cell.starts_in_consensus:
        return Limits(0.0, None)
    if (times := mixing_times(cell)) is None:
        cause = "the time in which the opinions mix is too long to be computed"
        return Limits(None, _caution(cause, _ANCESTRY))
    noise = _ERRORS * 2 * t_meet_se * entropy(cell.m)
    # Further digits would mean nothing, and would differ between platforms.
    allowance = float(f"{times.t_rel * math.log(cell.agents) + times.t_follow + noise:.3g}")
    if allowance <= t_meet * entropy(cell.m):
        return Limits(allowance, None)
    if noise > allowance / 2:
        cause = "t_meet was simulated with too few pairs of lineages"
    elif times.t_follow > times.t_rel / 2:
        cause = "they leave out the time in which followers adopt the opinions that can last"
    elif min(cell.m, 1 - cell.m) < 0.1 and allowance <= t_meet * entropy(1 / 2):
        cause = _LOPSIDED
    else:
        cause = (
            "lineages meet before they have mixed, as in a small population or one with hubs, "
            "bottlenecks or widely spread rates"
        )
    return Limits(allowance, _caution(cause, _ANCESTRY))


def _caution(cause: str, way: str) -> str:
    return f"the predicted times may be far off, because {cause}; for the true mean, use {way}"
