"""The one table of statistics. Results, `--json`, summaries and pooled values come from it.

A *draw* is one realisation of a random graph, random rates or a random start, with its own runs. To
*pool* draws is to estimate what a run on a fresh draw would give. Throughout, `differ` says whether
the draws are different cells; if they are not, their scatter is only sampling noise.

The formulas behind the table are in `estimators.py`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from concealed_voter.simulation.estimators import (
    mean_from_runs,
    mean_if,
    p_red_from_runs,
    pooled_mean,
    pooled_p_red,
    pooled_sd,
    quantile,
    sd_from_ancestries,
    sd_from_runs,
    variance_between,
)
from concealed_voter.simulation.samples import Ancestries, Runs, mean_and_error

if TYPE_CHECKING:
    import pandas as pd

WithError = tuple[float, float]  # a value and its standard error
IfKnown = tuple[float | None, float | None]  # the same, with None for what cannot be estimated

_UNKNOWN = None, None


class CellName(str):
    """A cell's name that also carries the cell, so that a frame of runs can be plotted with theory.

    It is kept in the frame's `attrs`. pandas stores those as JSON, so it is a string, and copies
    them often, so a deep copy returns the same object.
    """

    cell: Any

    @classmethod
    def of(cls, cell: Any) -> "CellName":
        name = cls(cell.name)
        name.cell = cell
        return name

    def __deepcopy__(self, _memo: object) -> "CellName":
        return self


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What `simulate` gives. Each statistic has a standard error beside it, such as `mean_se`.

    Attributes
    ----------
    p_red : float
        The share of runs that red won.
    mean, sd : float
        The mean and the standard deviation of the consensus time.
    median, q05, q95 : float or None
        The times by which half, 5 % and 95 % of all runs have ended.
    mean_if_red, mean_if_blue : float or None
        The mean time, given that this colour wins. None if it won no run.
    runs, events : int
        The number of runs, and of changes of opinion in all of them.
    sample : Runs
        Each run's time and winner.

    Examples
    --------
    >>> cell = cv.make_cell(agents=20)
    >>> result = cv.simulate(cell, runs=2000)
    >>> abs(result.mean - cv.exact(cell).mean) < 4 * result.mean_se
    True
    """

    p_red: float
    p_red_se: float
    mean: float
    mean_se: float
    sd: float
    sd_se: float
    median: float | None
    median_se: float | None
    q05: float | None
    q05_se: float | None
    q95: float | None
    q95_se: float | None
    mean_if_red: float | None
    mean_if_red_se: float | None
    mean_if_blue: float | None
    mean_if_blue_se: float | None
    runs: int
    events: int
    sample: Runs = field(repr=False, compare=False)
    _cell: CellName | None = field(default=None, repr=False, compare=False)  # for `plot`

    def to_frame(self) -> "pd.DataFrame":
        """A row for each run.

        Returns
        -------
        pandas.DataFrame
            The column `run`, which counts from 0, and those of `sample`.

        Examples
        --------
        >>> list(cv.simulate(cv.make_cell(agents=10), runs=5).to_frame())
        ['run', 'time', 'red_won', 'events']
        """
        import pandas as pd

        frame = pd.DataFrame({"run": np.arange(self.runs)} | vars(self.sample))
        if self._cell:  # the mean tells whether the frame still holds these runs
            frame.attrs = {"cell": self._cell, "mean": self.mean}
        return frame


@dataclass(frozen=True, kw_only=True)
class NetworkEstimate(Estimate):
    """An `Estimate` from a method that follows single agents.

    With `ancestry`, `p_red` is exact, and the quantiles and the means by winner are None.

    Attributes
    ----------
    method : str
        "forward" or "ancestry".
    sample : Runs or Ancestries
        What each run of that method gave.

    Examples
    --------
    >>> result = cv.simulate(cv.make_network_cell("ring(agents=6)"), method="ancestry", runs=10)
    >>> result.method, result.p_red_se, result.median
    ('ancestry', 0.0, None)
    """

    method: str
    sample: Runs | Ancestries = field(repr=False, compare=False)  # type: ignore[assignment]


