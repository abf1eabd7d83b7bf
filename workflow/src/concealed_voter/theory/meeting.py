"""The exact P(red), and the prediction μ ≈ 2 t_meet H(m) for graphs that mix fast."""

from dataclasses import dataclass

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.theory.formulas import entropy, unit_sd


@dataclass(frozen=True, kw_only=True)
class MeetingTime:
    """The mean time until two lineages, placed independently by the weights, meet."""

    mean: float
    se: float  # 0 if the value is exact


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
    )


def exact_meeting_time(cell: NetworkCell) -> MeetingTime | None:
    """Known in the paper's population; elsewhere it must be simulated. It serves every start."""
    if not (cell.graph.is_complete and cell.has_equal_rates):
        return None
    c, e, i = float(cell.c[0]), float(cell.e[0]), float(cell.i[0])
    return MeetingTime(mean=_complete_meeting_time(cell.agents, c, e, i), se=0.0)


def _complete_meeting_time(n: int, c: float, e: float, i: float) -> float:
    """Solves the first-step equations of a pair, which has four states.

    In two agents it is `outer` (both external), `inner` or `across` the layers; in one, `stacked`.
    """
    if e == 0:  # the BVM, or a CVM whose internal opinions weigh nothing
        return (n - 1) / (2 * c)
    hit, miss = c / n, c * (n - 1) / n
    delay = 1 + hit / (e + i + miss) + e / (2 * i) + i / (2 * (hit + e))
    across = delay / (hit * ((e + i) / (e + i + miss) + i / (hit + e)))
    outer = (1 + 2 * e * across) / (2 * (hit + e))
    inner = 1 / (2 * i) + across
    stacked = (1 + miss * across) / (e + i + miss)
    p, q = i / (e + i), e / (e + i)
    apart = p * p * outer + 2 * p * q * across + q * q * inner
    return ((n - 1) * apart + 2 * p * q * stacked) / n
