"""The errors of a share's mean and σ at a time. They are 0 only if the share is certain.

A sample's scatter understates the error if an outcome is rare, and that of σ if there are two
outcomes of equal chance. "Rare and two-valued outcomes" in docs/methods.md gives the reasons.
"""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.transitions import is_consensus
from concealed_voter.simulation import estimators
from concealed_voter.simulation.power_sums import Moments, Sums, add_sums, moments_of, skewnesses

Flags = NDArray[np.bool_]


class Share(NamedTuple):
    sums: Sums
    runs: int
    uncertain: list[bool]

    def moments(self) -> list[Moments]:
        return self.widened(moments_of(self.sums, self.runs))

    def widened(self, plain: list[Moments]) -> list[Moments]:
        at_times = zip(plain, skewnesses(self.sums, self.runs), self.uncertain, strict=True)
        return [_widened(x, skew, self.runs) if varies else x for x, skew, varies in at_times]


def shares_in(
    cell: Cell | NetworkCell, times: Sequence[float], sums: Mapping[str, Sums], runs: int
) -> dict[str, Share]:
    uncertain = uncertain_shares(cell, times)
    return {name: Share(sums[name], runs, uncertain[name]) for name in uncertain if name in sums}


def pooled_moments(draws: Sequence[dict[str, Share]], *, differ: bool) -> dict[str, list[Moments]]:
    """Return each share's moments for a run on a fresh draw."""
    pooled = {}
    for name in draws[0]:
        sums, runs, uncertain = zip(*(draw[name] for draw in draws), strict=True)
        # What is rare in one draw need not be so in all together, so widening comes last.
        plain = [_pooled(each, differ) for each in zip(*map(moments_of, sums, runs), strict=True)]
        together = Share(reduce(add_sums, sums), sum(runs), np.any(uncertain, axis=0).tolist())
        pooled[name] = together.widened(plain)
    return pooled


def _pooled(draws: Sequence[Moments], differ: bool) -> Moments:
    if len(set(draws)) == 1 and not draws[0].sd:  # averaging would leave a rounding error
        return draws[0]
    sd, sd_se = estimators.pooled_sd(draws, differ)
    between, _ = estimators.variance_between(draws, differ)
    if between and sd_se < (least := between / (len(draws) * sd)):  # the draws split evenly
        sd_se = 2 * least
    return Moments(*estimators.pooled_mean(draws, differ), sd, sd_se)


def uncertain_shares(cell: Cell | NetworkCell, times: Sequence[float]) -> dict[str, list[bool]]:
    """Return, for each share and time, whether runs can differ. The long run's time is inf."""
    is_long_run = math.inf in times
    if isinstance(cell, NetworkCell):
        varies = _uncertain_on_network(cell, is_long_run)
    else:
        is_open = 0 < cell.m < 1
        moves = not (is_long_run or is_consensus(cell.start, cell.agents))
        varies = {"external": is_open, "internal": is_open or moves, "hypocrites": moves}
        varies["m"] = is_open
    return {name: [bool(flag and time > 0) for time in times] for name, flag in varies.items()}


def _uncertain_on_network(cell: NetworkCell, is_long_run: bool) -> dict[str, Any]:
    """An opinion is uncertain if its lineage can end at either colour."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    takers, givers, _ = cell.arrows()
    places = np.arange(len(cell.start))
    anybody = len(places) + places // cell.agents
    is_copied = np.isin(anybody, givers)
    ends = np.append(givers, places[is_copied]), np.append(takers, anybody[is_copied])
    passes = csr_array((np.ones(len(ends[0])), ends), shape=(len(places) + 2,) * 2)

    def is_reached(sources: Flags) -> Flags:
        steps = csgraph.dijkstra(passes, indices=places[sources], min_only=True)
        return np.isfinite(steps[places])

    lasts = (cell.influence.closed_set >= 0) | (not is_long_run)
    varies = is_reached(lasts & cell.start) & is_reached(lasts & ~cell.start)
    parts = csgraph.connected_components(passes, directed=False)[1][places]
    nobody_is_split = (parts.reshape(-1, cell.agents) == parts[: cell.agents]).all()
    each_part_agrees = is_long_run and cell.closed_sets == len(np.unique(parts))
    return {
        "external": varies[: cell.agents].any(),
        "internal": varies[cell.agents :].any(),
        "hypocrites": varies.any() and not (each_part_agrees and nobody_is_split),
        "m": varies[cell.place_weights > 0].any(),
    }


def _widened(moments: Moments, skewness: float, runs: int) -> Moments:
    mean, mean_se, sd, sd_se = moments
    if estimators.is_rare(skewness, runs):
        # Such runs may lie further out than those seen. So take the geometric mean of 1, the most
        # there can be, and the gap between two values that would give this σ and skewness.
        gap = min(sd * math.hypot(skewness, 2), 1) if math.isfinite(skewness) else 1
        rare_sd = math.sqrt(gap * estimators.rare_variance(runs))
        mean_se = max(mean_se, rare_sd / math.sqrt(runs))
        sd_se = max(sd_se, rare_sd / 2 - sd / 4)
    elif sd_se < sd / runs:  # two values split evenly, where σ peaks and its slope says nothing
        sd_se = 2 * sd / runs
    return Moments(mean, mean_se, sd, sd_se)