class Statistic(NamedTuple):
    """How one statistic is estimated: from forward runs, over draws, and from ancestries."""

    label: str  # in the terminal
    axis: str  # in a figure
    from_runs: Callable[[Runs], IfKnown]
    from_draws: Callable[[Sequence[Estimate], bool], IfKnown]  # its second argument is `differ`
    # Its second argument is the cell's m. Ancestries give only the first two moments of the
    # consensus time, so most statistics cannot be had from them.
    from_ancestries: Callable[[Ancestries, float], IfKnown] = lambda _sample, _m: _UNKNOWN

    @property
    def needs_runs(self) -> bool:
        """Whether the statistic needs forward runs, because ancestries cannot give it."""
        return self.from_ancestries is self._field_defaults["from_ancestries"]


def estimate(sample: Runs | Ancestries, *, m: float = math.nan, method: str = "") -> Estimate:
    """Return every statistic of a sample of at least two runs, with its standard error.

    The sample holds forward runs or ancestries, which are lineages traced back in time. Ancestries
    have no winner, so they need `m`, the cell's chance that red wins. If a `method` is named, the
    result is a `NetworkEstimate`, and else an `Estimate`.
    """
    values: dict[str, Any] = {"runs": len(sample), "events": int(sample.events.sum())}
    for name, statistic in STATISTICS.items():
        values[name], values[f"{name}_se"] = (
            statistic.from_runs(sample)
            if isinstance(sample, Runs)
            else statistic.from_ancestries(sample, m)
        )
    values["sample"] = sample
    return NetworkEstimate(method=method, **values) if method else Estimate(**values)


def pool(draws: Sequence[Estimate], *, differ: bool) -> dict[str, float | None]:
    """Return the statistics of a run on a fresh draw, and their errors, from at least two draws.

    A draw is one realisation of a random graph, random rates or a random start. `differ` is False
    if all draws are the same cell, so that they scatter by sampling noise alone. The extra entry
    `spread` is the standard deviation of the true mean between draws, and is then 0.
    """
    values: dict[str, float | None] = {}
    for name, statistic in STATISTICS.items():
        values[name], values[f"{name}_se"] = statistic.from_draws(draws, differ)
    return values | {"spread": math.sqrt(variance_between(draws, differ)[0])}


def _of_all_runs(
    label: str, axis: str, estimator: Callable[[list[Runs], bool], IfKnown]
) -> Statistic:
    """Return a `Statistic` that pools draws by their runs, and not by their estimates.

    A draw is one realisation of a random cell. `estimator(samples, differ)` takes the runs of each
    draw, and whether the draws are different cells. A single cell counts as one draw. `label` names
    the statistic in the terminal, and `axis` in a figure.
    """

    def from_draws(draws: Sequence[Estimate], differ: bool) -> IfKnown:
        samples = [draw.sample for draw in draws]
        return estimator(samples, differ) if isinstance(samples[0], Runs) else _UNKNOWN

    return Statistic(label, axis, lambda sample: estimator([sample], False), from_draws)


STATISTICS = {
    "p_red": Statistic("P(red)", "$P$(red)", p_red_from_runs, pooled_p_red, lambda _, m: (m, 0.0)),
    "mean": Statistic(
        "mean time",
        r"mean consensus time $\mu$",
        mean_from_runs,
        pooled_mean,
        lambda sample, _: mean_and_error(sample.first_moment),
    ),
    "sd": Statistic(
        "sd of time", r"standard deviation $\sigma$", sd_from_runs, pooled_sd, sd_from_ancestries
    ),
    "median": _of_all_runs("median time", "median consensus time", partial(quantile, 0.5)),
    "q05": _of_all_runs("5 % end by", "5 % quantile of the time", partial(quantile, 0.05)),
    "q95": _of_all_runs("95 % end by", "95 % quantile of the time", partial(quantile, 0.95)),
    "mean_if_red": _of_all_runs("if red won", "mean time if red wins", partial(mean_if, True)),
    "mean_if_blue": _of_all_runs("if blue won", "mean time if blue wins", partial(mean_if, False)),
}
WITH_ERRORS = tuple(key for name in STATISTICS for key in (name, f"{name}_se"))
