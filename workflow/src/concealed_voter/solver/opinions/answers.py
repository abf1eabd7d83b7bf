"""The exact means and σ of a cell's shares, by the quickest method that the limits allow."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.solver.opinions import equations, long_run
from concealed_voter.solver.opinions.evolution import Method, Report, methods_for
from concealed_voter.solver.opinions.groups import Groups, groups_of
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import EXACT_SECONDS

MOST_KINDS = 300  # of agent, for the pairs
_TOO_SLOW = (
    "would take about {:.3g} s, for this size, fastest rate and last time, which is more than the "
    f"environment variable {EXACT_SECONDS.variable} allows"
)
_TOO_STIFF = "cannot be had to eight digits, as some opinions spread far more slowly than others"


class OutOfReachError(InputError):
    """The work is past the limit, or its result cannot be vouched for."""


class Shares(NamedTuple):
    columns: dict[str, Floats]  # such as external_mean, for each time; without what is blank
    why_no_pairs: str


def exact_shares(
    cell: Cell | NetworkCell, times: Floats, seconds: float, report: Report = lambda _: None
) -> Shares:
    """Solve for the means and, if that too is predicted to fit in the `seconds`, for the pairs.

    The `times` are finite, or the one infinite time of the long run.
    """
    groups = groups_of(cell)
    weights = equations.share_weights(groups)
    totals = np.array([math.fsum(row) or np.nan for row in weights])
    for_means = methods_for(equations.means(groups, by_group=False), times)
    for_means += _long_run_means(cell, times, groups, weights.dot)
    sums = _solve("the means", for_means, seconds, lambda done: report(done / 10))
    sums[:, 2] = weights[2] @ (groups.red / groups.sizes)  # m is a martingale
    columns = _named(np.minimum(sums / totals, 1), "mean")
    try:
        seconds -= min(method.seconds for method in for_means)
        for_pairs = _pair_methods(cell, times, groups)
        read = _solve("the pairs", for_pairs, seconds, lambda done: report(0.1 + 0.9 * done))
    except OutOfReachError as error:
        return Shares(columns, str(error))
    columns |= _named(np.sqrt(read[:, :3]) / totals, "sd")
    if cell.model == "cvm":
        columns["hypocrites_mean"] = read[:, 3] / cell.agents
    return Shares(columns, "")


def chances_of_red(cell: NetworkCell, times: Floats, seconds: float, report: Report) -> Floats:
    """Return each place's chance of red, with a row for each time."""
    groups = groups_of(cell, by_start=True)
    methods = methods_for(equations.means(groups, by_group=True), times)
    methods += _long_run_means(cell, times, groups, np.asarray)
    return np.minimum(_solve("the means", methods, seconds, report), 1)[:, groups.of_place]


def _named(rows: Floats, statistic: str) -> dict[str, Floats]:
    return {f"{name}_{statistic}": rows[:, k] for k, name in enumerate(equations.WEIGHTED)}


def _solve(what: str, methods: Sequence[Method], seconds: float, report: Report) -> Floats:
    """Return the result of the quickest method that fits in the `seconds` and has one."""
    methods = sorted(methods, key=lambda method: method.seconds)
    if methods[0].seconds > seconds:
        raise OutOfReachError(f"{what} {_TOO_SLOW.format(methods[0].seconds)}")
    for method in methods:
        if method.seconds <= seconds and (result := method.run(report)) is not None:
            return np.maximum(result, 0)
    raise OutOfReachError(f"{what} {_TOO_STIFF}")


def _long_run_means(
    cell: Cell | NetworkCell, times: Floats, groups: Groups, read: Callable[[Floats], Floats]
) -> list[Method]:
    if isinstance(cell, Cell) or np.isfinite(times[0]):
        return []

    def run(_: Report) -> Floats | None:
        if (chances := long_run.colour_chances(cell)) is None:
            return None
        return read(np.bincount(groups.of_place, chances[0]) / groups.sizes)[np.newaxis]

    return [Method(5e-3 + 1e-5 * len(groups.of_place) + 5e-7 * groups.copying.nnz, run)]


def _pair_methods(cell: Cell | NetworkCell, times: Floats, groups: Groups) -> list[Method]:
    weights, is_long_run = equations.share_weights(groups), np.isinf(times[0])
    if is_long_run and (isinstance(cell, Cell) or cell.is_consensus_certain):
        counts = np.array([groups.red, groups.sizes - groups.red])
        red, blue = counts / groups.sizes @ groups.influence / groups.influence.sum()
        in_consensus = np.append(red * blue * weights.sum(axis=1) ** 2, 0)
        return [Method(0, lambda _: in_consensus[np.newaxis])]
    has_few_kinds = (~groups.is_private).sum() <= MOST_KINDS
    methods = methods_for(equations.pairs(groups), times) if has_few_kinds else []
    if not methods and cell.agents > MOST_KINDS:
        raise OutOfReachError(f"the pairs take up to {MOST_KINDS} agents, not {cell.agents:,}")
    if not is_long_run or isinstance(cell, Cell) or cell.agents > MOST_KINDS:
        return methods
    by_place = (weights / groups.sizes)[:, groups.of_place]

    def run(_: Report) -> Floats | None:
        chances = long_run.colour_chances(cell)
        if chances is None or (values := long_run.pair_values(cell, *chances)) is None:
            return None
        variances = (by_place @ values[0] * by_place).sum(axis=1)
        return np.append(variances, values[1].trace(cell.agents))[np.newaxis]

    places = len(groups.of_place)  # the time is that of a ring, which is the slowest we tried
    return [*methods, Method(0.01 + 2e-5 * places**2 + 2e-8 * places**3, run)]
