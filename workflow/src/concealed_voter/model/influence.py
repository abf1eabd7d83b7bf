"""Which opinions can last, and how much each of them counts, in any population.

A *place* holds one opinion, and an arrow u → v at the rate a means that u takes v's opinion at that
rate. A lineage, which traces where an opinion came from, follows the arrows. A set of places is
*closed* if its members can all reach each other, and no arrow leaves it. Every lineage ends up in a
closed set, so only the opinions there can last.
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

    A place holds one agent's public or private opinion; the public ones come first. An arrow says
    that one place takes another's opinion, and a lineage follows the arrows to an opinion's origin.
    A closed set is a group of places that all reach each other, and that no arrow leaves.

    An opinion's influence is the share of the public who end up with a copy of it, on average. That
    equals the chance to find a lineage in its place in the long run, if the lineage starts in a
    random external place. So it is the product of two chances: that the lineage ends up in this
    closed set, and that it is then in this place of the set. See "Followers and stubborn agents" in
    docs/friends.md. `within_sets` leaves the first chance out, so that each set's values sum to 1.

    Arrow k leads from `takers[k]` to `givers[k]` at `rates[k]`, as in `NetworkCell.arrows`. The
    giver `places + layer` stands for anybody in that layer.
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
    parts = np.unique(part[part >= 0])
    if len(parts) == 1:
        return np.where(part < 0, -1, 0)
    part_of, offsets = part.tolist(), arrows.indptr.tolist()
    waiting, is_seen = list(reversed(range(len(part)))), bytearray(len(part))
    found: dict[int, None] = {}
    while len(found) < len(parts):
        if is_seen[place := waiting.pop()]:
            continue
        is_seen[place] = True
        if part_of[place] >= 0:
            found[part_of[place]] = None
        else:
            waiting += arrows.indices[offsets[place] : offsets[place + 1]].tolist()
    number = np.empty(parts[-1] + 1, np.int64)
    number[list(found)] = np.arange(len(found))
    return np.where(part < 0, -1, number[part])


def _occupation_times(arrows: csr_array, closed_set: Indices) -> Floats:
    """Return the long-run time that a lineage spends in each place, up to a factor per closed set.

    A lineage traces an opinion back from place to place, and a closed set is a group of places that
    it never leaves. `closed_set` gives the number of each place's set.

    `arrows` holds the rates among the members of one or more closed sets. The time in a place is
    the share of the lineage's jumps that lead there, over the rate at which it leaves.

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

    A lineage traces an opinion back, at the rates in the matrix `arrows`, until it is caught in a
    closed set: a group of places that copy nothing from outside. `closed_set` gives the number of
    each place's set, or −1. The first `agents` places are the external ones.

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
