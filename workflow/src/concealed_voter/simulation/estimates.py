"""The one table of statistics. Results, `--json`, summaries and pooled values come from it.

A *draw* is one realisation of a random graph, random rates or a random start, with its own runs. To
*pool* draws is to estimate what a run on a fresh draw would give. Throughout, `differ` says whether
the draws are different cells; if they are not, their scatter is only sampling noise.

Each estimator returns a value and its standard error. "Standard errors" in docs/methods.md has the
formulas.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.simulation.samples import Ancestries, Runs, average, mean_and_error, sd_error

if TYPE_CHECKING:
    import pandas as pd

WithError = tuple[float, float]  # a value and its standard error
IfKnown = tuple[float | None, float | None]  # the same, with None for what cannot be estimated

_UNKNOWN = None, None
_WINDOW = 1.96  # a quantile's error comes from this many standard errors of its rank, each way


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
    """Return every statistic of a sample of at least two runs.

    Ancestries need the cell's `m`, which is their P(red). If a `method` is named, the result is a
    `NetworkEstimate`.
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

    The extra entry `spread` is the standard deviation of the true mean between draws. It is 0
    unless they `differ`.
    """
    values: dict[str, float | None] = {}
    for name, statistic in STATISTICS.items():
        values[name], values[f"{name}_se"] = statistic.from_draws(draws, differ)
    return values | {"spread": math.sqrt(_variance_between(draws, differ)[0])}


def _p_red(sample: Runs) -> WithError:
    p_red = int(sample.red_won.sum()) / len(sample)
    return p_red, math.sqrt(p_red * (1 - p_red) / len(sample))


def _mean(sample: Runs) -> WithError:
    """Return the mean time and its standard error.

    `mean_and_error` has the same formula, but would round the error differently from stored
    results.
    """
    mean, runs = average(sample.time), len(sample)
    return mean, math.sqrt(average(np.square(sample.time - mean)) * runs / (runs - 1) / runs)


def _sd(sample: Runs) -> WithError:
    squares, runs = np.square(sample.time - average(sample.time)), len(sample)
    variance = average(squares) * runs / (runs - 1)
    return math.sqrt(variance), sd_error(variance, average(np.square(squares)), runs)


def _sd_from_ancestries(sample: Ancestries, _m: float) -> WithError:
    """Return σ = √(E[T²] − E[T]²) from the runs' estimates of both moments, and its error.

    The error follows by the delta method: to first order, a run changes the variance in proportion
    to its second moment less 2 E[T] times its first.
    """
    mean, mean_se = mean_and_error(sample.first_moment)
    # The square of an estimate is too large, on average, by the estimate's variance.
    sd = math.sqrt(max(average(sample.second_moment) - mean * mean + mean_se * mean_se, 0.0))
    _, variance_se = mean_and_error(sample.second_moment - 2 * mean * sample.first_moment)
    return sd, variance_se / (2 * sd) if sd else 0.0


def _pooled_p_red(draws: Sequence[Estimate], differ: bool) -> WithError:
    """Return the mean of the draws' P(red), and its error. Equal values suffer no rounding."""
    p_red, errors = _values_and_errors(draws, "p_red")
    value = average(p_red) if np.ptp(p_red) else float(p_red[0])
    return value, _pooled_error(p_red - p_red[0], errors, differ)


def _pooled_mean(draws: Sequence[Estimate], differ: bool) -> WithError:
    means, errors = _values_and_errors(draws, "mean")
    return average(means), _pooled_error(means, errors, differ)


def _pooled_sd(draws: Sequence[Estimate], differ: bool) -> WithError:
    """Return the standard deviation of the time on a fresh draw, and its error.

    By the law of total variance, its square is the mean variance within a draw plus the variance of
    the true mean between draws.
    """
    sds, errors = _values_and_errors(draws, "sd")
    between, excess = _variance_between(draws, differ)
    sd = math.sqrt(average(np.square(sds)) + between)
    variance_se = _pooled_error(np.square(sds) + excess, 2 * sds * errors, differ)
    return sd, variance_se / (2 * sd) if sd else 0.0


def _variance_between(draws: Sequence[Estimate], differ: bool) -> tuple[float, NDArray]:
    """Return the variance of the true mean between draws, and each draw's term of that estimate.

    The estimated means scatter more than the true ones, by their own squared errors, so these are
    subtracted. The variance is 0 if that leaves less than nothing, or if the draws do not `differ`.
    """
    means, errors = _values_and_errors(draws, "mean")
    excess = np.square(means - average(means)) * len(draws) / (len(draws) - 1) - np.square(errors)
    return max(average(excess), 0.0) if differ else 0.0, excess


