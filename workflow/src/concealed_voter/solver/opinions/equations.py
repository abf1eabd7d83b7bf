"""The linear equations of the means and of the pairs, in a form that subtracts nothing.

"Opinions over time" in docs/exact-solver.md derives them.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from concealed_voter.model.graph import Floats
from concealed_voter.solver.opinions.groups import Groups

WEIGHTED = ("external", "internal", "m")  # the shares that are weighted sums of the opinions


class Equations(NamedTuple):
    """dv/dt = rate × (step(v) − v), where `step` is linear and has no negative coefficient."""

    start: Floats
    rate: float
    step: Callable[[Floats], Floats]
    read: Callable[[Floats], Floats]  # the linear functions of v that are wanted
    # Each unknown's coefficients on those of its own block sum to 1. If there are two blocks, the
    # last unknown is always 0.
    blocks: np.ndarray
    seconds: float  # roughly, for one step


def share_weights(groups: Groups) -> Floats:
    """Return each group's weight in the WEIGHTED shares, as rows, up to a factor."""
    return np.vstack([groups.layers, groups.influence])


def means(groups: Groups, *, by_group: bool) -> Equations:
    """Return the equations of each group's chance of red. They read that, or its weighted sums."""
    size, rate = len(groups.sizes), float(groups.leaving.max()) or 1.0
    moves = groups.copying[:, :size] / rate + _own_moves(groups, rate)
    step, weights = _mover(groups, moves, rate), share_weights(groups)
    read = np.asarray if by_group else weights.dot
    seconds = 1e-5 + 1.5e-9 * moves.nnz + 6e-9 * size
    return Equations(groups.red / groups.sizes, rate, step, read, np.zeros(size), seconds)


def pairs(groups: Groups) -> Equations:
    """Return the equations that read the variances of the weighted sums, and the hypocrites.

    The unknowns are the covariances of the groups' red shares, and three chances that two opinions
    differ: if they are of two agents, for each pair of groups; if they are one agent's, for each
    group; and if they are the same opinion, which is 0.
    """
    size, sizes, partner = len(groups.sizes), groups.sizes, groups.partner
    rate, own = 2 * float(groups.leaving.max()) or 1.0, np.arange(len(partner))
    # A step moves one of the two lineages. The other's move is the transpose.
    copying, own_moves = groups.copying[:, :size] / rate, _own_moves(groups, rate / 2) / 2
    copy, move = (_mover(groups, compact(each), rate) for each in (copying, copying + own_moves))
    own_moves, exchange, weights = compact(own_moves), groups.exchange / rate, share_weights(groups)
    staying = 1 - (groups.leaving[own] + groups.leaving[partner]) / rate
    same_agent = np.eye(size)
    same_agent[own, partner] = 1
    two_agents, diagonal = (sizes - same_agent) / sizes, np.diag_indices(size)

    def parts(unknowns: Floats) -> tuple[Floats, Floats, Floats, float]:
        covariance, apart = unknowns[: 2 * size**2].reshape(2, size, size)
        return covariance, apart, unknowns[2 * size**2 : -1], unknowns[-1]

    def step(unknowns: Floats) -> Floats:
        covariance, apart, hypocrites, merged = parts(unknowns)
        differ = apart * two_agents  # for two places that are drawn independently
        differ[diagonal] += merged / sizes
        differ[own, partner] += hypocrites / sizes[own]
        copied = copy(differ)
        flips = copied[diagonal]
        flips[own] += exchange * hypocrites
        hypocrites = staying * hypocrites + copied[own, partner] + copied[partner, own]
        hypocrites += (exchange + exchange[partner]) * merged
        covariance, apart = move(covariance), copied + own_moves @ apart
        covariance[diagonal] += flips / sizes / 2
        matrices = (covariance + covariance.T).ravel(), (apart + apart.T).ravel()
        return np.concatenate([*matrices, hypocrites, [merged]])

    def read(unknowns: Floats) -> Floats:
        covariance, _, hypocrites, _ = parts(unknowns)
        return np.append((weights @ covariance * weights).sum(axis=1), hypocrites @ weights[0, own])

    differing = np.outer(groups.red, sizes - groups.red)
    differing = differing + differing.T
    differing[own, partner] -= groups.hypocrites
    apart = differing / np.maximum(sizes[:, np.newaxis] * (sizes - same_agent), 1)
    start = np.concatenate([np.zeros(size**2), apart.ravel(), groups.hypocrites / sizes[own], [0]])
    seconds = 5e-5 + 2e-9 * size * min(copying.nnz, size**2 / 20) + 1.5e-8 * size**2
    return Equations(start, rate, step, read, np.arange(len(start)) < size**2, seconds)


def _mover(groups: Groups, moves: Any, rate: float) -> Callable[[Floats], Floats]:
    """Return a function that multiplies by `moves`, plus the chances to copy anybody in a layer."""
    anybody = groups.copying[:, -2:].toarray(order="F") / rate
    average = groups.layers / groups.layers[0].sum()
    if not anybody.any():
        return lambda values: moves @ values
    return lambda values: moves @ values + anybody @ (average @ values)


def compact(matrix: csr_array) -> Any:
    """Return a square matrix in the form that multiplies faster."""
    return matrix if matrix.nnz < matrix.shape[0] ** 2 / 20 else matrix.toarray()


def _own_moves(groups: Groups, rate: float) -> csr_array:
    """Return a lineage's chances to stay and to change layers, in a step at this `rate`."""
    size, own = len(groups.sizes), np.arange(len(groups.exchange))
    changing = csr_array((groups.exchange / rate, (own, groups.partner)), (size, size))
    return changing + diags_array(1 - groups.leaving / rate)
