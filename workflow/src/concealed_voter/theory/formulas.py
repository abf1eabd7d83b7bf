"""The paper's large-N theory. Numbers in brackets are those of its equations."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean, variance
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import slow_curve
from concealed_voter.support.results import KnowsCell

Values = Any  # a float, or a NumPy array of them


@dataclass(frozen=True, kw_only=True, repr=False)
class Theory(KnowsCell):
    """The statistics of `simulate` at large N, and the factor τ."""

    p_red: float
    mean: float
    sd: float
    tau: float
    median: float
    q05: float
    q95: float
    mean_if_red: float | None
    mean_if_blue: float | None


def theory(cell: Cell) -> Theory:
    """The leading order in N: equations (8, 11), (13, 15) or (28, 30), at the rounded start."""
    times = leading_order([(cell.m, time_unit(cell))])
    return Theory(p_red=float(cell.m), tau=tau(cell.model, *cell.rates), **times)


def leading_order(cells: Sequence[tuple[float | Fraction, float]]) -> dict[str, Any]:
    """Return the large-N statistics of the consensus time, for one cell or pooled over several.

    Each cell is a pair of m and its unit of time: τN/c on the complete graph, and 2 t_meet on a
    network. The means by winner are Kimura and Ohta's, and None for a colour that cannot win.
    """
    from concealed_voter.theory.kimura import quantile  # NumPy is slow to import

    means = [unit * entropy(m) for m, unit in cells]
    sds = [unit * unit_sd(m) for m, unit in cells]
    values: dict[str, Any] = {"mean": means[0], "sd": sds[0]}
    if len(cells) > 1:  # by the law of total variance
        values = {
            "mean": fmean(means),
            "sd": math.sqrt(fmean(s * s for s in sds) + variance(means)),
        }
    for name, level in (("median", 0.5), ("q05", 0.05), ("q95", 0.95)):
        values[name] = quantile(level, [(_minority(m), unit) for m, unit in cells])
    for name, wins in (
        ("mean_if_red", [m for m, _ in cells]),
        ("mean_if_blue", [1 - m for m, _ in cells]),
    ):
        time = math.fsum(unit * _time_to_win(m) for m, (_, unit) in zip(wins, cells, strict=True))
        values[name] = time / math.fsum(wins) if any(wins) else None
    return values


def _time_to_win(m: float | Fraction) -> float:
    """Return −(1 − m) ln(1 − m): the mean time in the runs that a colour wins, times m."""
    if m in (0, 1):
        return 0.0
    return -float(1 - m) * (math.log1p(-float(m)) if m < 0.5 else math.log(1 - m))


def tau_tlvm(c: float, e: float, i: float) -> float:
    """Return how many times slower than the BVM the TLVM is: equation (14)."""
    return c * (e + i) ** 2 / (i * ((c + e) * i + e**2))


def tau_cvm(c: float, e: Values, i: Values) -> Values:
    """Return how many times slower than the BVM the CVM is: equation (31)."""
    return (c + e + i) * (e + i) ** 2 / (i * ((e + i) ** 2 + c * i))


def tau_friends(c: float, e: float, i: float, f: Values) -> Values:
    """Return τ if everybody also copies anybody in private, at the rate f.

    The formula is ours, and heuristic; docs/friends.md derives it. At f = 0 it is equation (31).
    """
    s = e + i
    p, q = i / s, e / s
    return c / (c * p**2 + f * q**2 + p * q * (c + f) * s / (s + c + f))


def tau(model: str, c: float, e: float, i: float) -> float:
    if model == "bvm":
        return 1.0
    return tau_tlvm(c, e, i) if model == "tlvm" else tau_cvm(c, e, i)


def time_unit(cell: Cell) -> float:
    """Return τN/c. In this unit, all three models have the same large-N consensus time."""
    return tau(cell.model, *cell.rates) * cell.agents / float(cell.c)


def entropy(m: float | Fraction) -> float:
    """Equation (8): the mean consensus time in units of τN/c."""
    x = _minority(m)
    return -x * math.log(x) - (1 - x) * math.log1p(-x) if x else 0.0


def unit_second_moment(m: float | Fraction) -> float:
    """Return the mean square of the consensus time, equation (10), in units of (τN/c)².

    As printed, terms of size π²/6 cancel near m = 0 and 1. Euler's reflection formula for the
    dilogarithm, Li₂(1 − x) = π²/6 − ln x ln(1 − x) − Li₂(x), removes them.
    """
    x = _minority(m)
    if x == 0:
        return 0.0
    logarithms = (1 - x) * math.log(x) * math.log1p(-x)
    return 2 * (x * math.pi**2 / 6 + (1 - 2 * x) * _dilogarithm(x) + logarithms - entropy(x))


def unit_sd(m: float | Fraction) -> float:
    """Return the standard deviation of the consensus time, equation (11), in units of τN/c."""
    return math.sqrt(unit_second_moment(m) - entropy(m) ** 2)


def external_transient(cell: Cell, time: float) -> float:
    """Equation (B.1): the mean fraction of red external opinions. It is exact at any N."""
    return _relax(cell.n_external / cell.agents, float(cell.m), float(cell.e + cell.i) * time)


def internal_transient(cell: Cell, time: float) -> float:
    """Equation (B.2): the mean fraction of red internal opinions. It is exact at any N."""
    return _relax(cell.n_internal / cell.agents, float(cell.m), float(cell.e + cell.i) * time)


def both_transient(cell: Cell, time: float) -> float:
    """Equation (B.7): the mean fraction red in both layers, if the layers start equally red."""
    settled = slow_curve(float(cell.m), *cell.rates)
    return _relax(cell.n_both / cell.agents, settled, sum(cell.rates) * time)


TRANSIENTS: dict[str, Callable[[Cell, float], float]] = {
    "m": lambda cell, _: float(cell.m),
    "external": external_transient,
    "internal": internal_transient,
    "both": both_transient,
}


def _relax(start: float, end: float, exponent: float) -> float:
    return end + (start - end) * math.exp(-exponent)


def _minority(m: float | Fraction) -> float:
    # The formulas are symmetric, and floats are far denser near 0 than near 1.
    return float(min(m, 1 - m))


def _dilogarithm(x: float) -> float:
    # SciPy's spence(1 − x) rounds a small x away. For x ≤ 1/2, fifty terms reach full precision.
    return math.fsum(x**k / k**2 for k in range(1, 51))
