"""How long lineages take to forget where they started. The prediction 2 t_meet H(m) leaves it out.

One lineage is a Markov chain over the places, with the generator Q. Its relaxation time t_rel is
one over the smallest non-zero real part among the eigenvalues of −Q. No arrow leads from the
closed set to a follower, so the eigenvalues of these two are found apart. t_follow is the longest
mean time in which a lineage leaves the *weak* places, which have next to no influence.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.theory.sparse_equations import solver_for
from concealed_voter.theory.spectrum import spectral_relaxation_time

Flags = NDArray[np.bool_]

MOST_FOR_ALL_EIGENVALUES = 300  # places in the closed set; finding them all costs the third power
_ACCURACY = 0.01  # of the eigenvalues that are found by iteration
_MOST_POWERS = 20
_WEAK = 0.01  # of the mean influence
# A time of more than this many of a lineage's quickest steps is lost in rounding.
_LONGEST = 1e13


class MixingTimes(NamedTuple):
    t_rel: float
    t_follow: float


class _Walk(NamedTuple):
    """One lineage's jumps, and the mean time that it waits before each.

    The nodes are the places and then a hub for each layer. A lineage that copies anybody jumps to
    its layer's hub, and from there at once to a random place. So a complete graph is sparse too.
    """

    jumps: csr_array  # the chance of each next node
    waits: Floats  # 0 at the hubs, and at places that are never left

    def within(self, nodes: Flags) -> "_Walk":
        return _Walk(self.jumps[nodes][:, nodes], self.waits[nodes])


# By `NetworkCell.system`, so that the starts of a study share them and no cell is kept alive.
_known: dict[str, MixingTimes | None] = {}


def mixing_times(cell: NetworkCell) -> MixingTimes | None:
    """Return both times for a cell with one closed set, or None if they cannot be computed."""
    if cell.system not in _known:
        try:
            with np.errstate(all="ignore"):
                _known[cell.system] = _mixing_times(cell)
        except (ArithmeticError, ArpackError, np.linalg.LinAlgError):
            _known[cell.system] = None
    return _known[cell.system]


def _mixing_times(cell: NetworkCell) -> MixingTimes:
    """Return t_rel and t_follow, each by the quickest sound method."""
    weights = cell.place_weights
    is_closed, is_strong = cell.influence.closed_set >= 0, weights >= _WEAK * weights.mean()
    if weights.all() and (t_rel := spectral_relaxation_time(cell)):
        # All agents are alike, so only a whole layer can be weak.
        exits = cell.by_place(cell.arrays.e, cell.arrays.i)[~is_strong]
        return MixingTimes(t_rel, float((1 / exits).max(initial=0)))

    walk, t_rel, t_follow = _walk_of(cell), 0.0, 0.0
    closed = _with_hubs(is_closed, cell.agents)
    if is_closed.sum() > MOST_FOR_ALL_EIGENVALUES:
        t_rel = _relaxation_bound(walk.within(closed), weights[is_closed])
    elif is_closed.sum() > 1:
        t_rel = _relaxation_time(walk.within(closed), int(is_closed.sum()))
    if not is_closed.all():
        t_rel = max(t_rel, _escape_time(walk.within(~closed)))
    if not is_strong.all():
        weak = walk.within(~_with_hubs(is_strong, cell.agents))
        t_follow = _checked(solver_for(weak.jumps)(weak.waits).max(), weak)
    return MixingTimes(t_rel, t_follow)


def _with_hubs(places: Flags, agents: int) -> Flags:
    """Extend a choice of places to the walk's nodes. A hub is chosen if its whole layer is."""
    return np.append(places, places.reshape(-1, agents).all(axis=1))


def _walk_of(cell: NetworkCell) -> _Walk:
    takers, givers, rates = cell.arrows()
    places = np.arange(len(cell.start))
    hubs = len(places) + places // cell.agents
    moves = takers != givers
    tails, heads = np.append(takers[moves], hubs), np.append(givers[moves], places)
    rates = np.append(rates[moves], np.ones(len(places)))
    leaving = np.bincount(tails, rates)
    jumps = csr_array((rates / leaving[tails], (tails, heads)), shape=(len(leaving),) * 2)
    waits = np.where(leaving > 0, 1 / leaving, 0)
    waits[len(places) :] = 0
    # A hub to which nobody jumps would only join all places of its layer, and slow the solver.
    is_used = np.isin(np.arange(len(leaving)), np.append(places, heads))
    return _Walk(csr_array(diags_array(1.0 * is_used) @ jumps), waits)


