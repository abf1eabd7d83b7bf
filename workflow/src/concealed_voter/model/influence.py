"""Which opinions can last, and how much each of them counts, in any population.

A lineage follows the arrows of `NetworkCell.arrows`, and ends up in a closed set: a strongly
connected group of places that no arrow leaves. So only the opinions there can last. See "Followers
and stubborn agents" in docs/friends.md.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.stationary import stationary_distribution

_LARGE_SET = 500  # places; a larger closed set gets a solve of its own


def closed_sets_and_influence(
    takers: Indices,
    givers: Indices,
    rates: Floats,
    places: int,
    agents: int,
    *,
    within_sets: bool = False,
) -> tuple[Indices, Floats]:
    """Return the number of each place's closed set (−1 if it is in none), and its influence.

    That is the chance to find a lineage there in the long run, if it starts in a random external
    place: the chance to end up in this closed set, times that to be in this place of the set.
    `within_sets` leaves the first out, so that each set's values sum to 1.
    """
    # "Anybody in a layer" becomes an extra node, a hub, with an arrow to each place of that layer.
    hubs = np.arange(places) // agents + places
    size = hubs[-1] + 1
    arrows = _rate_matrix(size, (takers, givers, rates), (hubs, np.arange(places), 1))
    # The closed sets are the strongly connected components that no arrow leaves.
    _, part = connected_components(arrows, connection="strong")
    tails, heads = arrows.nonzero()
    is_closed = ~np.isin(part, part[tails[part[tails] != part[heads]]])
    closed_set = _numbered(np.where(is_closed, part, -1), arrows)

    times = np.zeros(size)
    is_large = np.bincount(closed_set[is_closed]) > _LARGE_SET
    for sets in (*np.flatnonzero(is_large), np.flatnonzero(~is_large)):
        if len(members := np.flatnonzero(np.isin(closed_set, sets))):
            times[members] = _occupation_times(arrows[members][:, members], closed_set[members])
    inside = np.flatnonzero(is_closed[:places])
    own_set, influence = closed_set[inside], np.zeros(places)
    influence[inside] = times[inside] / np.bincount(own_set, times[inside])[own_set]
    if len(is_large) > 1 and not within_sets:
        influence[inside] *= _chances_to_end(arrows, closed_set, agents)[own_set]
    return closed_set[:places], influence


def _numbered(part: Indices, arrows: csr_array) -> Indices:
    """Number the closed sets in the order in which a depth-first search reaches them.

    `part` tells them apart, and is −1 outside. The search starts from each place in turn, and tries
    the highest giver first. Seeded runs depend on this order. It is that of SciPy 1.17, but SciPy
    promises none.
    """
    last = len(np.unique(part[part >= 0])) - 1
    part_of, offsets = part.tolist(), arrows.indptr.tolist()
    waiting, is_seen = list(reversed(range(len(part)))), bytearray(len(part))
    found: dict[int, None] = {}
    while len(found) < last:
        if is_seen[place := waiting.pop()]:
            continue
        is_seen[place] = True
        if part_of[place] >= 0:
            found[part_of[place]] = None
        else:
            waiting += arrows.indices[offsets[place] : offsets[place + 1]].tolist()
    number = np.full(part.max() + 1, last)
    number[list(found)] = np.arange(last)
    return np.where(part < 0, -1, number[part])


def _occupation_times(arrows: csr_array, closed_set: Indices) -> Floats:
    """Return a lineage's long-run time in each place of some closed sets, up to a factor per set.

    One solve serves many sets: an extra node, a hub, is joined both ways to one place of each, its
    door. A lineage that leaves a set for the hub comes back through the same door, so the
    proportions within the set stay as they are.
    """
    size, doors = len(closed_set), np.unique(closed_set, return_index=True)[1]
    if size == 1:
        return np.ones(1)
    if len(doors) > 1:
        inner, hub = arrows.tocoo(), np.full(len(doors), size)
        pace = arrows.sum(axis=1)[doors]
        to_hub = doors, hub, np.where(pace > 0, pace, 1)
        arrows = _rate_matrix(size + 1, (inner.row, inner.col, inner.data), to_hub, (hub, doors, 1))
    leaving = np.bincount(arrows.tocoo().row, arrows.data)
    return (stationary_distribution(arrows) / leaving)[:size]


def _chances_to_end(arrows: csr_array, closed_set: Indices, agents: int) -> Floats:
    """Return the chance that a lineage from a random external place ends in each closed set.

    Each set is shrunk to one node, from which the lineage starts afresh. In the long run, the sets
    are then visited in proportion to these chances, so a stationary distribution gives them.
    """
    sets, outside = closed_set.max() + 1, np.flatnonzero(closed_set < 0)
    # The nodes are the closed sets, then the places outside them, and last the fresh start.
    node, start = closed_set.copy(), sets + len(outside)
    node[outside] = np.arange(sets, start)
    moves = arrows[outside].tocoo()
    walk = _rate_matrix(
        start + 1,
        (moves.row + sets, node[moves.col], moves.data),
        (np.arange(sets), np.full(sets, start), 1),
        (np.full(agents, start), node[:agents], 1),
    )
    reached = np.sort(breadth_first_order(walk, start, return_predecessors=False))
    visits = np.zeros(start + 1)
    visits[reached] = stationary_distribution(walk[reached][:, reached])
    return visits[:sets] / visits[:sets].sum()


def _rate_matrix(size: int, *arrows: tuple[Indices, Indices, Floats | int]) -> csr_array:
    """Return the matrix of rates from groups of arrows, each given as (tails, heads, rates)."""
    tails, heads, rates = map(
        np.concatenate, zip(*(np.broadcast_arrays(*each) for each in arrows), strict=True)
    )
    return csr_array((rates.astype(np.float64), (tails, heads)), shape=(size, size))
