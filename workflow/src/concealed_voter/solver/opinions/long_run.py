"""The long run on a network, as linear systems: each value is the average of those that it copies.

A system has two right sides whose solutions have a known sum, and that sum vouches for them. The
functions return None if it does not. Residuals are summed from differences, so that rounding cannot
hide a slow drift.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, bicgstab

from concealed_voter.model.graph import Floats
from concealed_voter.model.influence import closed_sets_and_influence
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.stationary import approximate_solver
from concealed_voter.solver.opinions.equations import compact


def colour_chances(cell: NetworkCell) -> Floats | None:
    """Return each place's chance of red and, as a second row, of blue."""
    closed_set, weights = cell.influence
    is_closed, start, rates = closed_set >= 0, cell.start, _lineage_rates(cell)
    if not weights[is_closed].all():  # the public never hears some set
        shape = len(start), cell.agents
        closed_set, weights = closed_sets_and_influence(*cell.arrows(), *shape, within_sets=True)
    in_sets = np.array([np.bincount(closed_set + 1, weights * own)[1:] for own in (start, ~start)])
    chances, closed = np.zeros((2, rates.shape[0])), np.flatnonzero(is_closed)
    chances[:, closed] = (in_sets / in_sets.sum(axis=0))[:, closed_set[closed]]
    if cell.is_consensus_certain:
        return chances[:, closed[:1]].repeat(len(start), axis=1)

    # The closed sets become node 0, from which the reversed arrows reach all other nodes.
    free = np.setdiff1d(np.arange(rates.shape[0]), closed)
    node, moves = np.zeros(rates.shape[0], np.int64), rates[free].tocoo()
    node[free] = np.arange(1, len(free) + 1)
    jumps, size = moves.data / np.bincount(moves.row, moves.data)[moves.row], len(free) + 1
    solve = approximate_solver(csr_array((jumps, (node[moves.col], moves.row + 1)), (size, size)))

    def correction(values: Floats) -> Floats:
        drift = jumps * (values[moves.col] - values[free][moves.row])
        return solve(np.bincount(moves.row + 1, drift, size).astype(float))[node] * (node > 0)

    return chances[:, : len(start)] if _refine(chances, correction, 1.0) else None


def pair_values(cell: NetworkCell, red: Floats, blue: Floats) -> tuple[Floats, Floats] | None:
    """Return the covariance of every two places, and the chance that they differ.

    Both are known once their lineages have met, or have each reached a closed set.
    """
    size, closed_set, rates = len(red), cell.influence.closed_set, _lineage_rates(cell)
    rates = rates[:size, :size] + rates[:size, size:] @ rates[size:, :size]
    is_known = np.eye(size, dtype=bool) | np.outer(closed_set >= 0, closed_set >= 0)
    leaving, moves = rates.sum(axis=1), compact(rates)
    wait = ~is_known / np.where(is_known, 1, np.add.outer(leaving, leaving))
    rows = list(zip(*(np.split(a, rates.indptr[1:-1]) for a in (rates.data, rates.indices))))  # noqa: B905

    def less_average(values: Floats) -> Floats:
        moved = moves @ values.reshape(size, size)
        return values - ((moved + moved.T) * wait).ravel()

    system = LinearOperator((size**2, size**2), less_average, dtype=float)

    def correction(values: Floats) -> Floats:
        drift = np.array([own @ (values[to] - values[u]) for u, (own, to) in enumerate(rows)])
        drift = ((drift + drift.T) * wait).ravel()
        scale = np.abs(drift).max() or 1.0
        change, status = bicgstab(system, drift / scale, rtol=1e-9, maxiter=4000)
        return change.reshape(size, size) * (np.nan if status > 0 else scale)

    # Two independent lineages end in different colours with this chance. The part of it in which
    # they would have been one is twice the covariance.
    unlike, is_one = np.outer(red, blue) + np.outer(blue, red), closed_set[:, None] == closed_set
    values = np.array([is_known & is_one, is_known & ~is_one]) * unlike
    return (values[0] / 2, values[1]) if _refine(values, correction, unlike) else None


def _refine(values: Floats, correction: Callable[[Floats], Floats], total: Floats | float) -> bool:
    """Correct both `values` in place, and return whether they settle with the right `total`."""
    with np.errstate(all="ignore"):  # of a solver that breaks down
        for _ in range(8):
            changes = np.array([correction(each) for each in values])
            if not np.isfinite(changes).all():
                break
            values += changes
            moved, largest = (np.abs(each).reshape(2, -1).max(axis=1) for each in (changes, values))
            if (moved <= 1e-8 * largest).all() and np.allclose(sum(values), total, 1e-11, 1e-30):
                return True
    return False


def _lineage_rates(cell: NetworkCell) -> csr_array:
    """Return the rates between the places. Further nodes stand for anybody in a layer."""
    takers, givers, rates = cell.arrows()
    places = len(cell.start)
    size = max(places, givers.max(initial=0) + 1)
    members = np.arange((size - places) * cell.agents)
    ends = np.append(takers, places + members // cell.agents), np.append(givers, members)
    return csr_array((np.append(rates, np.full(len(members), 1 / cell.agents)), ends), (size, size))