def _pooled_error(values: NDArray, errors: NDArray, differ: bool) -> float:
    """Return the standard error of the mean of the draws' `values`, which have their own `errors`.

    If the draws `differ`, it comes from the scatter of the values. That scatter includes each
    draw's own error, so it can fall below what the `errors` imply only by chance. The larger of the
    two is therefore taken.
    """
    within = math.sqrt(average(np.square(errors)) / len(values))
    return max(mean_and_error(values)[1], within) if differ else within


def _values_and_errors(draws: Sequence[Estimate], name: str) -> NDArray:
    """Return two rows: the statistic `name` in each draw, and its standard error."""
    return np.array([[getattr(draw, key) for draw in draws] for key in (name, f"{name}_se")], float)


def _quantile(level: float, samples: list[Runs], differ: bool) -> IfKnown:
    """Return the time by which the share `level` of all runs has ended, and its error.

    The error is Woodruff's. The share of runs below the quantile has a binomial error or, if that
    is larger, the error from its scatter between draws. The slope of the sample's quantiles near
    `level` turns it into a time.
    """
    times = np.concatenate([sample.time for sample in samples])
    value, error = float(np.quantile(times, level)), math.sqrt(level * (1 - level) / len(times))
    if differ:
        shares = np.array([np.mean(sample.time <= value) for sample in samples])
        error = max(error, mean_and_error(shares)[1])
    low, high = max(level - _WINDOW * error, 0), min(level + _WINDOW * error, 1)
    earlier, later = np.quantile(times, [low, high])
    return value, float(error * (later - earlier) / (high - low))


def _mean_if(red_wins: bool, samples: list[Runs], differ: bool) -> IfKnown:
    """Return the mean time of the runs that red won (or blue, unless `red_wins`), and its error.

    Over several draws, this is a ratio of two sums: of the times, and of the numbers of such runs.
    Its error follows by the delta method, but is never less than if all runs came from one cell.
    One such run gives no error, and none gives no mean.
    """
    by_draw = [sample.time[sample.red_won == red_wins] for sample in samples]
    if len(times := np.concatenate(by_draw)) < 2:
        return float(times[0]) if len(times) else None, None
    mean, error = mean_and_error(times)
    if differ:
        excess = np.array([math.fsum(each - mean) for each in by_draw])
        error = max(error, mean_and_error(excess)[1] * len(samples) / len(times))
    return mean, error


def _of_all_runs(
    label: str, axis: str, estimator: Callable[[list[Runs], bool], IfKnown]
) -> Statistic:
    """Return a `Statistic` that pools draws by their runs, and not by their estimates.

    `estimator(samples, differ)` takes the runs of each draw. A single cell counts as one draw.
    """

    def from_draws(draws: Sequence[Estimate], differ: bool) -> IfKnown:
        samples = [draw.sample for draw in draws]
        return estimator(samples, differ) if isinstance(samples[0], Runs) else _UNKNOWN

    return Statistic(label, axis, lambda sample: estimator([sample], False), from_draws)


STATISTICS = {
    "p_red": Statistic("P(red)", "$P$(red)", _p_red, _pooled_p_red, lambda _, m: (m, 0.0)),
    "mean": Statistic(
        "mean time",
        r"mean consensus time $\mu$",
        _mean,
        _pooled_mean,
        lambda sample, _: mean_and_error(sample.first_moment),
    ),
    "sd": Statistic(
        "sd of time", r"standard deviation $\sigma$", _sd, _pooled_sd, _sd_from_ancestries
    ),
    "median": _of_all_runs("median time", "median consensus time", partial(_quantile, 0.5)),
    "q05": _of_all_runs("5 % end by", "5 % quantile of the time", partial(_quantile, 0.05)),
    "q95": _of_all_runs("95 % end by", "95 % quantile of the time", partial(_quantile, 0.95)),
    "mean_if_red": _of_all_runs("if red won", "mean time if red wins", partial(_mean_if, True)),
    "mean_if_blue": _of_all_runs("if blue won", "mean time if blue wins", partial(_mean_if, False)),
}
WITH_ERRORS = tuple(key for name in STATISTICS for key in (name, f"{name}_se"))
