"""The exact P(red), and the prediction μ ≈ 2 t_meet H(m) for graphs that mix fast."""

from dataclasses import dataclass

import numpy as np

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.theory.formulas import entropy, unit_sd
from concealed_voter.theory.spectrum import spectral_meeting_time

# The ways in which t_meet is found. The first two are exact.
SPECTRUM, PAIR_EQUATIONS, SIMULATION = "spectrum", "pair equations", "simulation"


@dataclass(frozen=True, kw_only=True)
class MeetingTime:
    """The mean time until two lineages, placed independently by the weights, meet."""

    mean: float
    se: float  # 0 if the value is exact
    method: str = SIMULATION


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """`p_red` is exact. The errors are those of t_meet, not of the approximation itself."""

    p_red: float
    mean: float
    mean_se: float
    sd: float
    sd_se: float
    t_meet: float
    t_meet_se: float
    t_meet_method: str


def predict(cell: NetworkCell, meeting: MeetingTime) -> Prediction:
    """The paper's mean and σ, with 2 t_meet in the place of τN/c."""
    mean, sd = 2 * entropy(cell.m), 2 * unit_sd(cell.m)
    return Prediction(
        p_red=cell.m,
        mean=mean * meeting.mean,
        mean_se=mean * meeting.se,
        sd=sd * meeting.mean,
        sd_se=sd * meeting.se,
        t_meet=meeting.mean,
        t_meet_se=meeting.se,
        t_meet_method=meeting.method,
    )


def exact_meeting_time(cell: NetworkCell) -> MeetingTime | None:
    """t_meet in the paper's population. On every other, a study simulates it."""
    t_meet = spectral_meeting_time(cell) if cell.graph.is_complete else None
    return None if t_meet is None else MeetingTime(mean=t_meet, se=0.0, method=SPECTRUM)


def many_neighbours_meeting_time(cell: NetworkCell) -> float | None:
    """An approximation for any rates, where every agent has many neighbours. None if directed.

    2 t_meet = (Σ (k/c)(1 + e/i))² / Σ (k²/c)(1 + (e/i)(e + i)/(c + e + i))
    """
    if cell.graph.directed:
        return None
    k, c, e, i = cell.graph.strengths / cell.graph.strengths.max(), cell.c, cell.e, cell.i
    ratio = e / i if cell.model == "cvm" else 0.0
    weight = np.sum(k / c * (1 + ratio))
    return float(weight**2 / np.sum(k**2 / c * (1 + ratio * (e + i) / (c + e + i))) / 2)