def _relaxation_time(walk: _Walk, places: int) -> float:
    """Return t_rel of a small closed set, from all eigenvalues. Its hubs follow its `places`."""
    chances = walk.jumps.toarray()
    direct = chances[:places, :places]
    by_hub = chances[:places, places:] @ chances[places:, :places]
    minus_q = (np.eye(places) - direct - by_hub) / walk.waits[:places, np.newaxis]
    # The smallest is the 0 of the stationary distribution.
    return _checked(1 / np.sort(np.linalg.eigvals(minus_q).real)[1], walk)


def _relaxation_bound(walk: _Walk, weights: Floats) -> float:
    """Return t_rel of a large closed set, or more if its lineages drift, as on a directed graph.

    Each arrow's flow in the long run is averaged with that of the opposite arrow. The chain that
    results is reversible, and relaxes no faster than the true one, because no eigenvalue of a
    matrix has a real part below all eigenvalues of its symmetric part. t_rel is then the largest
    eigenvalue of a symmetric inverse, which Lanczos's method finds.
    """
    places, hubs = len(weights), len(walk.waits) - len(weights)
    weights = np.append(weights / weights.sum(), np.zeros(hubs))
    visits = np.append(weights[:places] / walk.waits[:places], np.zeros(hubs))
    visits[places:] = (visits @ walk.jumps)[places:]
    flows = diags_array(visits) @ walk.jumps
    scale = np.where(visits > 0, visits**-0.5, 0)
    symmetric = csr_array(diags_array(scale) @ (flows + flows.T) @ diags_array(scale) / 2)
    # The equations fix their solution only up to a constant, so the busiest node is held at 0.
    free = np.delete(np.arange(len(visits)), visits.argmax())
    solve = solver_for(symmetric[free][:, free])
    stationary, root_waits = np.sqrt(weights), np.sqrt(walk.waits)

    def without_stationary(vector: Floats) -> Floats:
        return vector - stationary * (stationary @ vector)

    def inverse(vector: Floats) -> Floats:
        solution = np.zeros(len(visits))
        solution[free] = solve((root_waits * without_stationary(vector))[free])
        return without_stationary(root_waits * solution)

    operator = LinearOperator(symmetric.shape, inverse, dtype=float)
    first = np.random.default_rng(0).random(len(visits)) - 0.5
    [largest], _ = eigsh(operator, 1, which="LA", v0=first, ncv=10, tol=_ACCURACY, maxiter=20)
    return _checked(largest * (1 + _ACCURACY), walk)


def _escape_time(walk: _Walk) -> float:
    """Return one over the smallest eigenvalue of the followers' −Q, or a little more.

    That eigenvalue belongs to the strongly connected group that holds a lineage longest, so the
    jumps between groups are dropped. The inverse G of −Q has no negative entry. For any positive x,
    the largest entry of Gx/x is therefore at least its largest eigenvalue (Collatz and Wielandt),
    and falls towards it as x is replaced by Gx.
    """
    _, group = connected_components(walk.jumps, connection="strong")
    arrows = walk.jumps.tocoo()
    inside = group[arrows.row] == group[arrows.col]
    solve = solver_for(
        csr_array((arrows.data[inside], (arrows.row[inside], arrows.col[inside])), arrows.shape)
    )
    is_place, vector, bound = walk.waits > 0, np.ones(len(group)), math.inf
    for _ in range(_MOST_POWERS):
        image = solve(walk.waits * vector)
        before, bound = bound, min(bound, (image / vector)[is_place].max())
        if bound > before * (1 - _ACCURACY / 10):
            break
        # The floor keeps quick groups from sinking below the solver's accuracy.
        vector = np.maximum(image / image.max(), 1e-3)
    return _checked(bound, walk)


def _checked(time: float, walk: _Walk) -> float:
    if not 0 < time < _LONGEST * walk.waits[walk.waits > 0].min():
        raise ArithmeticError("the rates lie too far apart")
    return float(time)
