"""Exact P(red) and moments of the consensus time, with a bound on what truncation costs."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import is_consensus
from concealed_voter.solver.ancestry import chain_of, top_state
from concealed_voter.solver.colours import MixedTime
from concealed_voter.solver.level import ORDERS
from concealed_voter.solver.levels import final_distribution, levels
from concealed_voter.solver.limits import refusal
from concealed_voter.support.errors import InputError
from concealed_voter.support.results import KnowsCell, report

# The greatest relative error that truncation may cause in any moment.
TOLERANCE = 1e-9

# Called with the number of levels solved and the number of all levels.
Progress = Callable[[int, int], object]


class UntrustedResultError(InputError):
    """The solver ran, but cannot vouch for its answer."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Exact(KnowsCell):
    """What `exact` gives.

    Attributes
    ----------
    p_red : float
        The chance that red wins.
    mean, sd : float
        The mean and the standard deviation of the consensus time T.
    moments : tuple of float
        E[T], E[T²], E[T³] and E[T⁴].
    lost_mass : float
        The probability that the solver left out. It bounds the mean's relative error from that.

    Examples
    --------
    >>> result = cv.exact(cv.make_cell(model="bvm", agents=2))
    >>> round(result.mean, 9), round(result.moments[1], 9)
    (1.0, 2.0)
    """

    p_red: float
    mean: float
    sd: float
    moments: tuple[float, ...]
    lost_mass: float

    def __repr__(self) -> str:
        remark = f"(exact; truncated mass {self.lost_mass:.1e})"
        return report(self._cell, vars(self), remark, digits=10)


def exact_many(cells: Sequence[Cell], *, progress: Progress | None = None) -> list[Exact]:
    """Solve cells that differ only in their start, in one solve. None affects another's result."""
    systems = sorted({cell.system for cell in cells})
    if len(systems) > 1:
        raise InputError(f"one solve serves one model, size and rate set, not {'; '.join(systems)}")
    if cells and (reason := refusal(cells[0])):
        raise InputError(reason)
    undecided = [cell for cell in dict.fromkeys(cells) if not is_consensus(cell.start, cell.agents)]
    solved = dict(zip(undecided, _solve(undecided, progress), strict=True)) if undecided else {}
    return [solved.get(cell) or already_decided(cell) for cell in cells]


def exact_where_trusted(
    cells: Sequence[Cell], warn: Callable[[str], object], progress: Progress | None = None
) -> dict[Cell, Exact | None]:
    """Solve as `exact_many` does, but warn of a start that cannot be vouched for and give it None.

    One such start fails the whole solve, so the cells are halved until it stands alone.
    """
    try:
        return dict(zip(cells, exact_many(cells, progress=progress), strict=True))
    except UntrustedResultError as error:
        if len(cells) == 1:
            warn(f"no exact columns for {error}")
            return {cells[0]: None}
    half = len(cells) // 2  # the other starts may be sound
    return exact_where_trusted(cells[:half], warn) | exact_where_trusted(cells[half:], warn)


def already_decided(cell: Cell) -> Exact:
    p_red = cell.n_external / cell.agents
    return Exact(p_red=p_red, mean=0.0, sd=0.0, moments=(0.0,) * ORDERS, lost_mass=0.0, _cell=cell)


def from_moments(cell: Cell, p_red: float, moments: Sequence[float], lost_mass: float) -> Exact:
    """Return the result for a start that is not unanimous, from E[T] to E[T⁴]."""
    if not all(sys.float_info.min < moment < math.inf for moment in moments):
        raise UntrustedResultError(
            f"{cell.identity}: the moments of the consensus time do not fit in a float; "
            "choose rates nearer to 1"
        )
    mean, square = moments[:2]
    sd = math.sqrt(square - mean * mean)
    return Exact(
        p_red=p_red, mean=mean, sd=sd, moments=tuple(moments), lost_mass=lost_mass, _cell=cell
    )


def _solve(cells: Sequence[Cell], progress: Progress | None) -> list[Exact]:
    """Solve cells that are not unanimous. Red wins if the last lineage leads back to red."""
    chain = chain_of(cells[0])
    mixed_time, lost = MixedTime(chain, cells), np.zeros(ORDERS)
    level_count = top_state(chain)[0] - 1
    with np.errstate(over="ignore", invalid="ignore"):  # `from_moments` reports an overflow
        for done, level in enumerate(levels(chain), start=1):
            mixed_time.add(level.window, level.time)
            lost += level.lost
            if progress:
                progress(done, level_count)
    outer, inner = final_distribution(chain, level.window)

    results = []
    for cell, sums in zip(cells, mixed_time.sums.tolist(), strict=True):
        red = outer * (cell.n_external / cell.agents) + inner * (cell.n_internal / cell.agents)
        moments = [math.factorial(n) * value for n, value in enumerate(sums, start=1)]
        results.append(from_moments(cell, red / (outer + inner), moments, float(lost[0])))
        _check_truncation(cell, sums, lost.tolist())
    return results


def _check_truncation(cell: Cell, sums: list[float], lost: list[float]) -> None:
    """Raise an error if the states left out may have changed a moment by more than TOLERANCE.

    `sums` holds E[Tⁿ]/n! from n = 1, and `lost[k]` the probability that was left out, weighted by
    tᵏ/k! for the time t of its loss. "Truncation and trust" in docs/exact-solver.md has the bound.
    """
    for n in range(ORDERS):
        bound = sum(lost[n - k] * (sums[k] / sums[n]) for k in range(n + 1))
        if not bound <= TOLERANCE:
            raise UntrustedResultError(
                f"{cell.identity}: truncation may have changed moment {n + 1} of the consensus "
                f"time by a fraction {bound:.1e}, and only {TOLERANCE:g} is allowed; "
                "use `simulate`, or rates that lie closer together"
            )
