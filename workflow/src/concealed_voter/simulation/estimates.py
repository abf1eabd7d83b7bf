"""The one table of statistics. Results, `--json`, summaries and pooled values come from it.

`estimators.py` has the formulas, and says what *pooled* and `differ` mean.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from concealed_voter.simulation.estimators import (
    FEW,
    Draws,
    IfKnown,
    mean_from_ancestries,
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
from concealed_voter.simulation.samples import Ancestries, Runs
from concealed_voter.support.results import report

if TYPE_CHECKING:
    import pandas as pd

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


@dataclass(frozen=True, kw_only=True, repr=False)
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

    def __repr__(self) -> str:
        return report_runs(self._cell and self._cell.cell, vars(self))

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


@dataclass(frozen=True, kw_only=True, repr=False)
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

    axis: str  # in a figure
    from_runs: Callable[[Runs], IfKnown]
    from_draws: Callable[[Draws, bool], IfKnown]  # its second argument is `differ`
    # Its second argument is the cell's m. Ancestries give only two moments of the consensus time.
    from_ancestries: Callable[[Ancestries, float], IfKnown] = lambda _sample, _m: _UNKNOWN


def estimate(sample: Runs | Ancestries, *, m: float = math.nan, method: str = "") -> Estimate:
    """Return every statistic of at least two runs. A `method` makes it a `NetworkEstimate`.

    The cell's `m` is P(red) for ancestries, and says whether the winner of runs is certain.
    """
    values: dict[str, Any] = {"runs": len(sample), "events": int(sample.events.sum())}
    for name, statistic in STATISTICS.items():
        values[name], values[f"{name}_se"] = (
            statistic.from_runs(sample)
            if isinstance(sample, Runs)
            else statistic.from_ancestries(sample, m)
        )
    if m in (0, 1):
        values["p_red_se"] = 0.0
    values["sample"] = sample
    return NetworkEstimate(method=method, **values) if method else Estimate(**values)


def pool(draws: Sequence[Estimate], *, differ: bool) -> dict[str, float | None]:
    """Return the pooled statistics of at least two draws, and the true mean's `spread`."""
    values: dict[str, float | None] = {}
    for name, statistic in STATISTICS.items():
        values[name], values[f"{name}_se"] = statistic.from_draws(draws, differ)
    return values | {"spread": math.sqrt(variance_between(draws, differ)[0])}


def report_runs(cell: object, values: Mapping[str, Any], *remarks: str) -> str:
    method, p_red, runs = values.get("method"), values["p_red"], values["runs"]
    if method == "ancestry" and not values["p_red_se"]:
        method += ", so P(red) is exact"
    how = filter(None, (method, f"{runs:,} runs, {values['events']:,} events", *remarks))
    caution = ""
    if (values["p_red_se"] or 0 < p_red < 1) and min(p_red, 1 - p_red) * runs < FEW:
        caution = f"caution: a colour wins under {FEW} runs, so the times' errors may be too small"
    return report(cell, values, f"({'; '.join(how)})", caution)


def _of_all_runs(axis: str, estimator: Callable[[list[Runs], bool], IfKnown]) -> Statistic:
    """Return a `Statistic` that pools draws by their runs, and not by their estimates."""

    def from_draws(draws: Draws, differ: bool) -> IfKnown:
        samples = [draw.sample for draw in draws]
        return estimator(samples, differ) if isinstance(samples[0], Runs) else _UNKNOWN

    return Statistic(axis, lambda sample: estimator([sample], False), from_draws)


STATISTICS = {
    "p_red": Statistic("$P$(red)", p_red_from_runs, pooled_p_red, lambda _, m: (m, 0.0)),
    "mean": Statistic(
        r"mean consensus time $\mu$", mean_from_runs, pooled_mean, mean_from_ancestries
    ),
    "sd": Statistic(r"standard deviation $\sigma$", sd_from_runs, pooled_sd, sd_from_ancestries),
    "median": _of_all_runs("median consensus time", partial(quantile, 0.5)),
    "q05": _of_all_runs("5 % quantile of the time", partial(quantile, 0.05)),
    "q95": _of_all_runs("95 % quantile of the time", partial(quantile, 0.95)),
    "mean_if_red": _of_all_runs("mean time if red wins", partial(mean_if, True)),
    "mean_if_blue": _of_all_runs("mean time if blue wins", partial(mean_if, False)),
}
WITH_ERRORS = tuple(key for name in STATISTICS for key in (name, f"{name}_se"))
