"""The errors of a share's mean and σ at a time. They are 0 only if the share is certain.

A sample's scatter understates the error if an outcome is rare, and that of σ if there are two
outcomes of equal chance. "Rare and two-valued outcomes" in docs/methods.md gives the reasons.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.transitions import is_consensus
from concealed_voter.simulation import estimators
from concealed_voter.simulation.power_sums import Moments, Sums, add_sums, moments_of, skewnesses

Flags = NDArray[np.bool_]
_LEAST_SKEWNESS = 2  # of a rare outcome; a handful of ordinary runs may reach less by chance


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


def _uncertain_on_network(cell: NetworkCell, is_long_run: bool) -> dict[str, bool]:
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
    each_part_agrees = is_long_run and cell.closed_sets == len(np.unique(parts))
    return {
        "external": varies[: cell.agents].any(),
        "internal": varies[cell.agents :].any(),
        "hypocrites": varies.any() and not each_part_agrees,
        "m": varies[cell.place_weights > 0].any(),
    }


def share_moments(sums: Sums, runs: int, uncertain: Sequence[bool]) -> list[Moments]:
    """Return the share's mean and σ at each time."""
    at_times = zip(moments_of(sums, runs), skewnesses(sums, runs), uncertain, strict=True)
    return [_widened(moments, skewness, runs, varies) for moments, skewness, varies in at_times]


def pooled_share_moments(
    draws: Sequence[Sums], runs: int, uncertain: Sequence[Sequence[bool]], *, differ: bool
) -> list[Moments]:
    """Return the same for a run on a fresh draw, from several draws with these `runs` each."""
    at_times = zip(*(moments_of(sums, runs) for sums in draws), strict=True)
    all_runs, pooled = runs * len(draws), []
    skews = skewnesses(reduce(add_sums, draws), all_runs)
    for each, skewness, varies in zip(at_times, skews, np.any(uncertain, axis=0), strict=True):
        sd, sd_se = estimators.pooled_sd(each, differ)
        if between := estimators.variance_between(each, differ)[0]:  # draws may be two-valued too
            sd_se = max(sd_se, 2 * between / (len(draws) * sd))
        moments = Moments(*estimators.pooled_mean(each, differ), sd, sd_se)
        pooled.append(_widened(moments, skewness, all_runs, varies))
    return pooled


def _widened(moments: Moments, skewness: float, runs: int, is_uncertain: bool) -> Moments:
    if not is_uncertain:
        return moments
    mean, mean_se, sd, sd_se = moments
    # If k of the runs stand out, the skewness squared is about runs/k.
    if not mean_se or abs(skewness) > max(math.sqrt(runs / estimators.FEW), _LEAST_SKEWNESS):
        variance = estimators.rare_variance(runs)
        mean_se = max(mean_se, math.sqrt(variance / runs))
        sd_se = max(sd_se, math.sqrt(variance) / 2)
    return Moments(mean, mean_se, sd, max(sd_se, 2 * sd / runs))
