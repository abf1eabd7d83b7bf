"""The exact P(red), and the prediction μ ≈ 2 t_meet H(m) for graphs that mix fast."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from concealed_voter.model.agent_table import RATES
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.support.results import KnowsCell, report, with_error
from concealed_voter.theory import pair_equations
from concealed_voter.theory.allowance import Limits, limits_on_network
from concealed_voter.theory.formulas import leading_order
from concealed_voter.theory.spectrum import spectral_meeting_time, spectrum_of

# The ways in which t_meet is found. The first two are exact.
SPECTRUM, PAIR_EQUATIONS, SIMULATION = "spectrum", "pair equations", "simulation"

_solved = lru_cache(maxsize=64)(pair_equations.solved_meeting_time)  # a study's starts share it


@dataclass(frozen=True, kw_only=True, repr=False)
class Prediction(KnowsCell):
    """What `theory` gives on a network. The times hold for large graphs that mix fast.

    Each time has a standard error, such as `mean_se`. That is the error of a simulated t_meet, and
    says nothing about the approximation itself: `allowance` and `caution` do.

    Attributes
    ----------
    p_red : float
        The chance that red wins, which is exact.
    mean, sd : float
        The mean and the standard deviation of the consensus time.
    median, q05, q95 : float
        The times by which half, 5 % and 95 % of all runs have ended.
    mean_if_red, mean_if_blue : float or None
        The mean time, given that this colour wins. None if it cannot.
    t_meet, t_meet_se : float
        The mean time until two lineages meet, and its error, which is 0 where it is exact.
    t_meet_method : str
        "spectrum" or "pair equations", which are exact, or "simulation".
    allowance : float or None
        How far the true mean may lie from `mean`, by a rule of thumb of ours. It includes three
        times `mean_se`. None if it cannot be computed.
    caution : str or None
        If the allowance is None or over half the mean: why, and how to get the true mean.

    Examples
    --------
    >>> result = cv.theory(cv.make_network_cell("complete(agents=400)"))
    >>> round(result.mean), result.mean_se, round(result.allowance, -1), result.caution
    (3565, 0.0, 120.0, None)
    """

    p_red: float
    mean: float
    mean_se: float
    sd: float
    sd_se: float
    median: float
    median_se: float
    q05: float
    q05_se: float
    q95: float
    q95_se: float
    mean_if_red: float | None
    mean_if_red_se: float | None
    mean_if_blue: float | None
    mean_if_blue_se: float | None
    t_meet: float
    t_meet_se: float
    t_meet_method: str
    allowance: float | None = None
    caution: str | None = None

    def __repr__(self) -> str:
        way = self.t_meet_method
        how = "by simulation" if way == SIMULATION else f"exact, from the {way}"
        t_meet = with_error(self.t_meet, self.t_meet_se, digits=10)
        remarks = [
            "(P(red) is exact; the times are approximations for large graphs that mix fast)",
            f"They rest on the meeting time t_meet = {t_meet}, {how}.",
            *Limits(self.allowance, self.caution).remarks(),
        ]
        return report(self._cell, vars(self), *remarks)


def predict(cell: NetworkCell, simulate: Callable[[], tuple[float, float]]) -> Prediction:
    """Return the formulas of the complete graph, with 2 t_meet in the place of τN/c.

    `simulate` gives t_meet and its error, and is called only where no exact way applies.
    """
    cell.check_that_it_ends(backwards=True)
    t_meet, error = spectral_meeting_time(cell), 0.0
    method = _method_without_spectrum(cell) if t_meet is None else SPECTRUM
    if t_meet is None:
        t_meet, error = simulate() if method == SIMULATION else (_from_pair_equations(cell), 0.0)
    times: dict[str, Any] = {}
    for name, value in leading_order([(cell.m, 2.0)]).items():
        times[name], times[f"{name}_se"] = (
            None if value is None else value * t for t in (t_meet, error)
        )
    times |= limits_on_network(cell, t_meet, error)._asdict()
    return Prediction(p_red=cell.m, t_meet=t_meet, t_meet_se=error, t_meet_method=method, **times)


def meeting_method(cell: NetworkCell) -> str:
    return SPECTRUM if spectrum_of(cell) else _method_without_spectrum(cell)


def _method_without_spectrum(cell: NetworkCell) -> str:
    is_solvable = cell.agents <= pair_equations.MOST_AGENTS or _has_all_as_friends(cell)
    return PAIR_EQUATIONS if is_solvable else SIMULATION


def _from_pair_equations(cell: NetworkCell) -> float:
    if not _has_all_as_friends(cell):
        return _solved(cell.all_blue())
    rates = (float(getattr(cell.arrays, name)[0]) for name in RATES)
    return pair_equations.meeting_time_among_all(cell.agents, *rates)


def seconds_to_solve(cell: NetworkCell) -> float:
    """Return roughly how many seconds it takes to find the exact t_meet, on one core."""
    is_quick = meeting_method(cell) != PAIR_EQUATIONS or _has_all_as_friends(cell)
    return 0.0 if is_quick else (len(cell.start) / 100) ** 6 * (3 if cell.friends else 1)


def _has_all_as_friends(cell: NetworkCell) -> bool:
    return [graph.is_complete for graph, _ in cell.copying] == [True, True] and cell.has_equal_rates


def many_neighbours_meeting_time(cell: NetworkCell) -> float | None:
    """Return t_meet by "Many neighbours, any rates" in docs/meeting-time.md, a mean-field formula.

    It is None on a directed graph, and with friends, followers or stubborn agents.
    """
    c, e, i = cell.arrays.c, cell.arrays.e, cell.arrays.i
    all_lead = cell.place_weights[: cell.agents].all()
    is_plain = not cell.friends and cell.closed_sets == 1 and all_lead and c.all()
    if cell.graph.directed or not is_plain or (cell.model == "cvm" and not i.all()):
        return None
    k = cell.graph.strengths / cell.graph.strengths.max()
    ratio = e / i if cell.model == "cvm" else 0.0
    weight = np.sum(k / c * (1 + ratio))
    return float(weight**2 / np.sum(k**2 / c * (1 + ratio * (e + i) / (c + e + i))) / 2)
